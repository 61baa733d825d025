"""Supply responses and trends from short regional series, shrunk toward a prior.

The log of an area, a herd or a yield is taken to be

    level + elasticity * incentive + passing shock

where the level moves each year by a trend and a lasting shock. Given the sizes of the shocks this
is a Bayesian regression with a closed form. A decade says little about those sizes, so the answer
is the mean over a grid of them, weighted by how well each explains the data.

Regions share their prices and most of their weather, so five regions are not five experiments. The
elasticity therefore comes from their total, and each region's share of the total gives only its own
trend and gap.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import log_ndtr, softmax
from scipy.stats import norm

from nordagri.core.errors import InputError

__all__ = ["Prior", "Response", "estimate", "incentive", "left_out"]

_LEAST_YEARS = 4
_MOST_YEARS = 200
_SHOCK_SIZES = np.geomspace(1e-3, 1, 31)
_LASTING_SHARES = np.linspace(0, 1, 6)
# Most trends are small and a few are large, so the prior mixes three spreads.
_TREND_SCALES = np.array([1 / 3, 1, 3])


@dataclass(frozen=True)
class Prior:
    """What is believed before the data are seen. A spread of zero fixes the value.

    The elasticity is normal, cut off at zero. Each year the trend keeps the share ``persistence``
    of its distance from ``trend``. At most the share ``lasting`` of the shocks' variance lasts:
    none, for a yield that only the weather disturbs.
    """

    elasticity: float = 0.0
    elasticity_spread: float = 0.0
    trend: float = 0.0
    trend_spread: float = 0.0
    persistence: float = 1.0
    lasting: float = 1.0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            low = -1 if name == "trend" else 0
            high = 100 if name.startswith("elasticity") else 1
            if not low <= value <= high:
                raise InputError(f"a prior's {name} is from {low} to {high}, not {value:g}")


class _Posterior(NamedTuple):
    """Means, or standard errors."""

    elasticity: float
    trend: float
    gap: float


@dataclass(frozen=True, eq=False)
class Response:
    """Estimates as of ``year``, the last one observed, each with its standard error.

    ``trend`` is the next year's growth at unchanged prices, and ``gap`` how far ``year`` stood
    above normal, both in logs. ``regions`` has each region's ``trend``, ``gap`` and ``last`` value.
    """

    year: int
    prior: Prior
    elasticity: float
    elasticity_error: float
    trend: float
    trend_error: float
    gap: float
    gap_error: float
    regions: pd.DataFrame

    def forecast(self, years: int, incentives: pd.Series | None = None) -> pd.DataFrame:
        """The next years by region. With no incentives, expected prices stay as they were."""
        ahead = np.arange(1, years + 1)
        faded = np.cumsum(self.prior.persistence ** (ahead - 1))
        common = self.prior.trend * (ahead - faded)
        if incentives is not None:
            path = incentives.reindex(self.year + np.arange(years + 1))
            if path.isna().any():
                raise InputError(f"a forecast needs the expected prices of {path.isna().idxmax()}")
            common = common + self.elasticity * (path.to_numpy()[1:] - path[self.year])
        trend, gap, last = self.regions[["trend", "gap", "last"]].to_numpy().T
        values = last * np.exp(common[:, None] + np.outer(faded, trend) - gap)
        return pd.DataFrame(values, pd.Index(self.year + ahead, name="year"), self.regions.index)


def incentive(prices: pd.DataFrame, weights: pd.Series, learning: float, lag: int = 1) -> pd.Series:
    """The log of an activity's expected relative revenue, by year, from real prices by product.

    ``weights`` is 1 for the activity's own product, and minus the share of each rival crop or of
    feed. Farmers correct the share ``learning`` of each year's error, and plan on the prices known
    ``lag`` years before.
    """
    if not 0 < learning <= 1 or lag < 0:
        raise InputError("expectations need a weight above 0 and up to 1, and a lag of 0 or more")
    if absent := [str(name) for name in weights.index if name not in prices]:
        raise InputError(f"there are no prices of {', '.join(absent)}")
    known = _complete_years(prices[weights.index], "price")
    if len(lacking := np.setdiff1d(np.arange(known.index[0], known.index[-1]), known.index)):
        raise InputError(f"the prices of {', '.join(weights.index)} lack the year {lacking[0]}")
    expected = known.ewm(alpha=learning, adjust=False).mean().to_numpy()
    return pd.Series(np.log(expected) @ weights.to_numpy(), known.index + lag)


def estimate(
    series: pd.DataFrame,
    prior: Prior,
    incentives: pd.Series | None = None,
    weights: pd.Series | None = None,
) -> Response:
    """Estimate from one activity's series, with a row for each year and a column for each region.

    A year that lacks a region or an incentive is left out, but the last must have its incentive.
    With no incentives, the elasticity stays the prior's. Regions are summed, with ``weights`` (such
    as areas, for a yield) where given.
    """
    known = _complete_years(series, "quantity")
    push = pd.Series(0.0, known.index) if incentives is None else incentives.reindex(known.index)
    if np.isnan(push.iloc[-1]):
        raise InputError(f"there are no expected prices for {known.index[-1]}, the last year")
    known, push = known[push.notna()], push.dropna()
    years = known.index.to_numpy()
    if len(years) < _LEAST_YEARS:
        raise InputError(f"an estimate needs {_LEAST_YEARS} whole years, and has {len(years)}")

    total = np.log(_total(known, weights).to_numpy())
    mean, error = _posterior(years, total, push.to_numpy(), prior)
    regions = pd.DataFrame({"trend": mean.trend, "gap": mean.gap, "last": known.iloc[-1]})
    if len(regions) > 1:
        no_trend = replace(prior, trend=0.0)
        shares = np.log(known.to_numpy().T) - total
        own = [_posterior(years, share, 0 * total, no_trend)[0] for share in shares]
        regions[["trend", "gap"]] += np.array([(each.trend, each.gap) for each in own])
    return Response(
        int(years[-1]),
        prior,
        elasticity=mean.elasticity,
        elasticity_error=error.elasticity,
        trend=mean.trend,
        trend_error=error.trend,
        gap=mean.gap,
        gap_error=error.gap,
        regions=regions,
    )


def left_out(
    series: pd.DataFrame,
    prior: Prior,
    incentives: pd.Series | None = None,
    weights: pd.Series | None = None,
    *,
    origins: Iterable[int],
    horizon: int = 4,
) -> pd.DataFrame:
    """Forecasts from each origin, beside what was observed and a forecast of no change.

    Each is estimated on the years up to its origin, and is given the later prices, as a hindcast
    is. The index is origin, year and region; the region "" is the total.
    """
    known = _complete_years(series, "quantity")
    tried = {}
    for origin in known.index[:-1].intersection(list(origins)):
        later = known.loc[origin + 1 : origin + horizon]
        if later.empty:
            continue
        response = estimate(known.loc[:origin], prior, incentives, weights)
        frames = {
            "observed": later,
            "forecast": response.forecast(later.index[-1] - origin, incentives).loc[later.index],
            "no_change": 0 * later + known.loc[origin],
        }
        tried[origin] = pd.DataFrame(
            {name: f.assign(**{"": _total(f, weights)}).stack() for name, f in frames.items()}
        )
    if not tried:
        raise InputError("no origin is an observed year with another in its horizon")
    return pd.concat(tried).rename_axis(["origin", "year", "region"])


def _complete_years(frame: pd.DataFrame, what: str) -> pd.DataFrame:
    if not pd.api.types.is_integer_dtype(frame.index) or not frame.index.is_unique:
        raise InputError(f"a table of each {what} needs one row for each year, as a whole number")
    known = frame.dropna().sort_index().astype(float)
    if known.empty or known.index[-1] - known.index[0] >= _MOST_YEARS:
        raise InputError(f"a table of each {what} needs from 1 to {_MOST_YEARS} whole years")
    if len(faulty := np.argwhere(~np.isfinite(known) | (known <= 0))):
        row, column = faulty[0]
        where = f"{known.columns[column]} in {known.index[row]}"
        raise InputError(f"the {what} of {where} must be above zero; leave it out if there is none")
    return known


def _total(frame: pd.DataFrame, weights: pd.Series | None) -> pd.Series:
    if weights is None:
        return frame.sum(axis=1)
    shares = weights.reindex(frame.columns)
    if len(unweighted := shares.index[~(shares > 0)]):
        raise InputError(f"the region {unweighted[0]} needs a weight above zero")
    return frame.dot(shares / shares.sum())


def _posterior(
    years: np.ndarray, logs: np.ndarray, push: np.ndarray, prior: Prior
) -> tuple[_Posterior, _Posterior]:
    """Means and standard errors, from the changes between observed years."""
    steps = np.arange(years[0], years[-1]) + 1
    spans = 1.0 * ((steps > years[:-1, None]) & (steps <= years[1:, None]))
    changes = np.diff(np.eye(len(years)), axis=0)
    memory = prior.persistence ** np.abs(steps - steps[:, None])

    grid = np.meshgrid(_SHOCK_SIZES**2, prior.lasting * _LASTING_SHARES, _TREND_SCALES)
    shock, share, scale = (axis.ravel() for axis in grid)
    drift, passing = (scale * prior.trend_spread) ** 2, shock * (1 - share)
    covariance = (
        np.multiply.outer(drift, spans @ memory @ spans.T)
        + np.multiply.outer(shock * share, spans @ spans.T)
        + np.multiply.outer(passing, changes @ changes.T)
    )
    # The data, the regressor, and the data's covariances with next year's trend and the last gap.
    x = np.diff(push)
    y = np.diff(logs) - prior.trend * np.diff(years) - prior.elasticity * x
    with_trend = np.outer(drift, prior.persistence * spans @ memory[-1])
    vectors = np.stack(np.broadcast_arrays(y, x, with_trend, np.outer(passing, changes[:, -1])), -1)
    products = vectors.swapaxes(1, 2) @ np.linalg.solve(covariance, vectors)
    shift, variance, gain = _elasticity(products[:, 1, 1], products[:, 0, 1], prior)
    weight = softmax(gain - (products[:, 0, 0] + np.linalg.slogdet(covariance)[1]) / 2)

    means, variances = [prior.elasticity + shift], [variance]
    for i, (before, spread) in enumerate(((prior.trend, drift), (0.0, passing)), start=2):
        means.append(before + products[:, i, 0] - products[:, i, 1] * shift)
        variances.append(spread - products[:, i, i] + products[:, i, 1] ** 2 * variance)
    mean = np.array(means) @ weight
    squared = (np.array(variances) + (np.array(means) - mean[:, None]) ** 2) @ weight
    return _Posterior(*mean.tolist()), _Posterior(*np.sqrt(squared.clip(min=0)).tolist())


def _elasticity(
    information: np.ndarray, score: np.ndarray, prior: Prior
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The elasticity's move from the prior, its variance, and the log likelihood that it gains."""
    if prior.elasticity_spread == 0:
        return 0 * score, 0 * score, 0 * score
    variance = 1 / (information + prior.elasticity_spread**-2)
    shift = variance * score
    # A supply curve does not slope down, so the normal is cut off at zero.
    above = (prior.elasticity + shift) / np.sqrt(variance)
    mills = np.exp(norm.logpdf(above) - log_ndtr(above))
    gain = (shift * score + np.log(variance)) / 2 + log_ndtr(above)
    return shift + np.sqrt(variance) * mills, variance * (1 - mills * (mills + above)), gain
