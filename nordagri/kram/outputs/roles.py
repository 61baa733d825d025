"""What an edit of each table changes in KRAM. benchmarks/table_roles.py tries them all.

Each sentence says what a reader would expect to follow from the edit, and does not.
"""

from nordagri.core.page import TableRole
from nordagri.kram.inputs.schema import SCHEMA
from nordagri.kram.levers import FERTILISERS

_MEASURES = ("animal_measure", "manure_measure", "spreading_measure", "fertiliser_measure")
_CAPS = ("national_cap", "national_cut", "regional_cap")
_FREE = "It holds at once on every farm, and costs nothing beyond what you have entered."
_NO_REVENUE = "If it stands for a tax or a subsidy, the state's side is not counted."


def _rows(
    tables: str | tuple[str, ...], leaves_out: str = "", lever: str = "", **where: object
) -> TableRole:
    return TableRole(tables, "behaviour", leaves_out, where, lever)


# fmt: off
_PRICES = (
    _rows("crop_cost",
          "Only the cost of pesticides changes. No yield is lost when less is spent on them.",
          "pesticide_cut", input="pesticides"),
    _rows(("crop_cost", "animal_cost"),
          f"Only a cost changes, and no yield or animal's health with it. {_NO_REVENUE}"),
    _rows("input_price",
          "Farms change their crops, but use as much pesticide on each hectare as before. "
          f"{_NO_REVENUE}", "pesticide_cut", input="pesticides"),
    _rows("input_price",
          f"Each hectare and animal uses as much of the input as before. {_NO_REVENUE}"),
    _rows("factor_price", f"The prices of grain and feed stay as they are. {_NO_REVENUE}",
          factor=FERTILISERS),
    _rows("factor_price", "No machine takes the place of dearer work.", factor="hired_labour"),
    _rows("factor_price",
          "This is what the family could earn elsewhere. What farms seem to gain or lose is only "
          "against that, and is no change in the family's money.", factor="family_labour"),
    _rows("factor_price"),
    _rows("world_price",
          "For straw and roughage this is their worth outside the herds, and the farms' price "
          "moves less. What is gained or lost is largely that change in worth, and not money.",
          product=("straw", "grass", "maize", "whole_crop", "fodder_beet")),
    _rows("world_price",
          "Concentrates have fixed recipes, so no home-grown grain or pulses replace protein feed.",
          product=("protein_feed", "pulses")),
    _rows("world_price", "Other world prices stay as they are, even those of close substitutes."),
)

_CROPS = (
    _rows("crop_parameter",
          "This is the nitrogen that a crop needs for its full yield, and not only the legal "
          "limit. So a lower norm loses no yield here, and a higher one gains none.",
          "norm_cut", parameter="nitrogen_norm"),
    _rows("crop_parameter",
          "The rotation holds for a whole group of farms, and not field by field. So it binds "
          "later, and costs less, than on real farms. It gives no gain in yield.",
          parameter="rotation_years"),
    _rows("crop_parameter",
          "Only the nutrient balance changes. Fertiliser, yields and leaching do not follow it.",
          parameter=("fixed_nitrogen", "harvest_nitrogen", "harvest_phosphorus")),
    _rows("crop_parameter",
          "Only nitrous oxide from residues changes. Fertiliser and leaching do not follow it.",
          parameter="residue_nitrogen"),
    _rows("crop_parameter",
          "This only converts the harvest to fresh weight. Yields change by `crop_progress`.",
          parameter="fresh_weight"),
    _rows("crop_parameter",
          "This only says how the crop counts under the rules on fallow, lime and green cover. "
          "The field is farmed as before.", parameter=("arable", "green")),
    _rows("crop_parameter",
          "This is what farmers apply. Yields do not follow it, and it is no limit on manure.",
          parameter=("phosphorus_need", "potassium_need")),
    _rows("crop_parameter",
          "The yield at the full norm stays the same; only what is lost below it changes.",
          parameter=("response_linear", "response_quadratic")),
    _rows("weather",
          "Farmers do not foresee weather, so they do not adapt to it. For a lasting change in "
          "yields, use `crop_progress`."),
    _rows(("crop_progress", "animal_progress"),
          "This is growth in each year, so it adds up, and stays after the last such year. "
          "No cost of bringing it about is counted."),
)

_ANIMALS = (
    _rows("animal_parameter",
          "Growth, milk and the nitrogen in manure do not follow the ration. For ammonia and "
          "leaching, change `excreted_nitrogen` too.", parameter=("concentrate", "roughage")),
    _rows("animal_parameter",
          "What the shares of grain and protein leave of the feed is free, so change both. Growth "
          "and the nitrogen in manure do not follow the recipe.",
          parameter=("grain_share", "protein_share")),
    _rows("animal_parameter",
          "This acts only on departures from the normal ration. For less nitrogen in manure, "
          "change `excreted_nitrogen`.", parameter=("concentrate_nitrogen", "product_nitrogen")),
    _rows("animal_output",
          "The places for piglets stay, so farms keep more sows when each weans fewer, and fewer "
          "when each weans more.", animal="sows", product="weaners"),
    _rows("animal_output", "Milk is not in this table; `animal_progress` changes the yield.",
          animal="dairy_cows", product="calves"),
    _rows("animal_output",
          "Feed, work and housing for each head do not follow it. Farmers foresee the change, "
          "and adjust their herds to it."),
    _rows("manure_parameter",
          "This is the share of manure that counts in the nitrogen quota. Farms may exceed that "
          "quota for an assumed levy, unless the norms are enforced.",
          "norm_cut", parameter="required_utilisation"),
    _rows("spreading",
          "Every field is taken to suit the techniques that remain, with no damage to the crop.",
          parameter="allowed"),
    _rows("spreading",
          "Ammonia and the nitrogen that crops can use are separate rows, and neither follows "
          "the other.", parameter=("ammonia", "utilisation")),
    _rows("spreading", _NO_REVENUE),
    _rows("animal_parameter", _NO_REVENUE, parameter=("feed_margin", "entry_cost")),
    _rows("manure_parameter", _NO_REVENUE, parameter="haulage"),
    _rows(("crop_parameter", "animal_parameter"),
          "The rate holds for every hectare or head, also those that farms would have had anyway.",
          parameter="payment"),
    _rows(("crop_parameter", "animal_parameter", "milk_function", "manure_parameter"), _FREE),
)

_RULES = (
    _rows("policy",
          "The limit holds for the mean of a group of farms, and manure moves freely in a region. "
          "Single farms and dense districts would feel it more.", instrument="manure_limit"),
    _rows("policy", "Farms may exceed the nitrogen quota by paying the levy `quota_levy`.",
          "norm_cut", instrument="quota_cut"),
    _rows("quota",
          "The factories still want the beet, so a quota raises its price. If they want less, "
          "lower `world_price`.", product="sugar_beet"),
    _rows("tax",
          "Farms that remove more phosphorus than they add are paid at the same rate. So the state "
          "gets far less than from a tax on surpluses alone, and may lose.",
          indicator="phosphorus_surplus"),
    _rows(_CAPS,
          "Farms meet it mostly by drawing on the soil's phosphorus. That saves money now, so "
          "income can rise; the later cost is in producer surplus. The cap is on the total, so "
          "limits for each farm would cost livestock farms more.",
          indicator="phosphorus_surplus"),
    _rows(("tax", *_CAPS), "Peat and lime are not in this CO2e, so they go free.",
          indicator="co2e"),
    _rows("catch_crop",
          "The required share is of the land that has room for a catch crop, so grass is exempt.",
          parameter="requirement"),
    _rows("measure_policy",
          "A requirement is a share of those who can use the measure. It is met at once, even "
          "where plants must be built, by the farms for which it is cheapest.",
          instrument="requirement", measure=("biogas", "acidification", "flaring")),
    _rows("measure_policy",
          "A requirement is a share of those who can use the measure, and is met by the farms for "
          "which it is cheapest.", instrument="requirement"),
    _rows("manure_measure",
          "The cost of biogas is net of what the gas earns, and today's plants are assumed just "
          "to pay. So another cost builds none, and says little of what farms gain. Use a subsidy.",
          "biogas_subsidy", measure="biogas", parameter=("cost", "cost_spread")),
    TableRole(_MEASURES, "calibration", where={"parameter": "base_uptake"}),
    _rows(_MEASURES,
          "A measure earns a farm nothing by itself, so this acts only where it is required, "
          "subsidised or saves a tax."),
    _rows("land_policy",
          "The new users pay this, and their side is not counted. They take all that is offered, "
          "up to an assumed tenth of the land.", instrument="other_uses_payment"),
    _rows(("policy", "national_policy", "export_policy", "quota", "tax", "catch_crop", *_CAPS,
           "measure_policy", "consumption_tax", "coastal_policy", "catchment_policy",
           "land_policy", "land_target", "regional_land_target", "retired_land")),
)

_CAPITAL = (
    _rows("capital_parameter",
          "Farms have no debts or credit limits of their own, so none goes bankrupt.",
          "interest_rate", parameter="interest_paid"),
    TableRole("capital_parameter", "accounts", where={"parameter": ("rented_share", "land_yield")}),
    _rows("capital_parameter",
          "Yearly depreciation stays the same, so a shorter life only means less machinery to pay "
          "interest on.", parameter="machinery_life"),
    _rows("capital_parameter", "The new life holds at once for all houses, old and new.",
          parameter="housing_life"),
    _rows("capital_parameter",
          "Owners bear the tax, so it moves no plan. The price of land is not in the model.",
          parameter="land_tax"),
    _rows("capital_parameter"),
    _rows("animal_capital",
          "This is the price of new houses, so the cost builds up over the 20 years that it takes "
          "to renew them all. Nobody must rebuild early, so owners of standing houses may gain."),
)
# fmt: on

ROLES = (
    *_PRICES,
    *_CROPS,
    *_ANIMALS,
    *_RULES,
    *_CAPITAL,
    TableRole(
        "emission_factor",
        "accounts",
        "Emissions are counted differently. Farms respond only where those are taxed or capped.",
    ),
    # A table that takes no year holds for the base year too.
    TableRole(tuple(spec.name for spec in SCHEMA.tables if not spec.dated), "calibration"),
)
