"""The range of an effect, from a sweep with a policy and from ``effect``."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

from nordagri import Change, InputError, Scenario, SolveError, effect
from nordagri.core import plugins
from nordagri.core.page import Uncertainty
from nordagri.report.api import page_of
from nordagri.report.sweep import sweep_page
from nordagri.studies import sweep
from nordagri.studies.comparison.spread import Spread

SIZE = {"table": "setting", "where": {"setting": "size"}}
SHRINK = [Change(**SIZE, multiply=0.9)]


def test_a_case_is_the_difference_that_the_policy_makes_in_its_own_world(toy):
    policy = [{"table": "x", "where": {"x": "a"}, "multiply": 2}]
    found = toy(lambda a, b, c: a + 1000 * b, {"a": [1, 3], "b": [0, 5]}, policy=policy)
    assert found.select("y")["value"].to_numpy().tolist() == [1, 1, 3, 3]
    assert found.select("y")["total_order"].to_numpy().tolist() == [1, 0]
    assert found.sentence.startswith("The grid takes the effect on y from +1.00 to +3.00 t.")


def test_a_case_fails_if_its_base_does_and_says_so(toy):
    def formula(a, b, c):
        if a == 1 and not c:
            raise SolveError("no equilibrium")
        return a * c

    found = toy(formula, {"a": [1, 2]}, policy=[{"table": "x", "where": {"x": "c"}, "set": 4}])
    assert found.cases["message"].tolist() == ["without the policy: no equilibrium", ""]
    assert found.cases["y"][1] == 8


def test_a_varied_policy_needs_one_base_and_keeps_years_and_regions(mill, cli, tmp_path):
    vary = [{"table": "levy", "where": {"region": "R1"}, "set": [10, 20, 30], "policy": True}]
    found = sweep.run({"model": "mill", "vary": vary}, workers=0, years=2)
    assert mill.RUNS == [2] * 4
    assert found.select("output", region="R1", year=2021)["value"].values.tolist() == [
        -10,
        -20,
        -30,
    ]
    assert "Levy for Upriver" in str(found) and "R1" not in str(found)


def test_a_named_policy_brings_its_base_and_years_and_resuming_checks_both(mill, tmp_path):
    document = {"model": "mill", "policy": "taxed", "vary": [SIZE | {"set": [100, 200]}]}
    options = {"workers": 0, "out": tmp_path / "out"}
    found = sweep.run(document, **options)
    assert mill.RUNS == [5] * 4
    assert found.select("output")["mean"].values.tolist() == [-10, -20, -30, -40, -50]
    assert "Dust is a guess" in str(found)
    for changed, cause in (({"years": 2}, "number of years"), ({"policy": None}, "the policy")):
        other = {key: value for key, value in (document | changed).items() if value}
        with pytest.raises(InputError, match=f"differs from this one in .*{cause}"):
            sweep.run(other, **options)


@pytest.mark.parametrize("head", [{"extends": "today"}, {"edition": "2024"}])
def test_a_sweep_has_the_tables_and_the_page_of_its_edition(mill, head):
    policy = [SIZE | {"multiply": 0.9}]
    vary = [{"table": "levy", "set": [0, 1]}]
    found = sweep.run({"model": "mill", "policy": policy, "vary": vary, **head}, workers=0)
    assert found.record["edition"] == "2024"
    assert found.select("output", year=2020)["mean"] == pytest.approx(-40)
    assert "A new year." in str(found)


def test_years_reach_a_model_that_has_no_horizon(cli, tmp_path):
    document = {"model": "harvest", "policy": "drought_2018"}
    worth = {"table": "parameters", "where": {"parameter": "hostkor_per_percent"}}
    found = sweep.run(document | {"vary": [worth | {"set": [100, 200]}]}, workers=0, years=2)
    output = found.select("level", "fXa")["value"]
    assert output["year"].values.tolist() == [2018, 2019]
    assert output.sel(year=2018).values == pytest.approx([-1400, -2800])
    assert "'years' is a number" in cli("sweep", "persistence", "--years", 0).err


@pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
def test_norways_regions_in_a_sweep_are_those_of_an_effect():
    vary = [{"table": "area_rate", "multiply": [0.5, 0.8], "policy": True}]
    show = [{"variable": "farm_income", "item": "total"}]
    found = sweep.run({"model": "jordmod", "vary": vary, "show": show}, workers=0)
    answers = effect([Change("area_rate", multiply=0.5)], model="jordmod").answers
    rows = answers.query("variable == 'farm_income'")
    assert len(rows) == 11
    for row in rows.itertuples():
        value = found.select("farm_income", "total", region=row.region)["value"][0]
        assert value == pytest.approx(row.difference, abs=1e-6)
    assert "Nord-Norge" in str(found) and "farm_income" not in str(found)


def test_the_forest_examples_range_is_that_of_its_formula(forest, cli, tmp_path):
    found = effect("forest/carbon_payment", range=True)
    growth = stats.triang.ppf([0.05, 0.95], 0.6, 0.7, 0.5)
    exact = 100_000 - (4100 - 1500 - 200 * 8 * growth) / 0.02
    row = found.answers.iloc[0]
    assert (row["difference"], [row["low"], row["high"]]) == (
        50_000,
        pytest.approx(exact, rel=0.02),
    )
    assert f"by 50,000 ha (range {round(row['low'], -2):,.0f} to " in found.sentence
    assert "90 % ranges, from 100 cases" in found.sentence
    assert "What matters most is growth for new forest (100 % of the variance)" in found.sentence
    assert page_of(found).opening[0].range.startswith("Range +32,")

    out = tmp_path / "out"
    for more in ([], ["--overwrite"]):
        printed = cli("effect", "carbon_payment", "--cases", 9, "--out", out, *more).out
    assert "80 % ranges" in " ".join(printed.split())
    heath = pd.read_csv(out / "ranges.csv").query("region == 'heath'").iloc[0]
    assert heath["low"] == pytest.approx(0.55 * pd.read_csv(out / "answers.csv")["low"][0])
    assert json.loads((out / "comparison.json").read_text("utf-8"))["range"]["vary"]


def test_a_sweep_and_an_effect_find_one_interval_and_one_ranking(toy):
    spreads = {name: {"low": 0, "high": 1} for name in "ab"}
    found = toy(lambda a, b, c: a**3 + b / 4, spreads, design="latin_hypercube", samples=20)
    y, place = found.select("y"), ("y", "", "", None)
    spread = Spread(
        uncertainties=[Uncertainty(name, "x", low=0, high=1) for name in spreads],
        units=("", ""),
        seed=0,
        draws=y["input_value"].to_numpy(),
        effects={place: y["value"].to_numpy()},
    )
    assert spread.of(place) == pytest.approx(y["band"].sel(quantile=[0.05, 0.95]).to_numpy())
    assert spread.shares(place)[:2].tolist() == pytest.approx(y["first_order"].to_numpy())


def test_ranges_follow_their_seed_and_not_their_workers(forest):
    def ranges(**options):
        return effect("forest/carbon_payment", cases=12, **options).ranges

    pd.testing.assert_frame_equal(ranges(workers=2), ranges(workers=0), check_exact=True)
    assert not ranges(seed=1).equals(ranges())
    serial, parallel = (sweep.run("payment_range", workers=count) for count in (0, 1))
    xr.testing.assert_identical(serial.data, parallel.data)
    page = sweep_page(serial)
    assert "the effect on new forest" in page.answer[0]
    assert len(page.plots[1].figure.axes[0].collections[0].get_paths()) == 3


def test_an_input_that_moves_base_and_policy_alike_adds_no_range(mill):
    found = effect(SHRINK, model="mill", years=2, range=True, workers=0)
    assert mill.RUNS == [2] * 42
    # A tenth of two regions' size, which is from 50 to 150.
    flour = found.answers.set_index(["result", "region"]).loc["Flour output", ""]
    assert [flour["low"], flour["high"]] == pytest.approx([-29.5, -10.5], abs=0.6)
    shares = found.drivers.query("result == 'Flour output'").set_index("input")["share"]
    assert shares[["Size", "Old levy"]].tolist() == pytest.approx([1, 0], abs=1e-6)
    ratio = found.answers.iloc[-1]
    assert [ratio["low"], ratio["high"]] == pytest.approx([10, 10])
    band = found.plots()["output_flour"].axes[0].collections[0].get_paths()[0].vertices[:, 1]
    assert [band.min(), band.max()] == pytest.approx([200 + flour["low"], 200 + flour["high"]])


def test_an_input_that_the_policy_fixes_is_left_out_and_a_firm_effect_is_called_so(mill):
    found = effect("mill/taxed", cases=6, workers=0)
    assert found.notes == ("The range leaves out 'Old levy', since the scenario fixes it.",)
    assert "(range" not in found.sentence and "hardly varies among 6 cases" in found.sentence


def test_a_range_across_zero_or_from_too_few_cases_says_so(mill):
    policy = [Change(**SIZE, multiply=0.9), Change("levy", add=-9)]
    assert "too few to show which" in effect(policy, model="mill", cases=4, workers=0).sentence
    found = effect(policy, model="mill", years=1, range=True, workers=0)
    assert "lowers flour output by 2.00 t (1.0 %; range from a rise of " in found.sentence


def test_a_range_uses_the_users_tables(mill):
    data = {"setting": pd.DataFrame({"setting": ["years", "size"], "value": [1, 1000]})}
    with pytest.warns(UserWarning):
        found = effect(SHRINK, model="mill", data=data, lead="output", range=True, workers=0)
    assert found.answers["low"][0] == pytest.approx(-295, abs=6)


def test_failed_cases_are_counted_and_never_cost_the_answer(mill, monkeypatch):
    def run(scenario=None, *, years=None, data=None):
        if mill.SCHEMA.load(scenario).table("levy")["R2"] > limit:
            raise SolveError("too dear")
        return mill.run(scenario, years=years, data=data)

    monkeypatch.setattr(mill, "MODEL", replace(mill.MODEL, run=run))
    limit = 5
    found = effect(SHRINK, model="mill", range=True, workers=0)
    assert "10 of the 20 cases" in found.notes[-1] and "from 10 cases" in found.sentence
    limit = 0
    found = effect(SHRINK, model="mill", range=True, workers=0)
    assert "so there is none. The first: too dear" in found.notes[-1]
    assert found.answers["difference"][0] == -2 and found.ranges.empty


def test_a_model_that_states_no_uncertainty_is_refused_before_any_run(mill):
    with pytest.raises(InputError, match="states no uncertain inputs"):
        effect(Scenario(SHRINK, extends="today", model="mill"), range=True)
    assert not mill.RUNS


def test_twenty_cases_cover_nine_in_ten_and_seldom_name_a_false_driver():
    random, covered, named, shares = np.random.default_rng(0), [], [], []
    stated = [Uncertainty(name, "x", low=0, high=1) for name in "abcde"]
    for _ in range(300):
        draws = random.normal(size=(20, 5))
        effects = {("y",): draws @ [0.8, 0.6, 0, 0, 0], ("noise",): random.normal(size=20)}
        spread = Spread(uncertainties=stated, units=(), seed=0, draws=draws, effects=effects)
        covered += np.diff(stats.norm.cdf(spread.of(["y"]))).tolist()
        named.append(spread.driver(["noise"]) is not None)
        shares.append(spread.shares(["y"]))
    assert np.mean(covered) == pytest.approx(0.9, abs=0.015) and np.mean(named) < 0.08
    assert np.mean(shares, axis=0) == pytest.approx([0.64, 0.36, 0, 0, 0, 0], abs=0.02)


def test_the_list_of_models_follows_its_source_though_the_search_path_is_the_same(toy):
    assert "kram" in plugins.model_names()
    assert toy(lambda a, b, c: a, {"a": [0, 1]}).record["model"] == "toy"


def test_a_sweep_and_an_effect_give_the_finer_model_to_base_and_policy(mill):
    finer = [Change("setting", {"setting": "size"}, set=50)]
    mill.MODEL = replace(mill.MODEL, alike=lambda base, _: [] if finer[0] in base else finer)
    found = effect([Change("levy", set=2)], model="mill")
    flour = found.differences.query("variable == 'output' and region == ''").iloc[-1]
    assert (flour["base"], flour["difference"]) == (100, -4)
    vary = [{"table": "levy", "set": [1, 2], "policy": True}]
    swept = sweep.run({"model": "mill", "vary": vary}, workers=0)
    assert swept.select("output", year=2022)["value"].to_numpy().tolist() == [-2, -4]
