"""Positive mathematical programming: quadratic costs that make an observed plan optimal.

The calibrated model maximises ``margin @ x - costs.total(x)`` subject to ``use @ x <= available``.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import linprog

from nordagri.core.errors import InputError

__all__ = ["QuadraticCosts", "calibrate", "elasticity_slopes", "fit_slopes", "howitt"]

_MAX_ITERATIONS = 2000


@dataclass(frozen=True, eq=False)
class QuadraticCosts:
    """Each activity's unobserved marginal cost is ``intercept + slope * level``."""

    intercept: np.ndarray
    slope: np.ndarray

    def marginal(self, level: ArrayLike) -> np.ndarray:
        """The marginal cost of each activity."""
        return self.intercept + self.slope * np.asarray(level)

    def total(self, level: ArrayLike) -> float:
        """The cost of a whole plan."""
        x = np.asarray(level)
        return float(np.sum(self.intercept * x + self.slope * x**2 / 2))


def _positive(name: str, values: ArrayLike) -> np.ndarray:
    array = np.asarray(values, dtype=float)
    if not (np.isfinite(array) & (array > 0)).all():
        raise InputError(f"PMP needs every {name} above zero; leave out activities that are idle")
    return array


def calibrate(level: ArrayLike, rent: ArrayLike, slope: ArrayLike) -> QuadraticCosts:
    """Costs with the given slopes, at which the observed levels are optimal.

    ``rent`` is each activity's margin less the resources it uses, at their observed prices.
    """
    slopes = np.asarray(slope, dtype=float)
    return QuadraticCosts(np.asarray(rent) - slopes * np.asarray(level), slopes)


def howitt(
    level: ArrayLike, margin: ArrayLike, use: ArrayLike
) -> tuple[QuadraticCosts, np.ndarray]:
    """Howitt's (1995) method, and the resource prices that it implies.

    ``use`` has a row for each resource that the observed plan exhausts. A linear programme bounded
    just above that plan prices the resources. The marginal activities stay linear, so responses
    to a price change are arbitrary.
    """
    x, margins = _positive("level", level), np.asarray(margin, dtype=float)
    matrix = np.atleast_2d(np.asarray(use, dtype=float))
    bounds = [(0.0, high) for high in x * (1 + 1e-5)]
    first_phase = linprog(-margins, A_eq=matrix, b_eq=matrix @ x, bounds=bounds)
    if not first_phase.success:
        raise InputError(f"PMP's first phase failed: {first_phase.message}")
    prices = -first_phase.eqlin.marginals
    rent = margins - prices @ matrix
    return calibrate(x, rent, np.maximum(rent, 0.0) / x), prices


def elasticity_slopes(
    level: ArrayLike, revenue: ArrayLike, elasticity: ArrayLike, use: ArrayLike | None = None
) -> np.ndarray:
    """Slopes that give each activity the stated elasticity to its own revenue per unit.

    With ``use``, a row for each binding resource, the elasticities hold although resource prices
    move. Without it they hold at fixed resource prices.
    """
    target = _positive("elasticity", elasticity) * _positive("level", level)
    target = target / _positive("revenue", revenue)
    if use is None:
        return 1 / target
    matrix = np.atleast_2d(np.asarray(use, dtype=float))
    if np.linalg.matrix_rank(matrix) < len(matrix):
        raise InputError("PMP needs binding resources that do not repeat each other")
    give = target.copy()
    for _ in range(_MAX_ITERATIONS):
        # Of the response at fixed resource prices, this share survives the rise in those prices.
        resources = np.linalg.inv((matrix * give) @ matrix.T)
        survives = 1 - give * np.einsum("ri,rs,si->i", matrix, resources, matrix)
        if survives.min() < 1e-6:
            break
        if np.abs(give * survives / target - 1).max() < 1e-10:
            return 1 / give
        give = target / survives
    raise InputError(
        f"no convex costs give these elasticities: activity {int(np.argmax(give / target))} "
        "would have to respond more than the others can give way"
    )


def fit_slopes(levels: ArrayLike, rents: ArrayLike) -> QuadraticCosts:
    """Estimate the costs by least squares from several observed plans, one row each."""
    x, rent = np.asarray(levels, dtype=float), np.asarray(rents, dtype=float)
    if x.ndim != 2 or x.shape != rent.shape or len(x) < 2:
        raise InputError("PMP estimation needs levels and rents for two or more plans")
    # Rents are the cause and levels carry the noise, so levels are regressed on rents.
    spread = rent - rent.mean(axis=0)
    moves = (spread * (x - x.mean(axis=0))).sum(axis=0)
    if (moves <= 0).any():
        raise InputError(f"activity {int(np.argmin(moves))} does not rise with its own rent")
    return calibrate(x.mean(axis=0), rent.mean(axis=0), (spread**2).sum(axis=0) / moves)
