"""Land that leaves farming."""

from functools import cache

import numpy as np
import pytest

from nordagri import Change, InputError, Scenario, kram
from nordagri.kram.inputs.schema import SCHEMA

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
FEW_GROUPS = Change("setting", {"setting": "groups"}, set=40)
LAND = 2_629_930


def solved(*changes, years=2, extends="frozen"):
    rows = kram.run(Scenario([FEW_GROUPS, *changes], extends=extends), years=years).summary
    return rows.pivot(index=["region", "variable", "item"], columns="year", values="value")


def target(use, hectares, **when):
    return Change("land_target", {"use": use}, set=hectares, **when)


def policy(instrument, value, **when):
    return Change("land_policy", {"instrument": instrument}, set=value, **when)


@cache
def forest():
    return solved(target("forest", 60_000), years=3)


def test_retiring_390000_ha_conserves_land_and_costs_about_its_rent():
    base = solved(years=3, extends="baseline").loc[""]
    both = target("rewetted", 140_000), target("forest", 250_000)
    run = solved(*both, years=3, extends="baseline")
    held = sum(run.xs((name, "total"), level=[1, 2]) for name in ("area", "land_retired"))
    assert held.loc[""].to_numpy() == pytest.approx(LAND, rel=1e-8)
    assert held[2022].to_numpy() == pytest.approx(held[2020].to_numpy(), rel=1e-8)
    assert run.loc[("", "land_retired", "total")].to_numpy() == pytest.approx([0, 390e3, 390e3])
    assert run.loc[("", "loop", "residual")].max() <= 1e-5

    change = (run.loc[""] - base)[2022]
    share = change / base[2022]
    assert 2000 < -1e6 * change["welfare"].sum() / 390_000 < 4000
    assert change["land_rent", "average"] > 0 > change["farms", "total"]
    assert share["area", "permanent_grass"] < share["area", "wheat"] < share["area", "potatoes"] < 0
    assert -0.03 < share["animals", "dairy_cows"] < 0
    peat = 70_000 * (24.65 + 1.97 + 3.1 - 6.8 - 0.5)
    trees = 250_000 * 9.6 * 2 / 10
    assert change["emissions", "land_co2e"] == pytest.approx(-(peat + trees) / 1e6)


def test_a_targets_shadow_price_retires_the_same_land_and_it_stays_out():
    price = forest().loc[("", "shadow_price", "forest"), 2021]
    paid = solved(policy("forest_payment", price, to_year=2021), years=3)
    for name in (("land_retired", "forest"), ("welfare", "budget")):
        ours, theirs = (run.xs(name, level=[1, 2]).to_numpy() for run in (paid, forest()))
        assert ours == pytest.approx(theirs, rel=1e-6, abs=1e-3)


def test_the_cheapest_region_gives_most_and_the_dearest_none():
    run = forest()[2021]
    share = run.xs(("land_retired", "forest"), level=[1, 2]) / run.xs(
        ("area", "total"), level=[1, 2]
    )
    rent = forest()[2020].xs(("land_rent", "average"), level=[1, 2])
    ranked = share[rent.drop("").sort_values().index].to_numpy()
    assert (np.diff(ranked) <= 0).all() and ranked[0] > ranked[-1] == 0


def test_the_last_hectare_costs_society_its_payment_less_the_support_that_it_loses():
    more = solved(target("forest", 70_000), years=3).loc["", 2022]
    fewer = forest().loc["", 2022]
    change, price = more - fewer, (more + fewer)["shadow_price", "forest"] / 2
    paid = 70_000 * more["shadow_price", "forest"] - 60_000 * fewer["shadow_price", "forest"]
    gained = 1e6 * change["welfare", "producer_surplus"]
    assert paid - gained == pytest.approx(10_000 * price, rel=0.05)


def test_a_regional_target_has_its_own_price_and_counts_toward_the_countrys():
    local = Change("regional_land_target", {"region": "DK02", "use": "forest"}, set=20_000)
    run = solved(local, target("forest", 60_000))[2021]
    assert run[:, "land_retired", "forest"][["", "DK02"]].tolist() == pytest.approx([60e3, 20e3])
    price = run[:, "shadow_price", "forest"]
    assert price["DK02"] > forest().loc[("", "shadow_price", "forest"), 2021] > price[""]


def test_taxes_on_peat_and_lime_are_paid_and_the_first_rewets_land():
    taxes = policy("peat_tax", 300, from_year=2021), policy("lime_tax", 750, from_year=2021)
    run = solved(*taxes).loc[""]
    after, rewetted = run[2021], run.loc[("land_retired", "rewetted"), 2021]
    assert 20_000 < rewetted < 140_000
    paid = 300 * after["land_emissions", "drained_peat"] + 750 * after["emissions", "liming_co2"]
    saved = -run.loc[("welfare", "budget"), 2020] * rewetted / LAND
    assert (after - run[2020])["welfare", "budget"] == pytest.approx(paid + saved, rel=0.02)


def test_a_target_beyond_the_room_is_refused_with_its_year():
    with pytest.raises(InputError, match=r"rewetted land in the country is 300,000 ha in 2022"):
        solved(target("rewetted", 300_000, from_year=2022))


def test_the_agreement_is_seven_levers_and_its_tax_is_in_the_money_of_2022():
    agreement, projection = (SCHEMA.load(name) for name in ("green_tripartite", "projection"))
    added = agreement.scenario.changes[len(projection.scenario.changes) :]
    assert len({change.part for change in added} - {None}) == 7 and all(c.part for c in added)
    for inputs in (agreement, SCHEMA.load("livestock_carbon_tax")):
        rates = [inputs.table("tax", year)["DK04", "livestock_co2e"] for year in (2029, 2032, 2035)]
        assert rates == pytest.approx([0, 480 / 1.0969, 750 / 1.0969])
    assert agreement.table("land_target", 2045).array().sum() == 390_000
