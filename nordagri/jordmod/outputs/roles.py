"""What an edit of each table changes in JORDMOD. benchmarks/table_roles.py tries them all."""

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
_LIMIT_ON = {
    "dairy": "milk_quota_ceiling",
    "pig": "pig_limit",
    "broiler": "broiler_limit",
    "hen": "hen_limit",
}

_SHARED = (
    TableRole(("herd_emission", "crop_emission", "emission_factor"), "accounts", _GASES),
    TableRole(
        ("tariff", "quota_tariff", "threshold_price", "import_quota", "import_ceiling"),
        "behaviour",
        _BORDER,
    ),
    TableRole("fertiliser_use", "behaviour", "Yields stay as they are, whatever the fertiliser."),
    TableRole(("crop_yield", "herd_input", "processing", "asset_life"), "behaviour", _TECHNOLOGY),
    TableRole("factor_use", "behaviour", _REAL_USE),
    TableRole("fertiliser_price", "behaviour", _FERTILISER),
    TableRole(("processing_cost", "marketing_cost", "factor_price"), "behaviour", _HOME_COST),
    TableRole("freight", "behaviour", _REAL_COST),
    TableRole(
        ("support_rate", "processing_support", "regional_support", "emission_tax"),
        "behaviour",
        "Only Norwegian production is paid or taxed, so imports escape a tax. Administration is "
        "not counted.",
    ),
    TableRole(
        ("production_floor", "production_ceiling", "employment_floor", "land_use_floor"),
        "behaviour",
        "The target is met at least cost, as by an ideal subsidy or levy. A real scheme would cost"
        " more.",
    ),
    TableRole(
        ("land", "usable_land"),
        "behaviour",
        "Nothing is counted for clearing land, or for what land earns in other uses.",
    ),
    TableRole(
        "export_limit",
        "behaviour",
        "This only permits exports. They take place if the price abroad is above the Norwegian "
        "one.",
    ),
    TableRole(("world_price", "export_price"), "behaviour", _ABROAD),
    TableRole(
        (
            *("headage_rate", "headage_tier", "area_rate", "area_tier", "relief_rate"),
            *("relief_tier", "payment_limit", "basic_support"),
            *("support_limit", "support_by_region", "support_by_size"),
            *("price_cap", "market_rule"),
            *("milk_quota", "allowed_size", "manure_unit", "farm_norm"),
            *("family_wage", "population_share", "group_member"),
            *("unfunded_floor", "emission_cap"),
        ),
        "behaviour",
    ),
)

ROLES_1998 = (
    *_SHARED,
    TableRole(("factor_use_region", "farm_budget"), "behaviour", _REAL_COST),
    TableRole(
        (
            *("farm_scale", "size_factor", "herd", "herd_output", "crop_area", "national_yield"),
            *("food_grain_share", "revaluation", "land_value"),
            *("milk_support", "milk_support_limit", "consumption", "demand_price"),
        ),
        "behaviour",
    ),
    TableRole(
        ("calibration", "pmp", "observed_activity", "account_price", "elasticity"), "calibration"
    ),
)

ROLES_2024 = (
    TableRole(
        ("area_rate", "landscape_rate"),
        "behaviour",
        "Wheat and pulses are fixed shares of the grain area. A payment for either acts as a "
        "smaller one for all grain, and no land moves to the crop that gets it.",
        {"crop": ("wheat", "pulses")},
    ),
    TableRole(
        ("demand_shift", "consumption"),
        "behaviour",
        "Demand for these foods changes, but the number of people and all that they eat do not. "
        "So self-sufficiency is measured against the same total as before.",
    ),
    TableRole(
        "diet",
        "accounts",
        "Only the total that self-sufficiency is measured against changes. No more food is bought.",
        lever="population",
    ),
    TableRole(("food_energy", "feed_energy", "farm_finance"), "accounts"),
    TableRole(
        "quota_tariff",
        "accounts",
        "While an import quota is filled, its tariff only moves money from importers to the state.",
    ),
    *(
        TableRole("allowed_size", "behaviour", _CLOSED, {"farm_type": kind}, lever)
        for kind, lever in _LIMIT_ON.items()
    ),
    TableRole("allowed_size", "behaviour", _CLOSED),
    TableRole("manure_unit", "behaviour", lever="phosphorus_limit"),
    TableRole("farm_norm", "behaviour", where={"norm": "spreading_area"}, lever="phosphorus_limit"),
    TableRole(
        "farm_output",
        "behaviour",
        "The same animals give more or less, and the concentrates follow the output. A loss saves "
        "no other cost in the first year. Feed for animals that die, culling and compensation are "
        "left out. Tariffs stay, so a shortage can raise prices by more than farms lose.",
    ),
    TableRole(
        "farm_herd",
        "behaviour",
        "The number of animals does not move a farm's milk, meat and eggs: `farm_output` does. "
        "Its land stays, and spare grass replaces concentrates or is sold.",
    ),
    TableRole(
        "family_wage",
        "behaviour",
        "This is the pay that families require, and nobody pays it to them. It is a cost in farms' "
        "gain, but not in farm income, which rises if farms close and prices go up.",
    ),
    TableRole(
        "farm_area",
        "behaviour",
        "Each farm has more or less land with the same herd, and concentrates make up for grass. "
        "The country has as much farmland as before.",
    ),
    TableRole(
        ("grazing", "paid_area", "zone_share"),
        "behaviour",
        "Only what is paid for changes. Feeding, yields and costs stay as they are.",
    ),
    *_SHARED,
    TableRole(
        (
            *("landscape_rate", "pasture_rate", "outfield_rate", "other_support"),
            *("dairy_operating_rate", "dairy_operating_tier", "small_dairy_rate"),
            *("small_dairy_tier", "suckler_operating_rate", "suckler_operating_tier"),
            *("demand_price", "process_ceiling"),
            *("self_sufficiency_floor", "horizon", "agreed_price", "write_down", "percent_tariff"),
            *("measure_effect", "measure_policy", "outlook", "growth", "decided_phosphorus_limit"),
            *("quota_ceiling", "phosphorus_limit", "spreading_share"),
            *("herd_limit", "food_tax"),
        ),
        "behaviour",
    ),
    TableRole(("roughage_need", "relative_yield"), "behaviour", _TECHNOLOGY),
    TableRole(("overhead", "regional_use"), "behaviour", _REAL_USE),
    TableRole("manure_norm", "behaviour", where={"norm": "phosphorus"}),
    TableRole("manure_norm", "behaviour", _REAL_COST),
    TableRole(
        (
            *("farm_count", "observed_rent", "account_price", "elasticity", "supply_elasticity"),
            *("size_start", "size_move", "size_entry"),
            *("bearable_loss", "limit_elasticity", "rising_cost", "feed_substitute", "response"),
        ),
        "calibration",
    ),
)
