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

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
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


def test_the_validation_has_all_fifteen_rents_and_the_regional_errors():
    found = validation.regions()
    rents = found.loc["land_rent"].query("printed > 0")
    assert len(rents) == 15
    assert (rents["error, %"].abs() < 10).sum() >= 8
    labour = found.loc["employment"]
    assert labour["printed"].sum() == pytest.approx(59.7, abs=0.15)
    moved = (labour["ours"] / labour["ours"].sum() - labour["printed"] / 59.6).clip(lower=0).sum()
    misplaced = validation.misplaced(found)["misplaced, %"]
    assert misplaced["employment", "total"] == pytest.approx(100 * moved)


def test_calculation_d_has_no_xs_farms_and_so_nears_its_printed_shadow_prices(bundled, figures):
    assert bundled("targeted_support")["farms"].sel(size="xs").sum() == 0
    prices = figures(bundled("targeted_support"))["shadow_price"]
    assert prices["rural_employment_floor"] == pytest.approx(172_000, rel=0.03)
    assert prices["land_use_floor"] == pytest.approx(83, rel=0.12)


@pytest.mark.parametrize("slip", [0, 1])
def test_meat_demand_follows_the_text_or_the_reports_slip(slip, changed):
    meats = ["beef", "pork", "sheep_meat", "poultry_meat"]
    p, x = np.array([33.08, 26.06, 33.97, 28.34]), np.array([90.7, 106.4, 23.0, 27.8])
    e = np.array([[9, -2, -1, -1], [-2, 8, -1, -1], [-1, -1, 9, 0], [-1, -1, 0, 14]]) / 10
    c = e * np.add.outer(p * x, p * x) / (2 * np.outer(p, p))
    intercept = x + (p * c.sum(axis=1) if slip else c @ p)
    d = changed(("market_rule", {"rule": "demand_slip"}, {"set": slip})).data
    east = d.sel(demand_area="east", product=meats)
    np.testing.assert_allclose(east.consumption, 0.491 * (intercept - c @ east.price.values), 1e-5)


def test_demand_prices_that_were_fitted_do_not_get_the_slip_as_well(changed, figures):
    table = jordmod.tables()["calibration"].assign(status="calibrated", source="A refit")
    as_text = changed(("market_rule", {"rule": "demand_slip"}, {"set": 0}))
    assert figures(jordmod.run(data={"calibration": table})).equals(figures(as_text))


def test_the_worked_example_of_calculation_c():
    account = jordmod.farm_account("dairy_beef", "s", "west", scenario="fixed_support")
    by_hand = 50_000 + (174.29 * 100 + 14 * 14_000) * 1.25
    assert account.loc[("support", "total"), "value"] == pytest.approx(by_hand, rel=1e-4)


def test_all_calibrated_numbers_are_in_one_table():
    inputs = SCHEMA.load()
    holders = [
        name
        for name in inputs.table_names
        if "calibrated" in set(pd.read_csv(SCHEMA.file(name))["status"])
    ]
    assert holders == ["calibration"]
    assert inputs.record()["input_status"]["calibrated"] == len(calibration.free_parameters(inputs))
    assert len(calibration.free_parameters(inputs)) == 27
    filled = inputs.table("herd_output")["organic_dairy", "cow_milk"]
    assert filled == inputs.table("calibration")["organic_milk"]


def test_a_run_reads_no_published_result(monkeypatch, tmp_path, figures):
    shutil.copytree(SCHEMA.folder, tmp_path / "data", ignore=shutil.ignore_patterns("published"))
    expected = figures(jordmod.run("observed_base"))
    bare = replace(SCHEMA, folder=tmp_path / "data", table_folder=tmp_path / "data" / "1998")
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
    fitted = dict(
        zip(calibration.free_parameters(inputs), calibration.fit_farms(inputs), strict=True)
    )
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
    for text in ("table 2.2", "992", "fixed_support", "calibrated numbers", "organic_milk", "V9.6"):
        assert text in outcome.out
    assert "unexplained" not in outcome.out
