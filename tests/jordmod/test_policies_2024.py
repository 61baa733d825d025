"""How 2024 answers policies, against closed forms, identities and the signs of theory."""

from pathlib import Path

import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nordagri import Change, InfeasibleError, InputError, ModelWarning, Scenario, jordmod
from nordagri.jordmod.inputs import reuse
from nordagri.jordmod.inputs.schema import SCHEMA
from nordagri.jordmod.schemes import SUPPORT

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
BASE = "base_2024"
TABLES = SCHEMA.load(BASE)
CASES = Path(__file__).parent / "cases"
FLOOR = {"measure": "on_norwegian_feed"}


def run(*changes, **options):
    return jordmod.run(Scenario(changes, extends=BASE), **options)


def case(name, folder):
    text = (CASES / f"{name}.toml").read_text("utf-8").replace('"base"', f'"{BASE}"')
    (folder / "case.toml").write_text(text, "utf-8")
    return jordmod.run(folder / "case.toml")


def by_region(results, name):
    return results[name].sum([dim for dim in results[name].dims if dim != "region"])


@pytest.mark.parametrize("name", ["farm_income", "land_use", "employment", "farms"])
def test_a_small_and_a_large_cut_move_each_region_the_same_way(name, bundled, tmp_path):
    runs = run(Change("area_rate", multiply=0.95)), case("half_area_payment", tmp_path)
    small, large = (by_region(r, name) / by_region(bundled(BASE), name) - 1 for r in runs)
    assert (np.sign(small) == np.sign(large)).all()
    assert (abs(large) > abs(small)).all() and large.min() > -0.4
    assert large.sel(region="north_norway") < -0.02


def test_dear_world_prices_give_no_export_boom(bundled, tmp_path, check_equilibrium):
    results = case("dear_world", tmp_path)
    check_equilibrium(results)
    now, was = (r["farm_production"].sum(["farm_type", "region"]) for r in (results, bundled(BASE)))
    ratio = now / was
    assert ratio.min() > 0.85 and ratio.max() < 1.25
    assert (results["exports"] <= 0.06 * results["production"].sum("demand_area")).all()
    assert not results.warnings


@pytest.mark.parametrize("harvest", [{}, {"harvest": "roughage"}])
def test_lower_yields_bring_less_beef_and_less_area_payment(harvest, bundled, figures):
    poor, base = run(Change("crop_yield", harvest, multiply=0.9)), bundled(BASE)
    assert figures(poor)["production", "beef"] < figures(base)["production", "beef"] - 1
    assert (poor["budget_support"] - base["budget_support"]).sel(scheme="area") < 0


def test_a_group_with_fixed_prices_follows_its_elasticity(bundled):
    # One small group moves no price or rent to speak of.
    key = {"farm_type": "potato", "size": "s", "region": "west"}
    prices = bundled(BASE)["price"].sel(demand_area="northwest").to_series().dropna()
    prices["potatoes"] -= TABLES.table("marketing_cost")["potatoes"]
    lines = jordmod.farm_account(*key.values(), scenario=BASE, prices=prices.to_dict())
    margin = lines["value"]["output", "potatoes"] + lines["value"]["support", "total"]
    dearer = run(Change("family_wage", key, add=0.01 * margin / 1000))
    fall = 1 - (dearer["farms"] / bundled(BASE)["farms"]).sel(key)
    assert fall == pytest.approx(2 * 0.01 * lines["quantity"]["labour", "family"], rel=0.06)


def test_a_grass_farms_elasticity_is_to_its_fodder_and_support(bundled):
    key = {"farm_type": "roughage", "size": "s", "region": "east_forest"}
    lines = jordmod.farm_account(*key.values(), scenario=BASE)
    sold = lines["quantity"]["land", "roughage"] * 3.0
    sold *= TABLES.table("crop_yield")["east_forest", "roughage"]
    value = lines["value"]
    margin = sold + value["output"].sum() - value["inputs"].sum() + value["support", "total"]
    results = run(
        Change("family_wage", key, add=20),
        Change("response", {"response": "grass_to_grain"}, set=0),
    )
    extra, fall = (
        (results[name] - bundled(BASE)[name]).sel(key).item() for name in ("hidden_cost", "farms")
    )
    share = fall / bundled(BASE)["farms"].sel(key).item()
    assert share < 0 and share == pytest.approx(2 * extra / margin, rel=0.03)


def test_the_calibration_does_not_see_the_first_scenario(bundled):
    reuse.forget()
    cut = run(Change("headage_rate", multiply=0.5))
    assert cut["farms"].sum() < 0.95 * bundled(BASE)["farms"].sum()


def test_the_state_gets_the_tariff_within_a_quota(bundled, figures):
    dearer = figures(run(Change("quota_tariff", {"product": "beef"}, set=5)))
    gain = (dearer - figures(bundled(BASE)))["welfare", "tariff_revenue"]
    assert gain == pytest.approx(5 * 8.633 / 1000)


def test_concentrates_in_place_of_roughage_give_methane_too():
    def per_farm(results):
        goats = {"farm_type": "goat", "region": "north_norway"}
        emitted = results["methane"].sel(goats).sel(methane_source="digestion")
        return 1e6 * (emitted / results["farms"].sel(goats).sum()).item()

    only = Change("allowed_size", {"farm_type": "goat", "size": "s"}, set=0)
    poor = Change("crop_yield", {"harvest": "roughage"}, multiply=0.9)
    lost = 0.1 * TABLES.table("farm_area")["goat", "m", "north_norway", "roughage"]
    lost *= TABLES.table("crop_yield")["north_norway", "roughage"]
    change = per_farm(run(only, poor)) - per_farm(run(only))
    assert change == pytest.approx(lost * (14 - 1.15 * 21.5) / 1000, rel=0.05)


def test_land_in_use_follows_its_rent(bundled):
    cut, base = run(Change("landscape_rate", multiply=0.8)), bundled(BASE)
    used = by_region(cut, "land_use") / by_region(base, "land_use") - 1
    rent = (cut["land_rent"] / base["land_rent"] - 1).sel(land_class="all")
    np.testing.assert_allclose(used, 0.1 * rent, rtol=1e-4)
    assert (used < 0).all()


def test_without_quotas_there_is_more_milk_at_a_lower_price(bundled, figures, check_equilibrium):
    results = run(Change("milk_quota", remove=True))
    check_equilibrium(results)
    ratio = figures(results) / figures(bundled(BASE))
    assert 1.005 < ratio["production", "cow_milk"] < 1.05 and ratio["price", "cow_milk"] < 0.98
    assert results["producer_surplus"].sel(source="quota_rent") == 0


def test_no_support_costs_nothing_and_warns_that_it_is_far_from_the_base(check_equilibrium):
    with pytest.warns(ModelWarning) as caught:
        results = run(*(Change(table, multiply=0) for table in SUPPORT))
    check_equilibrium(results)
    assert not results["budget_support"].any()
    texts = " ".join(str(warning.message) for warning in caught)
    assert "sheep meat" in texts and "moves by over half" in texts and "below zero" in texts


def test_self_sufficiency_is_the_energy_that_is_not_imported(bundled):
    d = bundled("less_red_meat_2024").data
    food, feed = (TABLES.table(name).array() for name in ("food_energy", "feed_energy"))
    whole, other = TABLES.table("diet").array() * [1000, 1]
    eaten = food @ d.consumption.sum("demand_area").values
    own = eaten - food @ d.imports.values + other * (whole - eaten)
    expected = [100 * own / whole, 100 * (own - feed @ d.imports.values) / whole]
    assert d.self_sufficiency.values == pytest.approx(expected)


def test_the_floor_is_met_by_a_levy_and_a_subsidy_on_energy(bundled, figures):
    found, base = figures(bundled("self_sufficiency_2024")), figures(bundled(BASE))
    assert found["self_sufficiency", "on_norwegian_feed"] == pytest.approx(50)
    whole, other = TABLES.table("diet").array() * [1000, 1]
    per_kcal = found["shadow_price", "on_norwegian_feed_self_sufficiency_floor"] * 100 / whole
    energy = TABLES.table("food_energy")
    assert (found - base)["price", "food_grain"] == pytest.approx(per_kcal * energy["food_grain"])
    eaten = sum(energy[product] * x for product, x in found["consumption"].items())
    paid = bundled("self_sufficiency_2024")["budget_support"].sel(scheme="targets")
    assert paid == pytest.approx(per_kcal * (1 - other) * eaten)
    assert found["welfare", "dairy_profit"] == 0


def test_milling_wheat_costs_more_the_more_is_grown(bundled):
    d = bundled("self_sufficiency_2024").data
    grown = d.processing.sel(process="food_wheat").sum()
    gap = d.price.sel(product="food_grain") - d.price.sel(product="feed_grain")
    first = TABLES.table("processing_cost")["food_wheat"]
    assert grown > 50 and gap.sel(demand_area="east") == pytest.approx(first + 0.02 * grown)


def test_imported_feed_grain_does_not_pass_for_norwegian_wheat(check_equilibrium):
    no_wheat = Change("import_ceiling", {"product": "food_grain"}, set=0)
    results = run(no_wheat, Change("crop_yield", {"harvest": "feed_grain"}, multiply=0.5))
    check_equilibrium(results)
    harvest = results["farm_production"].sel(product="feed_grain").sum().item()
    assert results["processing"].sel(process="food_wheat").sum() == pytest.approx(0.3 * harvest)


def test_a_floor_out_of_reach_is_named():
    with pytest.raises(InfeasibleError, match=r"self_sufficiency_floor.*percentage points"):
        run(Change("self_sufficiency_floor", FLOOR, set=100), Change("land", multiply=0.3))


def test_a_shift_in_demand_scales_what_is_bought_at_a_given_price():
    imported = Change("tariff", {"product": "eggs"}, set=0)
    less = Change("demand_shift", {"product": "eggs"}, multiply=0.9)
    with pytest.warns(ModelWarning, match="other tastes"):
        shifted = run(imported, less)
    east = {"demand_area": "east", "product": "eggs"}
    assert (shifted["consumption"] / run(imported)["consumption"]).sel(east) == pytest.approx(0.9)
    with pytest.raises(InputError, match="cow_milk is no final product"):
        run(Change("demand_shift", {"product": "cow_milk"}, set=0.5))


def test_a_cap_at_a_taxs_emissions_has_that_tax_as_its_price(bundled, figures):
    taxed = figures(bundled("carbon_tax_2024"))
    where = {"group": "total", "indicator": "co2e"}
    capped = figures(run(Change("emission_cap", where, set=taxed["emissions", "co2e"])))
    assert capped["shadow_price", "co2e_cap"] == pytest.approx(1000, rel=1e-4)
    assert taxed["welfare", "emission_tax_revenue"] == pytest.approx(taxed["emissions", "co2e"])


def test_an_added_rule_keeps_the_welfare_account_whole():
    def fewer_sows(m):
        m.few = pyo.Constraint(expr=m.animals["jaeren", "sow"] <= 5)

    results = run(Change("self_sufficiency_floor", FLOOR, set=50), extend=fewer_sows)
    surplus, *parts = results["welfare"].values
    assert results["animals"].sel(region="jaeren", animal="sow").sum() == pytest.approx(5)
    assert surplus == pytest.approx(sum(parts) - results["budget_support"].sum().item(), abs=0.05)


def test_a_second_solver_agrees(bundled):
    other = jordmod.run("self_sufficiency_2024", solver="clarabel")
    for name in ("price", "farms"):
        np.testing.assert_allclose(other[name], bundled("self_sufficiency_2024")[name], rtol=1e-4)


SCALABLE = (*SUPPORT, "tariff", "world_price", "crop_yield", "land", "milk_quota", "demand_shift")
POLICIES = st.dictionaries(st.sampled_from(SCALABLE), st.floats(0.3, 1.5), max_size=4).map(
    lambda factors: [Change(table, multiply=x) for table, x in factors.items()]
)


@settings(max_examples=20, derandomize=True)
@given(POLICIES, st.sampled_from([0, 50]), st.sampled_from([0, 1500]))
def test_markets_clear_and_welfare_adds_up_under_any_policy(check_equilibrium, policy, floor, tax):
    rules = Change("self_sufficiency_floor", FLOOR, set=floor), Change("emission_tax", set=tax)
    check_equilibrium(run(*policy, *rules))


@settings(max_examples=12, derandomize=True)
@given(
    POLICIES,
    st.sampled_from(["cow_milk", "beef", "pork", "sheep_meat", "eggs", "feed_grain", "potatoes"]),
    st.floats(0.2, 3),
)
def test_supply_slopes_upward(policy, product, premium):
    paid = Change("support_rate", {"basis": product}, set=premium)
    was, now = (
        run(*changes)["farm_production"].sel(product=product).sum()
        for changes in (policy, [*policy, paid])
    )
    assert now >= was - 1e-4
