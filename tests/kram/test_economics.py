"""Properties that any economist would require, on the fewest groups, with seeded policies."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from nordagri import Change, Scenario, kram
from nordagri.kram.inputs.schema import SCHEMA
from nordagri.kram.model import set_up
from nordagri.kram.outputs.page import PAGE

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
few = settings(max_examples=2, phases=[Phase.generate])
REGIONS = ["DK01", "DK02", "DK03", "DK04", "DK05"]
DISCOUNT = 0.96
ROUGHAGE = ["fodder_beet", "maize", "whole_crop", "grass"]
# Each is a table, a selection, and the values at which it barely and hard binds.
RESTRICTIONS = {
    "set_aside": ("policy", {"instrument": "set_aside"}, 0.03, 0.3),
    "green_cover": ("policy", {"instrument": "green_cover"}, 0.6, 0.85),
    "manure_limit": ("policy", {"instrument": "manure_limit"}, 145, 100),
    "catch_crops": ("catch_crop", {"parameter": "requirement"}, 0.23, 0.5),
    "rotation": ("crop_parameter", {"crop": "wheat", "parameter": "rotation_years"}, 4, 7),
    "quota_cut": ("policy", {"instrument": "quota_cut"}, 0.02, 0.4),
    "milk_quota": ("quota", {"region": REGIONS, "product": "milk"}, 0.99, 0.7),
    "leaching_cap": ("national_cap", {"indicator": "leached_nitrogen"}, 155, 115),
    "ammonia_cap": ("national_cap", {"indicator": "ammonia"}, 45, 40),
}
TAXES = {
    "co2e": (1500, ("emissions", "co2e")),
    "livestock_co2e": (1500, ("emissions", "livestock_co2e")),
    "mineral_nitrogen": (20, ("nitrogen", "mineral")),
    "nitrogen_surplus": (15, ("nitrogen", "surplus")),
    "leached_nitrogen": (80, ("nitrogen", "leached")),
    "ammonia": (60, ("ammonia", "total")),
    "phosphorus_surplus": (50, ("phosphorus", "surplus")),
}


def scenario(*changes, extends="frozen"):
    return Scenario([Change("setting", {"setting": "groups"}, set=40), *changes], extends=extends)


@cache
def unchanged(extends, years):
    return kram.run(scenario(extends=extends), years=years)


def restriction(name, strength, **when):
    table, where, mild, hard = RESTRICTIONS[name]
    return Change(table, where, set=mild + strength * (hard - mild), **when)


def present_value(by_year):
    return float(np.asarray(by_year) @ DISCOUNT ** np.arange(len(by_year)))


def surplus_gained(*changes):
    ruled = kram.run(scenario(*changes), years=3)
    gain = ruled["producer_surplus"] - unchanged("frozen", 3)["producer_surplus"]
    return present_value(gain.sum("group"))


@pytest.mark.parametrize("name", RESTRICTIONS)
def test_a_restriction_that_barely_binds_costs_something(name):
    """Its true cost is of second order, so any item that the plans overlook would show."""
    assert surplus_gained(restriction(name, 0)) < -1e-3


@settings(few, max_examples=4)
@given(
    st.dictionaries(
        st.sampled_from(list(RESTRICTIONS)[:7]), st.floats(0, 1), min_size=1, max_size=3
    )
)
def test_no_mix_of_restrictions_raises_producer_surplus(rules):
    assert surplus_gained(*(restriction(*rule) for rule in rules.items())) < -1e-3


@pytest.mark.parametrize("indicator", TAXES)
@few
@given(strength=st.floats(0.02, 1))
def test_a_tax_lowers_what_it_taxes_and_costs_less_than_its_rate(country, indicator, strength):
    highest, taxed = TAXES[indicator]
    rate = strength * highest
    run = country(kram.run(scenario(Change("tax", {"indicator": indicator}, set=rate)), years=1))
    base = country(unchanged("frozen", 3))[[2020]]
    change = run - base
    assert (change.loc[taxed] < 0).all()
    assert change.loc["welfare", "budget"].to_numpy() == pytest.approx(
        rate * run.loc[taxed].to_numpy(), rel=0.02
    )
    # Farms lose more than the tax that they pay, and less than what the old plan would have paid.
    # Rations overlook what their manure is worth, which is the half per cent allowed.
    lost, paid = -change.loc["welfare", "producer_surplus"], rate * run.loc[taxed]
    assert present_value(paid) < present_value(lost) < 1.005 * present_value(rate * base.loc[taxed])


@pytest.mark.parametrize("name", [None, *list(RESTRICTIONS)[:6]])
def test_land_rent_is_the_value_of_one_more_hectare(name):
    """Some groups get more land. What all farms gain, in the accounts, is those hectares' rent."""
    rng = np.random.default_rng(len(name or ""))
    rules = [restriction(name, rng.uniform(0.3, 0.8))] if name else []
    setup = set_up(SCHEMA.load(scenario(*rules)), 3)
    structure = setup.before["structure"]
    extra = 0.002 * structure.land * (rng.random(len(structure.land)) < 0.4)

    def surplus_and_rent(land):
        before = {**setup.before, "structure": structure._replace(land=land)}
        years = [step.values for step in replace(setup, before=before).steps()]
        surplus = [sum(year["welfare"].producer_surplus.values()).sum() for year in years]
        return present_value(surplus), present_value(
            [y["plan"].land_rent[0] @ extra for y in years]
        )

    # The accounts value the last stores at base-year prices, so the two agree only so closely.
    (before, rent), (after, then) = (surplus_and_rent(structure.land + e) for e in (0, extra))
    assert after - before == pytest.approx((rent + then) / 2, rel=0.04)


@few
@given(strength=st.floats(0.2, 1), rule=st.sampled_from(list(RESTRICTIONS)[:4]))
def test_the_welfare_account_adds_up(country, strength, rule):
    tax = Change("tax", {"indicator": "co2e"}, set=800 * strength, from_year=2021)
    run = kram.run(
        scenario(tax, restriction(rule, strength, from_year=2021), extends="baseline"), years=3
    )
    rows = run.summary.query("variable == 'welfare'").pivot(
        index=["item", "year"], columns="region", values="value"
    )
    assert rows[""].to_numpy() == pytest.approx(rows[REGIONS].sum(axis=1).to_numpy(), abs=1e-6)
    for name in ("producer_surplus", "budget", "consumer_surplus"):
        entries = run[f"{name}_account"].sum(["group", f"{name}_entry"])
        assert rows.loc[name, ""].to_numpy() == pytest.approx(entries.to_numpy(), abs=1e-6)

    # Farms get what the state pays, and buyers lose the rise in the price of their goods.
    transfers = run["account"].sel(entry=["taxes", "payments"]).sum("entry")
    assert run["budget"].to_numpy() == pytest.approx(-transfers.to_numpy())
    ours, base = (r.data.sel(year=2022) for r in (run, unchanged("baseline", 6)))
    bought = sum(data["home_demand"] + data["net_exports"] for data in (ours, base)) / 2
    bought = bought.where(~bought["product"].isin(ROUGHAGE), 0)  # farms are its only buyers
    dearer = (bought @ (ours["price"] - base["price"])).item() / 1e6
    lost = (base["consumer_surplus"] - ours["consumer_surplus"]).sum().item()
    assert lost == pytest.approx(dearer, rel=0.05)
    result = run["income"] - run["capital_cost"].sum("capital_entry")
    assert run["operating_result"].to_numpy() == pytest.approx(result.to_numpy())


def test_a_tonne_cut_by_a_lasting_tax_costs_about_half_the_rate(country):
    """The triangle under the tax, with prices, structure, trends and house renewal all moving."""
    tax = Change("tax", {"indicator": "co2e"}, set=400, from_year=2021)
    run = kram.run(scenario(tax, extends="baseline"), years=6)
    change = (country(run) - country(unchanged("baseline", 6)))[2025]
    per_tonne = PAGE.derived[0].value({":".join(key): value for key, value in change.items()})
    assert 0.35 * 400 < per_tonne < 0.65 * 400
    assert (
        change["housing", "dairy_cows"] < -0.02 * run["housing"].sel(animal="dairy_cows")[0].sum()
    )


def test_idle_land_costs_about_its_rent_however_much_is_idled(country):
    base = country(unchanged("frozen", 3))[2021]
    for share in (0.06, 0.45):
        idle = Change("policy", {"instrument": "set_aside"}, set=share)
        change = country(kram.run(scenario(idle), years=2))[2021] - base
        cost = -1e6 * change["welfare"].sum() / change["area", "fallow"]
        assert cost == pytest.approx(base["land_rent", "average"], rel=0.3)
