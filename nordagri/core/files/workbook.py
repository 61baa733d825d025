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
from nordagri.core.files.numbers import Exact, Percentage, is_number
from nordagri.core.files.text import read_bytes
from nordagri.core.paths import AnyPath

Cell = str | float | None
Sheet = list[list[Cell]]

# A formula with no stored result, as scripts write them. It would read as an empty cell.
_NO_RESULT = re.compile(
    rb'<c r="(\w+)"(?![^<>]*t="str")[^<>]*><f\b[^<>]*>[^<>]*</f>(?:<v ?/>|<v></v>)?</c>'
)
_MERGED = re.compile(rb'<mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')


class _ShownInPerCent(float):
    __slots__ = ()


class _Budget:
    """Counts a workbook's cells, empty ones too: one far cell makes a small file a vast sheet."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.spent = 0

    def spend(self, cells: int) -> None:
        self.spent += cells
        limits.check_size(self.spent, limits.MAX_VALUES, "cells a workbook", self.file)


def read_sheets(path: AnyPath, names: Sequence[str] | None = None) -> dict[str, Sheet]:
    """The cells of the named sheets, or of all, for a workbook with a layout of its own.

    ``sheet[0][0]`` is A1, and all rows have one length. A cell is text, a float or None.
    """
    file = str(path)
    budget = _Budget(file)
    with _opened(read_bytes(path), file) as (book, _):
        wanted = [sheet.title for sheet in book.worksheets] if names is None else names
        return {name: _cells(_sheet(book, name, file), budget) for name in wanted}


def read_workbook(raw: bytes, file: str, name: str | None, headings: Collection[str] = ()) -> Grid:
    """The named sheet, or else the only one that holds a table."""
    budget = _Budget(file)
    grids = {}
    with _opened(raw, file) as (book, archive):
        for sheet in book.worksheets if name is None else [_sheet(book, name, file)]:
            cells = _cells(sheet, budget)
            # openpyxl gives merged cells only in its mode that holds a whole workbook in memory.
            _fill_merged(cells, archive.read(sheet._worksheet_path), budget)
            place = f"{file}, sheet '{sheet.title}'" if len(book.worksheets) > 1 else file
            grids[sheet.title] = _grid(cells, place)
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
def _opened(raw: bytes, file: str) -> Iterator[tuple[Any, zipfile.ZipFile]]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive, warnings.catch_warnings():
            # They concern styles and extensions, which are not read.
            warnings.simplefilter("ignore")
            _check_archive(archive, file)
            options = {"read_only": True, "data_only": True, "keep_links": False}
            yield openpyxl.load_workbook(io.BytesIO(raw), **options), archive
    except InputError:
        raise
    except Exception as error:
        # Damage surfaces as any error of zipfile, zlib, the XML parser or openpyxl.
        cause = f"is damaged, or not an xlsx workbook ({str(error)[:100] or type(error).__name__})"
        raise InputError(Fault(cause, file)) from None


def _check_archive(archive: zipfile.ZipFile, file: str) -> None:
    parts = archive.infolist()
    # zipfile never unpacks more than the size that a part declares.
    unpacked = sum(part.file_size for part in parts)
    limits.check_bytes(unpacked, limits.MAX_UNPACKED_BYTES, "of an unpacked workbook", file)
    if "[Content_Types].xml" not in archive.namelist():
        cause = "is a zip or OpenDocument file; unpack it, or save it as xlsx or CSV"
        raise InputError(Fault(cause, file))
    for part in parts:
        if "worksheets/" in part.filename and (found := _NO_RESULT.search(archive.read(part))):
            cause = f"the formula in {found[1].decode()} has no result; open and save it in Excel"
            raise InputError(Fault(cause, file))


def _sheet(book: Any, name: str, file: str) -> Any:
    for sheet in book.worksheets:
        if clean(sheet.title).casefold() == clean(name).casefold():
            return sheet
    raise InputError(Fault(unknown("sheet", name, book.sheetnames), file))


def _cells(sheet: Any, budget: _Budget) -> Sheet:
    # The stored size of a sheet is often wrong.
    sheet.reset_dimensions()
    rows: Sheet = []
    counted = height = width = 0
    for row in sheet.iter_rows():
        cells = [_value(cell) for cell in row]
        while cells and cells[-1] is None:
            cells.pop()
        rows.append(cells)
        if cells:
            height, width = len(rows), max(width, len(cells))
        step = max(len(row), 1, height * width - counted)
        budget.spend(step)
        counted += step
    return [cells + [None] * (width - len(cells)) for cells in rows[:height]]


def _fill_merged(sheet: Sheet, xml: bytes, budget: _Budget) -> None:
    """A cell merged down over several rows holds for each of them."""
    from openpyxl.utils import column_index_from_string

    for letters, first, last in _MERGED.findall(xml):
        column = column_index_from_string(letters.decode()) - 1
        rows = sheet[int(first) - 1 : int(last)]
        budget.spend(len(rows))
        for row in rows[1:] if rows and column < len(rows[0]) else ():
            row[column] = rows[0][column]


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
    shown = cell.number_format if cell.has_style else ""
    if isinstance(value, int) and len(shown) > 1 and not shown.strip("0"):
        # A code such as 010000, stored as a number and shown with its zeros.
        return str(value).zfill(len(shown))
    return _ShownInPerCent(value) if shown.endswith("0%") else float(value)


def _grid(sheet: Sheet, file: str) -> Grid:
    kept = [(n, row) for n, row in enumerate(sheet, start=1) if row.count(None) < len(row)]
    return Grid(file, [n for n, _ in kept], [tuple(map(_as_text, row)) for _, row in kept])


def _as_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return (Percentage if isinstance(cell, _ShownInPerCent) else Exact).of(cell)
    return cell or ""


def _has_numbers(grid: Grid) -> bool:
    return any(filled(row) > 1 and any(map(is_number, row)) for row in grid.cells[1:HEAD_ROWS])
