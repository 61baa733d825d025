"""Sourced tables: one number a row, with its key, unit, range and origin."""

import hashlib
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, product
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from nordagri.core.errors import Fault, InputError, raise_faults, unknown
from nordagri.core.files import Records, Source, read_records
from nordagri.core.sets import LabelSet

__all__ = ["Measure", "Table", "TableSpec"]

STATUSES = ("published", "derived", "calibrated", "assumed")
YEAR = "year"
YEARS = range(1800, 2201)
Key = tuple[Any, ...]
_FEW_ABSENT, _MOST_ABSENT = 2, 200


@dataclass(frozen=True)
class Measure:
    """A unit and an allowed range.

    ``{product}`` in the unit stands for the ``unit`` attribute of the row's product, and likewise
    for any other key. An ``optional`` row is the bundled one where a user's table lacks it.
    """

    unit: str
    low: float = -math.inf
    high: float = math.inf
    whole: bool = False
    optional: bool = False

    def objection(self, value: float) -> str | None:
        """Why the value is not allowed, if it is not."""
        if not math.isfinite(value):
            return f"{value} is not a finite number"
        if value < self.low:
            return f"{value:g} is below the least allowed value, {self.low:g}"
        if value > self.high:
            return f"{value:g} is above the greatest allowed value, {self.high:g}"
        if self.whole and value != round(value):
            return f"{value:g} is not a whole number"
        return None


@dataclass(frozen=True)
class TableSpec:
    """What a table must look like.

    A key takes its labels from the set of the same name, or the one that ``sets`` gives it; the key
    ``year`` holds whole years. Where ``measure`` is a mapping, its names are the labels of the last
    key. A ``sparse`` table may lack rows, and a scenario may add and remove them. A ``dated`` table
    has no year key, but a scenario may change it from a given year. An ``optional`` table is one
    that a user's folder may predate: its bundled rows are kept where the user's sets have their
    labels.
    """

    name: str
    description: str
    keys: tuple[str, ...]
    measure: Measure | Mapping[str, Measure]
    sets: Mapping[str, str] = field(default_factory=dict)
    sparse: bool = False
    dated: bool = False
    optional: bool = False

    def key_sets(self, sets: Mapping[str, LabelSet]) -> dict[str, LabelSet]:
        """The set behind each key but the year."""
        found = {}
        for key in self.keys:
            if key == self.keys[-1] and not isinstance(self.measure, Measure):
                found[key] = LabelSet(key, tuple(self.measure))
            elif key != YEAR:
                found[key] = sets[self.sets.get(key, key)]
        return found


class Row(NamedTuple):
    """A value and where it comes from."""

    value: float
    status: str = "assumed"
    source: str = ""
    note: str = ""


@dataclass(frozen=True, eq=False)
class Table:
    """A checked, read-only table. ``table["wheat", "DK01"]`` is one value."""

    spec: TableSpec
    sets: Mapping[str, LabelSet]
    _rows: Mapping[Key, Row]
    file: str = ""

    @property
    def rows(self) -> Mapping[Key, Row]:
        """Every row by its key, which is always a tuple."""
        return MappingProxyType(self._rows)

    @cached_property
    def digest(self) -> bytes:
        """SHA-256 of the keys and values, whatever the order of the rows."""
        content = sorted((key, row.value) for key, row in self._rows.items())
        return hashlib.sha256(repr((self.spec.name, content)).encode()).digest()

    def __len__(self) -> int:
        return len(self._rows)

    def __contains__(self, key: Any) -> bool:
        return _as_key(key) in self._rows

    def __getitem__(self, key: Any) -> float:
        if key not in self:
            raise InputError(Fault(f"no row for {self.describe(_as_key(key))}", self.file))
        return self._rows[_as_key(key)].value

    def get(self, key: Any, default: float = 0.0) -> float:
        """A value of a sparse table, or the default."""
        row = self._rows.get(_as_key(key))
        return default if row is None else row.value

    def items(self) -> Iterator[tuple[Any, float]]:
        """Keys and values; a table with one key gives plain labels."""
        for key, row in self._rows.items():
            yield (key[0] if len(key) == 1 else key), row.value

    def with_rows(self, rows: Mapping[Key, Row]) -> "Table":
        """A table like this one that holds these rows instead."""
        return Table(self.spec, self.sets, dict(rows), self.file)

    def labels(self, key: str) -> tuple[Any, ...]:
        """The labels along one key: its whole set, or the years that occur."""
        if key != YEAR:
            return self.sets[key].labels
        position = self.spec.keys.index(YEAR)
        return tuple(sorted({row[position] for row in self._rows}))

    def array(self, fill: float = 0.0) -> np.ndarray:
        """A new dense array, one axis a key in set order, with ``fill`` for absent rows."""
        shape, places, values = self._cells
        dense = np.full(shape, fill, dtype=float)
        dense[places] = values
        return dense

    @cached_property
    def _cells(self) -> tuple[list[int], tuple[np.ndarray, ...], np.ndarray]:
        axes = [{label: i for i, label in enumerate(self.labels(key))} for key in self.spec.keys]
        places = tuple(
            np.array([axis[key[k]] for key in self._rows], dtype=int) for k, axis in enumerate(axes)
        )
        values = np.array([row.value for row in self._rows.values()], dtype=float)
        return [len(axis) for axis in axes], places, values

    def series(self) -> pd.Series:
        """The values, indexed by the keys."""
        return self.frame().set_index(list(self.spec.keys))["value"].rename(self.spec.name)

    def frame(self) -> pd.DataFrame:
        """The table in the layout of its file."""
        return pd.DataFrame(
            [(*key, row.value, self.unit(key), *row[1:]) for key, row in self._rows.items()],
            columns=[*self.spec.keys, "value", "unit", "status", "source", "note"],
        )

    def measure(self, key: Key) -> Measure:
        """The unit and range of one row."""
        measure = self.spec.measure
        return measure if isinstance(measure, Measure) else measure[key[-1]]

    def unit(self, key: Key) -> str:
        """The unit of one row."""
        unit = self.measure(key).unit
        for name, label in zip(self.spec.keys, key, strict=True):
            if f"{{{name}}}" in unit:
                unit = unit.replace(f"{{{name}}}", self.sets[name].columns["unit"][label])
        return unit

    def describe(self, key: Key) -> str:
        """A key in words, for a message."""
        return ", ".join(f"{n} = {label}" for n, label in zip(self.spec.keys, key, strict=True))


def _as_key(key: Any) -> Key:
    return key if isinstance(key, tuple) else (key,)


def table_records(keys: Sequence[str], path: Source) -> Records:
    """The lines of a table's file, before they are checked."""
    return read_records(path, (*keys, "value"), ("unit", "status", "source", "note"))


def read_table(
    spec: TableSpec,
    path: Source | Records,
    sets: Mapping[str, LabelSet],
    defaults: Mapping[Key, Row] | None = None,
) -> Table:
    """Read a table, and report all its faults together. A row with no status counts as assumed.

    ``defaults`` stand in for the rows that it lacks.
    """
    records = path if isinstance(path, Records) else table_records(spec.keys, path)
    faults: list[Fault] = []
    rows: dict[Key, Row] = {}
    table = Table(spec, spec.key_sets(sets), rows, records.file)
    keys = zip(*(_read_labels(records, key, table, faults) for key in spec.keys), strict=True)
    values = records.numbers("value", faults).tolist()
    blank = [""] * len(values)
    texts = [records.columns.get(name, blank) for name in ("unit", "status", "source", "note")]
    first_seen: dict[Key, int] = {}
    for line, key, value, unit, status, source, note in zip(
        records.rows, keys, values, *texts, strict=True
    ):
        if None in key:
            continue
        status = status.casefold() or "assumed"
        causes = {
            "value": None if math.isnan(value) else table.measure(key).objection(value),
            "status": None if status in STATUSES else unknown("status", status, STATUSES),
        }
        if unit and unit.casefold() != table.unit(key).casefold():
            causes["unit"] = f"the unit must be '{table.unit(key)}', not '{unit}'"
        if status in STATUSES and status != "assumed" and not source:
            causes["source"] = f"a {status} value needs a source"
        if first_seen.setdefault(key, line) != line:
            causes[spec.keys[0]] = f"{table.describe(key)} is already in row {first_seen[key]}"
        faults += [Fault(why, records.file, line, column) for column, why in causes.items() if why]
        rows[key] = Row(value, status, source, note)
    rows |= {key: row for key, row in (defaults or {}).items() if key not in rows}
    if not spec.sparse:
        faults += absent_rows(table)
    raise_faults(sorted(faults, key=lambda fault: fault.row or math.inf))
    return table


def _read_labels(records: Records, key: str, table: Table, faults: list[Fault]) -> list[Any]:
    labels: list[Any] = []
    for line, text in zip(records.rows, records.columns[key], strict=True):
        label = parse_year(text) if key == YEAR else table.sets[key].find(text)
        if label is None:
            cause = (
                f"'{text}' is not a year" if key == YEAR else unknown(key, text, table.sets[key])
            )
            faults.append(Fault(cause, records.file, line, key))
        labels.append(label)
    return labels


def parse_year(text: str) -> int | None:
    """A calendar year, also as a spreadsheet may have saved it (``2020.0``)."""
    digits = text.removesuffix(".0").removesuffix(",0")
    is_year = len(digits) == 4 and digits.isdecimal() and int(digits) in YEARS
    return int(digits) if is_year else None


def absent_rows(table: Table) -> list[Fault]:
    axes: list[Any] = [table.labels(key) for key in table.spec.keys]
    if YEAR in table.spec.keys:
        position = table.spec.keys.index(YEAR)
        if not axes[position]:
            return [Fault("the table has no rows", table.file)]
        axes[position] = range(axes[position][0], axes[position][-1] + 1)
    absent = list(islice((key for key in product(*axes) if key not in table), _MOST_ABSENT))
    if len(absent) <= _FEW_ABSENT:
        return [Fault(f"no row for {table.describe(key)}", table.file) for key in absent]
    # A new label lacks many rows in many tables, and all of them should be seen at once.
    keys = "; ".join(", ".join(map(str, key)) for key in absent[1:])
    more = "; and more" if len(absent) == _MOST_ABSENT else ""
    return [Fault(f"no row for {table.describe(absent[0])}, nor for {keys}{more}", table.file)]
