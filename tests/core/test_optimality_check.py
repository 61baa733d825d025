"""No answer can loosen the check that it must pass."""

import runpy
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from nordagri import ConvergenceError, SolveError
from nordagri.core.loop import LoopSettings, iterate
from nordagri.core.solvers import Problem, WarmStart
from nordagri.core.solvers.checks import optimality_error
from nordagri.core.solvers.form import Form
from nordagri.core.solvers.problem import TOLERANCE
from nordagri.methods.roots import newton_root, rising_root

BENCHMARK = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "warm_solves.py"))


def linear(cost, rows, low, high):
    n, arrays = len(cost), (np.array(part, dtype=float) for part in (low, high))
    matrix = sparse.csr_matrix(np.array(rows, dtype=float))
    return Form(
        sparse.csc_matrix((n, n)), np.array(cost), matrix, *arrays, np.zeros(n), np.full(n, np.inf)
    )


def test_a_failed_factorisation_gives_the_cold_duals():
    matrix, m = [[1, 1, 1], [0, 2, 1], [2, 2, 0]], pyo.ConcreteModel()
    m.limit, m.margin = (pyo.Param(range(3), initialize=1.0, mutable=True) for _ in range(2))
    m.x = pyo.Var(range(3), bounds=(0, None))
    m.row = pyo.Constraint(range(3), rule=lambda m, i: np.dot(matrix[i], [*m.x[:]]) <= m.limit[i])
    m.profit = pyo.Objective(expr=pyo.sum_product(m.margin, m.x), sense=pyo.maximize)
    problem, warm = Problem(m), WarmStart()
    problem.solve(warm=warm, numbers={"limit": [0, 1, 0], "margin": [0, 5, 0]})
    found = problem.solve(warm=warm, numbers={"limit": [2, 0, 3], "margin": [5, 2, 5]})
    assert found.dual(m.row) == pytest.approx([0, 5, 2.5])


@pytest.mark.parametrize("size", [1e7, 1e12, 4e17])
def test_a_huge_dual_hides_no_breach(size):
    # Nothing may be made. A dual of the wrong sign on the second row is a breach of any size.
    form = linear([-5.0], [[1], [1]], [-np.inf] * 2, [0, 0])
    assert optimality_error(form, np.zeros(1), np.array([-5.0, 0])) < 1e-12
    assert optimality_error(form, np.zeros(1), np.array([-size, 1])) > TOLERANCE
    # Two huge duals that cancel leave a margin of 5 unpaid for.
    form = linear([-5.0], [[1], [1]], [0, 0], [0, 0])
    assert optimality_error(form, np.zeros(1), np.array([size, -size])) > TOLERANCE


@pytest.mark.parametrize("size", [1e7, 1e12, 4e17])
def test_nor_does_a_huge_quantity(size):
    form = linear([0.0, 0.0], [[1, -1]], [1], [1])
    assert optimality_error(form, np.array([3.0, 2.0]), np.zeros(1)) < 1e-12
    assert optimality_error(form, np.array([size, size]), np.zeros(1)) > TOLERANCE


@settings(max_examples=15)
@given(st.integers(10**6, 10**7))
def test_warm_and_cold_agree_on_degenerate_programmes(seed):
    assert all(agrees for _, agrees in BENCHMARK["outcomes"](seed, sets=4, solves=10))


def test_threads_can_each_use_a_solver_of_pyomos():
    def solve(land):
        m = pyo.ConcreteModel()
        m.x = pyo.Var(bounds=(0, None))
        m.limit = pyo.Constraint(expr=m.x <= land)
        m.profit = pyo.Objective(expr=10 * m.x - m.x**2, sense=pyo.maximize)
        return Problem(m).solve("pounce").objective

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(solve, [1, 2])) == pytest.approx([9, 16])


def test_a_search_does_not_take_nan_for_a_root():
    low, high = np.zeros(1), np.ones(1)
    with pytest.raises(SolveError, match="not a number"):
        rising_root(lambda x: np.where((x > 0) & (x < 1), np.nan, x - 0.5), low, high, 1e-9)
    with pytest.raises(SolveError, match="not a number"):
        newton_root(lambda x: (x * np.nan, x), low, high, high / 2, 1e-9)


def test_one_wild_iterate_does_not_loosen_a_loop():
    images = iter([2.0, 1e15, *[1.0, 2.0] * 100])
    with pytest.raises(ConvergenceError):
        iterate(
            lambda _: {"price": np.array([next(images)])},
            {"price": np.ones(1)},
            LoopSettings(damping=1, memory=0, patience=200),
            "the loop",
        )
