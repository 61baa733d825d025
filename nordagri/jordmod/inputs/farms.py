"""The tables behind the report's model farms (chapter 3)."""

from nordagri.core.tables import Measure
from nordagri.jordmod.inputs.measures import FACTOR, PRICE, SHARE, TINY, full, sparse
from nordagri.jordmod.inputs.sets import HARVESTS

# fmt: off
TABLES = (
    full("farm_scale", "enterprise", Measure("{enterprise}", TINY), "The size of the S farm."),
    full("size_factor", "size", Measure("factor", TINY), "Each size relative to S."),
    sparse("herd", "enterprise animal", Measure("head per {enterprise}", 0), "Animals kept."),
    sparse("herd_output", "enterprise output", Measure("{output} per {enterprise}", 0),
           "Milk, meat, eggs and calves sold."),
    sparse("herd_input", "enterprise product", Measure("{product} per {enterprise}", 0),
           "Concentrates and calves bought."),
    sparse("crop_area", "enterprise crop", Measure("decare per {enterprise}", 0),
           "Land needed; roughage at the national yield."),
    full("crop_yield", "region harvest",
         {"roughage": Measure("feed unit per decare", TINY)}
         | dict.fromkeys(HARVESTS[1:], Measure("kg per decare", 0)), "Regional yields."),
    full("national_yield", "crop", Measure("kg or feed unit per decare", TINY),
         "The yields at which factor use is computed."),
    sparse("food_grain_share", "region", SHARE,
           "Food grain's share of a mixed grain area."),
    sparse("factor_use", "enterprise factor term", Measure("{factor} per {term}"),
           "Linear functions for labour, book capital and costs."),
    sparse("factor_use_region", "enterprise factor region", Measure("{factor}"),
           "Regional shifts of those functions."),
    sparse("farm_budget", "enterprise factor", Measure("{factor}", 0),
           "Factor use of the S farm, where there is no function."),
    sparse("family_wage", "farm_type size region", Measure("1000 NOK per person-year", 0),
           "The pay a family requires. A farm exists where it has a row."),
    full("revaluation", "asset", FACTOR, "Replacement value over book value."),
    sparse("asset_life", "asset", Measure("year", 1), "Service lives."),
    full("land_value", "region", Measure("NOK per decare", 0), "Farmland's value as forest."),
    sparse("fertiliser_use", "enterprise crop", Measure("kg per kg or feed unit", 0),
           "Fertiliser and lime per unit harvested."),
    sparse("fertiliser_price", "enterprise crop", Measure("NOK per kg", 0),
           "The price of that mix."),
    sparse("manure_unit", "animal", Measure("head per manure unit", TINY),
           "Animals to a manure unit."),
    full("farm_norm", "norm",
         {"person_year": Measure("hour", 1), "labour_step": Measure("person-year", 0, 0.1),
          "spreading_area": Measure("decare per manure unit", 0)},
         "Hours in a person-year, the rounding of labour, and the spreading area required."),
    full("factor_price", "price",
         {"hired_wage": Measure("NOK per hour", 0), "interest_rate": Measure("per year", 0, 1)},
         "Wage and real interest rate."),
    sparse("account_price", "product", PRICE,
           "Farm-gate prices for farm accounts, and for the slopes of PMP."),
)
# fmt: on
