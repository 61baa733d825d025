"""Houses, machinery and debt: what lies between income and the operating result."""

from nordagri.core.tables import Measure, TableSpec
from nordagri.kram.inputs.schema.measures import SHARE, amount, positive

CAPITAL = (
    TableSpec(
        "animal_capital",
        "The price of new housing, for each head kept.",
        ("animal",),
        amount("DKK/head"),
        sparse=True,
        dated=True,
        optional=True,
    ),
    TableSpec(
        "crop_capital",
        "Yearly depreciation of machinery.",
        ("crop",),
        amount("DKK/ha"),
        sparse=True,
        optional=True,
    ),
    TableSpec(
        "capital_parameter",
        "Lives of assets, rented land, interest and land tax.",
        ("parameter",),
        {
            "housing_life": positive("years"),
            "machinery_life": positive("years"),
            "rented_share": SHARE,
            "land_yield": Measure("share", 1e-3, 1),
            "interest_paid": Measure("share", -0.1, 1),
            "land_tax": amount("DKK/ha"),
            "lease_years": Measure("years", 1, 100, optional=True),
            "payback_years": Measure("years", 1, 30, whole=True, optional=True),
        },
        dated=True,
        optional=True,
    ),
)
