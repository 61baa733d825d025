"""A file as the named columns that a model asks for, each row with its place in the file."""

import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from nordagri.core.errors import Fault, InputError, refuse, unknown
from nordagri.core.files.cube import Cube
from nordagri.core.files.formats import load, notation
from nordagri.core.files.grid import (
    HEAD_ROWS,
    REMARK_NAMES,
    VALUE_NAMES,
    YEAR_NAMES,
    Cells,
    Grid,
    extent,
    heading_key,
)
from nordagri.core.files.headings import check_titles, has_row_numbers
from nordagri.core.files.layout import Long, fit_rows, lengthen
from nordagri.core.files.limits import MAX_FAULTS
from nordagri.core.files.numbers import (
    MISSING,
    Exact,
    Notation,
    Percentage,
    is_value,
    parse_numbers,
)
from nordagri.core.files.periods import time_name, unmarked, year_of
from nordagri.core.files.roles import Choice
from nordagri.core.paths import AnyPath, input_path

if TYPE_CHECKING:
    import pandas as pd

VALUE_HEADINGS = {*VALUE_NAMES, "værdi", "verdi", "värde"}
_ALIASES = {"year": YEAR_NAMES, "value": VALUE_HEADINGS}
_COMMENT = re.compile(
    r"#|(?:(?:obs_)?flags?|remarks?|comments?|notes?|kommentar(?:er)?|bemærkning(?:er)?)$"
)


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
        for position, cell in enumerate(cells):
            if not missing_ok and self.notation.is_missing(cell):
                causes[position] = "the value is missing"
            elif isinstance(cell, Percentage):
                causes[position] = (
                    f"the cell shows {100 * float(cell):g}% but holds {cell}; "
                    "format it as a plain number in the table's unit"
                )
                values[position] = math.nan
        faults += [
            Fault(causes[i], self.file, self.rows[i], column) for i in sorted(causes)[:MAX_FAULTS]
        ]
        return values

    def without(self, positions: Collection[int]) -> "Records":
        """The same, less the lines at these positions."""
        kept = [i for i in range(len(self.rows)) if i not in positions]
        columns = {name: [cells[i] for i in kept] for name, cells in self.columns.items()}
        return Records(self.file, [self.rows[i] for i in kept], columns, self.notation)

    def _other_numbers(self, column: str) -> Iterator[str]:
        """Cells that may show the decimal mark. Beside ``value`` there are only labels."""
        if "value" in self.columns:
            return
        for name, cells in self.columns.items():
            is_other = name not in (column, "year", *REMARK_NAMES)
            if is_other and all(cell in MISSING or is_value(cell) for cell in cells):
                yield from cells


@dataclass(frozen=True, eq=False)
class NamedFrame:
    """A table given in Python, and what messages call it."""

    name: str
    frame: "pd.DataFrame | pd.Series"


Source = AnyPath | NamedFrame


class _Names:
    """The columns that a caller asks for, found by the headings that a file may give them."""

    def __init__(self, required: Sequence[str], optional: Sequence[str]) -> None:
        self.required = required
        self.all = (*required, *optional)
        self._known = {heading_key(name): name for name in self.all}
        for name, aliases in _ALIASES.items():
            if name in self.all:
                self._known = dict.fromkeys(aliases, name) | self._known

    def find(self, heading: str) -> str | None:
        return self._known.get(heading_key(heading))

    def count(self, headings: Sequence[str]) -> int:
        """How many of the required columns are among the headings."""
        return len(set(map(self.find, headings)).intersection(self.required))

    def is_comment(self, heading: str) -> bool:
        """Whether a column is only for the eye, as are the labels beside a column of codes."""
        key = heading_key(heading)
        is_label = key.endswith("_label") and key.removesuffix("_label") in self._known
        return key not in self._known and (is_label or bool(_COMMENT.match(key)))

    def positions(
        self, headings: Sequence[str], file: str, row: int | None, grid: Grid | None = None
    ) -> dict[str, int]:
        """Where each column stands, if the headings are the right ones."""
        found: dict[str, int] = {}
        causes = []
        for position, heading in enumerate(headings):
            name = self.find(heading)
            if name is not None and found.setdefault(name, position) != position:
                causes.append(f"column '{name}' occurs twice")
            elif not heading:
                causes.append(
                    f"column {grid.column_name(position) if grid else position + 1} has no heading"
                )
            elif name is None and not self.is_comment(heading) and len(causes) < MAX_FAULTS:
                causes.append(unknown("column", heading, self.all))
        causes += [f"column '{name}' is missing" for name in self.required if name not in found]
        refuse(causes, file, row)
        return found


def read_records(path: Source, required: Sequence[str], optional: Sequence[str] = ()) -> Records:
    """Read a table that has the required columns, perhaps the optional ones, and no others.

    A table with years across, JSON-stat and PC-Axis are turned to that shape.
    """
    names = _Names(required, optional)
    if isinstance(path, NamedFrame):
        return _from_frame(path, names)
    source = input_path(path)
    content = load(source, required)
    if isinstance(content, Cube):
        return _from_long(_cube_rows(content, names), names, Notation())
    style = notation(content, source)
    head = content.cells[:HEAD_ROWS]
    header = next((i for i, cells in enumerate(head) if names.count(cells) == len(required)), None)
    if header is None:
        if _is_turned(content, names):
            keys = required if "value" in names.all else ()
            return _from_long(lengthen(content, Choice(), keys), names, style)
        header = max(range(len(head)), key=lambda i: names.count(head[i]))
    return _from_grid(content, header, names, style)


def _from_frame(source: NamedFrame, names: _Names) -> Records:
    """Rows count from 0, as ``iloc`` does. A named index holds labels."""
    import pandas as pd

    frame = source.frame
    if isinstance(frame, pd.Series):
        frame = frame.to_frame("value")
    if not isinstance(frame, pd.DataFrame):
        raise InputError(Fault(f"must be a DataFrame, not {type(frame).__name__}", source.name))
    if levels := [name for name in frame.index.names if name and name not in frame]:
        frame = frame.reset_index(levels)

    def text(cell: object) -> str:
        if isinstance(cell, float):
            return "" if math.isnan(cell) else Exact.of(float(cell))
        return "" if cell is None or cell is pd.NA else str(cell).strip()

    found = names.positions([str(heading) for heading in frame.columns], source.name, None)
    columns = {name: [text(c) for c in frame.iloc[:, i].tolist()] for name, i in found.items()}
    return Records(source.name, range(len(frame)), columns)


def _from_grid(grid: Grid, header: int, names: _Names, style: Notation) -> Records:
    grid, _ = grid.without_notes(header)
    headings = list(grid.cells[header][: extent(grid.cells[header])])
    if has_row_numbers(grid, header):
        headings[0] = "#"
    found = names.positions(headings, grid.file, grid.rows[header], grid)
    check_titles(grid, header)
    essential = [i for n, i in found.items() if n in names.required or n not in REMARK_NAMES]
    needed = max(essential, default=0) + 1
    body, rows = fit_rows(grid, header, needed), grid.rows[header + 1 :]
    if grid.delimiter == "," and needed < len(headings):
        _check_spill(body, rows, needed, headings[needed], grid.file)
    columns = {name: [cells[i] for cells in body] for name, i in found.items()}
    if "year" in columns:
        years = {text: str(year_of(text) or text) for text in set(columns["year"])}
        columns["year"] = list(map(years.__getitem__, columns["year"]))
    return Records(grid.file, rows, columns, style)


def _check_spill(body: list[Cells], rows: Sequence[int], at: int, remark: str, file: str) -> None:
    """With the remark left out, 1,5 would read as the value 1 and the remark 5."""
    if heading_key(remark) == "unit" or remark.startswith("#"):
        # A unit may be 1 and is checked by the model; a column marked # may hold anything.
        return
    for row, cells in zip(rows, body, strict=True):
        whole, spilled = cells[at - 1 : at + 1]
        if spilled.isdecimal() and whole.lstrip("-").isdecimal() and not time_name([spilled]):
            cause = (
                f"'{whole},{spilled}' may be one number; write it with a decimal point, "
                "or put a word in the remark"
            )
            raise InputError(Fault(cause, file, row, remark))


def _is_turned(grid: Grid, names: _Names) -> bool:
    """Whether the years run across the table, or the variables down it."""
    if "year" not in names.required:
        return False
    for cells in grid.cells[:HEAD_ROWS]:
        keys = {heading_key(cell) for cell in cells}
        years = sum(time_name([cell]) is not None for cell in cells)
        if keys & VALUE_NAMES:
            return "value" not in names.all
        if years > 1 or (years and (not cells[0] or names.count(cells))):
            return True
        if keys & YEAR_NAMES or names.count(cells) > 1:
            return False
    return False


def _cube_rows(cube: Cube, names: _Names) -> Long:
    """Rows count as ``nordagri table`` prints them."""
    labels = []
    for axis, dimension in enumerate(cube.dimensions):
        name = names.find(dimension.name) or names.find(dimension.title)
        plain = unmarked(dimension.labels)
        by_label = time_name(plain) == "year" or names.count(plain)
        texts = plain if by_label else dimension.codes
        # Statistical offices add a dimension that only says what is counted.
        if name or len(texts) > 1 or names.count(texts):
            labels.append((name or dimension.name, cube.spread(axis, texts).tolist()))
    values = [".." if math.isnan(value) else Exact.of(value) for value in cube.values.tolist()]
    return Long(cube.file, range(2, len(values) + 2), labels, values, ["value"])


def _from_long(long: Long, names: _Names, style: Notation) -> Records:
    labels = list(long.labels)
    if long.across and time_name(labels[-1][1]) == "year":
        # "year" in the corner of the table names the headings beside it.
        labels = [("" if names.find(n) == "year" else n, cells) for n, cells in labels]
        labels = [
            (n, cells) for n, cells in labels if n or set(map(names.find, cells)) != {"value"}
        ]
    labels = [(n or time_name(cells) or "", cells) for n, cells in labels]
    labels += [(role, cells) for role, cells in long.flags if names.find(role)]
    if "value" not in names.all:
        return _variables_to_columns(long, labels, names, style)
    headings = [name for name, _ in labels]
    absent = [name for name in names.required if name not in (*map(names.find, headings), "value")]
    if len(absent) == 1 and headings.count("") == 1:
        headings[headings.index("")] = absent[0]
    found = names.positions([*headings, "value"], long.file, None)
    # An empty cell of a wide table is a row that the long table does not have.
    kept = [i for i, value in enumerate(long.values) if value or not long.across]
    cells = [*(cells for _, cells in labels), long.values]
    columns = {name: [cells[column][i] for i in kept] for name, column in found.items()}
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
    labels = [
        (name, cells)
        for name, cells in labels
        if not (
            heading_key(name) in REMARK_NAMES or name.endswith("_label") or names.is_comment(name)
        )
    ]
    distinct = list(dict.fromkeys(variables))
    found = names.positions([*(name for name, _ in labels), *distinct], long.file, None)
    table: dict[tuple[str, ...], tuple[int, dict[str, str]]] = {}
    for i, (variable, value) in enumerate(zip(variables, long.values, strict=True)):
        key = tuple(cells[i] for _, cells in labels)
        _, entries = table.setdefault(key, (long.rows[i], {}))
        if variable in entries:
            cause = f"'{variable}' is given twice for {', '.join(key)}"
            raise InputError(Fault(cause, long.file, long.rows[i]))
        entries[variable] = value
    body = [(*key, *(entries.get(v, "") for v in distinct)) for key, (_, entries) in table.items()]
    columns = {name: [cells[i] for cells in body] for name, i in found.items()}
    return Records(long.file, [row for row, _ in table.values()], columns, style)
