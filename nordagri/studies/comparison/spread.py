"""How far an effect moves with the model's uncertain inputs, and which of them move it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from nordagri.core.page import Uncertainty

Place = tuple[str, str, str, int | None]
"""A variable, an item, a region and a year."""

FEWEST_CASES = 4
REST = "interactions and jumps"
_TAIL = 0.05
# An input is named as a driver if it has this share of the variance, and so many standard errors.
_WORTH_NAMING, _BEYOND_CHANCE = 0.25, 3.0
_FEWEST_SPARE = 3  # cases beyond the fitted coefficients


@dataclass(frozen=True, eq=False, kw_only=True)
class Spread:
    """The effect on each result in every solved case, and the ``draws`` of the inputs in those."""

    uncertainties: Sequence[Uncertainty]
    units: Sequence[str]
    seed: int
    draws: np.ndarray
    effects: Mapping[Place, np.ndarray]

    @property
    def coverage(self) -> str:
        """The chance that one more case falls within a range. Few cases cannot reach 90 %."""
        count = len(self.draws)
        return f"{100 * min(1 - 2 * _TAIL, (count - 1) / (count + 1)):.0f}\u00a0%"

    @property
    def method(self) -> str:
        """How the ranges were made, and what they leave out."""
        return (
            f"{len(self.draws):,} cases of a Latin hypercube with seed {self.seed}, each run with "
            "and without the policy. Other inputs, and the model's form, are taken as certain."
        )

    def of(self, row: Sequence[Any]) -> tuple[float, float] | None:
        """The range of a result, whose row starts with its place."""
        return ends(self.effects.get(tuple(row[:4]), np.empty(0)))

    def shares(self, row: Sequence[Any]) -> pd.Series | None:
        """Each input's share of a result's variance in a linear fit, and last the unexplained."""
        fit = self._fit(row)
        labels = [*(own.label for own in self.uncertainties), REST]
        return None if fit is None else pd.Series(fit[0], labels)

    def driver(self, row: Sequence[Any]) -> tuple[str, float] | None:
        """The input that matters most and its share, unless chance could have put it first."""
        if (fit := self._fit(row)) is None:
            return None
        shares, surety = fit
        top = int(shares[:-1].argmax())
        is_clear = shares[top] >= _WORTH_NAMING and surety[top] >= _BEYOND_CHANCE
        return (self.uncertainties[top].label, float(shares[top])) if is_clear else None

    def _fit(self, row: Sequence[Any]) -> tuple[np.ndarray, np.ndarray] | None:
        """Least squares needs far fewer cases than the indices of a sweep."""
        y, (count, width) = self.effects.get(tuple(row[:4])), self.draws.shape
        spare = count - width - 1
        if y is None or spare < _FEWEST_SPARE or not np.ptp(y) > 1e-6 * np.abs(y).max():
            return None
        x, y = (self.draws - self.draws.mean(axis=0)) / self.draws.std(axis=0), y - y.mean()
        slopes = np.linalg.lstsq(x, y, rcond=None)[0]
        rest = max(np.sum((y - x @ slopes) ** 2) / spare, 1e-12 * y.var())
        errors = np.sqrt(rest * np.diag(np.linalg.pinv(x.T @ x)))
        # A slope's square is too large by its own variance, on average.
        parts = np.append(np.maximum(slopes**2 - errors**2, 0), rest)
        return parts / parts.sum(), np.abs(slopes) / errors


def ends(values: np.ndarray) -> tuple[float, float] | None:
    """The 5th and 95th percentiles, by Weibull's rule, which does not narrow with few cases."""
    known = values[~np.isnan(values)]
    if len(known) < FEWEST_CASES:
        return None
    low, high = np.quantile(known, [_TAIL, 1 - _TAIL], method="weibull")
    return float(low), float(high)
