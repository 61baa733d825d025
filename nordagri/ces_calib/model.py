"""The graph of the calibration, and running it."""

import inspect
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from nordagri.ces_calib import capital, demand, inputs, labour, materials, nests, productivity
from nordagri.ces_calib import user_cost as costs
from nordagri.ces_calib.accounts import aggregate
from nordagri.ces_calib.assumptions import Assumptions
from nordagri.ces_calib.layout import Sheet
from nordagri.ces_calib.outputs import build_results
from nordagri.ces_calib.schema import SCHEMA
from nordagri.ces_calib.sources import read_accounts
from nordagri.core.graph import Graph, Submodel
from nordagri.core.inputs import Inputs
from nordagri.core.paths import AnyPath
from nordagri.core.results import Results
from nordagri.core.scenario import Scenario


def aggregation(sheets: Mapping[str, Sheet], tables: Inputs) -> dict[str, Any]:
    """The accounts in the model's industries, and the tables laid out to match."""
    accounts = aggregate(sheets, tables.sets)
    assumptions = Assumptions(tables, accounts.industries, accounts.years)
    return {"accounts": accounts, "assumptions": assumptions}


def _submodel(solve: Callable[..., Mapping[str, Any]], writes: str) -> Submodel:
    """A function as a submodel: it reads its arguments, and its docstring describes it."""
    return Submodel(
        solve.__name__,
        solve,
        reads=tuple(inspect.signature(solve).parameters),
        writes=tuple(writes.split()),
        description=(solve.__doc__ or "").partition("\n")[0],
    )


@cache
def graph() -> Graph:
    """The steps of the note's section 2.1, then what they are for. Each takes all years at once."""
    steps = [
        _submodel(aggregation, "accounts assumptions"),
        _submodel(materials.output, "output_value basic_price"),
        _submodel(materials.taxes, "duty_rate average_duty_rate domestic_tax_rate import_tax_rate"),
        _submodel(materials.purchases, "domestic_price domestic_cost imported_price imported_cost"),
        _submodel(materials.unallocated_imports, "unallocated_price unallocated_cost account_gap"),
        _submodel(labour.labour, "hours wage"),
        _submodel(
            capital.capital,
            "capital_stock capital_in_use investment investment_price asset_inflation depreciation",
        ),
        _submodel(costs.finance, "corporate_tax discount_rate"),
        _submodel(costs.user_cost, "user_cost capital_at_floor"),
        _submodel(costs.land, "land_area land_rent land_subsidy land_at_floor"),
        _submodel(inputs.coverage, "covered base"),
        _submodel(inputs.place_inputs, "tree elasticity input_price input_cost"),
        _submodel(
            nests.aggregate_nests,
            "price quantity cost output output_price optimisation_price all_inputs_price "
            "materials_price",
        ),
        _submodel(nests.markup, "production_tax_rate markup"),
        _submodel(nests.shares, "share scale"),
        _submodel(productivity.factor_productivity, "theta productivity productivity_trend"),
        _submodel(productivity.total_factor_productivity, "tfp tfp_trend"),
        _submodel(productivity.growth, "output_growth growth_contribution"),
        _submodel(productivity.sensitivity, "trend_sensitivity nest_kinds"),
        _submodel(demand.replicate, "system replication_error"),
        _submodel(demand.counterfactual, "counterfactual_price counterfactual_quantity"),
    ]
    return Graph(steps, given=("sheets", "tables"))


def calibrate(scenario: Scenario | AnyPath = "base", *, data: AnyPath | None = None) -> Results:
    """Calibrate the CES system of every industry and year.

    ``scenario`` is a bundled name, a ``.toml`` file or a ``Scenario``. ``data`` is a folder of
    national accounts, edited tables or both, or one input-output workbook. Without accounts of
    your own the run uses a generated example, and says so in every output.
    """
    is_workbook = data is not None and Path(data).is_file()
    tables = SCHEMA.load(scenario, None if is_workbook else data)
    return build_results(graph().solve({"sheets": read_accounts(data), "tables": tables}).values)
