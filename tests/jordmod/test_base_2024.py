"""The edition of 2024: its base year, its tables and the commands on it."""

import numpy as np
import pandas as pd
import pytest

from nordagri import Change, InputError, ModelWarning, Scenario, jordmod, load_run
from nordagri.jordmod import model
from nordagri.jordmod.inputs import outlook
from nordagri.jordmod.inputs.groups import OBSERVED
from nordagri.jordmod.inputs.schema import SCHEMA
from nordagri.jordmod.outputs import validation_2024
from nordagri.jordmod.plugin import MODEL

BASE = "base_2024"
TABLES = SCHEMA.load(BASE)


def test_every_group_returns_with_no_bound_and_no_warning(bundled):
    results = bundled(BASE)
    observed = TABLES.table("farm_count").series()
    ours = results["farms"].to_series().dropna()
    np.testing.assert_allclose(ours[observed.index], observed, rtol=1e-6)
    assert model.solve(TABLES)["hidden"].held is None
    assert not results.warnings
    assert validation_2024.regions(results.data)["error, %"].abs().max() < 1


def test_the_base_has_the_rents_that_were_observed(bundled):
    d = bundled(BASE).data.sel(region="jaeren")
    rent = TABLES.table("observed_rent")
    assert d.land_rent.values[:2] == pytest.approx([rent["jaeren", x] for x in ("all", "arable")])
    assert d.quota_rent == pytest.approx(1.55)
    assert d.producer_surplus.sel(source="pmp_rent") == pytest.approx(0, abs=1e-3)


def test_support_emissions_and_self_sufficiency_are_near_the_statistics(bundled):
    found = validation_2024.totals(bundled(BASE).data)
    error = found["error, %"].abs()
    assert error["support"].max() < 10
    assert error["emissions"].max() < 15
    assert error["farm_price"].max() < 7
    assert (found["ours"] - found["observed"])["self_sufficiency"].abs().max() < 3


def test_hidden_costs_are_small():
    found = validation_2024.hidden_costs("farm_type")
    # Pigs and poultry earn more than the hired wage, which is the most that a family requires.
    assert found["net, %"].drop(["pig", "broiler"]).abs().max() < 15
    assert found.loc["all", "absolute, %"] < 7


def test_both_years_have_the_same_variables(bundled):
    old, new = bundled("base"), bundled(BASE)
    income = {"family_labour", "annual_result", "income_per_person_year"}
    only_2024 = {"self_sufficiency", "crop_swap", "regional_income_per_person_year", *income}
    assert set(new.data) - only_2024 == set(old.data)
    assert set(new.summary["variable"]) ^ set(old.summary["variable"]) == {
        "self_sufficiency",
        "first_year",
        "income_per_person_year",
        "measure_uptake",
        "climate_measures",
        "growers_price",
        "price_swing",
    }


@pytest.mark.parametrize("name", ["base", BASE])
def test_a_sweep_gets_the_regional_rows_of_the_page(name, bundled):
    quick = {row[:3]: row[4:] for row in MODEL.summarise(SCHEMA.load(name)) if row[2]}
    shown = {row[:3]: row[4:] for row in MODEL.page.regional(bundled(name))}
    assert quick.keys() == shown.keys()
    assert all(quick[key] == (pytest.approx(x), unit) for key, (x, unit) in shown.items())


def test_a_small_sheep_farm_is_paid_by_the_rules():
    key = ("sheep", "xs", "west")
    lines = jordmod.farm_account(*key, scenario=BASE)["value"]["support"]
    herd, area = (
        TABLES.table(name).series().sort_index()[key] for name in ("farm_herd", "farm_area")
    )
    assert lines["headage"] == pytest.approx(2105 * herd["sheep"], rel=0.04)
    paid = TABLES.table("paid_area")["west", "roughage", "roughage"] * area["roughage"]
    assert lines["area"] == pytest.approx(445 * paid, rel=0.02)
    assert lines["outfield"] == pytest.approx(546 * 1.698 * herd["sheep"], rel=0.03)
    assert lines["deduction"] == -6000


def test_a_region_in_two_zones_gets_each_rate_on_its_share():
    def area_payment(*changes):
        scenario = Scenario(changes, extends=BASE)
        lines = jordmod.farm_account("potato", "s", "north_norway", scenario=scenario)
        return lines["value"]["support", "area"], lines["quantity"]["land", "potatoes"]

    was, decares = area_payment()
    now, _ = area_payment(Change("area_rate", {"payment_zone": "7"}, add=100))
    share = TABLES.table("zone_share")["north_norway", "7"]
    assert 0 < share < 1 and now - was == pytest.approx(100 * share * decares)


def test_a_farms_labour_is_its_overhead_and_its_enterprises():
    key = ("grain", "xs", "east_forest")
    lines = jordmod.farm_account(*key, scenario=BASE)["quantity"]
    use = TABLES.table("factor_use").series().sort_index()["grain", "family_labour"]
    hours = TABLES.table("overhead")[key[:2]] * use["constant"]
    hours += use["scale"] * lines["land", "grain"]
    assert lines["labour", "family"] == pytest.approx(hours / 1845, rel=0.01)


def test_spare_spreading_area_is_land_less_four_decares_a_manure_unit():
    key = ("pig", "l", "jaeren")
    herd, area = (
        TABLES.table(name).series().sort_index()[key] for name in ("farm_herd", "farm_area")
    )
    units = (herd / TABLES.table("manure_unit").series()).sum()
    spare = jordmod.farm_account(*key, scenario=BASE)["quantity"]["output", "spreading_area"]
    unfit = area["roughage"] * (1 - TABLES.table("spreading_share")["jaeren"])
    assert spare < 0 and spare == pytest.approx(area.sum() - unfit - 4 * units)


def test_a_loss_of_roughage_is_bought_as_concentrates():
    key = ("dairy", "l", "west")
    poor = Scenario([Change("crop_yield", {"harvest": "roughage"}, multiply=0.9)], extends=BASE)
    was, now = (jordmod.farm_account(*key, scenario=s)["quantity"] for s in (BASE, poor))
    lost = 0.1 * was["land", "roughage"] * TABLES.table("crop_yield")["west", "roughage"]
    lost *= TABLES.table("relative_yield")["dairy"]
    assert (now - was)["inputs", "cattle_feed"] == pytest.approx(lost)
    assert now["land", "roughage"] == was["land", "roughage"]


# What each table needs in order to act: a row, or a cut deep enough to bind.
ROWS = {
    "relief_tier": ({"animal": "sheep", "tier": "1"}, 10),
    "area_tier": ({"crop": "roughage", "tier": "1"}, 100),
    "process_ceiling": ({}, 0.05),
    "support_rate": ({"basis": "decare"}, 50),
    "support_limit": ({"basis": "farm"}, 0.5),
    "support_by_region": ({"basis": "farm", "region": "west"}, 2),
    "support_by_size": ({"basis": "farm", "size": "s"}, 2),
    "processing_support": ({"process": "flour"}, 1),
    "bearable_loss": ({}, 1000),
    "export_price": ({"product": "eggs"}, 10),
    "export_limit": ({"product": "eggs"}, 1),
    "quota_tariff": ({"product": "beef"}, 5),
    "price_cap": ({"product": "fluid_milk"}, 10),
    "market_rule": ({"rule": "dairy_monopoly"}, 1),
    "allowed_size": ({"size": "xs"}, 0),
    "group_member": ({"group": "rural", "region": "jaeren"}, 1),
    "production_floor": ({"group": "total", "product": "beef"}, 99),
    "production_ceiling": ({"group": "total", "product": "pork"}, 99),
    "employment_floor": ({"group": "total"}, 45),
    "land_use_floor": ({"group": "total"}, 10.5),
    "import_ceiling": ({"product": "beef"}, 1),
    "unfunded_floor": ({"product": "sheep_meat"}, 1),
    "emission_tax": ({}, 100),
    "emission_factor": ({"coefficient": "leaching"}, 0.1),
    "emission_cap": ({"group": "total", "indicator": "co2e"}, 3),
    "self_sufficiency_floor": ({"measure": "total"}, 60),
    "percent_tariff": ({"product": "protein_feed"}, 1),
    "write_down": ({}, 0),
    "food_tax": ({"product": "pork"}, 5),
    "horizon": ({}, 1),
    "quota_ceiling": ({"output": "goat_milk"}, 90_000),
    "herd_limit": ({"animal": "hen"}, 5000),
    "phosphorus_limit": ({}, 2),
    "feed_substitute": ({}, 0.1),
    "measure_policy": ({"instrument": "subsidy"}, 1000),
    "manure_unit": ({"animal": "sheep"}, 0.5),
}


def test_every_table_acts():
    rules = [
        Change("support_rate", {"basis": "farm"}, set=1000),
        Change("employment_floor", {"group": "rural"}, set=28),
        Change("production_floor", {"group": "total", "product": "sheep_meat"}, set=28),
        Change("self_sufficiency_floor", {"measure": "on_norwegian_feed"}, set=46),
        Change("world_price", {"product": "eggs"}, multiply=3),
        Change("world_price", {"product": "protein_feed"}, multiply=1.5),
        Change("basic_support", {"output": "feed_grain"}, add=0.1),
        Change("phosphorus_limit", set=3),
        Change("measure_policy", {"instrument": "requirement"}, set=0.1),
    ]
    start = TABLES.with_changes(rules)

    def answer(inputs):
        return np.array([row[4] for row in MODEL.summarise(inputs) if row[0] != "shadow_price"])

    before, idle = answer(start), []
    # The outlook, zone_share and the first year have other tests; account_price moves nothing.
    for name in set(TABLES.table_names) - {
        *OBSERVED,
        *(table.name for table in outlook.TABLES),
        "zone_share",
        "agreed_price",
        "market_regulation",
        "account_price",
    }:
        where, value = ROWS.get(name, ({}, None))
        change = Change(name, multiply=0.98) if value is None else Change(name, where, set=value)
        after = answer(start.with_changes([change]))
        if after.shape == before.shape and np.allclose(after, before, rtol=1e-7, equal_nan=True):
            idle.append(name)
    assert not idle


@pytest.mark.parametrize("table", OBSERVED)
def test_a_scenario_cannot_change_what_was_observed(table, changed):
    with pytest.raises(InputError, match=f"'{table}' holds what was observed"):
        changed((table, {}, {"multiply": 1.1}), extends=BASE)


def test_an_elasticity_alone_returns_the_base_and_says_so(changed, bundled):
    with pytest.warns(ModelWarning, match="only shape the response"):
        results = changed(("supply_elasticity", {}, {"multiply": 2}), extends=BASE)
    np.testing.assert_allclose(results["farms"], bundled(BASE)["farms"], rtol=1e-6)


def test_a_rate_that_no_model_farm_gets_is_named(changed):
    with pytest.warns(ModelWarning, match="alters no payment"):
        changed(("area_rate", {"crop": "fruit"}, {"multiply": 2}), extends=BASE)


def test_edited_tables_are_the_base_year_and_a_scenario_is_a_policy(bundled, changed):
    tables = jordmod.tables(BASE)
    tables["area_rate"]["value"] *= 0.5
    with pytest.warns(ModelWarning, match="calibration absorbs"):
        edited = jordmod.run(BASE, data={"area_rate": tables["area_rate"]})
    np.testing.assert_allclose(edited["farms"], bundled(BASE)["farms"], rtol=1e-6)
    policy = changed(("area_rate", {}, {"multiply": 0.5}), extends=BASE)
    assert policy["farms"].sum() < 0.97 * edited["farms"].sum()


@pytest.mark.parametrize(
    ("name", "edit", "message"),
    [
        ("land", lambda f: f.assign(value=f["value"] / 2), "more than this table allows"),
        ("milk_quota", lambda f: f.assign(value=f["value"] / 2), "more than this table allows"),
        ("zone_share", lambda f: f[1:], "shares of north_norway add up to 0.2"),
        ("family_wage", lambda f: f[1:], "same groups as farm_count"),
        ("farm_herd", lambda f: f.replace({"size": {"xxl": "xl"}}), "already in row"),
        ("farm_area", lambda f: pd.concat([f, f[-1:].assign(size="xl")]), "has no group"),
    ],
)
def test_tables_that_cannot_be_a_base_year_are_refused(name, edit, message):
    with pytest.raises(InputError, match=message):
        jordmod.run(BASE, data={name: edit(TABLES.table(name).frame())})


def test_a_copied_folder_runs_and_its_edits_are_a_policy(cli, tmp_path, bundled):
    folder, out = tmp_path / "tables", tmp_path / "run"
    assert cli("init", "jordmod", folder, "--edition", "2024").status == 0
    assert cli("jordmod", "run", BASE, "--data", folder, "--out", out).status == 0
    assert load_run(out).data.equals(bundled(BASE).data)
    with pytest.raises(InputError, match=r"holds tables of 2024, .* the scenario is for 1998"):
        jordmod.run("base", data=folder)
    with pytest.raises(InputError, match=r"holds tables of 1998, .* the scenario is for 2024"):
        jordmod.run(BASE, data=jordmod.tables())
    rates = folder / "pasture_rate.csv"
    rates.write_text(rates.read_text("utf-8").replace("971", "1942"), "utf-8")
    outcome = cli("effect", folder)
    assert outcome.status == 0 and "base_2024" in outcome.out
