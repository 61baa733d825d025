"""A grid laid out for the eye, to one row a value.

A table is long (a column of values) or wide (years or variables across). StatBank's web exports
are wide, leave their label columns unnamed, and write a repeated label only once.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from nordagri.core.errors import Fault, InputError, raise_faults
from nordagri.core.files import headings, limits
from nordagri.core.files.grid import (
    HEAD_ROWS,
    REMARK_NAMES,
    Cells,
    Grid,
    as_line,
    extent,
    heading_key,
    indent,
    padded,
)

_UNIT_LINE = re.compile(r"^(?:enhed|enhet|units?): *(.+)", re.IGNORECASE | re.MULTILINE)


@dataclass(frozen=True)
class Long:
    """One entry a value. A label column that the file leaves unnamed has the name ``""``.

    ``across`` counts the last label columns, which come from the headings of a wide table.
    """

    file: str
    rows: Sequence[int]
    labels: Sequence[tuple[str, Sequence[str]]]
    values: Sequence[str]
    value_headings: Sequence[str]
    across: int
    about: Mapping[str, str]

    def heading(self, position: int) -> str:
        """The column of the file that a value stood in."""
        return self.value_headings[position % len(self.value_headings)]


def lengthen(grid: Grid) -> Long:
    """Find the headings, labels and values of a grid."""
    candidates = range(min(len(grid.cells), HEAD_ROWS))
    long = next((i for i in candidates if headings.value_column(grid, i) is not None), None)
    top, header = headings.heading_rows(grid) if long is None else (long, long)
    headings.check_titles(grid, top)
    value = headings.value_column(grid, header)
    grid, notes = grid.without_notes(header)
    if len(grid.cells) == header + 1:
        cause = "there are no rows under the headings"
        raise InputError(Fault(cause, grid.file, grid.rows[header]))
    title = "\n".join(map(as_line, grid.cells[:top]))
    unit = _UNIT_LINE.search(title)
    about = {
        "title": _UNIT_LINE.sub("", title).strip(),
        "unit": unit[1] if unit else "",
        "notes": "\n".join(notes),
    }
    width = max(map(extent, grid.cells[top : header + 1]))
    levels = [padded(cells, width) for cells in grid.cells[top : header + 1]]
    if value is None:
        return _read_wide(grid, header, levels, about)
    names = levels[-1]
    needed = extent(tuple("" if heading_key(name) in REMARK_NAMES else "x" for name in names))
    body = fit_rows(grid, header, needed)
    columns = [(name, [cells[i] for cells in body]) for i, name in enumerate(names)]
    heading, values = columns.pop(value)
    return Long(grid.file, grid.rows[header + 1 :], columns, values, [heading], 0, about)


def fit_rows(grid: Grid, header: int, needed: int) -> list[Cells]:
    """The rows under the headings, at their width. Cells after ``needed`` may be left out."""
    width, length = extent(grid.cells[header]), len(grid.cells[header])
    body, faults = [], []
    for position in range(header + 1, len(grid.cells)):
        cells = grid.cells[position]
        if len(cells) != width:
            # A file cut short, or a bare decimal comma, must not pass for a ragged row.
            is_cut = grid.unfinished and position == len(grid.cells) - 1
            is_split = len(cells) != length and grid.delimiter == "," and _has_split(cells, needed)
            if is_split or extent(cells) > width or len(cells) < (width if is_cut else needed):
                faults.append(_width_fault(grid, position, width))
                if len(faults) == limits.MAX_FAULTS:
                    break
            cells = padded(cells, width)
        body.append(cells)
    raise_faults(faults)
    return body


def _has_split(cells: Cells, needed: int) -> bool:
    """Whether digits have spilled from the numbers into the first remark."""
    return any(b.isdecimal() and a[-1:].isdecimal() for a, b in pairwise(cells[needed - 1 :][:2]))


def _width_fault(grid: Grid, position: int, width: int) -> Fault:
    count = len(grid.cells[position])
    cause = f"{count} cell{'s' * (count > 1)} under {width} heading{'s' * (width > 1)}"
    if grid.delimiter is None:
        cause = "a cell stands to the right of the last heading"
    elif count > width and grid.delimiter == ",":
        cause += "; put a number or text with a comma in quotation marks"
    return Fault(cause, grid.file, grid.rows[position])


def _read_wide(grid: Grid, header: int, levels: list[Cells], about: dict[str, str]) -> Long:
    names = levels[-1]
    columns = headings.value_columns(grid, header, levels)
    others = sorted(set(range(len(names))) - set(columns))
    count = len(columns) * (len(grid.cells) - header - 1)
    limits.check_size(count, limits.MAX_VALUES, "values", grid.file)
    limits.check_size(count * (len(others) + len(levels)), limits.MAX_CELLS, "cells", grid.file)
    across = _spread_headings(levels, columns)
    stepped = not names[0] or len(levels) > 1 or headings.time_name(across[-1]) is not None
    rows, body = zip(*_whole_rows(grid, header, len(names), columns, stepped), strict=True)
    labels = [(names[i], [cells[i] for cells in body for _ in columns]) for i in others]
    labels += [("", list(level) * len(body)) for level in across]
    return Long(
        grid.file,
        [row for row in rows for _ in columns],
        labels,
        [cells[i] for cells in body for i in columns],
        [as_line(cells) for cells in zip(*across, strict=True)],
        len(across),
        about,
    )


def _spread_headings(levels: list[Cells], columns: list[int]) -> list[Cells]:
    """A heading above the lowest row holds for the empty cells to its right."""
    spread = []
    for level in levels[:-1]:
        last = ""
        spread.append(tuple(last := level[i] or last for i in columns))
    return [*spread, tuple(levels[-1][i] for i in columns)]


def _whole_rows(
    grid: Grid, header: int, width: int, columns: list[int], stepped: bool
) -> Iterator[tuple[int, Cells]]:
    """The rows of values. If ``stepped``, a row's empty first labels are those above it."""
    depth = columns[0]
    above: Cells = ("",) * depth
    # A row of labels alone waits for a row of values that stands further in.
    waiting_row, waiting_depth = 0, 0
    for position in range(header + 1, len(grid.cells)):
        row, cells = grid.rows[position], grid.cells[position]
        step = indent(cells)
        if step < waiting_depth:
            break
        if stepped and step < depth:
            cells = above[:step] + cells[step:]
            above = padded(cells, depth)
            if extent(cells) < depth:
                waiting_row, waiting_depth = row, extent(cells)
                continue
        elif stepped and depth:
            raise InputError(Fault("these values have no label", grid.file, row))
        if extent(cells) > width or len(cells) <= columns[-1]:
            raise InputError(_width_fault(grid, position, width))
        waiting_depth = 0
        yield row, padded(cells, width)
    if waiting_depth:
        raise InputError(
            Fault("this label has no values beside or under it", grid.file, waiting_row)
        )
