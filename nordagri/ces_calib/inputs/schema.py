"""The sets and tables of the calibration. The national accounts are read by ``layout``."""

from nordagri.core.inputs import Schema, package_folder
from nordagri.core.sets import SetSpec
from nordagri.core.tables import Measure, TableSpec

ORIGINS = ("domestic", "imported")
FACTORS = ("capital", "labour", "land", "unallocated_imports")
INPUTS = (*ORIGINS, *FACTORS)
REQUIRED_FILES = ("io", "primary", "hours", "capital")
ACCOUNT_FILES = (*REQUIRED_FILES, "interest_rate", "land")
WORKBOOKS = "input_output*"

_SWITCH = Measure("0 or 1", 0, 1, whole=True)
_SHARE = Measure("share", 0, 1)
_RATIO = Measure("ratio", 1e-3, 1e3)
_ELASTICITY = Measure("elasticity", 0, 20)
_SWITCHES = (
    "fisher_index",
    "cell_prices",
    "tax_imports",
    "include_vat",
    "hold_duty_rate",
    "close_columns",
    "split_stock",
    "opening_capital",
    "market_interest",
    "expected_inflation",
    "tax_adjusted",
    "production_taxes",
    "land",
)
_OPTIONS = {
    "base_year": Measure("year", 1800, 2200, whole=True),
    "first_year": Measure("year", 0, 2200, whole=True),
    "last_year": Measure("year", 0, 2200, whole=True),
    "user_cost_floor": Measure("per year", 0, 1),
    **dict.fromkeys(_SWITCHES, _SWITCH),
}
_PARAMETERS = {
    "interest_rate": Measure("per year", -1, 1),
    "risk_premium": Measure("per year", -1, 1),
    "inflation_weight": _SHARE,
    "debt_share": _SHARE,
    "corporate_tax": Measure("share", 0, 0.99),
    "tax_depreciation": Measure("per year", 0, 1),
    "self_employed_wage": Measure("ratio", 0, 10),
    "holds_land": _SWITCH,
    "area_subsidy_share": _SHARE,
}
_CASES = ("none", "low", "moderate", "high", "very_high")

SCHEMA = Schema(
    model="ces",
    aliases=("ces_calib",),
    folder=package_folder("nordagri", "data", "ces"),
    own_files=(*ACCOUNT_FILES, WORKBOOKS),
    sets=(
        SetSpec("sector"),
        SetSpec("industry", parents=("sector",)),
        SetSpec("member", parents=("industry",), attributes=("capital_industry",)),
        SetSpec("node", attributes=("parent",)),
        SetSpec("origin", ORIGINS),
        SetSpec("factor", FACTORS),
        SetSpec("input", INPUTS),
        SetSpec("key_item", ("wages", "surplus", "production_taxes", "hours")),
        SetSpec("case", _CASES),
    ),
    tables=(
        TableSpec("option", "The choices of method.", ("option",), _OPTIONS),
        TableSpec(
            "elasticity",
            "Elasticity of substitution within each nest.",
            ("sector", "node"),
            _ELASTICITY,
            sparse=True,
        ),
        TableSpec(
            "parameter",
            "What capital, land and own labour cost.",
            ("sector", "parameter"),
            _PARAMETERS,
            dated=True,
        ),
        TableSpec(
            "capital_key",
            "Weights of the key that splits shared capital.",
            ("key_item",),
            Measure("weight", 0),
        ),
        TableSpec("sensitivity", "Elasticities to try in each nest.", ("case",), _ELASTICITY),
        TableSpec(
            "goods_price",
            "Counterfactual over observed price of a supplier's goods.",
            ("supplier", "origin"),
            _RATIO,
            sets={"supplier": "sector"},
            dated=True,
        ),
        TableSpec(
            "factor_price",
            "Counterfactual over observed price of a factor.",
            ("sector", "factor"),
            _RATIO,
            dated=True,
        ),
        TableSpec(
            "efficiency",
            "Counterfactual over calibrated productivity of an input.",
            ("sector", "input"),
            _RATIO,
            dated=True,
        ),
        TableSpec(
            "output", "Counterfactual over observed output.", ("sector",), _RATIO, dated=True
        ),
    ),
)
