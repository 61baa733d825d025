"""What an edit of each table changes in JORDMOD. benchmarks/table_roles.py tries them all."""

from collections.abc import Mapping
from typing import Any

from nordagri.core.page import TableRole

_GASES = "Emissions are counted differently. Farms respond only where those are taxed or capped."
_TECHNOLOGY = (
    "The change applies in full and at once. Only what the edited rows count is paid or saved, "
    "and nothing for bringing it about."
)
_REAL_COST = (
    "This is a real cost: the money leaves society and reaches no budget. For a tax or a subsidy, "
    "use `support_rate` on farms or `processing_support` on dairies and mills, with a tax below "
    "zero. In the shops, use `food_tax` (2024 only)."
)
_HOME_COST = "Only Norwegian goods bear this cost, and imports escape it. " + _REAL_COST
_REAL_USE = (
    "The change applies in full and at once. Only what the edited rows count is paid or saved, "
    "and nothing for bringing it about. The money leaves society and reaches no budget: for a "
    "subsidy use `support_rate`, and for a tax a rate below zero."
)
_FERTILISER = (
    "Each decare gets as much fertiliser as it did before. The money leaves society and reaches no "
    "budget: for a subsidy use `support_rate`, and for a tax a rate below zero."
)
_ABROAD = (
    "This price is paid abroad: the money leaves or enters society and reaches no budget. For a "
    "duty, use `tariff`."
)
_BORDER = (
    "Norwegian and foreign goods count as the same, and no country answers with its own tariffs."
)
_CLOSED = (
    "Farms of these sizes close, and cannot shrink or split as they would under a limit on size. "
    "So output falls and prices rise by too much."
)
_NO_YIELD = (
    "Yields move only if `crop_yield` does, so less fertiliser alone looks like a pure saving."
)
_NO_OUTPUT = (
    "Animals give as much as before on the same grass, so less concentrate looks like a pure "
    "saving. Only what the edited rows count is paid or saved."
)
_LARGE = ("l", "xl", "xxl")
_LIMIT_ON = {
    "dairy": "milk_quota_ceiling",
    "pig": "pig_limit",
    "broiler": "broiler_limit",
    "hen": "hen_limit",
}


def _behaviour(
    tables: str | tuple[str, ...], text: str = "", where: Mapping[str, Any] = {}, lever: str = ""
) -> TableRole:
    """Rows that someone in the model responds to."""
    return TableRole(tables, "behaviour", text, where, lever)


_SHARED = (
    TableRole(("herd_emission", "crop_emission", "emission_factor"), "accounts", _GASES),
    _behaviour(
        ("tariff", "quota_tariff", "threshold_price", "import_quota", "import_ceiling"), _BORDER
    ),
    _behaviour("fertiliser_use", _NO_YIELD),
    _behaviour("herd_input", _NO_OUTPUT),
    _behaviour(("crop_yield", "processing", "asset_life"), _TECHNOLOGY),
    _behaviour("factor_use", _REAL_USE),
    _behaviour("fertiliser_price", _FERTILISER),
    _behaviour(("processing_cost", "marketing_cost", "factor_price"), _HOME_COST),
    _behaviour(
        "freight",
        "This is only the freight between five parts of the country. Local hauls of milk, animals "
        "and feed are within `processing_cost` and `marketing_cost`, at one rate for all regions. "
        "So a general change in transport costs would do more than this, above all in remote "
        "districts, and the split by region does not show who would bear it.",
    ),
    _behaviour(
        ("support_rate", "processing_support", "regional_support", "emission_tax"),
        "Only Norwegian production is paid or taxed, so imports escape a tax. Administration is "
        "not counted.",
    ),
    _behaviour(
        ("production_floor", "production_ceiling", "employment_floor", "land_use_floor"),
        "The target is met at least cost, as by an ideal subsidy or levy. A real scheme would cost"
        " more.",
    ),
    _behaviour(
        ("land", "usable_land"),
        "Nothing is counted for clearing land, or for what land earns in other uses.",
    ),
    _behaviour(
        "export_limit",
        "This only permits exports. They take place if the price abroad is above the Norwegian "
        "one.",
    ),
    _behaviour(("world_price", "export_price"), _ABROAD),
    _behaviour(
        (
            *("headage_rate", "headage_tier", "area_rate", "area_tier", "relief_rate"),
            *("relief_tier", "payment_limit", "basic_support"),
            *("support_limit", "support_by_region", "support_by_size"),
            *("price_cap", "market_rule"),
            *("milk_quota", "allowed_size", "manure_unit", "farm_norm"),
            *("family_wage", "population_share", "group_member"),
            *("unfunded_floor", "emission_cap"),
        )
    ),
)

ROLES_1998 = (
    *_SHARED,
    _behaviour(("factor_use_region", "farm_budget"), _REAL_COST),
    _behaviour(
        (
            *("farm_scale", "size_factor", "herd", "herd_output", "crop_area", "national_yield"),
            *("food_grain_share", "revaluation", "land_value"),
            *("milk_support", "milk_support_limit", "consumption", "demand_price"),
        )
    ),
    TableRole(
        ("calibration", "pmp", "observed_activity", "account_price", "elasticity"), "calibration"
    ),
)

ROLES_2024 = (
    _behaviour(
        "basic_support",
        "On grain this is the write-down, which mills get. Growers keep the target price: to pay "
        "them more, use `grain_price` or `support_rate`.",
        {"output": ("feed_grain", "food_grain")},
    ),
    _behaviour(
        ("demand_shift", "consumption", "population_share"),
        "Demand for these foods changes, but the number of people and all that they eat do not. "
        "So self-sufficiency is measured against the same total as before.",
    ),
    TableRole(
        "diet",
        "accounts",
        "Only the total that self-sufficiency is measured against changes. No more food is bought.",
        {"figure": "food_energy"},
        "population",
    ),
    TableRole(("diet", "food_energy", "feed_energy", "farm_finance"), "accounts"),
    _behaviour(
        "quota_tariff",
        "While an import quota is filled, its tariff only moves money from importers to the state. "
        "One above the gap to the world price shuts those imports out.",
    ),
    *(
        _behaviour("allowed_size", _CLOSED, {"farm_type": kind, "size": _LARGE}, lever)
        for kind, lever in _LIMIT_ON.items()
    ),
    _behaviour("allowed_size", _CLOSED, {"size": _LARGE}),
    _behaviour(
        "allowed_size",
        "These farms close without compensation, and others take over some of their land and "
        "quota. Income per person-year is then the mean of those that are left.",
    ),
    _behaviour(
        "relief_rate",
        "Most dairy farms are at the ceiling on relief, which moves only if `payment_limit` does.",
    ),
    _behaviour(
        "processing",
        "The product is as good whatever it is made of, so a cheaper recipe looks like a pure "
        "saving. Animals would give less on feed with less protein.",
    ),
    _behaviour(
        "price_cap",
        "Dairies must sell all that is asked for at the cap, and bear the loss for good. The "
        "farmers own the largest dairy, so that loss would come back to them in the price of milk.",
    ),
    _behaviour(
        "market_rule",
        "The monopolist has no cap on its prices and keeps its profit. Norway's dairy cooperative "
        "is regulated, and pays its profit to farmers.",
        {"rule": "dairy_monopoly"},
    ),
    _behaviour(
        ("write_down", "percent_tariff"),
        "This switch says only how another change acts. The write-down itself is in "
        "`basic_support`, and the tariff in `tariff`.",
    ),
    _behaviour(
        ("support_limit", "support_by_region", "support_by_size"),
        "This shapes only the flat rates that `support_rate` adds, and none of today's payments.",
    ),
    _behaviour(
        "farm_norm",
        "Families then require their yearly pay for other hours, so farms respond. For a new "
        "measure of income alone, read income per person-year in the first year.",
        {"norm": "person_year"},
    ),
    _behaviour(
        "farm_norm",
        "Spare grass is sold outside the model's herds, so no farm pays this price.",
        {"norm": "fodder_price"},
    ),
    _behaviour(
        "factor_use",
        "The family's own hours are no cost in farm income. So saving them shows in income per "
        "person-year and in farms' gain, while farm income can fall.",
        {"factor": "family_labour"},
    ),
    _behaviour("manure_unit", lever="phosphorus_limit"),
    _behaviour("farm_norm", where={"norm": "spreading_area"}, lever="phosphorus_limit"),
    _behaviour(
        "farm_output", "The same animals give more or less, and the concentrates follow the output."
    ),
    _behaviour(
        "farm_herd",
        "Milk, meat and eggs move only if `farm_output` does, and each farm keeps its land. For "
        "another size of the national herd, use `production_ceiling`, `production_floor` or a rate "
        "for each head in `support_rate`.",
    ),
    _behaviour(
        "family_wage",
        "This is the pay that families require, and nobody pays it to them. It is a cost in farms' "
        "gain, but not in farm income, which rises if farms close and prices go up.",
    ),
    _behaviour(
        "farm_area",
        "Each farm has more or less land with the same herd, and concentrates make up for grass. "
        "The country has as much farmland as before.",
    ),
    _behaviour(
        ("grazing", "paid_area", "zone_share"),
        "Only what is paid for changes. Feeding, yields and costs stay as they are.",
    ),
    _behaviour("regional_support", lever="north_price_support"),
    *_SHARED,
    _behaviour(
        (
            *("landscape_rate", "pasture_rate", "outfield_rate", "other_support"),
            *("dairy_operating_rate", "dairy_operating_tier", "small_dairy_rate"),
            *("small_dairy_tier", "suckler_operating_rate", "suckler_operating_tier"),
            *("demand_price", "process_ceiling"),
            *("self_sufficiency_floor", "horizon", "agreed_price"),
            *("measure_effect", "measure_policy", "outlook", "growth", "decided_phosphorus_limit"),
            *("quota_ceiling", "phosphorus_limit", "spreading_share"),
            *("herd_limit", "food_tax", "market_regulation"),
        )
    ),
    _behaviour(("roughage_need", "relative_yield"), _TECHNOLOGY),
    _behaviour(("overhead", "regional_use"), _REAL_USE),
    _behaviour("manure_norm", where={"norm": "phosphorus"}),
    _behaviour("manure_norm", _REAL_COST),
    TableRole(
        (
            *("farm_count", "observed_rent", "account_price", "elasticity", "supply_elasticity"),
            *("size_start", "size_move", "size_entry"),
            *("bearable_loss", "limit_elasticity", "rising_cost", "feed_substitute", "response"),
        ),
        "calibration",
    ),
)
