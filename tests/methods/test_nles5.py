"""NLES5 against examples that were worked apart from this code, and against finite differences."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nordagri.core.errors import InputError
from nordagri.methods import nles5

# Børgesen and others (2020), DCA report 163.
CURVE = nles5.Curve(-0.1108, 23.51, 1.5, 1.085)
WEIGHTS = {"soil": 0.456793, "spring": 0.04957, "past": 0.026499}
THETA = 1.205144
SAND_AND_LOAM = np.array([[0.001194, 0.001107, 0.000856], [0.000798, 0.000745, 0.000638]])
DRAINED = nles5.drainage(
    np.outer([380, 185], [0.1, 0.9, 0.9]), SAND_AND_LOAM, np.array([5, 13]), 0.001849
)


def field(spring, rotation, theta=THETA):
    nitrogen = nles5.nitrogen_term({"soil": 4.4, "spring": spring, "past": 150}, WEIGHTS, theta)
    return CURVE, nitrogen, rotation, DRAINED, 2020


@pytest.mark.parametrize(
    ("spring", "rotation", "theta", "kilograms", "per_cent"),
    [
        pytest.param(175, 2.847, THETA, (77.8, 32.8), (16.5, 7.3), id="wheat"),
        pytest.param(136, -6.744 - 3.792 + 9.704, THETA, (61.8, 25.7), (15.3, 6.8), id="barley"),
        pytest.param(136, -6.744 - 15.959 + 9.704, THETA, (33.2, 13), (12.6, 5.6), id="catch crop"),
        pytest.param(159, -7.319 + 7.413, THETA, (67.7, 28.4), (15.8, 7), id="rape"),
        pytest.param(
            160, 3.534 - 0.456 + 2.847 - 1.572, THETA, (79.4, 33.6), (16.6, 7.4), id="maize"
        ),
        pytest.param(
            286, -13.493 - 14.596 + 0.664 + 10.601, 1, (35.3, 14), (10.7, 4.8), id="grass"
        ),
    ],
)
def test_worked_examples_on_sand_and_loam(spring, rotation, theta, kilograms, per_cent):
    arguments = field(spring, rotation, theta)
    assert nles5.leaching(*arguments) == pytest.approx(kilograms, abs=0.051)
    marginal = 100 * nles5.slope(*arguments) * theta * WEIGHTS["spring"]
    assert marginal == pytest.approx(per_cent, abs=0.051)


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.floats(0, 400), st.floats(-45, 25))
def test_the_slope_lies_between_the_differences_on_either_side(spring, rotation):
    """That holds for a convex function, and also at the kink where leaching begins."""
    step = 1e-3
    below, at, above = (nles5.leaching(*field(spring + d, rotation)) for d in (-step, 0, step))
    marginal = nles5.slope(*field(spring, rotation)) * THETA * WEIGHTS["spring"]
    assert ((at - below) / step <= marginal + 1e-9).all()
    assert (marginal <= (above - at) / step + 1e-9).all()


def test_unfertilised_green_land_leaches_nothing_rather_than_less():
    arguments = field(0, np.array([[-30], [-40]]))
    assert nles5.leaching(*arguments).tolist() == nles5.slope(*arguments).tolist() == [[0, 0]] * 2


def test_an_unknown_source_of_nitrogen_is_refused():
    with pytest.raises(InputError, match="did you mean 'spring'"):
        nles5.nitrogen_term({"sprng": 100}, WEIGHTS, 1)
