"""Ordinary policy questions, each against the baseline, with what an economist would expect."""

from functools import cache
from pathlib import Path

import pytest

from nordagri import kram

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
CASES = Path(__file__).parent / "cases"
SURPLUS, RENT = ("welfare", "producer_surplus"), ("land_rent", "average")
LEACHED = "nitrogen", "leached"


@cache
def run(case):
    return kram.run("baseline" if case == "baseline" else CASES / f"{case}.toml", years=5)


@pytest.fixture
def effect(country):
    """The difference from the baseline, and the same as a share of it."""

    def found(case, year=2024):
        base = country(run("baseline"))[year]
        change = country(run(case))[year] - base
        return change, change / base

    return found


def test_retiring_a_fifth_of_the_land_costs_about_its_rent(effect):
    change, share = effect("retire_land")
    assert change["area", "fallow"] == pytest.approx(390_000, rel=0.03)
    assert 1000 < -change[SURPLUS] < -change["welfare"].sum() < 2000
    assert change["income", "total"] < -500
    assert -0.25 < share[RENT] < 0 < run("retire_land")["land_rent"].min()
    assert "Far outside the range" in run("retire_land").warnings[0].text


def test_each_hectare_set_aside_costs_a_few_thousand(effect):
    change, share = effect("set_aside")
    for cost in (change[SURPLUS], change["welfare"].sum()):
        assert 1500 < -1e6 * cost / change["area", "fallow"] < 5000
    assert max(change["income", "total"], change["operating_result", "total"]) < 0
    assert abs(share[RENT]) < 0.03
    assert not run("set_aside").warnings


def test_green_cover_cuts_leaching_and_leaves_the_rent_in_bounds(effect):
    for year in (2022, 2024):
        change, share = effect("green_cover", year)
        assert change[LEACHED] < -0.5 and change[SURPLUS] < 0
        assert -0.03 < share[RENT] < 0
    rent = run("green_cover")["land_rent"]
    assert rent.min() > 0 and rent.max() < 6000


def test_a_manure_limit_costs_haulage_and_makes_land_dearer(effect):
    change, _ = effect("manure_limit")
    assert max(change["income", "total"], change["welfare"].sum()) < 0
    # Crop farms are paid to take manure, and buyers bear what is left through higher prices.
    gain = (run("manure_limit")["producer_surplus"] - run("baseline")["producer_surplus"])[-1]
    by_type = gain.groupby("farm_type").sum().to_series()
    assert by_type["dairy"] < -50 and by_type["sows"] < 0 < by_type["crops"]
    assert change[RENT] > 50
    paid = (run("baseline")["account"] - run("manure_limit")["account"]).sel(year=2024)
    assert paid.sel(entry="haulage").sum() > 50


def test_under_a_leaching_cap_catch_crops_and_grass_gain_and_maize_loses(effect, country):
    assert country(run("leaching_cap")).loc[LEACHED, 2022:].to_numpy() == pytest.approx(112, 1e-4)
    for year in (2023, 2024):
        _, share = effect("leaching_cap", year)
        assert share["catch_crops", "total"] > 0.5
        assert min(share["area", "rotation_grass"], share["area", "permanent_grass"]) > 0
        assert max(share["area", "maize"], share["area", "pulses"]) < -0.02


@pytest.mark.parametrize("case", sorted(path.stem for path in CASES.glob("*.toml")))
def test_no_type_grows_in_number_because_it_earns_less(effect, case):
    # Exits follow the incomes of the years before.
    income = sum(effect(case, year)[0]["income"] for year in (2021, 2022, 2023))
    assert (effect(case)[1]["farms"][income < -5].drop("total", errors="ignore") < 0).all()


def test_the_area_payment_is_a_transfer_that_goes_into_the_rent(effect):
    change, share = effect("no_area_payment")
    assert (share["farms"] < 0).all()
    assert change[RENT] == pytest.approx(-2500, rel=0.05)
    assert change["welfare", "budget"] == pytest.approx(-change[SURPLUS], rel=0.01)


def test_lasting_losses_close_houses(effect):
    places = [effect("cheap_pigs", year)[1]["housing", "sows"] for year in (2022, 2023, 2024)]
    assert -0.15 < places[2] < places[1] < places[0] < 0
    _, share = effect("cheap_pigs")
    assert max(places[2], share["housing", "finishers"], share["farms", "sows"]) < -0.035


def test_dear_feed_and_dear_fertiliser_are_felt_together(effect):
    herds = [("animals", "dairy_cows"), ("animals", "finishers")]
    assert effect("input_shock", 2021)[1][herds].to_numpy() == pytest.approx(0, abs=1e-5)
    _, share = effect("input_shock", 2022)
    assert (share[[*herds, ("nitrogen", "mineral")]] < -0.001).all()


def test_half_the_nitrogen_converges_quickly(effect, country):
    assert country(run("half_the_nitrogen")).loc["loop", "iterations"].max() < 20
    change, share = effect("half_the_nitrogen")
    assert share["nitrogen", "mineral"] < -0.5 and change[SURPLUS] < -1000
