"""Prices of products and inputs, and the demand behind them."""

from nordagri.core.tables import Measure, TableSpec
from nordagri.kram.inputs.schema.measures import SHARE, amount, positive

FACTORS = {
    "nitrogen": positive("DKK/kg N"),
    "phosphorus": positive("DKK/kg P"),
    "potassium": positive("DKK/kg K"),
    "hired_labour": positive("DKK/hour"),
    "family_labour": amount("DKK/hour"),
    "baling": amount("DKK/t"),
}

PRICES = (
    TableSpec(
        "world_price",
        "The price around which each market clears.",
        ("product",),
        positive("DKK/{product}"),
        dated=True,
    ),
    TableSpec("factor_price", "Fertiliser and labour.", ("factor",), FACTORS, dated=True),
    TableSpec("input_price", "Prices of other inputs.", ("input",), amount("index"), dated=True),
    TableSpec(
        "home_market",
        "What Danes pay and buy in the shops, for the products that a consumption tax can act on.",
        ("product", "parameter"),
        {
            "shop_price": positive("DKK/kg"),
            "shop_weight": positive("kg/kg"),
            "danish_share": Measure("share", 0.01, 1),
        },
        sparse=True,
        optional=True,
    ),
    TableSpec(
        "product_parameter",
        "Demand for each product, its share of feed, and how late it becomes available.",
        ("product", "parameter"),
        {
            "outside_response": Measure("elasticity", 1e-3, 1e6),
            "home_share": SHARE,
            "home_elasticity": amount("elasticity"),
            "grain_mix": SHARE,
            "protein_mix": SHARE,
            "stored_share": SHARE,
        },
        sparse=True,
    ),
)
