"""A change that is accepted must act, and reach the accounts."""

import numpy as np
import pytest

from nordagri import Change, InputError, Results, Scenario, kram
from nordagri.kram.inputs.schema import SCHEMA


def frozen(*changes: Change, years: int = 1) -> Results:
    return kram.run(Scenario(changes, extends="frozen"), years=years)


def test_progress_gives_a_sow_more_weaners_and_a_piglet_place_more_turns() -> None:
    progress = Change("animal_progress", {"animal": ["sows", "piglets"]}, set=0.02)
    data = frozen(progress, years=2).data.sum("group")
    table = SCHEMA.load().table("animal_output")
    for animal, product in (("sows", "weaners"), ("piglets", "piglets")):
        per_head = data["production"].sel(product=product) / data["animals"].sel(animal=animal)
        assert per_head.to_numpy() == pytest.approx(table[animal, product] * np.array([1, 1.02]))
    last = data.sel(year=2021)
    reared = (last["production"] - last["net_sales"]).sel(product="weaners")
    places = last["animals"].sel(animal="piglets")
    assert (reared / places).item() == pytest.approx(-1.02 * table["piglets", "weaners"], rel=1e-5)


@pytest.fixture(scope="module")
def milk_fed() -> Results:
    """Calves drink milk, and a tax starts long after the run."""
    milk = Change("animal_output", {"animal": "calves", "product": "milk"}, set=-0.3)
    return frozen(milk, Change("tax", {"indicator": "co2e"}, set=300, from_year=2030))


def test_a_market_product_that_an_animal_needs_is_bought_and_paid_for(milk_fed: Results) -> None:
    year = milk_fed.data.isel(year=0).sum("group")
    milk = year.sel(product="milk")
    drunk = 0.3 * year["animals"].sel(animal="calves").item()
    assert (milk["production"] - milk["net_sales"]).item() == pytest.approx(drunk)
    assert (milk["home_demand"] + milk["net_exports"]).item() == pytest.approx(
        milk["production"].item() - drunk
    )
    trade = year["account"].sel(entry=["sales", "feed_ingredients", "young_stock", "fodder_trade"])
    assert 1e6 * trade.sum().item() == pytest.approx((year["net_sales"] @ year["price"]).item())


def test_fodder_lost_to_weather_is_bought_once_and_paid_for_twice(base_run: Results) -> None:
    dry, normal = (
        results.data.isel(year=0).sum("group")
        for results in (frozen(Change("weather", {"crop_kind": "roughage"}, set=0.8)), base_run)
    )
    lost = (normal["production"] - dry["production"]).sel(product=["grass", "whole_crop"])
    tables = SCHEMA.load()
    fresh = [1 - tables.table("product_parameter")[p, "stored_share"] for p in lost["product"].data]
    bought = (normal["net_sales"] - dry["net_sales"]).sel(product=lost["product"])
    assert bought.to_numpy() == pytest.approx(lost.to_numpy() * fresh, rel=1e-4)
    paid = 1e6 * (normal["account"] - dry["account"]).sel(entry="fodder_trade").item()
    assert paid == pytest.approx(2 * (bought @ dry["price"]).item(), rel=1e-4)


def test_a_beet_quota_has_the_rent_that_an_equal_price_cut_would_match() -> None:
    regions = list(SCHEMA.load().sets["region"])
    quota = frozen(Change("quota", {"region": regions, "product": "sugar_beet"}, set=0.9))
    rows = quota.summary.set_index(["variable", "item", "region"])["value"]
    rent = rows["shadow_price", "beet_quota", ""]
    year = kram.base_year("frozen")
    price = year.inputs("sector")["last_expected_price"]
    price.loc[{"product": "sugar_beet"}] -= rent
    planned = year.solve("sector", last_expected_price=price)["area"]
    assert planned.sel(horizon=1, crop="sugar_beet").sum().item() == pytest.approx(
        rows["area", "sugar_beet", ""], rel=0.01
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            Change("animal_parameter", {"animal": "sows", "parameter": "roughage"}, set=0.2),
            "cannot give roughage to sows",
        ),
        (
            Change("animal_parameter", {"parameter": "livestock_units"}, multiply=2),
            "only serve to form the farm groups",
        ),
        (
            Change("animal_parameter", {"animal": "hens", "parameter": "protein_share"}, set=0.5),
            "hens has a grain_share and a protein_share that sum to more than 1",
        ),
        (Change("tax", set=1, to_year=2012), "ends in 2012, before the base year 2020"),
    ],
)
def test_a_change_that_could_not_act_is_refused(change: Change, message: str) -> None:
    with pytest.raises(InputError, match=message):
        frozen(change)


def test_a_run_that_ends_before_its_policy_says_so(milk_fed: Results, base_run: Results) -> None:
    assert "The run ends in 2020, before a change that starts in 2030." in str(milk_fed)
    assert "before a change" not in str(base_run)
