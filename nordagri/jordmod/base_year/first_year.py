"""The first year of a policy: farms, land, herds and inputs stay as they are, and prices clear.

This is the arithmetic of the negotiations. Rents stay at the base year's, since leases run for
years. Rules on what or how much is farmed have no time to act.
"""

from dataclasses import replace

import numpy as np

from nordagri.core.extension import Extend
from nordagri.core.tables import Table
from nordagri.jordmod.base_year.group_calibration import BaseYear
from nordagri.jordmod.inputs.checks import refuse
from nordagri.jordmod.inputs.sets import LAND_CLASSES, LIMITS
from nordagri.jordmod.submodels.equilibrium import Equilibrium, solve_equilibrium
from nordagri.jordmod.submodels.hidden_costs import HiddenCosts
from nordagri.jordmod.submodels.limits import Target
from nordagri.jordmod.submodels.sector import Sector
from nordagri.methods.pmp import QuadraticCosts

RULES_ON_FARMS = frozenset(("land", "usable_land", "allowed_size", "herd_limit"))
"""The tables that cannot act while farms are held."""
DEMAND = frozenset(("demand_shift", "consumption", "demand_price"))
TAKES_YEARS = DEMAND | RULES_ON_FARMS | {"farm_area", "farm_herd"}
"""The tables whose long-run answer has no first-year figure beside it."""


def is_first_year(horizon: Table, farm_area: Table, base_farm_area: Table) -> bool:
    """Whether volumes are held."""
    if horizon["first_year"] and dict(farm_area.items()) != dict(base_farm_area.items()):
        cause = "land and crops are held in the first year; ask base_2024, or change crop_yield"
        raise refuse(farm_area, cause)
    return bool(horizon["first_year"])


def expected_yield(crop_yield: Table, base_crop_yield: Table, first_year: bool) -> Table:
    """The yields that farmers fertilise for. A first year's harvest comes as a surprise."""
    return base_crop_yield if first_year else crop_yield


def expected_relative_yield(
    relative_yield: Table, base_relative_yield: Table, first_year: bool
) -> Table:
    """The same for each farm type's grass."""
    return base_relative_yield if first_year else relative_yield


def needs_time(target: Target) -> bool:
    """Whether only other farms, or other crops, could meet it."""
    return bool(target.farms.any())


def held_sector(sector: Sector) -> Sector:
    """With no limit on land or quota, no target on farming, and no change of crop."""
    limits = sector.limits
    free = replace(limits, land=limits.land + np.inf, milk_quota=limits.milk_quota + np.inf)
    targets = [target for target in sector.targets if not needs_time(target)]
    targets += [
        replace(target, farms=np.zeros_like(target.farms))
        for target in sector.targets
        if target.kind == "process_ceiling" and needs_time(target)
    ]
    return replace(sector, limits=free, targets=tuple(targets))


def held_costs(base_year: BaseYear) -> HiddenCosts:
    """Each group at its number, with the hidden cost that it has there."""
    flat = QuadraticCosts(base_year.hidden_cost, np.zeros(len(base_year.farms)))
    none = HiddenCosts.none(base_year.sector.layout)
    return replace(none, farms=flat, knee=flat.intercept, held=base_year.farms)


def held_equilibrium(
    sector: Sector,
    hidden: HiddenCosts,
    base_year: BaseYear,
    solver: str | None,
    extend: Extend | None,
) -> Equilibrium:
    """The markets' answer, with the base year's rents."""
    rent = dict(zip(LIMITS, base_year.rent.T, strict=True))
    return replace(
        solve_equilibrium(sector, hidden, solver, extend),
        land_rent=np.column_stack([rent[name] for name in LAND_CLASSES]),
        quota_rent=rent["milk_quota"],
    )
