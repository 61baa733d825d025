"""Which reader a file goes to. Its content decides, since suffixes are often wrong."""

import re
from collections.abc import Collection
from dataclasses import replace

from nordagri.core.errors import Fault, InputError
from nordagri.core.files import eurostat
from nordagri.core.files.cube import Cube
from nordagri.core.files.delimited import read_delimited
from nordagri.core.files.grid import Grid
from nordagri.core.files.jsonstat import read_jsonstat
from nordagri.core.files.numbers import Notation
from nordagri.core.files.pcaxis import declared_encoding, is_pcaxis, read_pcaxis
from nordagri.core.files.text import decode, read_bytes, stated_encoding
from nordagri.core.files.workbook import is_workbook, read_workbook
from nordagri.core.paths import InputPath, options_bind

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".json", ".px")

_REFUSED = {
    b"\x1f\x8b": "is compressed; unpack it first",
    b"%PDF-": "is a PDF file; export the table as CSV or xlsx",
}
_JSON = re.compile(r"\s*+(?:\{|\[\s*+[\[{\]])")
_MARKUP = re.compile(r"\s*+<(?:[!?]|html|table)", re.IGNORECASE)


def load(source: InputPath, headings: Collection[str] = ()) -> Grid | Cube:
    """A file's cells or cube. Expected ``headings`` help to find the delimiter and the sheet."""
    file = str(source)
    raw = read_bytes(source)
    if is_workbook(raw):
        return _plain(read_workbook(raw, file, source.sheet, headings))
    for start, cause in _REFUSED.items():
        if raw.startswith(start):
            raise InputError(Fault(cause, file))
    encoding = stated_encoding(source, raw) or declared_encoding(raw)
    text = decode(raw, file, encoding)
    is_legacy = len(text) == len(raw) and not text.isascii()
    del raw
    if _JSON.match(text):
        return read_jsonstat(text, file, Notation(source.decimal, ".", dash=source.dash))
    if is_pcaxis(text) or (file.casefold().endswith(".px") and text.strip()):
        return read_pcaxis(
            text, file, source.decimal if options_bind(source) else None, source.dash
        )
    if _MARKUP.match(text):
        raise InputError(Fault("is a web page or XML; export the table as CSV or xlsx", file))
    grid = _plain(read_delimited(text, file, headings))
    return replace(grid, form=f"{grid.form} ({encoding or 'Windows-1252'})") if is_legacy else grid


def _plain(grid: Grid) -> Grid:
    return eurostat.as_plain_table(grid.without_empty_columns())


def notation(grid: Grid, source: InputPath) -> Notation:
    """Commas between cells go with decimal points. In StatBank's API a comma is a decimal comma."""
    is_api = grid.delimiter == ";" and grid.cells[0][-1] == "INDHOLD"
    usual = "," if is_api else "." if grid.delimiter == "," else grid.usual_mark
    # A folder's --decimal must not turn 1.101 into 1101 in an untouched copy of a bundled table.
    binds = options_bind(source) or not source.decimal or grid.delimiter != ","
    return Notation(source.decimal, usual, grid.delimiter, binds, source.dash)
