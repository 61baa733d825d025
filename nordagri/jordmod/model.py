"""The graph of submodels, and a run through it."""

from collections.abc import Callable, Mapping
from functools import cache
from inspect import getdoc, signature
from typing import Any

import pandas as pd

from nordagri.core.graph import Graph, Submodel
from nordagri.core.inputs import Inputs
from nordagri.core.paths import AnyPath
from nordagri.core.results import Results, SummaryRow
from nordagri.core.scenario import Scenario
from nordagri.core.tables import Table
from nordagri.jordmod import (
    emissions,
    factors,
    farm_results,
    farms,
    limits,
    markets,
    observed,
    outputs,
    support,
)
from nordagri.jordmod.accounts import Accounts
from nordagri.jordmod.equilibrium import Activities, Equilibrium, Sector, solve_equilibrium
from nordagri.jordmod.layout import find_layout
from nordagri.jordmod.reuse import reused
from nordagri.jordmod.schema import SCHEMA

_GIVEN = ("inputs", "sets", "solver", *(spec.name for spec in SCHEMA.tables))


def _submodel(function: Callable[..., Any], writes: str, name: str = "") -> Submodel:
    """A function as a submodel: it reads what its parameters are called."""
    return Submodel(
        name or function.__name__,
        lambda **values: {writes: function(**values)},
        reads=tuple(signature(function).parameters),
        writes=(writes,),
        description=(getdoc(function) or "").partition("\n")[0],
    )


_FARMS = (
    _submodel(find_layout, "layout"),
    _submodel(farms.model_farms, "farms"),
    _submodel(factors.factor_needs, "factors"),
    _submodel(factors.farm_costs, "costs"),
    _submodel(support.payment_schemes, "schemes"),
    _submodel(support.fixed_rates, "rates"),
    _submodel(emissions.farm_emissions, "emissions"),
    _submodel(emissions.tax_on_emissions, "tax"),
)
_SECTOR = (
    *_FARMS,
    _submodel(markets.demand_curves, "demand"),
    _submodel(markets.food_industry, "industry"),
    _submodel(markets.foreign_trade, "trade"),
    _submodel(markets.dairy_conduct, "dairy"),
    _submodel(limits.resource_limits, "limits"),
    _submodel(limits.policy_targets, "targets"),
    _submodel(reused(Sector), "sector", "sector"),
)


def _given(inputs: Inputs, solver: str | None = None, *, changed: bool = True) -> dict[str, Any]:
    head = {"inputs": inputs, "sets": inputs.sets, "solver": solver}
    read = inputs.table if changed else inputs.unchanged
    return head | {name: read(name) for name in inputs.table_names}


@cache
def _graph(part: str) -> Graph:
    whole = (
        *_SECTOR,
        Submodel(
            "observed_calibration",
            _observed_calibration,
            reads=tuple(signature(_observed_calibration).parameters),
            writes=("calibrated_sector", "activities"),
            description="Unobserved costs from PMP, if it is switched on.",
        ),
        _submodel(_equilibrium, "equilibrium", "equilibrium"),
        _submodel(_accounts, "accounts", "accounts"),
    )
    return Graph({"farms": _FARMS, "sector": _SECTOR, "whole": whole}[part], _GIVEN)


def _observed_calibration(
    sector: Sector, inputs: Inputs, pmp: Table, observed_activity: Table, solver: str | None
) -> dict[str, Any]:
    if not pmp["enabled"]:
        return {"calibrated_sector": sector, "activities": Activities.none(sector.layout)}
    # Calibrating on the scenario's own tables would absorb its policy.
    reference = _graph("sector").solve(_given(inputs, changed=False)).values
    activities = observed.unobserved_costs(
        sector, reference["sector"], pmp, observed_activity, reference["account_price"], solver
    )
    return {"calibrated_sector": observed.arable_adjusted(sector, pmp), "activities": activities}


def _equilibrium(
    calibrated_sector: Sector, activities: Activities, solver: str | None
) -> Equilibrium:
    """The quantities and prices at which markets clear and no activity makes a profit."""
    return solve_equilibrium(calibrated_sector, activities, solver)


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


def solve(inputs: Inputs, solver: str | None = None) -> Mapping[str, Any]:
    """Every variable of the graph."""
    return graph().solve(_given(inputs, solver)).values


def summarise(inputs: Inputs) -> list[SummaryRow]:
    """The rows of the summary alone, which is all that a sweep needs."""
    return outputs.summary_rows(solve(inputs)["accounts"])


def run(
    scenario: Scenario | AnyPath = "base", *, data: AnyPath | None = None, solver: str | None = None
) -> Results:
    """Solve a scenario: a bundled name, a TOML file or a ``Scenario``.

    ``data`` is a folder of tables that replace the bundled ones. ``solver`` is ``piqp``,
    ``clarabel``, ``highs`` or the name of a Pyomo solver.
    """
    inputs = SCHEMA.load(scenario, data)
    values = solve(inputs, solver)
    record = inputs.record() | {"solver": values["equilibrium"].solver}
    return outputs.results(values["accounts"], values["account_price"], record)


def farm_account(
    farm_type: str,
    size: str,
    region: str,
    *,
    scenario: Scenario | AnyPath = "base",
    data: AnyPath | None = None,
    prices: Mapping[str, float] | None = None,
) -> pd.DataFrame:
    """One model farm's account for a year, in the form of the report's table 2.2.

    Values are in NOK, before land and quota rents. Products are valued at the farm-gate prices of
    the table ``account_price``, except those in ``prices``.
    """
    values = solve_farms(SCHEMA.load(scenario, data))
    return farm_results.account(values, (farm_type, size, region), prices or {})
