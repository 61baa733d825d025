"""The tables of demand, processing, freight and trade (appendices 3 to 7)."""

from nordagri.core.tables import Measure, TableSpec
from nordagri.jordmod.inputs.measures import FACTOR, PRICE, QUANTITY, SWITCH, TINY, full, sparse

# fmt: off
TABLES = (
    sparse("consumption", "product", Measure("million {product}", TINY), "Demand's base point."),
    sparse("demand_price", "product", Measure("NOK per {product}", TINY), "Demand's base point."),
    sparse("elasticity", "product price_of", Measure("elasticity"),
           "Price elasticities of demand; own-price ones are negative.", price_of="product"),
    full("population_share", "demand_area", Measure("share", TINY, 1), "Shares of demand."),
    sparse("processing", "process product", Measure("{product} per unit"),
           "Outputs (+) and inputs (-) of dairies and mills."),
    full("processing_cost", "process", Measure("NOK per kg or litre", 0), "Their other costs."),
    sparse("marketing_cost", "product", PRICE, "Slaughtering and packing."),
    sparse("freight", "freight_class origin destination", Measure("NOK per kg, litre or head", 0),
           "Transport costs; no row, no route.", origin="demand_area", destination="demand_area"),
    sparse("world_price", "product", PRICE, "Import prices; no row, no trade."),
    sparse("export_price", "product", PRICE, "Export prices that differ from import prices."),
    sparse("tariff", "product", PRICE, "Ordinary tariffs."),
    TableSpec("threshold_price", "The import price to which a tariff is lowered, if it can be.",
              ("product",), PRICE, sparse=True, optional=True),
    sparse("quota_tariff", "product", PRICE, "Tariffs within the import quota."),
    sparse("import_quota", "product", QUANTITY, "Imports at the quota tariff."),
    sparse("export_limit", "product", QUANTITY, "The most that may be exported."),
    sparse("price_cap", "product", PRICE, "Maximum prices of dairy products."),
    full("market_rule", "rule",
         {"dairy_monopoly": SWITCH, "dairy_cost_factor": FACTOR,
          "demand_slip": Measure("0 or 1", 0, 1, whole=True, optional=True),
          "export_discount": Measure("NOK per kg, litre or head", 0.001)}, "How markets work."),
)
# fmt: on
