"""The kinds of policy that KRAM answers, and what each one's page leads with."""

from collections.abc import Mapping

from nordagri.core.language import message
from nordagri.core.page import Alert, Caveat, Topic
from nordagri.kram.levers import FERTILISERS

_SURPLUS = "welfare:producer_surplus"
_NITROGEN = ("mineral_nitrogen", "nitrogen_surplus", "leached_nitrogen")
_GASES = ("co2e", "livestock_co2e")
_INCOME, _HERD = "income:total", ("animals:{animal}", "animals:{species}")
_RESULT, _TOTAL = "operating_result:total", ("scorecard:All together",)
_PAYMENT_LIMITS = ("payment_ceiling", "payment_degression", "degression_threshold")
_MEASURE_TABLES = ("animal_measure", "manure_measure", "spreading_measure", "fertiliser_measure")
_AMMONIA, _MINERAL, _LEACHED = "ammonia:total", "nitrogen:mineral", "nitrogen:leached"
_MAIN_PRODUCTS = {
    "fattening_cattle": "beef",
    "finishers": "pork",
    "hens": "eggs",
    "broilers": "poultry_meat",
}
_LIMITS = ("tax", "national_cap", "national_cut", "regional_cap")
_FIELD_RULES = ("green_cover", "manure_limit", "quota_cut", "quota_levy")
_ROOT_ZONE = (
    Caveat(
        "Leaching is from the root zone, on assumed soils; less reaches the coast.", ("nitrogen",)
    ),
)
_CLIMATE = ("emissions:total",)
_LEAKAGE = Caveat("Emissions that move abroad are not counted.", ("emissions",))
_MEASURES = Caveat(
    "The costs and ceilings of abatement measures are assumed, and so is the pace of building.",
    ("emissions", "adoption", "abatement"),
)
_LAND = Caveat(
    "A target for land is met on time, at an assumed cost above its rent. One-off sums count as "
    "yearly amounts, and a young forest takes up less than it will.",
    ("emissions", "land_retired", "welfare"),
)
_PACE = Caveat(
    "Up to a fifth of the suitable land is assumed to be converted in a year, and that limit may "
    "set the pace. What owners ask above the rent is assumed too.",
    ("emissions", "land_retired", "welfare"),
)

# What an edit of some parameters is about, by table.
_PARAMETERS: dict[str, dict[tuple[str, ...], tuple[str, ...]]] = {
    "crop_parameter": {
        ("nitrogen_norm", "manure_efficiency", "precrop_nitrogen"): (_MINERAL, _LEACHED),
        ("fixed_nitrogen", "harvest_nitrogen"): ("nitrogen:surplus",),
        ("phosphorus_need", "harvest_phosphorus"): ("phosphorus:surplus",),
        ("straw",): ("production:straw",),
        ("fresh_weight",): ("harvest:total",),
        ("payment", "rotation_years", "depression", "labour"): ("area:{crop}", _INCOME),
    },
    "animal_parameter": {
        ("excreted_nitrogen", "concentrate_nitrogen"): (_AMMONIA, "nitrogen:manure", _LEACHED),
        ("methane_from_concentrate", "methane_from_roughage", "volatile_solids"): _CLIMATE,
        ("payment", "replacement"): (*_HERD, _INCOME),
        ("concentrate", "roughage", "grain_share", "protein_share"): (_INCOME, *_HERD),
        ("feed_margin", "labour", "entry_cost", "cull_weight"): (_INCOME, *_HERD),
    },
    "manure_parameter": {
        ("storage_loss",): (_AMMONIA, _MINERAL),
        ("required_utilisation",): (_LEACHED, _MINERAL),
        ("phosphorus",): ("phosphorus:manure", "phosphorus:surplus"),
        ("haulage", "nitrogen_content", "potassium"): (_INCOME,),
    },
    "emission_factor": {
        ("leaching",): (_LEACHED,),
        ("mineral_ammonia",): (_AMMONIA,),
        ("deposition",): ("nitrogen:surplus",),
    },
}

TOPICS = (
    Topic("factor_price", {"factor": FERTILISERS}, (_SURPLUS, "area:wheat", _MINERAL)),
    Topic(_LIMITS, {"indicator": _GASES}, _CLIMATE, (_LEAKAGE, _MEASURES)),
    Topic(
        ("measure_policy", *_MEASURE_TABLES), {}, (*_CLIMATE, "adoption:{measure}"), (_MEASURES,)
    ),
    Topic("land_policy", {"instrument": "other_uses_payment"}, ("area:total", _INCOME)),
    Topic(
        ("land_target", "regional_land_target"),
        {"use": "other_uses"},
        ("area:total", "land_rent:average", "harvest:total"),
        (
            Caveat(
                "The new users pay the least that owners would take. What they earn, and what "
                "their power saves in emissions, is not counted.",
                ("area", "welfare"),
            ),
        ),
    ),
    Topic(
        ("land_target", "regional_land_target"),
        {"use": ("rewetted", "forest")},
        (*_CLIMATE, "land_retired:total"),
        (_LEAKAGE, _LAND),
    ),
    Topic(
        "land_policy",
        {"instrument": ("rewetted_payment", "forest_payment", "peat_tax")},
        ("emissions:total", "land_retired:total"),
        (_LEAKAGE, _PACE),
    ),
    Topic("national_policy", {"instrument": "fertiliser_subsidy"}, (*_CLIMATE, _MINERAL)),
    Topic(_LIMITS, {"indicator": _NITROGEN}, (_LEACHED, _SURPLUS, _MINERAL), _ROOT_ZONE),
    Topic(_LIMITS, {"indicator": "nitrogen_surplus"}, (_LEACHED, "nitrogen:surplus")),
    Topic("catch_crop", {}, (_LEACHED, _SURPLUS, "catch_crops:total"), _ROOT_ZONE),
    Topic(_LIMITS, {"indicator": "ammonia"}, (_AMMONIA, _SURPLUS)),
    Topic(_LIMITS, {"indicator": "phosphorus_surplus"}, ("phosphorus:surplus", _SURPLUS)),
    Topic(
        "policy",
        {"instrument": "area_payment"},
        ("income:total", "land_rent:average", "welfare:budget"),
        (
            Caveat(
                "Land leaves farming only under a land policy, so the payment goes into the rent.",
                ("land_rent", "area"),
            ),
        ),
    ),
    Topic("policy", {"instrument": "set_aside"}, (_SURPLUS, "area:fallow", "land_rent:average")),
    Topic(
        "policy",
        {"instrument": _FIELD_RULES},
        (_SURPLUS, _LEACHED, "land_rent:average"),
        _ROOT_ZONE,
    ),
    Topic("quota", {"product": "sugar_beet"}, ("area:sugar_beet", "price:sugar_beet", _INCOME)),
    Topic("quota", {"product": "milk"}, ("production:milk", _SURPLUS)),
    Topic(
        "national_policy",
        {"instrument": "pesticide_cut"},
        ("pesticides:total", "harvest:total", "income:total"),
        (
            Caveat(
                "The yields that are lost without pesticides are assumed. Crops fetch no higher "
                "price for being unsprayed, and the state's loss of pesticide tax is not counted.",
                ("pesticides", "harvest", "welfare"),
            ),
        ),
    ),
    Topic(
        "national_policy",
        {"instrument": _PAYMENT_LIMITS},
        ("income:total", "land_rent:average"),
        (
            Caveat(
                "The spread of farm sizes is assumed, and no farm splits up to avoid the limit. "
                "The state keeps what is withheld. Farms bear the loss at first, and landlords "
                "take over a part as leases are renewed.",
                ("income", "welfare", "land_rent"),
            ),
        ),
    ),
    Topic(
        "export_policy",
        {"instrument": "cut", "product": "piglets"},
        ("price:piglets", "animals:sows", "animals:finishers"),
    ),
    Topic(
        "export_policy",
        {"instrument": "stop", "product": "pork"},
        (_INCOME, "price:pork", "price:piglets"),
    ),
    Topic(
        "export_policy",
        {"instrument": "cut"},
        ("price:{product}", "net_exports:{product}"),
        (
            Caveat(
                "Any exports that remain earn more abroad than at home. Traders keep that gap, "
                "and are counted among the buyers at home. If farms held the right to export, they "
                "would lose that much less.",
                ("price", "welfare"),
            ),
        ),
    ),
    Topic(
        "export_policy",
        {"instrument": "stop"},
        (_INCOME, "price:{product}"),
        (
            Caveat(
                "Herds stay as planned, no animals fall ill, and closed markets reopen in full. "
                "What nobody buys fetches an assumed price.",
                ("income", "price"),
            ),
        ),
    ),
    Topic(
        "consumption_tax",
        lead=("home_demand:{product}", "production:{product}", "emissions:total"),
        caveats=(
            Caveat(
                "Danish meat that Danes no longer buy is mostly exported, so the tax in the shops "
                "hardly cuts emissions in Denmark. "
                "Those saved abroad, and what people eat instead, are not counted.",
                ("home_demand", "emissions"),
            ),
            Caveat(
                "The tonnes are Danish meat at carcass weight. The tax is paid on the weight in "
                "the shops, and on imported meat too.",
                ("home_demand", "welfare"),
            ),
        ),
    ),
    Topic(
        ("capital_parameter", "animal_capital"),
        lead=(
            _RESULT,
            *_HERD,
            "farms:total",
            "animals:dairy_cows",
            "animals:pigs",
        ),
    ),
    Topic(
        "capital_parameter",
        {"parameter": "interest_paid"},
        caveats=(
            Caveat(
                "Every farm is taken to owe the same share of its assets, at a floating rate. The "
                "change in the price of land is not counted.",
                ("operating_result", "welfare"),
            ),
        ),
    ),
    Topic(
        "capital_parameter",
        {"parameter": ("interest_paid", "rented_share", "land_yield")},
        caveats=(Caveat("Lenders, who are not counted, have the other side, so no sum is given."),),
        withholds=_TOTAL,
    ),
    Topic(
        "factor_price",
        {"factor": ("hired_labour", "family_labour")},
        caveats=(Caveat("Workers, who are not counted, have the other side, so no sum is given."),),
        withholds=_TOTAL,
    ),
    *(
        Topic(table, {"parameter": parameters}, lead)
        for table, own in _PARAMETERS.items()
        for parameters, lead in own.items()
    ),
    *(
        Topic("animal_output", {"animal": animal, "product": product}, (f"production:{product}",))
        for animal, product in _MAIN_PRODUCTS.items()
    ),
    Topic("animal_output", lead=("production:{product}", _INCOME, *_HERD)),
    Topic("animal_progress", lead=(_INCOME, *_HERD)),
    Topic("animal_progress", {"animal": "dairy_cows"}, ("production:milk",)),
    Topic("milk_function", lead=("production:milk", _INCOME)),
    Topic("spreading", lead=(_AMMONIA, _INCOME)),
    Topic(("weather", "crop_progress"), lead=("harvest:total", _INCOME, "production:{crop}")),
    Topic(
        "world_price",
        {"product": ("milk", "beef", "pork", "piglets", "eggs", "poultry_meat")},
        caveats=(
            Caveat(
                "The land rent is what crops earn, so it hardly follows the prices of animal "
                "products. Their gain or loss falls on herds and houses.",
                ("land_rent",),
            ),
        ),
    ),
    Topic(
        "weather",
        caveats=(
            Caveat(
                "Leaching does not follow the weather, though a poor crop leaves more nitrogen in "
                "the soil. Fodder that is lacking in store costs farms income in the year after.",
                ("nitrogen", "income"),
            ),
        ),
    ),
    Topic("world_price", lead=(_INCOME, "production:{product}", "price:{product}")),
    Topic(("input_price", "factor_price", "crop_cost", "animal_cost"), lead=(_INCOME, *_HERD)),
)


def _misleads(result: str, change: Mapping[str, float]) -> bool:
    own, surplus = change.get(result, 0), change.get(_SURPLUS, 0)
    return own * surplus < 0 and abs(own) > 0.1 * abs(surplus)


# What a reader would take the wrong way, though the figures are right.
READINGS = (
    Alert(
        _INCOME,
        0.05,
        lambda _: message(
            "Farm income goes the other way from what farms gain or lose. It leaves out the "
            "family's work, capital, and the cost of changing plans."
        ),
        when=lambda change: _misleads(_INCOME, change),
    ),
    Alert(
        _RESULT,
        0.3,
        lambda _: message(
            "The operating result goes the other way from what farms gain or lose. It leaves out "
            "landlords, the family's work, and the cost of changing plans."
        ),
        when=lambda change: _misleads(_RESULT, change) and not _misleads(_INCOME, change),
    ),
    Alert(
        _INCOME,
        0.005,
        lambda _: message("The EU pays for area payments, so “the state” includes its budget."),
        about=(
            Topic("policy", {"instrument": "area_payment"}),
            Topic("national_policy", {"instrument": _PAYMENT_LIMITS}),
        ),
    ),
    Alert(
        "area:total",
        0.1,
        lambda _: message(
            "“The state” saves area payments on that land, which are the EU's money."
        ),
        unless=("policy",),
        about=(Topic(("land_target", "regional_land_target", "land_policy")),),
    ),
)
