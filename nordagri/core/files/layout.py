"""A grid laid out for the eye, to one row a value.

A table is long (a column of values) or wide (years or variables across). StatBank's web exports
are wide, leave their label columns unnamed, and write a repeated label only once.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from nordagri.core.errors import Fault, InputError, raise_faults
from nordagri.core.files import limits
from nordagri.core.files.grid import (
    HEAD_ROWS,
    REMARK_NAMES,
    VALUE_NAMES,
    YEAR_NAMES,
    Cells,
    Grid,
    as_line,
    extent,
    filled,
    heading_key,
    indent,
)
from nordagri.core.files.numbers import MISSING, Notation, is_number

_YEAR = re.compile(r"(?:18|19|20|21)\d\d")
_PERIOD = re.compile(_YEAR.pattern + r"(?:\*|[KQHMUW]\d\d?|(?:[-/:]\d{2,4}){1,2})?", re.IGNORECASE)
_CODE = re.compile(r"0\d+")
_CODE_NAME = re.compile(r"(?:^|_)(?:id|nr)$|code$|kode$")
_SAMPLE = 2000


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


def notation(grid: Grid, stated: str | None) -> Notation:
    """Commas between cells go with decimal points; StatBank's API never groups thousands."""
    is_api = grid.delimiter == ";" and grid.cells[0][-1:] == ("INDHOLD",)
    return Notation(
        stated, "," if is_api else "." if grid.delimiter == "," else None, grid.delimiter
    )


def time_name(labels: Sequence[str]) -> str | None:
    """``year`` or ``time``, if that is what the labels are."""
    distinct = set(labels)
    if all(map(_YEAR.fullmatch, distinct)):
        return "year"
    return "time" if all(map(_PERIOD.fullmatch, distinct)) else None


def lengthen(grid: Grid) -> Long:
    """Find the headings, labels and values of a grid."""
    top, header = _heading_rows(grid)
    check_titles(grid, top)
    grid, notes = grid.without_notes(header)
    about = {"title": "\n".join(map(as_line, grid.cells[:top])), "notes": "\n".join(notes)}
    if len(grid.cells) == header + 1:
        raise InputError(
            Fault("there are no rows under the headings", grid.file, grid.rows[header])
        )
    width = max(map(extent, grid.cells[top : header + 1]))
    levels = [_padded(cells, width) for cells in grid.cells[top : header + 1]]
    names = levels[-1]
    named = [i for i, name in enumerate(names) if heading_key(name) in VALUE_NAMES]
    if len(named) == 1 and len(levels) == 1:
        return _read_long(grid, header, names, named[0], about)
    return _read_wide(grid, header, levels, about)


def check_titles(grid: Grid, top: int) -> None:
    """Refuse values above the headings, which would be passed over as titles."""
    width = filled(grid.cells[top])
    for row, cells in zip(grid.rows[:top], grid.cells[:top], strict=True):
        numbers = [cell for cell in cells[1:] if is_number(cell) and not _YEAR.fullmatch(cell)]
        if numbers and filled(cells) >= min(width, 3) and not cells[0].endswith(":"):
            cause = f"values stand above the headings in row {grid.rows[top]}"
            raise InputError(Fault(cause, grid.file, row))


def width_fault(grid: Grid, position: int, width: int) -> Fault:
    """Word a row that does not fit its headings."""
    cells = grid.cells[position]
    count = extent(cells) if extent(cells) > width else len(cells)
    cause = f"{count} cell{'s' * (count > 1)} under {width} heading{'s' * (width > 1)}"
    if count > width and grid.delimiter == ",":
        cause += "; put a number or text with a comma in quotation marks"
    return Fault(cause, grid.file, grid.rows[position])


def _is_value(cell: str) -> bool:
    return is_number(cell) or (bool(cell) and cell in MISSING and cell != "NA")


def _padded(cells: Cells, width: int) -> Cells:
    return cells[:width] + ("",) * (width - len(cells))


def _heading_rows(grid: Grid) -> tuple[int, int]:
    """The first and last row of headings."""
    head = grid.cells[:HEAD_ROWS]
    extents = Counter(extent(cells) for cells in head[1:] if any(map(_is_value, cells[1:])))
    for position, cells in enumerate(head):
        keys = [heading_key(cell) for cell in cells]
        if sum(key in VALUE_NAMES for key in keys) == 1 and not any(map(_is_value, cells)):
            is_stacked = position and indent(head[position - 1]) > 0
            if not is_stacked and (filled(cells) > 1 or (not extents and len(cells) == 1)):
                return position, position
    if not extents:
        cause = "no table of numbers was found; cells are parted by commas, semicolons or tabs"
        raise InputError(Fault(cause, grid.file))
    width = extents.most_common(1)[0][0]
    first = next(i for i, cells in enumerate(head) if extent(cells) >= width or indent(cells))
    header = first
    while header + 1 < len(head) and _continues_headings(head[header], head[header + 1], width):
        header += 1
    # A title may have as many commas as the table, but it does not start with an empty cell.
    top = next((i for i in range(first, header) if indent(head[i])), header)
    return top, header


def _continues_headings(above: Cells, cells: Cells, width: int) -> bool:
    lead = indent(above)
    if lead and indent(cells) >= lead:
        return True
    if extent(cells) < width:
        return False
    across = _padded(above, width)[lead:]
    if lead:
        # Names over the label columns, and years under a heading that spans them.
        spans = "" in across or len(set(across)) < len(across)
        return spans and all(_PERIOD.fullmatch(c) or not _is_value(c) for c in cells[lead:width])
    if any(map(_PERIOD.fullmatch, across[1:])):
        return False
    return not any(map(_is_value, (*cells, *above[1:]))) and "" not in cells[1:width]


def _read_long(grid: Grid, header: int, names: Cells, value: int, about: dict[str, str]) -> Long:
    width = len(names)
    body = grid.cells[header + 1 :]
    if set(map(len, body)) != {width}:
        body = fit_rows(grid, header, width, needed=_needed(names))
    columns = [(name, [cells[i] for cells in body]) for i, name in enumerate(names)]
    heading, values = columns.pop(value)
    return Long(grid.file, grid.rows[header + 1 :], columns, values, [heading], 0, about)


def _needed(names: Sequence[str]) -> int:
    return extent(tuple("" if heading_key(name) in REMARK_NAMES else "x" for name in names))


def fit_rows(grid: Grid, header: int, width: int, needed: int) -> list[Cells]:
    """The rows under the headings, at their width. Cells after ``needed`` may be left out."""
    body, faults = [], []
    for position in range(header + 1, len(grid.cells)):
        cells = grid.cells[position]
        if len(cells) != width:
            # A file cut short, or a bare decimal comma, would pass for left-out remarks.
            is_cut = grid.unfinished and position == len(grid.cells) - 1
            is_split = grid.delimiter == "," and "".join(cells[needed : needed + 1]).isdecimal()
            is_short = len(cells) < (width if is_cut or is_split else needed)
            if is_short or extent(cells) > width:
                faults.append(width_fault(grid, position, width))
                if len(faults) > 200:
                    break
            cells = _padded(cells, width)
        body.append(cells)
    raise_faults(faults)
    return body


def _read_wide(grid: Grid, header: int, levels: list[Cells], about: dict[str, str]) -> Long:
    names = levels[-1]
    columns = _value_columns(grid, header, levels)
    limits.check_size(
        len(columns) * (len(grid.cells) - header - 1), limits.MAX_VALUES, "values", grid.file
    )
    across = _spread_headings(levels, columns)
    headings = [as_line(cells) for cells in zip(*across, strict=True)]
    if "" in across[-1] and len(levels) == 1:
        cause = f"column {columns[across[-1].index('')] + 1} has values but no heading"
        raise InputError(Fault(cause, grid.file, grid.rows[header]))
    is_bare = all(
        is_number(h) and not (_PERIOD.fullmatch(h) or _CODE.fullmatch(h)) for h in headings
    )
    if names[0] and (is_bare or is_number(names[0])):
        raise InputError(Fault("the table needs a row of headings", grid.file, grid.rows[header]))
    stepped = not names[0] or len(levels) > 1 or time_name(across[-1]) is not None
    rows, body = zip(*_whole_rows(grid, header, names, columns, stepped), strict=True)
    others = sorted(set(range(len(names))) - set(columns))
    limits.check_size(
        len(rows) * len(columns) * (len(others) + len(across)), limits.MAX_CELLS, "cells", grid.file
    )
    labels = [(names[i], [cells[i] for cells in body for _ in columns]) for i in others]
    labels += [("", list(level) * len(body)) for level in across]
    values = [cells[i] for cells in body for i in columns]
    places = [row for row in rows for _ in columns]
    return Long(grid.file, places, labels, values, headings, len(across), about)


def _value_columns(grid: Grid, header: int, levels: list[Cells]) -> list[int]:
    """The last run of columns with numbers in them. The first column always holds labels."""
    names = levels[-1]
    start = max(indent(levels[0]), 1)
    if len(levels) > 1:
        return list(range(start, len(names)))
    sample = grid.cells[header + 1 : header + 1 + _SAMPLE]
    periods = [i for i in range(start, len(names)) if _PERIOD.fullmatch(names[i])]
    run: list[int] = []
    for i in reversed(range(periods[0] if periods else start, len(names))):
        key = heading_key(names[i])
        cells = [row[i] for row in sample if i < len(row) and row[i]]
        is_label = key in YEAR_NAMES | REMARK_NAMES or _CODE_NAME.search(key)
        is_label = is_label or any(map(_CODE.fullmatch, cells))
        # Among values, one number is enough: a column of typing errors must not pass for labels.
        numbers = sum(map(_is_value, cells))
        is_numeric = 2 * numbers >= len(cells) or (numbers > 0 and i > start)
        if _PERIOD.fullmatch(names[i]) or (is_numeric and not is_label):
            run.append(i)
        elif not periods and any(row[j] for row in sample for j in run if j < len(row)):
            break
        elif not periods:
            run.clear()
    if not run:
        cause = "no column of numbers was found; name it 'value' to see what is wrong with it"
        raise InputError(Fault(cause, grid.file, grid.rows[header]))
    return run[::-1]


def _spread_headings(levels: list[Cells], columns: list[int]) -> list[Cells]:
    """A heading above the lowest row holds for the empty cells to its right."""
    spread = []
    for level in levels[:-1]:
        last = ""
        spread.append(tuple(last := level[i] or last for i in columns))
    return [*spread, tuple(levels[-1][i] for i in columns)]


def _whole_rows(
    grid: Grid, header: int, names: Cells, columns: list[int], stepped: bool
) -> Iterator[tuple[int, Cells]]:
    """The rows of values. If ``stepped``, a row's empty first labels are those above it."""
    depth, width = columns[0], len(names)
    above: Cells = ("",) * depth
    waiting: tuple[int, int] | None = None
    for position in range(header + 1, len(grid.cells)):
        row, cells = grid.rows[position], grid.cells[position]
        step = indent(cells)
        if waiting and step <= waiting[1]:
            break
        if stepped and step < depth:
            cells = above[:step] + cells[step:]
            above = _padded(cells, depth)
            if extent(cells) < depth:
                waiting = (row, extent(cells) - 1)
                continue
        if extent(cells) > width or len(cells) <= columns[-1]:
            raise InputError(width_fault(grid, position, width))
        waiting = None
        yield row, _padded(cells, width)
    if waiting:
        raise InputError(
            Fault("this label has no values beside or under it", grid.file, waiting[0])
        )
