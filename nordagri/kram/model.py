"""KRAM's graph of submodels, and running it year by year."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from nordagri.core.errors import InputError
from nordagri.core.graph import LAST, Graph, Step, Submodel
from nordagri.core.inputs import Inputs
from nordagri.core.loop import LoopSettings
from nordagri.kram import (
    accounts,
    conditions,
    crops,
    expectations,
    first_pass,
    harvest,
    livestock,
    market,
    sector,
    structure,
)
from nordagri.kram.base import Base
from nordagri.kram.calibration import calibrate
from nordagri.kram.exchanges import Signals
from nordagri.kram.layout import HORIZON
from nordagri.kram.norms import Norms
from nordagri.kram.sector.programme import Programme

_MOST_YEARS = 50


def _node(
    solve: Callable[..., Mapping[str, Any]],
    writes: tuple[str, ...],
    description: str,
    also_last_year: tuple[str, ...] = (),
    starts: Mapping[str, str] | None = None,
) -> Submodel:
    """A submodel is named after its module, and reads what its ``solve`` takes."""
    names = [
        p.name for p in inspect.signature(solve).parameters.values() if p.kind != p.VAR_KEYWORD
    ]
    last_year = tuple(name.removeprefix(LAST) for name in names if name.startswith(LAST))
    reads = tuple(name for name in names if not name.startswith(LAST))
    name = solve.__module__.rpartition(".")[2]
    return Submodel(
        name, solve, reads, writes, last_year + also_last_year, starts or {}, description
    )


SUBMODELS = (
    _node(conditions.solve, ("conditions",), "technology, and the policy announced"),
    _node(
        first_pass.solve,
        tuple(first_pass.FIRST.values()),
        "last year's plan as a first guess",
        Signals._fields,
    ),
    _node(livestock.solve, ("rations",), "feed, output and manure per animal"),
    _node(crops.solve, ("fields",), "fertiliser and yield per hectare"),
    _node(
        sector.solve,
        (*Signals._fields, "plan"),
        "hectares, animals and trade",
        starts=first_pass.FIRST,
    ),
    _node(harvest.solve, ("harvest",), "production, once the weather is known"),
    _node(market.solve, ("market",), "realised prices"),
    _node(accounts.solve, ("accounts",), "income and emissions"),
    _node(expectations.solve, ("expected_price",), "prices expected for three years"),
    _node(structure.solve, ("structure", "stocks"), "farm numbers, land, housing and quota"),
)
GIVEN = ("inputs", "base", "programme")


def graph() -> Graph:
    """The submodels and their exchanges."""
    return Graph(SUBMODELS, GIVEN)


@dataclass(frozen=True, eq=False)
class Setup:
    """A scenario, checked and calibrated, ready to run."""

    inputs: Inputs
    base: Base
    programme: Programme
    before: Mapping[str, Any]
    years: range

    @property
    def given(self) -> dict[str, Any]:
        """The values that the graph takes from outside."""
        return {name: getattr(self, name) for name in GIVEN}

    @property
    def loop(self) -> LoopSettings:
        """How the farm loop is iterated."""
        setting = self.base.settings
        return LoopSettings(
            setting["tolerance"], int(setting["max_iterations"]), setting["damping"]
        )

    def steps(self) -> Iterator[Step]:
        """Solve one year after another."""
        return graph().run(self.years, self.given, self.before, settings=self.loop)


def set_up(inputs: Inputs, years: int | None = None, solver: str | None = None) -> Setup:
    """Check every year's tables, then calibrate."""
    setting = inputs.table("setting")
    count, first = int(setting["years"]) if years is None else years, int(setting["base_year"])
    if not (isinstance(count, int | np.integer) and 1 <= count <= _MOST_YEARS):
        raise InputError(f"KRAM runs for 1 to {_MOST_YEARS} whole years, not {count!r}")
    run = range(first, first + count)
    planned = [Norms.in_year(inputs, year) for year in range(first, run.stop + HORIZON - 1)]
    base, programme, before = calibrate(inputs, planned, solver)
    for year in run:
        if year <= setting["observed_prices_until"]:
            market.observed_prices(inputs, base, year)
    return Setup(inputs, base, programme, before, run)
