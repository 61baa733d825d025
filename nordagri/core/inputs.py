"""A model's schema, and the loading of its tables."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from importlib import resources
from os import PathLike
from pathlib import Path
from typing import Any

from nordagri.core.book import book_sources, is_book
from nordagri.core.edits import (
    Edit,
    find_edits,
    without_false_credit,
)
from nordagri.core.errors import Fault, InputError, raise_faults, unknown
from nordagri.core.files import SUFFIXES, Source
from nordagri.core.frames import Frames
from nordagri.core.prices import Prices
from nordagri.core.run_inputs import Fill, Inputs
from nordagri.core.scenario import AnyScenario, Scenario
from nordagri.core.scenario_files import chain_of, folded
from nordagri.core.sets import LabelSet, SetSpec, read_set
from nordagri.core.sources import SCENARIO_FOLDER, Data, user_sources
from nordagri.core.tables import YEAR, Table, TableSpec, absent_rows, read_table

__all__ = ["Fill", "Inputs", "Schema", "package_folder"]


def package_folder(package: str, *parts: str) -> Path:
    """A folder of data that ships inside a package. In a checkout it may stand beside it."""
    root = Path(str(resources.files(package)))
    inside, beside = root.joinpath(*parts), root.parent.joinpath(*parts)
    return beside if beside.exists() and not inside.exists() else inside


@dataclass(frozen=True, eq=False)
class Schema:
    """A model's sets and tables, and the folder that holds their files and ``scenarios/``.

    ``own_files`` names, without endings and with ``*`` for any text, the files of a data folder
    that the model reads itself. Those that are bundled are copied along with the tables.

    ``editions`` are the model's other base years: schemas with an ``edition`` name, for a scenario
    to ask for. A file that an edition's folder lacks is taken from its ``fallback`` folder.
    ``table_folder`` holds the sets and tables, where they do not stand beside ``scenarios/``.
    ``money`` states the currency and price year. A ``calibrated`` model is fitted to its tables on
    every run, and so warns that edits to them are no policy.
    """

    model: str
    folder: Path
    sets: tuple[SetSpec, ...]
    tables: tuple[TableSpec, ...]
    aliases: tuple[str, ...] = ()
    own_files: tuple[str, ...] = ()
    fill: Fill | None = None
    edition: str = ""
    editions: tuple["Schema", ...] = ()
    fallback: Path | None = None
    money: Callable[[Inputs], Prices] | None = None
    calibrated: bool = False
    table_folder: Path | None = None

    def load(
        self,
        scenario: AnyScenario | None = None,
        data: Data | None = None,
        *,
        levers: Mapping[str, Any] | None = None,
    ) -> Inputs:
        """Read the tables, from ``data`` where it has them; apply the scenario, then ``levers``."""
        resolved = self.resolve(scenario, data)
        if levers:
            moved = Scenario(name=f"{resolved.name} with levers", levers=levers)
            resolved = self.resolve(moved, data, on=resolved)
        schema = self.of_edition(resolved.edition)
        sets, tables = bundled = _bundled(schema)
        edits: list[Edit] = []
        if data is not None:
            self._refuse_other_names(schema, data)
            given = (
                book_sources(data, self.model, schema.edition, schema.contents())
                if is_book(data)
                else user_sources(data, schema.file_names(), schema._is_own)
            )
            sets, tables = _read(schema, given, bundled)
            edits = [e for n in tables if n in given for e in find_edits(tables[n], bundled[1][n])]
            self._refuse_other_editions(schema, dict.fromkeys(edit.table for edit in edits))
        inputs = Inputs(
            sets,
            tables,
            resolved,
            schema.fill,
            edition=schema.edition,
            edits=tuple(edits),
            _money=schema.money,
            _calibrated=schema.calibrated,
        )
        inputs._check_changes()
        return inputs

    def resolve(
        self,
        scenario: AnyScenario | None = None,
        data: Data | None = None,
        *,
        on: Scenario | None = None,
    ) -> Scenario:
        """A scenario with the changes of all that it extends, and those that its levers make.

        ``on`` is a resolved scenario that comes before them all.
        """
        roots = [self.folder, *([Path(data)] if isinstance(data, str | PathLike) else [])]
        chosen = Scenario(name="default") if scenario is None else scenario
        folders = [root / SCENARIO_FOLDER for root in roots]
        chain = chain_of(chosen, folders, (self.model, *self.aliases))
        return folded([*chain, on] if on else chain, self.model, lambda s: self.load(s, data))

    def of_edition(self, edition: str | None) -> "Schema":
        """The schema of one base year; this one if none is named."""
        schemas = {schema.edition: schema for schema in (self, *self.editions) if schema.edition}
        if edition and edition not in schemas:
            raise InputError(unknown(f"edition of {self.model}:", edition, schemas))
        return schemas[edition] if edition else self

    def frames(self, scenario: AnyScenario | None = None, *, data: Data | None = None) -> Frames:
        """The tables that a scenario starts from, as DataFrames by name.

        They are copies. Edit one, and pass it or all of them to ``run`` as ``data``.
        """
        return Frames(self.load(scenario, data)._tables)

    def _refuse_other_names(self, schema: "Schema", data: Data) -> None:
        """Another year's folder is named as that, and not as a heap of misspelt tables."""
        place, names = "data", [str(name) for name in data] if isinstance(data, Mapping) else []
        if isinstance(data, str | PathLike) and Path(data).is_dir():
            files = (file for file in Path(data).iterdir() if file.suffix.casefold() in SUFFIXES)
            place, names = str(Path(data)), [file.stem.casefold() for file in files]
        for other in (self, *self.editions):
            if theirs := sorted(set(names) & set(other._declared()) - set(schema._declared())):
                cause = (
                    f"holds tables of {other.edition}, such as {theirs[0]}, and the scenario is "
                    f"for {schema.edition}; choose a scenario for {other.edition}, or start from "
                    f"'nordagri init {self.model} DIR --edition {schema.edition}'"
                )
                raise InputError(Fault(cause, place))

    def _refuse_other_editions(self, schema: "Schema", edited: Iterable[Table]) -> None:
        """One year's tables under another year's scenario would run, and mean nothing."""
        faults = []
        for other in (s for s in (self, *self.editions) if s is not schema):
            theirs = _bundled(other)[1]
            cause = f"is the table of {other.edition}, and the scenario is for {schema.edition}"
            faults += [
                Fault(cause, table.file)
                for table in edited
                if len(table) and table.spec.name in theirs
                if not find_edits(table, theirs[table.spec.name])
            ]
        raise_faults(faults)

    def file(self, name: str) -> Path:
        """The bundled file of a set or table."""
        own = (self.table_folder or self.folder) / f"{name}.csv"
        return own if self.fallback is None or own.exists() else self.fallback / own.name

    def contents(self) -> dict[str, Table | LabelSet]:
        """The bundled tables, and then the sets that a user may edit."""
        sets, tables = _bundled(self)
        return {**tables, **{s.name: sets[s.name] for s in self.sets if not s.labels}}

    def file_names(self) -> list[str]:
        """The bundled files that the model reads, without their endings."""
        bundled = sorted(path.stem for path in (self.table_folder or self.folder).glob("*.csv"))
        return self._declared() + [name for name in bundled if self._is_own(name)]

    def _is_own(self, name: str) -> bool:
        return any(fnmatchcase(name.casefold(), pattern) for pattern in self.own_files)

    def _declared(self) -> list[str]:
        return [s.name for s in self.sets if not s.labels] + [t.name for t in self.tables]


_Read = tuple[dict[str, LabelSet], dict[str, Table]]


@cache
def _bundled(schema: Schema) -> _Read:
    return _read(schema, {}, ({}, {}))


def _read(schema: Schema, given: Mapping[str, Source], bundled: _Read) -> _Read:
    sets: dict[str, LabelSet] = {}
    for spec in schema.sets:
        file = given.get(spec.name) or schema.file(spec.name)
        fixed = LabelSet(spec.name, spec.labels)
        sets[spec.name] = fixed if spec.labels else read_set(spec, file, sets)
    tables: dict[str, Table] = {}
    faults: list[Fault] = []
    has_bundled_sets = sets == bundled[0]
    for table_spec in schema.tables:
        name = table_spec.name
        try:
            if name not in given and has_bundled_sets and name in bundled[1]:
                tables[name] = bundled[1][name]
            else:
                own = given.get(name)
                tables[name] = _table(schema, table_spec, sets, own, bundled[1].get(name))
        except InputError as error:
            faults += error.faults
    raise_faults(faults)
    return sets, tables


def _table(
    schema: Schema,
    spec: TableSpec,
    sets: Mapping[str, LabelSet],
    own: Source | None,
    bundled: Table | None,
) -> Table:
    """A table from the user's source or the bundled file, with defaults for what came later."""
    if bundled is None or (own is None and not spec.optional):
        return read_table(spec, schema.file(spec.name), sets)
    axes = spec.key_sets(sets)
    rows = {
        key: row
        for key, row in bundled.rows.items()
        if own is None or bundled.measure(key).optional
        if all(k == YEAR or x in axes[k].labels for k, x in zip(spec.keys, key, strict=True))
    }
    if own is not None:
        return without_false_credit(read_table(spec, own, sets, rows), bundled)
    table = Table(spec, axes, rows, bundled.file)
    raise_faults([] if spec.sparse else absent_rows(table))
    return table
