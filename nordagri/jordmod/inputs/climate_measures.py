"""The measures by which farms of 2024 can cut their emissions, and the policy for each."""

from dataclasses import replace

from nordagri.core.sets import SetSpec
from nordagri.core.tables import Measure
from nordagri.jordmod.inputs.measures import SHARE, SWITCH, TINY, sparse

TREATABLE = ("dairy_cows", "other_cattle", "stored_manure", "spread_manure", "grain_land")
"""What a measure can treat. Cattle are in head, manure in kg of nitrogen, and land in decares."""
GASES = ("methane", "nitrous_oxide")

SETS = (
    SetSpec("treats", labels=TREATABLE),
    SetSpec("climate_measure", parents=("treats",), attributes=("rivals",)),
)

# fmt: off
_TABLES = (
    sparse("measure_effect", "climate_measure parameter",
           {f"{gas}_cut": Measure("share", 0, 0.999) for gas in GASES}
           | {"soil_carbon": Measure("kg CO2 per unit treated", 0),
              "cost": Measure("NOK per unit treated", TINY),
              "cost_spread": Measure("share", 0.01, 1), "ceiling": SHARE},
           "What a measure cuts, its mean cost and the spread about it, and the most it can treat. "
           "A unit is a head of cattle, a kg of nitrogen in manure, or a decare."),
    sparse("measure_policy", "climate_measure instrument",
           {"subsidy": Measure("NOK per tonne CO2e", 0),
            "payment": Measure("NOK per unit treated", 0), "requirement": SHARE, "ban": SWITCH},
           "Subsidies, requirements and bans for each measure; no row means none."),
)
# fmt: on
TABLES = tuple(replace(spec, optional=True) for spec in _TABLES)
