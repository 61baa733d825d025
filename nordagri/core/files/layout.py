"""A grid laid out for the eye, to one row a value.

A table is long (a column of values) or wide (years or variables across). StatBank's web exports
are wide, leave their label columns unnamed, and write a repeated label only once.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from operator import itemgetter

from nordagri.core.errors import Fault, InputError, counted, raise_faults
from nordagri.core.files import checks, headings, limits
from nordagri.core.files.columns import Column, sample_columns
from nordagri.core.files.grid import (
    HEAD_ROWS,
    REMARK_NAMES,
    YEAR_NAMES,
    Cells,
    Grid,
    as_line,
    extent,
    heading_key,
    indent,
    listed,
    padded,
)
from nordagri.core.files.levels import heading_levels, spread_headings
from nordagri.core.files.periods import is_period, plain_years, time_name, unmarked
from nordagri.core.files.roles import Choice, check_long_labels, wide_roles

Labels = Sequence[tuple[str, Sequence[str]]]

_UNIT_LINE = re.compile(
    r"^(?:(?:enhed|enhet|units?):|unit of measure:?) *(.+)", re.IGNORECASE | re.MULTILINE
)


@dataclass(frozen=True)
class Long:
    """One entry a value. A label column that the file leaves unnamed has the name ``""``.

    ``across`` counts the last label columns, which come from the headings of a wide table.
    ``flags`` are remarks on single values. ``account`` names the form of the file, and then says
    how it was read. ``headings_again`` is the first row that repeats the headings.
    """

    file: str
    rows: Sequence[int]
    labels: Labels
    values: Sequence[str]
    value_headings: Sequence[str]
    across: int = 0
    flags: Labels = ()
    about: Mapping[str, str] = field(default_factory=dict)
    account: Sequence[str] = ()
    headings_again: int | None = None
    is_sheet: bool = False

    def heading(self, position: int) -> str:
        """The column of the file that a value stood in."""
        return self.value_headings[position % len(self.value_headings)]


def lengthen(grid: Grid, choice: Choice, known: Collection[str] = ()) -> Long:
    """Find the headings, labels and values of a grid. Columns with ``known`` names are labels."""
    candidates = range(0 if grid.heading_rows else min(len(grid.cells), HEAD_ROWS))
    named = next((i for i in candidates if headings.value_column(grid, i) is not None), None)
    if named is None and not grid.heading_rows:
        grid = checks.without_side_notes(grid, choice)
    top, header = grid.heading_rows or (
        headings.heading_rows(grid) if named is None else (named, named)
    )
    headings.check_titles(grid, top)
    again = checks.check_repeated_headings(grid, header)
    all_rows = grid.rows
    grid, notes = grid.without_notes(header)
    if len(grid.cells) == header + 1:
        cause = "there are no rows under the headings"
        raise InputError(Fault(cause, grid.file, grid.rows[header]))
    value = headings.value_column(grid, header) if top == header else None
    long = None if value is None else _read_long(grid, header, value, choice, known)
    long = long or _read_wide(grid, top, header, choice, known)
    title = "\n".join(map(as_line, grid.cells[:top]))
    unit = _UNIT_LINE.search(title)
    about = {
        "title": _UNIT_LINE.sub("", title).strip(),
        "unit": unit[1] if unit else "",
        "notes": "\n".join(notes),
    }
    rows = f"Headings: {_span(grid.rows[top : header + 1])}. Values: {_span(long.rows)}."
    rows += f" Taken for a title: {_span(grid.rows[:top])}." if top else ""
    rows += f" Taken for notes: {_span(all_rows[-len(notes) :])}." if notes else ""
    labels, marks = _without_marks(long.labels)
    return replace(
        long,
        labels=labels,
        about=about,
        account=[grid.form, rows, *long.account, *marks],
        headings_again=again,
        is_sheet=grid.delimiter is None,
    )


def _span(rows: Sequence[int]) -> str:
    return f"row {rows[0]}" if rows[0] == rows[-1] else f"rows {rows[0]} to {rows[-1]}"


def _without_marks(labels: Labels) -> tuple[Labels, list[str]]:
    """Years without their footnotes, and a sentence that lists those."""
    plain = []
    marks: dict[str, str] = {}
    for name, cells in labels:
        is_time = not name or heading_key(name) in YEAR_NAMES
        years = plain_years(cells) if is_time else {}
        marks |= years
        plain.append((name, unmarked(cells) if years else cells))
    pairs = [f"{marked} as {year}" for marked, year in marks.items()]
    return plain, ([f"Years: {listed(pairs)}."] if pairs else [])


def _account(title: str, columns: Sequence[Column]) -> str:
    return (
        f"{title}: {listed(list(dict.fromkeys(c.name or f'column {c.place}' for c in columns)))}."
    )


def _read_long(
    grid: Grid, header: int, value: int, choice: Choice, known: Collection[str]
) -> Long | None:
    """A table with a column named for its values, unless the user names others."""
    names = grid.cells[header][: extent(grid.cells[header])]
    columns, place = sample_columns(grid, header, [names], known), (grid.file, grid.rows[header])
    labels, values = choice.find(columns, place)
    if values not in ([], [columns[value]]) or columns[value] in labels:
        return None
    needed = extent(tuple("" if heading_key(name) in REMARK_NAMES else "x" for name in names))
    if grid.rows[-1] - grid.rows[header] >= len(grid.rows) - header:
        # Only where there are empty rows, since it would slow the reading of millions.
        checks.check_one_table(grid, header, [value], is_sure=bool(choice))
    body = fit_rows(grid, header, needed)
    check_long_labels(columns, columns[value], choice, place)
    if not (labels and values):
        labels = [column for column in columns if column.position != value]
    return Long(
        grid.file,
        grid.rows[header + 1 :],
        [(column.name, list(map(itemgetter(column.position), body))) for column in labels],
        list(map(itemgetter(value), body)),
        [names[value]],
        account=[_account("Label columns", labels), _account("Value column", [columns[value]])],
    )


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
    cause = f"{counted(count, 'cell')} under {counted(width, 'heading')}"
    if grid.delimiter is None:
        column = grid.column_name(width + indent(grid.cells[position][width:]))
        cause = f"a cell in column {column} stands to the right of the last heading"
    elif count > width and grid.delimiter == ",":
        cause += "; put a number or text with a comma in quotation marks"
    return Fault(cause, grid.file, grid.rows[position])


def _read_wide(grid: Grid, top: int, header: int, choice: Choice, known: Collection[str]) -> Long:
    place = (grid.file, grid.rows[header])
    levels = heading_levels(grid, top, header)
    if names := headings.label_names_row(grid, top, header):
        depth, header = extent(names), header + 1
        corners = [*[("",) * depth] * (len(levels) - 1), names[:depth]]
        levels = [corner + level[depth:] for corner, level in zip(corners, levels, strict=True)]
    elif len(levels) > 1 and levels[0][0] and heading_key(levels[-1][0]) in YEAR_NAMES:
        # It names the years beside it, and the corner above names the labels.
        levels[-1] = ("", *levels[-1][1:]) if any(map(is_period, levels[-1])) else levels[-1]
    roles = wide_roles(sample_columns(grid, header, levels, known), choice, place)
    columns = [column.position for column in roles.values]
    count = len(columns) * (len(grid.cells) - header - 1)
    limits.check_size(count, limits.MAX_VALUES, "values", grid.file)
    depth = len(roles.labels) + len(levels) + len(roles.flags)
    limits.check_size(count * depth, limits.MAX_CELLS, "cells", grid.file)
    checks.check_one_table(grid, header, columns, is_sure=bool(choice or known))
    across = spread_headings(levels, roles.values, place)
    stepped = not levels[-1][0] or len(levels) > 1 or time_name(across[-1]) is not None
    rows, body = zip(*_whole_rows(grid, header, len(levels[0]), columns, stepped), strict=True)
    labels = [
        (c.name, [cells[c.position] for cells in body for _ in columns]) for c in roles.labels
    ]
    labels += [(grid.across, list(level) * len(body)) for level in across]
    flags = []
    for role, beside in roles.flags.items():
        places = [beside[c].position if c in beside else None for c in roles.values]
        flags.append((role, ["" if i is None else cells[i] for cells in body for i in places]))
    titles = [as_line(cells) for cells in zip(*across, strict=True)]
    account = [_account("Label columns", roles.labels), f"Value columns: {listed(titles)}."]
    account += [_account(f"Kept as '{r}'", list(b.values())) for r, b in roles.flags.items()]
    return Long(
        grid.file,
        [row for row in rows for _ in columns],
        labels,
        [cells[i] for cells in body for i in columns],
        titles,
        len(across),
        flags,
        account=account,
    )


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
