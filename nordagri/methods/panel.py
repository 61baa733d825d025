"""Trimming and linear regression for short, unbalanced panels, such as farm accounts.

The error structures are those of Gaasland and others (2001), appendix 2.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from nordagri.core.errors import InputError

__all__ = ["Estimate", "fgls", "trim", "white"]

_MOST_RHO = 0.99
_JACKKNIFE_GROUPS = 30


@dataclass(frozen=True, eq=False)
class Estimate:
    """Coefficients, with standard errors that allow any correlation within a unit.

    ``rho`` is the errors' pooled autocorrelation, where it was estimated.
    """

    coefficients: pd.Series
    standard_errors: pd.Series
    observations: int
    units: int
    rho: float | None = None


def trim(
    frame: pd.DataFrame, floors: Mapping[str, float] | Sequence[str], *, percentile: float = 1.0
) -> pd.DataFrame:
    """Drop the rows in which a column is below its floor.

    ``floors`` gives each column's floor, or names the columns whose floor is their ``percentile``.
    """
    if not 0 <= percentile < 100:
        raise InputError(f"a percentile for trimming is from 0 to below 100, not {percentile:g}")
    if absent := [name for name in floors if name not in frame]:
        raise InputError(f"there is no column {', '.join(absent)} to trim on")
    if not isinstance(floors, Mapping):
        floors = {name: frame[name].quantile(percentile / 100) for name in floors}
    return frame[~frame[list(floors)].lt(pd.Series(floors, dtype=float)).any(axis=1)]


def white(y: ArrayLike, regressors: pd.DataFrame, unit: ArrayLike) -> Estimate:
    """Least squares with White's standard errors, clustered by unit (equations 8 and 9)."""
    values, x, codes = _checked(y, regressors, unit)
    (n, k), units = x.shape, int(codes.max()) + 1
    norms = np.linalg.norm(x, axis=0)
    influence = np.linalg.pinv(x / norms).T / norms
    beta = values @ influence
    scores = np.zeros((units, k))
    np.add.at(scores, codes, influence * (values - x @ beta)[:, None])
    variance = (scores**2).sum(axis=0) * units / (units - 1) * (n - 1) / (n - k)
    names = regressors.columns
    return Estimate(pd.Series(beta, names), pd.Series(np.sqrt(variance), names), n, units)


def fgls(
    y: ArrayLike,
    regressors: pd.DataFrame,
    unit: ArrayLike,
    period: ArrayLike,
    *,
    heteroskedastic: bool = True,
    common_rho: bool = True,
) -> Estimate:
    """Two-step feasible GLS with AR(1) errors (equations 2 to 4, or 6 and 7).

    ``heteroskedastic`` gives each unit its own variance, and ``common_rho=False`` its own
    autocorrelation. With two or three periods those are mostly noise, so each is pulled towards
    the pooled value by the weight of one average observation. Periods may have gaps.

    The standard errors come from a jackknife of both steps over groups of units, since the usual
    formulas take the estimated weights as known and so are far too small in a short panel.
    """
    values, x, codes = _checked(y, regressors, unit)
    times = np.asarray(period, dtype=float)
    if times.shape != values.shape or not (np.isfinite(times) & (times == times.round())).all():
        raise InputError("every observation needs a period, as a whole number")
    order = np.lexsort((times, codes))
    values, x, codes, times = values[order], x[order], codes[order], times[order]
    gap = np.where(np.diff(codes, prepend=-1) == 0, np.diff(times, prepend=0), np.inf)
    if (gap == 0).any():
        raise InputError("a unit is observed twice in one period")
    if not (gap == 1).any():
        raise InputError("AR(1) errors need a unit that is observed in two periods running")

    def estimate(rows: np.ndarray) -> tuple[np.ndarray, float]:
        sample = values[rows], x[rows], codes[rows], gap[rows]
        return _two_steps(*sample, heteroskedastic, common_rho)

    beta, rho = estimate(np.ones(len(values), dtype=bool))
    units = int(codes.max()) + 1
    groups = min(units, _JACKKNIFE_GROUPS)
    without = np.array([estimate(codes % groups != group)[0] for group in range(groups)])
    errors = np.sqrt((groups - 1) * without.var(axis=0))
    names = regressors.columns
    return Estimate(pd.Series(beta, names), pd.Series(errors, names), len(values), units, rho)


def _two_steps(
    y: np.ndarray,
    x: np.ndarray,
    codes: np.ndarray,
    gap: np.ndarray,
    heteroskedastic: bool,
    common_rho: bool,
) -> tuple[np.ndarray, float]:
    first = _coefficients(y, x)
    residual = y - x @ first
    if not residual[gap == 1].any():
        return first, 0.0
    pooled, own = _autocorrelation(residual, codes, gap == 1)
    rho = np.full(len(y), pooled) if common_rho else own[codes]

    # Prais and Winsten's transformation, for any gap: what is left has the innovations' variance.
    follows = np.isfinite(gap)
    carried = np.where(follows, rho ** np.where(follows, gap, 1).astype(int), 0)
    scale = np.sqrt((1 - rho**2) / (1 - carried**2))
    columns = np.column_stack([y, residual, x])
    columns = (columns - carried[:, None] * np.roll(columns, 1, axis=0)) * scale[:, None]
    if heteroskedastic:
        squares = columns[:, 1] ** 2
        variance = (np.bincount(codes, squares) + squares.mean()) / (np.bincount(codes) + 1)
        columns /= np.sqrt(variance)[codes, None]
    return _coefficients(columns[:, 0], columns[:, 2:]), pooled


def _autocorrelation(
    residual: np.ndarray, codes: np.ndarray, paired: np.ndarray
) -> tuple[float, np.ndarray]:
    """The correlation of residuals one period apart: pooled, and for each unit."""
    before = np.roll(residual, 1)
    products = np.bincount(codes, paired * residual * before)
    squares = np.bincount(codes, paired * (residual**2 + before**2) / 2)
    pooled = float(np.clip(products.sum() / squares.sum(), -_MOST_RHO, _MOST_RHO))
    prior = squares.sum() / paired.sum()
    return pooled, np.clip((products + pooled * prior) / (squares + prior), -_MOST_RHO, _MOST_RHO)


def _checked(
    y: ArrayLike, regressors: pd.DataFrame, unit: ArrayLike
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    values, x = np.asarray(y, dtype=float), regressors.to_numpy(dtype=float)
    codes = pd.factorize(np.asarray(unit))[0]
    if not (len(values) == len(x) == len(codes)):
        raise InputError("the variable, the regressors and the units differ in length")
    if not (np.isfinite(values).all() and np.isfinite(x).all() and (codes >= 0).all()):
        raise InputError("a regression cannot take missing values")
    if len(x) <= x.shape[1] or codes.max() < 1:
        raise InputError(f"{x.shape[1]} coefficients need more observations, of several units")
    norms = np.linalg.norm(x, axis=0)
    pivots = np.abs(np.diag(np.linalg.qr(x / np.where(norms > 0, norms, 1), mode="r")))
    if (is_dependent := pivots < 1e-9).any():
        column = is_dependent.argmax()
        raise InputError(f"'{regressors.columns[column]}' follows from the regressors before it")
    return values, x, codes


def _coefficients(y: np.ndarray, x: np.ndarray) -> np.ndarray:
    norms = np.linalg.norm(x, axis=0)
    norms[norms == 0] = 1
    return np.linalg.lstsq(x / norms, y)[0] / norms
