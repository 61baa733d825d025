"""The first year of a policy: farms, land, herds and inputs stay as they are, and prices clear.

This is the arithmetic of the negotiations. Rents stay at the base year's, since leases run for
years. Rules on what or how much is farmed have no time to act.
"""

from dataclasses import replace
from functools import cache

import numpy as np
from scipy.optimize import brentq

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
_STEP = 1e-3
"""NOK. Prices nearer than this are the same. It also keeps imported grain out of the stocks."""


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


def with_grain_stocks(sector: Sector, threshold_price: Table) -> Sector:
    """The target price of grain holds, since what mills cannot use is stored and not dumped.

    A stock replaces later imports. So it is worth the world price, and the state loses the tariff.
    """
    trade, is_stored = sector.trade, ~np.isnan(threshold_price.array(np.nan))
    stocks = replace(
        trade,
        export_price=np.where(
            is_stored, trade.world_price + trade.tariff - _STEP, trade.export_price
        ),
        export_limit=np.where(is_stored, np.inf, trade.export_limit),
        tariff_forgone=trade.tariff * is_stored,
    )
    return replace(sector, trade=stocks)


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


def nearest_agreed_milk_price(
    sector: Sector,
    hold: np.ndarray,
    hidden: HiddenCosts,
    base_year: BaseYear,
    solver: str | None,
    extend: Extend | None,
) -> tuple[Sector, Equilibrium]:
    """Other deliveries never move milk away from its agreed price, but may bring it back.

    ``hold`` is the part of the demand's markup that keeps deliveries from moving the price. It is
    let go as far as that offsets the rest of the policy, as when a quota cut meets more imports.
    """
    layout, today = sector.layout, base_year.sector
    milk = layout.at("product", "cow_milk")
    delivered = layout.total("demand_area", base_year.farms * today.farms.production[:, milk])

    def price(equilibrium: Equilibrium) -> float:
        return float(np.average(equilibrium.value[:, milk], weights=delivered))

    @cache
    def solved(let_go: float) -> tuple[Sector, Equilibrium]:
        demand = replace(sector.demand, markup=sector.demand.markup - let_go * hold)
        tried = replace(sector, demand=demand)
        return tried, held_equilibrium(tried, hidden, base_year, solver, extend)

    if not hold.any():
        return solved(0)
    deliveries_alone = replace(
        sector,
        demand=replace(today.demand, markup=sector.demand.markup),
        trade=today.trade,
        industry=today.industry,
        targets=tuple(target for target in sector.targets if target.kind == "process_ceiling"),
    )
    agreed = price(solve_equilibrium(deliveries_alone, hidden, solver, None))

    def gap(let_go: float) -> float:
        return price(solved(let_go)[1]) - agreed

    if abs(gap(0)) < _STEP:
        return solved(0)
    if gap(0) * gap(1) < 0:
        return solved(brentq(gap, 0, 1, xtol=1e-4))
    # Where imports set the price either way, they also make up for the deliveries.
    return solved(1 if abs(gap(1)) < abs(gap(0)) + _STEP else 0)
