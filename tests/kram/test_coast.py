"""Farms in catchments, and policy at the coast. benchmarks/coast.py tries all 37 catchments."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nordagri import Change, InputError, Scenario, compare, effect, kram
from nordagri.kram.base_year.districts import form_farms
from nordagri.kram.inputs.assumptions import assemble
from nordagri.kram.inputs.catchments import WITH_CATCHMENTS
from nordagri.kram.inputs.schema import SCHEMA

pytestmark = pytest.mark.filterwarnings("ignore:.*differ from the bundled:nordagri.ModelWarning")

YEARS, FIRST, LAST = 3, 2022, 2022
LOADS = {"West": 6000, "East": 4000, "Islands": 10000, "North": 15000}
NEEDS = {"West": 1800, "East": 800}
FEW_GROUPS = Change("setting", {"setting": "groups"}, set=50)
FIXED_PRICES = Change("setting", {"setting": "hold_prices"}, set=1)


def frame(columns, *rows):
    return pd.DataFrame(rows, columns=[*columns.split(), "value", "unit"]).assign(status="assumed")


# A user's own places. Southern Denmark is cut in two, and two places span two regions each.
PIECES = ("West", "DK03", 3), ("East", "DK03", 2), ("Islands", "DK01", 1), ("Islands", "DK02", 5)
PIECES += ("North", "DK04", 8), ("North", "DK05", 5)
PLACES = {
    "catchment": pd.DataFrame({"catchment": list(LOADS)}),
    "catchment_land": frame(
        "catchment region item", *((c, r, "farmland", 1e5 * n, "ha") for c, r, n in PIECES)
    ),
    "catchment_livestock": frame(
        "catchment region species",
        ("West", "DK03", "cattle", 3, "animal units"),
        ("East", "DK03", "cattle", 1, "animal units"),
    ),
    "catchment_load": frame(
        "catchment item",
        *((c, "load", tonnes, "t N") for c, tonnes in LOADS.items()),
        *((c, "need", tonnes, "t N") for c, tonnes in NEEDS.items()),
    ),
    "wetland_room": frame("catchment wetland", ("West", "nitrogen_wetland", 10_000, "ha")),
}


def rule(instrument, value, catchment=None):
    where = {"instrument": instrument} | ({"catchment": catchment} if catchment else {})
    return Change(
        "catchment_policy" if catchment else "coastal_policy", where, set=value, from_year=FIRST
    )


def scenario(*changes):
    return Scenario([FEW_GROUPS, FIXED_PRICES, *changes], extends="baseline", model="kram")


def solve(*changes):
    return kram.run(scenario(*changes), years=YEARS, data=PLACES)


def figure(run, variable, item, place="", year=LAST):
    rows = run.summary.set_index(["variable", "item", "region", "year"])["value"]
    return rows[variable, item, place, year]


@cache
def base():
    return solve(WITH_CATCHMENTS)


@cache
def west():
    return solve(rule("target", 1, "West"))


def change(run, variable, item, place=""):
    return figure(run, variable, item, place) - figure(base(), variable, item, place)


def tonnes_cut(run, place=""):
    return -1000 * change(run, "nitrogen", "at_coast", place)


def cost(run):
    return -sum(change(run, "welfare", party) for party in ("producer_surplus", "budget"))


def spread(*changes):
    assumptions = assemble(SCHEMA.load(Scenario([WITH_CATCHMENTS, *changes])), 1)
    return assumptions, form_farms(assumptions).groups


def test_the_official_catchments_keep_every_regions_crops_herds_and_farms():
    assumptions, groups = spread()
    observed, catchments = assumptions.observed, assumptions.layout.catchments
    assert catchments.need.sum() == pytest.approx(12_776e3, abs=500)
    assert len(set(catchments.catchment)) == 36, "Christiansø has no farmland"
    assert groups.in_region @ groups.area == pytest.approx(observed.area, rel=1e-6)
    assert groups.in_region @ groups.herd == pytest.approx(observed.herd, rel=1e-6)
    assert groups.in_region @ groups.holdings == pytest.approx(observed.census["holdings"].sum(1))
    land = observed.area.sum(axis=1)[catchments.region] * catchments.farmland
    assert groups.in_district @ groups.land == pytest.approx(land, rel=1e-6)


@settings(max_examples=5, deadline=None, derandomize=True)
@given(st.floats(0, 20_000), st.floats(0, 5_000), st.floats(0.05, 0.5))
def test_no_merging_loses_a_hectare_or_an_animal(piece, group, share):
    values = {"smallest_piece": piece, "smallest_group": group, "large_share": share}
    assumptions, groups = spread(
        *(Change("coastal_parameter", {"parameter": name}, set=x) for name, x in values.items())
    )
    assert groups.in_region @ groups.area == pytest.approx(assumptions.observed.area, rel=1e-6)
    assert groups.in_region @ groups.herd == pytest.approx(assumptions.observed.herd, rel=1e-6)


def test_cattle_stand_where_the_table_puts_them_and_other_animals_follow_the_land():
    def ratio(species):
        return np.divide(*(figure(base(), "animals", species, c, 2020) for c in ("West", "East")))

    assert ratio("cattle") == pytest.approx(3, rel=0.01)
    assert ratio("pigs") == pytest.approx(1.5, rel=0.01)


def test_base_loads_are_those_given_and_results_add_up_both_ways():
    for place, tonnes in LOADS.items():
        assert 1000 * figure(base(), "nitrogen", "at_coast", place, 2020) == pytest.approx(tonnes)
    regions = SCHEMA.load().sets["region"]
    for key in ("nitrogen", "at_coast"), ("welfare", "producer_surplus"), ("wetlands", "total"):
        for places in (LOADS, regions):
            parts = sum(figure(west(), *key, place) for place in places)
            assert parts == pytest.approx(figure(west(), *key))


def test_retention_has_the_spread_that_is_assumed():
    data = base().data.isel(year=0, group=(base().data["catchment"] == "West").to_numpy())
    reaching, land = 1 - data["retention"], data["area"].sum("crop")
    spread = reaching.weighted(land).std() / reaching.weighted(land).mean()
    assert spread == pytest.approx(0.4)


def test_with_no_target_the_country_is_that_of_the_regional_model():
    regional = solve()
    assert "at_coast" not in set(regional.summary["item"])
    for key in (
        *(("animals", "dairy_cows"), ("animals", "pigs"), ("area", "wheat"), ("farms", "total")),
        *(("nitrogen", "leached"), ("emissions", "total"), ("income", "total")),
    ):
        assert figure(base(), *key) == pytest.approx(figure(regional, *key), rel=0.01), key
    assert any("finer model" in note for note in compare(regional, west()).notes)


def test_a_target_is_met_by_its_own_farms_and_leaves_the_others_alone():
    assert tonnes_cut(west(), "West") == pytest.approx(NEEDS["West"], rel=1e-4)
    assert change(west(), "wetlands", "total", "West") > 1000
    for place in ("East", "Islands", "North"):
        assert abs(tonnes_cut(west(), place)) < 1e-3 * LOADS[place]
        assert change(west(), "area", "total", place) == pytest.approx(0, abs=1e-3)


def test_land_that_retains_least_does_most():
    def leached(run):
        return run["nitrogen"].sel(year=LAST, nitrogen_flow="leached").to_series()

    left = leached(west()) / leached(base())
    low, high = (left.filter(regex=f"West crops.*{x} retention").item() for x in ("low", "high"))
    assert low < high - 0.05


def test_the_shadow_price_as_a_levy_gives_the_same_cut():
    price = figure(west(), "coastal_price", "last_kg", "West")
    levied = solve(rule("levy", price, "West"))
    assert tonnes_cut(levied, "West") == pytest.approx(NEEDS["West"], rel=0.03)
    paid = levied["account"].sel(year=LAST, entry="coastal_levy").sum()
    assert -paid == pytest.approx(price * figure(levied, "nitrogen", "at_coast", "West"), rel=1e-4)
    assert cost(levied) == pytest.approx(cost(west()), rel=0.1)


def test_trade_and_wetlands_each_make_a_target_cheaper():
    for instrument in ("trade", "wetlands"):
        without = solve(rule("target", 1, "West"), rule(instrument, 0))
        assert tonnes_cut(without, "West") == pytest.approx(NEEDS["West"], rel=1e-4)
        assert cost(without) > 1.01 * cost(west())
    assert figure(without, "wetlands", "total") == 0
    trades = west()["account"].sel(year=LAST, entry="quota_trade")
    assert abs(trades.sum()) < 1e-6 * abs(trades).sum()


def test_the_state_can_bear_the_cost_and_other_policies_count_toward_the_target():
    forest = Change("land_target", {"use": "forest"}, set=100_000, from_year=FIRST)
    both = solve(rule("target", 1, "West"), forest)
    assert tonnes_cut(both, "West") == pytest.approx(NEEDS["West"], rel=1e-4)
    assert figure(both, "land_retired", "forest") == pytest.approx(100_000)

    paid = solve(rule("target", 1, "West"), rule("compensation", 1))
    assert change(west(), "welfare", "producer_surplus", "West") < -10
    assert change(paid, "welfare", "producer_surplus", "West") == pytest.approx(0, abs=1e-6)
    assert cost(paid) == pytest.approx(cost(west()), rel=0.01)


def test_a_target_for_one_year_converts_no_land_for_good():
    run = solve(replace(rule("target", 0.5, "West"), to_year=LAST))
    assert tonnes_cut(run, "West") == pytest.approx(NEEDS["West"] / 2, rel=1e-4)
    assert figure(run, "wetlands", "total") + figure(run, "land_retired", "total") < 1e-3


@pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
def test_a_target_out_of_reach_is_named_and_the_others_are_still_met():
    run = solve(rule("target", 1), rule("cut", 0.9, "East"))
    short = figure(run, "coastal_need", "shortfall", "East")
    assert short > 0 and figure(run, "coastal_need", "shortfall", "West") == 0
    assert tonnes_cut(run, "East") + short == pytest.approx(
        figure(run, "coastal_need", "asked", "East"), rel=1e-4
    )
    assert tonnes_cut(run, "West") == pytest.approx(NEEDS["West"], rel=1e-4)
    (warning,) = (str(w) for w in run.warnings if "not met" in str(w))
    assert "East" in warning and f"{short:,.1f}" in warning


def test_the_lever_is_compared_with_a_base_that_has_catchments():
    answer = effect(
        levers={"coastal_target": 50}, base=scenario(), from_year=FIRST, years=YEARS, data=PLACES
    )
    assert answer.base.summary.equals(base().summary)
    assert "nitrogen at the coast" in answer.sentence.lower() and not answer.notices
    assert {"nitrogen_at_coast_by_region", "coastal_price_last_kg_by_region"} <= set(answer.plots())


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (Change("catchment_land", {"region": "DK05"}, remove=True), "farmland in DK05"),
        (Change("catchment_land", {"catchment": "East"}, remove=True), "East has a load or a need"),
        (Change("catchment_land", {"catchment": "West"}, multiply=0.1), "DK03 West has too little"),
    ],
)
def test_a_spreading_that_cannot_hold_is_refused(change, said):
    with pytest.raises(InputError, match=said):
        solve(WITH_CATCHMENTS, change)
