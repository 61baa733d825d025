"""The market submodel: the prices at which home and export demand take the year's supply."""

import numpy as np

from nordagri.core.errors import Fault, InputError
from nordagri.core.inputs import Inputs
from nordagri.kram.base import Base
from nordagri.kram.conditions import Conditions
from nordagri.kram.exchanges import Harvest, Market, Plan
from nordagri.methods.balancing import ratio


def observed_prices(inputs: Inputs, base: Base, year: int) -> np.ndarray:
    """The year's observed prices by product, and NaN where there is none."""
    table = inputs.table("observed_price")
    prices = np.array([table.get((product, year), np.nan) for product in base.layout.products])
    if year > base.year and np.isnan(prices).all():
        cause = f"the year {year} is missing, but the setting 'observed_prices_until' asks for it"
        raise InputError(Fault(cause, table.file))
    return prices


def solve(
    year: int,
    inputs: Inputs,
    conditions: Conditions,
    base: Base,
    plan: Plan,
    harvest: Harvest,
    last_expected_price: np.ndarray,
) -> dict[str, Market]:
    """Demand falls with the log of the price: at home from the base, abroad from the world."""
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

    held = bool(base.settings["hold_prices"])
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
        price = price * np.nan_to_num(
            observed_prices(inputs, base, base.year) / base.norms.world_price, nan=1.0
        )
    elif year <= base.settings["observed_prices_until"]:
        rise = observed_prices(inputs, base, year) / base.norms.world_price
        for _ in range(2):  # a product may follow one that itself follows another
            led = np.where(layout.follows.any(axis=1), rise[layout.follows.argmax(axis=1)], np.nan)
            rise = np.where(np.isnan(rise), led, rise)
        known = ~np.isnan(rise)
        price = np.where(known, rise * world, price)
        # Costs here stay in base-year money, so farmers must see through general inflation.
        signal = np.where(known, price / inputs.table("price_level")[year], signal)
        cleared = cleared & ~known

    home_demand = home - home_slope * np.log(signal / base.norms.world_price)
    abroad = np.where(cleared, exports - export_slope * premium, supply - home_demand)
    outside = (plan.outside_demand[0] - plan.emergency[0]).sum(axis=0)
    return {
        "market": Market(price, signal, home_demand, np.where(layout.is_market, abroad, outside))
    }
