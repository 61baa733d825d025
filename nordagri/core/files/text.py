"""Bytes on disk to text."""

import codecs
from pathlib import Path

from nordagri.core.errors import Fault, InputError
from nordagri.core.paths import AnyPath, input_path

MAX_BYTES = 256 * 2**20


def read_text(path: AnyPath) -> str:
    """Decode UTF-8, UTF-16 or Windows-1252, unless the path states an encoding."""
    source = input_path(path)
    file = Path(source)
    try:
        if file.stat().st_size > MAX_BYTES:
            raise InputError(Fault(f"the limit is {MAX_BYTES // 2**20} MB a file", str(file)))
        raw = file.read_bytes()
        if source.encoding:
            return raw.decode(source.encoding).removeprefix("\ufeff")
        if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            return raw.decode("utf-16")
        try:
            return raw.decode("utf-8-sig")
        except UnicodeDecodeError:
            return raw.decode("cp1252")
    except OSError as error:
        raise InputError(Fault(f"cannot be read: {error.strerror}", str(file))) from None
    except (UnicodeError, LookupError) as error:
        raise InputError(Fault(f"cannot be decoded ({error}); use --encoding", str(file))) from None
