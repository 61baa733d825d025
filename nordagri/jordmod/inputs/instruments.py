"""The tables of 2024 that say how its instruments work, and how farms and mills give way."""

from dataclasses import replace

from nordagri.core.tables import Measure
from nordagri.jordmod.inputs.measures import SHARE, SWITCH, TINY, full, sparse

COMPARED = (
    *("basic_support", "world_price", "milk_quota", "crop_yield"),
    *("farm_norm", "phosphorus_limit", "herd_limit", "area_rate", "landscape_rate"),
    *("farm_herd", "farm_output", "farm_area", "relative_yield", "regional_support"),
    *("support_rate", "manure_norm", "manure_unit", "spreading_share"),
)
"""The tables that submodels also read as they were before the scenario, as ``base_NAME``."""

_PER_UNIT = Measure("NOK per manure unit", 0)

# fmt: off
_TABLES = (
    full("horizon", "setting", {"first_year": SWITCH},
         "Whether farms, land, herds and inputs are held as they are."),
    sparse("agreed_price", "product", Measure("NOK per {product}"),
           "Changes in farm prices that buyers pay at unchanged volumes, in the first year."),
    sparse("market_regulation", "product rule",
           {"stock": Measure("million {product}", 0), "price_margin": Measure("share", 0)},
           "In the first year: the most that is stored to hold a price, and the rise in it at "
           "which the tariff is lowered."),
    sparse("food_tax", "product", Measure("NOK per {product}"),
           "A tax in the shops, on Norwegian and imported food alike; below zero a subsidy."),
    sparse("write_down", "product", SWITCH,
           "The products whose basic support is paid to their buyers, and lowers import prices."),
    sparse("percent_tariff", "product", SWITCH,
           "The tariffs that are set in per cent, and so move with the world price."),
    sparse("quota_ceiling", "output", Measure("{output}", 1), "The most milk a farm may sell."),
    sparse("herd_limit", "animal", Measure("head", 1),
           "The most pigs or broilers a year, or hens, that a farm may have without a concession."),
    sparse("phosphorus_limit", "region", Measure("kg P per decare", 0.1),
           "The most phosphorus that may be spread in manure."),
    sparse("spreading_share", "region", SHARE,
           "The part of the grass area that counts as land to spread on; all if absent."),
    full("manure_norm", "norm",
         {"phosphorus": Measure("kg P per manure unit", 0),
          "hauling_nearby": _PER_UNIT, "hauling_away": _PER_UNIT},
         "The phosphorus in manure, and the cost of hauling it to a neighbour or out of a region."),
    sparse("feed_substitute", "product substitute", Measure("kg per kg", TINY),
           "What mills can use in place of an ingredient.", substitute="product"),
    full("response", "response",
         {"closing_factor": Measure("factor", 1.1, 100),
          "grass_to_grain": Measure("elasticity", 0, 100),
          "feed_mix": Measure("elasticity", 0, 100),
          "quota_cut": SHARE, "quota_rise": SHARE, "first_year_rise": SHARE,
          "size_spread": SHARE, "grass_for_concentrates": replace(SHARE, optional=True),
          "surplus_grass": replace(SHARE, optional=True)},
         "How farms close, change crops, feed and meet quotas and ceilings, and how mills mix."),
)
# fmt: on
TABLES = tuple(replace(spec, optional=True) for spec in _TABLES)
