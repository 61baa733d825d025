"""Sharing out an effect among its causes, so that the parts add up to it."""

from collections.abc import Mapping
from itertools import combinations
from math import comb

import numpy as np

Mix = frozenset[int]
"""The causes that are switched on."""


def every_mix(count: int) -> list[Mix]:
    """The 2^n mixes that Shapley values need."""
    return [frozenset(c) for size in range(count + 1) for c in combinations(range(count), size)]


def two_order_mixes(count: int) -> list[Mix]:
    """The 2n mixes met by switching the causes on first to last, and last to first."""
    heads = [frozenset(range(stop)) for stop in range(count + 1)]
    return heads + [frozenset(range(start, count)) for start in range(1, count)]


def shapley(values: Mapping[Mix, np.ndarray], count: int) -> list[np.ndarray]:
    """Each cause's effect, averaged over every order in which the causes could be switched on."""
    return [
        np.sum(
            [
                (values[mix | {cause}] - values[mix]) / (count * comb(count - 1, len(mix)))
                for mix in values
                if cause not in mix
            ],
            axis=0,
        )
        for cause in range(count)
    ]


def two_orders(values: Mapping[Mix, np.ndarray], count: int) -> list[np.ndarray]:
    """The same average over the listed order and its reverse.

    Any two causes come once in each order, so this is the Shapley value if causes interact only
    in pairs.
    """

    def step(cause: int, earlier: range) -> np.ndarray:
        return values[frozenset([*earlier, cause])] - values[frozenset(earlier)]

    return [(step(c, range(c)) + step(c, range(c + 1, count))) / 2 for c in range(count)]
