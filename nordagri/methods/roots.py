"""Many one-dimensional roots at once."""

from collections.abc import Callable

import numpy as np

from nordagri.core.errors import SolveError

_MAX_ITERATIONS = 200


def rising_root(
    function: Callable[[np.ndarray], np.ndarray],
    low: np.ndarray,
    high: np.ndarray,
    tolerance: float,
) -> np.ndarray:
    """Where each entry of a rising function is zero, given that it changes sign in its bracket.

    This is regula falsi with the Illinois rule. It is exact once both ends lie on one linear
    piece, and its overhead suits the small problems that KRAM solves thousands of times.
    """
    at_low, at_high = function(low), function(high)
    root = np.where(at_high <= tolerance, high, low)
    open_ = (at_high > tolerance) & (at_low < -tolerance)
    last_side = np.zeros(root.shape)
    for _ in range(_MAX_ITERATIONS):
        if not open_.any():
            return root
        rise = np.where(open_, at_high - at_low, 1.0)
        root = np.where(open_, low - at_low * (high - low) / rise, root)
        value = function(root)
        side = np.sign(value)
        keep = np.where(side == last_side, 0.5, 1.0)
        above = side > 0
        low, at_low = np.where(above, low, root), np.where(above, keep * at_low, value)
        high, at_high = np.where(above, root, high), np.where(above, value, keep * at_high)
        open_ &= (np.abs(value) > tolerance) & (high - low > 1e-14 * (1 + np.abs(root)))
        last_side = side
    raise SolveError("a one-dimensional search did not converge")
