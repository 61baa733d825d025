"""Everything that a run takes as given. Past this point, no table is read by name."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from nordagri.core.errors import Caveat
from nordagri.core.inputs import Inputs
from nordagri.core.loop import LoopSettings
from nordagri.core.tables import Table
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
from nordagri.kram.inputs.observed_prices import as_observed, observed_years
from nordagri.kram.inputs.settings import Settings, read_settings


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


def assemble(
    inputs: Inputs, years: int | None = None, loop: LoopSettings | None = None
) -> Assumptions:
    """Read and check every year's tables, before any solving starts."""
    settings, layout = read_settings(inputs, years, loop), Layout(inputs.sets)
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
    in_year |= {y: as_observed(in_year[y], y, inputs, layout, settings.base_year) for y in known}
    doubts = (*warnings, *missing_rows(inputs))
    return Assumptions(settings, layout, observed, before_policy, in_year, doubts)


def _norms(table: Callable[[str], Table], layout: Layout) -> Norms:
    norms = Norms(table, layout.territories)
    refuse_contradictions(norms, table)
    return norms
