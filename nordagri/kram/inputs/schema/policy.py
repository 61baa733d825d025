"""Rules, payments, quotas, taxes and caps."""

from nordagri.core.tables import Measure, TableSpec
from nordagri.kram.inputs.schema.measures import SHARE, SWITCH, amount, positive
from nordagri.kram.inputs.schema.sets import INDICATORS

_CAPS = {name: amount(f"million {unit}") for name, unit in INDICATORS.items()}

POLICY = (
    TableSpec(
        "policy",
        "Rules and payments by region.",
        ("region", "instrument"),
        {
            "area_payment": Measure("DKK/ha"),
            "manure_limit": amount("kg N/ha"),
            "quota_cut": SHARE,
            "quota_levy": amount("DKK/kg N"),
            "green_cover": SHARE,
            "set_aside": SHARE,
            "livestock_deduction": SHARE,
        },
        dated=True,
    ),
    TableSpec(
        "national_policy",
        "Rules and payments that are the same in the whole country; no row means none.",
        ("instrument",),
        {
            "deduction_paid_out": SWITCH,
            "pesticide_cut": SHARE,
            "payment_ceiling": positive("DKK/farm"),
            "payment_degression": SHARE,
            "degression_threshold": positive("DKK/farm"),
            "fertiliser_subsidy": amount("DKK/t CO2e"),
        },
        sparse=True,
        dated=True,
        optional=True,
    ),
    TableSpec(
        "export_policy",
        "A foreseen cut in exports of young stock, and export markets that close without warning.",
        ("product", "instrument"),
        {"cut": SHARE, "stop": SHARE},
        sparse=True,
        dated=True,
        optional=True,
    ),
    TableSpec(
        "consumption_tax",
        "Taxes on food in the shops, whether it is Danish or imported.",
        ("product",),
        amount("DKK/kg"),
        sparse=True,
        dated=True,
        optional=True,
    ),
    TableSpec(
        "pesticide_loss",
        "The yield that a crop loses with no pesticides at all.",
        ("crop",),
        Measure("share", 0, 0.9),
        sparse=True,
        optional=True,
    ),
    TableSpec(
        "size_spread",
        "The standard deviation of log area among the farms of one group, for payment limits.",
        ("farm_type",),
        Measure("log points", 0.01, 3),
        sparse=True,
        optional=True,
    ),
    TableSpec(
        "policy_parameter",
        "Single numbers that only some policies need.",
        ("parameter",),
        {
            "pesticide_return": Measure("ratio", 0, 10, optional=True),
            "norm_fine": Measure("DKK/kg N", 0, optional=True),
            "diverted_share": Measure("share", 0, 1, optional=True),
            "disposal_value": Measure("share", 0.01, 1, optional=True),
        },
        optional=True,
    ),
    TableSpec(
        "quota",
        "Milk and sugar beet quotas; no row means no quota.",
        ("region", "product"),
        dict.fromkeys(("milk", "sugar_beet"), amount("share of base-year production")),
        sparse=True,
        dated=True,
    ),
    TableSpec(
        "tax",
        "Taxes on emissions and fertiliser.",
        ("region", "indicator"),
        {name: amount(f"DKK/{unit}") for name, unit in INDICATORS.items()},
        dated=True,
    ),
    TableSpec(
        "national_cap", "Caps for the country.", ("indicator",), _CAPS, sparse=True, dated=True
    ),
    TableSpec(
        "national_cut",
        "Caps for the country, as a share below the last year before the cut.",
        ("indicator",),
        dict.fromkeys(INDICATORS, SHARE),
        sparse=True,
        dated=True,
        optional=True,
    ),
    TableSpec(
        "regional_cap", "Caps by region.", ("region", "indicator"), _CAPS, sparse=True, dated=True
    ),
)
