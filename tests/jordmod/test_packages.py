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
    small, large = (moved(milk_quota=x, cheese_quota=8) for x in (-3, -15))
    assert imports[MILK] + 0.1 < small[MILK] < -0.1
    assert large[MILK] == pytest.approx(cut[MILK], abs=0.03)  # the port's; the mean is held
    assert large[INCOME] == pytest.approx(cut[INCOME], rel=0.005)
    assert "not the sum of the parts" in said(run(milk_quota=-15, cheese_quota=8))
    assert "sum of the parts" not in said(run(milk_quota=-15))


def test_grain_that_better_grass_displaces_is_stored_at_the_target_price(run, bundled):
    base, record = bundled("first_year"), run(crop_yields=15)
    grain, good = (
        (x["farm_income"] - base["farm_income"]).sel(farm_type="grain").sum().item()
        for x in (record, run(grain_yield=15))
    )
    assert grain == pytest.approx(good, rel=0.2)
    assert "stored at the target price" in said(record)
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
    revenue = (base["budget_support"] - taxed["budget_support"]).sel(scheme="processing").item()
    assert revenue == pytest.approx(20 * eaten) and eaten < before
    fall = (base["price"] - taxed["price"]).sel(product="beef", demand_area="east").item()
    assert 0 < fall < 20
    assert_welfare_adds_up(taxed)


def test_feed_is_not_taxed_in_the_shops():
    change = Change("food_tax", {"product": "feed_grain"}, set=1)
    with pytest.raises(InputError, match="not sold in the shops"):
        jordmod.run(Scenario([change], extends="base_2024"))
