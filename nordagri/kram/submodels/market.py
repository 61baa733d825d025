"""The market submodel: the prices at which home and export demand take the year's supply."""

import numpy as np

from nordagri.kram.base_year.fitted import Base
from nordagri.kram.inputs.assumptions import Assumptions
from nordagri.kram.inputs.exogenous import Norms
from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.demand_policy import buyers_gain, with_demand_policy
from nordagri.kram.submodels.exchanges import Harvest, Market, Plan
from nordagri.methods.balancing import ratio


def solve(
    year: int,
    assumptions: Assumptions,
    conditions: Conditions,
    base: Base,
    plan: Plan,
    harvest: Harvest,
    last_expected_price: np.ndarray,
) -> dict[str, Market]:
    """Find the prices that clear the year's supply.

    Demand falls with the log of the price: at home from the base, abroad from the world.
    """
    layout, product, world = (
        conditions.layout,
        conditions.norms.product,
        conditions.norms.world_price,
    )
    supply = (harvest.production - harvest.feed_use).sum(axis=0)
    made, fed = base.production.sum(axis=0), base.feed_use.sum(axis=0)
    home = product["home_share"] * made
    extra = conditions.paid.extra_exports
    exports = made - fed - home + (0.0 if extra is None else extra)
    home_slope, export_slope = demand_slopes(base, conditions.norms)
    world_rise = np.log(world / base.norms.world_price)

    held, known = base.settings.hold_prices, conditions.paid.is_observed
    # In an anchored run, demand is placed so that history clears at the observed price.
    cleared = layout.is_market & (~known | (extra is not None)) & (not held)
    glut = supply - home - exports + home_slope * world_rise
    premium = -ratio(glut, home_slope + export_slope) * cleared
    signal = world * np.exp(premium)

    # Fodder and young stock have already cleared among the groups, in the sector submodel.
    traded = ratio(
        (plan.market_price[0] * base.flows.market_supply).sum(axis=0),
        base.flows.market_supply.sum(axis=0),
    )
    planned = last_expected_price[0] * conditions.news
    scarcity = np.where(base.flows.market_supply.any(axis=0), traded / planned, 1.0)
    price = np.where(known, signal, signal * scarcity)
    if year == base.year or held:
        # The base year's prices are among those that expectations began from, so they are no news.
        price = price * np.nan_to_num(assumptions.observed.price / base.norms.world_price, nan=1.0)

    home_demand = home - home_slope * np.log(signal / base.norms.world_price)
    abroad = np.where(cleared, exports - export_slope * premium, supply - home_demand)
    outside = (plan.outside_demand[0] - plan.emergency[0]).sum(axis=0)
    usual = np.where(layout.is_young_stock, base.flows.outside_demand.sum(axis=0), exports)
    dearer_abroad = usual.clip(min=0) * (world - base.norms.world_price) * ~layout.is_fodder
    market = Market(
        price=price,
        price_signal=signal,
        home_demand=home_demand,
        net_exports=np.where(layout.is_market, abroad, outside),
        premium=np.exp(premium),
        scarcity=scarcity,
        home_surplus=buyers_gain(home, home_slope, base.norms.world_price, signal)
        * layout.is_market,
        foreign_surplus=buyers_gain(exports, export_slope, world, signal) - dearer_abroad,
    )
    last_stop = assumptions.in_year.get(year - 1, base.norms).exports["stop"]
    slopes = home_slope, export_slope
    market = with_demand_policy(market, conditions, *slopes, last_stop, hold_prices=held)
    return {"market": market}


def demand_slopes(base: Base, norms: Norms) -> tuple[np.ndarray, np.ndarray]:
    """Tonnes less that are bought at home, and abroad, for a log point more on each price.

    Where a shop price is given, the elasticity is to that, and farms get only a part of it.
    """
    shop = norms.home_market
    in_shops = 1000 * shop["shop_weight"] * shop["shop_price"]
    farm_share = np.where(in_shops > 0, ratio(base.norms.world_price, in_shops), 1.0)
    made, fed, product = base.production.sum(axis=0), base.feed_use.sum(axis=0), norms.product
    home = product["home_elasticity"] * farm_share * (product["home_share"] * made)
    return home, product["outside_response"] * np.maximum(made, fed)
