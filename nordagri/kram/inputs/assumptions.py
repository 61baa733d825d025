"""Everything that a run takes as given. Past this point, no table is read by name."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from nordagri.core.errors import Caveat
from nordagri.core.inputs import Inputs
from nordagri.core.loop import LoopSettings
from nordagri.core.tables import Table
from nordagri.kram.inputs.catchments import read_catchments
from nordagri.kram.inputs.checks import (
    missing_rows,
    refuse_contradictions,
    refuse_covers,
    refuse_idle_changes,
    refuse_impossible_policy,
)
from nordagri.kram.inputs.exogenous import Norms
from nordagri.kram.inputs.lasting import with_lasting
from nordagri.kram.inputs.layout import HORIZON, Layout
from nordagri.kram.inputs.observations import Observations, read_observations
from nordagri.kram.inputs.observed_levels import Level, borrowed_levels, history_of, read_levels
from nordagri.kram.inputs.observed_prices import at_observed_prices, observed_years
from nordagri.kram.inputs.settings import Settings, read_settings


class Anchors(NamedTuple):
    """The years whose terms are fitted, the levels to meet, and the norms without the policy."""

    years: range
    levels: tuple[Level, ...]
    in_year: Mapping[int, Norms]


@dataclass(frozen=True, eq=False)
class Assumptions:
    """A scenario's tables as checked, typed values.

    ``in_year`` has every year that is run or planned for. ``before_policy`` is for the calibration,
    which must not absorb a change of price, policy or technology.
    """

    settings: Settings
    layout: Layout
    observed: Observations
    before_policy: Norms
    in_year: Mapping[int, Norms]
    warnings: tuple[Caveat, ...]
    anchors: Anchors | None = None


def assemble(
    inputs: Inputs,
    years: int | None = None,
    loop: LoopSettings | None = None,
    *,
    spread: bool = True,
) -> Assumptions:
    """Read and check every year's tables, before any solving starts.

    Without ``spread``, the run is by region even if it asks for catchments.
    """
    settings = read_settings(inputs, years, loop)
    layout = Layout(inputs.sets, read_catchments(inputs) if spread else None)
    planned = range(settings.base_year, settings.years.stop + HORIZON - 1)
    in_year = {year: _norms(partial(inputs.table, year=year), layout) for year in planned}
    in_year = {year: with_lasting(norms, inputs, year, layout) for year, norms in in_year.items()}
    before_policy = _norms(
        lambda n: inputs.unchanged(n) if inputs.unchanged(n).spec.dated else inputs.table(n),
        layout,
    )
    refuse_idle_changes(inputs, layout, before_policy, list(in_year.values()))
    observed = read_observations(inputs, layout, settings)
    refuse_covers(inputs)
    refuse_impossible_policy(inputs, observed.area.sum(axis=1), in_year)
    known, warnings = observed_years(inputs, settings)
    is_fitted = settings.anchor and layout.catchments is None
    anchors = _anchors(inputs, settings, layout, in_year, known) if is_fitted else None
    in_year = at_observed_prices(in_year, known, inputs, layout, settings.base_year)
    doubts = (*warnings, *missing_rows(inputs), *(borrowed_levels(inputs) if anchors else ()))
    return Assumptions(settings, layout, observed, before_policy, in_year, doubts, anchors)


def _anchors(
    inputs: Inputs,
    settings: Settings,
    layout: Layout,
    in_year: Mapping[int, Norms],
    priced: list[int],
) -> Anchors | None:
    """``in_year`` has the scenario's norms at normal prices, and ``priced`` the observed years."""
    first, levels = settings.base_year, read_levels(inputs, settings.base_year)
    last = max((*(level.year for level in levels), *priced), default=first)
    # A run's last year hands its farms on to one more.
    years = range(first + 1, min(last, settings.years.stop) + 1)
    if not years:
        return None
    history = history_of(inputs)
    past = {id(change) for change in history.scenario.changes}
    policy = [change for change in inputs.scenario.changes if id(change) not in past]
    norms = {
        year: in_year[year]
        if year in in_year and not any(change.covers(year) for change in policy)
        else _norms(partial(history.table, year=year), layout)
        for year in range(first, years.stop + HORIZON - 1)
    }
    norms = {year: with_lasting(own, history, year, layout) for year, own in norms.items()}
    priced = observed_years(history, settings)[0]
    return Anchors(years, levels, at_observed_prices(norms, priced, history, layout, first))


def _norms(table: Callable[[str], Table], layout: Layout) -> Norms:
    norms = Norms(table, layout.territories)
    refuse_contradictions(norms, table)
    return norms
