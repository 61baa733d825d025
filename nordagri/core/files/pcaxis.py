"""PC-Axis (.px) to a cube, in the file's main language."""

import codecs
import re
from collections.abc import Iterator

import numpy as np

from nordagri.core.errors import Fault, InputError
from nordagri.core.files import limits
from nordagri.core.files.cube import Cube, Dimension, count_values
from nordagri.core.files.grid import clean
from nordagri.core.files.numbers import MISSING, to_float
from nordagri.core.files.text import is_utf8

# Possessive quantifiers keep the time linear on a damaged file.
_STATEMENT = re.compile(
    r'\s*+([A-Za-z][\w-]*+)\s*+(\[[^\]]*+\])?\s*+(?:\(((?:"[^"]*+"|[^")])*+)\))?\s*+='
)
_BODY = re.compile(r'((?:"[^"]*+"|[^";])*+);')
_LIST_PART = re.compile(r'"([^"]*+)"|(,)|[^\s",]++')
_START = re.compile(
    r"\s*+(?:CHARSET|AXIS-VERSION|CODEPAGE|LANGUAGES?|CREATION-DATE|DECIMALS|MATRIX|TITLE|STUB"
    r"|HEADING|CONTENTS|SUBJECT-AREA|SUBJECT-CODE|UNITS|DESCRIPTION)\s*+=",
    re.IGNORECASE,
)
_CODEPAGE = re.compile(rb'CODEPAGE\s*=\s*"([\w-]{1,30})"')
_BLOCK = re.compile(r".{1,1000000}\S*+", re.DOTALL)
_MAX_MARKS = 2_000_000

Keywords = dict[tuple[str, str], str]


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


def read_pcaxis(text: str, file: str) -> Cube:
    """Read the dimensions of STUB and HEADING, and the values of DATA."""
    marks = text.count('"', 0, text.rfind("=")) + text.count("=")
    limits.check_size(marks, _MAX_MARKS, "quotation marks and keywords before DATA", file)
    keywords, start = _keywords(text, file)
    if any(keyword == "KEYS" for keyword, _ in keywords):
        raise InputError(
            Fault("PC-Axis with KEYS is not read; export it as JSON-stat or CSV", file)
        )
    names = [*_strings(keywords, "STUB", file), *_strings(keywords, "HEADING", file)]
    if len(set(names)) < len(names):
        raise InputError(Fault("STUB and HEADING name a variable twice", file))
    dimensions = [_dimension(name, keywords, file) for name in names]
    # A quoted dash is nil, a true zero, unless the file gives it a meaning of its own.
    is_nil = _items(keywords.get(("DATASYMBOLNIL", ""), "")) in ([], ["-"], ["0"])
    values = _values(text, start, count_values(dimensions, file), 0.0 if is_nil else np.nan, file)
    about = {"title": "TITLE", "unit": "UNITS", "notes": "NOTE"}
    texts = {key: " ".join(_items(keywords.get((k, ""), ""), " ")) for key, k in about.items()}
    return Cube(file, dimensions, values, texts)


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
        is_layout = key[0] in ("STUB", "HEADING", "VALUES", "CODES")
        if not head[2] and keywords.setdefault(key, body[1]) != body[1] and is_layout:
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
    labels = _strings(keywords, "VALUES", file, name) or codes
    if not labels:
        raise InputError(Fault(f'VALUES("{name}") is missing', file))
    if codes and len(codes) != len(labels):
        raise InputError(Fault(f"'{name}' has {len(labels)} VALUES but {len(codes)} CODES", file))
    return Dimension(name, codes or labels, labels)


def _values(text: str, start: int, count: int, dash: float, file: str) -> np.ndarray:
    values = np.empty(count)
    found = 0
    for offset, tokens in _tokens(text, start):
        if found + len(tokens) > count:
            cause = f"DATA has more than the table's {count:,} values, or has decimal commas"
            raise InputError(Fault(cause, file))
        numbers = {token: _number(token, dash) for token in dict.fromkeys(tokens)}
        for token in (token for token, number in numbers.items() if number is None):
            line = _line(text, text.find(token, offset))
            raise InputError(Fault(f"'{token[:60]}' in DATA is not a number", file, line))
        values[found : found + len(tokens)] = [numbers[token] for token in tokens]
        found += len(tokens)
    if found < count:
        raise InputError(Fault(f"DATA has {found:,} values, but the table needs {count:,}", file))
    if text.find(";", start) < 0 and not text[-1].isspace():
        raise InputError(Fault("DATA does not end with ';': the file may be cut short", file))
    return values


def _tokens(text: str, start: int) -> Iterator[tuple[int, list[str]]]:
    # Commas and semicolons may part values too. Decimal commas then give too many, and are refused.
    for block in _BLOCK.finditer(text, start):
        yield block.start(), block[0].replace(";", " ").replace(",", " ").split()


def _number(token: str, dash: float) -> float | None:
    symbol = token.strip('"')
    if symbol in MISSING:
        return np.nan
    return dash if token == '"-"' else to_float(symbol, ".")


def _line(text: str, position: int) -> int:
    return 1 + max(text.count("\n", 0, position), text.count("\r", 0, position))
