import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from nordagri import InputError
from nordagri.methods import demand

pairs = st.tuples(st.floats(5, 50), st.floats(5, 50))
ELASTICITY = np.array([[-0.9, 0.02], [0.02, -0.8]])


@given(pairs, pairs)
def test_demand_passes_through_the_base_point_with_the_reports_slopes(p, x):
    curves = demand.calibrate(p, x, ELASTICITY * [[1, 0.1], [0.1, 1]])
    assert curves.quantity(p) == pytest.approx(x)
    assert curves.price(x) == pytest.approx(p)
    moved = curves.quantity([p[0] * 1.01, p[1]]) - x
    assert moved[0] == pytest.approx(-0.009 * x[0])
    cross = 0.002 * (p[0] * x[0] + p[1] * x[1]) / (2 * p[0] * p[1])
    assert moved[1] == pytest.approx(cross * 0.01 * p[0])


def test_surplus_is_the_integral_of_quantity_over_price():
    p, x = np.array([33.0, 26.0]), np.array([90.0, 106.0])
    curves = demand.calibrate(p, x, ELASTICITY)
    rise = curves.choke_price - p
    area, _ = quad(lambda t: curves.quantity(p + t * rise) @ rise, 0, 1)
    assert curves.surplus(x) == pytest.approx(area)


@pytest.mark.parametrize(
    ("price", "elasticity", "message"),
    [
        ([1, 0], ELASTICITY, "above zero"),
        ([1, 1], -ELASTICITY, "below zero"),
        ([1, 1], [[-1, 2], [2, -1]], "outweigh"),
        ([1], ELASTICITY, "for each good"),
    ],
)
def test_bad_input_is_refused(price, elasticity, message):
    with pytest.raises(InputError, match=message):
        demand.calibrate(price, [1, 1], elasticity)
