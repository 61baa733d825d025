"""Soils, winter covers and catch crops: what NLES5 needs."""

from nordagri.core.tables import Measure, TableSpec
from nordagri.kram.inputs.schema.measures import SHARE, amount, positive

COVERS = ("stubble", "undersown", "displacing")
"""Where a catch crop grows: on land open in autumn, under maize, or in place of a winter crop."""
CLASSES = {
    kind: [f"{kind}{i + 1}" for i in range(count)]
    for kind, count in (("M", 13), ("W", 8), ("MP", 4), ("WP", 10))
}
"""NLES5's classes of main crop and winter cover, this year and last."""
_EVERY_CLASS = [name for names in CLASSES.values() for name in names]

LEACHING = (
    TableSpec(
        "nles5_parameter",
        "The coefficients of the leaching model NLES5.",
        ("parameter",),
        {
            "tau": Measure("kg N/ha per year"),
            "kappa": Measure("coefficient", 1, 3),
            **dict.fromkeys(("mu", "rho", "theta_1", "theta_2"), positive("coefficient")),
            "b_soil": amount("per t N/ha"),
            **{
                f"b_{source}": amount("per kg N/ha")
                for source in ("spring", "graze", "fix", "org", "past")
            },
            **dict.fromkeys(_EVERY_CLASS, Measure("coefficient")),
            **{f"d{i}_{soil}": positive("per mm") for soil in ("sand", "loam") for i in (1, 2, 3)},
            "z": amount("per % clay"),
        },
        optional=True,
    ),
    TableSpec(
        "nles5_class",
        "Each crop's shares of NLES5's crop and cover classes, before catch crops.",
        ("crop", "class"),
        dict.fromkeys(_EVERY_CLASS, SHARE),
        sparse=True,
        optional=True,
    ),
    TableSpec(
        "soil",
        "Soil and water surplus.",
        ("region", "parameter"),
        {
            "sand_share": SHARE,
            "percolation": Measure("mm/year", 1, 3000),
            "clay": Measure("per cent", 0, 100),
            "topsoil_nitrogen": Measure("t N/ha", 0, 50),
        },
        sparse=True,
        optional=True,
    ),
    TableSpec(
        "leaching_parameter",
        "What NLES5 needs beside crops and soils.",
        ("parameter",),
        {
            "summer_percolation": SHARE,
            "past_nitrogen": amount("kg N/ha"),
            "organic_share": SHARE,
            "undersown_cut": SHARE,
        },
        optional=True,
    ),
    TableSpec(
        "catch_crop_room",
        "The share of each crop's land that can carry a catch crop.",
        ("crop", "cover"),
        dict.fromkeys(COVERS, SHARE),
        sparse=True,
        optional=True,
    ),
    TableSpec(
        "catch_crop",
        "Catch crops: the area under existing rules, costs, a required share and a payment.",
        ("region", "parameter"),
        {
            "base_area": amount("ha"),
            "cost": positive("DKK/ha"),
            "displacing_cost": positive("DKK/ha"),
            "requirement": SHARE,
            "payment": Measure("DKK/ha"),
        },
        sparse=True,
        dated=True,
        optional=True,
    ),
)
