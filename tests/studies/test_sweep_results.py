"""Bands, rankings, goals and the folder, on formulas whose answers are known."""

import json
import math
import shutil
import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from nordagri import Change, InputError, Scenario, SolveError, ces_calib, jordmod
from nordagri.core import plugins
from nordagri.report import sweep as report
from nordagri.studies import sweep
from nordagri.studies.sweep import assembly
from nordagri.studies.sweep.job import Outcome
from nordagri.studies.sweep.journal import Journal
from nordagri.studies.uncertainty import AdditiveFit

CIRCLE = {"low": -math.pi, "high": math.pi}
UNIT = {"low": 0, "high": 1}


def ishigami(a, b, c):
    return math.sin(a) + 7 * math.sin(b) ** 2 + 0.1 * c**4 * math.sin(a)


def ishigami_indices():
    """The function's variance, split by integration."""
    a, b, ac = (1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * math.pi**8 * 8 / 225
    return np.array([[a, b, 0], [a + ac, b, ac]]) / (a + b + ac)


def test_sobol_indices_match_the_ishigami_function(toy):
    y = toy(ishigami, dict.fromkeys("abc", CIRCLE), design="sobol", samples=1024).select("y")
    for name, exact in zip(("first_order", "total_order"), ishigami_indices(), strict=True):
        assert y[name].to_numpy() == pytest.approx(exact, abs=0.03)
        assert (abs(y[name] - exact) < y[f"{name}_margin"]).all()
        assert (y[f"{name}_margin"] < 0.12).all()


def test_a_latin_hypercube_gives_first_order_indices_only(toy):
    spreads = dict.fromkeys("abc", CIRCLE)
    y = toy(ishigami, spreads, design="latin_hypercube", samples=2000).select("y")
    assert y["first_order"].to_numpy() == pytest.approx(ishigami_indices()[0], abs=0.05)
    assert "total_order" not in y


def test_an_input_with_no_effect_passes_the_noise_floor_one_time_in_twenty(toy):
    noise = np.random.default_rng(0)

    def unrelated(*_):
        return [(f"y{i}", "", "", None, value, "t") for i, value in enumerate(noise.random(300))]

    data = toy(unrelated, {"a": UNIT, "b": UNIT}, design="latin_hypercube", samples=60).data
    floor = AdditiveFit(data["input_value"].to_numpy()).noise_floor
    assert 0.02 < (data["first_order"] > floor).mean() < 0.08


def test_a_grid_splits_the_variance_exactly(toy):
    y = toy(lambda a, b, c: a + 2 * a * b + 0 * c, dict.fromkeys("abc", (-1, 1))).select("y")
    assert y["first_order"].to_numpy() == pytest.approx([0.2, 0, 0])
    assert y["total_order"].to_numpy() == pytest.approx([1, 0.8, 0])


def series(a, b, c):
    rows = [("y", "total", "", year, a * (year - 2020), "t") for year in (2022, 2020, 2021)]
    rows.append(("noise", "", "", None, 5 + 1e-10 * b, "t"))
    return rows + [("rent", "=cap", "north", None, a, "DKK")] * (a > 0.5)


def test_bands_and_results_that_only_some_cases_have(toy, tmp_path, monkeypatch):
    arguments = series, {"a": UNIT, "b": UNIT}
    found = toy(*arguments, design="latin_hypercube", samples=200, out=tmp_path / "out")
    y = found.select("y")
    assert y["band"].sel(year=2022).to_numpy() == pytest.approx(2 * y["quantile"], abs=0.02)
    assert (y["value"].sel(year=2021) == y["input_value"].sel(input="a")).all()
    assert found.select("y", year=2021)["mean"] == pytest.approx(0.5, abs=0.005)
    assert found.select("noise")["first_order"].isnull().all()
    rent = found.select("rent", region="north")
    assert (rent["count"], rent["value"].attrs["units"]) == (100, "DKK")
    assert rent["band"].sel(quantile=0.5) == pytest.approx(0.75, abs=0.01)
    table = pd.read_csv(tmp_path / "out" / "summary.csv").set_index("variable").loc["rent"]
    assert (table["item"], table["p95"]) == ("'=cap", pytest.approx(0.975, abs=0.01))
    with pytest.raises(InputError, match="2020 to 2022"):
        found.select("y", year=2030)

    monkeypatch.setattr(assembly, "_BLOCK_CELLS", 64)
    in_blocks = toy(*arguments, design="latin_hypercube", samples=200)
    xr.testing.assert_identical(in_blocks.data, found.data)


def fragile(a, b, c):
    if a > 0.9:
        raise SolveError("no equilibrium")
    if a < 0.1:
        warnings.warn("near the edge", stacklevel=1)
    return a + b / (a >= 0.05)


def test_failures_are_recorded_and_left_out(toy, tmp_path):
    arguments = {"design": "latin_hypercube", "samples": 100, "out": tmp_path / "out"}
    found = toy(fragile, {"a": UNIT, "b": UNIT}, **arguments)
    assert found.cases.groupby(["status", "message"]).size().to_dict() == {
        ("failed", "no equilibrium"): 10,
        ("failed", "ZeroDivisionError: float division by zero"): 5,
        ("solved", "near the edge"): 5,
        ("solved", ""): 80,
    }
    assert found.select("y")["count"] == 85
    assert "Failed cases: 15" in str(found)
    assert "may be biased" in str(found)
    on_disk = pd.read_csv(tmp_path / "out" / "cases.csv", index_col=0).fillna({"message": ""})
    pd.testing.assert_frame_equal(on_disk, found.cases, check_dtype=False, check_index_type=False)

    toy(ishigami, {"a": UNIT, "b": UNIT}, **arguments)
    assert toy.calls == 0
    mended = toy(ishigami, {"a": UNIT, "b": UNIT}, **arguments, options={"retry_failed": True})
    assert (toy.calls, mended.select("y")["count"]) == (15, 100)
    with pytest.raises(InputError, match="load the sweep again"):
        found.select("y")


def test_failures_cost_a_sobol_design_whole_blocks_and_a_grid_its_ranking(toy):
    y = toy(fragile, {"a": UNIT, "b": UNIT}, design="sobol", samples=256).select("y")
    whole = y["solved"].to_numpy().reshape(256, 4).all(axis=1).sum()
    assert f"{whole} of 256 blocks" in y.attrs["ranking"]
    share = 0.85**2 / (0.85**2 + 1)
    assert y["total_order"].to_numpy() == pytest.approx([share, 1 - share], abs=0.05)
    grid = toy(fragile, {"a": [0.5, 1], "b": [0, 1]})
    assert "first_order" not in grid.data
    assert "needs every case" in str(grid)
    with pytest.raises(SolveError, match=r"all 2 cases failed\. The first: no equilibrium"):
        toy(fragile, {"a": [1, 2]})


def test_the_area_under_a_straight_abatement_curve_is_half_the_tax(toy):
    curve = {"abatement": {"variable": "y"}}
    data = toy(lambda a, b, c: 10 - a / 100, {"a": [400, 0, 100]}, **curve).data
    assert data["abatement"].to_numpy() == pytest.approx([0, 1, 4])
    assert data["average_abatement_cost"].to_numpy()[1:] == pytest.approx([50, 200])
    assert data["average_abatement_cost"].attrs["units"] == "DKK/t"


def test_an_abatement_curve_with_unknown_parts_says_so_and_is_kept(toy):
    with pytest.warns(UserWarning, match="for 'parts'"):
        curve = toy(lambda a, b, c: -a, {"a": [0, 1]}, abatement={"variable": "y", "parts": "z"})
    assert "abatement" in curve.data and "abatement_by_part" not in curve.data


def goal(target, **more):
    return {"variable": "y", "target": target, **more}


def test_a_goal_is_met_and_a_resumed_search_repeats_no_run(toy, tmp_path):
    arguments = lambda a, b, c: -(a**3), {"a": {"low": 0, "high": 3}}
    found = toy(*arguments, goal=goal(-2, tolerance=1e-6), out=tmp_path / "out")
    assert found.goal["value"] == pytest.approx(2 ** (1 / 3), abs=1e-6)
    assert toy.calls == found.goal["trials"] < 15
    expected, log = found.data, tmp_path / "out" / "cases.log"
    log.write_bytes(b"".join(log.read_bytes().splitlines(keepends=True)[:-2]))
    resumed = toy(*arguments, goal=goal(-2, tolerance=1e-6), out=tmp_path / "out")
    assert toy.calls == 2
    xr.testing.assert_identical(resumed.data, expected)
    assert toy(*arguments, goal=goal(0)).goal["value"] == 0


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        (lambda a, b, c: 2 + a, "not bracketed: y is 2 t at a = 0 and 3 at 1"),
        (lambda a, b, c: 7.0, "not bracketed"),
        (fragile, "a = 0 failed: ZeroDivisionError"),
        (lambda a, b, c: math.nan, "y has no value at a = 0"),
    ],
)
def test_a_goal_that_cannot_be_met_says_why(toy, formula, message):
    with pytest.raises(SolveError, match=message):
        toy(formula, {"a": UNIT}, goal=goal(1))


def test_a_misspelt_result_costs_no_work(toy, tmp_path):
    out = tmp_path / "out"
    with pytest.raises(InputError, match="did you mean 'total'"):
        toy(series, {"a": UNIT}, goal=goal(1, item="totl"), out=out)
    assert toy.calls == 1
    assert toy(series, {"a": UNIT}, goal=goal(1), out=out).goal["output"] == "y, total, 2022"

    out = tmp_path / "grid"
    with pytest.warns(UserWarning, match="show 1: unknown variable 'nois'; did you mean 'noise'"):
        toy(series, {"a": [0, 1]}, show=[{"variable": "nois"}], out=out)
    mended = toy(series, {"a": [0, 1]}, show=[{"variable": "noise"}], out=out)
    assert (toy.calls, list(mended.cases)) == (0, ["a", "noise", "status", "message"])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"seed": 2}, "the seed,"),
        ({"samples": 5}, "the number of samples,"),
        ({"spreads": {"a": CIRCLE}}, "the varied inputs,"),
        ({"change": [{"table": "x", "add": 1}]}, "the scenario,"),
        ({"table": "x,value\na,0\nb,1\nc,0\n"}, r"the table \(x\),"),
    ],
)
def test_resuming_with_changed_inputs_is_refused(toy, tmp_path, change, words):
    out = tmp_path / "out"
    first = {"spreads": {"a": UNIT}, "design": "latin_hypercube", "samples": 4, "out": out}
    toy(ishigami, **first)
    (out / "notes.txt").write_text("mine", encoding="utf-8")
    before = {path: path.read_bytes() for path in out.iterdir()}
    second = first | change
    if text := second.pop("table", None):
        (tmp_path / "x.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=f"differs from this one in {words} so"):
        toy(ishigami, **second)
    assert before == {path: path.read_bytes() for path in out.iterdir()}
    toy(ishigami, **second, options={"overwrite": True})
    assert toy.calls == second["samples"]
    assert (out / "notes.txt").exists()


def test_folders_that_are_foreign_busy_unfinished_or_newer_are_refused(toy, tmp_path):
    with pytest.raises(InputError, match="something other than a sweep"):
        toy(ishigami, {"a": [0, 1]}, out=tmp_path, options={"overwrite": True})
    out = tmp_path / "out"

    def meddle(done, total, label):
        with pytest.raises(InputError, match="another sweep is running"):
            toy(ishigami, {"a": [0, 1]}, out=out, options={"overwrite": True})
        with pytest.raises(InputError, match="has not finished"):
            sweep.load(out)

    toy(ishigami, {"a": [0, 1]}, out=out, options={"progress": meddle})
    record = sweep.load(out).record
    (out / "sweep.json").write_text(json.dumps(record | {"format_version": 2}), encoding="utf-8")
    with pytest.raises(InputError, match="upgrade"):
        sweep.load(out)


def test_only_damaged_cases_are_solved_again(toy, tmp_path):
    arguments = ishigami, {"a": {"low": 1, "high": 2, "steps": 6}}
    expected = toy(*arguments, out=tmp_path / "out").data
    log = tmp_path / "out" / "cases.log"
    log.write_bytes(log.read_bytes().replace(b"[1.2]", b"[1.3]")[:-9])
    with pytest.warns(UserWarning, match="2 half-written or damaged lines"):
        resumed = toy(*arguments, out=tmp_path / "out")
    assert toy.calls == 2
    xr.testing.assert_identical(resumed.data, expected)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1), st.data())
def test_a_journal_cut_anywhere_keeps_exactly_its_whole_lines(tmp_path, values, data):
    path = tmp_path / "cases.log"
    path.write_bytes(b"")
    outputs = (("y", "æ\n", "", None, "t"),)
    cases = [Outcome(i, (x,), True, "", outputs, [x]) for i, x in enumerate(values)]
    journal = Journal(path, len(cases))
    for case in cases:
        journal.add(case)
    journal.close()
    kept = path.read_bytes()[: data.draw(st.integers(0, path.stat().st_size))]
    path.write_bytes(kept)
    journal, whole = Journal(path, len(cases)), max(0, kept.count(b"\n") - 1)
    assert journal.finished.sum() == whole
    for case in cases[whole:]:
        journal.add(case)
    assert [journal.read(i) for i in range(len(cases))] == cases
    journal.close()


@pytest.mark.filterwarnings("ignore:The run is on a corner:nordagri.ModelWarning")
def test_a_goal_of_jordmod_holds_in_an_ordinary_run():
    found = sweep.run("tariff_for_target", workers=0).goal
    change = Change("tariff", multiply=found["value"])
    summary = jordmod.run(Scenario([change], extends="dairy_deregulation")).summary
    surplus = summary.query("item == 'consumer_surplus'")["value"].item()
    assert surplus == found["reached"] == pytest.approx(25, abs=0.001)


def test_a_model_with_only_run_gets_the_users_own_files_as_they_were(tmp_path):
    data = tmp_path / "accounts"
    data.mkdir()
    for name in ("io", "primary", "hours", "capital"):
        shutil.copy(plugins.load_model("ces").schema.folder / f"{name}.csv", data)
    change = {"table": "elasticity", "where": {"node": "capital_labour"}}
    document = {"model": "ces", "vary": [change | {"set": [0.3, 0.6]}]}
    expected = ces_calib.calibrate(Scenario([Change(**change, set=0.6)]), data=data).summary

    def edit(*_):
        (data / "hours.csv").write_text("being edited", encoding="utf-8")

    found = sweep.run(document, data=data, out=tmp_path / "out", workers=0, progress=edit)
    np.testing.assert_array_equal(found.data["value"][1], expected["value"])
    with pytest.raises(InputError, match=r"the table \(hours.csv\)"):
        sweep.run(document, data=data, out=tmp_path / "out", workers=0)


def test_the_report_draws_the_numbers_of_the_sweep(toy):
    curve = toy(lambda a, b, c: 10 - a / 100, {"a": [0, 100, 400]}, abatement={"variable": "y"})
    line = report.plots(curve)["abatement"].axes[0].lines[0]
    assert line.get_xydata().tolist() == [[0, 0], [1, 100], [4, 400]]

    show = [{"variable": "y", "year": 2021}, {"variable": "noise"}]
    sample = toy(series, {"b": UNIT, "a": UNIT}, design="sobol", samples=128, show=show)
    plots = report.plots(sample)
    assert list(plots) == ["y, total, 2021: fan", "noise: fan", "y, total, 2021: ranking"]
    fan, ranking = (plots[f"y, total, 2021: {kind}"].axes[0] for kind in ("fan", "ranking"))
    assert fan.lines[0].get_ydata() == pytest.approx([0, 0.5, 1], abs=0.02)
    assert fan.collections[0].get_paths()[0].vertices[:, 1].max() == pytest.approx(1.9, abs=0.03)
    assert [label.get_text() for label in ranking.get_yticklabels()] == ["a", "b"]
    assert [bar.get_width() for bar in ranking.patches[:2]] == pytest.approx([100, 0], abs=3)


def test_the_report_keeps_text_as_text_and_goes_when_the_cases_change(toy, tmp_path):
    out, text = tmp_path / "out", "<script>$\\oops$"

    def hostile(a, b, c):
        if a == 1:
            raise SolveError(text)
        return [(text, "", "", None, a, text)]

    arguments = {"spreads": {"a": [0, 1, 2]}, "out": out, "name": text, "description": text}
    report.save(toy(hostile, **arguments), out)
    page = (out / "report.html").read_text(encoding="utf-8")
    assert "<script>" not in page
    assert "1 of 3 cases failed" in page
    assert pd.read_excel(out / "results.xlsx", engine="openpyxl")[["variable", "mean"]].iloc[
        0
    ].tolist() == [text, 1]
    toy(hostile, **arguments, options={"retry_failed": True})
    assert not (out / "report.html").exists()


def test_the_command_runs_a_copied_example_and_labels_generated_data(cli, tmp_path):
    assert "elasticities" in cli("scenarios", "ces").out
    cli("init", "ces", tmp_path / "mine")
    file, out = tmp_path / "mine" / "sweeps" / "elasticities.toml", tmp_path / "out"
    first = cli("sweep", file, "--out", out, "--workers", 0, "--no-report")
    assert (first.status, (out / "report.html").exists()) == (0, False)
    assert "12 of 12 cases solved" in first.out
    assert "EXAMPLE" in first.out
    assert cli("sweep", file, "--out", out).status == 0
    assert 'class="warning">EXAMPLE' in (out / "report.html").read_text(encoding="utf-8")
    assert cli("sweep", "tariffs", "--out", out).status == 2
    assert cli("sweep", "tariffs", "--workers", -1).status == 2
