"""The base year's flows of fodder, young stock and manure, which no statistic gives by group."""

import numpy as np

from nordagri.core.errors import InputError
from nordagri.kram.base_year.fitted import BaseFlows, Flow
from nordagri.kram.base_year.groups import Groups
from nordagri.kram.inputs.layout import Layout
from nordagri.kram.inputs.territories import COUNTRY
from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.exchanges import Rations
from nordagri.methods.balancing import ras, ratio


def by_market(values: np.ndarray, layout: Layout, groups: Groups) -> np.ndarray:
    """Sum group values to their markets: roughage by district, straw and young stock nationally."""
    territories = groups.territories
    markets = np.outer(territories.among(layout.districts), layout.is_roughage)
    markets |= np.outer(territories.among([COUNTRY]), layout.is_straw | layout.is_young_stock)
    return territories.total(values) * markets


def ration_shares(conditions: Conditions, crop_yield: np.ndarray) -> np.ndarray:
    """Each group's mix of roughages: near what it grows, and in total like its district's."""
    layout, groups = conditions.layout, conditions.groups
    grown = (groups.area * crop_yield) @ layout.harvested_as * layout.is_roughage
    need = groups.herd @ conditions.norms.animal["roughage"]
    shares = np.zeros(grown.shape)
    for district, members in zip(layout.districts, groups.in_district.astype(bool), strict=True):
        supply, eaten = grown[members].sum(axis=0), need[members].sum()
        if eaten > supply.sum():
            raise InputError(
                f"in {district} the base year's herds eat {eaten:,.0f} t of roughage but "
                f"{supply.sum():,.0f} t is grown; check base_yield, base_area and animal_parameter"
            )
        # A group that grows none of its own eats the district's mix.
        prior = np.where(grown[members].any(axis=1, keepdims=True), grown[members], supply)
        fed = ras(prior, need[members], supply * ratio(eaten, supply.sum()))
        shares[members] = ratio(fed, need[members, None])
    return shares


def base_flows(
    conditions: Conditions, rations: Rations, crop_yield: np.ndarray, ration_share: np.ndarray
) -> BaseFlows:
    """Balance every group's goods by trade, and every market by demand from outside."""
    layout, groups, norms = conditions.layout, conditions.groups, conditions.norms
    goods = ~layout.is_market
    yields = np.maximum(norms.animal_output, 0) * goods
    replaced = norms.animal["replacement"][:, None] * layout.replaced_by
    eats = rations.roughage[0][..., None] * ration_share[:, None]
    needs = np.maximum(-norms.animal_output, 0) * goods + replaced + eats
    used = np.einsum("ga,gap->gp", groups.herd, needs)

    # Every group bales the same share of its straw: enough for the herds and the power plants.
    straw = groups.area @ norms.crop["straw"]
    wanted = used[:, layout.straw].sum() + norms.parameter["straw_for_energy"]
    if wanted > straw.sum():
        raise InputError(f"the base year needs {wanted:,.0f} t of straw but has {straw.sum():,.0f}")
    baled_share = ratio(wanted, straw.sum())
    grows = crop_yield[..., None] * layout.harvested_as * goods
    grows[..., layout.straw] = norms.crop["straw"] * baled_share
    made = np.einsum("gc,gcp->gp", groups.area, grows) + groups.herd @ yields

    produced = np.einsum("ga,gam->gm", groups.herd, rations.manure[0])
    manure_sold = _manure_trade(conditions, produced)
    bought_per_hectare = np.maximum(-manure_sold, 0) / groups.land[:, None]
    return BaseFlows(
        crop_yield=crop_yield,
        milk=groups.herd[:, layout.dairy_cows] * groups.milk_yield,
        ration_share=ration_share,
        fed=np.einsum("ga,gap->gp", groups.herd, eats),
        baled=straw * baled_share,
        made=made,
        sold=made - used,
        manure_sold=manure_sold,
        goods=Flow(grows, yields + needs),
        manure=Flow(
            bought_per_hectare[:, None].repeat(len(layout.crops), axis=1), rations.manure[0]
        ),
        market_supply=by_market(np.maximum(made, used), layout, groups),
        outside_demand=by_market(made - used, layout, groups),
    )


def _manure_trade(conditions: Conditions, produced: np.ndarray) -> np.ndarray:
    """Groups part with manure above a set dose, and their neighbours take it by spare room."""
    groups, norms = conditions.groups, conditions.norms
    takes_manure = (norms.crop["manure_efficiency"] > 0) & (norms.crop["nitrogen_norm"] > 0)
    room = norms.parameter["manure_kept"] * (groups.area @ takes_manure) - produced.sum(axis=1)
    if (overfull := groups.in_district @ room < 0).any():
        district = conditions.layout.districts[overfull.argmax()]
        raise InputError(
            f"{district} has more manure than its land holds at the dose 'manure_kept'"
        )
    sold = produced * ratio(np.maximum(-room, 0), produced.sum(axis=1))[:, None]
    return sold - groups.share_out(groups.in_district @ sold, np.maximum(room, 0)[:, None])
