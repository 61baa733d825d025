"""KRAM's sets and input tables. A dated table is one that a scenario may change over time."""

from nordagri.core.inputs import Schema, package_folder
from nordagri.core.sets import SetSpec
from nordagri.core.tables import Measure, TableSpec

_ROLES = ("market", "roughage", "straw", "young_stock")
INDICATORS = {
    "co2e": "t CO2e",
    "livestock_co2e": "t CO2e",
    "mineral_nitrogen": "kg N",
    "nitrogen_surplus": "kg N",
    "leached_nitrogen": "kg N",
    "ammonia": "kg N",
    "phosphorus_surplus": "kg P",
}
"""What a tax or a cap can act on, with its unit."""


def _amount(unit: str) -> Measure:
    return Measure(unit, 0)


def _positive(unit: str) -> Measure:
    return Measure(unit, 1e-6)


_SHARE = Measure("share", 0, 1)
_SWITCH = Measure("1 or 0", 0, 1, whole=True)
_RATIO = _amount("ratio")
_ELASTICITY = Measure("elasticity", 1e-3, 100)
_CAPS = {name: _amount(f"million {unit}") for name, unit in INDICATORS.items()}

_SETS = (
    SetSpec("region"),
    SetSpec("farm_class"),
    SetSpec("farm_type", parents=("farm_class",)),
    SetSpec("size"),
    SetSpec("role", _ROLES),
    SetSpec("product", parents=("role",), attributes=("unit", "follows")),
    SetSpec("crop_kind", ("cereal", "cash", "roughage", "fallow")),
    SetSpec("crop", parents=("crop_kind",), attributes=("harvested_as",)),
    SetSpec("species"),
    SetSpec("animal", parents=("species",), attributes=("fed_for", "replaced_by", "culled_as")),
    SetSpec("manure"),
    SetSpec("technique"),
    SetSpec("input"),
)

_STATISTICS = (
    TableSpec(
        "census",
        "Holdings, land, livestock and labour in each farm census.",
        ("region", "farm_class", "year", "item"),
        {
            "holdings": _amount("holdings"),
            "land": _amount("ha"),
            "livestock_units": _amount("LSU"),
            "work_units": _amount("AWU"),
        },
        sparse=True,
    ),
    TableSpec("base_area", "Crop areas in the base year.", ("region", "crop"), _amount("ha")),
    TableSpec("base_yield", "Crop yields in the base year.", ("region", "crop"), _amount("t/ha")),
    TableSpec(
        "base_herd",
        "Herds and milk in the base year.",
        ("region", "item"),
        dict.fromkeys(("cattle", "dairy_cows", "suckler_cows", "pigs", "poultry"), _amount("head"))
        | {"milk": _amount("t")},
    ),
    TableSpec("base_land_rent", "Land rent in the base year.", ("region",), _positive("DKK/ha")),
    TableSpec(
        "herd_split",
        "How a species' remaining head divide among its animals.",
        ("animal",),
        _SHARE,
        sparse=True,
    ),
    TableSpec(
        "crop_affinity", "Prior weight of a crop on a farm type.", ("farm_type", "crop"), _RATIO
    ),
    TableSpec(
        "animal_affinity",
        "Prior weight of an animal on a farm type.",
        ("farm_type", "animal"),
        _RATIO,
        sparse=True,
    ),
    TableSpec(
        "type_parameter",
        "How a farm class divides among its types.",
        ("farm_type", "parameter"),
        {"holdings_weight": _positive("ratio"), "land_weight": _positive("ratio")},
    ),
    TableSpec(
        "size_parameter",
        "The size classes within a farm type.",
        ("size", "parameter"),
        {
            "holdings_share": Measure("share", 1e-6, 1),
            "activity_share": Measure("share", 1e-6, 1),
            "turnover": _positive("ratio"),
        },
    ),
    TableSpec(
        "observed_price",
        "Producer prices as observed.",
        ("product", "year"),
        _positive("DKK/{product}"),
        sparse=True,
    ),
    TableSpec(
        "price_level",
        "General prices, to deflate the observed ones.",
        ("year",),
        _positive("index"),
    ),
)

_TECHNOLOGY = (
    TableSpec(
        "crop_parameter",
        "Fertiliser needs, yield response, rotation and labour of each crop.",
        ("crop", "parameter"),
        {
            "nitrogen_norm": _amount("kg N/ha"),
            "response_linear": _RATIO,
            "response_quadratic": _RATIO,
            "manure_efficiency": _SHARE,
            "phosphorus_need": _amount("kg P/ha"),
            "potassium_need": _amount("kg K/ha"),
            "precrop_nitrogen": _amount("kg N/ha"),
            "ploughed_share": _SHARE,
            "depression": Measure("share", 0, 0.9),
            "rotation_years": _amount("years"),
            "arable": _SWITCH,
            "green": _SHARE,
            "straw": _amount("t/ha"),
            "fresh_weight": _amount("t/t"),
            "labour": _amount("hours/ha"),
            "payment": Measure("DKK/ha"),
            "residue_nitrogen": _amount("kg N/ha"),
            "fixed_nitrogen": _amount("kg N/ha"),
            "harvest_nitrogen": _amount("kg N/t"),
            "harvest_phosphorus": _amount("kg P/t"),
        },
        sparse=True,
        dated=True,
    ),
    TableSpec(
        "animal_parameter",
        "Feed, manure and labour for one head kept one year.",
        ("animal", "parameter"),
        {
            "livestock_units": _amount("LSU/head"),
            "concentrate": _amount("t/head"),
            "roughage": _amount("t DM/head"),
            "grain_share": _SHARE,
            "protein_share": _SHARE,
            "feed_margin": _amount("DKK/t"),
            "roughage_saved": _amount("t DM/t"),
            "replacement": _SHARE,
            "entry_cost": _amount("DKK/head"),
            "cull_weight": _amount("t/head"),
            "labour": _amount("hours/head"),
            "payment": Measure("DKK/head"),
            "excreted_nitrogen": _amount("kg N/head"),
            "concentrate_nitrogen": _amount("kg N/t"),
            "product_nitrogen": _amount("kg N/t"),
            "methane_from_concentrate": _amount("kg CH4/t"),
            "methane_from_roughage": _amount("kg CH4/t DM"),
            "volatile_solids": _amount("kg/t feed"),
            "methane_capacity": _amount("m3 CH4/kg"),
        },
        sparse=True,
        dated=True,
    ),
    TableSpec(
        "animal_output",
        "What one head gives in a year, or needs if negative.",
        ("animal", "product"),
        Measure("{product}/head"),
        sparse=True,
        dated=True,
    ),
    TableSpec(
        "milk_function",
        "The daily milk yield as a function of concentrate.",
        ("parameter",),
        {
            **dict.fromkeys(
                ("constant", "digestibility", "concentrate", "interaction"), Measure("coefficient")
            ),
            "concentrate_squared": Measure("coefficient", high=-1e-6),
            "capacity_reference": _amount("kg/year"),
            "capacity_divisor": _positive("days"),
            "strategy_factor": _positive("ratio"),
            "roughage_digestibility": Measure("per cent", 40, 90),
            "intake_per_yield": _amount("kg DM/day per kg/year"),
            "dry_matter": Measure("share", 0.5, 1),
        },
        dated=True,
    ),
    TableSpec(
        "manure_share",
        "Where an animal's nitrogen goes; the rest falls on pasture.",
        ("animal", "manure"),
        _SHARE,
        sparse=True,
    ),
    TableSpec(
        "manure_parameter",
        "Content, losses and haulage of each manure.",
        ("manure", "parameter"),
        {
            "nitrogen_content": _positive("kg N/t"),
            "phosphorus": _amount("kg P/kg N"),
            "potassium": _amount("kg K/kg N"),
            "haulage": _amount("DKK/t per km"),
            "required_utilisation": _SHARE,
            "storage_loss": _SHARE,
            "storage_nitrous_oxide": _SHARE,
            "methane_conversion": _SHARE,
        },
        dated=True,
    ),
    TableSpec(
        "spreading",
        "The techniques open to each manure.",
        ("manure", "technique", "parameter"),
        {"allowed": _SWITCH, "utilisation": _SHARE, "cost": _amount("DKK/t"), "ammonia": _SHARE},
        sparse=True,
        dated=True,
    ),
    TableSpec(
        "crop_cost",
        "Other inputs, at base-year prices.",
        ("crop", "input"),
        _amount("DKK/ha"),
        sparse=True,
        dated=True,
    ),
    TableSpec(
        "animal_cost",
        "Other inputs, at base-year prices.",
        ("animal", "input"),
        _amount("DKK/head"),
        sparse=True,
        dated=True,
    ),
    TableSpec(
        "crop_progress",
        "Yearly growth in yields.",
        ("crop",),
        Measure("share/year", -0.2, 0.2),
        dated=True,
    ),
    TableSpec(
        "animal_progress",
        "Yearly growth in output per head.",
        ("animal",),
        Measure("share/year", -0.2, 0.2),
        dated=True,
    ),
    TableSpec(
        "weather",
        "Harvest over planned harvest, unknown when farmers plan.",
        ("region", "crop"),
        Measure("ratio", 0, 3),
        dated=True,
    ),
    TableSpec(
        "emission_factor",
        "Losses of nitrogen from fields.",
        ("parameter",),
        {
            **dict.fromkeys(("soil_nitrous_oxide", "grazing_nitrous_oxide", "leaching"), _SHARE),
            **dict.fromkeys(("ammonia_nitrous_oxide", "leached_nitrous_oxide"), _SHARE),
            "mineral_ammonia": _SHARE,
            "deposition": _amount("kg N/ha"),
            "warming_report": Measure("IPCC report", 2, 6, whole=True),
        },
        dated=True,
    ),
)

_PRICES = (
    TableSpec(
        "world_price",
        "The price around which each market clears.",
        ("product",),
        _positive("DKK/{product}"),
        dated=True,
    ),
    TableSpec(
        "factor_price",
        "Fertiliser and labour.",
        ("factor",),
        {
            "nitrogen": _positive("DKK/kg N"),
            "phosphorus": _positive("DKK/kg P"),
            "potassium": _positive("DKK/kg K"),
            "hired_labour": _positive("DKK/hour"),
            "family_labour": _amount("DKK/hour"),
            "baling": _amount("DKK/t"),
        },
        dated=True,
    ),
    TableSpec("input_price", "Prices of other inputs.", ("input",), _amount("index"), dated=True),
    TableSpec(
        "product_parameter",
        "Demand for each product, its share of feed, and how late it becomes available.",
        ("product", "parameter"),
        {
            "outside_response": Measure("elasticity", 1e-3, 1e6),
            "home_share": _SHARE,
            "home_elasticity": _amount("elasticity"),
            "grain_mix": _SHARE,
            "protein_mix": _SHARE,
            "stored_share": _SHARE,
        },
        sparse=True,
    ),
)

_POLICY = (
    TableSpec(
        "policy",
        "Rules and payments by region.",
        ("region", "instrument"),
        {
            "area_payment": Measure("DKK/ha"),
            "manure_limit": _amount("kg N/ha"),
            "quota_cut": _SHARE,
            "quota_levy": _amount("DKK/kg N"),
            "green_cover": _SHARE,
            "set_aside": _SHARE,
            "livestock_deduction": _SHARE,
        },
        dated=True,
    ),
    TableSpec(
        "quota",
        "Milk and sugar beet quotas; no row means no quota.",
        ("region", "product"),
        dict.fromkeys(("milk", "sugar_beet"), _amount("share of base-year production")),
        sparse=True,
        dated=True,
    ),
    TableSpec(
        "tax",
        "Taxes on emissions and fertiliser.",
        ("region", "indicator"),
        {name: _amount(f"DKK/{unit}") for name, unit in INDICATORS.items()},
        dated=True,
    ),
    TableSpec(
        "national_cap", "Caps for the country.", ("indicator",), _CAPS, sparse=True, dated=True
    ),
    TableSpec(
        "regional_cap", "Caps by region.", ("region", "indicator"), _CAPS, sparse=True, dated=True
    ),
)

_BEHAVIOUR = (
    TableSpec("crop_elasticity", "Area to own revenue, within a farm.", ("crop",), _ELASTICITY),
    TableSpec(
        "animal_response",
        "How herds, feeding and housing respond.",
        ("animal", "parameter"),
        {
            "herd_elasticity": _ELASTICITY,
            "feed_elasticity": Measure("elasticity", 0, 2),
            "housing_use": Measure("share", 0.05, 0.999),
            "investment_elasticity": Measure("elasticity", 0, 10),
            "investment_speed": Measure("share/year", 0, 1),
        },
    ),
    TableSpec(
        "parameter",
        "Single numbers of behaviour and technology.",
        ("parameter",),
        {
            "discount_factor": Measure("ratio", 0.5, 1),
            "expectation_weight": _SHARE,
            "hours_per_work_unit": _positive("hours"),
            "family_work_units": _amount("AWU/holding"),
            "feeding_range": Measure("share", 0.01, 0.9),
            "roughage_nitrogen": _amount("kg N/t DM"),
            "straw_nitrogen": _amount("kg N/t"),
            "straw_credit": _amount("kg N/t"),
            "straw_for_energy": _amount("t"),
            "field_distance": _amount("km per root ha"),
            "technique_spread": _positive("DKK/kg N"),
            "dressing_cost": _positive("DKK/kg N"),
            "overdressing_cost": _positive("DKK/kg N"),
            "levy_ramp": Measure("share", 1e-3, 1),
            "manure_kept": _positive("kg N/ha"),
            "manure_trade_cost": _positive("DKK/kg N"),
            "trade_cost": _positive("share"),
            "ration_elasticity": _ELASTICITY,
            "baling_elasticity": _ELASTICITY,
            "emergency_premium": Measure("ratio", 1.01, 100),
            "prior_exit": Measure("share/year", 1e-6, 0.3),
            "prior_switch": Measure("share/year", 0, 0.05),
            "prior_entry": Measure("share/year", 0, 0.3),
            "prior_spread": _positive("log odds"),
            "size_growth": Measure("share/year", 0, 0.3),
            "profit_response": Measure("log odds", 0, 20),
            "land_elasticity": Measure("elasticity", 0, 2),
            "quota_elasticity": Measure("elasticity", 0, 2),
            "land_speed": Measure("share/year", 0, 1),
        },
    ),
    TableSpec(
        "setting",
        "How the model is set up and solved.",
        ("setting",),
        {
            "base_year": Measure("year", 1900, 2200, whole=True),
            "years": Measure("years", 1, 50, whole=True),
            "groups": Measure("groups", 1, 5000, whole=True),
            "census_break": _SWITCH,
            "observed_prices_until": Measure("year", 1900, 2200, whole=True),
            "hold_prices": _SWITCH,
            "hold_structure": _SWITCH,
            "howitt_pmp": _SWITCH,
            "tolerance": Measure("relative", 1e-9, 1e-2),
            "max_iterations": Measure("iterations", 1, 1000, whole=True),
            "damping": Measure("share", 0.01, 1),
        },
    ),
)

SCHEMA = Schema(
    "kram",
    package_folder("nordagri", "data", "kram"),
    _SETS,
    (*_PRICES, *_POLICY, *_TECHNOLOGY, *_BEHAVIOUR, *_STATISTICS),
)
