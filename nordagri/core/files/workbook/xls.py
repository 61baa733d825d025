"""The survey of an xls workbook: a stream of BIFF records inside a compound file."""

from collections.abc import Iterator, Sequence
from struct import iter_unpack, unpack_from

from nordagri.core.files.workbook.survey import BUILT_IN_FORMATS, Survey, telling

_BEGIN, _END, _SHEET, _FORMAT, _STYLE, _PASSWORD = 0x809, 0x0A, 0x85, 0x41E, 0xE0, 0x2F
_FORMULA, _BOOLEAN_OR_ERROR, _NUMBERS, _SIZE = 0x06, 0x205, 0xBD, 0x200
_CELLS = (_FORMULA, _BOOLEAN_OR_ERROR, 0x203, 0x27E, 0xFD, 0x204, 0xD6)
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_EXCEL_97 = 0x600
_MOST_ROWS, _MOST_COLUMNS = 2**16, 2**8
_LAST_SECTOR, _SMALL_SECTOR, _SMALL_STREAM = 0xFFFFFFFA, 64, 4096


def surveys(raw: bytes) -> list[Survey]:
    """Every sheet's survey."""
    stream = _workbook_stream(raw)
    is_unicode = unpack_from("<H", stream, 4)[0] == _EXCEL_97
    codes, styles, starts = dict(BUILT_IN_FORMATS), [], []
    for kind, data in _records(stream, 0):
        if kind == _PASSWORD:
            raise PermissionError
        if kind == _SHEET:
            starts.append(unpack_from("<I", data)[0])
        elif kind == _STYLE:
            styles.append(unpack_from("<H", data, 2)[0])
        elif kind == _FORMAT:
            text = data[5:] if is_unicode else data[3:]
            encoding = "utf-16-le" if is_unicode and data[4] & 1 else "latin-1"
            codes[unpack_from("<H", data)[0]] = text.decode(encoding, "replace")
    if len(set(starts)) < len(starts):
        raise ValueError("two sheets start in one place")
    formats = {i: telling(codes.get(number, "")) for i, number in enumerate(styles)}
    return [_survey(stream, start, formats, is_unicode) for start in starts]


def _survey(stream: bytes, start: int, formats: dict[int, str], is_unicode: bool) -> Survey:
    survey = Survey()
    for kind, data in _records(stream, start):
        if kind == _SIZE:
            top, bottom, left, right = unpack_from("<IIHH" if is_unicode else "<4H", data)
            if not (top <= bottom <= _MOST_ROWS and left <= right <= _MOST_COLUMNS + 1):
                raise ValueError("a sheet has an impossible size")
        elif kind == _NUMBERS:
            row, first = unpack_from("<HH", data)
            for column, (style, _) in enumerate(iter_unpack("<HI", data[4:-2]), start=first):
                survey.add(row, column, formats.get(style, ""))
        elif kind in _CELLS:
            row, column, style = unpack_from("<3H", data)
            survey.add(row, column, formats.get(style, ""))
            if kind == _BOOLEAN_OR_ERROR and data[7]:
                survey.texts[row, column] = _ERRORS.get(data[6], "#VALUE!")
            elif kind == _FORMULA and data[12:14] == b"\xff\xff" and data[6] == 2:
                survey.texts[row, column] = _ERRORS.get(data[8], "#VALUE!")
    return survey


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """The records of the book or of one sheet, less those of the charts inside it."""
    depth = 0
    while True:
        kind, size = unpack_from("<HH", stream, position)
        depth += {_BEGIN: 1, _END: -1}.get(kind, 0)
        if depth < 1:
            return
        if depth == 1:
            yield kind, stream[position + 4 : position + 4 + size]
        position += 4 + size


def _workbook_stream(raw: bytes) -> bytes:
    size = 1 << min(unpack_from("<H", raw, 30)[0], 12)
    directory, _, _, small_links, _, more, _ = unpack_from("<7I", raw, 48)
    body, index = raw[size:], _integers(raw[76:512])
    while more < _LAST_SECTOR and len(index) * size <= len(raw):
        *entries, more = _integers(body[more * size : (more + 1) * size])
        index += entries
    links = _integers(b"".join(body[i * size : (i + 1) * size] for i in index if i < _LAST_SECTOR))
    listing = _chain(body, size, links, directory)
    streams = {
        listing[i : i + 64].decode("utf-16-le", "replace").partition("\0")[0].casefold(): (
            unpack_from("<II", listing, i + 116)
        )
        for i in reversed(range(0, len(listing), 128))
    }
    if "encryptedpackage" in streams:
        raise PermissionError
    start, length = streams.get("workbook") or streams["book"]
    if length < _SMALL_STREAM:
        small = _integers(_chain(body, size, links, small_links))
        body = _chain(body, size, links, unpack_from("<I", listing, 116)[0])
        size, links = _SMALL_SECTOR, small
    return _chain(body, size, links, start)[:length]


def _chain(body: bytes, size: int, links: Sequence[int], sector: int) -> bytes:
    parts: list[bytes] = []
    while sector < _LAST_SECTOR:
        if len(parts) * size > len(body):
            raise ValueError("its sectors form a loop")
        parts.append(body[sector * size : (sector + 1) * size])
        sector = links[sector]
    return b"".join(parts)


def _integers(data: bytes) -> list[int]:
    return list(unpack_from(f"<{len(data) // 4}I", data))
