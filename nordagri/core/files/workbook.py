"""An xlsx workbook's cells, read through openpyxl within the size limits."""

import datetime
import io
import math
import re
import warnings
import zipfile
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from nordagri.core.errors import Fault, InputError, unknown
from nordagri.core.files import limits
from nordagri.core.files.grid import HEAD_ROWS, Grid, clean, filled
from nordagri.core.files.numbers import Exact, is_number
from nordagri.core.files.text import read_bytes
from nordagri.core.paths import AnyPath

Cell = str | float | None
Sheet = list[list[Cell]]

_EXCEL_ROWS = 2**20
# A formula with no stored result, as scripts write them. It would read as an empty cell.
_NO_RESULT = re.compile(
    rb'<c r="(\w+)"(?![^<>]*t="str")[^<>]*><f\b[^<>]*>[^<>]*</f>(?:<v ?/>|<v></v>)?</c>'
)


def read_sheets(path: AnyPath, names: Sequence[str] | None = None) -> dict[str, Sheet]:
    """The cells of the named sheets, or of all, for a workbook with a layout of its own.

    ``sheet[0][0]`` is A1, and all rows have one length. A cell is text, a float or None.
    """
    file = str(path)
    with _opened(read_bytes(path), file) as book:
        wanted = [sheet.title for sheet in book.worksheets] if names is None else names
        return {name: _cells(_sheet(book, name, file), file) for name in wanted}


def read_workbook(raw: bytes, file: str, name: str | None, headings: Collection[str] = ()) -> Grid:
    """The named sheet, or else the only one that holds a table."""
    with _opened(raw, file) as book:
        sheets = book.worksheets if name is None else [_sheet(book, name, file)]
        several = len(book.worksheets) > 1
        grids = {
            sheet.title: _grid(
                _cells(sheet, file), f"{file}, sheet '{sheet.title}'" if several else file
            )
            for sheet in sheets
        }
    grids = {title: grid for title, grid in grids.items() if grid.cells}
    if not grids:
        raise InputError(
            Fault("the workbook is empty" if name is None else "the sheet is empty", file)
        )
    tables = [t for t, grid in grids.items() if headings and grid.find_row(headings) is not None]
    tables = tables or [t for t, grid in grids.items() if _has_numbers(grid)] or list(grids)
    if len(tables) > 1:
        cause = f"several sheets hold a table ({', '.join(tables)}); keep one, or use --sheet"
        raise InputError(Fault(cause, file))
    return grids[tables[0]]


@contextmanager
def _opened(raw: bytes, file: str) -> Iterator[Any]:
    import openpyxl

    try:
        with warnings.catch_warnings():
            # They concern styles and extensions, which are not read.
            warnings.simplefilter("ignore")
            _check_archive(raw, file)
            yield openpyxl.load_workbook(
                io.BytesIO(raw), read_only=True, data_only=True, keep_links=False
            )
    except InputError:
        raise
    except Exception as error:
        # Damage surfaces as any error of zipfile, zlib, the XML parser or openpyxl.
        cause = f"is damaged, or not an xlsx workbook ({str(error)[:100] or type(error).__name__})"
        raise InputError(Fault(cause, file)) from None


def _check_archive(raw: bytes, file: str) -> None:
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        parts = archive.infolist()
        # zipfile never unpacks more than the size that a part declares.
        unpacked = sum(part.file_size for part in parts)
        limits.check_bytes(unpacked, limits.MAX_UNPACKED_BYTES, "of an unpacked workbook", file)
        if "[Content_Types].xml" not in archive.namelist():
            cause = "is a zip or OpenDocument file; unpack it, or save it as xlsx or CSV"
            raise InputError(Fault(cause, file))
        for part in parts:
            if "worksheets/" in part.filename and (found := _NO_RESULT.search(archive.read(part))):
                cause = f"the formula in {found[1].decode()} has no result; open and save the file"
                raise InputError(Fault(cause, file))


def _sheet(book: Any, name: str, file: str) -> Any:
    for sheet in book.worksheets:
        if clean(sheet.title).casefold() == clean(name).casefold():
            return sheet
    raise InputError(Fault(unknown("sheet", name, book.sheetnames), file))


def _cells(sheet: Any, file: str) -> Sheet:
    # The stored size of a sheet is often wrong.
    sheet.reset_dimensions()
    rows: Sheet = []
    seen = height = width = 0
    for row in sheet.iter_rows():
        seen += len(row)
        limits.check_size(seen, limits.MAX_VALUES, "cells a sheet", file)
        limits.check_size(len(rows) + 1, _EXCEL_ROWS, "rows a sheet", file)
        cells = [_value(cell) for cell in row]
        while cells and cells[-1] is None:
            cells.pop()
        rows.append(cells)
        if cells:
            height, width = len(rows), max(width, len(cells))
            limits.check_size(height * width, limits.MAX_VALUES, "cells a sheet", file)
    return [cells + [None] * (width - len(cells)) for cells in rows[:height]]


def _value(cell: Any) -> Cell:
    value = cell.value
    if value is None or isinstance(value, str):
        return clean(value or "") or None
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if not (isinstance(value, int | float) and math.isfinite(value)):
        return str(value)
    if isinstance(value, int) and cell.has_style and re.fullmatch("00+", cell.number_format):
        # A code such as 010000, stored as a number and shown with its zeros.
        return str(value).zfill(len(cell.number_format))
    return float(value)


def _grid(sheet: Sheet, file: str) -> Grid:
    kept = [(n, row) for n, row in enumerate(sheet, start=1) if row.count(None) < len(row)]
    cells = [tuple(Exact.of(c) if isinstance(c, float) else c or "" for c in r) for _, r in kept]
    return Grid(file, [number for number, _ in kept], cells)


def _has_numbers(grid: Grid) -> bool:
    return any(filled(row) > 1 and any(map(is_number, row)) for row in grid.cells[1:HEAD_ROWS])
