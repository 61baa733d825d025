import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from nordagri import jordmod
from nordagri.jordmod import model
from nordagri.jordmod.base_year import calibration, published
from nordagri.jordmod.inputs import reuse
from nordagri.jordmod.inputs.schema import SCHEMA
from nordagri.jordmod.outputs import validation

TOTALS = [
    ("employment", "total"),
    ("land_use", "total"),
    ("capital", "total"),
    ("support", "budget"),
    ("support", "border"),
    ("welfare", "economic_surplus"),
]


def test_table_2_2_is_met_but_for_livestock_capital():
    error = validation.farm_account()["error, %"].abs()
    assert len(error) == 33
    assert list(error.index[~(error <= 1)]) == [("capital", "livestock", "quantity")]
    assert error.max() < 1.5


def test_every_farm_result_is_within_3000_nok(bundled):
    ours = bundled("base")["farm_result"].to_series().dropna()
    printed = pd.Series(published.farm_results())
    assert len(ours) == len(printed) == 992
    assert np.abs(ours[printed.index].to_numpy() - printed.to_numpy()).max() < 3000


@pytest.mark.parametrize("name", ["base", "dairy_deregulation", "fixed_support"])
def test_the_printed_runs_are_met(name):
    error = validation.scenario(name)["error, %"].abs().fillna(np.inf)
    assert error["production"].max() < 3
    assert error["price"].max() < 3
    assert error[TOTALS].max() < 5


def test_the_summary_has_the_printed_variables_and_units(bundled):
    printed = pd.read_csv(SCHEMA.folder / "published" / "results.csv", encoding="utf-8")
    for name, part in printed.groupby("scenario"):
        ours = bundled(name).summary.set_index(["variable", "item"])["unit"]
        assert ours.index.is_unique
        assert [ours[key] for key in zip(part["variable"], part["item"], strict=True)] == list(
            part["unit"]
        )


def test_rents_that_nothing_was_fitted_to_match_table_v9_6(bundled):
    rent = bundled("base")["land_rent"]
    assert rent.sel(region="north_norway", land_class="all") == pytest.approx(258, rel=0.1)
    assert rent.sel(region="north_norway", land_class="arable") == pytest.approx(647, rel=0.1)
    assert rent.sel(region="east_lowland_1", land_class="food_grain") == pytest.approx(262, rel=0.1)


def test_the_worked_example_of_calculation_c():
    account = jordmod.farm_account("dairy_beef", "s", "west", scenario="fixed_support")
    by_hand = 50_000 + (174.29 * 100 + 14 * 14_000) * 1.25
    assert account.loc[("support", "total"), "value"] == pytest.approx(by_hand, rel=1e-4)


def test_all_calibrated_numbers_are_in_one_table():
    inputs = SCHEMA.load()
    holders = [
        name
        for name in inputs.table_names
        if "calibrated" in set(pd.read_csv(SCHEMA.folder / f"{name}.csv")["status"])
    ]
    assert holders == ["calibration"]
    assert inputs.record()["input_status"]["calibrated"] == len(inputs.table("calibration"))
    assert len(inputs.table("calibration")) <= 50
    filled = inputs.table("herd_output")["organic_dairy", "cow_milk"]
    assert filled == inputs.table("calibration")["organic_milk"]


def test_a_run_reads_no_published_result(monkeypatch, tmp_path, figures):
    shutil.copytree(SCHEMA.folder, tmp_path / "data", ignore=shutil.ignore_patterns("published"))
    expected = figures(jordmod.run("observed_base"))
    bare = replace(SCHEMA, folder=tmp_path / "data")
    for module in (model, published):
        monkeypatch.setattr(module, "SCHEMA", bare)
    for reader in (published.farm_results, published.active_farms, published.runs):
        reader.cache_clear()
    reuse.forget()
    with pytest.raises(FileNotFoundError):
        published.runs()
    assert figures(jordmod.run("observed_base")).equals(expected)


def test_the_farm_results_alone_give_the_farms_numbers():
    inputs = SCHEMA.load("base")
    fitted = dict(zip(inputs.sets["parameter"], calibration.fit_farms(inputs), strict=True))
    for name in ("organic_milk", "organic_area", "infield_area", "broiler_meat"):
        assert fitted[name] == pytest.approx(inputs.table("calibration")[name], rel=0.01)


def test_one_command_refits_the_bundled_numbers(cli, tmp_path, bundled, figures):
    assert cli("jordmod", "calibrate", "--out", tmp_path / "refit").status == 0
    refit = SCHEMA.load(data=tmp_path / "refit").table("calibration").series()
    kept = SCHEMA.load().table("calibration").series()
    # Feed and other livestock costs trade off against each other, so they are looser.
    assert (refit / kept - 1).abs().median() < 0.005
    assert refit.to_numpy() == pytest.approx(kept.to_numpy(), rel=0.15)
    for name in published.runs():
        ours, theirs = figures(jordmod.run(name, data=tmp_path / "refit")), figures(bundled(name))
        for variable in ("production", "price"):
            np.testing.assert_allclose(ours[variable], theirs[variable], rtol=0.005)


def test_validate_prints_the_comparison_and_marks_the_calibration(cli):
    outcome = cli("validate", "jordmod")
    assert outcome.status == 0
    for text in ("table 2.2", "992", "fixed_support", "calibrated numbers", "organic_milk"):
        assert text in outcome.out
    assert "unexplained" not in outcome.out
