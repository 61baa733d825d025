"""The graph of the calibration, and running it."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from nordagri.ces_calib.inputs.accounts import aggregate
from nordagri.ces_calib.inputs.assumptions import assume
from nordagri.ces_calib.inputs.frames import FramesWithAccounts
from nordagri.ces_calib.inputs.layout import Sheet
from nordagri.ces_calib.inputs.schema import SCHEMA
from nordagri.ces_calib.inputs.sources import read_accounts, tables_in
from nordagri.ces_calib.outputs.dataset import build_results
from nordagri.ces_calib.submodels import (
    capital,
    demand,
    input_prices,
    labour,
    materials,
    nests,
    productivity,
    user_cost,
)
from nordagri.core.frames import Frames
from nordagri.core.graph import Graph, Submodel
from nordagri.core.inputs import Inputs
from nordagri.core.results import Results
from nordagri.core.scenario import AnyScenario
from nordagri.core.sources import Data


def aggregation(sheets: Mapping[str, Sheet], tables: Inputs) -> dict[str, Any]:
    """The accounts in the model's industries, and the tables laid out to match."""
    accounts = aggregate(sheets, tables.sets)
    assumptions = assume(tables, accounts.industries, accounts.years)
    return {"accounts": accounts, "assumptions": assumptions}


@cache
def graph() -> Graph:
    """The steps of the note's section 2.1, then what they are for. Each takes all years at once."""
    steps = [
        Submodel.of(aggregation, ["accounts", "assumptions"]),
        Submodel.of(materials.output, ["output_value", "basic_price"]),
        Submodel.of(
            materials.taxes,
            ["duty_rate", "average_duty_rate", "domestic_tax_rate", "import_tax_rate"],
        ),
        Submodel.of(
            materials.purchases,
            ["domestic_price", "domestic_cost", "imported_price", "imported_cost"],
        ),
        Submodel.of(
            materials.unallocated_imports, ["unallocated_price", "unallocated_cost", "account_gap"]
        ),
        Submodel.of(labour.labour, ["hours", "wage"]),
        Submodel.of(
            capital.capital,
            [
                "capital_stock",
                "capital_in_use",
                "investment",
                "investment_price",
                "asset_inflation",
                "depreciation",
            ],
        ),
        Submodel.of(user_cost.finance, ["corporate_tax", "discount_rate"]),
        Submodel.of(user_cost.user_cost, ["user_cost", "capital_at_floor"]),
        Submodel.of(user_cost.land, ["land_area", "land_rent", "land_subsidy", "land_at_floor"]),
        Submodel.of(input_prices.coverage, ["covered", "base"]),
        Submodel.of(input_prices.place_inputs, ["tree", "elasticity", "input_price", "input_cost"]),
        Submodel.of(
            nests.aggregate_nests,
            [
                "price",
                "quantity",
                "cost",
                "output",
                "output_price",
                "optimisation_price",
                "all_inputs_price",
                "materials_price",
            ],
        ),
        Submodel.of(nests.markup, ["production_tax_rate", "markup"]),
        Submodel.of(nests.shares, ["share", "scale"]),
        Submodel.of(
            productivity.factor_productivity, ["theta", "productivity", "productivity_trend"]
        ),
        Submodel.of(productivity.total_factor_productivity, ["tfp", "tfp_trend"]),
        Submodel.of(productivity.growth, ["output_growth", "growth_contribution"]),
        Submodel.of(productivity.sensitivity, ["trend_sensitivity", "nest_kinds"]),
        Submodel.of(demand.replicate, ["system", "replication_error"]),
        Submodel.of(demand.counterfactual, ["counterfactual_price", "counterfactual_quantity"]),
    ]
    return Graph(steps, given=("sheets", "tables"))


def run(scenario: AnyScenario | None = "base", *, data: Data | None = None) -> Results:
    """Calibrate the CES system of every industry and year.

    ``scenario`` is a bundled name, a ``.toml`` file, a ``Scenario`` or a list of ``Change``.
    ``data`` holds national accounts, edited tables or both, as a folder or as DataFrames by name;
    or it is a workbook of tables, or one input-output workbook. Without accounts of your own the
    run uses a generated example, and says so in every output.
    """
    inputs = SCHEMA.load(scenario, tables_in(data))
    return build_results(graph().solve({"sheets": read_accounts(data), "tables": inputs}).values)


def tables(scenario: AnyScenario | None = None, *, data: Data | None = None) -> Frames:
    """The input tables and the accounts as DataFrames by name, to edit and to pass to ``run``."""
    inputs = SCHEMA.load(scenario, tables_in(data))
    unchanged = {name: inputs.unchanged(name) for name in inputs.table_names}
    return FramesWithAccounts(unchanged, read_accounts(data))
