"""What the page offers of a model: its bases, levers, presets and years."""

import inspect
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from nordagri.core.errors import InputError, unknown
from nordagri.core.inputs import Inputs
from nordagri.core.levers import Lever, Position
from nordagri.core.plugins import Model, load_model
from nordagri.core.positions import read_positions
from nordagri.core.scenario import Change
from nordagri.core.scenario_files import named_scenarios, read_scenario
from nordagri.studies.runs import for_years, takes_years

_BENCHES: dict[tuple[str, str | None], "Bench"] = {}


class Study(NamedTuple):
    """A preset that the page can hold: one that only moves levers, on one of the bases."""

    label: str
    scenario: str
    base: str | None
    description: str
    levers: dict[str, Position]


@dataclass(frozen=True, eq=False)
class Bench:
    """A model on one of its bases. With no ``base``, that is its tables as they stand."""

    name: str
    model: Model
    base: str | None

    @classmethod
    def of(cls, name: str, base: str | None = None) -> "Bench":
        """The model of this name, on the first base that it declares unless another is named."""
        model = load_model(name)
        bases = [declared.scenario for declared in model.page.bases]
        if base and base not in bases:
            raise InputError(unknown("base", base, bases))
        key = (model.schema.model, base or next(iter(bases), None))
        if key not in _BENCHES or _BENCHES[key].model is not model:
            _BENCHES[key] = cls(key[0], model, key[1])
        return _BENCHES[key]

    @cached_property
    def inputs(self) -> Inputs:
        """The base's tables."""
        return self.model.schema.load(self.base)

    @cached_property
    def levers(self) -> list[Lever]:
        """Each with its first year and today's value."""
        return [self.model.ready(x, self.inputs) for x in self.model.suited(self.inputs).values()]

    @cached_property
    def studies(self) -> list[Study]:
        """The presets of every base."""
        page, found = self.model.page, []
        files = named_scenarios(self.model.schema.folder)
        bases: list[str | None] = [declared.scenario for declared in page.bases]
        for preset in dict.fromkeys(
            p for own in (page, *page.variants.values()) for p in own.presets
        ):
            scenario = read_scenario(files[preset.scenario])
            if scenario.levers and not scenario.changes and scenario.extends in (bases or [None]):
                inputs = Bench.of(self.name, scenario.extends).inputs
                levers = read_positions(self.model, inputs, scenario.levers)
                found.append(Study(*preset, scenario.extends, scenario.description, levers))
        return found

    @property
    def is_slow(self) -> bool:
        """A model that reports its progress takes long enough to need it."""
        return "progress" in inspect.signature(self.model.run).parameters

    @property
    def has_years(self) -> bool:
        """Whether the page offers a choice of years, which is what the wait depends on."""
        return self.is_slow and takes_years(self.model)

    @property
    def usual_years(self) -> int | None:
        """How long the base runs, if its tables say."""
        if self.model.horizon is None:
            return None
        table, label = self.model.horizon
        return int(self.inputs.table(table)[label])

    def horizon(self, years: int | None) -> list[Change]:
        """The change by which a scenario file runs for so many years."""
        if self.model.horizon is None or years is None or years == self.usual_years:
            return []
        return [for_years(self.model, self.inputs, years)]
