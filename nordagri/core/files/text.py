"""Bytes on disk to text."""

import codecs
import re
import stat
from pathlib import Path

from nordagri.core.errors import Fault, InputError
from nordagri.core.files import limits
from nordagri.core.paths import AnyPath, InputPath, files_read, input_path, options_bind

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_UTF8_LETTER = re.compile(rb"\xc3[\x84\x85\x86\x96\x98\xa4\xa5\xa6\xa9\xb6\xb8]")
_UTF8_SIGN = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\x82][\x80-\xbf]")
_MIXED = "mixes UTF-8 with another encoding; save it as UTF-8"
# Where other code pages keep their letters. Windows-1252 would turn them into stray signs.
_NORDIC = "æøåäöÆØÅÄÖ".encode("cp1252")
_IN_A_WORD = rb"(?:(?<=[A-Za-z].)|(?=[a-z]))"
_LOOKALIKES = {
    "a DOS code page; try --encoding cp865": re.compile(
        rb"[\x86\x9b\x8f\x9d]" + _IN_A_WORD + rb"|[\x91\x84\x94](?<=[A-Za-z].)(?=[a-z])"
    ),
    "Mac Roman; try --encoding mac_roman": re.compile(
        rb"[\x8c\xbe\xbf\xaf\x81]" + _IN_A_WORD + rb"|[\x8a\x9a](?<=[a-z].)(?=[a-z])"
    ),
    "a code page of another script; state its --encoding": re.compile(
        rb"(?:[%s]{0,2}[^\x00-\x7f\x85\x91-\x97\xa0%s]){4}" % (_NORDIC, _NORDIC)
        # Japanese pairs a byte that Windows-1252 has as a rare sign with a letter.
        + rb"|(?:[\x82\x83\x88\x89][\x40-\xfc]){2}|(?:[\x81-\x9f][\x40-\xfc]){4}"
    ),
}
_SAMPLE = 2**20
_NOT_TEXT = "is damaged, or not a text file: it holds NUL characters"


def read_bytes(path: AnyPath) -> bytes:
    """A file's content, within the size limit."""
    file = str(path)
    try:
        status = Path(path).stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(Fault("is a folder, not a file", file))
        limits.check_bytes(status.st_size, limits.MAX_BYTES, "a file", file)
        with Path(path).open("rb") as stream:
            # A pipe has no size to check beforehand.
            raw = stream.read(-1 if status.st_size else limits.MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(Fault(f"cannot be read: {reason}", file)) from None
    limits.check_bytes(len(raw), limits.MAX_BYTES, "a file", file)
    files_read().add(Path(path).absolute())
    return raw


def read_text(path: AnyPath) -> str:
    """Decode UTF-8, UTF-16 or Windows-1252, unless the path states an encoding."""
    raw = read_bytes(path)
    return decode(raw, str(path), stated_encoding(input_path(path), raw))


def stated_encoding(source: InputPath, raw: bytes) -> str | None:
    """The user's encoding, unless it was given for a folder and this file is UTF-8."""
    is_passed_over = source.encoding and not options_bind(source) and is_utf8(raw)
    return None if is_passed_over else source.encoding


def is_utf8(raw: bytes) -> bool:
    """Whether the bytes are UTF-8 text, which text in another encoding hardly ever is by chance."""
    try:
        return "\0" not in raw.decode("utf-8")
    except UnicodeDecodeError:
        return False


def decode(raw: bytes, file: str, encoding: str | None = None) -> str:
    """Decode by the byte-order mark, else by ``encoding``, else by what the bytes allow."""
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), encoding)
    try:
        text = raw.decode(encoding) if encoding else _decode_unmarked(raw, file)
    except UnicodeDecodeError as error:
        cause = f"is not {encoding or 'UTF-8, UTF-16 or Windows-1252'} text; state its --encoding"
        raise InputError(Fault(cause, file, _line(raw, error.start))) from None
    except (LookupError, ValueError):
        raise InputError(Fault(f"'{encoding}' is not a known text encoding", file)) from None
    if "\0" in text:
        raise InputError(Fault(_NOT_TEXT, file))
    # Old DOS programs end a file with Ctrl-Z.
    return text.lstrip("\ufeff").removesuffix("\x1a")


def _decode_unmarked(raw: bytes, file: str) -> str:
    even, odd = raw[:2000:2].count(0), raw[1:2000:2].count(0)
    if abs(even - odd) > min(len(raw), 2000) / 4:
        return raw.decode("utf-16-be" if even > odd else "utf-16-le")
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        pass
    if b"\0" in raw:
        raise InputError(Fault(_NOT_TEXT, file))
    if found := _UTF8_LETTER.search(raw):
        raise InputError(Fault(_MIXED, file, _line(raw, found.start())))
    for name, pattern in _LOOKALIKES.items():
        if found := pattern.search(raw, 0, _SAMPLE):
            raise InputError(Fault(f"seems to be in {name}", file, _line(raw, found.start())))
    if found := _UTF8_SIGN.search(raw):
        raise InputError(Fault(_MIXED, file, _line(raw, found.start())))
    return raw.decode("cp1252")


def _line(raw: bytes, position: int) -> int:
    return 1 + max(raw.count(b"\n", 0, position), raw.count(b"\r", 0, position))
