import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nordagri import InfeasibleError, InputError, SolveError
from nordagri.core.solvers import Problem, assign
from nordagri.core.solvers import problem as door

SOLVERS = ["piqp", "clarabel", "highs", "pounce"]
ROWS = {
    "upper": lambda m: m.x + 2 * m.y <= m.b,
    "upper, constant first": lambda m: m.b >= m.x + 2 * m.y,
    "lower": lambda m: m.x + 2 * m.y >= m.b + 12,
    "equal": lambda m: m.x + 2 * m.y == m.b,
    "equal, pulling up": lambda m: m.x + 2 * m.y == m.b + 12,
    "range, top": lambda m: (m.b - 3, m.x + 2 * m.y, m.b),
    "range, bottom": lambda m: (m.b + 12, m.x + 2 * m.y, m.b + 20),
    "variables on both sides": lambda m: m.x <= m.b - 2 * m.y,
}


def two_goods(row, sense, quadratic=True):
    m = pyo.ConcreteModel(name="two goods")
    m.b = pyo.Param(initialize=4.0, mutable=True)
    m.x, m.y = pyo.Var(bounds=(0, 9)), pyo.Var(bounds=(0, 9))
    m.row = pyo.Constraint(rule=ROWS[row])
    slope = 1 if "lower" in row or "bottom" in row else -1
    loss = (m.x - 3) ** 2 + (m.y - 4) ** 2 + m.x * m.y / 2 if quadratic else slope * (m.x + 3 * m.y)
    m.goal = pyo.Objective(expr=loss if sense == pyo.minimize else -loss, sense=sense)
    return m


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("quadratic", [True, False])
@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
@pytest.mark.parametrize("row", ROWS)
def test_duals_equal_finite_differences(row, sense, quadratic, solver):
    m = two_goods(row, sense, quadratic)
    problem = Problem(m)
    dual = problem.solve(solver).dual(m.row)
    m.b = 4.01
    above = problem.solve().objective
    m.b = 3.99
    below = problem.solve().objective
    assert abs(dual) > 0.1
    assert dual == pytest.approx((above - below) / 0.02, abs=1e-4)


@pytest.mark.parametrize("solver", SOLVERS)
def test_reduced_cost_is_the_slope_at_a_bound(solver):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 1))
    m.goal = pyo.Objective(expr=10 * m.x - m.x**2, sense=pyo.maximize)
    assert Problem(m).solve(solver).reduced_cost(m.x) == pytest.approx(8, abs=1e-5)


def farm(price, use, land):
    m = pyo.ConcreteModel(name="farm")
    crops = range(len(price))
    m.price = pyo.Param(crops, initialize=dict(enumerate(price)), mutable=True)
    m.use = pyo.Param(crops, initialize=dict(enumerate(use)), mutable=True)
    m.land = pyo.Param(initialize=land, mutable=True)
    m.area = pyo.Var(crops, bounds=(0, None))
    m.limit = pyo.Constraint(expr=sum(m.use[c] * m.area[c] for c in crops) <= m.land, doc="ha")
    m.profit = pyo.Objective(
        expr=sum(m.price[c] * m.area[c] - m.area[c] ** 2 / (1 + m.use[c] ** 0.5) for c in crops),
        sense=pyo.maximize,
    )
    return m


numbers = st.lists(st.floats(0.1, 20), min_size=3, max_size=3)


@given(numbers, numbers, st.floats(0.5, 30) | st.just(np.inf), st.sampled_from(SOLVERS[:3]))
def test_a_resolve_equals_a_fresh_build(price, use, land, solver):
    m = farm([1, 2, 3], [1, 0, 1], 2)
    problem = Problem(m)
    problem.solve(solver)
    assign(m.price, price)
    assign(m.use, use)
    m.land = land
    again = problem.solve(solver)
    fresh_model = farm(price, use, land)
    fresh = Problem(fresh_model).solve(solver)
    again.load()
    assert again.objective == pytest.approx(pyo.value(m.profit), abs=1e-5)
    assert again.value(m.area) == pytest.approx(fresh.value(fresh_model.area), abs=1e-9)
    assert again.dual(m.limit) == pytest.approx(fresh.dual(fresh_model.limit), abs=1e-9)


def test_changes_of_structure_are_noticed():
    m = farm([4, 4], [1, 1], 100)
    problem = Problem(m)
    assert problem.solve().value(m.area) == pytest.approx([4, 4])
    m.cap = pyo.Constraint(expr=m.area[0] <= 1)
    m.area[1].setub(2)
    assert problem.solve().value(m.area) == pytest.approx([1, 2])
    m.cap.set_value(m.area[0] <= 3)
    assert problem.solve().value(m.area[0]) == pytest.approx(3)
    m.cap.deactivate()
    m.area[1].fix(0.5)
    assert problem.solve().value(m.area) == pytest.approx([4, 0.5])


@pytest.mark.parametrize("solver", [None, *SOLVERS])
def test_an_infeasible_model_names_the_conflict_and_its_size(solver):
    m = farm([4, 4], [1, 1], 10)
    m.floor = pyo.Constraint(["north"], rule=lambda m, _: m.area[0] + m.area[1] >= 12.5, doc="ha")
    with pytest.raises(InfeasibleError, match=r"floor\[north\] is missed by 2.5 ha") as caught:
        Problem(m, policies=["floor"]).solve(solver)
    assert [c.constraint for c in caught.value.conflicts] == ["floor", "limit"]


@pytest.mark.parametrize(
    ("objective", "message"),
    [
        (lambda m: m.x**2 - m.y**2, "not convex in y"),
        (lambda m: m.x**2 + m.y**2 + 3 * m.x * m.y, "not convex"),
        (lambda m: m.x**2 * m.y, "higher degree"),
        (lambda m: pyo.exp(m.x), "neither linear nor quadratic"),
        (lambda m: m.x + m.y**2, "unbounded"),
    ],
)
def test_unsolvable_objectives_are_refused(objective, message):
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(), pyo.Var(bounds=(0, 1))
    m.goal = pyo.Objective(rule=objective)
    with pytest.raises(SolveError, match=message):
        Problem(m).solve()


def test_a_wrong_answer_is_caught_and_the_fallback_takes_over(monkeypatch):
    honest = door._ADAPTERS["piqp"]

    def wrong_dual(form, time_limit):
        answer = honest(form, time_limit)
        return answer._replace(y=answer.y * 1.01)

    monkeypatch.setitem(door._ADAPTERS, "piqp", wrong_dual)
    problem = Problem(farm([4, 4], [1, 1], 2))
    assert problem.solve().solver == "clarabel"
    with pytest.raises(SolveError, match="missed the optimality conditions"):
        problem.solve("piqp")


def test_a_missing_number_names_its_place():
    m = farm([4, np.nan], [1, 1], 2)
    with pytest.raises(SolveError, match=r"area\[1\] is not a finite number"):
        Problem(m).solve()


def test_the_time_limit_is_reported():
    with pytest.raises(SolveError, match="not solved in 0 s"):
        Problem(farm([4, 4], [1, 1], 2)).solve("clarabel", time_limit=0)


def test_an_unknown_solver_is_bad_input():
    with pytest.raises(InputError, match="'nosuch' is not installed"):
        Problem(farm([4], [1], 2)).solve("nosuch")
