"""The first year of a policy: farms, land, herds and inputs stay as they are, and prices are held.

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
from nordagri.jordmod.submodels.markets import Trade
from nordagri.jordmod.submodels.sector import Sector
from nordagri.methods.balancing import ratio
from nordagri.methods.pmp import QuadraticCosts

RULES_ON_FARMS = frozenset(("land", "usable_land", "allowed_size", "herd_limit"))
"""The tables that cannot act while farms are held."""
DEMAND = frozenset(
    ("demand_shift", "consumption", "demand_price", "elasticity", "population_share")
)
TAKES_YEARS = DEMAND | RULES_ON_FARMS | {"farm_area", "farm_herd"}
"""The tables whose long-run answer has no first-year figure beside it."""
_STEP = 1e-3
"""NOK. Prices nearer than this are the same. It also keeps imports out of the stocks."""


def is_first_year(
    horizon: Table, agreed_price: Table, farm_area: Table, base_farm_area: Table
) -> bool:
    """Whether volumes are held."""
    if not horizon["first_year"] and agreed_price.array().any():
        cause = (
            "an agreed price holds only at unchanged volumes; use the base first_year, or in the "
            "long run change the quota, tariff or support that would bring the price about"
        )
        raise refuse(agreed_price, cause)
    if horizon["first_year"] and dict(farm_area.items()) != dict(base_farm_area.items()):
        cause = "land and crops are held in the first year; ask base_2024, or change crop_yield"
        raise refuse(farm_area, cause)
    return bool(horizon["first_year"])


def needs_time(target: Target) -> bool:
    """Whether only other farms, or other crops, could meet it."""
    return bool(target.farms.any() or np.any(target.consumed))


def _held_sector(sector: Sector) -> Sector:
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


def regulated_equilibrium(
    sector: Sector,
    hidden: HiddenCosts,
    base_year: BaseYear,
    threshold_price: Table,
    market_regulation: Table,
    solver: str | None,
    extend: Extend | None,
) -> tuple[Sector, Equilibrium]:
    """The markets' answer under regulation, with the base year's rents.

    A stock shows as exports, and is worth the price abroad. On grain it replaces later imports,
    so the state loses the tariff. On other goods farms cover the loss, by a levy on their output.
    """
    sector, is_grain = _held_sector(sector), ~np.isnan(threshold_price.array(np.nan))
    trade = sector.trade
    terms = _regulated_trade(sector, base_year, is_grain, market_regulation)
    solved = solve_equilibrium(replace(sector, trade=terms), hidden, solver, extend)

    is_stored = (terms.export_price > trade.export_price) & (solved.exports > 0)
    paid = np.where(is_stored, solved.value[sector.layout.port], trade.export_price)
    loss = np.where(is_grain, trade.tariff, paid - trade.export_price) * is_stored
    delivered = solved.farms @ sector.farms.production / 1000
    levy = ratio((loss * solved.exports * ~is_grain) @ _made_from(sector), delivered)
    tariff = np.where(solved.imports > 0, terms.tariff, trade.tariff)
    trade = replace(trade, tariff=tariff, export_price=paid, stock_loss=loss, levy=levy)
    rent = dict(zip(LIMITS, base_year.rent.T, strict=True))
    land_rent = np.column_stack([rent[name] for name in LAND_CLASSES])
    solved = replace(solved, land_rent=land_rent, quota_rent=rent["milk_quota"])
    return replace(sector, trade=trade), solved


def _regulated_trade(
    sector: Sector, base_year: BaseYear, is_grain: np.ndarray, market_regulation: Table
) -> Trade:
    """A surplus is stored at the agreed price, and in a shortage the tariff is lowered.

    Neither holds a price against the world's: it is never above what imports cost.
    """
    trade, agreed = sector.trade, base_year.price.copy()
    agreed[sector.layout.final] += sector.demand.markup
    stock, margin = market_regulation.array(np.nan).T
    highest = np.maximum(agreed * (1 + margin), trade.export_price) + _STEP
    tariff = np.fmin(trade.tariff, np.maximum(highest - trade.world_price, 0))
    landed = trade.world_price + tariff
    floor = np.where(is_grain, landed, np.fmin(agreed, landed)) - _STEP
    room = np.where(is_grain, np.inf, stock)
    stores = trade.traded & (room > 0) & (floor > trade.export_price)
    return replace(
        trade,
        tariff=tariff,
        export_price=np.where(stores, floor, trade.export_price),
        export_limit=np.where(stores, np.maximum(room, trade.export_limit), trade.export_limit),
    )


def _made_from(sector: Sector) -> np.ndarray:
    """For each product, the farm product whose sellers pay for its stocks: milk for cheese."""
    recipe, farmed = sector.industry.recipe, np.diag(sector.farms.production.any(axis=0))
    origin = farmed | ((recipe > 0).T @ (recipe < 0) @ farmed)
    return ratio(origin, origin.sum(axis=1, keepdims=True))
