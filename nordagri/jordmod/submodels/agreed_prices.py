"""The changes in farm prices that the negotiations agree on, as the first year sees them."""

from dataclasses import replace

import numpy as np

from nordagri.core.tables import Table
from nordagri.jordmod.inputs.checks import refuse
from nordagri.jordmod.inputs.layout import Layout, by_group
from nordagri.jordmod.inputs.reuse import reused
from nordagri.jordmod.submodels.markets import Demand, Industry, Trade
from nordagri.jordmod.submodels.quotas import Livestock
from nordagri.methods.balancing import ratio


@reused
def milk_price_held(
    layout: Layout,
    free_demand: Demand,
    industry: Industry,
    base_import_quota: Table,
    unchanged: Livestock,
    livestock: Livestock,
    farm_count: Table,
    consumption: Table,
    first_year: bool,
) -> Demand:
    """In the first year the agreed price of milk holds, whatever changes the deliveries.

    Dairies then sell that much less, or more, of every product at the same prices.
    """
    if not first_year or np.array_equal(livestock.output, unchanged.output):
        return free_demand
    farms = by_group(layout, farm_count)
    by_product = layout.sets["output"].membership(layout.sets["product"])
    now, before = (by_product @ (farms @ herds.output) for herds in (livestock, unchanged))
    recipes = industry.recipe[layout.has("process", "sector", "dairy")]
    is_made_of = (recipes > 0).T @ (recipes < 0)
    made_at_home = consumption.array() - base_import_quota.array()
    more = made_at_home * (is_made_of @ ratio(now - before, before))
    return replace(free_demand, markup=free_demand.national.slope @ more[layout.final])


@reused
def agreed_demand(
    layout: Layout,
    held_demand: Demand,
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
        return held_demand
    if not first_year:
        cause = (
            "an agreed price holds only at unchanged volumes; use the base first_year, or in the "
            "long run change the quota, tariff or support that would bring the price about"
        )
        raise refuse(agreed_price, cause)
    change, is_milk = agreed_price.array(), layout.has("product", "sector", "raw_milk")
    is_dairy = layout.has("product", "sector", "dairy")
    is_settled = is_milk | (layout.has("product", "stage", "final") & ~is_dairy)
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
    return replace(held_demand, markup=held_demand.markup + change[layout.final])
