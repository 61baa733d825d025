"""Who gains when dearer fertiliser makes manure worth more.

Manure cannot travel far, so the neighbour who takes it has the stronger hand. Those who hand it on
get only ``manure_price_share`` of a change in its value, and the rest stays with the land that it
is spread on. One more animal's manure is handed on, so herds answer that share alone.
"""

import numpy as np

from nordagri.kram.inputs.schema.sets import MINERAL_NITROGEN
from nordagri.kram.submodels.sector.situation import Situation
from nordagri.kram.submodels.soil_reserves import NUTRIENTS, drawn_on


def left_with_the_land(x: Situation) -> np.ndarray:
    """DKK a kg of nitrogen, by planning year, group and manure. It is zero at base-year prices."""
    conditions = x.conditions
    now, before, manure = conditions.norms, conditions.before, conditions.norms.manure
    # The subsidy for less fertiliser counts manure too, so it adds nothing to manure's value.
    levy = conditions.emission_price(x.cap_price)[..., MINERAL_NITROGEN]
    levy = levy - conditions.fertiliser_subsidy - before.tax[x.base.groups.region, MINERAL_NITROGEN]
    dearer = now.factor_price["nitrogen"] - before.factor_price["nitrogen"] + levy
    rise = dearer[..., None] * manure["required_utilisation"]

    soil = drawn_on(now, before, np.zeros(()))
    for n, name in enumerate(NUTRIENTS):
        need_met = soil.bought_share[..., n] * (now.factor_price[name] + soil.cost[..., n])
        rise = rise + (need_met - before.factor_price[name])[..., None] * manure[name]
    return (1 - now.parameter["manure_price_share"]) * rise
