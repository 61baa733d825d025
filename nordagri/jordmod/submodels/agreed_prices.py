"""The changes in farm prices that the negotiations agree on, as the first year sees them."""

from dataclasses import replace

import numpy as np
from scipy.optimize import lsq_linear

from nordagri.core.tables import Table
from nordagri.jordmod.inputs.checks import refuse
from nordagri.jordmod.submodels.sector import Sector

_CLEAR = 0.01
"""NOK. An agreed price keeps this far from where trade starts."""


def with_agreed_prices(sector: Sector, price: np.ndarray, agreed_price: Table) -> Sector:
    """Buyers pay the agreed changes to ``price``. Dairies pass that of milk on in full.

    No agreement takes a price above what imports cost, or below what exports earn.
    """
    layout, industry, trade = sector.layout, sector.industry, sector.trade
    if not agreed_price.array().any():
        return sector
    change, is_milk = agreed_price.array(), layout.has("product", "sector", "raw_milk")
    is_dairy = layout.has("product", "sector", "dairy")
    is_processed = (industry.recipe > 0).any(axis=0)
    is_settled = is_milk | (layout.has("product", "stage", "final") & ~is_processed)
    if strays := [p for p, _ in agreed_price.items() if not is_settled[layout.at("product", p)]]:
        cause = f"{strays[0]} has no agreed farm price; the price of grain is in threshold_price"
        raise refuse(agreed_price, cause)
    highest = np.where(trade.traded, trade.world_price + trade.tariff, np.inf)
    lowest = trade.export_price * (trade.export_limit > 0)
    low, high = np.fmin(lowest + _CLEAR - price, -_CLEAR), np.fmax(highest - _CLEAR - price, 0)
    recipes = industry.recipe[layout.has("process", "sector", "dairy")]
    dearer_milk = -recipes[:, is_milk] @ change[is_milk]
    change[is_dairy] = _passed_on(recipes[:, is_dairy], dearer_milk, low[is_dairy], high[is_dairy])
    markup = np.clip(change, low, high)[layout.final]
    return replace(sector, demand=replace(sector.demand, markup=markup))


def _passed_on(
    recipes: np.ndarray, costs: np.ndarray, low: np.ndarray, high: np.ndarray
) -> np.ndarray:
    """The changes in prices that cover as large a share of each process's costs as bounds allow.

    Butter comes with the other products, so many sets of prices would do. This is the smallest.
    """
    # The unknowns are the prices and that share. Breaking even weighs most, and then the share.
    weights = np.append(np.ones(len(low)), 1e5)
    rows = np.vstack([1e8 * np.column_stack([recipes, -costs]), np.diag(weights)])
    bounds = np.append(low, 0), np.append(high, 1)
    aims = np.append(np.zeros(len(rows) - 1), weights[-1])
    return lsq_linear(rows, aims, bounds, "bvls").x[:-1]
