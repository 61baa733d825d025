import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st

from nordagri import InputError
from nordagri.methods import panel
from nordagri.methods.revaluation import revaluation_factor


def generated(seed, units=300, periods=3, rho=0.7, spread=1.0):
    """An unbalanced panel with y = 2 + 3x, AR(1) errors and a variance for each unit."""
    rng = np.random.default_rng(seed)
    errors = rng.normal(size=(units, periods))
    errors[:, 0] /= np.sqrt(1 - rho**2)
    for t in range(1, periods):
        errors[:, t] += rho * errors[:, t - 1]
    errors *= np.exp(spread * rng.normal(size=(units, 1)))
    unit, period = np.indices(errors.shape).reshape(2, -1)
    x = rng.normal(size=errors.size)
    kept = rng.permutation(errors.size)[: int(0.85 * errors.size)]
    regressors = pd.DataFrame({"constant": 1.0, "x": x[kept]})
    return (2 + 3 * x + errors.ravel())[kept], regressors, unit[kept], period[kept]


def test_white_equals_statsmodels():
    y, x, unit, _ = generated(0)
    ours = panel.white(y, x, unit)
    theirs = sm.OLS(y, x).fit(cov_type="cluster", cov_kwds={"groups": unit})
    assert ours.coefficients.to_numpy() == pytest.approx(theirs.params.to_numpy())
    assert ours.standard_errors.to_numpy() == pytest.approx(theirs.bse.to_numpy())


def test_fgls_equals_gls_with_the_full_covariance_matrix():
    y, x, unit, period = generated(1, units=40, periods=5)
    ours = panel.fgls(y, x, unit, period, heteroskedastic=False)
    covariance = (unit[:, None] == unit) * ours.rho ** np.abs(period[:, None] - period)
    theirs = sm.GLS(y, x, sigma=covariance).fit()
    assert ours.coefficients.to_numpy() == pytest.approx(theirs.params.to_numpy())


@pytest.mark.parametrize("rho", [-0.4, 0.0, 0.8])
def test_rho_is_recovered(rho):
    assert panel.fgls(*generated(2, 3000, rho=rho, spread=0)).rho == pytest.approx(rho, abs=0.04)


@pytest.mark.parametrize("options", [{}, {"heteroskedastic": False, "common_rho": False}])
def test_fgls_is_unbiased_beats_least_squares_and_knows_its_error(options):
    panels = [generated(seed, spread=0.7) for seed in range(100)]
    fits = [panel.fgls(*data, **options) for data in panels]
    slopes = np.array([fit.coefficients["x"] for fit in fits])
    plain = np.array([panel.white(*data[:3]).coefficients["x"] for data in panels])
    assert abs(slopes.mean() - 3) < 3 * slopes.std() / np.sqrt(100)
    assert slopes.std() < 0.8 * plain.std()
    errors = np.array([fit.standard_errors["x"] for fit in fits])
    assert np.mean(np.abs(slopes - 3) < 1.96 * errors) > 0.9


def test_trimming_by_floor_and_by_percentile():
    frame = pd.DataFrame({"hours": range(1000), "area": range(1000, 0, -1)})
    assert len(panel.trim(frame, {"hours": 500})) == 500
    assert len(panel.trim(frame, ["hours", "area"])) == 980


def test_bad_panels_are_refused():
    y, x, unit, period = generated(3)
    with pytest.raises(InputError, match="twice in one period"):
        panel.fgls(y, x, unit, 0 * period)
    with pytest.raises(InputError, match="two periods running"):
        panel.fgls(y, x, unit, 2 * period)
    with pytest.raises(InputError, match="'double' follows"):
        panel.white(y, x.assign(double=2 * x["x"]), unit)
    with pytest.raises(InputError, match="missing"):
        panel.white(y * np.nan, x, unit)


@given(st.integers(2, 30), st.floats(-0.05, 0.15))
def test_revaluation_equals_a_simulated_ledger(life, inflation):
    index = pd.Series((1 + inflation) ** np.arange(40), index=range(1958, 1998))
    ledger = []
    for price in index:
        ledger = [(cost, left - 1 / life) for cost, left in [*ledger, (price, 1)] if left > 1e-9]
    book = sum(cost * left for cost, left in ledger)
    replacement = index[1997] * sum(left for _, left in ledger)
    assert revaluation_factor(index, life, 1998) == pytest.approx(replacement / book)


def test_revaluation_names_the_missing_years():
    with pytest.raises(InputError, match="1995"):
        revaluation_factor(pd.Series({1996: 1.0, 1997: 1.1}), 4, 1998)
