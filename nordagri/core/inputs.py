"""A model's tables, read, checked and changed by a scenario."""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from fnmatch import fnmatchcase
from functools import cache, cached_property
from importlib import resources
from pathlib import Path
from typing import Any

from nordagri.core.changes import apply_change
from nordagri.core.errors import Fault, InputError, raise_faults, unknown
from nordagri.core.files import SUFFIXES
from nordagri.core.paths import AnyPath, InputPath, input_path
from nordagri.core.scenario import Change, Scenario, resolve
from nordagri.core.sets import LabelSet, SetSpec, read_set
from nordagri.core.tables import STATUSES, Key, Row, Table, TableSpec, read_table

__all__ = ["Fill", "Inputs", "Schema", "package_folder"]

SCENARIO_FOLDER, SWEEP_FOLDER = "scenarios", "sweeps"


def package_folder(package: str, *parts: str) -> Path:
    """A folder of data that ships inside an installed package."""
    return Path(str(resources.files(package).joinpath(*parts)))


@dataclass(frozen=True)
class Fill:
    """A table, such as one of calibrated numbers, whose values are rows of other tables.

    ``rows(source, tables)`` gives those rows by table. They are in place before a scenario changes
    their tables, and a row that a table has of its own takes precedence.
    """

    source: str
    rows: Callable[[Table, Mapping[str, Table]], Mapping[str, Mapping[Key, Row]]]


@dataclass(frozen=True, eq=False)
class Schema:
    """A model's sets and tables, and the folder that holds their files and ``scenarios/``.

    ``own_files`` names, without endings and with ``*`` for any text, the files of a data folder
    that the model reads itself. Those that are bundled are copied along with the tables.
    """

    model: str
    folder: Path
    sets: tuple[SetSpec, ...]
    tables: tuple[TableSpec, ...]
    aliases: tuple[str, ...] = ()
    own_files: tuple[str, ...] = ()
    fill: Fill | None = None

    def load(
        self, scenario: Scenario | AnyPath | None = None, data: AnyPath | None = None
    ) -> "Inputs":
        """Read the tables, from ``data`` where it has them, and apply the scenario."""
        sets, tables = _bundled(self) if data is None else _read(self, input_path(data))
        folders = [self.folder / SCENARIO_FOLDER]
        if data is not None:
            folders.append(Path(data) / SCENARIO_FOLDER)
        chosen = Scenario(name="default") if scenario is None else scenario
        resolved = resolve(chosen, folders, (self.model, *self.aliases))
        inputs = Inputs(sets, tables, resolved, self.fill)
        inputs._check_changes()
        return inputs

    def file_names(self) -> list[str]:
        """The bundled files that the model reads, without their endings."""
        bundled = sorted(path.stem for path in self.folder.glob("*.csv"))
        return self._declared() + [name for name in bundled if self._is_own(name)]

    def _is_own(self, name: str) -> bool:
        return any(fnmatchcase(name.casefold(), pattern) for pattern in self.own_files)

    def _declared(self) -> list[str]:
        return [s.name for s in self.sets if not s.labels] + [t.name for t in self.tables]


@dataclass(frozen=True, eq=False)
class Inputs:
    """Everything a run reads. Solving never changes it."""

    sets: Mapping[str, LabelSet]
    _tables: Mapping[str, Table]
    scenario: Scenario
    _fill: Fill | None = None
    _changed: dict[tuple[Table, tuple[int, ...]], Table] = field(default_factory=dict, repr=False)
    _filled: dict[Table, Mapping[str, Table]] = field(default_factory=dict, repr=False)

    def table(self, name: str, year: int | None = None) -> Table:
        """A table with the scenario's changes. A dated table gets those that hold in ``year``."""
        start = table = self._before_changes(name, self.table)
        active = tuple(
            number
            for number, change in enumerate(self.scenario.changes)
            if change.table.casefold() == name.casefold() and _holds(change, table.spec, year)
        )
        if (start, active) not in self._changed:
            for number in active:
                table = apply_change(table, self.scenario.changes[number])
            self._changed[start, active] = table
        return self._changed[start, active]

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
        known = dict(self._changed), dict(self._filled)
        inputs = Inputs(self.sets, self._tables, scenario, self._fill, *known)
        inputs._check_changes()
        return inputs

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
        return {
            "scenario": self.scenario.as_dict(),
            "input_hash": hashlib.sha256((self.data_hash + changes).encode()).hexdigest(),
            "table_hashes": {name: table.digest.hex()[:16] for name, table in self._tables.items()},
            "input_status": {status: counts[status] for status in STATUSES},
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


_Read = tuple[dict[str, LabelSet], dict[str, Table]]


@cache
def _bundled(schema: Schema) -> _Read:
    return _read(schema, None)


def _read(schema: Schema, data: InputPath | None) -> _Read:
    names = schema._declared()
    files: dict[str, AnyPath] = {name: schema.folder / f"{name}.csv" for name in names}
    if data is not None:
        files |= _user_files(data, schema)
    sets: dict[str, LabelSet] = {}
    for spec in schema.sets:
        fixed = LabelSet(spec.name, spec.labels)
        sets[spec.name] = fixed if spec.labels else read_set(spec, files[spec.name], sets)
    tables: dict[str, Table] = {}
    faults: list[Fault] = []
    for table_spec in schema.tables:
        try:
            tables[table_spec.name] = read_table(table_spec, files[table_spec.name], sets)
        except InputError as error:
            faults += error.faults
    raise_faults(faults)
    return sets, tables


def _user_files(data: InputPath, schema: Schema) -> dict[str, InputPath]:
    """A folder's tables by name. A stray table is refused: it is most likely misspelt."""
    folder = Path(data)
    if not folder.is_dir():
        raise InputError(Fault("the data folder does not exist", str(folder)))
    names = schema.file_names()
    known = {name.casefold(): name for name in names}
    has_own_files = False
    found: dict[str, InputPath] = {}
    faults = []
    for path in sorted(folder.iterdir()):
        # Spreadsheets and macOS leave lock and metadata files beside the real ones.
        if path.name.startswith((".", "~$")) or not path.is_file():
            continue
        name = known.get(path.stem.casefold())
        if path.suffix.casefold() not in SUFFIXES:
            if name is not None and not any((folder / (path.stem + s)).exists() for s in SUFFIXES):
                faults.append(Fault(f"save the table as one of {', '.join(SUFFIXES)}", str(path)))
        elif schema._is_own(path.stem):
            has_own_files = True
        elif name is None:
            # A text file is more often a note than a table, unless its name is nearly a table's.
            is_note = path.suffix.casefold() in (".txt", ".json")
            if not is_note or get_close_matches(path.stem.casefold(), known, cutoff=0.8):
                faults.append(Fault(unknown("table", path.stem, names), str(path)))
        elif name in found:
            faults.append(Fault(f"the same table is also in {found[name]}", str(path)))
        else:
            found[name] = data / path.name
    if not (found or has_own_files or faults or (folder / SCENARIO_FOLDER).is_dir()):
        faults.append(Fault("the data folder holds none of the model's tables", str(folder)))
    raise_faults(faults)
    return found
