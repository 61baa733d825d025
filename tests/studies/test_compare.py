"""Comparisons, on a plug-in whose answers can be worked out by hand, and on JORDMOD."""

import json
import sys
from importlib import import_module
from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nordagri import Change, InputError, Scenario, SolveError, adam_harvest, jordmod
from nordagri.studies import compare
from nordagri.studies.comparison import shapley

PLUGIN = """
from pathlib import Path
import xarray as xr
from nordagri import SolveError
from nordagri.core.graph import Graph, Submodel
from nordagri.core.inputs import Schema
from nordagri.core.plugins import Model
from nordagri.core.results import Results, summary_frame
from nordagri.core.sets import SetSpec
from nordagri.core.tables import Measure, TableSpec

LEVER = TableSpec("lever", "What can be pulled.", ("lever",), Measure("t"), dated=True)
SCHEMA = Schema("levers", Path(__file__).parent, (SetSpec("lever", tuple("abcdef")),), (LEVER,))
RUNS = []

def run(scenario=None, *, years=3, data=None):
    inputs = SCHEMA.load(scenario, data)
    RUNS.append(years)
    rows = []
    for year in range(2020, 2020 + years):
        a, b, c, d, e, f = inputs.table("lever", year).array()
        if d < 0 < e:
            raise SolveError("d and e conflict")
        rows.append(("output", "total", "", year, a * b * c + d * e + f, "t"))
        rows.append(("ratio", "", "", year, 1 / (a - b + 1) if a - b + 1 else None, "ratio"))
    record = inputs.record() | {"years": [2020, 2019 + years]}
    return Results("levers", xr.Dataset(), summary_frame(rows), record)

GRAPH = Graph([Submodel("only", dict)])
MODEL = Model("Levers", SCHEMA, lambda: GRAPH, run, lambda _: run(), lambda _: [])
"""


def write_levers(folder, value):
    folder.mkdir(exist_ok=True)
    rows = "".join(f"{lever},{value},t,assumed,,\n" for lever in "abcdef")
    (folder / "lever.csv").write_text("lever,value,unit,status,source,note\n" + rows, "utf-8")
    return folder


@pytest.fixture
def levers(tmp_path, monkeypatch):
    """An installed model with output = abc + de + f, where every lever starts at 1."""
    site = write_levers(tmp_path / "site", 1)
    (site / "lever_model.py").write_text(PLUGIN, "utf-8")
    (info := site / "levers-1.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: levers\nVersion: 1\n", "utf-8")
    (info / "entry_points.txt").write_text("[nordagri.models]\nlevers=lever_model:MODEL\n", "utf-8")
    monkeypatch.syspath_prepend(site)
    yield import_module("lever_model")
    del sys.modules["lever_model"]


def pull(lever, value, **years):
    return Change("lever", {"lever": lever}, set=value, **years)


def policy(name="policy", **values):
    return Scenario([pull(*entry) for entry in values.items()], name=name)


def output_parts(comparison, year=2022):
    rows = comparison.parts.query("variable == 'output' and year == @year")
    return dict(zip(rows["change"].str.removeprefix("lever: "), rows["part"], strict=True))


def mean_over_orders(values, orders):
    totals = np.zeros(len(orders[0]))
    for order in orders:
        for place, cause in enumerate(order):
            before = frozenset(order[:place])
            totals[cause] += values[before | {cause}] - values[before]
    return totals / len(orders)


@given(st.integers(1, 5), st.integers(0, 2**32))
def test_both_methods_are_means_over_their_orders_and_add_up(count, seed):
    mixes = shapley.every_mix(count)
    values = dict(zip(mixes, np.random.default_rng(seed).normal(size=len(mixes)), strict=True))
    few = {mix: values[mix] for mix in shapley.two_order_mixes(count)}
    listed = tuple(range(count))
    for parts, orders in (
        (shapley.shapley(values, count), list(permutations(listed))),
        (shapley.two_orders(few, count), [listed, listed[::-1]]),
    ):
        assert parts == pytest.approx(mean_over_orders(values, orders))
        assert sum(parts) == pytest.approx(values[mixes[-1]] - values[mixes[0]])
    assert len(few) == 2 * count


@given(st.integers(2, 6), st.integers(0, 2**32))
def test_two_orders_give_shapley_values_when_causes_interact_only_in_pairs(count, seed):
    weight = np.random.default_rng(seed).normal(size=(count, count))
    values = {
        mix: sum(weight[i, i] for i in mix) + sum(weight[p] for p in combinations(sorted(mix), 2))
        for mix in shapley.every_mix(count)
    }
    assert shapley.two_orders(values, count) == pytest.approx(shapley.shapley(values, count))


def test_differences_in_levels_and_per_cent_over_the_common_years(levers):
    base, run = levers.run(policy("low", f=-6), years=5), levers.run(policy(f=-5))
    comparison = compare(base, run)
    rows = comparison.differences.query("variable == 'output'")
    assert rows["year"].tolist() == [2020, 2021, 2022]
    # From -4 to -3 is a rise, so its per cent is positive.
    assert rows.iloc[0][["base", "value", "difference", "percent"]].tolist() == [-4, -3, 1, 25]
    assert "2020–2022" in comparison.notes[0]
    assert comparison.inputs.values.tolist() == [
        ["policy", "change", "lever: f", "set to -6 (t)", "set to -5 (t)"]
    ]
    from_zero = compare(levers.run(policy("zero", f=-2)), run).differences.iloc[0]
    assert from_zero["difference"] == -3 and np.isnan(from_zero["percent"])


def test_shapley_values_worked_by_hand(levers):
    # Doubling a, b and c adds 7, a third each. d and e add 1 and 3 alone, and 3 more together.
    run = levers.run(policy(a=2, b=2, c=2, d=2, e=4))
    comparison = compare(levers.run(), run, split=True)
    assert output_parts(comparison) == pytest.approx(
        {"a": 7 / 3, "b": 7 / 3, "c": 7 / 3, "d": 2.5, "e": 4.5}
    )
    assert "Shapley values from 32 runs" in comparison.methods["policy"]
    assert len(levers.RUNS) == 2 + 32
    # With b doubled and a not, the ratio is undefined: it is left out, and that is said.
    assert set(comparison.parts["variable"]) == {"output"}
    assert "3 of 6 results" in comparison.methods["policy"]


def test_beyond_the_limit_two_orders_are_used_and_named(levers):
    run = levers.run(policy(a=2, b=2, c=2, d=2, e=4, f=0))
    comparison = compare(levers.run(), run, split=True)
    assert output_parts(comparison) == pytest.approx(
        {"a": 2.5, "b": 2, "c": 2.5, "d": 2.5, "e": 4.5, "f": -1}
    )
    assert "two orders" in comparison.methods["policy"] and len(levers.RUNS) == 2 + 12
    exact = compare(levers.run(), run, split=True, max_runs=64)
    assert output_parts(exact)["b"] == pytest.approx(7 / 3)


def test_dated_steps_are_one_change_and_shared_changes_are_none(levers):
    steps = [pull("f", 2, from_year=2021), pull("f", 5, from_year=2022)]
    base = levers.run(Scenario([pull("c", 10), pull("d", 3)], name="base"), years=6)
    run = levers.run(Scenario([pull("c", 10), steps[0], pull("a", 2), steps[1]], name="policy"))
    comparison = compare(base, run, split=True)
    assert output_parts(comparison, 2021) == pytest.approx({"d": -2, "f": 1, "a": 10})
    assert output_parts(comparison, 2022) == pytest.approx({"d": -2, "f": 4, "a": 10})
    assert set(levers.RUNS[2:]) == {3}
    assert "set to 2 from 2021; 5 from 2022 (t)" in comparison.inputs["value"].tolist()


def test_the_order_of_changes_is_an_input(levers):
    double, add = Change("lever", multiply=2), Change("lever", {"lever": "f"}, add=1)
    base, run = (levers.run(Scenario(changes)) for changes in ([double, add], [add, double]))
    comparison = compare(base, run, split=True)
    assert list(comparison.runs) == ["scenario (1)", "scenario (2)"]
    assert "another order" in comparison.inputs["value"].item()
    assert list(output_parts(comparison).values()) == [1]


def test_a_split_needs_the_data_that_the_runs_were_made_on(levers, tmp_path):
    mine = write_levers(tmp_path / "mine", 2)
    base, run = levers.run(data=mine), levers.run(policy(f=5), data=mine)
    with pytest.raises(InputError, match=r"other tables than the bundled ones \(lever\).*--data"):
        compare(base, run, split=True)
    with pytest.raises(InputError, match=r"other tables than the base \(lever\)"):
        compare(levers.run(), run, split=True, data=mine)
    assert len(levers.RUNS) == 3
    assert output_parts(compare(base, run, split=True, data=mine)) == {"f": 3}
    assert compare(levers.run(), base).inputs.iloc[:, 1:].values.tolist() == [
        ["cell", f"lever: {lever}", "1 t", "2 t"] for lever in "abcdef"
    ]


def test_a_split_refuses_a_run_that_it_cannot_find_again(levers, tmp_path):
    folder = levers.run(policy(f=5)).save(tmp_path / "run")
    summary = folder / "summary.csv"
    summary.write_text(summary.read_text("utf-8").replace("2022,7.0", "2022,7.5"), "utf-8")
    with pytest.raises(InputError, match=r"gives 7 for output total 2022.*saved run has 7\.5"):
        compare(levers.run(), folder, split=True)


def test_a_split_names_the_mix_that_has_no_solution(levers):
    with pytest.raises(SolveError, match=r"only these changes: lever: d\..*d and e conflict"):
        compare(levers.run(), levers.run(policy(d=-1, e=-1)), split=True)


def test_a_split_refuses_horizons_that_it_cannot_match():
    def shock(*years):
        changes = [Change("harvest", {"year": year}, set=-5) for year in years]
        return adam_harvest.shock(Scenario(changes, name=str(years)))

    with pytest.raises(InputError, match="horizon starts in 2018, the base's 2020"):
        compare(shock(2020), shock(2018, 2020), split=True)
    late = Change("shock", {"variable": "fXa"}, set=9, from_year=2018, to_year=2018)
    with pytest.raises(InputError, match="another horizon, without 2018"):
        compare(shock(2018), adam_harvest.shock(Scenario([late])), split=True)


def test_what_cannot_be_compared(levers, tmp_path):
    estimate = adam_harvest.estimate()
    for runs, options, cause in (
        ([estimate], {}, "at least one more"),
        ([estimate, levers.run()], {}, "only runs of one model"),
        ([estimate, adam_harvest.shock("revised")], {}, "no result and year in common"),
        ([estimate, tmp_path], {}, "not a run folder"),
        ([estimate, estimate], {"split": True}, "same changes"),
        ([estimate, estimate], {"data": tmp_path}, "add --split"),
    ):
        with pytest.raises(InputError, match=cause):
            compare(*runs, **options)
    inputs = compare(estimate, adam_harvest.estimate(smoothing=7)).inputs
    assert inputs[["input", "value"]].values.tolist() == [["smoothing", "7.0"]]


@pytest.mark.filterwarnings("ignore:The run is on a corner:nordagri.ModelWarning")
def test_jordmod_gains_and_parts_add_up_to_its_own_totals():
    base, run = jordmod.run("base"), jordmod.run("dairy_deregulation")
    comparison = compare(base, run, split=True)
    total = comparison.differences.set_index(["variable", "item"])["difference"]
    gains = comparison.gains
    assert gains["difference"].sum() / 1e3 == pytest.approx(total["farm_income", "total"])
    west = [float(r["farm_income"].sel(region="west", farm_type="dairy")) for r in (base, run)]
    own = gains.query("region == 'west' and farm_type == 'dairy'")
    assert own[["base", "value"]].values.tolist() == [west]
    summed = comparison.parts.groupby(["variable", "item"])["part"].sum()
    assert len(summed) > 90 and comparison.parts["change"].nunique() == 3
    np.testing.assert_allclose(summed, total[summed.index], rtol=0, atol=1e-10)


def test_the_command_from_plug_in_runs_to_a_report(levers, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, value in (("low", 1), ("high", 3)):
        text = f'name = "=1+1"\n[[change]]\ntable = "lever"\nset = {value}\n'
        (tmp_path / f"{name}.toml").write_text(text, "utf-8")
    assert cli("levers", "run", "low.toml", "--out", "low", "--no-report").status == 0
    assert cli("levers", "run", "high.toml", "--out", "=high").status == 0
    assert not (tmp_path / "low" / "report.html").exists()
    assert "Submodels in solving order" in (tmp_path / "=high" / "report.html").read_text("utf-8")

    command = ("compare", "low", "=high", "--split", "--out", "effect")
    outcome = cli(*command)
    assert outcome.status == 0 and "=high against low" in outcome.out
    assert outcome.out.strip().endswith("report.html")
    rows = pd.read_csv("effect/parts.csv")
    assert rows.loc[0, ["run", "part"]].tolist() == ["'=high", 27 + 9 + 3 - 3]
    record = json.loads((tmp_path / "effect" / "comparison.json").read_text("utf-8"))
    assert [run["name"] for run in record["runs"]] == ["low", "=high"]

    solved = len(levers.RUNS)
    assert "--overwrite" in cli(*command).err and len(levers.RUNS) == solved
    assert cli(*command, "--overwrite", "--no-report").status == 0
    assert not (tmp_path / "effect" / "results.xlsx").exists()
    refused = cli("compare", "low", "=high", "--out", "low", "--overwrite")
    assert refused.status == 2 and "would be lost" in refused.err
