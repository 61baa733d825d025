"""The sets and tables that only the edition of 2024 has, whose farms are observed groups."""

from dataclasses import replace

from nordagri.core.sets import SetSpec
from nordagri.core.tables import Measure
from nordagri.jordmod.inputs.measures import FACTOR, SHARE, TINY, full, sparse
from nordagri.jordmod.inputs.sets import HARVESTS

SETS = (
    SetSpec("enterprise", attributes=("unit", "counted_by")),
    SetSpec("farm_type", parents=("enterprise",)),
)
MEASURES = ("total", "on_norwegian_feed")
OBSERVED = ("farm_count", "observed_rent")
"""The tables that only the calibration reads, and that no policy can change."""
RESPONSES = ("supply_elasticity", "bearable_loss", "limit_elasticity", "rising_cost", "response")
"""The tables that shape the response to a policy, and leave the base year as it is."""

_FARM = "farm_type size region"
_RENTS = dict.fromkeys(("all", "arable"), Measure("NOK per decare", 0))
_RENTS["milk_quota"] = Measure("NOK per litre", 0)
_ELASTICITY = Measure("elasticity", 0.001, 100)

# fmt: off
_TABLES = (
    sparse("farm_count", _FARM, Measure("farms", 1), "The farms in each group in the base year."),
    sparse("farm_herd", f"{_FARM} animal", Measure("head", 0), "The mean farm's animals."),
    sparse("farm_output", f"{_FARM} output", Measure("{output}", 0), "Its milk, meat and eggs."),
    sparse("farm_area", f"{_FARM} harvest", dict.fromkeys(HARVESTS, Measure("decare", 0)),
           "Its land."),
    sparse("roughage_need", "enterprise", Measure("feed unit per {enterprise}", 0),
           "What herds eat of the farm's roughage."),
    sparse("factor_use", "enterprise factor term",
           {"constant": Measure("{factor} per farm", 0),
            "scale": Measure("{factor} per {enterprise}", 0)},
           "Labour, capital and costs. A farm has the constant of its main enterprise only."),
    sparse("overhead", "farm_type size", FACTOR, "A factor on those constants; 1 if absent."),
    full("farm_norm", "norm",
         {"person_year": Measure("hour", 1),
          "spreading_area": Measure("decare per manure unit", 0),
          "concentrate_for_roughage": Measure("kg per feed unit", TINY),
          "fodder_price": Measure("NOK per feed unit", 0)},
         "Hours in a person-year, the spreading area, and what roughage is replaced or sold for."),
    sparse("zone_share", "region payment_zone", SHARE, "How a region's farms lie in the zones."),
    sparse("paid_area", "region crop harvest", dict.fromkeys(HARVESTS, SHARE),
           "The part of each harvest's area that is paid as a crop.", crop="paid_crop"),
    sparse("grazing", "animal grazer ground",
           dict.fromkeys(("pasture", "outfield"), Measure("head per head", 0)),
           "The animals paid for grazing, with their young."),
    sparse("other_support", "basis", Measure("NOK per {basis}"),
           "The tax allowance and the smaller schemes, as flat rates."),
    sparse("observed_rent", "region limit", _RENTS, "The rents of the base year."),
    full("supply_elasticity", "farm_type", _ELASTICITY,
         "Of a group's number of farms, to its revenue less concentrates."),
    full("bearable_loss", "farm_type", Measure("NOK per farm", 1000),
         "The fall in pay that the type's mean farm bears, even at a loss; scaled to each group."),
    full("limit_elasticity", "limit", dict.fromkeys(_RENTS, _ELASTICITY),
         "Of the land and quota in use, to their rent."),
    sparse("rising_cost", "process", Measure("NOK per kg or litre, per million", 0),
           "The rise in a process's marginal cost with its national level."),
    sparse("process_ceiling", "process product", SHARE,
           "The most of farms' output of a product that a process may replace."),
    sparse("demand_shift", "product", Measure("factor", 0.01, 100),
           "A factor on the quantity demanded at the base year's prices."),
    sparse("food_energy", "product", Measure("kcal per {product}", 0), "Energy in food."),
    sparse("feed_energy", "product", Measure("kcal per {product}", 0),
           "The food energy that imported feed yields."),
    full("diet", "figure",
         {"food_energy": Measure("billion kcal", 1), "other_norwegian_share": SHARE},
         "All food eaten in a year, and the Norwegian share of that outside the model."),
    sparse("self_sufficiency_floor", "measure", dict.fromkeys(MEASURES, Measure("%", 0, 100)),
           "The least Norwegian share of food energy."),
)
_OPTIONAL = (
    sparse("regional_use", "farm_type region factor", FACTOR,
           "A factor on a type's labour, capital and costs in a region; 1 if absent."),
    sparse("relative_yield", "farm_type", Measure("factor", 0.01, 100),
           "A type's yield of roughage over its region's; 1 if absent."),
    full("farm_finance", "figure",
         {"debt_share": Measure("share", 0, 2), "loan_premium": Measure("per year", -1, 1),
          "allowance_value": Measure("factor", 1, 5), "rented_land": SHARE, "rented_quota": SHARE},
         "Debt, rented land and quota, and the worth of the tax allowance."),
)
# fmt: on
TABLES = (*_TABLES, *(replace(spec, optional=True) for spec in _OPTIONAL))
