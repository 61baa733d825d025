"""Which reader a file goes to. Its content decides, since suffixes are often wrong."""

import re
from collections.abc import Collection

from nordagri.core.errors import Fault, InputError
from nordagri.core.files.cube import Cube
from nordagri.core.files.delimited import read_delimited
from nordagri.core.files.grid import Grid
from nordagri.core.files.jsonstat import read_jsonstat
from nordagri.core.files.numbers import Notation
from nordagri.core.files.pcaxis import declared_encoding, is_pcaxis, read_pcaxis
from nordagri.core.files.text import decode, read_bytes, stated_encoding
from nordagri.core.files.workbook import read_workbook
from nordagri.core.paths import InputPath, options_bind

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".json", ".px")

_REFUSED = {
    b"\xd0\xcf\x11\xe0": "is an old or password-protected Excel file; save it as plain xlsx",
    b"\x1f\x8b": "is compressed; unpack it first",
    b"%PDF-": "is a PDF file; export the table as CSV or xlsx",
}
_JSON = re.compile(r"\s*+(?:\{|\[\s*+[\[{\]])")
_MARKUP = re.compile(r"\s*+<(?:[!?]|html|table)", re.IGNORECASE)


def load(source: InputPath, headings: Collection[str] = ()) -> Grid | Cube:
    """A file's cells or cube. Expected ``headings`` help to find the delimiter and the sheet."""
    file = str(source)
    raw = read_bytes(source)
    if raw.startswith(b"PK\x03\x04"):
        return read_workbook(raw, file, source.sheet, headings).without_empty_columns()
    for start, cause in _REFUSED.items():
        if raw.startswith(start):
            raise InputError(Fault(cause, file))
    text = decode(raw, file, stated_encoding(source, raw) or declared_encoding(raw))
    del raw
    if _JSON.match(text):
        return read_jsonstat(text, file, source.decimal)
    if is_pcaxis(text) or (file.casefold().endswith(".px") and text.strip()):
        return read_pcaxis(text, file)
    if _MARKUP.match(text):
        raise InputError(Fault("is a web page or XML; export the table as CSV or xlsx", file))
    return read_delimited(text, file, headings).without_empty_columns()


def notation(grid: Grid, source: InputPath) -> Notation:
    """Commas between cells go with decimal points. In StatBank's API a comma is a decimal comma."""
    is_api = grid.delimiter == ";" and grid.cells[0][-1] == "INDHOLD"
    usual = "," if is_api else "." if grid.delimiter == "," else None
    return Notation(source.decimal, usual, grid.delimiter, binds=options_bind(source))
