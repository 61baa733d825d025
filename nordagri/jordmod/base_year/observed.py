"""The optional calibration to observed activity, by positive mathematical programming.

The first phase solves the policy of the unchanged tables with each location held at its observed
activity. The duals become unobserved costs that rise with the activity, so that the model meets
the observations by itself and moves smoothly away from them.
"""

from dataclasses import replace

import numpy as np

from nordagri.core.tables import Table
from nordagri.jordmod.inputs.reuse import reused
from nordagri.jordmod.submodels.equilibrium import solve_equilibrium
from nordagri.jordmod.submodels.hidden_costs import HiddenCosts, ObservedActivities
from nordagri.jordmod.submodels.limits import NATIONAL
from nordagri.jordmod.submodels.sector import Sector
from nordagri.methods import pmp as method

# The statistics of labour and land cover more kinds of farming than the model does, and the total
# of grain follows from the herds and the import quotas.
_SPLIT_ONLY = ("employment", "land_use", "grain")


def arable_adjusted(sector: Sector, pmp: Table) -> Sector:
    """Room for the rural crops that are observed. Total land stays as it is."""
    layout, land = sector.layout, sector.limits.land.copy()
    rural = layout.has("region", "location", "rural")
    land[rural, layout.at("land_class", "arable")] *= pmp["rural_arable_factor"]
    return replace(sector, limits=replace(sector.limits, land=land))


def _weights(sector: Sector, keys: tuple[tuple[str, str], ...]) -> np.ndarray:
    """What a thousand farms add to each activity."""
    layout, farms = sector.layout, sector.farms
    per_farm = dict(zip(layout.labels("product"), farms.production.T / 1000, strict=True))
    per_farm["grain"] = farms.harvest_of("grain") / 1000
    per_farm["employment"] = sector.factors.labour
    per_farm["land_use"] = farms.total_area / 1000
    location = layout.of["location"]
    return np.array([per_farm[item] * (location == layout.at("location", at)) for at, item in keys])


def _unit_worth(sector: Sector, farms: np.ndarray, account_price: Table, item: str) -> float:
    """What the elasticity refers to: a price, the average wage, or the area costs of a decare."""
    costs = sector.costs
    if item == "employment":
        wages = farms @ (costs.family_labour + costs.hired_labour)
        return wages / (farms @ sector.factors.labour) / 1000
    if item == "land_use":
        return farms @ costs.other_inputs["area_costs"] / (farms @ sector.farms.total_area)
    return account_price["feed_grain" if item == "grain" else item]


@reused
def _calibrated(
    reference: Sector,
    pmp: Table,
    observed_activity: Table,
    account_price: Table,
    solver: str | None,
) -> HiddenCosts:
    sector = arable_adjusted(reference, pmp)
    locations, items = observed_activity.labels("location"), observed_activity.labels("activity")
    keys = tuple((location, item) for location in locations for item in items)
    weights, observed = _weights(sector, keys), observed_activity.array()

    # Where a floor sets the national level, too, only the split is met. The last share follows.
    floors = {target.product for target in sector.targets if target.group == NATIONAL}
    by_share = np.array([item in floors or item in _SPLIT_ONLY for item in items])
    share = (observed / observed.sum(axis=0) * by_share).ravel()
    level = observed * ~by_share
    slack = np.zeros_like(level)
    slack[-1, by_share] = np.inf
    free = method.QuadraticCosts(np.zeros(len(keys)), np.zeros(len(keys)))
    low, high = (level - slack).ravel(), (level + slack).ravel()
    held, none = (
        ObservedActivities(keys, weights, free, share, low, high),
        HiddenCosts.none(sector.layout),
    )
    first_phase = solve_equilibrium(sector, replace(none, activities=held), solver)

    reached = weights @ first_phase.farms
    worth = [_unit_worth(sector, first_phase.farms, account_price, item) for _, item in keys]
    slope = method.elasticity_slopes(reached, worth, pmp["supply_elasticity"])
    costs = method.calibrate(reached, first_phase.unobserved_cost, slope)
    rent = float(costs.marginal(reached) @ reached) - costs.total(reached)
    released = replace(held, costs=costs, low=low - np.inf, high=high + np.inf)
    return replace(none, activities=released, fixed_cost=rent)


def unobserved_costs(
    sector: Sector,
    reference: Sector,
    pmp: Table,
    observed_activity: Table,
    account_price: Table,
    solver: str | None,
) -> HiddenCosts:
    """The costs calibrated on ``reference``, laid on the farms of ``sector``."""
    calibrated = _calibrated(reference, pmp, observed_activity, account_price, solver)
    weights = _weights(sector, calibrated.activities.keys)
    return replace(calibrated, activities=replace(calibrated.activities, weights=weights))
