"""The sector submodel's variables, and what each earns.

The process vectors come with the slopes of the problems that gave them. Five variables
(``extra_feed``, ``extra_dressing``, ``extra_nitrogen``, ``extra_abatement`` and ``retooled``) let
the programme depart from the vectors along those slopes. They are zero once the loop has settled,
and until then they keep the shadow prices from jumping.
"""

import numpy as np

from nordagri.kram.inputs.layout import HORIZON
from nordagri.kram.inputs.schema.sets import INDICATORS
from nordagri.kram.submodels import livestock
from nordagri.kram.submodels.sector.land import left_behind
from nordagri.kram.submodels.sector.loads import measure_costs
from nordagri.kram.submodels.sector.programme import Variable
from nordagri.kram.submodels.sector.shape import NUTRIENTS
from nordagri.kram.submodels.sector.situation import Situation
from nordagri.methods.balancing import ratio

LIVESTOCK_CO2E = list(INDICATORS).index("livestock_co2e")
_LEAST_HERD = 1.0  # head; an empty herd would make its feeding infinitely stiff
_LEAST_RESPONSE = 1.0  # t or kg for each DKK; likewise for an indicator that techniques hardly move


def variables(x: Situation) -> dict[str, Variable]:
    """Every family of variables, with its PMP term where it has one."""
    families = _crops(x) | _animals(x) | _fertiliser(x) | _techniques(x) | _labour(x) | _trade(x)
    families |= _measures(x)
    for name, cost in measure_costs(x.abatement, x.rations, x.fields).items():
        families[name] = families[name]._replace(gain=families[name].gain - cost)
    for name, anchor in x.anchors.items():
        gain = families[name].gain - anchor.rent + anchor.slope * anchor.level
        families[name] = families[name]._replace(
            gain=gain - anchor.eased * anchor.knee,
            slope=ratio(anchor.slope - anchor.eased, anchor.scale),
        )
    # A curve with a knee is its gentle part, plus the square of the distance along the steep part.
    for name, over in (("area", "fallow_field"), ("animals", "herd")):
        steep = ratio(x.anchors[name].eased, x.anchors[name].scale) if x.anchors else np.zeros(())
        families[f"{name}_steep"] = Variable(over, slope=np.where(steep > 0, steep, 1.0), low=None)
    return families


def _tax(x: Situation, load: np.ndarray) -> np.ndarray:
    tax = x.conditions.tax
    return (load * (tax[:, :, None] if load.ndim == 4 else tax)).sum(axis=-1)


def _closing(x: Situation, value: np.ndarray) -> np.ndarray:
    """What the last year leaves has a value, or the plan would sell the herd and sow no fodder."""
    is_last = (np.arange(HORIZON) == HORIZON - 1)[:, None, None]
    return is_last * x.conditions.norms.parameter["discount_factor"] * value


def _store_value(x: Situation) -> np.ndarray:
    return x.price[-1] * x.conditions.norms.product["stored_share"] * ~x.conditions.layout.is_market


def _crops(x: Situation) -> dict[str, Variable]:
    layout, norms, fields, crop = (
        x.conditions.layout,
        x.conditions.norms,
        x.fields,
        x.conditions.norms.crop,
    )
    nitrogen = norms.factor_price["nitrogen"]
    discount, (left, straw) = norms.parameter["discount_factor"], left_behind(x)
    catch = x.conditions.catch_crops
    per_cover = catch.payment - catch.cost
    sale_price = (x.sowing_price * layout.is_market) @ layout.harvested_as.T
    per_hectare = (
        fields.crop_yield * sale_price[:, None]
        + x.conditions.policy["area_payment"][..., None]
        + crop["payment"]
        + discount * (left + straw[..., None] * crop["straw"])
        + (catch.kept * per_cover[:, :, None]).sum(axis=-1)
        + _closing(x, fields.crop_yield * (layout.harvested_as @ _store_value(x)))
        - norms.crop_cost
        - nitrogen * fields.mineral_nitrogen
        - fields.dressing_cost
        - _tax(x, x.loads.area)
        - x.conditions.lime_tax
    )
    per_bale = (
        _closing(x, _store_value(x)[layout.straw])[..., 0]
        - norms.factor_price["baling"]
        - discount * straw
        - _tax(x, x.conditions.loads.baled)
    )
    return {
        "area": Variable("field", per_hectare, 0.0),
        "baled": Variable("straw_farm", per_bale, 0.0),
        "extra_catch_crop": Variable("cover", per_cover - _tax(x, x.loads.extra_catch_crop), 0.0),
    }


def deduction(tax: np.ndarray, share: np.ndarray, standard_emission: np.ndarray) -> np.ndarray:
    """DKK a head that the livestock tax gives back, whatever the animal really emits."""
    return (tax[..., LIVESTOCK_CO2E] * share)[..., None] * standard_emission


def _animals(x: Situation) -> dict[str, Variable]:
    conditions, rations = x.conditions, x.rations
    layout, norms, animal = conditions.layout, conditions.norms, conditions.norms.animal
    entrant = layout.replaced_by @ x.price[-1] + animal["entry_cost"]
    left = np.maximum(norms.animal_output, 0) @ _store_value(x)
    per_head = (
        np.einsum("tgap,tp->tga", rations.net_output, x.price * layout.is_market)
        + animal["payment"]
        + deduction(
            conditions.tax, conditions.policy["livestock_deduction"], x.base.standard_emission
        )
        + _closing(x, left + layout.is_breeding * (1 - animal["replacement"]) * entrant)
        - rations.concentrate * animal["feed_margin"]
        - norms.animal_cost
        - _tax(x, x.loads.animals)
    )
    carcass = animal["cull_weight"] * (x.price @ layout.culled_as.T)

    cows = (..., layout.dairy_cows)
    herd, nothing = np.maximum(x.herd[cows], _LEAST_HERD), np.zeros(1)
    charge = x.abatement.charges(conditions.tax)
    value, cost = livestock.margins(conditions, x.price, charge, nothing, nothing)
    return {
        "animals": Variable("herd", per_head, 0.0),
        "entrants": Variable("breeding", -animal["entry_cost"]),
        "culled": Variable("breeding", carcass[:, None]),
        "roughage": Variable("cattle_farm", low=None),
        "remix": Variable("ration", slope=0.0, low=None),
        "extra_feed": Variable(
            "dairy_farm",
            gain=(value * rations.marginal_output - cost)[cows],
            slope=rations.profit_curvature[cows] / herd,
            low=herd * (rations.least_concentrate - rations.concentrate)[cows],
            high=herd * (rations.most_concentrate - rations.concentrate)[cows],
        ),
    }


def _fertiliser(x: Situation) -> dict[str, Variable]:
    conditions, fields, loads = x.conditions, x.fields, x.conditions.loads
    # The crop submodel paid for the quota and the caps. Here rows charge for them instead.
    caps = conditions.emission_price(x.cap_price) - conditions.tax
    on_nitrogen, on_dressing = (
        (caps * load).sum(axis=-1) for load in (x.loads.extra_nitrogen, x.loads.extra_dressing)
    )
    nutrients = np.array([conditions.norms.factor_price[name] for name in NUTRIENTS])
    nutrients = nutrients + _tax(x, loads.mineral_phosphorus)[..., None] * (
        np.array(NUTRIENTS) == "phosphorus"
    )
    levy = conditions.policy["quota_levy"]
    in_use = (x.base.groups.area / x.base.groups.land[:, None] * fields.mineral_nitrogen).sum(
        axis=-1
    )
    return {
        "spread": Variable(
            "manure", -fields.spreading_cost - fields.spreading_strain - _tax(x, x.loads.spread)
        ),
        "mineral": Variable("nutrient", -nutrients),
        "extra_dressing": Variable(
            "farm",
            gain=fields.dressing_value - fields.displacement * fields.quota_price + on_dressing,
            slope=1 / fields.dressing_response,
            low=None,
        ),
        "extra_nitrogen": Variable(
            "farm",
            gain=fields.quota_price + on_nitrogen,
            slope=1 / fields.mineral_response,
            low=-in_use * x.structure.land - fields.levy_ramp,
        ),
        "levy_phased": Variable(
            "farm", slope=levy / fields.levy_ramp, high=fields.levy_ramp * (levy > 0)
        ),
        "levy_full": Variable("farm", -levy, high=np.where(levy > 0, np.inf, 0.0)),
    }


def _techniques(x: Situation) -> dict[str, Variable]:
    """What a change of spreading technique would take off each capped total."""
    norms, fields, load = x.conditions.norms, x.fields, x.conditions.loads.manure
    allowed = (norms.spreading["allowed"] * norms.spreading["utilisation"] > 0)[..., None]
    options = np.where(allowed, load, np.nan)
    now = np.einsum("tgmk,mki->tgmi", fields.technique_share, load)

    def total(per_kg: np.ndarray) -> np.ndarray:
        kg = (fields.manure_spread[..., None] * per_kg).sum(axis=2)
        return x.base.groups.territories.total(kg)

    unequal = np.nanvar(options, axis=1) * allowed.sum(axis=1)
    response = np.maximum(total(unequal) / norms.parameter["technique_spread"], _LEAST_RESPONSE)
    least, most = (total(now - end(options, axis=1)) for end in (np.nanmax, np.nanmin))
    bounds = np.minimum(least, 0).round(), np.maximum(most, 0).round()
    return {"retooled": Variable("cap", -x.cap_price, 1 / response, *bounds)}


def _measures(x: Situation) -> dict[str, Variable]:
    """What more or less uptake of measures would take off each capped total, step by step."""
    shift, amount = x.abatement.curve.shift, x.abatement.curve.amount.round()
    start, end = shift[..., :-1], shift[..., 1:]
    # Each step is measured from its point nearest the present price.
    nearest, width = np.clip(0, start, end), end - start
    slope = np.where(amount > 0, ratio(width, amount), 1.0)
    low, high = (amount * ratio(side - nearest, width) for side in (start, end))
    gain = -x.cap_price[..., None] - nearest
    return {"extra_abatement": Variable("cap_step", gain, slope, low, high)}


def _labour(x: Situation) -> dict[str, Variable]:
    wage, groups, norms = x.conditions.norms.factor_price, x.base.groups, x.base.norms
    by_crop, by_place = norms.crop["labour"], norms.animal["labour"] * norms.response["housing_use"]
    work, then = (
        s.pattern @ by_crop * s.land + s.housing @ by_place for s in (x.structure, x.base.structure)
    )
    # Families with time to spare keep it as their farms merge; they work less off the farm.
    spare = np.where(groups.family_hours > then, ratio(work, then), 0.0)
    family_hours = groups.family_hours * np.maximum(x.structure.holdings / groups.holdings, spare)
    return {
        "family": Variable("farm", -wage["family_labour"], high=family_hours),
        "hired": Variable("farm", -wage["hired_labour"]),
    }


def demand_slope(x: Situation) -> np.ndarray:
    """Outside demand is linear, and takes the base quantity at the expected price."""
    response = x.conditions.norms.product["outside_response"]
    return ratio(x.price[:, None], response * x.base.flows.market_supply)


def _trade(x: Situation) -> dict[str, Variable]:
    norms, flows, price, slope = x.conditions.norms, x.base.flows, x.price[:, None], demand_slope(x)
    no_imports = np.where(x.conditions.layout.is_fodder, 0.0, -np.inf)
    return {
        "sold": Variable("good", slope=0.0, low=None),
        "manure_sold": Variable("manure", slope=0.0, low=None),
        "outside": Variable("market", price + slope * flows.outside_demand, slope, no_imports),
        "emergency": Variable("fodder_market", -norms.parameter["emergency_premium"] * price),
    }
