"""From sampled cases to an interval and its drivers, for a sweep and an effect alike."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import chdtri, fdtrc

TAILS = (0.05, 0.95)
# Solvers leave noise of this size, which has a variance too.
_RELATIVE_NOISE, _ABSOLUTE_NOISE = 1e-6, 1e-9
_FEWEST_SPARE = 3  # cases beyond the fitted coefficients
_CASES_A_COEFFICIENT, _HIGHEST_DEGREE = 8, 8
# An input is named as a driver if it has this share of the variance, and chance seldom gives that.
_WORTH_NAMING, _BY_CHANCE = 0.25, 0.01


def varies(values: np.ndarray) -> bool:
    """Whether the values are all known, and differ by more than a solver's noise."""
    return bool(np.ptp(values) > _RELATIVE_NOISE * np.abs(values).max() + _ABSOLUTE_NOISE)


def quantiles(values: np.ndarray, levels: Sequence[float] = TAILS) -> np.ndarray:
    """By Weibull's rule, which does not narrow with few cases."""
    return np.quantile(values, levels, method="weibull")


def coverage(cases: int) -> float:
    """The chance that one more case falls between the ``TAILS``. Few cases cannot reach 90 %."""
    return min(TAILS[1] - TAILS[0], (cases - 1) / (cases + 1))


class Shares(NamedTuple):
    """Each input's share of a result's variance, and the chance of that fit if it had no effect."""

    of_inputs: np.ndarray
    by_chance: np.ndarray

    @property
    def rest(self) -> float:
        """What no input explains alone."""
        return float(1 - self.of_inputs.sum())

    @property
    def driver(self) -> int | None:
        """The input that matters most, unless chance could have put it first."""
        top = int(self.of_inputs.argmax())
        is_clear = self.of_inputs[top] >= _WORTH_NAMING and self.by_chance[top] <= _BY_CHANCE
        return top if is_clear else None


class AdditiveFit:
    """First-order indices, by least squares on a polynomial in each input.

    ``draws`` has a row a case. Few cases get straight lines, and more cases a higher ``degree``.
    """

    def __init__(self, draws: np.ndarray) -> None:
        self.cases, self._inputs = draws.shape
        fitting = self.cases // (_CASES_A_COEFFICIENT * self._inputs)
        self.degree = int(np.clip(fitting, 1, _HIGHEST_DEGREE))
        self._spare = self.cases - self._inputs * self.degree - 1
        self.is_possible = self._spare >= _FEWEST_SPARE
        if self.is_possible:
            self._terms = np.hstack([self._polynomials(column) for column in draws.T])
            self._inverse = np.linalg.pinv(self._terms.T @ self._terms, hermitian=True)

    def _polynomials(self, column: np.ndarray) -> np.ndarray:
        """Each has mean 0 and length 1, and is unrelated to the others."""
        scaled = 2 * (column - column.min()) / (np.ptp(column) or 1) - 1
        basis, sizes = np.linalg.qr(np.polynomial.legendre.legvander(scaled, self.degree))
        # An input with few distinct values has no more polynomials than those.
        return np.where(np.abs(np.diag(sizes)) > 1e-8, basis, 0)[:, 1:]

    def shares(self, values: np.ndarray) -> Shares | None:
        """None if the cases are too few, or the result does not vary."""
        if not (self.is_possible and varies(values)):
            return None
        y = values - values.mean()
        slopes = self._inverse @ (self._terms.T @ y)
        noise = max(np.sum((y - self._terms @ slopes) ** 2) / self._spare, 1e-12 * y.var())
        squares = (slopes**2).reshape(self._inputs, -1).sum(axis=1)
        # A slope's square is too large by its own variance, on average.
        excess = noise * np.diag(self._inverse).reshape(self._inputs, -1).sum(axis=1)
        parts = np.maximum(squares - excess, 0)
        by_chance = fdtrc(self.degree, self._spare, squares / np.maximum(excess, 1e-300))
        return Shares(parts / (parts.sum() + noise * self.cases), by_chance)

    @property
    def noise_floor(self) -> float:
        """The share that an input with no effect exceeds at most about one time in twenty."""
        return float((chdtri(self.degree, 0.05) - self.degree) / self.cases)
