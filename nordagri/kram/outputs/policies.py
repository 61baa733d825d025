"""The kinds of policy that KRAM answers, and what each one's page leads with."""

from nordagri.core.page import Caveat, Topic
from nordagri.kram.levers import FERTILISERS

_SURPLUS = "welfare:producer_surplus"
_NITROGEN = ("mineral_nitrogen", "nitrogen_surplus", "leached_nitrogen")
_GASES = ("co2e", "livestock_co2e")
_ANIMALS = (
    *("dairy_cows", "suckler_cows", "heifers", "calves", "fattening_cattle"),
    *("sows", "piglets", "finishers", "hens", "broilers"),
)
_MAIN_PRODUCTS = {
    "calves": ("dairy_cows", "suckler_cows"),
    "beef": "fattening_cattle",
    "weaners": "sows",
    "piglets": "piglets",
    "pork": "finishers",
    "eggs": "hens",
    "poultry_meat": "broilers",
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

TOPICS = (
    Topic("factor_price", {"factor": FERTILISERS}, (_SURPLUS, "area:wheat", "nitrogen:mineral")),
    Topic(
        _LIMITS,
        {"indicator": _GASES},
        _CLIMATE,
        (_LEAKAGE, _MEASURES),
    ),
    Topic("measure_policy", {}, _CLIMATE, (_MEASURES,)),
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
    Topic("national_policy", {"instrument": "fertiliser_subsidy"}, (*_CLIMATE, "nitrogen:mineral")),
    Topic(
        _LIMITS,
        {"indicator": _NITROGEN},
        ("nitrogen:leached", _SURPLUS, "nitrogen:mineral"),
        _ROOT_ZONE,
    ),
    Topic(
        "tax",
        {"indicator": ("nitrogen_surplus", "phosphorus_surplus")},
        caveats=(
            Caveat(
                "A farm that removes more than it adds is paid at the same rate, so the state "
                "collects less than from a tax on surpluses alone.",
                ("welfare", "income"),
            ),
        ),
    ),
    Topic("catch_crop", {}, ("nitrogen:leached", _SURPLUS, "catch_crops:total"), _ROOT_ZONE),
    Topic(_LIMITS, {"indicator": "ammonia"}, ("ammonia:total", _SURPLUS)),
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
        (_SURPLUS, "nitrogen:leached", "land_rent:average"),
        _ROOT_ZONE,
    ),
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
        {"instrument": ("payment_ceiling", "payment_degression", "degression_threshold")},
        ("income:total", "land_rent:average"),
        (
            Caveat(
                "The spread of farm sizes is assumed, and no farm splits up to avoid the limit. "
                "The state keeps what is withheld. Rents follow at once, so landlords bear most of "
                "the loss, and tenants below the limit gain.",
                ("income", "welfare", "land_rent"),
            ),
        ),
    ),
    Topic(
        "export_policy",
        {"instrument": "cut"},
        ("price:piglets", "animals:sows", "animals:finishers"),
        (
            Caveat(
                "The exports that remain earn more abroad than at home. That gain is counted with "
                "the buyers abroad, and not with the farms.",
                ("price", "welfare"),
            ),
        ),
    ),
    Topic(
        "export_policy",
        {"instrument": "stop"},
        ("income:total", "price:pork", "price:piglets"),
        (
            Caveat(
                "Herds stay as planned, no animals fall ill, and closed markets reopen in full. "
                "Meat that nobody buys fetches an assumed price.",
                ("income", "price"),
            ),
        ),
    ),
    Topic(
        "consumption_tax",
        lead=("home_demand:beef", "production:beef", "emissions:total"),
        caveats=(
            Caveat(
                "Danish beef that Danes no longer buy is mostly exported, so emissions in Denmark "
                "hardly fall. Those saved abroad, and what people eat instead, are not counted.",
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
        lead=("operating_result:total", "farms:total", "animals:dairy_cows", "animals:pigs"),
        caveats=(
            Caveat(
                "All debt is taken to have a floating rate. The change is a transfer between "
                "farms and lenders, who are not counted. Nor is the change in the price of land.",
                ("operating_result", "welfare"),
            ),
        ),
    ),
    *(
        Topic(
            "animal_parameter",
            {"animal": animal, "parameter": "payment"},
            (f"animals:{animal}", "income:total"),
        )
        for animal in _ANIMALS
    ),
    *(
        Topic(
            "animal_output",
            {"animal": animal, "product": product},
            (f"production:{product}", "income:total"),
        )
        for product, animal in _MAIN_PRODUCTS.items()
    ),
    Topic("spreading", lead=("ammonia:total", "income:total")),
    Topic(("weather", "crop_progress"), lead=("harvest:total", "income:total")),
    Topic(("world_price", "input_price", "factor_price"), lead=("income:total",)),
)
