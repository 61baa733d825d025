"""The plan's first year as it turns out, once the weather is known."""

import numpy as np

from nordagri.kram.submodels import livestock
from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.exchanges import Fields, Harvest, Plan, Rations


def solve(
    conditions: Conditions,
    rations: Rations,
    fields: Fields,
    plan: Plan,
    area: np.ndarray,
    herd: np.ndarray,
) -> dict[str, Harvest]:
    """Weather scales the harvest. Fodder that then falls short this season must be bought."""
    return {
        "harvest": outcome(
            conditions, rations, fields, area[0], herd[0], plan.baled[0], plan.culled[0]
        )
    }


def outcome(
    conditions: Conditions,
    rations: Rations,
    fields: Fields,
    area: np.ndarray,
    herd: np.ndarray,
    baled: np.ndarray,
    culled: np.ndarray,
) -> Harvest:
    """Production, feed use and closing stores by group."""
    layout, norms = conditions.layout, conditions.norms
    planned = area * fields.crop_yield[0]
    crops = planned * norms.weather[conditions.groups.region]
    feed_use = (herd * rations.concentrate[0]) @ livestock.ingredients(norms)
    feed_use += herd @ (np.maximum(-norms.animal_output, 0) * layout.is_market)
    from_animals = np.einsum("ga,gap->gp", herd, np.maximum(rations.net_output[0], 0))
    culls = (culled * norms.animal["cull_weight"]) @ layout.culled_as
    production = crops @ layout.harvested_as + from_animals + culls
    production[:, layout.straw] += baled
    stored = norms.product["stored_share"] * ~layout.is_market
    shortfall = (planned - crops) @ layout.harvested_as * (1 - stored) * layout.is_roughage
    return Harvest(crops, production, feed_use, shortfall, production * stored)
