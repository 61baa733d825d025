"""2024 under shocks from abroad and deep cuts: what the tariffs absorb, and when farms close."""

import numpy as np
import pytest

from nordagri import Change, ModelWarning, Scenario, jordmod
from nordagri.jordmod.inputs.schema import SCHEMA
from nordagri.jordmod.schemes import SUPPORT

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
BASE = "base_2024"
TABLES = SCHEMA.load(BASE)
GRAIN = {"product": "feed_grain"}
FREE_TRADE = Change("tariff", set=0)


def run(*changes):
    return jordmod.run(Scenario(changes, extends=BASE))


@pytest.mark.parametrize(
    ("world", "landed"), [(1.0, 1.0 + 1.63), (2.0, 2.93392), (2.9, 2.93392), (3.1, 3.1)]
)
def test_the_tariff_holds_the_price_of_grain_as_far_as_it_can(world, landed, figures):
    results = run(Change("world_price", GRAIN, set=world))
    assert results["import_price"].sel(GRAIN) == pytest.approx(landed)
    assert figures(results)["price", "feed_grain"] == pytest.approx(landed)


def test_cheaper_grain_abroad_is_the_states_gain(bundled):
    cheap, base = run(Change("world_price", GRAIN, add=-0.5)), bundled(BASE)
    np.testing.assert_allclose(cheap["farms"], base["farms"], rtol=1e-6)
    gain = (cheap["welfare"] - base["welfare"]).sel(account=["tariff_revenue", "economic_surplus"])
    assert gain.values == pytest.approx(0.5 * base["imports"].sel(GRAIN).item(), rel=1e-5)


@pytest.mark.parametrize("product", ["feed_grain", "poultry_meat"])
def test_a_tariff_that_moves_nothing_says_why(product):
    with pytest.warns(ModelWarning, match=r"is only a limit|still shuts"):
        run(Change("tariff", {"product": product}, multiply=0.9))


def test_dear_world_prices_cut_poultry_through_its_feed(bundled, figures):
    dear = Change("world_price", multiply=1.5)
    feed = {"product": ["feed_grain", "food_grain", "protein_feed"]}
    with_feed, without, base = (
        figures(results)["production", "poultry_meat"]
        for results in (
            run(dear),
            run(dear, Change("world_price", feed, multiply=1 / 1.5)),
            bundled(BASE),
        )
    )
    assert with_feed < base < without < 1.1 * base


def test_farms_close_before_they_lose_more_than_they_can_bear(bundled, check_equilibrium):
    def per_farm(results):
        return 1e6 * results["farm_income"] / results["farms"].sum("size").where(lambda x: x > 0.5)

    cut = run(FREE_TRADE, *(Change(table, multiply=0.8) for table in SUPPORT))
    check_equilibrium(cut)
    bearable = TABLES.table("bearable_loss").series().to_xarray()
    assert (per_farm(cut).min("region") / bearable).min() > -1.5
    # With no such limit, the straight supply curves keep farms that lose a million a year.
    stubborn = run(FREE_TRADE, Change("bearable_loss", set=9e6))
    assert per_farm(stubborn).sel(farm_type="broiler").min() < per_farm(cut).min()


def test_with_no_other_distortion_a_subsidy_loses_its_triangle(figures):
    free = (FREE_TRADE, *(Change(table, multiply=0) for table in SUPPORT))
    start = (*free, Change("world_price", multiply=1.6))
    paid = Change("support_rate", {"basis": "cow_milk"}, set=0.002)
    change = figures(run(*start, paid)) - figures(run(*start))
    triangle = 0.002 * change["production", "cow_milk"] / 2
    assert triangle > 0
    assert -1000 * change["welfare", "economic_surplus"] == pytest.approx(triangle, rel=0.01)


def test_milling_wheat_is_taken_off_the_feed_grain(bundled):
    d = bundled("self_sufficiency_2024").data.sel(product=["food_grain", "feed_grain"])
    swapped = d.production.sum("demand_area") - d.farm_production.sum(["farm_type", "region"])
    level = d.processing.sel(process="food_wheat").sum().item()
    assert swapped.values == pytest.approx([level, -level])
    assert d.production.min() >= 0


def test_no_floor_is_met_by_eating_more_than_all_food(check_equilibrium):
    with pytest.warns(ModelWarning, match="more than double|over half|number of farms") as caught:
        results = run(Change("self_sufficiency_floor", {"measure": "on_norwegian_feed"}, set=95))
    check_equilibrium(results)
    assert len(caught) == 3
    eaten = TABLES.table("food_energy").array() @ results["consumption"].sum("demand_area").values
    assert eaten / 1000 == pytest.approx(TABLES.table("diet")["food_energy"])
