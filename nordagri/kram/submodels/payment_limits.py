"""Limits on the area payment that one farm can get: a ceiling, and a cut above a threshold.

A group has only a mean size, so its farms' areas are taken to be lognormal around it.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from nordagri.methods.balancing import ratio


class Withheld(NamedTuple):
    """Shares of the area payment, by group."""

    average: np.ndarray  # of the group's whole payment
    marginal: np.ndarray  # of the payment for one more hectare, with no more farms


def withheld(mean_payment: np.ndarray, rules: Mapping[str, float], spread: np.ndarray) -> Withheld:
    """What the rules take from groups whose farms would get ``mean_payment`` DKK each.

    The degression comes first, and the ceiling holds for what it leaves.
    """
    rate, ceiling = rules["payment_degression"], rules["payment_ceiling"]
    threshold = min(rules["degression_threshold"], ceiling) if rate else ceiling
    reaches_ceiling = ceiling
    if threshold < ceiling:
        reaches_ceiling = threshold + (ceiling - threshold) / (1 - rate) if rate < 1 else math.inf
    reduced, lost = (_above(mean_payment, k, spread) for k in (threshold, reaches_ceiling))
    return Withheld(*(rate * reduced + (1 - rate) * lost))


def _above(mean: np.ndarray, limit: float, spread: np.ndarray) -> np.ndarray:
    """The share of the payments that lies above a limit, and that of the land on such farms."""
    if math.isinf(limit):
        return np.zeros((2, len(mean)))
    distance = np.log(np.maximum(mean / limit, 1e-300)) / spread
    of_land, of_farms = (_normal(distance + side * spread / 2) for side in (1, -1))
    return np.stack([of_land - ratio(limit * of_farms, mean), of_land])


def _normal(values: np.ndarray) -> np.ndarray:
    return np.array([math.erfc(-value / math.sqrt(2)) / 2 for value in values])
