"""Whole runs of the bundled and of random scenarios."""

import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from nordagri import Change, Scenario, kram
from nordagri.kram.api import LAST_RUN
from nordagri.kram.inputs.schema import SCHEMA

FEW_GROUPS = Change("setting", {"setting": "groups"}, set=40)


def country(results, variable, item):
    rows = results.summary.query("variable == @variable and item == @item and region == ''")
    return rows.set_index("year")["value"]


def assert_sound(results):
    assert country(results, "loop", "residual").max() <= 1e-5
    assert results["balance_gap"].max() < 1e-4
    land = country(results, "area", "total") + country(results, "land_retired", "total")
    assert land.to_numpy() == pytest.approx(2_629_930, rel=1e-8)
    assert np.isfinite(results.summary["value"]).all()


def test_the_baseline_is_calm_and_farms_leave_at_the_observed_rate():
    results = kram.run("baseline")
    assert_sound(results)
    farms = country(results, "farms", "total")
    assert list(farms.index) == list(range(2020, 2030))
    observed = (35_050 / 41_370) ** (1 / 6) - 1
    assert (farms[2029] / farms[2020]) ** (1 / 9) - 1 == pytest.approx(observed, abs=0.007)
    for variable, item in (
        ("price", "pork"),
        ("price", "wheat"),
        ("animals", "pigs"),
        ("animals", "dairy_cows"),
        ("land_rent", "average"),
    ):
        assert country(results, variable, item).loc[2021:].pct_change().abs().max() < 0.01
    assert not results.warnings and results["land_rent"].min() > 2000

    # In the ten years to 2020, grazing farms lost a tenth of their land and pig farms a fifth.
    land = results["area"].sum("crop").groupby("farm_type").sum()
    growth = (land.sel(year=2029) / land.sel(year=2020)).to_series()
    assert growth[["dairy", "beef", "sows", "finishers", "crops"]].between(0.8, 1.15).all()

    # At unchanged prices, the first years follow the estimated trends.
    found = pd.read_csv(SCHEMA.folder / "estimated" / "responses.csv", index_col=[0, 1])["trend"]
    for series, variable, item in (
        ("area", "area", "wheat"),
        ("area", "area", "pulses"),
        ("herd", "animals", "dairy_cows"),
        ("herd", "animals", "suckler_cows"),
        ("herd", "animals", "pigs"),
    ):
        growth = np.log(country(results, variable, item)).diff().loc[2022:2024].mean()
        assert growth == pytest.approx(found[series, item], abs=0.008)


def test_frozen_stays_at_the_base():
    results = kram.run("frozen")
    assert_sound(results)
    table = results.summary.query("variable != 'loop'").pivot(
        index=["variable", "item", "region"], columns="year", values="value"
    )
    assert table.shape[1] == 10
    assert table[2029].to_numpy() == pytest.approx(table[2020].to_numpy(), rel=1e-4, abs=1e-3)


def test_a_price_shock_converges_without_a_cobweb():
    shock = Change("world_price", {"product": ["pork", "piglets"]}, multiply=1.3, from_year=2021)
    results = kram.run([FEW_GROUPS, shock], years=6)
    assert_sound(results)
    growth = country(results, "animals", "pigs").diff().loc[2021:]
    assert (growth > 0).all()
    # Most of the first year's pigs were bred before the news. After that, growth is even.
    assert growth.idxmax() == 2022
    assert growth.loc[2023:].to_numpy() == pytest.approx(growth.loc[2023:].mean(), rel=0.15)


def test_the_hindcast_runs_on_observed_prices_and_the_rules_of_2023():
    results, tables = kram.run("hindcast"), SCHEMA.load()
    assert_sound(results)
    wheat, level = country(results, "price", "wheat"), tables.table("price_level")
    assert wheat.to_numpy() == pytest.approx([1255, 1491, 2084, 1872, 1586.4, 1459])
    expected = results["expected_price"].sel(product="wheat").to_numpy()
    assert expected[2] == pytest.approx(0.75 * expected[1] + 0.25 * 1491 / level[2021])

    # Fertiliser is paid for at each year's real price, and farmers use less at once.
    year = results.data.sel(year=2022).sum("group")
    nitrogen = year["nitrogen"].sel(nitrogen_flow="mineral").item() * 7 * 2.9125 / level[2022]
    assert nitrogen < -year["account"].sel(entry="fertiliser") < 1.3 * nitrogen
    mineral = country(results, "nitrogen", "mineral")
    assert 0.75 < mineral[2022] / mineral[2020] < 0.88

    area = results["area"].sum("group")
    idle = area.sel(crop="fallow") / area.drop_sel(crop="permanent_grass").sum("crop")
    assert idle.sel(year=2022) < 0.04 <= idle.sel(year=2023)
    pulses = country(results, "area", "pulses")
    assert pulses[2023] > 1.1 * pulses[2022]
    assert "Prices in 2021–2025 are as observed" in str(results)


def test_the_levy_cuts_mineral_nitrogen_and_is_paid():
    results = kram.run(Scenario(FEW_GROUPS, extends="nitrogen_levy"), years=3)
    assert_sound(results)
    mineral = country(results, "nitrogen", "mineral")
    assert mineral[2022] < 0.95 * mineral[2021]
    taxes = results["account"].sel(entry="taxes", year=2022).sum().item()
    assert -taxes == pytest.approx(5 * mineral[2022], rel=0.005)


def test_the_milk_quota_binds_in_every_region_and_has_a_rent():
    results = kram.run(Scenario(FEW_GROUPS, extends="milk_quota"), years=3)
    assert_sound(results)
    milk = results["production"].sel(product="milk").groupby("region").sum()
    assert (milk.sel(year=2022) / milk.sel(year=2020)).to_numpy() == pytest.approx(0.95, rel=1e-4)
    assert list(country(results, "shadow_price", "milk_quota") > 0) == [False, False, True]


@pytest.mark.parametrize("seed", [202, 206, 207])
@pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
def test_mixed_prices_taxes_caps_and_land_rules_converge(seed):
    benchmark = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks/kram_convergence.py"))
    assert_sound(kram.run([FEW_GROUPS, *benchmark["mixed_scenario"](seed).changes], years=2))


@pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
def test_a_loop_that_stalls_with_acceleration_converges_without():
    benchmark = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks/kram_convergence.py"))
    assert_sound(kram.run(benchmark["mixed_scenario"](65), years=2))


@pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
def test_a_run_does_not_depend_on_the_one_before(base_run):
    LAST_RUN.forget()
    kram.run(Scenario(Change("policy", {"instrument": "set_aside"}, set=0.2)), years=1)
    assert kram.run("frozen", years=1).data.identical(base_run.data)


def test_clarabel_gives_the_same_answer():
    levy = [Change("tax", {"indicator": "mineral_nitrogen"}, set=5)]
    ours, second = (kram.run(levy, years=1, solver=name) for name in ("piqp", "clarabel"))
    for name in ("area", "animals", "land_rent"):
        assert ours[name].to_numpy() == pytest.approx(second[name].to_numpy(), rel=1e-3, abs=0.5)


def test_a_drought_surprises_the_plan_and_empties_next_years_store():
    results = kram.run(
        Scenario(Change("weather", multiply=0.7, from_year=2021, to_year=2021), extends="frozen"),
        years=3,
    )
    assert_sound(results)
    assert country(results, "area", "wheat")[2021] == pytest.approx(502_070, rel=1e-5)
    wheat = country(results, "production", "wheat")
    assert wheat[2021] / wheat[2020] == pytest.approx(0.7, rel=1e-5)
    assert country(results, "emergency_fodder", "total")[2021] > 100_000
    assert country(results, "price", "maize")[2022] > 1.2 * country(results, "price", "maize")[2020]
