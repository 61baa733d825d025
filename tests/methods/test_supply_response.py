"""The estimator of supply responses, on generated series whose parameters are known."""

import numpy as np
import pandas as pd
import pytest

from nordagri.core.errors import InputError
from nordagri.methods.supply_response import Prior, estimate, incentive, left_out

PRIOR = Prior(elasticity=0.8, elasticity_spread=0.4, trend_spread=0.02)


def generated(seed, years=11, elasticity=0.5, trend=0.02, lasting=0.02, passing=0.03):
    """One region's series, its incentives, and the last year's passing shock."""
    rng, index = np.random.default_rng(seed), 2000 + np.arange(years)
    push, shocks = pd.Series(rng.normal(0, 0.15, years), index), rng.normal(0, passing, years)
    logs = rng.normal(trend, lasting, years).cumsum() + elasticity * push + shocks
    return 1000 * np.exp(logs).to_frame("north"), push, shocks[-1]


def test_a_long_series_overrules_the_prior():
    series, push, _ = generated(1, years=80, elasticity=0.3)
    found = estimate(series, PRIOR, push)
    assert found.elasticity == pytest.approx(0.3, abs=0.06)
    assert found.trend == pytest.approx(0.02, abs=0.005)
    assert found.elasticity_error < 0.04


def test_standard_errors_are_the_size_of_the_errors():
    rng, scores = np.random.default_rng(2), []
    for seed in range(80):
        elasticity, trend = abs(rng.normal(0.8, 0.4)), rng.normal(0, 0.02)
        series, push, gap = generated(seed, elasticity=elasticity, trend=trend)
        found = estimate(series, PRIOR, push)
        errors = np.array([found.elasticity - elasticity, found.trend - trend, found.gap - gap])
        scores.append(errors / [found.elasticity_error, found.trend_error, found.gap_error])
    assert np.std(scores, axis=0) == pytest.approx(1, abs=0.3)
    assert np.mean(scores, axis=0) == pytest.approx(0, abs=0.3)


def test_passing_shocks_and_a_loose_prior_give_least_squares():
    series, push, _ = generated(3, lasting=0)
    series = series.drop(2004)
    design = np.column_stack([push[series.index], series.index - 2000, np.ones(len(series))])
    logs = np.log(series["north"].to_numpy())
    fitted = np.linalg.lstsq(design, logs)[0]
    found = estimate(series, Prior(1, 100, 0, 1, lasting=0), push)
    expected = [*fitted[:2], (logs - design @ fitted)[-1]]
    assert [found.elasticity, found.trend, found.gap] == pytest.approx(expected, abs=1e-4)


def test_with_no_prices_the_prior_stands():
    found = estimate(generated(4)[0], Prior(2, 0.2, trend_spread=0.02))
    assert (found.elasticity, found.elasticity_error) == pytest.approx((2, 0.2))


def test_supply_never_slopes_down():
    series, push, _ = generated(5, elasticity=-1)
    assert 0 < estimate(series, PRIOR, push).elasticity < 0.3


def test_regions_that_move_together_are_no_more_evidence_than_one():
    series, push, _ = generated(6)
    one, three = (
        estimate(s, PRIOR, push) for s in (series, series.assign(b=series.north, c=series.north))
    )
    assert three.elasticity_error == pytest.approx(one.elasticity_error)


def test_each_region_has_its_own_trend():
    growth = np.exp(np.outer(np.arange(11), [0.02, -0.01]))
    series = pd.DataFrame(growth, 2000 + np.arange(11), ["north", "south"])
    found = estimate(series, PRIOR, weights=pd.Series({"south": 3, "north": 1}))
    assert found.regions["trend"].tolist() == pytest.approx([0.02, -0.01], abs=1e-3)
    assert found.trend == pytest.approx(-0.0015, abs=1e-3)


def test_a_trend_fades_at_the_stated_rate():
    found = estimate(generated(7, trend=0.05)[0], Prior(0, 0, 0.01, 0.03, persistence=0.8))
    excess = np.diff(np.log(found.forecast(4)["north"])) - 0.01
    assert excess == pytest.approx((found.trend - 0.01) * 0.8 ** np.arange(1, 4))


def test_forecasts_of_years_left_out_beat_no_change():
    samples = (generated(seed, years=15) for seed in range(12))
    tried = np.log(pd.concat(left_out(s, PRIOR, push, origins=[2010]) for s, push, _ in samples))
    errors = tried.sub(tried["observed"], axis=0).pow(2).mean() ** 0.5
    assert errors["forecast"] < 0.6 * errors["no_change"]


def test_a_forecast_does_not_see_the_years_left_out():
    series, push, _ = generated(9)
    altered = series.mul(np.where(series.index > 2006, 2, 1), axis=0)
    first, second = (left_out(s, PRIOR, push, origins=[2006]) for s in (series, altered))
    assert first["forecast"].tolist() == second["forecast"].tolist()
    assert first.index.unique("year").tolist() == [2007, 2008, 2009, 2010]
    assert (first["no_change"] == series.north[2006]).all()


def test_an_incentive_follows_prices_slowly_and_late():
    prices = pd.DataFrame({"milk": [2, 4, 4], "feed": [1, 1, 9]}, [2000, 2001, 2002])
    found = incentive(prices, pd.Series({"milk": 1, "feed": -0.5}), learning=0.5, lag=1)
    assert np.exp(found).to_dict() == pytest.approx({2001: 2, 2002: 3, 2003: 3.5 / 5**0.5})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s, x: estimate(s.iloc[:3], PRIOR), "needs 4 whole years, and has 3"),
        (lambda s, x: estimate(s.mul(s.index != 2003, axis=0), PRIOR), "north in 2003"),
        (lambda s, x: estimate(pd.concat([s, s]), PRIOR), "one row for each year"),
        (lambda s, x: estimate(s, PRIOR, x.iloc[:-1]), "no expected prices for 2010"),
        (lambda s, x: estimate(s, PRIOR, x, pd.Series({"south": 1})), "north needs a weight"),
        (lambda s, x: estimate(s, PRIOR, x).forecast(1, x), "expected prices of 2011"),
        (lambda s, x: left_out(s, PRIOR, origins=[2010]), "no origin"),
        (lambda s, x: incentive(s, pd.Series({"rye": 1}), 0.5), "no prices of rye"),
        (lambda s, x: incentive(s.drop(2004), pd.Series({"north": 1}), 0.5), "lack the year 2004"),
        (lambda s, x: Prior(persistence=1.2), "persistence is from 0 to 1"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, message):
    with pytest.raises(InputError, match=message):
        call(*generated(10)[:2])
