"""A workbook's sheets as cells, and the one that holds a table as a grid."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from nordagri.core.errors import Fault, InputError
from nordagri.core.files import eurostat
from nordagri.core.files.delimited import read_delimited
from nordagri.core.files.grid import HEAD_ROWS, Grid, filled
from nordagri.core.files.numbers import Exact, Percentage, is_number
from nordagri.core.files.one_column import lines_of_sheet
from nordagri.core.files.text import read_bytes
from nordagri.core.files.workbook.book import Cell, Sheet, ShownInPerCent, open_book
from nordagri.core.paths import AnyPath


def sheet_names(path: AnyPath) -> list[str]:
    """The names of a workbook's sheets, in order."""
    return list(open_book(read_bytes(path), str(path)).names)


def read_sheets(path: AnyPath, names: Sequence[str] | None = None) -> dict[str, Sheet]:
    """The cells of the named sheets, or of all, for a workbook with a layout of its own.

    ``sheet[0][0]`` is A1, and all rows have one length. A cell is text, a float or None.
    """
    book = open_book(read_bytes(path), str(path))
    wanted = book.names if names is None else names
    return dict(zip(wanted, book.sheets([book.find(name) for name in wanted]), strict=True))


def glance_at_sheet(path: AnyPath, name: str) -> Sheet:
    """A sheet whose numbers will not be used, so that nothing in it is a fault."""
    book = open_book(read_bytes(path), str(path))
    try:
        return next(book.sheets([book.find(name)], need_results=False))
    except InputError:
        return []


def read_workbook(raw: bytes, file: str, name: str | None, headings: Collection[str] = ()) -> Grid:
    """The named sheet, or else the only one that holds a table."""
    book = open_book(raw, file)
    titles = book.names if name is None else [book.find(name)]
    grids = {
        title: replace(_grid(sheet, book.place(title), headings), form=f"the sheet '{title}'")
        for title, sheet in zip(titles, book.sheets(titles, fill_merged=True), strict=True)
        if sheet
    }
    if not grids:
        raise InputError(
            Fault("the workbook is empty" if name is None else "the sheet is empty", file)
        )
    tables = [t for t, grid in grids.items() if headings and grid.find_row(headings) is not None]
    tables = tables or [
        title
        for title, grid in grids.items()
        if _has_numbers(grid) and not eurostat.is_front_matter(title, grids)
    ]
    tables = tables or list(grids)
    if len(tables) > 1:
        cause = f"several sheets hold a table ({', '.join(tables)}); keep one, or use --sheet"
        raise InputError(Fault(cause, file))
    return grids[tables[0]]


def _grid(sheet: Sheet, file: str, headings: Collection[str]) -> Grid:
    kept = [(n, row) for n, row in enumerate(sheet, start=1) if row.count(None) < len(row)]
    grid = Grid(file, [n for n, _ in kept], [tuple(map(_as_text, row)) for _, row in kept])
    lines = lines_of_sheet(grid, headings)
    return grid if lines is None else read_delimited(lines, file, headings)


def _as_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return (Percentage if isinstance(cell, ShownInPerCent) else Exact).of(cell)
    return cell or ""


def _has_numbers(grid: Grid) -> bool:
    return any(filled(row) > 1 and any(map(is_number, row)) for row in grid.cells[1:HEAD_ROWS])
