"""Policies that meet in a market, targets beyond reach, and taxes that must reach the budget."""

from functools import cache

import pytest

import nordagri
from nordagri import Change, InputError, Scenario, jordmod
from nordagri.jordmod.outputs.identities import identities

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
INCOME, MILK = ("farm_income", "total"), ("price", "cow_milk")


@pytest.fixture(scope="module")
def run():
    return cache(lambda base="first_year", **levers: jordmod.run(base, levers=levers))


@pytest.fixture(scope="module")
def moved(run, bundled, figures):
    return lambda **levers: figures(run(**levers)) - figures(bundled("first_year"))


def said(results):
    return " ".join(slack.text for slack in results.slack)


def assert_welfare_adds_up(results):
    welfare = results["welfare"].to_series()
    parts = welfare.drop("economic_surplus").sum() - results["budget_support"].sum().item()
    assert welfare["economic_surplus"] == pytest.approx(parts, abs=0.05)
    for one, other in identities(results).values():
        assert one == pytest.approx(other, abs=0.05)


def test_a_quota_cut_makes_room_for_imports_but_never_lifts_the_price(moved, run):
    imports, cut = moved(cheese_quota=8), moved(milk_quota=-15)
    both = moved(milk_quota=-15, cheese_quota=8)
    assert abs(imports[MILK]) < 0.03 and abs(both[MILK]) < 0.03
    # Farms pay for storing what the imports displace, until the cut leaves nothing to store.
    assert 1000 * imports[INCOME] == pytest.approx(-8 * (92 - 67.5), rel=0.03)
    assert both[INCOME] == pytest.approx(cut[INCOME], rel=0.005)
    assert "stores a surplus" in said(run(cheese_quota=8))
    assert "lowers tariffs" in said(run(milk_quota=-15))
    assert_welfare_adds_up(run(milk_quota=-15))


def test_in_the_first_year_buyers_pay_a_tax_until_the_stores_are_full(moved, run):
    small, large = moved(meat_tax=2), moved(meat_tax=10)
    assert abs(small["price", "poultry_meat"]) < 0.01 < -large["price", "poultry_meat"] < 10
    assert large["net_import", "poultry_meat"] == pytest.approx(-12)
    for change in (small, large):
        assert change["welfare", "consumer_surplus"] < change[INCOME] < 0
        assert change["support", "budget"] == pytest.approx(0, abs=1e-6)
    assert_welfare_adds_up(run(meat_tax=10))


def test_a_harvest_of_potatoes_moves_their_price_only_within_the_margin(moved, run, bundled):
    price = bundled("first_year")["price"].sel(product="potatoes", demand_area="east").item()
    assert moved(crop_yields=15)["price", "potatoes"] == pytest.approx(0, abs=0.01)
    assert moved(crop_yields=-30)["price", "potatoes"] == pytest.approx(0.1 * price, abs=0.01)
    assert any("below zero" in w.text for w in run(crop_yields=-50).warnings)


def test_better_grass_replaces_only_a_share_of_the_concentrates(run, bundled, figures):
    left = (figures(run(crop_yields=15)) / figures(bundled("first_year")))["production"]
    assert 0.85 <= left["cattle_feed"] < 0.87


def test_an_answer_says_when_grain_leaves_its_target_price_or_imports_start(run):
    surplus = run("base_2024", grain_yield=20)
    rows = surplus.summary.query("variable == 'growers_price' and item == 'feed_grain'")
    assert f"feed grain ({2.934 + 1.316 - rows['value'].item():.2f})" in said(surplus)
    assert "beyond the quotas, and set the Norwegian price" in said(
        run("base_2024", pork_tariff=40)
    )
    assert "even with no tariff" in said(run(grain_price=-0.5))


def test_a_tariff_that_is_set_by_name_outlasts_the_rest(run):
    results = run(tariffs=-100, beef_tariff=50)
    assert results["import_price"].sel(product="beef") == pytest.approx(1.5 * 55.79, rel=1e-3)


def test_a_sum_that_a_ceiling_would_take_back_is_refused():
    with pytest.raises(InputError, match="takes back most"):
        levers = {"support_ceiling": 800_000, "operating_grants_spending": 3000}
        jordmod.run("first_year", levers=levers)


def test_grain_that_better_grass_displaces_is_stored_at_the_target_price(run, bundled):
    base, record = bundled("first_year"), run(crop_yields=15)
    grain, good = (
        (x["farm_income"] - base["farm_income"]).sel(farm_type="grain").sum().item()
        for x in (record, run(grain_yield=15))
    )
    assert grain == pytest.approx(good, rel=0.2)
    assert "stored to hold the price" in said(record)
    assert_welfare_adds_up(record)


def test_a_floor_that_costs_more_than_hiring_says_so(bundled):
    def notices(floor):
        change = Change("employment_floor", {"group": "north_norway"}, set=floor)
        return " ".join(nordagri.effect([change], base=bundled("base_2024")).notices)

    assert "Do not rely on this cost" in notices(5)
    assert "Do not rely" not in notices(4.1)


def test_a_cost_that_is_meant_as_a_tax_names_the_tax(bundled):
    change = Change("marketing_cost", {"product": "beef"}, add=20)
    notices = " ".join(nordagri.effect([change], base=bundled("first_year")).notices)
    assert "reaches no budget" in notices and "food_tax" in notices


def test_a_tax_in_the_shops_is_paid_on_imports_too(run, bundled):
    base, taxed = bundled("base_2024"), run("base_2024", beef_and_lamb_tax=20)
    eaten, before = (
        x["consumption"].sel(product=["beef", "sheep_meat"]).sum().item() for x in (taxed, base)
    )
    revenue = taxed["welfare"].sel(account="other_tax_revenue").item()
    assert revenue == pytest.approx(20 * eaten) and eaten < before
    assert taxed["budget_support"].sel(scheme="processing") == pytest.approx(0, abs=0.01)
    fall = (base["price"] - taxed["price"]).sel(product="beef", demand_area="east").item()
    assert 0 < fall < 20
    assert_welfare_adds_up(taxed)


def test_feed_is_not_taxed_in_the_shops():
    change = Change("food_tax", {"product": "feed_grain"}, set=1)
    with pytest.raises(InputError, match="not sold in the shops"):
        jordmod.run(Scenario([change], extends="base_2024"))


def test_a_tax_on_one_meat_lifts_no_other_price_in_the_first_year(moved):
    change = moved(beef_and_lamb_tax=10)
    assert change[INCOME] < -0.1 and abs(change["price", "pork"]) < 0.01


def test_butter_carries_the_price_of_milk_that_powder_cannot(moved, bundled, figures):
    milk = figures(bundled("first_year"))["production", "cow_milk"]
    assert 1000 * moved(milk_price=0.9)[INCOME] == pytest.approx(0.9 * milk, rel=1e-4)
