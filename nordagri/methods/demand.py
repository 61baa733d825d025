"""Linear demand systems, calibrated to a base point and its price elasticities."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from nordagri.core.errors import InputError

__all__ = ["LinearDemand", "calibrate"]


@dataclass(frozen=True, eq=False)
class LinearDemand:
    """``quantity = intercept - response @ price``, with ``response`` symmetric.

    Prices and quantities have the goods along their last axis.
    """

    intercept: np.ndarray
    response: np.ndarray

    @cached_property
    def slope(self) -> np.ndarray:
        """The fall in each price per unit of each good."""
        return np.linalg.inv(self.response)

    @cached_property
    def choke_price(self) -> np.ndarray:
        """The prices at which nothing is bought."""
        return self.slope @ self.intercept

    def quantity(self, price: ArrayLike) -> np.ndarray:
        """What is bought at these prices."""
        return self.intercept - np.asarray(price) @ self.response

    def price(self, quantity: ArrayLike) -> np.ndarray:
        """The prices at which these quantities are bought."""
        return self.choke_price - np.asarray(quantity) @ self.slope

    def surplus(self, quantity: ArrayLike) -> float:
        """Consumer surplus: the area under the demand curves, less what is paid."""
        x = np.asarray(quantity, dtype=float)
        return float(np.sum((x @ self.slope) * x) / 2)


def calibrate(price: ArrayLike, quantity: ArrayLike, elasticity: ArrayLike) -> LinearDemand:
    """Demand through the base point. ``elasticity[j, k]`` is good j's to the price of good k.

    Surplus exists only if cross effects are symmetric, so each pair gets the mean of the two
    slopes that its elasticities imply (Gaasland and others 2001, section 2.5).
    """
    p, x, e = (np.asarray(values, dtype=float) for values in (price, quantity, elasticity))
    if p.ndim != 1 or x.shape != p.shape or e.shape != (len(p), len(p)):
        raise InputError("demand needs a price, a quantity and a row of elasticities for each good")
    if not (np.isfinite(e).all() and np.isfinite(p + x).all() and (p > 0).all() and (x > 0).all()):
        raise InputError("demand needs finite elasticities, and prices and quantities above zero")
    if (np.diag(e) >= 0).any():
        raise InputError("every own-price elasticity must be below zero")
    slopes = -e * x[:, None] / p
    response = (slopes + slopes.T) / 2
    scale = np.sqrt(np.diag(response))
    if np.linalg.eigvalsh(response / np.outer(scale, scale))[0] < 1e-9:
        raise InputError("the cross-price elasticities outweigh the own-price ones")
    return LinearDemand(x + response @ p, response)
