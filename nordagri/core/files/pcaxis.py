"""PC-Axis (.px) to a cube, in the file's main language."""

import codecs
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from nordagri.core.errors import Fault, InputError
from nordagri.core.files import limits
from nordagri.core.files.cube import Cube, Dimension, count_values
from nordagri.core.files.grid import clean
from nordagri.core.files.numbers import DASHES, MISSING, to_float
from nordagri.core.files.text import is_utf8

# Possessive quantifiers keep the time linear on a damaged file.
_STATEMENT = re.compile(
    r'\s*+([A-Za-z][\w-]*+)\s*+(\[[^\]]*+\])?\s*+(?:\(((?:"[^"]*+"|[^")])*+)\))?\s*+='
)
_BODY = re.compile(r'((?:"[^"]*+"|[^";])*+);')
_MORE = re.compile(r'\s*+((?:"[^"]*+"\s*+)*+);')
_TLIST = re.compile(r'\s*+TLIST\s*+\(\s*+"?([AHQMW])1"?([^)]*+)\)(.*)', re.DOTALL | re.IGNORECASE)
_IN_A_YEAR = {"A": 1, "H": 2, "Q": 4, "M": 12}
_KEYED_TOKEN = re.compile(r'"[^"]*+"|[^\s",;]++(?:(?<=\d),\d++)?')
_LIST_PART = re.compile(r'"([^"]*+)"|(,)|[^\s",]++')
_START = re.compile(
    r"\s*+(?:CHARSET|AXIS-VERSION|CODEPAGE|LANGUAGES?|CREATION-DATE|DECIMALS|MATRIX|TITLE|STUB"
    r"|HEADING|CONTENTS|SUBJECT-AREA|SUBJECT-CODE|UNITS|DESCRIPTION)\s*+=",
    re.IGNORECASE,
)
_CODEPAGE = re.compile(rb'CODEPAGE\s*=\s*"([\w-]{1,30})"')
_BLOCK = re.compile(r".{1,1000000}\S*+", re.DOTALL)
_PLAIN_BLOCK = re.compile(r"(?:-?\d{1,20}+(?:\.\d++)?+ )*+", re.ASCII)
_CUT_SHORT = "DATA does not end with ';': the file may be cut short"
_MAX_MARKS = 2_000_000

Keywords = dict[tuple[str, str], str]


@dataclass(frozen=True)
class _Data:
    """The text from ``start`` on is DATA."""

    text: str
    start: int
    file: str
    mark: str
    dash: str

    def number(self, token: str, offset: int) -> float:
        symbol = token.strip('"')
        if symbol in MISSING:
            return np.nan
        if symbol in DASHES:
            return 0.0 if self.dash == "zero" else np.nan
        number = to_float(symbol, self.mark)
        if number is None:
            raise self.fault(f"'{token[:60]}' in DATA is not a number", token, offset)
        return number

    def fault(self, cause: str, token: str, offset: int) -> InputError:
        return InputError(Fault(cause, self.file, _line(self.text, self.text.find(token, offset))))


def is_pcaxis(text: str) -> bool:
    """Whether the text starts as a PC-Axis file does."""
    return bool(_START.match(text))


def declared_encoding(raw: bytes) -> str | None:
    """The file's own CODEPAGE, unless an editor has since saved it in another."""
    found = _CODEPAGE.search(raw, 0, 2000)
    if not found or is_utf8(raw):
        return None
    try:
        name = codecs.lookup(found[1].decode()).name
    except LookupError:
        return None
    # Files that say Latin-1 are written on Windows, with its dashes and quotation marks.
    return None if name in ("utf-8", "iso8859-1", "cp1252") else name


def read_pcaxis(text: str, file: str, decimal: str | None = None, dash: str | None = None) -> Cube:
    """Read the dimensions of STUB and HEADING, and the values of DATA."""
    marks = text.count('"', 0, text.rfind("=")) + text.count("=")
    limits.check_size(marks, _MAX_MARKS, "quotation marks and keywords before DATA", file)
    keywords, start = _keywords(text, file)
    names = [*_strings(keywords, "STUB", file), *_strings(keywords, "HEADING", file)]
    if len(set(names)) < len(names):
        raise InputError(Fault("STUB and HEADING name a variable twice", file))
    dimensions = [_dimension(name, keywords, file) for name in names]
    # A quoted dash is nil, a true zero, unless the file gives it a meaning of its own.
    is_nil = _items(keywords.get(("DATASYMBOLNIL", ""), "")) in ([], ["-"], ["0"])
    data = _Data(text, start, file, decimal or ".", dash or ("zero" if is_nil else "missing"))
    count, account = count_values(dimensions, file), ["PC-Axis"]
    if any(keyword == "KEYS" for keyword, _ in keywords):
        stub = dimensions[: len(_strings(keywords, "STUB", file))]
        values = _keyed_values(data, [_key_positions(d, keywords, file) for d in stub], count)
        account.append("A row that DATA leaves out is 0, as the format says of a file with KEYS.")
    else:
        values = _values(data, count)
    about = {"title": "TITLE", "unit": "UNITS", "notes": "NOTE"}
    texts = {key: " ".join(_items(keywords.get((k, ""), ""), " ")) for key, k in about.items()}
    return Cube(file, dimensions, values, texts, account)


def _keywords(text: str, file: str) -> tuple[Keywords, int]:
    """The statements before DATA by keyword and variable, and where the data start."""
    keywords: Keywords = {}
    position = 0
    while head := _STATEMENT.match(text, position):
        key = (head[1].upper(), ",".join(_items(head[3] or "")))
        if key[0] == "DATA":
            return keywords, head.end()
        body = _BODY.match(text, head.end())
        if not body:
            break
        is_layout = key[0] in ("STUB", "HEADING", "VALUES", "CODES", "TIMEVAL", "KEYS")
        parts = [body[1]]
        # Some offices end each paragraph of a note with a semicolon.
        while not is_layout and (more := _MORE.match(text, body.end())):
            parts.append((body := more)[1])
        whole = " ".join(parts)
        if not head[2] and keywords.setdefault(key, whole) != whole and is_layout:
            raise InputError(Fault(f"{key[0]} is given twice", file, _line(text, head.end())))
        position = body.end()
    rest = text[position:].lstrip()
    cause = "expected KEYWORD=...; with its quotation marks closed" if rest else "DATA= is missing"
    raise InputError(Fault(f"not valid PC-Axis: {cause}", file, _line(text, len(text) - len(rest))))


def _items(body: str, joint: str = "") -> list[str]:
    """A list's strings. One that is wrapped over lines has no comma between its parts."""
    items: list[list[str]] = [[]]
    for part in _LIST_PART.finditer(body):
        if part[2]:
            items.append([])
        elif part[1] is not None:
            items[-1].append(part[1])
    return [clean(joint.join(parts)) for parts in items if parts]


def _strings(keywords: Keywords, keyword: str, file: str, variable: str = "") -> list[str]:
    body = keywords.get((keyword, variable), "")
    if any(part.lastindex is None for part in _LIST_PART.finditer(body)):
        name = f'{keyword}("{variable}")' if variable else keyword
        raise InputError(Fault(f"{name} must be a list of texts in quotation marks", file))
    return _items(body)


def _dimension(name: str, keywords: Keywords, file: str) -> Dimension:
    codes = _strings(keywords, "CODES", file, name)
    labels = _strings(keywords, "VALUES", file, name) or codes or _periods(name, keywords, file)
    if not labels:
        raise InputError(Fault(f'VALUES("{name}") is missing', file))
    if codes and len(codes) != len(labels):
        raise InputError(Fault(f"'{name}' has {len(labels)} VALUES but {len(codes)} CODES", file))
    return Dimension(name, codes or labels, labels)


def _periods(name: str, keywords: Keywords, file: str) -> list[str]:
    """The labels that TIMEVAL lists, or gives as a range."""
    found = _TLIST.fullmatch(keywords.get(("TIMEVAL", name), ""))
    if not found:
        return []
    scale, ends = found[1].upper(), re.findall(r"\d{4,6}", found[2] + found[3])
    periods = [(int(end[:4]), int(end[4:] or 1)) for end in ends]
    if "-" in found[2] + found[3]:
        if len(periods) != 2 or scale not in _IN_A_YEAR:
            raise InputError(Fault(f'TIMEVAL("{name}") is no range of years or their parts', file))
        parts = _IN_A_YEAR[scale]
        first, last = (year * parts + part - 1 for year, part in periods)
        step = 1 if last >= first else -1
        periods = [(i // parts, i % parts + 1) for i in range(first, last + step, step)]
    digits = 2 if scale in "MW" else 1
    return [
        str(year) + (f"{scale}{part:0{digits}}" if scale != "A" else "") for year, part in periods
    ]


def _key_positions(dimension: Dimension, keywords: Keywords, file: str) -> dict[str, int]:
    kind = keywords.get(("KEYS", dimension.name), "").strip().strip('"').upper()
    keys = dimension.codes if kind == "CODES" else dimension.labels
    if kind not in ("CODES", "VALUES") or len(set(keys)) < len(keys):
        cause = f'KEYS("{dimension.name}") must be VALUES or CODES, and these must all differ'
        raise InputError(Fault(cause, file))
    return {key: position for position, key in enumerate(keys)}


def _keyed_values(data: _Data, stub: Sequence[dict[str, int]], count: int) -> np.ndarray:
    """Each row starts with its keys. Rows that hold only zeros are left out of the file."""
    values = np.zeros((math.prod(map(len, stub)), count // math.prod(map(len, stub))))
    seen = np.zeros(len(values), dtype=bool)
    pattern = _KEYED_TOKEN if data.mark == "," else re.compile(r'"[^"]*+"|[^\s",;]++')
    tokens, width = pattern.finditer(data.text, data.start), len(stub) + values.shape[1]
    while row := list(islice(tokens, width)):
        first, position = row[0], 0
        for token, keys in zip(row, stub, strict=False):
            key = clean(token[0].strip('"'))
            if key not in keys or token[0][0] != '"':
                cause = f"{token[0][:60]} stands where a key of the stub should, in quotation marks"
                raise data.fault(cause, token[0], token.start())
            position = position * len(keys) + keys[key]
        if len(row) < width or seen[position]:
            cause = "has too few values" if len(row) < width else "is given twice"
            raise data.fault(f"this row of DATA {cause}", first[0], first.start())
        seen[position] = True
        values[position] = [data.number(token[0], token.start()) for token in row[len(stub) :]]
    # With no count of rows to check, only the semicolon shows that none is lost.
    if not data.text.rstrip().endswith(";"):
        raise InputError(Fault(_CUT_SHORT, data.file))
    return values.ravel()


def _values(data: _Data, count: int) -> np.ndarray:
    values = np.empty(count)
    found = 0
    for offset, tokens in _tokens(data):
        if found + len(tokens) > count:
            cause = (
                f"DATA has more than the table's {count:,} values, or has decimal commas; "
                "for those, use --decimal ,"
            )
            raise InputError(Fault(cause, data.file))
        if data.mark == "." and _PLAIN_BLOCK.fullmatch(" ".join([*tokens, ""])):
            numbers = list(map(float, tokens))
        else:
            distinct = {token: data.number(token, offset) for token in dict.fromkeys(tokens)}
            numbers = [distinct[token] for token in tokens]
        values[found : found + len(tokens)] = numbers
        found += len(tokens)
    if found < count:
        cause = f"DATA has {found:,} values, but the table needs {count:,}"
        raise InputError(Fault(cause, data.file))
    if data.text.find(";", data.start) < 0 and not data.text[-1].isspace():
        raise InputError(Fault(_CUT_SHORT, data.file))
    return values


def _tokens(data: _Data) -> Iterator[tuple[int, list[str]]]:
    # Commas and semicolons may part values too. Decimal commas then give too many, and are refused.
    for block in _BLOCK.finditer(data.text, data.start):
        text = block[0].replace(";", " ")
        yield block.start(), (text if data.mark == "," else text.replace(",", " ")).split()


def _line(text: str, position: int) -> int:
    return 1 + max(text.count("\n", 0, position), text.count("\r", 0, position))
