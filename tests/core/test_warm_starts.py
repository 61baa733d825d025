import pickle

import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nordagri import InfeasibleError, SolveError
from nordagri.core.solvers import Problem, WarmStart, assign
from nordagri.core.solvers import warm as method
from nordagri.core.solvers.form import RawSolution

FARMS, CROPS = range(6), range(3)


def sector():
    """Farms with rising costs and two kinds of labour at flat wages, selling in one market."""
    m = pyo.ConcreteModel(name="sector")
    m.margin = pyo.Param(FARMS, CROPS, initialize=1.0, mutable=True)
    m.hours = pyo.Param(FARMS, CROPS, initialize=1.0, mutable=True)
    m.land = pyo.Param(FARMS, initialize=1.0, mutable=True)
    m.own_hours = pyo.Param(FARMS, initialize=1.0, mutable=True)
    m.cap = pyo.Param(initialize=np.inf, mutable=True)
    m.area = pyo.Var(FARMS, CROPS, bounds=(0, None))
    m.family = pyo.Var(FARMS, bounds=lambda m, f: (0, m.own_hours[f]))
    m.hired = pyo.Var(FARMS, bounds=(0, None))
    m.sold = pyo.Var(CROPS)
    m.fields = pyo.Constraint(FARMS, rule=lambda m, f: sum(m.area[f, :]) <= m.land[f])
    m.labour = pyo.Constraint(
        FARMS,
        rule=lambda m, f: (
            sum(m.hours[f, c] * m.area[f, c] for c in CROPS) <= m.family[f] + m.hired[f]
        ),
    )
    m.market = pyo.Constraint(CROPS, rule=lambda m, c: m.sold[c] == sum(m.area[:, c]))
    m.ceiling = pyo.Constraint(expr=sum(m.area[:, 0]) <= m.cap)
    m.surplus = pyo.Objective(
        expr=sum(m.margin[k] * m.area[k] - m.area[k] ** 2 for k in m.area)
        + sum(8 * x - 0.1 * x**2 for x in m.sold.values())
        - 0.1 * m.sold[0] * m.sold[1]
        - sum(m.family[f] + 2 * m.hired[f] for f in FARMS),
        sense=pyo.maximize,
    )
    return m


def draw(m, seed):
    rng = np.random.default_rng(seed)
    assign(m.margin, rng.uniform(-6, 6, 18))
    assign(m.hours, rng.uniform(0.5, 2, 18))
    assign(m.land, rng.uniform(1, 9, 6))
    assign(m.own_hours, rng.uniform(1, 9, 6) * (rng.random(6) < 0.8))
    m.cap = rng.choice([np.inf, 3.0, 0.0])


def numbers(m, solution):
    levels = [solution.value(v) for v in (m.area, m.family, m.hired, m.sold)]
    prices = [solution.dual(c) for c in (m.fields, m.market, m.ceiling)]
    return np.hstack(levels + prices)


def run(problem, seeds, warm):
    for seed in seeds:
        draw(problem.model, seed)
        yield problem.solve(warm=warm)


@given(st.lists(st.integers(0, 10_000), min_size=2, max_size=3))
def test_warm_answers_equal_those_of_another_method(seeds):
    m = sector()
    problem = Problem(m)
    for solution in run(problem, seeds, WarmStart()):
        assert numbers(m, solution) == pytest.approx(numbers(m, problem.solve("piqp")), abs=1e-5)


def test_even_large_changes_are_mostly_solved_warm():
    first, *rest = (s.solver for s in run(Problem(sector()), range(30), WarmStart()))
    assert first == "piqp"
    assert rest.count("warm") >= 25


def test_a_solve_is_cold_unless_it_asks_and_names_no_solver():
    problem, warm = Problem(sector()), WarmStart()
    problem.solve(warm=warm)
    assert problem.solve().solver == "piqp"
    assert problem.solve("piqp", warm=warm).solver == "piqp"
    assert problem.solve(warm=warm).solver == "warm"


def test_a_run_does_not_depend_on_other_runs_of_the_same_problem():
    m = sector()
    problem = Problem(m)
    alone = [numbers(m, s) for s in run(problem, range(5), WarmStart())]
    ours, other = run(problem, range(5), WarmStart()), run(problem, range(9, 14), WarmStart())
    both = zip(ours, other, strict=True)
    assert np.array_equal(alone, [numbers(m, s) for s, _ in both])


def test_a_copy_carries_on_as_the_original_does():
    m, warm = sector(), WarmStart()
    problem = Problem(m)
    list(run(problem, range(3), warm))
    starts = warm, pickle.loads(pickle.dumps(warm))
    assert np.array_equal(*([numbers(m, s) for s in run(problem, (3, 4), w)] for w in starts))


def test_a_new_structure_starts_cold():
    m, warm = sector(), WarmStart()
    problem = Problem(m)
    problem.solve(warm=warm)
    problem.solve(warm=warm)
    m.extra = pyo.Constraint(expr=m.sold[1] <= 0.5)
    solutions = [problem.solve(warm=warm) for _ in range(2)]
    assert [s.solver for s in solutions] == ["piqp", "warm"]
    assert solutions[1].value(m.sold[1]) == pytest.approx(0.5)


def test_piqp_takes_over_from_a_wrong_warm_answer(monkeypatch):
    monkeypatch.setattr(method, "_search", lambda form, _, x, y, *rest: RawSolution("solved", x, y))
    assert [s.solver for s in run(Problem(sector()), (1, 2), WarmStart())] == ["piqp", "piqp"]


def test_a_warm_solve_explains_a_conflict_and_recovers():
    m, warm = sector(), WarmStart()
    problem = Problem(m, policies=["ceiling"])
    problem.solve(warm=warm)
    m.cap = -1
    with pytest.raises(InfeasibleError, match="ceiling is missed by 1"):
        problem.solve(warm=warm)
    m.cap = 1
    assert problem.solve(warm=warm).value(m.sold[0]) == pytest.approx(1)


def test_assign_follows_the_keys_when_values_are_stored_in_another_order():
    m = pyo.ConcreteModel()
    m.p = pyo.Param(["a", "b", "c"], mutable=True)
    m.p["c"], m.p["a"], m.p["b"] = 0, 0, 0
    assign(m.p, [1, 2, 3])
    assert [m.p[key].value for key in "abc"] == [1, 2, 3]
    with pytest.raises(ValueError, match="takes 3 values, not 2"):
        assign(m.p, [1, 2])


def test_a_bound_that_becomes_no_number_is_refused():
    m = sector()
    problem = Problem(m)
    problem.solve()
    m.own_hours[2] = np.nan
    with pytest.raises(SolveError, match=r"family\[2\]"):
        problem.solve()


def test_a_branch_carries_on_as_the_original_would_whatever_that_does_meanwhile():
    problem, warm = Problem(sector()), WarmStart()
    unbroken = [numbers(problem.model, s) for s in run(problem, [1, 2, 3], WarmStart())]
    list(run(problem, [1, 2], warm))
    branch = warm.branch()
    list(run(problem, [8, 9], warm))
    assert np.array_equal(numbers(problem.model, next(run(problem, [3], branch))), unbroken[-1])


@given(st.integers(0, 10_000))
def test_a_sealed_problem_given_arrays_equals_one_that_reads_its_model(seed):
    read, sealed, given = sector(), sector(), sector()
    problem = Problem(sealed, sealed=True)
    draw(read, seed)
    arrays = {p.name: [x.value for x in p.values()] for p in read.component_objects(pyo.Param)}
    sealed.fields.deactivate()
    expected = numbers(read, Problem(read).solve())
    assert np.array_equal(numbers(sealed, problem.solve(numbers=arrays)), expected)
    assert np.array_equal(numbers(given, Problem(given).solve(numbers=arrays)), expected)
    assert problem.solve().objective == Problem(sector()).solve().objective


@pytest.mark.parametrize(
    ("arrays", "cause"),
    [
        ({"lands": [1] * 6}, "no mutable parameter 'lands'"),
        ({"land": [1] * 5}, "land takes 6 values, not 5"),
        ({"own_hours": [np.nan] * 6}, r"a bound of family\[0\] is not a number"),
        ({"hours": [np.nan] * 18}, r"a coefficient of labour\[0\] is not a finite number"),
    ],
)
def test_a_sealed_problem_refuses_numbers_that_do_not_fit(arrays, cause):
    with pytest.raises(SolveError, match=cause):
        Problem(sector(), sealed=True).solve(numbers=arrays)


def test_a_model_that_arrays_cannot_keep_up_to_date_is_not_sealed():
    m = sector()
    m.intensity = pyo.Constraint(expr=m.area[0, 0] <= m.own_hours[0] / m.land[0])
    with pytest.raises(SolveError, match=r"not compute own_hours\[0\]/land\[0\]"):
        Problem(m, sealed=True)
    m = sector()
    m.family.domain = pyo.NonNegativeReals
    with pytest.raises(SolveError, match="make it Reals"):
        Problem(m, sealed=True)
