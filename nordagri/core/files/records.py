"""A file as the named columns that a model asks for, each row with its place in the file."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from nordagri.core.errors import Fault, InputError, raise_faults, unknown
from nordagri.core.files.cube import Cube
from nordagri.core.files.formats import load
from nordagri.core.files.grid import (
    HEAD_ROWS,
    REMARK_NAMES,
    VALUE_NAMES,
    YEAR_NAMES,
    Grid,
    extent,
    heading_key,
)
from nordagri.core.files.layout import Long, check_titles, fit_rows, lengthen, notation, time_name
from nordagri.core.files.numbers import MISSING, Exact, Notation, is_number, parse_numbers
from nordagri.core.paths import AnyPath, input_path


@dataclass(frozen=True)
class Records:
    """Cells stay text until a caller asks for numbers, so codes keep their leading zeros."""

    file: str
    rows: Sequence[int]
    columns: Mapping[str, Sequence[str]]
    notation: Notation = field(default_factory=Notation)

    def numbers(self, column: str, faults: list[Fault], *, missing_ok: bool = False) -> np.ndarray:
        """A column as floats. A missing or faulty cell is NaN; faults are added to the list."""
        cells = self.columns[column]
        values, causes = parse_numbers(cells, self.notation, self._other_numbers(column))
        if not missing_ok:
            causes |= {i: "the value is missing" for i, c in enumerate(cells) if c in MISSING}
        faults += [Fault(causes[i], self.file, self.rows[i], column) for i in sorted(causes)]
        return values

    def _other_numbers(self, column: str) -> Iterator[str]:
        """Cells that may show the decimal mark. Beside ``value`` there are only labels."""
        for name, cells in self.columns.items():
            if "value" not in self.columns and name not in (column, "year", *REMARK_NAMES):
                if all(cell in MISSING or is_number(cell) for cell in cells):
                    yield from cells


class _Names:
    """The columns that a caller asks for, found by the headings that a file may give them."""

    def __init__(self, required: Sequence[str], optional: Sequence[str]) -> None:
        self.required = required
        self.all = (*required, *optional)
        self._known = {heading_key(name): name for name in self.all}
        for name, aliases in (("year", YEAR_NAMES), ("value", VALUE_NAMES)):
            if name in self.all:
                self._known = dict.fromkeys(aliases, name) | self._known

    def find(self, heading: str) -> str | None:
        return self._known.get(heading_key(heading))

    def count(self, headings: Sequence[str]) -> int:
        """How many of the required columns are among the headings."""
        return len(set(map(self.find, headings)).intersection(self.required))

    def check(self, headings: Sequence[str], file: str, row: int | None) -> list[str]:
        """The headings by their proper names, if they are the right ones."""
        names = [self.find(heading) or heading for heading in headings]
        causes = [
            unknown("column", name, self.all) if name else f"column {number} has no heading"
            for number, name in enumerate(names[:200], start=1)
            if name not in self.all
        ]
        causes += [f"column '{n}' is missing" for n in self.required if n not in names]
        causes += [f"column '{n}' occurs twice" for n in self.all if names.count(n) > 1]
        raise_faults([Fault(cause, file, row) for cause in causes])
        return names


def read_records(path: AnyPath, required: Sequence[str], optional: Sequence[str] = ()) -> Records:
    """Read a table that has the required columns, perhaps the optional ones, and no others.

    A table with years across, JSON-stat and PC-Axis are turned to that shape.
    """
    source = input_path(path)
    names = _Names(required, optional)
    content = load(source, required)
    if isinstance(content, Cube):
        return _from_long(_cube_rows(content, names), names, Notation())
    style = notation(content, source.decimal)
    head = content.cells[:HEAD_ROWS]
    header = next((i for i, cells in enumerate(head) if names.count(cells) == len(required)), None)
    if header is None:
        if _is_turned(content, names):
            return _from_long(lengthen(content), names, style)
        header = max(range(len(head)), key=lambda i: names.count(head[i]))
    return _from_grid(content, header, names, style)


def _from_grid(grid: Grid, header: int, names: _Names, style: Notation) -> Records:
    grid, _ = grid.without_notes(header)
    headings = grid.cells[header][: extent(grid.cells[header])]
    skipped = int(not headings[0] and _is_row_count([c[0] for c in grid.cells[header + 1 :]]))
    found = names.check(headings[skipped:], grid.file, grid.rows[header])
    check_titles(grid, header)
    kept = [i for i, name in enumerate(found) if name in names.required or name not in REMARK_NAMES]
    body = fit_rows(grid, header, len(headings), needed=skipped + max(kept, default=0) + 1)
    columns = {name: [cells[i] for cells in body] for i, name in enumerate(found, start=skipped)}
    return Records(grid.file, grid.rows[header + 1 :], columns, style)


def _is_row_count(cells: Sequence[str]) -> bool:
    """Whether a column holds the row numbers that pandas and R write."""
    return any(all(c == str(n) for n, c in enumerate(cells, start=first)) for first in (0, 1))


def _is_turned(grid: Grid, names: _Names) -> bool:
    """Whether the years run across the table, or the variables down it."""
    if "year" not in names.required:
        return False
    for cells in grid.cells[:HEAD_ROWS]:
        keys = {heading_key(cell) for cell in cells}
        if keys & YEAR_NAMES:
            across = len(cells) > 2 and time_name(cells[1 : extent(cells)]) == "year"
            return across or ("value" not in names.all and bool(keys & VALUE_NAMES))
        if keys & VALUE_NAMES:
            return False
        if any(time_name([cell]) for cell in cells[1:]):
            return True
    return False


def _cube_rows(cube: Cube, names: _Names) -> Long:
    """Rows count as ``nordagri table`` prints them."""
    labels = []
    for axis, dimension in enumerate(cube.dimensions):
        name = names.find(dimension.name) or names.find(dimension.title)
        by_label = time_name(dimension.labels) == "year" or names.count(dimension.labels)
        texts = dimension.labels if by_label else dimension.codes
        # Statistical offices add a dimension that only says what is counted.
        if name or len(texts) > 1 or names.count(texts):
            labels.append((name or dimension.name, cube.spread(axis, texts).tolist()))
    values = [".." if math.isnan(value) else Exact.of(value) for value in cube.values.tolist()]
    return Long(cube.file, range(2, len(values) + 2), labels, values, ["value"], 0, {})


def _from_long(long: Long, names: _Names, style: Notation) -> Records:
    labels = list(long.labels)
    if long.across and time_name(labels[-1][1]) == "year":
        # "year" in the corner of the table names the headings beside it.
        labels = [("" if names.find(n) == "year" else n, cells) for n, cells in labels]
    labels = [(n or time_name(cells) or "", cells) for n, cells in labels]
    if "value" not in names.all:
        return _variables_to_columns(long, labels, names, style)
    headings = [name for name, _ in labels]
    absent = [name for name in names.required if name not in (*map(names.find, headings), "value")]
    if len(absent) == 1 and headings.count("") == 1:
        headings[headings.index("")] = absent[0]
    found = names.check([*headings, "value"], long.file, None)
    # An empty cell of a wide table is a row that the long table does not have.
    kept = [i for i, value in enumerate(long.values) if value or not long.across]
    cells = [*(cells for _, cells in labels), long.values]
    columns = {name: [column[i] for i in kept] for name, column in zip(found, cells, strict=True)}
    return Records(long.file, [long.rows[i] for i in kept], columns, style)


def _variables_to_columns(
    long: Long, labels: list[tuple[str, Sequence[str]]], names: _Names, style: Notation
) -> Records:
    """Give each variable a column, where the file has them as the labels of one."""
    counts = [names.count(list(set(cells))) for _, cells in labels]
    if not any(counts):
        raise InputError(Fault(f"the table needs {', '.join(names.required)}", long.file))
    _, variables = labels.pop(counts.index(max(counts)))
    # Each variable has its own unit and source, which a row for all of them cannot hold.
    labels = [(name, cells) for name, cells in labels if heading_key(name) not in REMARK_NAMES]
    distinct = list(dict.fromkeys(variables))
    found = names.check([*(name for name, _ in labels), *distinct], long.file, None)
    table: dict[tuple[str, ...], tuple[int, dict[str, str]]] = {}
    for i, (variable, value) in enumerate(zip(variables, long.values, strict=True)):
        key = tuple(cells[i] for _, cells in labels)
        _, entries = table.setdefault(key, (long.rows[i], {}))
        if variable in entries:
            cause = f"'{variable}' is given twice for {', '.join(key)}"
            raise InputError(Fault(cause, long.file, long.rows[i]))
        entries[variable] = value
    body = [(*key, *(entries.get(v, "") for v in distinct)) for key, (_, entries) in table.items()]
    columns = {name: [cells[i] for cells in body] for i, name in enumerate(found)}
    return Records(long.file, [row for row, _ in table.values()], columns, style)
