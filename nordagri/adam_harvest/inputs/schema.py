"""The model's input tables, and the names and units of its variables."""

from nordagri.core.inputs import Schema, package_folder
from nordagri.core.sets import SetSpec
from nordagri.core.tables import Measure, TableSpec

PAPER = "Statistics Denmark, ADAM paper CSR06032023"
REAL = "million 2010 DKK"
FIXED = "million DKK at fixed prices"
KG = "million kg"
PRICE = "DKK/2010 DKK"
FACTORS = ("fVma", "fVea", "Hqa", "fKnba", "fKnma")

VARIABLES = {
    "hostkor": (REAL, "harvest correction"),
    "fXa": (REAL, "output of agriculture"),
    "fXaw": (REAL, "desired output"),
    "fXnf": (REAL, "output of food processing"),
    "fIla": (REAL, "stockbuilding"),
    "Xa_il": ("million DKK", "stockbuilding at current prices"),
    "fE01": (REAL, "food exports"),
    "fE01k": (REAL, "food exports at a normal harvest"),
    "fVma": (REAL, "materials"),
    "fVmaw": (REAL, "desired materials"),
    "fVea": (REAL, "energy"),
    "fVeaw": (REAL, "desired energy"),
    "Hqa": ("million hours", "hours worked"),
    "Hqaw": ("million hours", "desired hours"),
    "fKnba": (REAL, "buildings"),
    "fKnbaw": (REAL, "desired buildings"),
    "fKnma": (REAL, "machinery"),
    "fKnmaw": (REAL, "desired machinery"),
    "pwav": (PRICE, "variable unit cost"),
    "pwavv": (PRICE, "unit cost of materials and energy"),
    "pwavl": (PRICE, "unit cost of labour"),
    "pwaw": (PRICE, "long-run unit cost"),
}
"""The block's results under ADAM's names, each with its unit and meaning."""

_YEAR = Measure("year", 1800, 2200, whole=True)
_SHARE = Measure("share", 0, 1)
_SPEED = Measure("share a year", 0, 1)
_GROWTH = Measure("share a year", -0.2, 0.2)
_RATIO = Measure("per 2010 DKK of fXa", 1e-6, 100)
_PRICE = Measure(PRICE, 1e-3, 100)
_SWITCH = Measure("0 or 1", 0, 1, whole=True)
_SHOCK = Measure(REAL, -30_000, 30_000)

SMOOTHING = Measure("number", 1e-6, 1e9)
FITTED = {
    "ekpfxa": Measure("elasticity", 0, 1),
    "elpfxa": Measure("elasticity", 0, 6),
    "material_price_response": Measure("elasticity", 0, 1),
    "stock_response": _SHARE,
    "stock_first_year": _SHARE,
    "pxa": Measure(PRICE, 0.5, 3),
    "exports_per_farm_output": Measure("ratio", 0, 4),
    "exports_per_food_output": Measure("ratio", 0, 2),
    "later_home_use": Measure("ratio", 0, 1),
}

_TABLES = (
    TableSpec(
        "series",
        "The harvest, crop output and all farm output, for the estimates.",
        ("year", "series"),
        {"vhst": Measure(KG, 0), "fxa_veg": Measure(FIXED, 0), "fxa": Measure(FIXED, 0)},
        sparse=True,
    ),
    TableSpec(
        "estimation",
        "The default sample and smoothing of the estimates.",
        ("setting",),
        {
            "smoothing": SMOOTHING,
            "first_year": _YEAR,
            "first_year_equation_3": _YEAR,
            "first_year_filter": _YEAR,
            "last_year": _YEAR,
            "price_year": _YEAR,
            "earlier_coefficient": Measure("DKK/kg"),
            "robust_lags": Measure("years", 0, 4, whole=True),
            "least_whole_harvest": Measure(KG, 0),
        },
    ),
    TableSpec(
        "harvest",
        "Each year's harvest, in per cent above the normal.",
        ("year",),
        Measure("per cent", -100, 100),
    ),
    TableSpec(
        "shock",
        "Direct shocks to hostkor, output and the export price.",
        ("variable",),
        {"hostkor": _SHOCK, "fXa": _SHOCK, "pne01": Measure("per cent", -90, 200)},
        dated=True,
    ),
    TableSpec(
        "switches",
        "The paper's two proposals, each on or off.",
        ("switch",),
        {"correct_unit_costs": _SWITCH, "counter_shock": _SWITCH},
    ),
    TableSpec(
        "parameters",
        "The block's coefficients that the paper prints.",
        ("parameter",),
        {"tfxa": _SPEED, "hostkor_to_stocks": _SHARE, "hostkor_per_percent": Measure(REAL, 0, 1e3)},
    ),
    TableSpec(
        "adjustment",
        "How fast each factor follows output.",
        ("factor", "coefficient"),
        {"first_year": Measure("elasticity", 0, 1), "error_correction": _SPEED},
    ),
    TableSpec(
        "fitted", "Unpublished coefficients, fitted to tables 2 and 3.", ("parameter",), FITTED
    ),
    TableSpec(
        "baseline",
        "Levels, prices and growth with normal harvests.",
        ("variable",),
        {
            "year": _YEAR,
            **dict.fromkeys(("growth", "productivity_growth", "inflation"), _GROWTH),
            **dict.fromkeys(("fXa", "fE01"), Measure(REAL, 1)),
            **dict.fromkeys(("fXnf", *FACTORS), _RATIO),
            "Spz": Measure("DKK per 2010 DKK of fXa", -1, 1),
            "la": Measure("DKK/hour", 1e-3),
            **dict.fromkeys(("pvma", "pvea", "uiba", "uima"), _PRICE),
        },
    ),
)

SCHEMA = Schema(
    "harvest",
    package_folder("nordagri", "data", "harvest"),
    (SetSpec("factor", FACTORS), SetSpec("recipe", attributes=("matches",))),
    _TABLES,
    aliases=("adam_harvest",),
)
