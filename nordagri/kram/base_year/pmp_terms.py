"""Calibrating the sector submodel's PMP terms (S9).

Every row is given its base-year price: observed for land, and implied by the other submodels for
the rest. What an activity would then still earn is the cost that the data do not show.
"""

from dataclasses import replace

import numpy as np

from nordagri.core.errors import InputError
from nordagri.kram.base_year.fitted import Base, HiddenCost
from nordagri.kram.submodels.sector.coefficients import coefficients
from nordagri.kram.submodels.sector.land import in_the_fields
from nordagri.kram.submodels.sector.objective import LAST_HOURS, variables
from nordagri.kram.submodels.sector.programme import Programme, SectorSolution
from nordagri.kram.submodels.sector.situation import Situation
from nordagri.kram.submodels.soil_reserves import NUTRIENTS
from nordagri.methods import pmp
from nordagri.methods.balancing import ratio


def calibrate(x: Situation, programme: Programme) -> Base:
    """The base with the PMP terms at which the base plan is optimal, at base prices."""
    base, groups, flows, norms = x.base, x.base.groups, x.base.flows, x.base.norms
    bare = replace(x, base=replace(base, hidden_costs={}))
    programme.load(variables(bare), coefficients(bare))
    priced = _at_base_prices(x, programme)

    parameter, price = norms.parameter, norms.world_price
    # An animal that is kept at a loss, such as a suckler cow, answers to its full cost.
    per_head = base.revenue_per_head - priced.reduced_cost("animals")[0].clip(max=0)
    slopes = {
        "area": _crop_slopes(x),
        "animals": ratio(per_head, norms.response["herd_elasticity"] * groups.herd),
        "baled": ratio(price[base.layout.straw], parameter["baling_elasticity"] * flows.baled),
        "remix": ratio(price, parameter["ration_elasticity"] * flows.fed),
        "sold": ratio(parameter["trade_cost"] * price, flows.goods.at(groups.area, groups.herd)),
        "manure_sold": ratio(
            parameter["manure_trade_cost"], flows.manure.at(groups.area, groups.herd)
        ),
    }
    levels = {
        "area": groups.area,
        "animals": groups.herd,
        "baled": flows.baled,
        "remix": np.zeros(flows.fed.shape),
        "sold": flows.sold,
        "manure_sold": flows.manure_sold,
    }
    hidden_costs = {
        name: HiddenCost(levels[name], slopes[name], priced.reduced_cost(name)[0])
        for name in slopes
    }
    if base.settings.howitt_pmp:
        hidden_costs["area"] = _howitt(hidden_costs["area"], base.land_rent)

    herd, loss = hidden_costs["animals"], parameter["shutdown_loss"] * per_head
    far_slope = ratio(per_head, parameter["shutdown_elasticity"] * groups.herd)
    hidden_costs["animals"] = herd._replace(
        knee=herd.level - ratio(loss, herd.slope),
        slope_beyond_knee=np.minimum(herd.slope, far_slope),
        side=-1,
    )
    catch = x.conditions.catch_crops
    rising = ratio(parameter["catch_crop_spread"] * catch.cost[0], groups.area @ catch.room)
    hidden_costs["extra_catch_crop"] = HiddenCost(0 * rising, rising, 0 * rising)
    return replace(base, hidden_costs=hidden_costs, revenue_per_head=per_head)


def _at_base_prices(x: Situation, programme: Programme) -> SectorSolution:
    layout, groups, norms, fields = x.base.layout, x.base.groups, x.base.norms, x.fields
    price, wage = norms.world_price, norms.factor_price
    hours = groups.area @ norms.crop["labour"] + groups.herd @ norms.animal["labour"]
    to_spare = ((1 - ratio(hours, groups.family_hours)) / LAST_HOURS).clip(0, 1)
    buys = np.stack([fields.mineral_phosphorus, fields.mineral_potassium], axis=-1) > 0
    prices = {
        "land": x.base.land_rent - in_the_fields(x, groups.area, x.stocks.straw_ploughed),
        "labour": wage["hired_labour"] - to_spare * (wage["hired_labour"] - wage["family_labour"]),
        "herd_dynamics": layout.replaced_by @ price + norms.animal["entry_cost"],
        "roughage_need": x.base.flows.ration_share @ price,
        "feed_balance": price,
        "young_stock_balance": price,
        "trade": price,
        "dressing": fields.dressing_value,
        "nutrient_need": buys * np.array([wage[name] for name in NUTRIENTS]),
        "nitrogen_quota": fields.quota_price,
    }
    # Manure is worth what spreading it earns, and trades at its district's mean value.
    worth, spread = programme.priced(prices).reduced_cost("spread")[0], fields.manure_spread[0]
    mean = ratio(groups.in_district @ (worth * spread), groups.in_district @ spread)
    return programme.priced(prices | {"manure_balance": worth, "manure_trade": mean})


def _crop_slopes(x: Situation) -> np.ndarray:
    """Slopes that meet the elasticities within each group, whose land is fixed."""
    base, groups, elasticity = x.base, x.base.groups, x.base.norms.crop_elasticity
    revenue = base.flows.crop_yield * (base.layout.harvested_as @ base.norms.world_price)
    # Fallow sells nothing, so its elasticity refers to the rent of its land.
    revenue = np.where(revenue > 0, revenue, base.land_rent[:, None])
    slopes = np.zeros(groups.area.shape)
    for g, grown in enumerate(groups.area > 0):
        try:
            slopes[g, grown] = pmp.elasticity_slopes(
                groups.area[g, grown], revenue[g, grown], elasticity[grown], np.ones(grown.sum())
            )
        except InputError:
            # One crop fills most of this group's land; it gets the elasticity at a fixed rent.
            slopes[g, grown] = pmp.elasticity_slopes(
                groups.area[g, grown], revenue[g, grown], elasticity[grown]
            )
    return slopes


def _howitt(curve: HiddenCost, land_rent: np.ndarray) -> HiddenCost:
    """Plain PMP: the marginal crop sets the land rent, and the others' surplus their slopes."""
    slope, rent = np.zeros(curve.level.shape), np.zeros(curve.level.shape)
    for g, grown in enumerate(curve.level > 0):
        level = curve.level[g, grown]
        costs, _ = pmp.howitt(
            level, curve.at_normal_level[g, grown] + land_rent[g], np.ones(len(level))
        )
        slope[g, grown], rent[g, grown] = costs.slope, costs.marginal(level)
    return HiddenCost(curve.level, slope, rent)
