"""The changes in farm prices that the negotiations agree on, as the first year sees them."""

from dataclasses import replace

import numpy as np

from nordagri.core.tables import Table
from nordagri.jordmod.inputs.checks import refuse
from nordagri.jordmod.inputs.layout import Layout
from nordagri.jordmod.inputs.reuse import reused
from nordagri.jordmod.submodels.markets import Demand, Industry, Trade


@reused
def agreed_demand(
    layout: Layout,
    free_demand: Demand,
    industry: Industry,
    trade: Trade,
    demand_price: Table,
    agreed_price: Table,
    first_year: bool,
) -> Demand:
    """Buyers pay the agreed changes in farm prices. Dairies pass that of milk on in full.

    No agreement takes a price above what imports cost, or below what exports earn.
    """
    if not any(change for _, change in agreed_price.items()):
        return free_demand
    if not first_year:
        cause = (
            "an agreed price holds only at unchanged volumes; use the base first_year, or in the "
            "long run change the quota, tariff or support that would bring the price about"
        )
        raise refuse(agreed_price, cause)
    change, is_milk = agreed_price.array(), layout.has("product", "sector", "raw_milk")
    is_dairy = layout.has("product", "sector", "dairy")
    is_processed = (industry.recipe > 0).any(axis=0)
    is_settled = is_milk | (layout.has("product", "stage", "final") & ~is_processed)
    if strays := [p for p, _ in agreed_price.items() if not is_settled[layout.at("product", p)]]:
        cause = f"{strays[0]} has no agreed farm price; the price of grain is in threshold_price"
        raise refuse(agreed_price, cause)
    # Butter comes with the other products, so many sets of prices would do. This is the smallest.
    recipes = industry.recipe[layout.has("process", "sector", "dairy")]
    dearer_milk = -recipes[:, is_milk] @ change[is_milk]
    change[is_dairy] = np.linalg.lstsq(recipes[:, is_dairy], dearer_milk, rcond=None)[0]
    highest = np.where(trade.traded, trade.world_price + trade.tariff, np.inf)
    lowest, price = trade.export_price * (trade.export_limit > 0), demand_price.array()
    change = np.clip(change, np.minimum(lowest - price, 0), np.maximum(highest - price, 0))
    return replace(free_demand, markup=change[layout.final])
