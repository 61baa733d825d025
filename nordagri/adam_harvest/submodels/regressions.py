"""Section 3 and the appendix: the three regressions, and the years they use."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS, RegressionResults
from statsmodels.stats.stattools import durbin_watson

from nordagri.adam_harvest.inputs.parameters import Settings
from nordagri.adam_harvest.inputs.series import Series
from nordagri.core.errors import Fault, InputError

EQUATIONS = {
    "equation_1": "Δfxa_veg on Δvhst",
    "equation_2": "Δfxa_veg on vhst - normal",
    "equation_3": "Δfxa on Δvhst",
}
STATISTICS = {
    "beta": "DKK/kg",
    "beta_se": "DKK/kg",
    "beta_se_robust": "DKK/kg",
    "beta_t": "number",
    "constant": "million DKK",
    "constant_se": "million DKK",
    "constant_t": "number",
    "r2": "number",
    "see": "million DKK",
    "dw": "number",
    "observations": "years",
    "first_year": "year",
    "last_year": "year",
}
_LEAST_OBSERVATIONS = 5


@dataclass(frozen=True)
class Sample:
    """The first year of the regressions and of the filter, and the last year of both."""

    first: int
    first_equation_3: int
    first_filter: int
    last: int


def choose_sample(series: Series, paper: Settings, first: int | None, last: int | None) -> Sample:
    """The years asked for; else the paper's if the data cover them; else all there are."""
    start, end = map(int, series.frame["fxa_veg"].dropna().index[[0, -1]])
    covered = start < paper.first_year and end >= paper.last_year
    if last is None:
        last = paper.last_year if covered else end
    # Moving the last year leaves the first alone, unless too little would remain between them.
    if first is None and covered and last - paper.first_year + 1 >= _LEAST_OBSERVATIONS:
        first, first_3 = paper.first_year, paper.first_year_equation_3
    else:
        first = first_3 = start + 1 if first is None else first
    if first <= start or last > end or first > end:
        cause = (
            f"the sample {first}–{last} needs data from {first - 1}, for the first difference, "
            f"to {last}; the series run from {start} to {end}"
        )
        raise InputError(Fault(cause, series.origin))
    if last - first + 1 < _LEAST_OBSERVATIONS:
        cause = (
            f"the sample {first}–{last} is too short: a regression needs "
            f"{_LEAST_OBSERVATIONS} years, and data for the year before them"
        )
        raise InputError(Fault(cause, series.origin))
    first_filter = max(int(series.frame.index[0]), min(first - 1, paper.first_year_filter))
    return Sample(first, first_3, first_filter, last)


def regressions(series: Series, vhstk: pd.Series, sample: Sample) -> dict[str, RegressionResults]:
    """y = β·x + constant, by equation. ``vhstk`` is vhst - normal. Equation 3 needs ``fxa``."""
    change = series.frame.diff().add_prefix("d_").loc[: sample.last]
    crops = change["d_fxa_veg"].loc[sample.first :]
    farming = change["d_fxa"].loc[sample.first_equation_3 :].dropna()
    pairs = {"equation_1": (crops, change["d_vhst"]), "equation_2": (crops, vhstk.rename("vhstk"))}
    if len(farming) >= _LEAST_OBSERVATIONS:
        pairs["equation_3"] = (farming, change["d_vhst"])
    fits = {}
    for name, (y, x) in pairs.items():
        regressor = x.loc[y.index]
        if min(np.ptp(y), np.ptp(regressor)) < 1e-9 * series.frame["vhst"].mean():
            cause = f"{EQUATIONS[name]} cannot be estimated: one of the two does not vary"
            raise InputError(Fault(cause, series.origin))
        fits[name] = OLS(y, regressor.to_frame().assign(const=1.0)).fit()
    return fits


def statistics(fit: RegressionResults, lags: int) -> dict[str, float]:
    """What the paper prints, and Newey and West's robust error, scaled by n/(n - 2)."""
    robust = fit.get_robustcov_results("HAC", maxlags=lags, use_correction=True)
    # A perfect fit has no residuals to divide by; its t and DW are then not numbers.
    with np.errstate(divide="ignore", invalid="ignore"):
        return {
            "beta": fit.params.iloc[0],
            "beta_se": fit.bse.iloc[0],
            "beta_se_robust": robust.bse[0],
            "beta_t": fit.tvalues.iloc[0],
            "constant": fit.params["const"],
            "constant_se": fit.bse["const"],
            "constant_t": fit.tvalues["const"],
            "r2": fit.rsquared,
            "see": np.sqrt(fit.scale),
            "dw": durbin_watson(fit.resid),
            "observations": fit.nobs,
            "first_year": float(fit.resid.index[0]),
            "last_year": float(fit.resid.index[-1]),
        }
