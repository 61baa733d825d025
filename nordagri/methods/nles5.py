"""NLES5: nitrogen leached from the root zone (Børgesen and others 2020, DCA report 163).

    leaching = tau (year - 1991) + rho (mu + theta n + rotation) ^ kappa * drainage

``n`` weighs the field's sources of nitrogen, and ``rotation`` is the sum of the effects of this
year's and last year's main crop and winter cover (the report's M, W, MP and WP). Leaching is convex
in nitrogen. Every argument broadcasts, so one call serves all groups, crops and covers.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from nordagri.core.errors import InputError, unknown

__all__ = ["Curve", "drainage", "leaching", "nitrogen_term", "slope"]

Amount = float | np.ndarray
_FIRST_YEAR = 1991


class Curve(NamedTuple):
    """The report's tau (kg N/ha a year), mu, kappa and rho, in that order."""

    trend: float
    level: float
    power: float
    correction: float


def nitrogen_term(
    amounts: Mapping[str, Amount], weights: Mapping[str, float], uptake: Amount
) -> np.ndarray:
    """The report's theta n, from the amount and the coefficient of each source of nitrogen.

    A source with no amount counts as none. ``uptake`` is theta, which the winter cover decides.
    """
    total = np.zeros(())
    for source, amount in amounts.items():
        if source not in weights:
            raise InputError(unknown("source of nitrogen", source, weights))
        total = total + weights[source] * amount
    return np.asarray(uptake * total)


def drainage(
    percolation: np.ndarray, weights: np.ndarray, clay: Amount, clay_weight: float
) -> np.ndarray:
    """The factor for water and soil, from mm of percolation and per cent of clay in the topsoil.

    The last axis of ``percolation`` and of ``weights`` is April to August, September to March, and
    September to March of the year before, whose water has already washed some nitrogen out.
    """
    summer, winter, before = np.moveaxis(np.multiply(percolation, weights), -1, 0)
    return np.asarray(-np.expm1(-summer - winter) * np.exp(-before - clay_weight * clay))


def leaching(
    curve: Curve, nitrogen: Amount, rotation: Amount, drained: Amount, year: Amount
) -> np.ndarray:
    """Kg N/ha a year, from the results of ``nitrogen_term`` and ``drainage``.

    The formula was fitted to fertilised fields, and goes below zero for green land that gets
    little nitrogen. Nothing leaches there.
    """
    load = np.maximum(curve.level + nitrogen + rotation, 0)
    trend = curve.trend * (year - _FIRST_YEAR)
    return np.asarray(np.maximum(trend + curve.correction * load**curve.power * drained, 0))


def slope(
    curve: Curve, nitrogen: Amount, rotation: Amount, drained: Amount, year: Amount
) -> np.ndarray:
    """The derivative of ``leaching`` in the nitrogen term.

    Times theta and a source's coefficient, it is the share of one more kg that leaches that year.
    """
    load = np.maximum(curve.level + nitrogen + rotation, 0)
    rise = curve.correction * curve.power * load ** (curve.power - 1) * drained
    return np.where(leaching(curve, nitrogen, rotation, drained, year) > 0, rise, 0.0)
