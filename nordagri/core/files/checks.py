"""Signs that a grid holds more than one table, or that it has been read wrongly."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from nordagri.core.errors import Fault, InputError
from nordagri.core.files.grid import (
    HEAD_ROWS,
    REMARK_NAMES,
    Cells,
    Grid,
    filled,
    heading_key,
    indent,
)
from nordagri.core.files.numbers import is_value
from nordagri.core.files.periods import is_figure, is_period, year_of
from nordagri.core.files.roles import Choice

_SECOND_TABLE = "a second table seems to start here; give each table a file or a sheet of its own"
_NEAR_YEARS, _USUAL_YEARS = 30, (1990, 2020)


def without_side_notes(grid: Grid, choice: Choice) -> Grid:
    """Refuse what stands beyond an empty column and is no part of the table.

    It is left out if the user has named the values, and none of them is in it.
    """
    head = grid.cells[:HEAD_ROWS]
    gaps = [i for i, (a, b) in enumerate(pairwise(grid.columns), start=1) if b > a + 1]
    for gap in gaps[:HEAD_ROWS]:
        body = [i for i, cells in enumerate(head) if any(map(is_figure, cells[1:gap]))]
        if not body or not _stands_apart([cells[gap:] for cells in head], body):
            continue
        side = {heading_key(cell) for cells in head[: body[0]] for cell in cells[gap:]}
        side |= {grid.column_name(i).casefold() for i in range(gap, len(grid.columns))}
        inside = {heading_key(cell) for cells in head[: body[0]] for cell in cells[:gap]}
        names = {
            heading_key(n) for entry in (*choice.labels, *choice.values) for n in entry.split(",")
        }
        if names & (side - inside):
            continue
        if not choice.values:
            cause = (
                f"column {grid.column_name(gap)} stands apart, and seems to hold a note or a "
                "second table; move it away, or name the table's columns with --values"
            )
            raise InputError(Fault(cause, grid.file))
        kept = [i for i, cells in enumerate(grid.cells) if any(cells[:gap])]
        rows, cells = [grid.rows[i] for i in kept], [grid.cells[i][:gap] for i in kept]
        return replace(grid, rows=rows, cells=cells)
    return grid


def _stands_apart(side: Sequence[Cells], body: Sequence[int]) -> bool:
    headings = [cells[0] for cells in side[: body[0]] if cells and cells[0]]
    if any(is_period(cell) or heading_key(cell) in REMARK_NAMES for cell in headings):
        return False
    used = [side[i] for i in body if any(side[i])]
    has_own_labels = any(c[0] and not is_value(c[0]) and any(map(is_value, c[1:])) for c in used)
    is_short = 2 * len(used) <= len(body) or not any(side[body[-1]])
    return has_own_labels or (is_short and any(map(any, side)))


def check_repeated_headings(grid: Grid, header: int) -> int | None:
    """The row where the headings come again, as on a new page. Under a title, they are refused."""
    headings, first = grid.cells[header], None
    position = header
    while True:
        try:
            position = grid.cells.index(headings, position + 1)
        except ValueError:
            return first
        above = grid.cells[position - 1]
        if filled(above) == 1 < filled(headings) and not above[0].startswith("#"):
            raise InputError(Fault(_SECOND_TABLE, grid.file, grid.rows[position]))
        first = first or grid.rows[position]


def check_one_table(grid: Grid, header: int, columns: Sequence[int], *, is_sure: bool) -> None:
    """Refuse a row among the values that looks like headings.

    ``is_sure`` says that the user has named the columns, so years in an unbroken body are values.
    """
    years = [year for cell in grid.cells[header] if (year := year_of(cell))]
    rows = grid.rows[header + 1 :]
    spacing = min((b - a for a, b in pairwise(rows)), default=1)
    has_values = False
    for position in range(header + 1, len(grid.cells)):
        cells = grid.cells[position]
        texts = (cells[i] for i in columns if i < len(cells) and cells[i])
        first = next(texts, "")
        if first and not is_figure(first) and has_values:
            row = [first, *texts]
            is_apart = (
                grid.rows[position] - grid.rows[position - 1] > spacing
                or 0 < columns[0] <= indent(cells)
                or (filled(grid.cells[position - 1]) == 1 and cells[0] != "" and len(row) > 1)
            )
            if _are_headings(row, years, is_apart, is_sure):
                raise InputError(Fault(_SECOND_TABLE, grid.file, grid.rows[position]))
        has_values = has_values or bool(first)
    if not is_sure and len(columns) > 1:
        _check_lone_years(grid, header, columns)


def _check_lone_years(grid: Grid, header: int, columns: Sequence[int]) -> None:
    """Refuse a row of rising years, in a table none of whose other values is of their size."""
    body = range(header + 1, min(len(grid.cells), header + HEAD_ROWS))
    years = {row: [year_of(grid.cell(row, i)) or 0 for i in columns] for row in body}
    found = [row for row in body if any(years[row])]
    if len(found) == 1 and found[0] < len(grid.cells) - 1:
        own = years[found[0]]
        is_near = (
            own[0] >= _USUAL_YEARS[0] - _NEAR_YEARS and own[-1] <= _USUAL_YEARS[1] + _NEAR_YEARS
        )
        if is_near and all(a < b for a, b in pairwise(own)):
            cause = (
                "these numbers look like years, and so like headings or a second table; "
                "if they are values, name the columns with --labels or --values"
            )
            raise InputError(Fault(cause, grid.file, grid.rows[found[0]]))


def _are_headings(texts: list[str], above: Sequence[int], is_apart: bool, is_sure: bool) -> bool:
    if any(map(is_figure, texts)):
        return False
    years = [year for text in texts if (year := year_of(text))]
    if len(years) < len(texts):
        return is_apart and not any(text[0].isdecimal() and not is_period(text) for text in texts)
    is_near = all(min(abs(y - own) for own in above or _USUAL_YEARS) <= _NEAR_YEARS for y in years)
    if len(years) == 1:
        return is_apart and is_near and not is_sure
    steps = {b - a for a, b in pairwise(years)}
    is_series = steps in ({1}, {-1}) or (len(years) > 2 and steps in ({5}, {10}))
    if is_apart:
        return is_near or is_series
    return years == list(above) or (is_series and is_near and not is_sure)


def first_repeat(rows: Sequence[int], keys: Sequence[Sequence[str]]) -> tuple[int, int, str] | None:
    """The first row whose labels an earlier one has, that earlier row, and the labels."""
    if not keys or len(set(map(hash, zip(*keys, strict=True)))) == len(rows):
        return None
    seen: dict[Cells, int] = {}
    for row, key in zip(rows, zip(*keys, strict=True), strict=True):
        if key in seen:
            return row, seen[key], ", ".join(filter(None, key))
        seen[key] = row
    return None
