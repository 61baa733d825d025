"""What an edit of each table changes in JORDMOD. benchmarks/table_roles.py tries them all."""

from nordagri.core.page import TableRole

_GASES = "Emissions are counted differently. Farms respond only where those are taxed or capped."
_TECHNOLOGY = (
    "The change comes free and at once, on every farm. No research or equipment is paid for."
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
    TableRole(
        ("crop_yield", "herd_input", "fertiliser_use", "factor_use", "processing", "asset_life"),
        "behaviour",
        _TECHNOLOGY,
    ),
    TableRole(
        "fertiliser_price", "behaviour", "Each decare gets as much fertiliser as it did before."
    ),
    TableRole(
        (
            *("headage_rate", "headage_tier", "area_rate", "area_tier", "relief_rate"),
            *("relief_tier", "payment_limit", "basic_support", "regional_support"),
            *("support_rate", "support_limit", "support_by_region", "support_by_size"),
            *("processing_support", "processing_cost", "marketing_cost", "freight"),
            *("world_price", "export_price", "export_limit", "price_cap", "market_rule"),
            *("land", "usable_land", "milk_quota", "allowed_size", "manure_unit", "farm_norm"),
            *("family_wage", "factor_price", "population_share", "group_member"),
            *("production_floor", "production_ceiling", "employment_floor", "land_use_floor"),
            *("unfunded_floor", "emission_tax", "emission_cap"),
        ),
        "behaviour",
    ),
)

ROLES_1998 = (
    *_SHARED,
    TableRole(
        (
            *("farm_scale", "size_factor", "herd", "herd_output", "crop_area", "national_yield"),
            *("food_grain_share", "factor_use_region", "farm_budget", "revaluation", "land_value"),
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
    *_SHARED,
    TableRole(
        (
            *("landscape_rate", "pasture_rate", "outfield_rate", "other_support"),
            *("dairy_operating_rate", "dairy_operating_tier", "small_dairy_rate"),
            *("small_dairy_tier", "suckler_operating_rate", "suckler_operating_tier"),
            *("zone_share", "paid_area", "grazing", "demand_price", "process_ceiling"),
            *("self_sufficiency_floor", "horizon", "agreed_price", "write_down", "percent_tariff"),
            *("measure_effect", "measure_policy", "outlook", "growth", "decided_phosphorus_limit"),
            *("quota_ceiling", "phosphorus_limit", "spreading_share", "manure_norm"),
            "herd_limit",
        ),
        "behaviour",
    ),
    TableRole(
        (
            "farm_herd",
            "farm_output",
            "farm_area",
            "roughage_need",
            "overhead",
            "regional_use",
            "relative_yield",
        ),
        "behaviour",
        _TECHNOLOGY,
    ),
    TableRole(
        (
            *("farm_count", "observed_rent", "account_price", "elasticity", "supply_elasticity"),
            *("size_start", "size_move", "size_entry"),
            *("bearable_loss", "limit_elasticity", "rising_cost", "feed_substitute", "response"),
        ),
        "calibration",
    ),
)
