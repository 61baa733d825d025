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
    piece, and needs no slope.
    """
    at_low, at_high = _numbers(function(low)), _numbers(function(high))
    root = np.where(at_high <= tolerance, high, low)
    open_ = (at_high > tolerance) & (at_low < -tolerance)
    last_side = np.zeros(root.shape)
    for _ in range(_MAX_ITERATIONS):
        if not open_.any():
            return root
        rise = np.where(open_, at_high - at_low, 1.0)
        root = np.where(open_, low - at_low * (high - low) / rise, root)
        value = _numbers(function(root))
        side = np.sign(value)
        keep = np.where(side == last_side, 0.5, 1.0)
        above = side > 0
        low, at_low = np.where(above, low, root), np.where(above, keep * at_low, value)
        high, at_high = np.where(above, root, high), np.where(above, value, keep * at_high)
        open_ &= (np.abs(value) > tolerance) & (high - low > 1e-14 * (1 + np.abs(root)))
        last_side = side
    raise SolveError("a one-dimensional search did not converge")


def newton_root(
    function: Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]],
    low: np.ndarray,
    high: np.ndarray,
    start: np.ndarray,
    tolerance: float,
) -> np.ndarray:
    """As ``rising_root``, for a function that also returns its slope. Its last call is at the root.

    A Newton step is exact on a linear piece. One that leaves the bracket tries that end once, and
    after that halves the bracket. An entry with no root gets the end that is nearest to one.
    """
    x, ends = np.clip(start, low, high), np.stack([low, high])
    for _ in range(_MAX_ITERATIONS):
        value, slope = function(x)
        _numbers(value)
        ends = np.where(ends == x, np.nan, ends)
        low, high = np.where(value < 0, x, low), np.where(value > 0, x, high)
        open_ = (np.abs(value) > tolerance) & (high - low > 1e-14 * (1 + np.abs(x)))
        if not open_.any():
            return x
        step, far = -value / np.maximum(slope, 1e-30), np.where(value < 0, high, low)
        outside = np.where((ends == far).any(axis=0), far, (low + high) / 2)
        x = np.where(open_, np.where(np.abs(step) < 0.999 * (high - low), x + step, outside), x)
    raise SolveError("a one-dimensional search did not converge")


def _numbers(values: np.ndarray) -> np.ndarray:
    """NaN fails every comparison, so a search would take it for a root."""
    if np.isnan(values).any():
        raise SolveError("a one-dimensional search met a value that is not a number")
    return values
