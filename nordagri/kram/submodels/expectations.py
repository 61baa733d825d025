"""The price submodel: adaptive expectations for the next three years, and for a house's life."""

import numpy as np

from nordagri.kram.base_year.fitted import Base
from nordagri.kram.inputs.assumptions import Assumptions
from nordagri.kram.inputs.layout import HORIZON, NEXT_YEAR, over_horizon
from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.exchanges import Market, Rations


def solve(
    year: int,
    assumptions: Assumptions,
    base: Base,
    conditions: Conditions,
    market: Market,
    rations: Rations,
    last_expected_price: np.ndarray,
) -> dict[str, np.ndarray]:
    """Farmers correct a share of this year's error, and expect the result to last.

    Those who build for twenty years count less on a boom or a slump. ``passing_margin`` is the DKK
    a head by which this year's plan was made on better prices than a new house is.
    """
    weight, before = conditions.norms.parameter["expectation_weight"], last_expected_price[0]
    expected = before + weight * (market.price_signal - before)

    in_expectation, in_building = np.zeros(()), np.zeros(())
    for seen in range(base.year, year + 1):
        boom = _boom(assumptions, base, seen)
        in_expectation = in_expectation + weight * (boom - in_expectation)
        in_building = in_building + conditions.norms.boom_weight[:, None] * (boom - in_building)
    passing = before * conditions.news - (expected - in_expectation + in_building)
    return {
        "expected_price": over_horizon(expected),
        "passing_margin": np.einsum("gap,ap->ga", rations.net_output[NEXT_YEAR], passing),
    }


def _boom(assumptions: Assumptions, base: Base, year: int) -> np.ndarray:
    """A year's world price above normal.

    A scenario's change of a price is normal as far as it still holds in the last planning year.
    """
    now, last = assumptions.in_year[year], assumptions.in_year[year + HORIZON - 1]
    normal = np.median([base.norms.world_price, now.normal_price, last.normal_price], axis=0)
    return now.world_price - normal
