"""KRAM's graph of submodels, and running it year by year."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from nordagri.core.extension import Extend
from nordagri.core.graph import Graph, OnIteration, Step, Submodel
from nordagri.core.inputs import Inputs
from nordagri.core.loop import LoopSettings
from nordagri.kram.base_year.calibration import calibrate
from nordagri.kram.base_year.fitted import Base
from nordagri.kram.inputs.assumptions import Assumptions, assemble
from nordagri.kram.submodels import (
    abatement,
    conditions,
    crops,
    expectations,
    first_pass,
    harvest,
    livestock,
    market,
    retirement,
    sector,
    structure,
)
from nordagri.kram.submodels.accounts import capital, income, welfare
from nordagri.kram.submodels.exchanges import Signals
from nordagri.kram.submodels.sector.own_rules import add_labels
from nordagri.kram.submodels.sector.programme import Programme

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
        [*Signals._fields, "plan", "rule_price"],
        name="sector",
        starts=first_pass.FIRST,
    ),
    Submodel.of(harvest.solve, ["harvest"], name="harvest"),
    Submodel.of(market.solve, ["market"], name="market"),
    Submodel.of(income.solve, ["accounts"], name="accounts"),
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

    def steps(self, on_iteration: OnIteration | None = None) -> Iterator[Step]:
        """Solve one year after another."""
        return graph().run(
            self.years, self.given, self.before, settings=self.loop, on_iteration=on_iteration
        )


def set_up(
    inputs: Inputs,
    years: int | None = None,
    solver: str | None = None,
    *,
    loop: LoopSettings | None = None,
    extend: Extend | None = None,
) -> Setup:
    """Check every year's tables, then calibrate."""
    assumptions = assemble(inputs, years, loop)
    base, programme, before = calibrate(assumptions, solver, shared=extend is None)
    if extend is not None:
        # A modeller's rules are policy, so the calibration must not see them.
        add_labels(programme.problem.model, base, programme.shape)
        programme.extend(extend)
    return Setup(assumptions, base, programme, before)
