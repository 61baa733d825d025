"""KRAM's sets and input tables. A dated table is one that a scenario may change over time."""

import pandas as pd

from nordagri.core.inputs import Inputs, Schema, package_folder
from nordagri.core.prices import Prices
from nordagri.kram.inputs.schema.abatement import ABATEMENT
from nordagri.kram.inputs.schema.behaviour import BEHAVIOUR
from nordagri.kram.inputs.schema.capital import CAPITAL
from nordagri.kram.inputs.schema.coast import COAST, COAST_SETS
from nordagri.kram.inputs.schema.leaching import LEACHING
from nordagri.kram.inputs.schema.policy import POLICY
from nordagri.kram.inputs.schema.prices import PRICES
from nordagri.kram.inputs.schema.sets import SETS
from nordagri.kram.inputs.schema.statistics import STATISTICS
from nordagri.kram.inputs.schema.technology import TECHNOLOGY


def _money(inputs: Inputs) -> Prices:
    """DKK of the base year; ``price_level`` says what other years' kroner are worth."""
    # A change with a price year needs this answer, so it cannot be part of it.
    waiting = {change.table.casefold() for change in inputs.scenario.changes if change.price_year}
    setting, level = (
        inputs.unchanged(name) if name in waiting else inputs.table(name)
        for name in ("setting", "price_level")
    )
    year, index = int(setting["base_year"]), pd.Series(level.array(), level.labels("year"))
    return Prices.of_money("DKK", year, index if year in index.index else None)


SCHEMA = Schema(
    "kram",
    package_folder("nordagri", "data", "kram"),
    (*SETS, *COAST_SETS),
    (
        *PRICES,
        *POLICY,
        *TECHNOLOGY,
        *LEACHING,
        *ABATEMENT,
        *COAST,
        *CAPITAL,
        *BEHAVIOUR,
        *STATISTICS,
    ),
    money=_money,
    calibrated=True,
)
