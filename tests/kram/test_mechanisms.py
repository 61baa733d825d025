"""Capital, plants, payment limits and rules on trade, each against an answer found another way."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from nordagri import Change, InputError, Scenario
from nordagri.kram.inputs.assumptions import assemble
from nordagri.kram.inputs.schema import SCHEMA
from nordagri.kram.submodels import payment_limits, pesticides
from nordagri.kram.submodels.capital_price import annuity, capital_price
from nordagri.kram.submodels.sector.trade_rules import split_wedge
from nordagri.methods.abatement import Measures, Plant, best_uptake


@pytest.mark.parametrize("rate", [-0.02, 0, 0.05])
def test_an_annuity_repays_the_price(rate):
    paid = sum(annuity(rate, 20) / (1 + rate) ** year for year in range(1, 21))
    assert paid == pytest.approx(1, rel=1e-4)


def test_two_points_of_interest_cost_a_cows_place_some_600_kroner(setup):
    before = setup.base.norms
    now = before.but(
        capital=before.capital | {"interest_paid": before.capital["interest_paid"] + 0.02}
    )
    assert not capital_price(before, before).house.any()
    cost = capital_price(now, before).house[setup.base.layout.dairy_cows]
    assert cost == pytest.approx(45_000 * (0.08836 - 0.07467), rel=0.002)


@settings(derandomize=True, max_examples=25, deadline=None)
@given(
    st.floats(2e4, 2e6),
    st.floats(0.1, 1),
    st.sampled_from([0, 0.3, 1]),
    st.sampled_from([2e5, 7.5e5, np.inf]),
)
def test_payment_limits_take_what_they_would_farm_by_farm(mean, spread, rate, ceiling):
    farms = stats.lognorm.ppf((np.arange(20_000) + 0.5) / 20_000, spread)
    farms *= mean / farms.mean()

    def lost(payments):
        kept = np.minimum(payments - rate * (payments - 4.5e5).clip(min=0), ceiling)
        return (payments - kept).mean()

    rules = {"payment_degression": rate, "payment_ceiling": ceiling, "degression_threshold": 4.5e5}
    found = payment_limits.withheld(np.array([mean]), rules, np.array([spread]))
    assert found.average == pytest.approx(lost(farms) / mean, abs=0.003)
    margin = (lost(1.001 * farms) - lost(farms)) / (0.001 * mean)
    assert found.marginal == pytest.approx(margin, abs=0.003)


def test_a_plant_takes_years_and_lasts_while_an_additive_starts_and_stops():
    one = np.ones((2, 1))
    plant = Plant(np.array([False, True]), np.array([1, 4]), np.array([1, 10]), np.zeros(2))
    rivals = np.eye(2, dtype=bool)
    measures = Measures(0.1 * one[..., None], one, 0.5 * one, 0 * one, 0.8 * one, rivals, plant)
    worth = np.reshape([1000.0, 1000, 1000], (3, 1, 1, 1, 1)) * one[..., None]
    policy = dict.fromkeys(("grant", "requirement", "ban"), np.zeros(2))
    rising = best_uptake(measures, worth, policy, np.zeros((1, 2, 1)))
    falling = best_uptake(measures, 0 * worth, policy, rising[-1])
    years = np.arange(1, 4)
    assert rising[:, 0, 0, 0] == pytest.approx(0.8) and not falling[:, 0, 0, 0].any()
    assert rising[:, 0, 1, 0] == pytest.approx(0.8 * (1 - 0.75**years))
    assert falling[:, 0, 1, 0] == pytest.approx(rising[-1, 0, 1, 0] * 0.9**years)


def test_only_the_part_of_a_tax_that_lasts_five_years_counts_for_a_plant():
    lasting = Change("tax", {"indicator": "co2e"}, set=100, from_year=2021)
    passing = Change("tax", {"indicator": "co2e"}, add=200, from_year=2021, to_year=2026)
    years = assemble(SCHEMA.load(Scenario([lasting, passing])), 3).in_year
    assert [years[y].lasting.tax.max() for y in range(2020, 2025)] == [0, 300, 300, 100, 100]


def test_the_first_pesticides_to_go_earn_least(setup):
    base, wheat = setup.base, setup.base.layout.crops.position("wheat")
    left = pesticides.yield_left(base, np.array([0, 1e-6, 1]))[:, 0, wheat]
    revenue = base.flows.crop_yield[0, wheat] * base.norms.world_price[0]
    saved = 1e-6 * base.norms.pesticide_cost[wheat]
    assert left[[0, 2]] == pytest.approx([1, 1 - 0.27])
    assert (1 - left[1]) * revenue == pytest.approx(1.5 * saved, rel=1e-3)


def test_a_rule_on_some_groups_moves_money_among_them_and_one_on_all_moves_the_price():
    sold, trades = np.reshape([10.0, -4, 3], (1, 3, 1)), np.ones((1, 3, 1))
    common, transfer = split_wedge(np.reshape([5.0, 5, 0], (1, 3, 1)), sold, trades)
    assert not common.any() and transfer[0] == pytest.approx([-20, 20, 0])
    common, transfer = split_wedge(np.full((1, 3, 1), 5.0), sold, trades)
    assert common.item() == 5 and not transfer.any()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (Change("export_policy", {"product": "milk", "instrument": "cut"}, set=0.1), "on milk"),
        (Change("consumption_tax", {"product": "eggs"}, set=5), "eggs is taxed.*home_market"),
        (Change("measure_plant", {"parameter": "life"}, remove=True), "biogas needs rows for"),
    ],
)
def test_an_instrument_that_could_not_act_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        assemble(SCHEMA.load(Scenario([change])), 1)
