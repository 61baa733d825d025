"""The values of the parameters in ``symbols``. An infinite bound switches a rule off."""

import numpy as np

from nordagri.kram.inputs.layout import HORIZON
from nordagri.kram.inputs.schema.sets import LEACHED
from nordagri.kram.submodels.sector import coast
from nordagri.kram.submodels.sector.hidden_costs import set_aside_rate
from nordagri.kram.submodels.sector.land import land_rules
from nordagri.kram.submodels.sector.programme import Numbers
from nordagri.kram.submodels.sector.situation import Situation
from nordagri.kram.submodels.soil_reserves import NUTRIENTS


def coefficients(x: Situation) -> dict[str, Numbers]:
    """Every parameter that the constraints name, and the calendar for a modeller's own."""
    calendar = {"calendar_year": x.conditions.years}
    return (
        calendar
        | _land(x)
        | _catch_crops(x)
        | _knees(x)
        | _herds(x)
        | _goods(x)
        | _fertiliser(x)
        | _caps(x)
    )


def _opening(values: np.ndarray) -> np.ndarray:
    """Last year's stocks enter the first planning year only."""
    return (np.arange(HORIZON) == 0)[:, None, None] * values


def _quota(share: np.ndarray, base_production: np.ndarray) -> np.ndarray:
    applies = np.isfinite(share)
    return np.where(applies, np.where(applies, share, 0.0) * base_production, np.inf)


def _land(x: Situation) -> dict[str, Numbers]:
    layout, crop, policy = x.conditions.layout, x.conditions.norms.crop, x.conditions.policy
    land, beet, groups = x.structure.land, layout.sugar_beet, x.base.groups
    bounds = {}
    for rule in land_rules(x).values():
        hectares = land.reshape(-1, *[1] * (rule.per_hectare.ndim - 2))
        bounds[rule.bound] = rule.per_hectare * hectares - rule.taken
    base_beet = groups.area[:, beet] * x.base.flows.crop_yield[:, beet]
    beet_rights = groups.share_out(groups.in_district @ base_beet, base_beet * land / groups.land)
    return bounds | {
        "green": crop["green"],
        "arable": crop["arable"],
        "fallow": layout.is_fallow * 1.0,
        "set_aside_rate": set_aside_rate(x.conditions, x.structure.pattern),
        "set_aside_bound": np.where(policy["set_aside"] > 0, 0.0, np.inf),
        "beet_yield": x.fields.crop_yield[..., beet],
        "beet_allowed": _quota(x.conditions.quota["sugar_beet"], beet_rights),
        "straw_yield": crop["straw"],
        "crop_hours": crop["labour"],
    }


def _catch_crops(x: Situation) -> dict[str, Numbers]:
    catch = x.conditions.catch_crops
    return {
        "cover_room": catch.room,
        "kept_share": catch.kept_share,
        "free_share": 1 - catch.kept_share,
    }


def _knees(x: Situation) -> dict[str, Numbers]:
    def bound(name: str) -> Numbers:
        if (curve := x.hidden_costs.get(name)) is None:
            return np.inf
        return np.where(curve.slope_drop > 0, -curve.side * curve.scale * curve.knee, np.inf)

    return {
        "fallow_bound": bound("area"),
        "herd_bound": bound("animals"),
    }


def _herds(x: Situation) -> dict[str, Numbers]:
    animal, rations, cows = x.conditions.norms.animal, x.rations, x.conditions.layout.dairy_cows
    milk = _quota(x.conditions.quota["milk"], x.structure.milk_quota_base)
    return {
        "animal_hours": animal["labour"],
        "places": x.structure.housing,
        "survival": 1 - animal["replacement"],
        "opening_herd": _opening((1 - animal["replacement"]) * x.stocks.herd),
        "milk_yield": rations.main_output[..., cows],
        "extra_milk": rations.marginal_output[..., cows],
        "milk_allowed": milk,
        "roughage_ration": rations.roughage,
        "roughage_saved": animal["roughage_saved"],
        "ration_share": x.base.flows.ration_share,
    }


def _goods(x: Situation) -> dict[str, Numbers]:
    norms = x.conditions.norms
    return {
        "fodder_yield": x.fields.crop_yield,
        "output_per_head": np.maximum(norms.animal_output, 0),
        "need_per_head": np.maximum(-norms.animal_output, 0),
        "stored_share": norms.product["stored_share"],
        "fresh_share": 1 - norms.product["stored_share"],
        "opening_store": _opening(x.stocks.store),
    }


def _fertiliser(x: Situation) -> dict[str, Numbers]:
    norms, fields, policy = x.conditions.norms, x.fields, x.conditions.policy
    found = {
        "excreted": x.rations.excreted,
        "manure_share": norms.manure_share * (1 - norms.manure["storage_loss"]),
        "planned_dressing": fields.dressing,
        "utilisation": fields.utilisation,
        "nutrient_cover": 1 / fields.bought_share,
        "dressing_offset": -fields.overdressing,
        "displacement": fields.displacement,
        "above_allowance": fields.mineral_nitrogen - fields.allowance,
        "required": norms.manure["required_utilisation"],
        "quota_bound": np.where(policy["quota_levy"] > 0, 0.0, np.inf),
    }
    for name in NUTRIENTS:
        found[f"{name}_need"] = norms.crop[f"{name}_need"]
        found[f"{name}_content"] = norms.manure[name]
    return found


def _caps(x: Situation) -> dict[str, Numbers]:
    unit = x.conditions.loads
    # The programme takes overdressing and retired land as given, so they come off the caps.
    given = x.fields.overdressing[..., None] * x.loads.overdressing
    given += x.conditions.land_use.leached[:, None] * unit.leached
    taken = x.base.groups.territories.total(given)
    return coast.coefficients(x, given[..., LEACHED]) | {
        "cap": x.conditions.cap - taken,
        "cover_load": x.loads.extra_catch_crop,
        "dressing_load": x.loads.extra_dressing,
        "area_load": x.loads.area,
        "animal_load": x.loads.animals,
        "spread_load": x.loads.spread,
        "feed_load": x.loads.extra_feed,
        "nitrogen_load": x.loads.extra_nitrogen,
        "phosphorus_load": unit.mineral_phosphorus,
        "baled_load": unit.baled,
    }
