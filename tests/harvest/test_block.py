"""The agriculture block, against the paper's tables, closed forms and a second solver."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq
from scipy.signal import lfilter

from nordagri import Change, InputError, Scenario, SolveError, adam_harvest, load_run
from nordagri.adam_harvest.base_year.baseline import steady_state
from nordagri.adam_harvest.base_year.fitting import fit_to
from nordagri.adam_harvest.inputs.parameters import Parameters
from nordagri.adam_harvest.inputs.schema import FITTED, SCHEMA
from nordagri.adam_harvest.inputs.shocks import ShockPath
from nordagri.adam_harvest.model import GRAPH, simulate
from nordagri.adam_harvest.outputs.published import published_multipliers

P = Parameters.from_inputs(SCHEMA.load())


def frame(scenario, name="multiplier", **options):
    return adam_harvest.shock(scenario, **options)[name].to_pandas().T


def harvests(percents, first=2025):
    return [Change("harvest", {"year": first + i}, set=x) for i, x in enumerate(percents)]


def test_the_graph_finds_the_simultaneous_part():
    (loop,) = (stage for stage in GRAPH.stages if GRAPH.feedback(stage))
    assert GRAPH.feedback(loop) == ("pwav",)
    names = {node.name for node in loop}
    assert {"output", "hours_worked", "materials"} < names
    assert not names & {"buildings", "desired_output", "stocks"}


@pytest.mark.parametrize(("table", "scenario"), [("2", "original"), ("3", "revised")])
def test_published_multipliers_are_met(table, scenario):
    paper = published_multipliers()[table]
    miss = (frame(scenario).loc[paper.index, paper.columns] - paper).abs().max()
    assert miss["fXa"] < 25 and miss["Xa_il"] < 10 and miss["fE01"] < 70
    assert len(miss) == 12 and (miss < 0.03 * paper.abs().max()).all()


def test_per_cent_multipliers_round_to_table_3():
    percent = frame("revised", "multiplier_percent").loc[2023:2024]
    assert percent["fXa"].tolist() == pytest.approx([0.42, 0.32], abs=0.01)
    assert percent["fKnba"].tolist() == pytest.approx([0.04, 0.07], abs=0.005)


@settings(max_examples=10)
@given(st.floats(-0.05, 0.05), st.floats(0, 0.1), st.floats(0, 0.05), st.integers(2006, 2050))
def test_without_a_shock_the_block_stays_on_its_steady_path(growth, inflation, saving, first):
    rates = {"growth": growth, "inflation": inflation, "productivity_growth": saving}
    p = replace(P, baseline={**P.baseline, **rates})
    last = simulate(p, ShockPath(), range(first, first + 6))[-1]
    expected = steady_state(p, last.year)
    expected["fE01"] = p.baseline["fE01"] * (1 + growth) ** (last.year - 2022)
    assert {name: last.values[name] for name in expected} == pytest.approx(expected, abs=1e-6)


def test_first_year_before_the_revision_equals_a_one_equation_solution():
    base = P.baseline
    fXa = base["fXa"]
    labour, energy, materials = (
        base[price] * base[factor]
        for price, factor in (("la", "Hqa"), ("pvea", "fVea"), ("pvma", "fVma"))
    )

    def excess(output):
        normal = (output - 350) / fXa
        cost = labour * normal**0.1 + energy * normal
        cost += materials * normal ** (1 + P.material_price_response)
        pwav = cost / (labour + energy + materials) / (output / fXa)
        return (fXa + 350) * pwav**-P.ekpfxa - output

    expected = brentq(excess, fXa, 2 * fXa) - fXa
    assert frame("original").loc[2022, "fXa"] == pytest.approx(expected)


@settings(max_examples=10)
@given(st.lists(st.floats(-40, 40).filter(bool), min_size=1, max_size=6), st.floats(0.02, 0.9))
def test_any_path_of_harvests_moves_output_by_hostkor_and_no_factor(percents, tfxa):
    speed = Change("parameters", {"parameter": "tfxa"}, set=tfxa)
    result = frame(Scenario([*harvests(percents), speed]))
    expected = np.pad(150 * np.array(percents), (0, len(result) - len(percents)))
    assert result.index[0] == 2025 and len(result) >= len(percents) + 2
    assert result["hostkor"].to_numpy() == pytest.approx(expected)
    assert result["fXa"].to_numpy() == pytest.approx(expected, abs=1e-3)
    assert not result[["fVma", "fVea", "Hqa", "fKnba", "fKnma", "fXnf", "pwav"]].any(axis=None)


def test_without_a_price_response_the_shock_fades_by_tfxa():
    still = Change("fitted", {"parameter": ["ekpfxa", "elpfxa"]}, set=0)
    percent = frame(Scenario([still], extends="revised"), "multiplier_percent")["fXa"]
    expected = np.log1p(350 / P.baseline["fXa"]) * 0.85 ** np.arange(5)
    assert np.log1p(percent.to_numpy() / 100) == pytest.approx(expected)


def test_a_harvest_goes_two_thirds_to_stocks_and_comes_out_over_two_years():
    plain = [
        Change("fitted", {"parameter": "stock_response"}, set=0),
        Change("fitted", {"parameter": "exports_per_farm_output"}, set=1),
    ]
    result = frame(Scenario(plain, extends="one_year"))
    third = 350 / 3
    assert result["fIla"].tolist() == pytest.approx([2 * third, -third, -third, 0, 0], abs=1e-4)
    assert result["fE01"].tolist() == pytest.approx([third, third, third, 0, 0], abs=1e-4)
    assert not result["fE01k"].any()


def test_stocks_obey_their_implicit_equation():
    level = frame("original", "level")
    change, hostkor = (level["fXa"] - level["fIla"]).diff(), level["hostkor"]
    weight = P.stock_first_year
    expected = P.stock_response * (weight * change + (1 - weight) * change.shift())
    expected += 2 / 3 * (hostkor - hostkor.shift() / 2 - hostkor.shift(2) / 2)
    assert level["fIla"].tolist()[2:] == pytest.approx(expected.tolist()[2:])


def test_the_tail_of_a_harvest_is_the_impulse_response_of_the_stock_equation():
    result = frame("one_year", years=40)
    harvest = np.pad([350.0], (0, 39))
    # With Z = fXa - fIla: (1 + A(L)) fIla = (A(L) + B(L)) hostkor, in the lag operator L.
    weight = P.stock_first_year
    on_sales = P.stock_response * np.convolve([weight, 1 - weight], [1, -1])
    on_harvest = 2 / 3 * np.array([1, -0.5, -0.5])
    expected = lfilter(on_sales + on_harvest, on_sales + np.array([1, 0, 0]), harvest)
    assert result["fIla"].to_numpy() == pytest.approx(expected, abs=1e-4)
    assert result["fIla"].sum() == pytest.approx(0, abs=1e-3)
    assert result["fE01"].sum() == pytest.approx(350 * P.exports_per_farm_output)


def test_one_year_is_the_revised_run_with_the_counter_shock_written_out():
    share = (1 + 350 / P.baseline["fXa"]) ** -0.85 - 1
    size = share * P.baseline["fXa"] * 1.015
    counter = Change("shock", {"variable": "fXa"}, set=size, from_year=2023, to_year=2023)
    by_hand = frame(Scenario([counter], extends="revised"))
    assert size == pytest.approx(-0.85 * 350, rel=0.015)
    assert frame("one_year").to_numpy() == pytest.approx(by_hand.to_numpy(), abs=1e-4)


@pytest.mark.parametrize(
    ("when", "first", "last"),
    [
        ({}, 2022, 2026),
        ({"from_year": 2010}, 2010, 2014),
        ({"from_year": 2030}, 2030, 2034),
        ({"to_year": 2020}, 2020, 2024),
        ({"to_year": 2030}, 2022, 2032),
    ],
)
def test_the_years_of_a_run_follow_its_shock(when, first, last):
    years = frame(Scenario([Change("shock", {"variable": "pne01"}, set=1, **when)])).index
    assert (years[0], years[-1]) == (first, last)


def test_a_run_without_a_shock_says_why_nothing_moves():
    faster = [Change("parameters", {"parameter": "tfxa"}, set=0.3)]
    assert "Nothing moves" in str(adam_harvest.shock(Scenario(faster)))
    assert "Nothing moves" not in str(adam_harvest.shock(Scenario(faster, extends="revised")))


def test_a_lasting_price_rise_moves_output_by_the_long_run_elasticity():
    changes = [
        Change("shock", {"variable": "pne01"}, set=2, from_year=2022),
        Change("fitted", {"parameter": "material_price_response"}, set=0),
        Change("baseline", {"variable": "Spz"}, set=0),
    ]
    last = frame(Scenario(changes), "multiplier_percent", years=150).iloc[-1]
    expected = 100 * (1.02**P.elpfxa - 1)
    assert last[["fXa", "fKnba", "Hqa"]].tolist() == pytest.approx([expected] * 3, rel=1e-4)


def test_the_bundled_coefficients_are_what_the_fit_gives(cli, tmp_path):
    assert cli("harvest", "fit", "--out", tmp_path).status == 0
    fresh, bundled = (dict(SCHEMA.load(data=d).table("fitted").items()) for d in (tmp_path, None))
    assert (tmp_path / "fitted.csv").exists() and len(fresh) <= 10
    assert fresh == pytest.approx(bundled, abs=2e-3)


def test_the_fit_recovers_the_coefficients_behind_generated_tables():
    truth = {name: 0.8 * getattr(P, name) for name in FITTED}
    changes = [Change("fitted", {"parameter": name}, set=value) for name, value in truth.items()]
    cases = [
        (SCHEMA.load(name), frame(Scenario(changes, extends=name), years=3))
        for name in ("original", "revised")
    ]
    assert fit_to(cases) == pytest.approx(truth, rel=1e-3)


def test_the_drought_is_saved_with_its_multipliers(cli, tmp_path):
    run, gekko = tmp_path / "run", tmp_path / "drought.gcm"
    assert cli("harvest", "shock", "drought_2018", "--out", run, "--gekko", gekko).status == 0
    saved = load_run(run)
    values = saved.summary.set_index(["variable", "item", "year"])["value"].sort_index()
    assert values["multiplier", "fXa", 2018] == pytest.approx(-2100)
    assert (values["multiplier", "fE01"].loc[2018:2020] < 0).all()
    assert values["loop", "residual"].max() <= 1e-12
    assert saved["multiplier"].sel(item="Hqa").unit == "million hours"
    assert "hostkor <2018 2018> = -2100.0000;" in gekko.read_text(encoding="ascii")


def test_a_path_can_come_from_a_table_but_not_with_a_missing_year(tmp_path):
    table = tmp_path / "harvest.csv"
    table.write_text("year,value\n2070,-10\n2071,4\n", encoding="utf-8")
    assert frame(Scenario(), data=tmp_path)["hostkor"].loc[2070:2072].tolist() == [-1500, 600, 0]
    table.write_text("year,value\n2070,-10\n2072,4\n", encoding="utf-8")
    with pytest.raises(InputError, match="no row for year = 2071"):
        adam_harvest.shock(Scenario(), data=tmp_path)


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        (harvests([-5], first=1999), InputError, "its years are 2006–2060"),
        (harvests([-120]), InputError, "least allowed value, -100"),
        ([Change("series", multiply=2)], InputError, "read by the estimates"),
        (
            [*harvests([-50]), Change("baseline", {"variable": "fXa"}, set=5000)],
            SolveError,
            "In 2025, output",
        ),
    ],
)
def test_impossible_scenarios_name_their_cause(changes, error, message):
    with pytest.raises(error, match=message):
        adam_harvest.shock(Scenario(changes))


def test_validate_shows_all_twelve_variables_of_both_tables(cli):
    outcome = cli("validate", "harvest")
    starts = [line.split()[0] for line in outcome.out.splitlines() if line.strip()]
    assert [starts.count(name) for name in published_multipliers()["2"]] == [2] * 12
