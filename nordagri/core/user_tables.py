"""Reading a model's sets and tables: the user's where they have them, and else the bundled."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from nordagri.core import base_years, merging
from nordagri.core.book import book_sources, is_book
from nordagri.core.edits import Edit, find_edits, overtaken, without_false_credit
from nordagri.core.errors import Caveat, Fault, InputError, raise_faults
from nordagri.core.files import SUFFIXES, Records, Source, read_records
from nordagri.core.language import message
from nordagri.core.new_labels import lacking_rows
from nordagri.core.originals import (
    Cells,
    Original,
    is_same,
    nearest,
    plain_key,
    record_cells,
    releases,
)
from nordagri.core.retired import no_longer_read, reason
from nordagri.core.sets import LabelSet, SetSpec, read_set
from nordagri.core.sources import Data, index_of, original_of, place_of, user_sources
from nordagri.core.tables import YEAR, Table, TableSpec, absent_rows, read_table, table_records

if TYPE_CHECKING:
    from nordagri.core.inputs import Schema


class Read(NamedTuple):
    """Checked sets and tables, how they differ from the bundled ones, and what is doubtful."""

    sets: dict[str, LabelSet]
    tables: dict[str, Table]
    edits: tuple[Edit, ...] = ()
    doubts: tuple[Caveat, ...] = ()
    own_base_year: str | None = None


def bundled_sets(schema: "Schema") -> dict[str, LabelSet]:
    """One base year's sets, as their files now stand."""
    sets: dict[str, LabelSet] = {}
    for spec in schema.sets:
        fixed = LabelSet(spec.name, spec.labels)
        sets[spec.name] = fixed if spec.labels else read_set(spec, schema.file(spec.name), sets)
    return sets


@cache
def read_bundled(schema: "Schema") -> Read:
    """One base year as it is bundled."""
    sets = bundled_sets(schema)
    tables: dict[str, Table] = {}
    faults: list[Fault] = []
    for table in schema.tables:
        try:
            tables[table.name] = read_table(table, schema.file(table.name), sets)
        except InputError as error:
            faults += error.faults
    raise_faults(faults)
    return Read(sets, tables)


def read_own(model: "Schema", schema: "Schema", data: Data) -> Read:
    """A user's tables for ``schema``, which is one base year of ``model``."""
    return _UserTables(model, schema, data).read()


def fitting_editions(model: "Schema", data: Data) -> list[str]:
    """The base years that a user's tables could be of, on even the slightest sign."""
    if named := index_of(data).edition:
        return [named]
    found, refusals = [], []
    for schema in (model, *model.editions):
        try:
            _UserTables(model, schema, data, enough_signs=1).read()
            found.append(schema.edition)
        except InputError as error:
            refusals.append(error)
    if not found:
        # The faults that matter are those under the base year that the tables are of.
        own = [e for e in refusals if not isinstance(e, base_years.OtherBaseYearError)]
        raise min(own or refusals, key=lambda error: len(error.faults))
    return found


@cache
def _today(schema: "Schema") -> Original:
    return Original.of(schema.contents())


class _UserTables:
    """``earlier`` is the release that the files may predate today's tables by.

    Where they are known to be copies of it, they are ``merged``: only the user's edits count.
    """

    def __init__(
        self,
        model: "Schema",
        schema: "Schema",
        data: Data,
        enough_signs: int = base_years.ENOUGH_SIGNS,
    ) -> None:
        self.model, self.schema, self.bundled = model, schema, read_bundled(schema)
        self.place, self.index = place_of(data), index_of(data)
        base_years.check_index(
            self.index, (model.model, *model.aliases), schema.edition, self.place
        )
        recorded = original_of(data)
        self.known = [recorded] if recorded else list(releases(model.folder, schema.edition))
        self.retired = {name for name in schema.retired if "." not in name}
        self.given, self.doubts = self._sources(data)
        self.lines = dict(self._lines())
        self.renewed, self.overtaken = 0, list[Edit]()

        keys = {name: keys for own in self.known for name, keys in own.keys.items()}
        keys |= _today(schema).keys
        self.cells = {n: record_cells(own, keys[n]) for n, own in self.lines.items() if n in keys}
        self.rival = self._rival(enough_signs)
        labels = {
            n: merging.record_labels(own, n) for n, own in self.lines.items() if n not in keys
        }
        origin = recorded or nearest([_today(schema), *self.known], self.cells, labels)
        is_copy = origin in self.known
        self.earlier = origin if is_copy else next(iter(self.known), origin)
        # Frames are made by a program, which means every number that it gives.
        stands = origin.stands or self.index.own_base_year or isinstance(data, Mapping)
        self.merged = is_copy and not stands

    def read(self) -> Read:
        """Another year's tables are named as that, whatever faults they have under this one."""
        try:
            found = self._read()
        except InputError as error:
            if self.rival is None or isinstance(error, base_years.OtherBaseYearError):
                raise
        if self.rival is not None:
            raise self._refuse(self.rival)
        return found

    def _read(self) -> Read:
        sets: dict[str, LabelSet] = {}
        for spec in self.schema.sets:
            sets[spec.name] = self._set(spec, sets)
        tables = dict(self.bundled.tables)
        faults: list[Fault] = []
        has_bundled_sets = sets == self.bundled.sets
        for table in self.schema.tables:
            try:
                if table.name in self.given:
                    tables[table.name] = self._own_table(table, sets)
                elif not has_bundled_sets:
                    tables[table.name] = self._bundled_table(table, sets)
            except InputError as error:
                faults += error.faults
                del tables[table.name]
        if not has_bundled_sets:
            lacking = lacking_rows(self.schema.sets, sets, tables, self.bundled, self.earlier)
            faults += lacking.faults
            self.doubts += [] if self.index.own_base_year else lacking.doubts
        raise_faults(faults)
        edits = [e for n in tables if n in self.given for e in find_edits(tables[n], self._was(n))]
        self._refuse_whole_tables_of_others(edits)
        edited = {edit.table.spec.name for edit in edits}
        doubts = (*self.doubts, *self._retired_edits(), *self._since(edited))
        return Read(sets, tables, tuple(edits), doubts, self.index.own_base_year)

    def _was(self, name: str) -> Table:
        return self.bundled.tables[name]

    def _sources(self, data: Data) -> tuple[Mapping[str, Source], list[Caveat]]:
        schema = self.schema
        if not self.index.edition:
            self._refuse_names_of_others(data)
        if is_book(data):
            others = [*self.retired, *(n for n in self.index.fingerprints if schema._is_own(n))]
            return book_sources(data, schema, others)
        return user_sources(data, [*schema.file_names(), *self.retired], schema._is_own), []

    def _lines(self) -> Iterator[tuple[str, Records]]:
        """The files that can be read. The faults of the rest are reported with all others."""
        today = _today(self.schema)
        for name, source in self.given.items():
            versions = [own for own in (today, *self.known) if name in own.keys or name in own.sets]
            with suppress(InputError):
                if versions and name in versions[0].keys:
                    yield name, table_records(versions[0].keys[name], source)
                elif versions:
                    columns = [next(iter(own.sets[name].values())) for own in versions]
                    required = [c for c in columns[0] if all(c in own for own in columns)]
                    optional = {c: None for own in columns for c in own if c not in required}
                    yield name, read_records(source, (name, *required), (*optional, "description"))

    def _set(self, spec: SetSpec, sets: Mapping[str, LabelSet]) -> LabelSet:
        bundled = self.bundled.sets[spec.name]
        if spec.labels:
            return bundled
        if spec.name not in self.lines:
            source = self.given.get(spec.name) or self.schema.file(spec.name)
            return read_set(spec, source, sets)
        lines, were = self.lines[spec.name], self.earlier.sets.get(spec.name)
        if self.merged and were not in (None, _today(self.schema).sets[spec.name]):
            if merging.record_labels(lines, spec.name) == were:
                return read_set(spec, self.schema.file(spec.name), sets)
            lines = merging.with_later_columns(lines, spec, bundled)
            return read_set(spec, merging.merged_set(lines, spec, were or {}, bundled, sets), sets)
        return read_set(spec, merging.with_later_columns(lines, spec, bundled), sets)

    def _bundled_table(self, spec: TableSpec, sets: Mapping[str, LabelSet]) -> Table:
        """A table that the user does not give, under their sets."""
        if not spec.optional and spec.name in self.earlier.tables:
            return read_table(spec, self.schema.file(spec.name), sets)
        bundled = self._was(spec.name)
        table = Table(spec, spec.key_sets(sets), merging.fitting_rows(bundled, sets), bundled.file)
        raise_faults([] if spec.sparse else absent_rows(table))
        return table

    def _own_table(self, spec: TableSpec, sets: Mapping[str, LabelSet]) -> Table:
        name, bundled = spec.name, self._was(spec.name)
        lines = self.lines.get(name) or table_records(spec.keys, self.given[name])
        were = self.earlier.tables.get(name)
        gone = merging.retired_lines(lines, spec, sets, were or {}, bundled)
        for key in gone.values():
            if were and not is_same(were[key].value, self.cells[name][key].value):
                why = reason(self.schema.retired, name, dict(zip(spec.keys, key, strict=True)))
                self.doubts.append(no_longer_read(f"{name}, {', '.join(key)}", why))
        # A table that needs all its rows gets the later ones even if it is read as it stands.
        takes_later = were is not None and (self.merged or not (spec.sparse or YEAR in spec.keys))
        defaults = {
            key: row
            for key, row in merging.fitting_rows(bundled, sets).items()
            if bundled.measure(key).optional or (takes_later and plain_key(key) not in (were or {}))
        }
        table = read_table(spec, lines.without(gone) if gone else lines, sets, defaults)
        if self.merged and were is not None:
            table, renewed, edits = merging.merged_table(table, were, bundled)
            added = sum(plain_key(key) not in self.cells[name] for key in defaults)
            self.renewed += renewed + added
            self.overtaken += edits
            raise_faults([] if spec.sparse else absent_rows(table))
        return without_false_credit(table, bundled)

    def _retired_edits(self) -> Iterator[Caveat]:
        for name in sorted(self.retired & self.given.keys() - self.earlier.sets.keys()):
            were, cells = self.earlier.tables.get(name), self.cells.get(name)
            if were is None or cells is None or not _is_untouched(cells, were):
                yield no_longer_read(name, self.schema.retired[name])

    def _since(self, edited: set[str]) -> Iterator[Caveat]:
        if self.renewed:
            yield Caveat(
                message(
                    "Your tables were copied from an earlier release. Your edits stand, and the "
                    "{count:,} values that have changed in the bundled tables since are today's. "
                    "To keep the old ones, name an `own_base_year` in the tables' index.",
                    count=self.renewed,
                )
            )
        yield from overtaken(self.overtaken)
        # A workbook from a release that left no record still has the fingerprints of its tables.
        for name in sorted(edited & self.index.fingerprints.keys()):
            is_today = self.index.fingerprints[name] == self._was(name).digest.hex()[:16]
            is_known = (
                self.merged and self.earlier.tables.get(name) != _today(self.schema).tables[name]
            )
            if not (is_today or is_known or self.index.own_base_year):
                yield Caveat(
                    message(
                        "The bundled table {table} has changed since this workbook was made. Check "
                        "that the cells listed are your own edits.",
                        table=name,
                    )
                )

    def _refuse(self, edition: str) -> InputError:
        return base_years.other_base_year(
            edition, self.schema.edition, self.model.model, self.place
        )

    def _others(self) -> list["Schema"]:
        return [own for own in (self.model, *self.model.editions) if own is not self.schema]

    def _rival(self, enough_signs: int) -> str | None:
        if not self.model.editions or self.index.edition or self.index.own_base_year:
            return None
        versions = {
            own.edition: [_today(own), *releases(self.model.folder, own.edition)]
            for own in (self.schema, *self._others())
        }
        return base_years.rival(self.cells, self.schema.edition, versions, enough_signs)

    def _refuse_names_of_others(self, data: Data) -> None:
        """Another year's folder is named as that, and not as a heap of misspelt tables."""
        names = {str(name) for name in data} if isinstance(data, Mapping) else set()
        if isinstance(data, str | PathLike) and Path(data).is_dir():
            files = (file for file in Path(data).iterdir() if file.suffix.casefold() in SUFFIXES)
            names = {file.stem.casefold() for file in files}
        names -= {*self.schema._declared(), *self.retired}
        for other in self._others():
            theirs = names & {*other._declared(), *other.retired}
            if any(not self.schema._is_own(name) for name in theirs):
                raise self._refuse(other.edition)

    def _refuse_whole_tables_of_others(self, edits: list[Edit]) -> None:
        """One such table among many of the right year would run, and mean nothing."""
        if self.index.own_base_year:
            return
        for other in self._others() if edits else ():
            theirs = read_bundled(other).tables
            cause = (
                f"is the table of {other.edition}, and the scenario is for {self.schema.edition}"
            )
            if faults := [
                Fault(cause, table.file)
                for table in dict.fromkeys(edit.table for edit in edits)
                # One number throughout, such as zero, may be another year's by chance.
                if len({row.value for row in table.rows.values()}) > 1 and table.spec.name in theirs
                if not find_edits(table, theirs[table.spec.name])
            ]:
                raise base_years.OtherBaseYearError(faults, other.edition)


def _is_untouched(cells: Cells, were: Cells) -> bool:
    return cells.keys() == were.keys() and all(is_same(were[k].value, cells[k].value) for k in were)
