"""Budget support to the groups of 2024, by the rules that real applications are paid by."""

from dataclasses import dataclass, replace

import numpy as np

from nordagri.core.tables import Table
from nordagri.jordmod.inputs.checks import refuse
from nordagri.jordmod.inputs.layout import by_group
from nordagri.jordmod.inputs.reuse import reused
from nordagri.jordmod.inputs.sets import HARVESTS
from nordagri.jordmod.submodels.farms import Factors, Farms
from nordagri.jordmod.submodels.markets import Industry
from nordagri.jordmod.submodels.payments import Holdings
from nordagri.jordmod.submodels.quotas import Livestock
from nordagri.jordmod.submodels.support import Support, bases, price_support
from nordagri.jordmod.submodels.tariffs import TariffIndexing
from nordagri.methods.balancing import ratio


@dataclass(frozen=True, eq=False)
class GroupHoldings(Holdings):
    """A holding for each model farm in each zone of its region, with its share of the group."""

    farm: np.ndarray
    share: np.ndarray


@reused
def group_holdings(
    farms: Farms,
    livestock: Livestock,
    zone_share: Table,
    paid_area: Table,
    grazing: Table,
    response: Table,
) -> GroupHoldings:
    """What the payment rules see of each model farm."""
    layout, shares = farms.layout, zone_share.array()
    region, whole = layout.of["region"], shares.sum(axis=1)
    if (is_off := np.abs(whole - 1) > 0.01).any():
        r = int(np.argmax(is_off))
        cause = f"the shares of {layout.labels('region')[r]} add up to {whole[r]:g}, not to 1"
        raise refuse(zone_share, cause)
    farm, zone = np.nonzero(shares[region])
    area = np.einsum("fh,fch->fc", livestock.land, paid_area.array()[region])
    pasture, outfield = np.einsum("fa,agk->kfg", farms.animals[farm], grazing.array())
    share = (shares / whole[:, None])[region[farm], zone]
    animals = farms.animals[None, farm]
    return GroupHoldings(
        region[farm],
        zone,
        animals,
        area[farm],
        pasture,
        outfield,
        farm,
        share,
        spread=response["size_spread"],
    )


@reused
def group_schemes(
    farms: Farms,
    factors: Factors,
    holdings: GroupHoldings,
    payments: Support,
    basic_support: Table,
    regional_support: Table,
    other_support: Table,
) -> Support:
    """Price support, the production payments averaged over zones, and the smaller schemes."""
    averaged = {
        scheme: np.bincount(holdings.farm, holdings.share * paid)
        for scheme, paid in payments.schemes.items()
    }
    other = bases(farms, factors) @ other_support.array()
    return Support(
        price_support(farms, basic_support, regional_support) | averaged | {"other": other}
    )


@reused
def paid_crop_swaps(
    processes: Industry,
    farms: Farms,
    indexing: TariffIndexing,
    farm_count: Table,
    zone_share: Table,
    paid_area: Table,
    area_rate: Table,
    base_area_rate: Table,
    landscape_rate: Table,
    base_landscape_rate: Table,
    regional_support: Table,
    base_regional_support: Table,
    support_rate: Table,
    base_support_rate: Table,
    support_by_region: Table,
) -> Industry:
    """Growing one grain in place of another gains its payments, and loses the other's.

    The swap's cost holds the base year's payments, so only their changes count. They are taken
    at the rates and yields of the regions that grow milling wheat.
    """
    layout, recipe = farms.layout, processes.recipe
    number = by_group(layout, farm_count)
    decares = layout.total("region", number * farms.food_grain_area)
    kg = layout.total("region", number * farms.production[:, layout.at("product", "food_grain")])
    by_crop = zone_share.array() @ (area_rate.array() - base_area_rate.array())[..., 0]
    by_crop += landscape_rate.array() - base_landscape_rate.array()
    by_harvest = np.einsum("rc,rch->hr", by_crop, paid_area.array())
    regional = (regional_support.array() - base_regional_support.array()).T
    flat = (support_rate.array() - base_support_rate.array())[:, None] * support_by_region.array(1)
    more = indexing.more_write_down.copy()
    for grain in ("feed_grain", "food_grain"):
        per_kg = regional[layout.at("output", grain)] + flat[layout.at("basis", grain)]
        paid = by_harvest[HARVESTS.index(grain)] @ decares + per_kg @ kg
        more[layout.at("product", grain)] += ratio(paid, kg.sum())
    is_swap = processes.swaps(farms.production)
    return replace(processes, support=processes.support + is_swap * (recipe @ more))
