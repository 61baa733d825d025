"""The kinds of policy that KRAM answers: what each one's page leads with, and the app's levers."""

from dataclasses import replace

from nordagri.core.page import Caveat, Lever, Topic

_SURPLUS = "welfare:producer_surplus"
_NITROGEN = ("mineral_nitrogen", "nitrogen_surplus", "leached_nitrogen")
_GASES = ("co2e", "livestock_co2e")
_FERTILISER = ("nitrogen", "phosphorus", "potassium")
_GRAIN = ("wheat", "barley", "rye", "oats", "other_cereals")
_LIMITS = ("tax", "national_cap", "regional_cap")
_FIELD_RULES = ("green_cover", "manure_limit", "quota_cut", "quota_levy")
_ROOT_ZONE = (
    Caveat(
        "Leaching is from the root zone, on assumed soils; less reaches the coast.", ("nitrogen",)
    ),
)
_START = 2022
_PROJECTION_START = 2026
_CLIMATE = ("emissions:total",)
_LEAKAGE = Caveat("Emissions that move abroad are not counted.", ("emissions",))
_MEASURES = Caveat(
    "The costs and ceilings of abatement measures are assumed, and farms adopt them at once.",
    ("emissions", "adoption", "abatement"),
)
_LAND = Caveat(
    "Land leaves farming without delay, at an assumed cost above its rent. One-off sums count as "
    "yearly amounts, and a young forest takes up less than it will.",
    ("emissions", "land_retired", "welfare"),
)


def _price(label: str, table: str, **where: str | tuple[str, ...]) -> Lever:
    return Lever(label, table, where, low=-50, high=50, from_year=_START)


def _amount(label: str, table: str, high: float, unit: str, **where: str) -> Lever:
    return Lever(
        label, table, where, low=0, high=high, operation="set", unit=unit, start=0, from_year=_START
    )


def _subsidy(label: str, measure: str) -> Lever:
    return _amount(
        label, "measure_policy", 1500, "DKK/t CO2e", measure=measure, instrument="subsidy"
    )


TOPICS = (
    Topic("factor_price", {"factor": _FERTILISER}, (_SURPLUS, "area:wheat", "nitrogen:mineral")),
    Topic(
        _LIMITS,
        {"indicator": _GASES},
        _CLIMATE,
        (_LEAKAGE, _MEASURES),
    ),
    Topic("measure_policy", {}, _CLIMATE, (_MEASURES,)),
    Topic(
        ("land_target", "regional_land_target"),
        {},
        (*_CLIMATE, "land_retired:total"),
        (_LEAKAGE, _LAND),
    ),
    Topic(
        "land_policy",
        {"instrument": ("rewetted_payment", "forest_payment", "peat_tax")},
        ("emissions:total", "land_retired:total"),
        (_LEAKAGE, _LAND),
    ),
    Topic(
        "policy",
        {"instrument": "livestock_deduction"},
        caveats=(
            Caveat(
                "The deduction is paid in full, also to farms whose emissions fall below it.",
                ("welfare", "income"),
            ),
        ),
    ),
    Topic(
        _LIMITS,
        {"indicator": _NITROGEN},
        ("nitrogen:leached", _SURPLUS, "nitrogen:mineral"),
        _ROOT_ZONE,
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
    Topic("weather", lead=("harvest:total", "income:total")),
    Topic(("world_price", "input_price", "factor_price"), lead=("income:total",)),
)

_LEVERS = (
    _amount("Tax on livestock emissions", "tax", 1500, "DKK/t CO2e", indicator="livestock_co2e"),
    Lever(
        "Cap on farm emissions",
        "national_cap",
        {"indicator": "co2e"},
        low=7,
        high=12,
        operation="set",
        unit="million tonnes CO2e",
        from_year=_START,
    ),
    _amount("Lowland rewetted", "land_target", 200_000, "ha", use="rewetted"),
    _amount("New forest", "land_target", 300_000, "ha", use="forest"),
    _subsidy("Subsidy for the feed additive", "feed_additive"),
    _subsidy("Subsidy for biogas", "biogas"),
    _amount("Levy on mineral nitrogen", "tax", 15, "DKK/kg N", indicator="mineral_nitrogen"),
    Lever(
        "Area payment",
        "policy",
        {"instrument": "area_payment"},
        low=-100,
        high=50,
        from_year=_START,
    ),
    Lever(
        "Cap on leached nitrogen",
        "national_cap",
        {"indicator": "leached_nitrogen"},
        low=100,
        high=160,
        operation="set",
        unit="thousand tonnes N",
        from_year=_START,
    ),
    Lever(
        "Land that must lie fallow",
        "policy",
        {"instrument": "set_aside"},
        low=0,
        high=0.25,
        operation="set",
        unit="share",
        start=0,
        from_year=_START,
    ),
    _price("Fertiliser prices", "factor_price", factor=_FERTILISER),
    _price("World price of grain", "world_price", product=_GRAIN),
    _price("World price of milk", "world_price", product="milk"),
    _price("World price of pork", "world_price", product="pork"),
    Lever("The harvest of 2022", "weather", low=-30, high=15, from_year=_START, to_year=_START),
)
# In the projection the years to 2025 are history.
LEVERS = (
    *(replace(lever, bases=("baseline",)) for lever in _LEVERS),
    *(
        replace(lever, from_year=_PROJECTION_START, bases=("projection",))
        for lever in _LEVERS
        if lever.to_year is None
    ),
)
