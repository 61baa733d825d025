import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from nordagri import ConvergenceError, InputError
from nordagri.core.graph import Graph, Submodel
from nordagri.core.loop import LoopSettings, iterate


def cobweb(slope):
    """Listed out of order. Supply is 2 + slope * price, and the price is 10 - supply."""
    return Graph(
        [
            Submodel(
                "revenue",
                lambda price, supply: {"revenue": price * supply},
                ("price", "supply"),
                ("revenue",),
            ),
            Submodel("farm", lambda price: {"supply": 2 + slope * price}, ("price",), ("supply",)),
            Submodel(
                "market",
                lambda supply: {"price": 10 - supply},
                ("supply",),
                ("price",),
                starts={"price": "guess"},
            ),
        ],
        given=["guess"],
    )


def test_order_and_loops_come_from_the_exchanges():
    graph = cobweb(3)
    assert [[s.name for s in stage] for stage in graph.stages] == [["farm", "market"], ["revenue"]]
    step = graph.solve({"guess": 1.0}, settings=LoopSettings(1e-12))
    assert step.values["revenue"] == pytest.approx(2 * 8)


def test_an_exploding_loop_names_its_variable_and_year():
    with pytest.raises(
        ConvergenceError, match=r"In 2031, the loop farm -> market did not .* 'price'"
    ) as caught:
        cobweb(-3).solve({"guess": 1.0}, year=2031, settings=LoopSettings(damping=1, memory=0))
    assert len(caught.value.residuals) > 5


def test_the_residual_is_undamped():
    def first(damping):
        settings = LoopSettings(1e-3, 1000, damping, memory=0, patience=1000)
        return cobweb(1).solve({"guess": 1.0}, settings=settings).loops[0].residuals[0]

    assert first(0.05) == first(0.5) == pytest.approx((7 - 1) / 7)


@given(st.integers(0, 10_000))
def test_a_linear_loop_matches_the_direct_solution(seed):
    rng = np.random.default_rng(seed)
    a, b = rng.uniform(-0.24, 0.24, (4, 4)), rng.uniform(1, 5, 4)
    node = Submodel("self", lambda x: {"x": x.copy(data=a @ x.to_numpy() + b)}, ("x",), ("x",))
    step = Graph([node]).solve(
        {}, {"x": xr.DataArray(np.ones(4), dims="i")}, settings=LoopSettings(1e-11)
    )
    assert step.values["x"].to_numpy() == pytest.approx(np.linalg.solve(np.eye(4) - a, b), abs=1e-8)


def test_a_variable_may_settle_at_zero():
    node = Submodel("rent", lambda x: {"x": 0.0}, ("x",), ("x",))
    assert Graph([node]).solve({}, {"x": 5.0}, settings=LoopSettings(memory=0)).values["x"] == 0


def test_a_loop_that_loses_its_numbers_stops_at_once():
    node = Submodel("bad", lambda x: {"x": np.nan}, ("x",), ("x",))
    with pytest.raises(ConvergenceError, match="'x' no finite value"):
        Graph([node]).solve({}, {"x": 5.0})


def test_last_years_values_carry_over_and_make_no_loop():
    node = Submodel(
        "save",
        lambda year, last_stock: {"stock": last_stock + year},
        ("year",),
        ("stock",),
        ("stock",),
    )
    steps = list(Graph([node]).run([1, 2, 3], {}, {"stock": 10}))
    assert [(step.values["stock"], step.loops) for step in steps] == [(11, ()), (13, ()), (16, ())]


@pytest.mark.parametrize(
    ("nodes", "message"),
    [
        ([("a", ("prise",), ("price",))], "nothing feeds an input of 'a'.*'prise'"),
        ([("a", (), ("x",)), ("b", (), ("x",))], "'x' has two writers: 'a' and 'b'"),
        ([("a", (), ("x",))], "'a' does not write what it declares: x"),
        ([("a", ("x",), ("x",))], "'x' has no value to start from"),
    ],
)
def test_a_faulty_graph_names_the_variable(nodes, message):
    with pytest.raises(InputError, match=message):
        Graph([Submodel(name, dict, reads, writes) for name, reads, writes in nodes]).solve({})


def test_a_callback_sees_each_iteration_even_of_a_loop_that_fails():
    seen = []
    steps = list(cobweb(1).run([2030, 2031], {"guess": 1.0}, on_iteration=seen.append))
    assert [(i.year, i.number, i.residual) for i in seen] == [
        (step.year, number, residual)
        for step in steps
        for number, residual in enumerate(step.loops[0].residuals, 1)
    ]
    assert (seen[0].values["supply"], seen[0].values["price"]) == (3, 7)
    assert str(seen[0]) == "2030, iteration 1: residual 8.6e-01 in price"
    seen.clear()
    with pytest.raises(ConvergenceError):
        cobweb(3).solve({"guess": 1.0}, settings=LoopSettings(1e-9, 2), on_iteration=seen.append)
    assert [i.number for i in seen] == [1, 2]


def test_a_loop_that_overshoots_shortens_its_own_step():
    def overshooting(point):
        return {"x": 3 - np.tanh(4 * (point["x"] - 3))}

    settings = LoopSettings(damping=1, memory=0)
    assert iterate(overshooting, {"x": np.array([1.0])}, settings, "it")[-1] <= settings.tolerance
