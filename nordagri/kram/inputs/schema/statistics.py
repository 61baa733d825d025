"""What was observed, and how it divides among the farm groups."""

from nordagri.core.tables import Measure, TableSpec
from nordagri.kram.inputs.schema.measures import RATIO, SHARE, amount, positive
from nordagri.kram.inputs.schema.observed_level import OBSERVED_LEVEL
from nordagri.kram.inputs.schema.prices import FACTORS

STATISTICS = (
    TableSpec(
        "census",
        "Holdings, land, livestock and labour in each farm census.",
        ("region", "farm_class", "year", "item"),
        {
            "holdings": amount("holdings"),
            "land": amount("ha"),
            "livestock_units": amount("LSU"),
            "work_units": amount("AWU"),
        },
        sparse=True,
    ),
    TableSpec("base_area", "Crop areas in the base year.", ("region", "crop"), amount("ha")),
    TableSpec("base_yield", "Crop yields in the base year.", ("region", "crop"), amount("t/ha")),
    TableSpec(
        "base_herd",
        "Herds and milk in the base year.",
        ("region", "item"),
        dict.fromkeys(("cattle", "dairy_cows", "suckler_cows", "pigs", "poultry"), amount("head"))
        | {"milk": amount("t")},
    ),
    TableSpec("base_land_rent", "Land rent in the base year.", ("region",), positive("DKK/ha")),
    TableSpec(
        "herd_split",
        "How a species' remaining head divide among its animals.",
        ("animal",),
        SHARE,
        sparse=True,
    ),
    TableSpec(
        "crop_affinity", "Prior weight of a crop on a farm type.", ("farm_type", "crop"), RATIO
    ),
    TableSpec(
        "animal_affinity",
        "Prior weight of an animal on a farm type.",
        ("farm_type", "animal"),
        RATIO,
        sparse=True,
    ),
    TableSpec(
        "type_parameter",
        "How a farm class divides among its types.",
        ("farm_type", "parameter"),
        {"holdings_weight": positive("ratio"), "land_weight": positive("ratio")},
    ),
    TableSpec(
        "size_parameter",
        "The size classes within a farm type.",
        ("size", "parameter"),
        {
            "holdings_share": Measure("share", 1e-6, 1),
            "activity_share": Measure("share", 1e-6, 1),
            "turnover": positive("ratio"),
        },
    ),
    OBSERVED_LEVEL,
    TableSpec(
        "observed_price",
        "Producer prices as observed.",
        ("product", "year"),
        positive("DKK/{product}"),
        sparse=True,
    ),
    TableSpec(
        "observed_input_price",
        "Prices of other inputs as observed, in each year's money.",
        ("input", "year"),
        positive("index"),
        sparse=True,
        optional=True,
    ),
    TableSpec(
        "observed_factor_price",
        "Prices of fertiliser and labour as observed, in each year's money.",
        ("year", "factor"),
        dict.fromkeys(FACTORS, positive("index")),
        sparse=True,
        optional=True,
    ),
    TableSpec(
        "price_level",
        "General prices, to deflate the observed ones.",
        ("year",),
        positive("index"),
    ),
)
