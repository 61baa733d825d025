import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nordagri import InputError
from nordagri.core.solvers import Problem
from nordagri.methods import pmp


def best_plan(margin, costs, use, available):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(len(margin)), bounds=(0, None))
    x = np.array(list(m.x.values()))
    m.limit = pyo.Constraint(range(len(use)), rule=lambda _, r: sum(use[r] * x) == available[r])
    gain = sum((margin - costs.intercept) * x - costs.slope / 2 * x * x)
    m.profit = pyo.Objective(expr=gain, sense=pyo.maximize)
    solution = Problem(m).solve()
    return solution.value(m.x), solution.dual(m.limit)


def generated_farm(seed, resources):
    rng = np.random.default_rng(seed)
    use = np.vstack([np.ones(8), rng.uniform(0.5, 2, (resources - 1, 8))])
    level, revenue, rent = (
        rng.uniform(20, 40, 8),
        rng.uniform(8, 12, 8),
        rng.uniform(1, 2, resources),
    )
    return rng, use, level, revenue, rent


@given(st.integers(0, 10_000), st.integers(1, 2))
def test_known_slopes_are_recovered_from_their_elasticities(seed, resources):
    rng, use, level, revenue, rent = generated_farm(seed, resources)
    true = pmp.calibrate(level, revenue - rent @ use, rng.uniform(0.2, 0.5, 8))
    plan, prices = best_plan(revenue, true, use, use @ level)
    assert plan == pytest.approx(level, rel=1e-7)
    assert prices == pytest.approx(rent, rel=1e-6)
    measured = [
        (
            best_plan(revenue * (1 + 0.01 * np.eye(8)[i]), true, use, use @ level)[0][i] / level[i]
            - 1
        )
        / 0.01
        for i in range(8)
    ]
    assert pmp.elasticity_slopes(level, revenue, measured, use) == pytest.approx(
        true.slope, rel=1e-4
    )


def test_known_costs_are_recovered_from_noisy_plans():
    rng, use, level, revenue, rent = generated_farm(1, 1)
    true = pmp.calibrate(level, revenue - rent @ use, rng.uniform(0.2, 0.5, 8))
    margins = revenue * rng.uniform(0.8, 1.2, (60, 8))
    plans, prices = zip(*(best_plan(m, true, use, use @ level) for m in margins), strict=True)
    fitted = pmp.fit_slopes(plans + rng.normal(0, 0.2, (60, 8)), margins - np.array(prices) @ use)
    assert fitted.slope == pytest.approx(true.slope, rel=0.05)
    assert fitted.marginal(level) == pytest.approx(true.marginal(level), rel=0.02)


def test_howitt_prices_land_at_the_marginal_crop_and_leaves_it_linear():
    level, margin, use = np.array([3.0, 2.0]), np.array([76.0, 35.0]), np.ones((1, 2))
    costs, prices = pmp.howitt(level, margin, use)
    assert prices == pytest.approx([35])
    assert costs.slope == pytest.approx([41 / 3, 0], abs=1e-9)
    assert costs.total(level) == pytest.approx(41 * 3 / 2)
    assert best_plan(margin, costs, use, [5])[0] == pytest.approx(level)


def test_elasticities_that_no_costs_can_give_are_refused():
    with pytest.raises(InputError, match="activity 0"):
        pmp.elasticity_slopes([90, 5, 5], [1, 1, 1], [1, 1, 1], np.ones(3))
