"""The tables of a run as typed values, laid out by the industries and years of its accounts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import get_type_hints

import numpy as np

from nordagri.ces_calib.inputs.schema import FACTORS, INPUTS, ORIGINS
from nordagri.core.inputs import Inputs
from nordagri.core.sets import LabelSet
from nordagri.core.tables import Table

Array = np.ndarray


@dataclass(frozen=True)
class Options:
    """The choices of method, from the table ``option``. A year or a floor of 0 is none."""

    base_year: int
    first_year: int
    last_year: int
    user_cost_floor: float
    fisher_index: bool
    cell_prices: bool
    tax_imports: bool
    include_vat: bool
    hold_duty_rate: bool
    close_columns: bool
    split_stock: bool
    opening_capital: bool
    market_interest: bool
    expected_inflation: bool
    tax_adjusted: bool
    production_taxes: bool
    land: bool


@dataclass(frozen=True, eq=False)
class Parameters:
    """What capital, land and own labour cost, by industry and year."""

    interest_rate: Array
    risk_premium: Array
    inflation_weight: Array
    debt_share: Array
    corporate_tax: Array
    tax_depreciation: Array
    self_employed_wage: Array
    holds_land: Array
    area_subsidy_share: Array


@dataclass(frozen=True, eq=False)
class Shocks:
    """Counterfactual over observed values, by industry and year; for goods, by supplier."""

    goods_price: Mapping[str, Array]
    factor_price: Mapping[str, Array]
    efficiency: Mapping[str, Array]
    output: Array


@dataclass(frozen=True, eq=False)
class Assumptions:
    """All that the calibration takes from the tables, with the scenario's changes."""

    industries: Sequence[str]
    sectors: Sequence[str]
    options: Options
    parameters: Parameters
    shocks: Shocks
    nodes: LabelSet
    elasticity: Table
    trial_elasticities: Array
    capital_key: Mapping[str, float]


def assume(inputs: Inputs, industries: Sequence[str], years: Array) -> Assumptions:
    """Read the tables. Each industry takes the rows of its sector."""
    sectors = [inputs.sets["industry"].columns["sector"][industry] for industry in industries]

    def paths(name: str, labels: Sequence[str]) -> dict[str, Array]:
        tables = [inputs.table(name, int(year)) for year in years]
        values = np.stack([table.array() for table in tables], axis=-1)
        rows, *columns = map(tables[0].labels, tables[0].spec.keys)
        values = values[[rows.index(sector) for sector in sectors]]
        return {n: values[:, columns[0].index(n)] if columns else values for n in labels}

    chosen = inputs.table("option")
    return Assumptions(
        industries,
        sectors,
        Options(**{name: kind(chosen[name]) for name, kind in get_type_hints(Options).items()}),
        Parameters(**paths("parameter", [field.name for field in fields(Parameters)])),
        Shocks(
            goods_price=paths("goods_price", ORIGINS),
            factor_price=paths("factor_price", FACTORS),
            efficiency=paths("efficiency", INPUTS),
            output=paths("output", ["output"])["output"],
        ),
        nodes=inputs.sets["node"],
        elasticity=inputs.table("elasticity"),
        trial_elasticities=inputs.table("sensitivity").array(),
        capital_key={
            item: weight for item, weight in inputs.table("capital_key").items() if weight
        },
    )
