"""The runs that must come before a run with catchments.

1. Its base by region and size. That fits the anchoring terms, and gives the path to follow.
2. Its base with catchments. A target asks for a cut below that run's load.
3. If the state compensates, the scenario with all its other policies, to measure the loss from.

The base is the scenario as it stood before its first lever or policy at the coast. So other
policies count toward a target, as the green agreement's land does.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from nordagri.core.inputs import Inputs
from nordagri.core.scenario import Change
from nordagri.core.step_cache import LastRun, StepCache
from nordagri.kram.anchoring.terms import Terms
from nordagri.kram.inputs.catchments import is_coastal
from nordagri.kram.model import Setup, set_up
from nordagri.kram.submodels import regional_path
from nordagri.kram.submodels.exchanges import Unregulated
from nordagri.methods.balancing import ratio

LAST_BY_REGION = LastRun()
Years = dict[int, Mapping[str, Any]]


def runs_before(setup: Setup) -> int:
    """How many there are."""
    if setup.base.coast is None:
        return 0
    return 3 if _compensates(setup) else 2


def _compensates(setup: Setup) -> bool:
    return any(n.coast.asks and n.coast.compensation for n in setup.assumptions.in_year.values())


def prepared(
    inputs: Inputs, setup: Setup, cache: StepCache, last: LastRun, count: Callable[[str], None]
) -> Setup:
    """The setup with what those runs give. The base stays in ``last``, for an effect to take."""
    if setup.base.coast is None:
        return setup
    solver, base = setup.programme.solver, _without_coastal_policy(inputs, _base_changes(inputs))

    def start(own: Inputs, kept: LastRun, *, spread: bool = True) -> tuple[Setup, StepCache]:
        steps = StepCache(kept)
        years = len(setup.years)
        return set_up(own, years, solver, loop=setup.loop, cache=steps, spread=spread), steps

    def solved(own: Setup, steps: StepCache, what: str) -> Years:
        found = {}
        for year, step in zip(own.years, own.steps(cache=steps), strict=True):
            found[year] = step.values
            count(f"{year} solved {what}")
        return found

    regional, steps = start(base, LAST_BY_REGION, spread=False)
    by_region = solved(regional, steps, "by region")
    paths = {y: regional_path.of_year(v, by_region.get(y - 1, v)) for y, v in by_region.items()}
    terms = {year: _in_districts(own, regional, setup) for year, own in regional.terms.items()}

    spread, steps = start(base, last)
    base_years = solved(replace(spread, terms=terms, paths=paths), steps, "for the base")
    paths = {y: path._replace(correction=base_years[y]["correction"]) for y, path in paths.items()}
    cache.detach()

    surplus = {}
    if _compensates(setup):
        others, steps = start(_without_coastal_policy(inputs, inputs.scenario.changes), last)
        steps.detach()
        years = solved(replace(others, terms=terms, paths=paths), steps, "with other policies")
        surplus = {y: sum(v["welfare"].producer_surplus.values()) for y, v in years.items()}

    unregulated = {
        year: Unregulated(
            v["accounts"].coast.planned, v["situation"].structure.land, surplus.get(year)
        )
        for year, v in base_years.items()
    }
    warnings = tuple(dict.fromkeys((*setup.assumptions.warnings, *regional.assumptions.warnings)))
    assumptions = replace(setup.assumptions, warnings=warnings)
    return replace(
        setup, assumptions=assumptions, terms=terms, paths=paths, unregulated=unregulated
    )


def _base_changes(inputs: Inputs) -> list[Change]:
    """A later change with no years is kept too. It describes the world, as a sweep's draws do."""
    changes = inputs.scenario.changes
    first = next((i for i, c in enumerate(changes) if c.lever or is_coastal(c)), len(changes))
    return [*changes[:first], *(c for c in changes[first:] if not (c.is_dated or c.lever))]


def _without_coastal_policy(inputs: Inputs, changes: Iterable[Change]) -> Inputs:
    kept = [change for change in changes if not is_coastal(change)]
    # The user's own tables may hold a policy too.
    off = [Change("coastal_policy", {"instrument": ("target", "cut", "levy")}, set=0)]
    if len(inputs.unchanged("catchment_policy")):
        off.append(Change("catchment_policy", set=0))
    return inputs.with_only([*kept, *off])


def _in_districts(terms: Terms, regional: Setup, spread: Setup) -> Terms:
    """The terms, with the demand in each region's markets shared among those of its districts."""
    wide, narrow = regional.base.groups.territories, spread.base.groups.territories
    holds = narrow.members[narrow.among(wide.labels)] @ narrow.members.T
    is_inside = holds == narrow.members.sum(axis=1)
    per_unit = ratio(terms.outside_demand, regional.base.flows.market_supply)
    demand = np.transpose(is_inside) @ per_unit * spread.base.flows.market_supply
    return terms._replace(outside_demand=demand)
