"""A run through the graph of submodels."""

import json
from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from nordagri.core.errors import Caveat, InfeasibleError, SolveError
from nordagri.core.extension import Extend
from nordagri.core.inputs import Inputs
from nordagri.core.results import Results, SummaryRow, summary_frame
from nordagri.core.scenario import AnyScenario, Change, Scenario
from nordagri.core.sources import Data
from nordagri.jordmod.base_year.first_year import TAKES_YEARS
from nordagri.jordmod.base_year.outlook import years_ahead
from nordagri.jordmod.graphs import given, graph
from nordagri.jordmod.inputs.reuse import reused
from nordagri.jordmod.inputs.schema import SCHEMA
from nordagri.jordmod.outputs import caveats, farm_results, prices, summary
from nordagri.jordmod.outputs.dataset import dataset
from nordagri.jordmod.outputs.slack import slack
from nordagri.jordmod.submodels.accounts import SectorAccounts
from nordagri.jordmod.submodels.climate_measures import settled_cap_prices


def solve_farms(inputs: Inputs) -> Mapping[str, Any]:
    """The tables and the model farms, with no equilibrium."""
    return graph(inputs.edition, "farms").solve(given(inputs)).values


def solve(
    inputs: Inputs, solver: str | None = None, extend: Extend | None = None
) -> Mapping[str, Any]:
    """Every variable of the graph."""
    try:
        with np.errstate(over="ignore", invalid="ignore"):
            return _with_cap_prices(inputs, given(inputs, solver, extend))
    except SolveError as error:
        if isinstance(error, InfeasibleError) and not caveats.huge_numbers(
            inputs, only_prices=True
        ):
            raise
        if huge := caveats.huge_numbers(inputs):
            raise SolveError(f"JORDMOD was not solved: {caveats.out_of_scale(huge)}") from error
        raise


def _with_cap_prices(inputs: Inputs, start: dict[str, Any]) -> Mapping[str, Any]:
    """Farms choose measures by the price of permits, which a cap has only once it is solved."""

    @cache
    def solved(prices: tuple[float, ...]) -> Mapping[str, Any]:
        return graph(inputs.edition).solve(start | {"cap_prices": prices}).values

    def shadow_prices(prices: tuple[float, ...]) -> np.ndarray:
        accounts = solved(prices)["accounts"]
        is_cap = [target.kind == "emission_cap" for target in accounts.sector.targets]
        return np.abs(accounts.equilibrium.target_dual[is_cap])

    caps = len(start["emission_cap"])
    if not caps or "measure_effect" not in start or start["horizon"]["first_year"]:
        return solved(())
    return solved(settled_cap_prices(shadow_prices, caps))


def _caveats(inputs: Inputs, values: Mapping[str, Any]) -> list[Caveat]:
    if "base_year" in values:
        found = list(caveats.of_groups(inputs, values))
    else:
        found = _against_start(inputs, values["accounts"])
    if huge := caveats.huge_numbers(inputs, only_prices=True):
        found.append(Caveat(f"Beware: {caveats.out_of_scale(huge)}"))
    return found


def _against_start(inputs: Inputs, accounts: SectorAccounts) -> list[Caveat]:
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
    if inputs.edits or len(kept) < len(changes):
        return caveats.against_start(accounts, _start(json.dumps(kept)))
    return []


@reused
def _start(changes: str) -> SectorAccounts:
    scenario = Scenario([Change(**entry) for entry in json.loads(changes)])
    return solve(SCHEMA.load(scenario))["accounts"]


def _is_base_year(values: Mapping[str, Any]) -> bool:
    """Whether a run of the long run leaves every group as it was observed."""
    if values.get("first_year", True):
        return False
    return np.allclose(values["equilibrium"].farms, values["base_year"].farms, rtol=1e-6)


def _first_year(inputs: Inputs, values: Mapping[str, Any]) -> Mapping[str, Any] | None:
    """The same policy at unchanged volumes, unless it is a target or a shift that takes years."""
    if values.get("first_year"):
        return values
    if "first_year" not in values or years_ahead(inputs) or values["extend"] is not None:
        return None
    if any(target.kind != "process_ceiling" for target in values["targets"]):
        return None
    if {change.table.casefold() for change in inputs.scenario.changes} & TAKES_YEARS:
        return None
    try:
        return solve(inputs.with_changes([Change("horizon", set=1)]))
    except SolveError:
        return None


def summarise(inputs: Inputs) -> list[SummaryRow]:
    """The summary and the figures by region, which is all that a sweep needs."""
    accounts = solve(inputs)["accounts"]
    rows = summary.summary_rows(accounts) + prices.growers_rows(inputs, accounts)
    return rows + summary.regional_rows(accounts)


def run(
    scenario: AnyScenario = "base",
    *,
    data: Data | None = None,
    solver: str | None = None,
    extend: Extend | None = None,
    levers: Mapping[str, Any] | None = None,
) -> Results:
    """Solve a scenario: a bundled name, a TOML file, a ``Scenario`` or a list of ``Change``.

    ``data`` is a folder of tables, or DataFrames by name, that replace the bundled ones. ``solver``
    is ``piqp``, ``clarabel``, ``highs`` or the name of a Pyomo solver. ``extend`` is called with
    the Pyomo model before it is solved; each constraint that it adds gets a ``shadow_price``.
    ``levers`` sets policies by name, as ``{"all_support": -10}``.
    """
    inputs = SCHEMA.load(scenario, data, levers=levers)
    values = solve(inputs, solver, extend)
    accounts, solved = values["accounts"], values["equilibrium"]
    record = {"solver": solved.solver}
    if values.get("first_year"):
        record["variant"] = "first_year"
    if solved.extension:
        record["extension"] = solved.extension.record()
    rows = summary.summary_rows(accounts) + prices.growers_rows(inputs, accounts)
    if held := _first_year(inputs, values):
        rows += [] if held is values else summary.first_year_rows(held["accounts"])
        rows += prices.swing_rows(inputs, held)
    idle, doubts = list(slack(inputs, values, held)), _caveats(inputs, values)
    if idle and _is_base_year(values):
        doubts.append(Caveat(idle[0].text))
    return Results.of(
        inputs,
        dataset(accounts, values["account_price"]),
        summary_frame(rows),
        record=record,
        views=summary.views(rows, inputs.sets["product"].columns["unit"]),
        warnings=doubts,
        slack=idle,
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
