"""What one run reads: checked tables, and a scenario's changes to them."""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from nordagri.core.changes import apply_change
from nordagri.core.edits import (
    Edit,
    absorbed,
    edit_record,
    far_off,
    removed,
)
from nordagri.core.errors import Caveat, Fault, InputError, raise_faults, unknown
from nordagri.core.prices import Prices
from nordagri.core.scenario import Change, Scenario
from nordagri.core.sets import LabelSet
from nordagri.core.tables import STATUSES, Key, Row, Table, TableSpec


@dataclass(frozen=True)
class Fill:
    """A table, such as one of calibrated numbers, whose values are rows of other tables.

    ``rows(source, tables)`` gives those rows by table. They are in place before a scenario changes
    their tables, and a row that a table has of its own takes precedence.
    """

    source: str
    rows: Callable[[Table, Mapping[str, Table]], Mapping[str, Mapping[Key, Row]]]


@dataclass(frozen=True, eq=False)
class Inputs:
    """Everything a run reads. Solving never changes it.

    ``edits`` are the cells in which the user's tables differ from the bundled ones.
    ``own_base_year`` is their name, if the user says that they are a base year. ``doubts`` arose
    while they were read.
    """

    sets: Mapping[str, LabelSet]
    _tables: Mapping[str, Table]
    scenario: Scenario
    _fill: Fill | None = None
    _changed: dict[tuple[Table, tuple[int, ...]], Table] = field(default_factory=dict, repr=False)
    _filled: dict[Table, Mapping[str, Table]] = field(default_factory=dict, repr=False)
    edition: str = field(default="", kw_only=True)
    edits: tuple[Edit, ...] = field(default=(), kw_only=True, repr=False)
    own_base_year: str | None = field(default=None, kw_only=True)
    doubts: tuple[Caveat, ...] = field(default=(), kw_only=True, repr=False)
    _money: Callable[["Inputs"], Prices] | None = field(default=None, kw_only=True, repr=False)
    _calibrated: bool = field(default=False, kw_only=True, repr=False)

    @property
    def model(self) -> str:
        """The name of the model whose inputs these are."""
        return self.scenario.model or ""

    @property
    def money(self) -> Prices | None:
        """The model's currency and price year, and what other years' money is worth in it."""
        return self._money(self) if self._money else None

    @property
    def warnings(self) -> list[Caveat]:
        """What is doubtful about the user's tables."""
        if self.own_base_year:
            unsourced = (e for e in self.edits if e.value and not e.table.rows[e.key].source)
            return [*self.doubts, *far_off(unsourced)]
        found = [*self.doubts, *far_off(self.edits), *removed(self.edits)]
        return found + (absorbed(self.edits) if self._calibrated else [])

    def table(self, name: str, year: int | None = None) -> Table:
        """A table with the scenario's changes. A dated table gets those that hold in ``year``."""
        start = table = self._before_changes(name, self.table)
        own = self._changes_by_table.get(name.casefold(), ())
        active = tuple(number for number, change in own if _holds(change, table.spec, year))
        if (start, active) not in self._changed:
            for number in active:
                change = self.scenario.changes[number]
                table = apply_change(table, change, self.money if change.price_year else None)
            self._changed[start, active] = table
        return self._changed[start, active]

    @cached_property
    def _changes_by_table(self) -> dict[str, list[tuple[int, Change]]]:
        found: dict[str, list[tuple[int, Change]]] = {}
        for number, change in enumerate(self.scenario.changes):
            found.setdefault(change.table.casefold(), []).append((number, change))
        return found

    def unchanged(self, name: str) -> Table:
        """A table with no change: what a calibration needs, lest it absorb the policy."""
        return self._before_changes(name, self.unchanged)

    def _before_changes(self, name: str, read: Callable[[str], Table]) -> Table:
        """A table as it was read, filled from the version of the source that ``read`` gives."""
        if name not in self._tables:
            raise InputError(unknown("table", name, self._tables))
        tables, fill = self._tables, self._fill
        if fill is None or name == fill.source:
            return tables[name]
        source = read(fill.source)
        if source not in self._filled:
            self._filled[source] = {
                target: tables[target].with_rows({**rows, **tables[target].rows})
                for target, rows in fill.rows(source, tables).items()
            }
        return self._filled[source].get(name, tables[name])

    def with_changes(self, changes: Iterable[Change]) -> "Inputs":
        """The same tables, not read again, with further changes after the scenario's own."""
        scenario = replace(self.scenario, changes=(*self.scenario.changes, *changes))
        inputs = replace(
            self, scenario=scenario, _changed=dict(self._changed), _filled=dict(self._filled)
        )
        inputs._check_changes()
        return inputs

    def with_only(self, changes: Iterable[Change]) -> "Inputs":
        """The same tables with these changes in place of the scenario's."""
        bare = replace(self, scenario=replace(self.scenario, changes=()), _changed={})
        return bare.with_changes(changes)

    @property
    def table_names(self) -> tuple[str, ...]:
        """The names of all tables."""
        return tuple(self._tables)

    @cached_property
    def data_hash(self) -> str:
        """SHA-256 of the labels and numbers before any change, however their files were saved."""
        digest = hashlib.sha256()
        for labels in self.sets.values():
            columns = {k: dict(v) for k, v in labels.columns.items() if k != "description"}
            digest.update(repr((labels.name, labels.labels, sorted(columns.items()))).encode())
        for table in self._tables.values():
            digest.update(table.digest)
        return digest.hexdigest()

    def record(self) -> dict[str, Any]:
        """What a run folder keeps about its inputs."""
        changes = repr([change.as_dict() for change in self.scenario.changes])
        # A source's rows are counted once, in the tables that they fill.
        names = [name for name in self._tables if not self._fill or name != self._fill.source]
        counts = Counter(row.status for name in names for row in self.table(name).rows.values())
        money = self.money
        stated: dict[str, Any] = {}
        if money:
            stated |= {"currency": money.currency, "price_year": money.base_year}
        if base_year := self.edition or (money and money.base_year):
            stated["base_year"] = str(base_year)
        if self.own_base_year:
            stated["own_base_year"] = self.own_base_year
        return stated | {
            "scenario": self.scenario.as_dict(),
            "input_hash": hashlib.sha256((self.data_hash + changes).encode()).hexdigest(),
            "table_hashes": {name: table.digest.hex()[:16] for name, table in self._tables.items()},
            "set_hashes": {name: labels.digest.hex()[:16] for name, labels in self.sets.items()},
            "input_status": {status: counts[status] for status in STATUSES},
            "edits": edit_record(self.edits),
        }

    def _check_changes(self) -> None:
        """Try every change now, in every period that it creates, before any solving starts."""
        names = {name.casefold(): name for name in self._tables}
        faults: list[Fault] = []
        years: dict[str, set[int | None]] = {}
        for change in self.scenario.changes:
            if change.table.casefold() not in names:
                faults.append(Fault(unknown("table", change.table, self._tables), change.origin))
                continue
            edges = years.setdefault(names[change.table.casefold()], set())
            if change.from_year is not None:
                edges |= {change.from_year - 1, change.from_year}
            if change.to_year is not None:
                edges |= {change.to_year, change.to_year + 1}
        if self._fill:
            # Asking for any table has the source's rows checked and put in place.
            years |= {name: set() for name in self._tables if name not in years}
        for name, edges in years.items():
            for year in (None, *sorted(year for year in edges if year is not None)):
                try:
                    self.table(name, year)
                except InputError as error:
                    faults += error.faults
        raise_faults(faults)


def _holds(change: Change, spec: TableSpec, year: int | None) -> bool:
    if not (spec.dated and change.is_dated):
        return True
    return year is not None and change.covers(year)
