"""The market submodel: the prices at which home and export demand take the year's supply."""

import numpy as np

from nordagri.kram.base_year.fitted import Base
from nordagri.kram.inputs.assumptions import Assumptions
from nordagri.kram.submodels.conditions import Conditions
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
    home = product["home_share"] * base.production
    exports = base.production - base.feed_use - home
    home_slope = product["home_elasticity"] * home
    export_slope = product["outside_response"] * np.maximum(base.production, base.feed_use)
    world_rise = np.log(world / base.norms.world_price)

    held, observed = base.settings.hold_prices, assumptions.observed
    glut = supply - home - exports + home_slope * world_rise
    premium = -ratio(glut, home_slope + export_slope) * (layout.is_market & (not held))
    signal = world * np.exp(premium)

    # Fodder and young stock have already cleared among the groups, in the sector submodel.
    traded = ratio(
        (plan.market_price[0] * base.flows.market_supply).sum(axis=0),
        base.flows.market_supply.sum(axis=0),
    )
    price = signal * np.where(traded > 0, traded / last_expected_price[0], 1.0)
    cleared = layout.is_market & (not held)

    if year == base.year or held:
        # The base year's prices are among those that expectations began from, so they are no news.
        price = price * np.nan_to_num(observed.price[base.year] / base.norms.world_price, nan=1.0)
    elif year <= base.settings.observed_prices_until:
        rise = observed.price[year] / base.norms.world_price
        for _ in range(2):  # a product may follow one that itself follows another
            led = np.where(layout.follows.any(axis=1), rise[layout.follows.argmax(axis=1)], np.nan)
            rise = np.where(np.isnan(rise), led, rise)
        known = ~np.isnan(rise)
        price = np.where(known, rise * world, price)
        # Costs here stay in base-year money, so farmers must see through general inflation.
        signal = np.where(known, price / observed.price_level[year], signal)
        cleared = cleared & ~known

    home_demand = home - home_slope * np.log(signal / base.norms.world_price)
    abroad = np.where(cleared, exports - export_slope * premium, supply - home_demand)
    outside = (plan.outside_demand[0] - plan.emergency[0]).sum(axis=0)
    return {
        "market": Market(price, signal, home_demand, np.where(layout.is_market, abroad, outside))
    }
