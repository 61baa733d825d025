import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from nordagri.methods import ces

columns = arrays(float, (3, 1), elements=st.floats(0.2, 5))
PRICES, SHARES = np.array([[4.0], [9.0]]), np.array([[0.5], [0.5]])


@pytest.mark.parametrize(("elasticity", "cost"), [(0, 6.5), (0.5, 6.25), (1, 6), (2, 72 / 13)])
def test_unit_cost_is_a_power_mean(elasticity, cost):
    assert ces.unit_cost(SHARES, PRICES, elasticity).item() == pytest.approx(cost)


@given(columns, columns, st.sampled_from([0, 0.4, 1, 3.5]))
def test_demand_is_the_slope_of_cost(weights, prices, elasticity):
    shares, step = weights / weights.sum(), 1e-6 * np.eye(3)
    up, down = (ces.unit_cost(shares, prices + s, elasticity) for s in (step, -step))
    demand = ces.demand(shares, prices, ces.unit_cost(shares, prices, elasticity), 1.0, elasticity)
    np.testing.assert_allclose(demand.T, (up - down) / 2e-6, atol=1e-7)


@given(columns, columns, st.sampled_from([0, 0.4, 3.5]))
def test_calibrated_shares_give_back_the_nest_price(prices, quantities, elasticity):
    shares = ces.share_parameters(
        prices, quantities, 1.7, (prices * quantities).sum() / 1.7, elasticity
    )
    assert ces.unit_cost(shares, prices, elasticity).item() == pytest.approx(1.7)


def test_productivity_is_undefined_at_one_and_for_an_unused_input():
    assert ces.log_productivity(np.array([0.25]), 0) == pytest.approx(np.log(4))
    assert np.isnan(ces.log_productivity(SHARES, 1)).all()
    assert np.isnan(ces.log_productivity(np.array([0.0]), 2)).all()
