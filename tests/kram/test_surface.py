"""KRAM's calls, as a modeller uses them."""

import subprocess
import sys

import pyomo.environ as pyo
import pytest

from nordagri import (
    Change,
    InfeasibleError,
    InputError,
    LoopSettings,
    ModelWarning,
    Scenario,
    kram,
    load_run,
    report,
)
from nordagri.kram.inputs.schema import SCHEMA

COWS = 540_000


def own_rules(m):
    def cows(m, t):
        most = m.dated(t, {2023: 0.99 * COWS / 1000, 2021: COWS / 1000})
        return sum(m.animals[t, :, "dairy_cows"]) <= most

    def rape(m, t, region):
        return (
            sum(m.area[t, g, "rape"] for g in m.groups_in[region] if (t, g, "rape") in m.area)
            <= 900
        )

    m.cow_limit = pyo.Constraint(m.planning_years, rule=cows, doc="thousand head")
    m.rape_limit = pyo.Constraint(m.planning_years, m.regions, rule=rape)


@pytest.fixture(scope="module")
def limited():
    return kram.run("frozen", years=2, extend=own_rules)


def shadow_prices(results, item):
    return results.summary.query("variable == 'shadow_price' and item == @item")


def test_an_own_rule_holds_from_its_year_in_the_whole_plan(limited, base_run):
    cows = limited["planned_animals"].sel(animal="dairy_cows").sum("group")
    base = base_run["animals"].sel(animal="dairy_cows").sum().item()
    assert base > 1.02 * COWS
    assert cows.sel(year=2020).to_numpy() == pytest.approx(base, rel=1e-5)
    assert cows.sel(year=2021).to_numpy() == pytest.approx([COWS, COWS, 0.99 * COWS], rel=1e-6)
    assert limited["planned_area"].sel(horizon=1, drop=True).equals(limited["area"])
    slack = shadow_prices(limited, "rape_limit")
    assert set(slack["region"]) == set(limited["area"]["region"].to_numpy())
    assert not slack["value"].any()


def test_a_tax_at_a_rules_shadow_price_gives_the_same_plan():
    def wheat(m):
        m.wheat_limit = pyo.Constraint(
            m.planning_years, rule=lambda m, t: sum(m.area[t, :, "wheat"]) <= 450, doc="thousand ha"
        )

    row = shadow_prices(kram.run("frozen", years=1, extend=wheat), "wheat_limit").iloc[0]
    assert (row["region"], row["unit"]) == ("", "DKK/ha")
    tax = Change("crop_parameter", {"crop": "wheat", "parameter": "payment"}, set=-row["value"])
    taxed = kram.run(Scenario(tax, extends="frozen"), years=1)
    assert taxed["area"].sel(crop="wheat").sum().item() == pytest.approx(450_000, rel=2e-3)


def test_an_extended_run_is_saved_with_its_rules(limited, tmp_path):
    report.save(limited, tmp_path / "run")
    stored = load_run(tmp_path / "run")
    assert list(shadow_prices(stored, "cow_limit")["value"] > 0) == [False, True]
    added = stored.record["extension"]["constraints"]
    assert [(c["name"], c["rows"]) for c in added] == [("cow_limit", 3), ("rape_limit", 15)]


def test_an_impossible_rule_is_named_and_reaches_no_other_run(base_run):
    def everywhere(m):
        m.much_wheat = pyo.Constraint(expr=sum(m.area["year 1", :, "wheat"]) >= 5000)

    with pytest.raises(InfeasibleError, match="much_wheat is missed by"):
        kram.run("frozen", years=1, extend=everywhere)
    assert kram.run("frozen", years=1).data.identical(base_run.data)


def test_the_loop_takes_settings_and_reports_each_iteration():
    seen, tax = [], Change("tax", {"indicator": "co2e"}, set=500)
    results = kram.run([tax], years=1, loop=LoopSettings(1e-2), on_iteration=seen.append)
    assert [i.residual for i in seen] == results["residual"][0].to_numpy().tolist()
    assert seen[-2].residual > 1e-2 >= seen[-1].residual > 1e-5
    assert results.record["loop"]["tolerance"] == 1e-2


def test_verbose_shows_the_residuals(cli):
    assert (
        "2020, iteration 1: residual" in cli("kram", "run", "frozen", "--years", 1, "--verbose").err
    )


def test_an_edited_frame_is_run_with_a_warning():
    rent = kram.tables()["base_land_rent"].assign(value=4500.0)
    with pytest.warns(ModelWarning, match="calibration absorbs"):
        results = kram.run("frozen", years=1, data={"base_land_rent": rent})
    assert results["land_rent"].to_numpy() == pytest.approx(4500, rel=1e-4)
    assert (results.record["currency"], results.record["price_year"]) == ("DKK", 2020)


def test_money_of_another_year_is_deflated_by_the_price_level():
    inputs = SCHEMA.load([Change("tax", {"indicator": "co2e"}, set=750, price_year=2022)])
    level = inputs.table("price_level")
    assert inputs.table("tax")["DK01", "co2e"] == pytest.approx(750 * level[2020] / level[2022])
    with pytest.raises(InputError):
        SCHEMA.load([Change("price_level", {"year": 2021}, set=1, price_year=2022)])


def test_base_year_is_the_function_though_its_subpackage_is_imported_first():
    code = (
        "import inspect, nordagri.kram.base_year.groups\n"
        "from nordagri.kram import base_year\n"
        "assert inspect.isfunction(base_year) and nordagri.kram.base_year is base_year"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
    assert dir(kram) == ["BaseYear", "base_year", "estimate", "run", "tables"]
