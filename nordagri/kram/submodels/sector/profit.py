"""What a hectare, a head or an hour earns or costs its group, term by term, in DKK a year.

The sector programme maximises the sum of these terms. The accounts take those in
``BOOKED_AS_PLANNED`` from here, so a new payment, tax or cost by the hectare or the head is one
line. They work out those in ``BOOKED_AS_REALISED`` anew, and a test holds the two equal in a year
with no surprises. A charge that should move doses or rations belongs in ``Conditions.tax``.

``x`` is all that farmers take as given. ``inputs`` has the input prices: the expected ones for a
plan, and the ones paid for the accounts.

A hectare or a head also pays for land, work, housing, roughage, straw, young stock, manure, quotas
and permits, through the shadow prices of ``constraints``. And ``objective`` adds its PMP term, the
marginal cost that ``HiddenCost`` gives.
"""

from collections.abc import Mapping

import numpy as np

from nordagri.kram.inputs.exogenous import Norms
from nordagri.kram.inputs.layout import HORIZON
from nordagri.kram.inputs.schema.sets import LIVESTOCK_CO2E
from nordagri.kram.submodels.sector.land import left_behind
from nordagri.kram.submodels.sector.manure_agreements import left_with_the_land
from nordagri.kram.submodels.sector.programme import Numbers
from nordagri.kram.submodels.sector.situation import Situation
from nordagri.kram.submodels.soil_reserves import NUTRIENTS

Terms = dict[str, Numbers]

BOOKED_AS_PLANNED = {
    "payments": "Support for each hectare, head and catch crop",
    "feed_mixing": "Milling, minerals and the feed mill's margin",
    "fertiliser": "Mineral nitrogen, phosphorus and potassium",
    "manure": "Spreading manure",
    "catch_crops": "Sowing catch crops",
    "other_inputs": "Seed, pesticides, energy, upkeep of machines, the vet, baling and the like",
    "wages": "Hired work",
    "lime_tax": "The tax on lime",
    "livestock_deduction": "What the livestock tax gives back for each head",
}
# The accounts book these at the harvest and the prices that the year turned out to bring.
BOOKED_AS_REALISED = {
    "sales": "Output that is sold on the market",
    "feed_ingredients": "Grain and protein feed",
    "emission_tax": "Taxes on greenhouse gases and nutrients",
    "measures": "Abatement measures, less their support",
    "quota_levy": "The levy on nitrogen above the quota",
    "coastal_levy": "The levy on nitrogen that reaches the coast",
    "projects": "The rent and the works of land that is converted for the coast's sake",
}
# These are no part of a group's income.
NOT_IN_INCOME = {
    "family_labour": "The family's work, at what it could earn elsewhere",
    "capital": "Interest on machinery, beyond the base year's; the account of capital has it",
    "next_year": "Nitrogen left in the soil for the next crop, less yield lost after a cereal",
    "manure_agreements": "A rise in manure's value that goes to the land and not to the herd",
    "bred_already": "A change in prices that comes too late for animals bred last year",
    "closing_value": "Stores and herds that the plan's last year leaves",
    "outside_demand": "What fodder and young stock are worth in uses beyond the herds",
    "emergency_fodder": "Fodder from outside, at a multiple of its expected price",
    "pmp": "The calibrated cost of all that the data do not show",
    "uneven_manure": "A hidden cost of heavy dressings, and of spreading all by one technique",
    "poorer_soil": "A hidden cost of drawing on the soil's phosphorus and potassium",
    "unmet_target": "The most that a kg less at the coast may cost; no one pays it",
    "departure": "The margin at which the plan may depart from the other submodels' answers",
}
TAXES = ("lime_tax", "livestock_deduction")
"""The terms that the accounts show under their one entry for taxes."""
TERMS = BOOKED_AS_PLANNED | BOOKED_AS_REALISED | NOT_IN_INCOME


def per_unit(x: Situation, inputs: Norms) -> dict[str, Terms]:
    """The terms of each variable that belongs to a group."""
    wage, animal = inputs.factor_price, x.conditions.norms.animal
    carcass = animal["cull_weight"] * (x.price @ x.conditions.layout.culled_as.T)
    return {
        "area": hectare(x, inputs),
        "animals": head(x, inputs),
        "baled": tonne_baled(x, inputs),
        "extra_catch_crop": extra_catch_crop(x),
        "spread": kg_of_manure(x),
        "mineral": kg_of_nutrient(x, inputs),
        "entrants": {"other_inputs": -animal["entry_cost"]},
        "culled": {"sales": carcass[:, None]},
        "family": {"family_labour": -wage["family_labour"]},
        "family_last": {"family_labour": -wage["family_labour"]},
        "hired": {"wages": -wage["hired_labour"]},
        "levy_full": {"quota_levy": -x.conditions.policy["quota_levy"]},
    }


def hectare(x: Situation, inputs: Norms) -> Terms:
    """A hectare of each crop, with the yield and fertiliser that the crop submodel chose (S7).

    This year's cash crops were sown before the year's news of prices. Roughage has no sales here:
    it goes to the group's ``feed_balance``.
    """
    conditions, fields, crop = x.conditions, x.fields, x.conditions.norms.crop
    layout, catch = conditions.layout, conditions.catch_crops
    expected = np.concatenate([x.price_before_news[:1], x.price[1:]])
    sale_price = (expected * layout.is_market) @ layout.harvested_as.T
    area_payment = conditions.area_payment.average[..., None]
    refund = conditions.fertiliser_refund[..., None]
    covered = catch.kept.sum(axis=-1)
    on_nitrogen = np.expand_dims(_measures_on(x, "mineral_nitrogen"), -1)
    from_crop, from_straw = left_behind(x)
    return {
        "sales": fields.crop_yield * sale_price[:, None],
        "payments": area_payment
        + conditions.coupled_payment["crop"]
        + covered * catch.payment
        + refund,
        "fertiliser": -inputs.factor_price["nitrogen"] * fields.mineral_nitrogen,
        "other_inputs": -inputs.crop_cost + conditions.pesticide_cut * inputs.pesticide_cost,
        "catch_crops": -(catch.kept * catch.cost[:, :, None]).sum(axis=-1),
        "measures": -fields.mineral_nitrogen * on_nitrogen,
        "lime_tax": -conditions.lime_tax,
        "emission_tax": -_emission_tax(x, x.loads.area),
        "capital": -conditions.capital_price.machinery,
        "next_year": _discount(x) * (from_crop + from_straw[..., None] * crop["straw"]),
        "closing_value": _closing(x, fields.crop_yield * (layout.harvested_as @ _store_value(x))),
        "uneven_manure": -fields.dressing_cost,
    }


def head(x: Situation, inputs: Norms) -> Terms:
    """An animal kept for a year, on the ration that the livestock submodel chose (S5).

    A dairy cow sells milk, and meat as a share of the herd is replaced. Her calves go to the
    group's ``young_stock_balance``, and her roughage and replacement come from its other rows.
    """
    conditions, rations, norms = x.conditions, x.rations, x.conditions.norms
    layout, animal = conditions.layout, norms.animal
    value = rations.net_output * (x.price * layout.is_market)[:, None, None]
    replacement_cost = layout.replaced_by @ x.price[-1] + animal["entry_cost"]
    survival = layout.is_breeding * (1 - animal["replacement"])
    young_in_store = np.maximum(norms.animal_output, 0) @ _store_value(x)
    return {
        "sales": value.clip(min=0).sum(axis=-1),
        "payments": conditions.coupled_payment["animal"],
        "feed_ingredients": value.clip(max=0).sum(axis=-1),
        "feed_mixing": -rations.concentrate * animal["feed_margin"],
        "other_inputs": -inputs.animal_cost,
        "measures": -_per_head(x, x.abatement.costs),
        "emission_tax": -_emission_tax(x, x.loads.animals),
        "livestock_deduction": deduction(x),
        "manure_agreements": -(rations.manure * left_with_the_land(x)[:, :, None]).sum(axis=-1),
        "bred_already": _bred_already(x),
        "closing_value": _closing(x, young_in_store + survival * replacement_cost),
    }


def _bred_already(x: Situation) -> Numbers:
    """The share ``herd_lag`` of this year's animals answers the prices of last year's plan."""
    if (bred_at := x.conditions.bred_at) is None:
        return 0.0
    is_first = (np.arange(HORIZON) == 0)[:, None, None]
    return is_first * x.conditions.norms.herd_lag * (x.rations.net_output @ (bred_at - x.price[0]))


def deduction(x: Situation) -> np.ndarray:
    """The tax on a share of what an average animal emitted in the base year, for each head.

    ``standard_emission`` is in t CO2e a head. The deduction is at most the tax due on the animal,
    unless the rest is paid out. So farms whose measures take them below it lose a part.
    """
    conditions, tax = x.conditions, x.conditions.tax[..., LIVESTOCK_CO2E, None]
    in_full = tax * conditions.policy["livestock_deduction"][..., None] * x.base.standard_emission
    used = in_full - _per_head(x, x.abatement.lost_deduction)
    due = tax * x.loads.animals[..., LIVESTOCK_CO2E]
    is_paid_out = conditions.national["deduction_paid_out"][:, None, None] > 0
    return np.where(is_paid_out, in_full, np.clip(used, 0, due))


def tonne_baled(x: Situation, inputs: Norms) -> Terms:
    """Straw that is baled goes to ``feed_balance``, and leaves no nitrogen in the soil."""
    _, from_straw = left_behind(x)
    return {
        "other_inputs": -inputs.factor_price["baling"],
        "emission_tax": -_emission_tax(x, x.conditions.loads.baled),
        "next_year": -_discount(x) * from_straw,
        "closing_value": _closing(x, _store_value(x)[x.conditions.layout.straw])[..., 0],
    }


def extra_catch_crop(x: Situation) -> Terms:
    """A hectare of catch crop beyond those of existing rules."""
    return {
        "payments": x.conditions.catch_crops.payment,
        "catch_crops": -x.conditions.catch_crops.cost,
        "emission_tax": -_emission_tax(x, x.loads.extra_catch_crop),
    }


def kg_of_manure(x: Situation) -> Terms:
    """A kg of nitrogen spread. What it is worth to the crops is the dual of ``dressing``."""
    counted = x.conditions.norms.manure["required_utilisation"]
    return {
        "manure": -x.fields.spreading_cost,
        "payments": -x.conditions.fertiliser_subsidy[..., None] * counted,
        "measures": -(x.fields.technique_share * _measures_on(x, "manure")).sum(axis=-1),
        "emission_tax": -_emission_tax(x, x.loads.spread),
        "uneven_manure": -x.fields.spreading_strain,
    }


def kg_of_nutrient(x: Situation, inputs: Norms) -> Terms:
    """A kg of mineral phosphorus or potassium."""
    on_phosphorus = _emission_tax(x, x.conditions.loads.mineral_phosphorus)[..., None]
    return {
        "fertiliser": -np.array([inputs.factor_price[name] for name in NUTRIENTS]),
        "emission_tax": -np.where(np.array(NUTRIENTS) == "phosphorus", on_phosphorus, 0.0),
        "poorer_soil": -x.fields.poorer_soil,
    }


def _emission_tax(x: Situation, load: np.ndarray) -> np.ndarray:
    """Each indicator's rate times its load, summed."""
    tax = x.conditions.tax
    return (load * (tax[:, :, None] if load.ndim == 4 else tax)).sum(axis=-1)


def _measures_on(x: Situation, driver: str) -> Numbers:
    """What the measures that are taken up cost on a unit of a driver, less their support."""
    return x.abatement.costs.get(driver, 0.0)


def _per_head(x: Situation, by_driver: Mapping[str, np.ndarray]) -> Numbers:
    """Amounts on each unit of feed and of nitrogen excreted, for an animal on its ration."""
    drivers = ("concentrate", "roughage", "excreted")
    return sum((getattr(x.rations, name) * by_driver.get(name, 0.0) for name in drivers), 0.0)


def _discount(x: Situation) -> float:
    return x.conditions.norms.parameter["discount_factor"]


def _closing(x: Situation, value: np.ndarray) -> np.ndarray:
    """What the last year leaves has a value, or the plan would sell the herd and sow no fodder."""
    is_last = (np.arange(HORIZON) == HORIZON - 1)[:, None, None]
    return np.where(is_last, _discount(x) * value, 0.0)


def _store_value(x: Situation) -> np.ndarray:
    """By product: the expected price of the share of a unit that goes into store."""
    return x.price[-1] * x.conditions.norms.product["stored_share"] * ~x.conditions.layout.is_market
