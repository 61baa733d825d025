import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nordagri.methods.roots import newton_root, rising_root


@given(st.integers(0, 1000))
def test_newton_agrees_with_false_position_on_staircases(seed):
    rng = np.random.default_rng(seed)
    knees, rises = rng.uniform(-5, 5, (30, 6)), 10 ** rng.uniform(-2, 2, (30, 6))
    level = rng.uniform(-0.1, 1.1, 30) * rises.sum(axis=1)  # some have no root in the bracket

    def staircase(x):
        along = (x[:, None] - knees) / 0.3
        value = (rises * along.clip(0, 1)).sum(axis=1) + 1e-3 * x - level
        return value, (rises / 0.3 * ((along > 0) & (along < 1))).sum(axis=1) + 1e-3

    low, high = np.full(30, -6.0), np.full(30, 6.0)
    ours = newton_root(staircase, low, high, rng.uniform(-9, 9, 30), 1e-11)
    assert ours == pytest.approx(rising_root(lambda x: staircase(x)[0], low, high, 1e-11), abs=1e-6)
