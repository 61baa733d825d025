"""Rules, payments, quotas, taxes and caps."""

from nordagri.core.tables import Measure, TableSpec
from nordagri.kram.inputs.schema.measures import SHARE, amount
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
        "regional_cap", "Caps by region.", ("region", "indicator"), _CAPS, sparse=True, dated=True
    ),
)
