"""KRAM's graph of submodels, and running it year by year."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from nordagri.core.extension import Extend
from nordagri.core.graph import Graph, OnIteration, Step, Submodel
from nordagri.core.inputs import Inputs
from nordagri.core.loop import LoopSettings
from nordagri.core.step_cache import StepCache
from nordagri.kram.base_year.calibration import calibrate
from nordagri.kram.base_year.fitted import Base
from nordagri.kram.inputs.assumptions import Assumptions, assemble
from nordagri.kram.inputs.exogenous import Norms
from nordagri.kram.inputs.layout import HORIZON
from nordagri.kram.submodels import (
    abatement,
    conditions,
    crops,
    expectations,
    first_pass,
    harvest,
    livestock,
    market,
    references,
    retirement,
    sector,
    structure,
)
from nordagri.kram.submodels.accounts import capital, income, welfare
from nordagri.kram.submodels.exchanges import Signals
from nordagri.kram.submodels.sector.own_rules import add_labels
from nordagri.kram.submodels.sector.programme import Programme, programme_for
from nordagri.kram.submodels.sector.shape import Shape

SUBMODELS = (
    Submodel.of(conditions.solve, ["conditions"], name="conditions"),
    Submodel.of(
        first_pass.solve,
        list(first_pass.FIRST.values()),
        name="first_pass",
        reads_last_year=Signals._fields,
    ),
    Submodel.of(abatement.solve, ["abatement"], name="abatement"),
    Submodel.of(livestock.solve, ["rations"], name="livestock"),
    Submodel.of(crops.solve, ["fields"], name="crops"),
    Submodel.of(
        sector.solve,
        [*Signals._fields, "plan", "situation", "rule_price"],
        name="sector",
        starts=first_pass.FIRST,
    ),
    Submodel.of(harvest.solve, ["harvest"], name="harvest"),
    Submodel.of(market.solve, ["market"], name="market"),
    Submodel.of(income.solve, ["accounts"], name="accounts"),
    Submodel.of(references.solve, ["references"], name="references"),
    Submodel.of(capital.solve, ["capital_costs"], name="capital"),
    Submodel.of(welfare.solve, ["welfare"], name="welfare"),
    Submodel.of(expectations.solve, ["expected_price"], name="expectations"),
    Submodel.of(retirement.solve, ["retired"], name="retirement"),
    Submodel.of(structure.solve, ["structure", "stocks"], name="structure"),
)
GIVEN = ("assumptions", "base", "programme")


def graph() -> Graph:
    """The submodels and their exchanges."""
    return Graph(SUBMODELS, GIVEN)


@dataclass(frozen=True, eq=False)
class Setup:
    """A scenario, checked and calibrated, ready to run."""

    assumptions: Assumptions
    base: Base
    programme: Programme
    before: Mapping[str, Any]

    @property
    def years(self) -> range:
        """The years that are run."""
        return self.assumptions.settings.years

    @property
    def given(self) -> dict[str, Any]:
        """The values that the graph takes from outside."""
        return {name: getattr(self, name) for name in GIVEN}

    @property
    def loop(self) -> LoopSettings:
        """How the farm loop is iterated."""
        return self.assumptions.settings.loop

    def steps(
        self, on_iteration: OnIteration | None = None, cache: StepCache | None = None
    ) -> Iterator[Step]:
        """Solve one year after another. ``cache`` is the one that ``set_up`` was given."""
        nodes, cache = graph(), cache or StepCache()
        last: Mapping[str, Any] = {**self.before, "programme": self.programme}
        for year in self.years:
            known = _known_in(self.assumptions, year)
            ahead = [known.in_year[y] for y in range(year, year + HORIZON)]
            programme = self._programme_for(ahead, last["programme"])
            given = self.given | {"assumptions": known, "programme": programme}
            step = cache.step(
                (ahead, programme.key),
                partial(
                    nodes.solve,
                    given,
                    last,
                    year=year,
                    settings=self.loop,
                    on_iteration=on_iteration,
                ),
            )
            last = step.values
            yield step

    def _programme_for(self, ahead: Sequence[Norms], last: Programme) -> Programme:
        """A new cap or rotation gets rows once it is foreseen, and until then leaves no mark."""
        if last.shape.has_rows_for(ahead):
            return last.continued()
        assumptions, base = self.assumptions, self.base
        planned = list(assumptions.in_year.values())
        shape = Shape(base, planned, assumptions.observed.catch_crop_room)
        programme = programme_for(shape, base.norms.parameter["discount_factor"], last.solver)
        programme.solves = list(last.solves)
        return programme


def _known_in(assumptions: Assumptions, year: int | None) -> Assumptions:
    """What a year's submodels may read, or with no year, the calibration.

    They get nothing of later years, or of the run's length, so that other runs can share them.
    """
    in_year = {y: n for y, n in assumptions.in_year.items() if year and y < year + HORIZON}
    settings = replace(assumptions.settings, years=range(0))
    return replace(assumptions, settings=settings, in_year=in_year, warnings=())


def set_up(
    inputs: Inputs,
    years: int | None = None,
    solver: str | None = None,
    *,
    loop: LoopSettings | None = None,
    extend: Extend | None = None,
    cache: StepCache | None = None,
) -> Setup:
    """Check every year's tables, then calibrate, unless ``cache`` leads to the same calibration."""
    assumptions = assemble(inputs, years, loop)
    if extend is None:
        known = _known_in(assumptions, None)
        calibrated = (cache or StepCache()).step((known, solver), partial(calibrate, known, solver))
        return Setup(assumptions, *calibrated)
    # A modeller's rules are policy, so the calibration must not see them. They are added once, to
    # a programme that has the rows of every year.
    base, programme, before = calibrate(assumptions, solver, shared=False)
    add_labels(programme.problem.model, base, programme.shape)
    programme.extend(extend)
    return Setup(assumptions, base, programme, before)
