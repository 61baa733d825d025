"""The graph of submodels, and a run through it."""

import json
from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from nordagri.core.errors import Caveat, InfeasibleError, SolveError
from nordagri.core.extension import Extend
from nordagri.core.graph import Graph, Submodel
from nordagri.core.inputs import Inputs
from nordagri.core.results import Results, SummaryRow, summary_frame
from nordagri.core.scenario import AnyScenario, Change, Scenario
from nordagri.core.sources import Data
from nordagri.core.tables import Table
from nordagri.jordmod.base_year import factor_use, observed
from nordagri.jordmod.base_year.model_farms import model_farms
from nordagri.jordmod.inputs.layout import find_layout
from nordagri.jordmod.inputs.reuse import reused
from nordagri.jordmod.inputs.schema import SCHEMA
from nordagri.jordmod.outputs import caveats, farm_results, summary
from nordagri.jordmod.outputs.dataset import dataset
from nordagri.jordmod.submodels import emissions, limits, markets, support
from nordagri.jordmod.submodels.accounts import Accounts
from nordagri.jordmod.submodels.equilibrium import Equilibrium, solve_equilibrium
from nordagri.jordmod.submodels.sector import Activities, Sector

_GIVEN = ("inputs", "sets", "solver", "extend", *(spec.name for spec in SCHEMA.tables))


_FARMS = (
    Submodel.of(find_layout, "layout"),
    Submodel.of(model_farms, "farms"),
    Submodel.of(factor_use.factor_needs, "factors"),
    Submodel.of(factor_use.farm_costs, "costs"),
    Submodel.of(support.payment_schemes, "schemes"),
    Submodel.of(support.fixed_rates, "rates"),
    Submodel.of(emissions.farm_emissions, "emissions"),
    Submodel.of(emissions.tax_on_emissions, "tax"),
)
_SECTOR = (
    *_FARMS,
    Submodel.of(markets.report_slip, "demand_slip"),
    Submodel.of(markets.demand_curves, "demand"),
    Submodel.of(markets.food_industry, "industry"),
    Submodel.of(markets.foreign_trade, "trade"),
    Submodel.of(markets.dairy_conduct, "dairy"),
    Submodel.of(limits.resource_limits, "limits"),
    Submodel.of(limits.policy_targets, "targets"),
    Submodel.of(reused(Sector), "sector", name="sector"),
)


def _given(
    inputs: Inputs, solver: str | None = None, extend: Extend | None = None, *, changed: bool = True
) -> dict[str, Any]:
    head = {"inputs": inputs, "sets": inputs.sets, "solver": solver, "extend": extend}
    read = inputs.table if changed else inputs.unchanged
    return head | {name: read(name) for name in inputs.table_names}


@cache
def _graph(part: str) -> Graph:
    whole = (
        *_SECTOR,
        Submodel.of(_observed_calibration, ["calibrated_sector", "activities"]),
        Submodel.of(_equilibrium, "equilibrium"),
        Submodel.of(_accounts, "accounts"),
    )
    return Graph({"farms": _FARMS, "sector": _SECTOR, "whole": whole}[part], _GIVEN)


def _observed_calibration(
    sector: Sector, inputs: Inputs, pmp: Table, observed_activity: Table, solver: str | None
) -> dict[str, Any]:
    """Unobserved costs from PMP, if it is switched on."""
    if not pmp["enabled"]:
        return {"calibrated_sector": sector, "activities": Activities.none(sector.layout)}
    # Calibrating on the scenario's own tables would absorb its policy.
    reference = _graph("sector").solve(_given(inputs, changed=False)).values
    activities = observed.unobserved_costs(
        sector, reference["sector"], pmp, observed_activity, reference["account_price"], solver
    )
    return {"calibrated_sector": observed.arable_adjusted(sector, pmp), "activities": activities}


def _equilibrium(
    calibrated_sector: Sector, activities: Activities, solver: str | None, extend: Extend | None
) -> Equilibrium:
    """The quantities and prices at which markets clear and no activity makes a profit."""
    return solve_equilibrium(calibrated_sector, activities, solver, extend)


def _accounts(
    calibrated_sector: Sector, activities: Activities, equilibrium: Equilibrium
) -> Accounts:
    """Prices, farm incomes, support and welfare."""
    return Accounts(calibrated_sector, activities, equilibrium)


def graph() -> Graph:
    """From model farms, through the equilibrium, to the accounts."""
    return _graph("whole")


def solve_farms(inputs: Inputs) -> Mapping[str, Any]:
    """The tables and the model farms, with no equilibrium."""
    return _graph("farms").solve(_given(inputs)).values


def solve(
    inputs: Inputs, solver: str | None = None, extend: Extend | None = None
) -> Mapping[str, Any]:
    """Every variable of the graph."""
    try:
        with np.errstate(over="ignore", invalid="ignore"):
            return graph().solve(_given(inputs, solver, extend)).values
    except SolveError as error:
        if isinstance(error, InfeasibleError) and not caveats.huge_numbers(
            inputs, only_prices=True
        ):
            raise
        if huge := caveats.huge_numbers(inputs):
            raise SolveError(f"JORDMOD was not solved: {caveats.out_of_scale(huge)}") from error
        raise


def _caveats(inputs: Inputs, accounts: Accounts) -> list[Caveat]:
    """A run starts from the bundled scenario that it extends, and a bundled one from the tables."""
    changes = inputs.scenario.changes
    bundled = [(change.origin or "").startswith(str(SCHEMA.folder)) for change in changes]
    is_own = bool(inputs.edits) or not all(bundled)
    kept = [
        change.as_dict()
        for change, inherited in zip(changes, bundled, strict=True)
        # PMP is a version of the model, not a policy.
        if (inherited and is_own) or change.table.casefold() == "pmp"
    ]
    found = []
    if inputs.edits or len(kept) < len(changes):
        found += caveats.against_start(accounts, _start(inputs.edition, json.dumps(kept)))
    if huge := caveats.huge_numbers(inputs, only_prices=True):
        found.append(Caveat(f"Beware: {caveats.out_of_scale(huge)}"))
    return found


@reused
def _start(edition: str, changes: str) -> Accounts:
    scenario = Scenario([Change(**entry) for entry in json.loads(changes)], edition=edition)
    return solve(SCHEMA.load(scenario))["accounts"]


def summarise(inputs: Inputs) -> list[SummaryRow]:
    """The rows of the summary alone, which is all that a sweep needs."""
    return summary.summary_rows(solve(inputs)["accounts"])


def run(
    scenario: AnyScenario = "base",
    *,
    data: Data | None = None,
    solver: str | None = None,
    extend: Extend | None = None,
) -> Results:
    """Solve a scenario: a bundled name, a TOML file, a ``Scenario`` or a list of ``Change``.

    ``data`` is a folder of tables, or DataFrames by name, that replace the bundled ones. ``solver``
    is ``piqp``, ``clarabel``, ``highs`` or the name of a Pyomo solver. ``extend`` is called with
    the Pyomo model before it is solved; each constraint that it adds gets a ``shadow_price``.
    """
    inputs = SCHEMA.load(scenario, data)
    values = solve(inputs, solver, extend)
    accounts, solved = values["accounts"], values["equilibrium"]
    record = {"solver": solved.solver}
    if solved.extension:
        record["extension"] = solved.extension.record()
    rows = summary.summary_rows(accounts)
    return Results.of(
        inputs,
        dataset(accounts, values["account_price"]),
        summary_frame(rows),
        record=record,
        views=summary.views(rows, inputs.sets["product"].columns["unit"]),
        warnings=_caveats(inputs, accounts),
    )


def farm_account(
    farm_type: str,
    size: str,
    region: str,
    *,
    scenario: AnyScenario = "base",
    data: Data | None = None,
    prices: Mapping[str, float] | None = None,
) -> pd.DataFrame:
    """One model farm's account for a year, in the form of the report's table 2.2.

    Values are in NOK, before land and quota rents. Products are valued at the farm-gate prices of
    the table ``account_price``, except those in ``prices``.
    """
    values = solve_farms(SCHEMA.load(scenario, data))
    return farm_results.account(values, (farm_type, size, region), prices or {})
