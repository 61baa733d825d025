"""The numbers in the sector submodel's rows. An infinite bound switches a rule off."""

import numpy as np

from nordagri.kram.inputs.layout import HORIZON
from nordagri.kram.submodels.sector.land import land_rules
from nordagri.kram.submodels.sector.programme import Coefficient, Numbers
from nordagri.kram.submodels.sector.shape import NUTRIENTS
from nordagri.kram.submodels.sector.situation import Situation


def coefficients(x: Situation) -> dict[str, Coefficient]:
    """Every parameter that the constraints name, and the calendar for a modeller's own."""
    calendar = {"calendar_year": Coefficient("planning_year", x.conditions.years)}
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


def _amount(index: str, values: Numbers) -> Coefficient:
    return Coefficient(index, values, amount=True)


def _opening(values: np.ndarray) -> np.ndarray:
    """Last year's stocks enter the first planning year only."""
    return (np.arange(HORIZON) == 0)[:, None, None] * values


def _quota(share: np.ndarray, base_production: np.ndarray) -> np.ndarray:
    applies = np.isfinite(share)
    return np.where(applies, np.where(applies, share, 0.0) * base_production, np.inf)


def _land(x: Situation) -> dict[str, Coefficient]:
    layout, crop, policy = x.conditions.layout, x.conditions.norms.crop, x.conditions.policy
    land, beet, groups = x.structure.land, layout.sugar_beet, x.base.groups
    bounds = {}
    for rule in land_rules(x).values():
        hectares = land.reshape(-1, *[1] * (rule.per_hectare.ndim - 2))
        bounds[rule.bound] = _amount(rule.over, rule.per_hectare * hectares - rule.taken)
    base_beet = groups.area[:, beet] * x.base.flows.crop_yield[:, beet]
    beet_rights = groups.share_out(groups.in_region @ base_beet, base_beet * land / groups.land)
    return bounds | {
        "green": Coefficient("crop", crop["green"]),
        "arable": Coefficient("crop", crop["arable"]),
        "fallow": Coefficient("crop", layout.is_fallow * 1.0),
        "set_aside_rate": Coefficient("farm", policy["set_aside"]),
        "set_aside_bound": _amount("farm", np.where(policy["set_aside"] > 0, 0.0, np.inf)),
        "beet_yield": Coefficient("beet_farm", x.fields.crop_yield[..., beet]),
        "beet_allowed": _amount("beet_farm", _quota(x.conditions.quota[..., 1], beet_rights)),
        "straw_yield": Coefficient("crop", crop["straw"]),
        "crop_hours": Coefficient("crop", crop["labour"]),
    }


def _catch_crops(x: Situation) -> dict[str, Coefficient]:
    catch = x.conditions.catch_crops
    return {
        "cover_room": Coefficient("crop_cover", catch.room),
        "kept_share": Coefficient("cover", catch.kept_share),
        "free_share": Coefficient("cover", 1 - catch.kept_share),
    }


def _knees(x: Situation) -> dict[str, Coefficient]:
    def bound(name: str) -> Numbers:
        if (anchor := x.anchors.get(name)) is None:
            return np.inf
        return np.where(anchor.eased > 0, -anchor.side * anchor.scale * anchor.knee, np.inf)

    return {
        "fallow_bound": _amount("fallow_field", bound("area")),
        "herd_bound": _amount("herd", bound("animals")),
    }


def _herds(x: Situation) -> dict[str, Coefficient]:
    animal, rations, cows = x.conditions.norms.animal, x.rations, x.conditions.layout.dairy_cows
    milk = _quota(x.conditions.quota[..., 0], x.structure.milk_quota_base)
    return {
        "animal_hours": Coefficient("animal", animal["labour"]),
        "places": _amount("herd", x.structure.housing),
        "survival": Coefficient("animal", 1 - animal["replacement"]),
        "opening_herd": _amount("breeding", _opening((1 - animal["replacement"]) * x.stocks.herd)),
        "milk_yield": Coefficient("dairy_farm", rations.main_output[..., cows]),
        "extra_milk": Coefficient("dairy_farm", rations.marginal_output[..., cows]),
        "milk_allowed": _amount("dairy_farm", milk),
        "roughage_ration": Coefficient("herd", rations.roughage),
        "roughage_saved": Coefficient("animal", animal["roughage_saved"]),
        "ration_share": Coefficient("ration", x.base.flows.ration_share),
    }


def _goods(x: Situation) -> dict[str, Coefficient]:
    norms = x.conditions.norms
    return {
        "fodder_yield": Coefficient("fodder_field", x.fields.crop_yield),
        "gives": Coefficient("flow", np.maximum(norms.animal_output, 0)),
        "needs": Coefficient("flow", np.maximum(-norms.animal_output, 0)),
        "stored_share": Coefficient("product", norms.product["stored_share"]),
        "fresh_share": Coefficient("product", 1 - norms.product["stored_share"]),
        "opening_store": _amount("good", _opening(x.stocks.store)),
    }


def _fertiliser(x: Situation) -> dict[str, Coefficient]:
    norms, fields, policy = x.conditions.norms, x.fields, x.conditions.policy
    found = {
        "excreted": Coefficient("herd", x.rations.excreted),
        "manure_share": Coefficient(
            "excretion", norms.manure_share * (1 - norms.manure["storage_loss"])
        ),
        "planned_dressing": Coefficient("field", fields.dressing),
        "utilisation": Coefficient("manure", fields.utilisation),
        "dressing_offset": _amount("farm", -fields.overdressing),
        "displacement": Coefficient("farm", fields.displacement),
        "above_allowance": Coefficient("field", fields.mineral_nitrogen - fields.allowance),
        "required": Coefficient("manure_kind", norms.manure["required_utilisation"]),
        "quota_bound": _amount("farm", np.where(policy["quota_levy"] > 0, 0.0, np.inf)),
    }
    for name in NUTRIENTS:
        found[f"{name}_need"] = Coefficient("crop", norms.crop[f"{name}_need"])
        found[f"{name}_content"] = Coefficient("manure_kind", norms.manure[name])
    return found


def _caps(x: Situation) -> dict[str, Coefficient]:
    unit = x.conditions.loads
    # The programme takes overdressing and retired land as given, so they come off the caps.
    given = x.fields.overdressing[..., None] * x.loads.overdressing
    given += x.conditions.land_use.leached[:, None] * unit.leached
    taken = x.base.groups.territories.total(given)
    return {
        "cap": _amount("cap", x.conditions.cap - taken),
        "cover_load": Coefficient("cover_load", x.loads.extra_catch_crop),
        "dressing_load": Coefficient("farm_load", x.loads.extra_dressing),
        "area_load": Coefficient("field_load", x.loads.area),
        "animal_load": Coefficient("herd_load", x.loads.animals),
        "spread_load": Coefficient("manure_load", x.loads.spread),
        "feed_load": Coefficient("farm_load", x.loads.extra_feed),
        "nitrogen_load": Coefficient("farm_load", x.loads.extra_nitrogen),
        "phosphorus_load": Coefficient("farm_load", unit.mineral_phosphorus),
        "baled_load": Coefficient("farm_load", unit.baled),
    }
