"""Norway's instruments in the long run: who pays for each, and that large changes keep order."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nordagri import Change, InputError, Scenario, jordmod
from nordagri.jordmod.inputs.schema import SCHEMA
from nordagri.jordmod.plugin import MODEL
from nordagri.jordmod.submodels.support import share_within

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
BASE = "base_2024"
TABLES = SCHEMA.load(BASE)
CASES = Path(__file__).parent / "cases"


def run(*changes, **levers):
    return jordmod.run(Scenario(changes, extends=BASE), levers=levers)


def case(name):
    return jordmod.run(CASES / f"{name}.toml")


@pytest.fixture(scope="module")
def gain(bundled):
    """The change in farm income by one coordinate."""

    def by(results, name):
        change = results["farm_income"] - bundled(BASE)["farm_income"]
        return change.sum([dim for dim in change.dims if dim != name]).to_series()

    return by


def test_without_the_write_down_feed_is_dearer_and_growers_keep_their_price(bundled, figures, gain):
    results = case("no_write_down")
    change, by_type = figures(results) - figures(bundled(BASE)), gain(results, "farm_type")
    assert change["price", "feed_grain"] == pytest.approx(1.3161)
    assert change["price", "cattle_feed"] == pytest.approx(0.76, abs=0.02)
    assert abs(by_type["grain"]) < 40 and (by_type[["dairy", "pig", "broiler"]] < -30).all()
    assert change["welfare", "consumer_surplus"] < -0.5


def test_a_larger_write_down_reaches_imports_and_grows_no_wheat(bundled, check_equilibrium):
    results = run(Change("basic_support", {"output": "feed_grain"}, add=0.5))
    check_equilibrium(results)
    change = (results["import_price"] - bundled(BASE)["import_price"]).sel(product="feed_grain")
    assert change == pytest.approx(-0.5)
    assert results["processing"].sel(process="food_wheat").sum() < 1e-3
    with pytest.raises(InputError, match="write-down of feed_grain is larger than its price"):
        run(Change("basic_support", {"output": "feed_grain"}, add=5))


def test_jaeren_bears_a_stricter_manure_rule(bundled, gain, check_equilibrium):
    for results in (
        run(phosphorus_limit=3.2),
        case("manure_rule"),
        bundled("manure_regulation_2024"),
    ):
        check_equilibrium(results)
        by_region = gain(results, "region")
        assert by_region.idxmin() == "jaeren" and by_region["jaeren"] < -10 and by_region.sum() < 0
        assert results["manure_hauled"].idxmax() == "jaeren"
    # A decare's rent is the cost of hauling away the manure that it would take.
    assert results["spreading_rent"].sel(region="jaeren") == pytest.approx(2500 / (14 / 2.7))


def test_a_smaller_quota_bites_more_than_a_larger_one(bundled, figures):
    cut, rise = (
        100 * (figures(results) / figures(bundled(BASE)) - 1)["production", "cow_milk"]
        for results in (case("smaller_quota"), run(milk_quota=5))
    )
    assert -4.6 < cut < -2.5 and 0.5 < rise < -0.6 * cut


def test_no_region_delivers_more_than_its_quota():
    milk = run(milk_quota=-50)["farm_production"].sel(product="cow_milk").sum("farm_type")
    assert (milk <= 0.5 * TABLES.table("milk_quota").array() + 1e-6).all()


def test_a_ceiling_on_milk_moves_quota_to_smaller_farms(bundled, figures):
    results, base = run(milk_quota_ceiling=400_000), bundled(BASE)
    farms = (results["farms"] - base["farms"]).sel(farm_type="dairy").sum("region").to_series()
    now = figures(results) / figures(base)
    # The 126 million litres above the ceiling fill some 300 farms that are at it.
    assert 250 < farms.sum() < 450 and now["income_per_person_year", "dairy_xxl"] < 0.8
    assert 0.98 < now["production", "cow_milk"] < 1
    # The new dairy farms share the old ones' pigs and broilers, and add none.
    assert max(now["production", meat] for meat in ("pork", "poultry_meat")) < 1.002


def test_a_ceiling_on_payments_falls_on_the_largest_farms(bundled):
    def paid(kind, size, *changes):
        scenario = Scenario(changes, extends=BASE)
        lines = jordmod.farm_account(kind, size, "west", scenario=scenario)["value"]["support"]
        return lines.drop(["basic", "regional", "other", "total"], errors="ignore").sum()

    ceiling = Change("payment_limit", {"limit": "support_ceiling"}, set=900_000)
    assert paid("dairy", "xxl", ceiling) == pytest.approx(900_000)
    assert paid("sheep", "xs", ceiling) == paid("sheep", "xs")
    assert "No model farm reaches the ceiling" in run(support_ceiling=5e6).slack[0].text


@settings(max_examples=30, derandomize=True)
@given(st.floats(1, 100), st.floats(0, 200), st.floats(0, 1))
def test_a_ceiling_on_a_group_is_the_ceiling_on_its_farms(mean, ceiling, spread):
    farms = mean * np.linspace(1 - spread, 1 + spread, 2001)
    kept = mean * share_within(np.array([mean]), ceiling, spread).item()
    assert kept == pytest.approx(np.minimum(farms, ceiling).mean(), abs=0.02)


def test_more_people_eat_more_than_norway_grows(bundled, figures):
    change = figures(run(population=6)) - figures(bundled(BASE))
    with_no_more_output = figures(bundled(BASE))["self_sufficiency", "on_norwegian_feed"] / 1.06
    assert -0.06 * with_no_more_output < change["self_sufficiency", "on_norwegian_feed"] < -0.8
    assert change["production", "pork"] > 0


def test_a_tariff_that_still_shuts_imports_out_says_how_near_it_is():
    (found,) = case("cheese_tariff").slack
    assert "95.15 NOK, 3 % above the Norwegian price" in found.text


def test_a_tariff_in_per_cent_follows_the_world_price():
    levers = {lever.name: lever for lever in MODEL.levers(BASE)}
    assert levers["cheese_tariff"].today == pytest.approx(277)
    landed = run(beef_tariff=20, world_prices=-10)["import_price"].to_series()
    world = 0.9 * TABLES.table("world_price").series()
    assert landed["beef"] == pytest.approx(1.2 * world["beef"])
    assert landed["white_cheese"] == pytest.approx(3.77 * world["white_cheese"])
    assert landed["pork"] == pytest.approx(world["pork"] + 24.64)


def test_under_half_the_support_no_size_vanishes_while_a_smaller_one_stays(bundled):
    results = case("half_support")
    left = (results["farms"].sum("region") / bundled(BASE)["farms"].sum("region")).to_pandas()
    best_smaller = left.cummax(axis=1)
    assert (best_smaller - left).max().max() < 0.15
    assert left.loc["grain"].min() > 0.4


def test_mills_use_less_of_what_gets_dearer(bundled, figures, check_equilibrium):
    results = run(Change("world_price", {"product": "protein_feed"}, add=5.5))
    check_equilibrium(results)
    saved = results["feed_saved"].sum("demand_area").to_series()
    used = saved["protein_feed"] + results["imports"].sel(product="protein_feed").item()
    assert saved["protein_feed"] / used == pytest.approx(0.3) == -saved["feed_grain"] / used
    # The saving reaches the farms: half of 30 % of the fixed mix's 0.3 kg at 5.5 NOK.
    rise = (figures(results) - figures(bundled(BASE)))["price", "cattle_feed"]
    assert rise == pytest.approx(0.3 * 5.5 * (1 - 0.3 / 2), rel=0.01)


def test_grass_goes_to_grain_only_where_grain_grows(bundled):
    def moved(*changes):
        paid = Change("area_rate", {"crop": "grain"}, add=300)
        return (run(paid, *changes)["land_use"] - bundled(BASE)["land_use"]).sum("farm_type")

    free, fixed = moved(), moved(Change("response", {"response": "grass_to_grain"}, set=0))
    east = {"region": "east_lowland_1", "crop": "roughage"}
    assert free.sel(east) < 1.3 * fixed.sel(east) < 0
    assert abs(free - fixed).sel(region="north_norway", crop="grain") < 1e-3


def test_a_sum_larger_than_the_scheme_cannot_be_taken_from_it():
    small = {"relief_rate": TABLES.table("relief_rate").frame().assign(value=0.1)}
    with pytest.raises(InputError, match="cannot move -1,000 million NOK"):
        jordmod.run(BASE, data=small, levers={"relief_payments_spending": -1000})
