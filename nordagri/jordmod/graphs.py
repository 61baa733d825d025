"""The graph of submodels. The two base years differ in where their model farms come from."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from nordagri.core.errors import Fault, raise_faults
from nordagri.core.extension import Extend
from nordagri.core.graph import Graph, Submodel
from nordagri.core.inputs import Inputs
from nordagri.core.tables import Table
from nordagri.jordmod.base_year import (
    factor_use,
    group_calibration,
    group_support,
    groups,
    observed,
    outlook,
)
from nordagri.jordmod.base_year import first_year as held
from nordagri.jordmod.base_year.model_farms import model_farms
from nordagri.jordmod.inputs.groups import OBSERVED
from nordagri.jordmod.inputs.instruments import COMPARED
from nordagri.jordmod.inputs.layout import find_layout
from nordagri.jordmod.inputs.reuse import reused
from nordagri.jordmod.inputs.schema import SCHEMA
from nordagri.jordmod.submodels import (
    agreed_prices,
    climate_measures,
    emissions,
    income,
    limits,
    manure,
    markets,
    quotas,
    self_sufficiency,
    support,
    tariffs,
)
from nordagri.jordmod.submodels.accounts import SectorAccounts
from nordagri.jordmod.submodels.equilibrium import Equilibrium, solve_equilibrium
from nordagri.jordmod.submodels.hidden_costs import HiddenCosts
from nordagri.jordmod.submodels.payments import production_payments
from nordagri.jordmod.submodels.sector import Sector


def given(
    inputs: Inputs, solver: str | None = None, extend: Extend | None = None, *, changed: bool = True
) -> dict[str, Any]:
    """What the graph starts from: the tables, with the scenario's changes or without."""
    head = {
        "inputs": inputs,
        "sets": inputs.sets,
        "solver": solver,
        "extend": extend,
        "cap_prices": (),
    }
    read = outlook.in_its_year(inputs).table if changed else inputs.unchanged
    before = {f"base_{name}": inputs.unchanged(name) for name in _compared(inputs.table_names)}
    return head | before | {name: read(name) for name in inputs.table_names}


def _compared(tables: Collection[str]) -> list[str]:
    return [name for name in COMPARED if name in tables] if "horizon" in tables else []


def _not_in_the_report() -> dict[str, None]:
    """The report has no account of self-sufficiency, nor of debt and rented land."""
    return {"balance": None, "finance": None}


def _observed_calibration(
    sector: Sector, inputs: Inputs, pmp: Table, observed_activity: Table, solver: str | None
) -> dict[str, Any]:
    """Unobserved costs from PMP, if it is switched on."""
    if not pmp["enabled"]:
        return {"calibrated_sector": sector, "hidden": HiddenCosts.none(sector.layout)}
    # Calibrating on the scenario's own tables would absorb its policy.
    reference = graph(inputs.edition, "sector").solve(given(inputs, changed=False)).values
    hidden = observed.unobserved_costs(
        sector, reference["sector"], pmp, observed_activity, reference["account_price"], solver
    )
    return {"calibrated_sector": observed.arable_adjusted(sector, pmp), "hidden": hidden}


@dataclass(frozen=True)
class _Unchanged:
    """Inputs that are equal whenever their tables are, whatever the scenario."""

    data_hash: str
    inputs: Inputs = field(compare=False)


def _base_year(inputs: Inputs) -> group_calibration.BaseYear:
    """Each group's hidden cost, found on the tables as they are before any scenario."""
    cause = (
        "the table '{}' holds what was observed in the base year, and no policy changes that; "
        "to correct it, give the edited table to a run with --data"
    )
    changes = [change for change in inputs.scenario.changes if change.table.casefold() in OBSERVED]
    raise_faults([Fault(cause.format(change.table), change.origin) for change in changes])
    return _observed_once(_Unchanged(inputs.data_hash, inputs))


@reused
def _observed_once(unchanged: _Unchanged) -> group_calibration.BaseYear:
    tables = given(unchanged.inputs, changed=False)
    sector = graph(unchanged.inputs.edition, "sector").solve(tables).values["sector"]
    return group_calibration.observe(sector, tables)


def _equilibrium(
    calibrated_sector: Sector, hidden: HiddenCosts, solver: str | None, extend: Extend | None
) -> Equilibrium:
    """The quantities and prices at which markets clear and no activity makes a profit."""
    return solve_equilibrium(calibrated_sector, hidden, solver, extend)


def _shrunk_farms(
    sector: Sector,
    rising: HiddenCosts,
    base_year: group_calibration.BaseYear,
    inputs: Inputs,
    quota_ceiling: Table,
    herd_limit: Table,
    base_herd_limit: Table,
) -> dict[str, Any]:
    """The sector and its hidden costs, where farms have shrunk to a limit on size."""
    if len(quota_ceiling) or dict(herd_limit.items()) != dict(base_herd_limit.items()):
        ceilings = {"quota_ceiling": quota_ceiling, "herd_limit": herd_limit}
        tables = given(inputs, changed=False) | ceilings
        capped = graph(inputs.edition, "sector").solve(tables).values["sector"]
        rising, unused = group_calibration.shrunk(rising, base_year, capped)
        others = sector.costs.other_inputs | {"unused_capacity": unused}
        sector = replace(sector, costs=replace(sector.costs, other_inputs=others))
    return {"long_run_sector": sector, "long_run_costs": rising}


def _time_to_adjust(
    sector: Sector,
    long_run_sector: Sector,
    long_run_costs: HiddenCosts,
    base_year: group_calibration.BaseYear,
    first_year: bool,
    agreed_price: Table,
    threshold_price: Table,
    market_regulation: Table,
    solver: str | None,
    extend: Extend | None,
) -> dict[str, Any]:
    """The quantities and prices at which markets clear, in the long run or with volumes held."""
    if first_year:
        hidden = held.held_costs(base_year)
        sector = agreed_prices.with_agreed_prices(sector, base_year.price, agreed_price)
        sector, solved = held.regulated_equilibrium(
            sector, hidden, base_year, threshold_price, market_regulation, solver, extend
        )
    else:
        sector, hidden = long_run_sector, long_run_costs
        solved = solve_equilibrium(sector, hidden, solver, extend)
    return {"calibrated_sector": sector, "hidden": hidden, "equilibrium": solved}


def _accounts(
    calibrated_sector: Sector, hidden: HiddenCosts, equilibrium: Equilibrium
) -> SectorAccounts:
    """Prices, farm incomes, support and welfare."""
    return SectorAccounts(calibrated_sector, hidden, equilibrium)


_MARKETS = (
    Submodel.of(markets.report_slip, "demand_slip"),
    Submodel.of(markets.foreign_trade, "trade"),
    Submodel.of(markets.dairy_conduct, "dairy"),
    Submodel.of(limits.resource_limits, "limits"),
)
_SOLVING = (Submodel.of(_equilibrium, "equilibrium"), Submodel.of(_accounts, "accounts"))

# Each part of a graph comes with the parts before it.
_REPORT = {
    "farms": (
        Submodel.of(find_layout, "layout"),
        Submodel.of(model_farms, "farms"),
        Submodel.of(factor_use.factor_needs, "factors"),
        Submodel.of(support.payment_schemes, "schemes"),
        Submodel.of(manure.spreading_rule, "manure"),
        Submodel.of(factor_use.farm_costs, "costs"),
        Submodel.of(support.fixed_rates, "rates"),
        Submodel.of(emissions.farm_emissions, "emissions"),
        Submodel.of(emissions.tax_on_emissions, "tax"),
    ),
    "sector": (
        *_MARKETS,
        Submodel.of(markets.food_industry, "industry"),
        Submodel.of(tariffs.fixed_tariffs, "indexing"),
        Submodel.of(markets.demand_curves, "demand"),
        Submodel.of(limits.policy_targets, "targets"),
        Submodel.of(_not_in_the_report, ["balance", "finance"]),
        Submodel.of(reused(Sector), "sector", name="sector"),
    ),
    "whole": (Submodel.of(_observed_calibration, ["calibrated_sector", "hidden"]), *_SOLVING),
}
_GROUPS = {
    "farms": (
        Submodel.of(groups.group_layout, "layout"),
        Submodel.of(held.is_first_year, "first_year", name="horizon"),
        Submodel.of(groups.group_livestock, "observed"),
        Submodel.of(groups.before_changes, "unchanged"),
        Submodel.of(quotas.within_quotas, "under_quotas"),
        Submodel.of(quotas.within_concessions, "livestock"),
        Submodel.of(groups.group_farms, "farms"),
        Submodel.of(manure.phosphorus_rule, "manure"),
        Submodel.of(groups.group_factors, "factors"),
        Submodel.of(group_support.group_holdings, "holdings"),
        Submodel.of(reused(production_payments), "payments"),
        Submodel.of(group_support.group_schemes, "schemes"),
        Submodel.of(factor_use.farm_costs, "costs_before_measures"),
        Submodel.of(support.fixed_rates, "flat_rates"),
        Submodel.of(emissions.farm_emissions, "untreated"),
        Submodel.of(climate_measures.emission_prices),
        Submodel.of(climate_measures.take_up, ["emissions", "costs", "rates"], name="measures"),
        Submodel.of(emissions.tax_on_emissions, "tax"),
    ),
    "sector": (
        *_MARKETS,
        Submodel.of(markets.food_industry, "processes"),
        Submodel.of(tariffs.indexed_tariffs, "indexing"),
        Submodel.of(group_support.paid_crop_swaps, "industry"),
        Submodel.of(markets.shifted_demand, "untaxed_demand"),
        Submodel.of(markets.taxed_demand, "demand"),
        Submodel.of(limits.policy_targets, "farm_targets"),
        Submodel.of(limits.process_ceilings, "ceilings"),
        Submodel.of(self_sufficiency.food_balance, "balance"),
        Submodel.of(self_sufficiency.with_self_sufficiency, "targets"),
        Submodel.of(income.farm_finances, "finance"),
        Submodel.of(Sector, "sector", name="sector"),
    ),
    "whole": (
        Submodel.of(_base_year, "observed_year"),
        Submodel.of(outlook.normal_year, "base_year"),
        Submodel.of(group_calibration.calibrated_costs, "rising"),
        Submodel.of(_shrunk_farms, ["long_run_sector", "long_run_costs"], name="shrinking"),
        Submodel.of(
            _time_to_adjust, ["calibrated_sector", "hidden", "equilibrium"], name="equilibrium"
        ),
        Submodel.of(_accounts, "accounts"),
    ),
}
GRAPHS = {"1998": _REPORT, "2024": _GROUPS}
"""Every base year names its own."""


@cache
def graph(edition: str = SCHEMA.edition, part: str = "whole") -> Graph:
    """From model farms, through the sector and its equilibrium, to the accounts."""
    schema = SCHEMA.of_edition(edition)
    parts = GRAPHS[schema.edition]
    names = list(parts)[: list(parts).index(part) + 1]
    tables = [spec.name for spec in schema.tables]
    tables += [f"base_{name}" for name in _compared(tables)]
    head = ("inputs", "sets", "solver", "extend", "cap_prices")
    return Graph([submodel for name in names for submodel in parts[name]], (*head, *tables))
