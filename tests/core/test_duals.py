"""Duals that are not unique, against the gain from relaxing each limit by a little."""

import numpy as np
import pyomo.environ as pyo
import pytest

from nordagri.core.solvers import Problem, WarmStart

pytestmark = pytest.mark.parametrize("solver", ["piqp", "clarabel", "highs", "pounce", "warm"])
STEP = 0.01


def solve(problem, solver):
    if solver != "warm":
        return problem.solve(solver)
    # From an answer with more room, so that the duals come from somewhere else.
    m, warm = problem.model, WarmStart()
    limits = m.limit.extract_values()
    m.limit.store_values({key: value + 1 for key, value in limits.items()})
    problem.solve(warm=warm)
    m.limit.store_values(limits)
    return problem.solve(warm=warm)


def gain(problem, key):
    """The objective's slope as one limit rises, by a difference that is exact for a quadratic."""
    limit, objectives = problem.model.limit[key], []
    start = limit.value
    for steps in (2, 1, 0):
        limit.value = start + steps * STEP
        objectives.append(problem.solve("piqp").objective)
    return np.dot([-0.5, 2, -1.5], objectives) / STEP


def pork(sense=pyo.maximize, **limits):
    """Pork is imported at 7, or made for 2 from a piglet that costs 1. Buyers pay up to 10."""
    m = pyo.ConcreteModel()
    limits = {"imports": 9.0, "output": 9.0, "permits": 9.0, "housing": 9.0} | limits
    m.limit = pyo.Param(list(limits), initialize=limits, mutable=True)
    m.piglets, m.made, m.imported, m.eaten = (pyo.Var(bounds=(0, None)) for _ in range(4))
    m.piglet_market = pyo.Constraint(expr=m.made - m.piglets <= 0)
    m.market = pyo.Constraint(expr=m.eaten - m.made - m.imported <= 0)
    m.housing = pyo.Constraint(expr=m.made <= m.limit["housing"])
    m.imports = pyo.Constraint(expr=m.imported <= m.limit["imports"])
    m.output = pyo.Constraint(expr=m.made <= m.limit["output"])
    m.permits = pyo.Constraint(expr=2 * m.made <= 2 * m.limit["permits"])
    surplus = 10 * m.eaten - m.eaten**2 - m.piglets - 2 * m.made - 7 * m.imported
    m.goal = pyo.Objective(expr=surplus if sense == pyo.maximize else -surplus, sense=sense)
    return m


@pytest.mark.parametrize("policies", [(), ("imports", "output")])
@pytest.mark.parametrize(
    "limits",
    [
        {"imports": 0, "housing": 1},
        {"output": 0},
        {"output": 0, "imports": 0},
        {"output": 1.5, "imports": 0},
    ],
    ids=str,
)
def test_a_ceiling_is_worth_what_relaxing_it_gains(limits, policies, solver):
    sense = pyo.maximize if policies else pyo.minimize
    m = pork(sense, **limits)
    problem = Problem(m, policies)
    solution = solve(problem, solver)
    for name in ("imports", "output", "housing"):
        assert solution.dual(m.component(name)) == pytest.approx(gain(problem, name), abs=2e-4)


def test_neither_of_two_bans_on_one_thing_is_worth_lifting_alone(solver):
    m = pork(output=0, permits=0)
    solution = solve(Problem(m, ["output", "permits"]), solver)
    assert [solution.dual(m.output), solution.dual(m.permits)] == pytest.approx([0, 0], abs=1e-6)
    assert solution.reduced_cost(m.made) <= 1e-6


@pytest.mark.parametrize(("policies", "rents"), [(["output"], [3, 0]), (["housing"], [0, 3])])
def test_a_rent_that_is_paid_stays_with_the_limit_that_is_no_policy(policies, rents, solver):
    m = pork(output=2, housing=2)
    solution = solve(Problem(m, policies), solver)
    assert [solution.dual(m.housing), solution.dual(m.output)] == pytest.approx(rents, abs=1e-5)
    assert solution.dual(m.market) == pytest.approx(6, abs=1e-5)


def test_the_first_of_two_equal_limits_gets_the_rent(solver):
    m = pork(output=2, housing=2)
    solution = solve(Problem(m), solver)
    assert [solution.dual(m.housing), solution.dual(m.output)] == pytest.approx([3, 0], abs=1e-5)


def test_a_floor_at_capacity_costs_what_lowering_it_saves(solver):
    m = pork(housing=5, floor=5)
    m.floor = pyo.Constraint(expr=m.made >= m.limit["floor"])
    solution = solve(Problem(m, ["floor"]), solver)
    assert [solution.dual(m.floor), solution.dual(m.housing)] == pytest.approx([-3, 0], abs=2e-4)


def test_equations_that_repeat_each_other_keep_their_price_difference(solver):
    m = pyo.ConcreteModel()
    m.limit = pyo.Param(["crop"], initialize=2.0, mutable=True)
    m.shipped = pyo.Var(bounds=(0, None))
    m.supply = pyo.Constraint(expr=-m.shipped == -m.limit["crop"])
    m.demand = pyo.Constraint(expr=m.shipped == m.limit["crop"])
    m.cost = pyo.Objective(expr=m.shipped + m.shipped**2)
    solution = solve(Problem(m), solver)
    assert [solution.dual(m.supply), solution.dual(m.demand)] == pytest.approx([-5, 0], abs=1e-5)
