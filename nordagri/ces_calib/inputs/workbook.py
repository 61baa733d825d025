"""Statistics Denmark's yearly input-output workbook, turned into the tidy layout.

Rows and columns are found by their labels, not by their place.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from nordagri.ces_calib.inputs import layout
from nordagri.ces_calib.inputs.layout import Sheet, built_sheet
from nordagri.core.errors import Fault, InputError, raise_faults
from nordagri.core.files import read_sheets
from nordagri.core.paths import AnyPath

_CURRENT, _PREVIOUS, _EMPLOYMENT = "IO", "DIO", "Employment"
_BLOCKS = ("Danish production", "Imports", "Other Foreign Transactions", "Primary Factors")
_PRIMARY = {
    "D214X31": "Product taxes",
    "D211": "VAT",
    "D29X39": "Other production taxes",
    "D1": "Wages and Salaries",
    "B2A3G": "Gross Surplus",
}
# The workbook counts 1000 DKK and single hours; the layout, million DKK and 1000 hours.
_SCALE = 1000


@dataclass(frozen=True)
class _Page:
    """A sheet's cells. Positions count from zero."""

    place: str
    cells: Sequence[Sequence[str | float | None]]

    def row(self, label: str, start: int = 0) -> int:
        """The first row from ``start`` whose first cell begins with the label."""
        return self.find([row[0] for row in self.cells], label, start)

    def find(self, cells: Sequence[object], label: str, start: int = 0) -> int:
        """The same among any cells."""
        for position in range(start, len(cells)):
            if str(cells[position]).casefold().startswith(label.casefold()):
                return position
        cause = f"'{label}' is not found, so this is not Statistics Denmark's input-output table"
        raise InputError(Fault(cause, self.place))

    def rows_of(self, codes: Sequence[str], start: int) -> list[int]:
        """The rows of the industries."""
        return [self.row(code, start) for code in codes]

    def numbers(self, rows: Sequence[int], columns: Sequence[int]) -> np.ndarray:
        """A block of numbers in the layout's units. An empty cell is zero."""
        block = [[self.cells[row][column] or 0.0 for column in columns] for row in rows]
        raise_faults(
            [
                Fault(f"'{cell}' is not a number", self.place, row + 1, str(column + 1))
                for row, cells in zip(rows, block, strict=True)
                for column, cell in zip(columns, cells, strict=True)
                if isinstance(cell, str)
            ]
        )
        return np.array(block, dtype=float).reshape(len(rows), len(columns)) / _SCALE

    def year(self) -> int:
        """The year, which stands in cell B2."""
        text = str(self.cells[1][1]) if len(self.cells) > 1 and len(self.cells[1]) > 1 else ""
        if not re.fullmatch(r"\d{4}(\.0)?", text):
            raise InputError(Fault("the year is missing", self.place, 2, "2"))
        return int(text[:4])


def read_workbooks(paths: Sequence[AnyPath]) -> dict[str, Sheet]:
    """The sheets io, primary and hours, from one workbook for each year."""
    by_year: dict[int, dict[str, pd.DataFrame]] = {}
    for path in paths:
        year, frames = _read(path)
        if year in by_year:
            raise InputError(Fault(f"another workbook is also for {year}", str(path)))
        by_year[year] = {name: frame.assign(year=year) for name, frame in frames.items()}
    file = ", ".join(map(str, paths))
    return {
        name: built_sheet(name, file, pd.concat(frames[name] for frames in by_year.values()))
        for name in ("io", "primary", "hours")
    }


def _read(path: AnyPath) -> tuple[int, dict[str, pd.DataFrame]]:
    if not str(path).casefold().endswith(".xlsx"):
        cause = "the data must be a folder, or an input-output workbook saved as .xlsx"
        raise InputError(Fault(cause, str(path)))
    sheets = read_sheets(path, (_CURRENT, _PREVIOUS, _EMPLOYMENT))
    now, before, work = (_Page(f"{path}, sheet '{name}'", cells) for name, cells in sheets.items())
    year = now.year()
    codes = [str(row[0]) for row in now.cells[now.row(_BLOCKS[0]) + 1 : now.row(_BLOCKS[1])]]
    for page in (before, work):
        if page.year() != year:
            raise InputError(Fault(f"the year is not {year}", page.place, 2, "2"))
    io = _flows(now, codes).to_frame("current").assign(previous_year=_flows(before, codes))

    rows = [now.row(label, now.row(_BLOCKS[3])) for label in _PRIMARY.values()]
    index = pd.MultiIndex.from_product([list(_PRIMARY), codes], names=["item", "industry"])
    values = now.numbers(rows, _columns(now, codes)).ravel()
    primary = pd.DataFrame({"current": values, "previous_year": np.nan}, index)

    headings = work.row("Industries")
    first = work.find(work.cells[headings - 1], "Hours worked")
    columns = [work.find(work.cells[headings], label, first) for label in ("Employees", "Total")]
    worked = work.numbers(work.rows_of(codes, headings), columns)
    hours = pd.DataFrame(worked, pd.Index(codes, name="industry"), list(layout.VALUES["hours"]))
    frames = {"io": io, "primary": primary, "hours": hours}
    return year, {name: frame.reset_index() for name, frame in frames.items()}


def _columns(page: _Page, codes: Sequence[str]) -> list[int]:
    headings = page.cells[page.row("From/To")]
    return [page.find(headings, code, 1) for code in codes]


def _flows(page: _Page, codes: list[str]) -> pd.Series:
    domestic, imports, other, primary = (page.row(label) for label in _BLOCKS)
    industries = _columns(page, codes)
    # The grand total is headed in the top row; "Total Input" below it is a subtotal.
    columns = [*industries, page.find(page.cells[0], "Total", industries[-1])]
    blocks = {
        (origin, code): row
        for origin, start in ((layout.DOMESTIC, domestic), (layout.IMPORTED, imports))
        for code, row in zip(codes, page.numbers(page.rows_of(codes, start), columns), strict=True)
    }
    blocks[layout.UNALLOCATED, ""] = page.numbers(range(other + 1, primary), columns).sum(axis=0)
    table = pd.DataFrame(
        list(blocks.values()),
        pd.MultiIndex.from_tuples(blocks, names=["origin", "supplier"]),
        pd.Index([*codes, layout.TOTAL_USE], name="user"),
    )
    return table.stack(future_stack=True)
