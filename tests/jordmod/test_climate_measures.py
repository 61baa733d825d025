"""Climate measures on Norwegian farms: subsidised, required, or chosen under a tax or a cap."""

from functools import cache

import numpy as np
import pytest

from nordagri.core.errors import InputError
from nordagri.core.scenario import Change, Scenario
from nordagri.jordmod import model
from nordagri.jordmod.inputs.schema import SCHEMA

EFFECT = SCHEMA.load("base_2024").table("measure_effect")
OFF = Change("measure_policy", {"instrument": "ban"}, set=1)


def solved(*changes, base="outlook_2035", data=None, **levers):
    return model.solve(SCHEMA.load(Scenario(changes, extends=base), data, levers=levers))[
        "accounts"
    ]


@cache
def with_levers(**levers):
    return solved(**levers)


def emitted(accounts):
    return accounts.total(accounts.sector.emissions.indicators["co2e"])


def uptake(accounts, measure):
    treated = accounts.sector.emissions.treated[measure]
    return accounts.total(treated.amount) / accounts.total(treated.whole)


def test_with_measures_off_a_tax_acts_as_if_there_were_none():
    none = solved(Change("measure_effect", remove=True), carbon_tax=1000)
    off = solved(OFF, carbon_tax=1000)
    np.testing.assert_allclose(off.equilibrium.farms, none.equilibrium.farms, atol=1e-7)
    untreated = model.solve_farms(SCHEMA.load("outlook_2035"))["untreated"].indicators["co2e"]
    np.testing.assert_allclose(off.farm_tax, 1000 * untreated)


def test_with_measures_a_tax_cuts_more_and_costs_farms_and_buyers_less_a_tonne():
    base, on, off = with_levers(), with_levers(carbon_tax=1000), solved(OFF, carbon_tax=1000)
    cut = [emitted(base) - emitted(run) for run in (on, off)]
    parties = ("consumer_surplus", "producer_surplus")
    lost = [sum(base.welfare[k] - run.welfare[k] for k in parties) for run in (on, off)]
    assert cut[0] > 1.5 * cut[1] > 0
    assert lost[0] < lost[1]


def test_a_farm_feeds_the_inhibitor_until_the_last_cow_costs_what_it_saves():
    run = with_levers(carbon_tax=700)
    f = run.sector.layout.farms.index(("dairy", "l", "west"))
    cows, emissions = run.sector.emissions.treatable["dairy_cows"], run.sector.emissions
    saved = 700 * 0.25 * 28 * cows.methane["digestion"][f] / 1000 / cows.size[f]
    share = (saved - 720 * 0.4) / (720 * 1.2)
    assert 0 < share < 1
    treated = emissions.treated["dairy_inhibitor"]
    assert treated.amount[f] == pytest.approx(0.85 * share * cows.size[f])
    assert treated.cost[f] == pytest.approx(treated.amount[f] * (720 * 0.4 + saved) / 2)


def test_a_cap_at_what_a_tax_leaves_has_the_tax_as_its_price():
    taxed = with_levers(carbon_tax=1000)
    capped = with_levers(emission_cap=emitted(taxed))
    assert capped.shadow_prices["co2e_cap"][0] == pytest.approx(1000, abs=0.1)
    assert uptake(capped, "dairy_inhibitor") == pytest.approx(
        uptake(taxed, "dairy_inhibitor"), 1e-3
    )


def test_two_caps_are_both_met():
    caps = {("total", "co2e"): 3.7, ("central", "livestock_co2e"): 0.65}
    run = solved(
        *(Change("emission_cap", {"group": g, "indicator": i}, set=x) for (g, i), x in caps.items())
    )
    assert emitted(run) == pytest.approx(3.7)
    assert run.shadow_prices["central_livestock_co2e_cap"][0] > 0


@pytest.mark.parametrize("measure", EFFECT.labels("climate_measure"))
def test_a_required_measure_treats_all_that_it_can_at_its_mean_cost(measure):
    rule = Change(
        "measure_policy", {"climate_measure": measure, "instrument": "requirement"}, set=1
    )
    run, base = solved(rule, base="first_year"), solved(base="first_year")
    treated = run.sector.emissions.treated[measure]
    assert uptake(run, measure) == pytest.approx(EFFECT[measure, "ceiling"])
    assert emitted(base) - emitted(run) == pytest.approx(run.total(treated.avoided))
    lost = run.total(base.farm_income - run.farm_income)
    assert lost == pytest.approx(run.total(treated.amount) * EFFECT[measure, "cost"], rel=1e-4)


def test_a_payment_of_the_mean_cost_brings_in_half_and_the_state_pays_it():
    run = with_levers(cover_crops_payment=180)
    assert uptake(run, "cover_crops") == pytest.approx(0.28 / 2)
    decares = run.total(run.sector.emissions.treated["cover_crops"].amount)
    assert run.budget["climate_measures"] == pytest.approx(180 * decares)


def test_the_welfare_account_adds_up_with_a_subsidy_and_a_cap():
    run = with_levers(measure_subsidy=800, emission_cap=3.7)
    welfare = dict(run.welfare)
    surplus = welfare.pop("economic_surplus")
    assert surplus == pytest.approx(sum(welfare.values()) - sum(run.budget.values()), abs=0.05)
    assert run.budget["climate_measures"] > 0


def test_a_measure_without_a_cost_is_refused():
    lacking = Change(
        "measure_effect", {"climate_measure": "biogas", "parameter": "cost"}, remove=True
    )
    with pytest.raises(InputError, match="biogas has no row for cost"):
        solved(lacking)


def test_a_payment_that_no_farm_takes_says_what_the_cheapest_needs():
    (found,) = model.run("outlook_2035", levers={"biogas_payment": 2}).slack
    assert "even the cheapest pays 4.5 NOK" in found.text
