"""How a tax in the shops and a closed export market move a market that has cleared.

A tax ``t`` on a shop price ``p`` takes the share ``e ln(1 + t / p)`` off home demand, with ``e``
its elasticity. A stop takes away a share of the buyers abroad, and of their response to the price.
The price then falls along what is left of both demand curves, at most to a value for disposal.
"""

import numpy as np

from nordagri.kram.inputs.layout import NEXT_YEAR
from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.exchanges import Market
from nordagri.methods.balancing import ratio


def buyers_gain(
    quantity: np.ndarray, slope: np.ndarray, usual: np.ndarray, price: np.ndarray
) -> np.ndarray:
    """What buyers gain as the price goes from ``usual``: the area beside their demand curve."""
    return slope * (price * np.log(price / usual) - price + usual) - quantity * (price - usual)


def with_demand_policy(
    market: Market,
    conditions: Conditions,
    home_slope: np.ndarray,
    export_slope: np.ndarray,
    last_stop: np.ndarray,
    *,
    hold_prices: bool,
) -> Market:
    """The market, cleared again. A stop strikes after the plan, and teaches only if it lasts."""
    norms, signal = conditions.norms, market.price_signal
    tax, shop = norms.consumption_tax, norms.home_market
    deterred = norms.product["home_elasticity"] * np.log1p(ratio(tax, shop["shop_price"]))
    lost_at_home = market.home_demand * np.minimum(deterred, 1)
    exports = market.net_exports
    stop, next_stop = (
        np.where(exports > 0, conditions.ahead[t].exports["stop"], 0.0) for t in (0, NEXT_YEAR)
    )

    # New buyers take time to find, so those who are left respond less in a stop's first year.
    sudden = np.where(stop > last_stop, norms.policy_parameter["diverted_share"], 1.0)
    slope_now = sudden * export_slope

    def log_change(closed: np.ndarray, abroad: np.ndarray) -> np.ndarray:
        if hold_prices:
            return np.zeros(len(signal))
        glut, slope = lost_at_home + closed * exports, home_slope + (1 - closed) * abroad
        floor = np.log(norms.policy_parameter["disposal_value"] * norms.world_price / signal)
        return np.maximum(-glut / np.maximum(slope, 1e-9), floor.clip(max=0))

    change, lasting = (
        log_change(stop, slope_now),
        log_change(np.minimum(stop, next_stop), export_slope),
    )
    price = signal * np.exp(change)
    home = market.home_demand - lost_at_home - home_slope * change
    abroad = (1 - stop) * (exports + (lost_at_home if hold_prices else -slope_now * change))

    # Imported goods pay the tax too, and their buyers give them up in the same proportion.
    sold_in_shops = 1000 * ratio(shop["shop_weight"], shop["danish_share"])
    at_home = buyers_gain(market.home_demand - lost_at_home, home_slope, signal, price)
    at_home -= tax * sold_in_shops * (home + lost_at_home / 2)
    in_open_markets = (1 - stop) * buyers_gain(exports, slope_now, signal, price)
    return market._replace(
        price=market.price * np.exp(change),
        price_signal=signal * np.exp(lasting),
        premium=market.premium * np.exp(lasting),
        passing=np.exp(change - lasting),
        home_demand=home,
        net_exports=abroad,
        unsold=market.home_demand + exports - home - abroad,
        home_surplus=market.home_surplus + at_home,
        foreign_surplus=market.foreign_surplus + in_open_markets,
        tax_revenue=tax * sold_in_shops * home,
    )
