"""The first year of a policy, against the negotiators' own arithmetic."""

from pathlib import Path

import numpy as np
import pytest

from nordagri import Change, InputError, ModelWarning, Scenario, jordmod
from nordagri.jordmod.inputs.schema import SCHEMA
from nordagri.jordmod.plugin import MODEL

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
CASES = Path(__file__).parent / "cases"
SPENDING = [lever.name for lever in MODEL.levers("first_year") if lever.unit == "million NOK"]
INCOME, BUDGET = ("farm_income", "total"), ("support", "budget")


@pytest.fixture(scope="module")
def effect(bundled, figures):
    """The change in the summary, with billions as millions."""
    base = figures(bundled("first_year"))
    return lambda **levers: 1000 * (figures(jordmod.run("first_year", levers=levers)) - base)


def test_with_no_policy_it_is_the_base_year(bundled, figures):
    held, free = figures(bundled("first_year")), figures(bundled("base_2024"))
    np.testing.assert_allclose(held, free[held.index], rtol=1e-5, atol=1e-5)


@pytest.mark.parametrize("lever", SPENDING)
def test_a_billion_costs_a_billion_and_farms_get_it(lever, effect):
    change = effect(**{lever: 1000})
    assert change[BUDGET] - change["welfare", "tariff_revenue"] == pytest.approx(1000, abs=0.01)
    assert change[INCOME] == pytest.approx(1000, abs=0.01)
    assert change["farms", "total"] == pytest.approx(0, abs=1e-6)


def test_a_billion_is_a_billion_under_a_ceiling_too(effect):
    capped, more = (
        effect(support_ceiling=1e6),
        effect(support_ceiling=1e6, headage_payments_spending=1000),
    )
    assert more[BUDGET] - capped[BUDGET] == pytest.approx(1000, abs=0.01)


def test_a_package_is_the_sum_of_its_parts(effect, bundled):
    sold = bundled("first_year")["farm_production"].sum(["farm_type", "region"]).to_series()
    change = effect(
        milk_price=0.2, pork_price=1, headage_payments_spending=300, area_payments_spending=-100
    )
    assert change[INCOME] == pytest.approx(0.2 * sold["cow_milk"] + sold["pork"] + 200, rel=1e-5)
    assert change["price", "cow_milk"] == pytest.approx(200, rel=1e-5)
    assert change["consumption", "white_cheese"] == pytest.approx(0, abs=0.01)
    assert change["welfare", "economic_surplus"] == pytest.approx(0, abs=0.01)


def test_a_higher_grain_price_is_paid_by_feed_and_flour(bundled):
    base, dearer = bundled("first_year"), jordmod.run("first_year", levers={"grain_price": 0.1})
    tables = SCHEMA.load("first_year")
    grain = -tables.table("processing").series().xs("feed_grain", level="product")
    grain = grain.filter(like="_feed").rename_axis("product").to_xarray()
    made = base["farm_production"].sel(product=["feed_grain", "food_grain"]).sum("product")
    expected = 0.1 * (made - (base["farm_purchases"] * grain).sum("product"))
    np.testing.assert_allclose(dearer["farm_income"] - base["farm_income"], expected, atol=1e-3)


def test_an_agreed_price_stops_at_what_imports_cost(bundled):
    results = jordmod.run("first_year", levers={"pork_price": 10})
    pork = {"product": "pork"}
    price = results["price"].sel(pork).sel(demand_area="east")
    assert bundled("first_year")["price"].sel(pork).max() < price
    assert price <= results["import_price"].sel(pork) + 1e-6
    assert "not by the agreed 10.00" in results.slack[0].text


@pytest.mark.parametrize(
    ("base", "product", "cause"),
    [("base_2024", "beef", "use the base first_year"), ("first_year", "feed_grain", "threshold")],
)
def test_a_price_that_cannot_be_agreed_is_refused(base, product, cause):
    with pytest.raises(InputError, match=cause):
        jordmod.run(Scenario([Change("agreed_price", {"product": product}, set=1)], extends=base))


def test_a_drought_is_a_bad_year_and_no_mass_closure(bundled, figures):
    base, dry = bundled("first_year"), bundled("drought_first_year")
    for name in ("farms", "animals", "land_use", "fertiliser"):
        np.testing.assert_allclose(dry[name], base[name], rtol=1e-9)
    assert (figures(dry) / figures(base))["production", "feed_grain"] == pytest.approx(0.55)
    loss = (figures(dry) - figures(base))[INCOME]
    assert -7 < loss < -5
    lasting = figures(jordmod.run(CASES / "drought.toml")) - figures(bundled("base_2024"))
    assert lasting["first_year", "farm_income"] == pytest.approx(loss)


def test_a_cut_in_quotas_bites_at_once_and_a_rise_does_less(effect, bundled, figures):
    milk = ("production", "cow_milk")
    per_cent = figures(bundled("first_year"))[milk] * 10
    cut = effect(milk_quota=-5)
    assert cut[milk] / per_cent == pytest.approx(-5 * 0.85)
    assert abs(cut["price", "cow_milk"]) < 20 and cut[INCOME] < -250
    assert effect(milk_quota=5)[milk] / per_cent == pytest.approx(5 * 0.4)
    assert effect(milk_quota=30)[milk] / per_cent == pytest.approx(4.6)


def test_a_target_has_no_first_year(bundled):
    for name in ("self_sufficiency_2024", "less_red_meat_2024"):
        assert "first_year" not in set(bundled(name).summary["variable"])
    cap = Change("emission_cap", {"group": "total", "indicator": "co2e"}, set=1)
    with pytest.warns(ModelWarning, match="do not act: emission cap"):
        held = jordmod.run(Scenario([cap], extends="first_year"))
    assert held["co2e"].sum() == pytest.approx(bundled("first_year")["co2e"].sum().item())
