"""KRAM's graph of submodels, and running it year by year."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from nordagri.core.extension import Extend
from nordagri.core.graph import LAST, Graph, OnIteration, Step, Submodel
from nordagri.core.inputs import Inputs
from nordagri.core.loop import LoopSettings
from nordagri.core.step_cache import LastRun, StepCache
from nordagri.kram.anchoring.fit import Fit, fit_year, no_terms
from nordagri.kram.anchoring.terms import Terms, glided
from nordagri.kram.base_year.calibration import calibrate
from nordagri.kram.base_year.fitted import Base
from nordagri.kram.inputs.assumptions import Assumptions, assemble
from nordagri.kram.inputs.exogenous import Norms
from nordagri.kram.inputs.layout import HORIZON
from nordagri.kram.submodels import (
    abatement,
    coastal_quotas,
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
from nordagri.kram.submodels.accounts import capital, coast, compensation, income, welfare
from nordagri.kram.submodels.exchanges import CoastalOutlook, Signals, Unregulated
from nordagri.kram.submodels.regional_path import RegionalPath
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
    Submodel.of(coastal_quotas.solve, ["quotas"], name="coastal_quotas"),
    Submodel.of(abatement.solve, ["abatement"], name="abatement"),
    Submodel.of(livestock.solve, ["rations"], name="livestock"),
    Submodel.of(crops.solve, ["fields"], name="crops"),
    Submodel.of(
        sector.solve,
        [*Signals._fields, "plan", "situation", "rule_price"],
        name="sector",
        starts=first_pass.FIRST,
    ),
    Submodel.of(coast.outlook, CoastalOutlook._fields, name="coastal_outlook"),
    Submodel.of(harvest.solve, ["harvest"], name="harvest"),
    Submodel.of(market.solve, ["market"], name="market"),
    Submodel.of(income.solve, ["accounts"], name="accounts"),
    Submodel.of(references.solve, ["references"], name="references"),
    Submodel.of(capital.solve, ["capital_costs", "lease_rent"], name="capital"),
    Submodel.of(welfare.solve, ["welfare"], name="welfare"),
    Submodel.of(compensation.solve, ["compensation"], name="compensation"),
    Submodel.of(
        expectations.solve,
        ["expected_price", "passing_margin"],
        name="expectations",
    ),
    Submodel.of(retirement.solve, ["retired"], name="retirement"),
    Submodel.of(structure.solve, ["structure", "stocks", "correction"], name="structure"),
)
GIVEN = ("assumptions", "base", "programme", "unregulated")
LAST_FIT = LastRun()
_TRIAL_TOLERANCE = 0.03  # of the loop, while anchoring terms are sought


def graph() -> Graph:
    """The submodels and their exchanges."""
    return Graph(SUBMODELS, GIVEN)


def graph_starting_from(guess: Callable[..., Mapping[str, Any]]) -> Graph:
    """The same graph, with another first guess for its loop."""
    return Graph(
        [replace(s, solve=guess) if s.name == "first_pass" else s for s in SUBMODELS], GIVEN
    )


def _graph_from(solved: Step | None) -> Graph:
    """The graph whose loop starts from an earlier answer for the same year, if there is one."""
    if solved is None:
        return graph()
    earlier = {LAST + name: solved.values[name] for name in (*Signals._fields, "situation")}
    return graph_starting_from(lambda **values: first_pass.solve(**values | earlier))


@dataclass(frozen=True, eq=False)
class Setup:
    """A scenario, checked and calibrated, ready to run. An anchored one has ``terms`` by year.

    One with catchments gets those, and the last two, from ``catchment_runs``.
    """

    assumptions: Assumptions
    base: Base
    programme: Programme
    before: Mapping[str, Any]
    terms: Mapping[int, Terms] = field(default_factory=dict)
    fitted_years: Mapping[int, Step] = field(default_factory=dict)  # good starts for the loop
    paths: Mapping[int, RegionalPath] = field(default_factory=dict)
    unregulated: Mapping[int, Unregulated] = field(default_factory=dict)

    @property
    def years(self) -> range:
        """The years that are run."""
        return self.assumptions.settings.years

    @property
    def given(self) -> dict[str, Any]:
        """The values that the graph takes from outside."""
        return {name: getattr(self, name) for name in GIVEN} | {"unregulated": None}

    @property
    def loop(self) -> LoopSettings:
        """How the farm loop is iterated."""
        return self.assumptions.settings.loop

    def steps(
        self, on_iteration: OnIteration | None = None, cache: StepCache | None = None
    ) -> Iterator[Step]:
        """Solve one year after another. ``cache`` is the one that ``set_up`` was given."""
        cache = cache or StepCache()
        last: Mapping[str, Any] = {**self.before, "programme": self.programme}
        for year in self.years:
            given = self.given_in(year, last["programme"])
            ahead = [given["assumptions"].in_year[y] for y in range(year, year + HORIZON)]
            terms = self.terms.get(year), self.terms.get(year + 1)
            # The base finds its corrections itself, so they must not keep a policy from its years.
            path = year in self.paths and self.paths[year]._replace(correction=None)
            nodes = _graph_from(self.fitted_years.get(year))
            step = cache.step(
                (ahead, given["programme"].key, terms, path, given["unregulated"]),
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

    def given_in(self, year: int, last: Programme) -> dict[str, Any]:
        """What the graph takes from outside in one year. Its terms hold in all planning years."""
        known, base = _known_in(self.assumptions, year), self.base
        ahead = {y: known.in_year[y] for y in range(year, year + HORIZON)}
        if terms := self.terms.get(year):
            ahead = {y: terms.applied_to(norms) for y, norms in ahead.items()}
            demand = base.flows.outside_demand + terms.outside_demand
            base = replace(base, flows=replace(base.flows, outside_demand=demand))
        is_foreseen = any(norms.coast.asks for norms in ahead.values())
        base = replace(base, path=self.paths.get(year))
        return {
            "assumptions": replace(known, in_year={**known.in_year, **ahead}),
            "base": replace(base, trends=replace(base.trends, terms=self.terms)),
            "programme": self._programme_for(list(ahead.values()), last),
            "unregulated": self.unregulated.get(year) if is_foreseen else None,
        }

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
    return replace(assumptions, settings=settings, in_year=in_year, warnings=(), anchors=None)


def set_up(
    inputs: Inputs,
    years: int | None = None,
    solver: str | None = None,
    *,
    loop: LoopSettings | None = None,
    extend: Extend | None = None,
    cache: StepCache | None = None,
    spread: bool = True,
) -> Setup:
    """Check every year's tables, then calibrate, unless ``cache`` leads to the same calibration."""
    assumptions = assemble(inputs, years, loop, spread=spread)
    if extend is None:
        known = _known_in(assumptions, None)
        calibrated = (cache or StepCache()).step((known, solver), partial(calibrate, known, solver))
        return _anchored(Setup(assumptions, *calibrated), StepCache(LAST_FIT))
    # A modeller's rules are policy, so the calibration must not see them. They are added once, to
    # a programme that has the rows of every year.
    base, programme, before = calibrate(assumptions, solver, shared=False)
    setup = _anchored(Setup(assumptions, base, programme, before), StepCache())
    add_labels(programme.problem.model, base, programme.shape)
    programme.extend(extend)
    return setup


def _anchored(setup: Setup, cache: StepCache) -> Setup:
    """Fit each anchored year's terms on the scenario's history, and let them glide from there."""
    assumptions, first = setup.assumptions, setup.base.year
    if (anchors := assumptions.anchors) is None:
        return setup
    loop = replace(setup.loop, tolerance=max(setup.loop.tolerance, _TRIAL_TOLERANCE))
    settings = replace(assumptions.settings, loop=loop)
    history = replace(assumptions, settings=settings, in_year=anchors.in_year)
    reads = _known_in(history, first), setup.programme.key
    step = cache.step(reads, lambda: next(replace(setup, assumptions=history).steps()))

    terms: dict[int, Terms] = {}
    fitted_years = {}
    opening, warnings = setup.before, assumptions.warnings
    for year in anchors.years:
        levels = [level for level in anchors.levels if level.year >= year]
        so_far = replace(setup, assumptions=history, terms=dict(terms))
        start = terms.get(year - 1) or no_terms(setup.base)
        solve = partial(_solve_with, so_far, year, step, opening)
        fit: Fit = cache.step(
            (anchors.in_year[year + HORIZON - 1], repr(levels)),
            partial(fit_year, solve, start, levels, step),
        )
        step, opening, terms[year] = fit.step, fit.step.values["opening"], fit.terms
        fitted_years[year] = step
        warnings += fit.warnings if year in setup.years else ()
    terms = glided(terms, setup.years.stop, setup.base.norms.parameter)
    assumptions = replace(assumptions, warnings=warnings)
    return replace(setup, assumptions=assumptions, terms=terms, fitted_years=fitted_years)


def _solve_with(
    setup: Setup,
    year: int,
    year_before: Step,
    its_opening: Mapping[str, Any],
    terms: Terms,
    trial: Step | None,
) -> Step:
    """One year with trial terms. They move the structure that the year before it hands on."""
    setup = replace(setup, terms={**setup.terms, year: terms})
    given = setup.given_in(year, (trial or year_before).values["programme"])
    node = next(submodel for submodel in SUBMODELS if submodel.name == "structure")
    handed_on = node.run({**year_before.values, "base": given["base"]}, its_opening)
    opening = {**year_before.values, **handed_on, "opening": None}
    nodes = _graph_from(trial)
    return nodes.solve(given | {"opening": opening}, opening, year=year, settings=setup.loop)
