"""A model's schema, and the loading of its tables."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from importlib import resources
from pathlib import Path
from typing import Any

from nordagri.core.base_years import check_tables
from nordagri.core.errors import InputError, unknown
from nordagri.core.frames import Frames
from nordagri.core.prices import Prices
from nordagri.core.retired import Retired, without_retired
from nordagri.core.run_inputs import Fill, Inputs
from nordagri.core.scenario import AnyScenario, Scenario
from nordagri.core.scenario_files import chain_of, folded, named_scenarios
from nordagri.core.sets import LabelSet, SetSpec
from nordagri.core.sources import Data
from nordagri.core.tables import Table, TableSpec
from nordagri.core.user_tables import read_bundled, read_own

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

    ``retired`` says why the model no longer reads what an earlier release had: a ``table``, or the
    rows ``table.label`` or ``set.label``. Users' older files then still run, with that warning.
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
    retired: Retired = field(default_factory=dict)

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
        read = read_bundled(schema) if data is None else read_own(self, schema, data)
        resolved, idle = without_retired(resolved, schema.retired)
        check_tables(
            resolved, schema.edition, {s.edition: s.tables for s in (self, *self.editions)}
        )
        inputs = Inputs(
            read.sets,
            read.tables,
            resolved,
            schema.fill,
            edition=schema.edition,
            edits=read.edits,
            own_base_year=read.own_base_year,
            doubts=(*read.doubts, *idle),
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
        chosen = Scenario(name="default") if scenario is None else scenario
        chain = chain_of(chosen, named_scenarios(self.folder, data), (self.model, *self.aliases))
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

    def file(self, name: str) -> Path:
        """The bundled file of a set or table."""
        own = (self.table_folder or self.folder) / f"{name}.csv"
        return own if self.fallback is None or own.exists() else self.fallback / own.name

    def contents(self) -> dict[str, Table | LabelSet]:
        """The bundled tables, and then the sets that a user may edit."""
        sets, tables, *_ = read_bundled(self)
        return {**tables, **{s.name: sets[s.name] for s in self.sets if not s.labels}}

    def file_names(self) -> list[str]:
        """The bundled files that the model reads, without their endings."""
        bundled = sorted(path.stem for path in (self.table_folder or self.folder).glob("*.csv"))
        return self._declared() + [name for name in bundled if self._is_own(name)]

    def _is_own(self, name: str) -> bool:
        return any(fnmatchcase(name.casefold(), pattern) for pattern in self.own_files)

    def _declared(self) -> list[str]:
        return [s.name for s in self.sets if not s.labels] + [t.name for t in self.tables]
