"""The price submodel: adaptive expectations for the next three years."""

import numpy as np

from nordagri.kram.inputs.layout import over_horizon
from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.exchanges import Market


def solve(
    conditions: Conditions, market: Market, last_expected_price: np.ndarray
) -> dict[str, np.ndarray]:
    """Farmers correct a share of this year's error, and expect the result to last."""
    weight, expected = conditions.norms.parameter["expectation_weight"], last_expected_price[0]
    return {"expected_price": over_horizon(expected + weight * (market.price_signal - expected))}
