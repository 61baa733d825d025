"""An answer that rests on a known weakness says so, and an edit leads with its main result."""

from functools import cache

import pytest

from nordagri import Change, Scenario, effect, kram
from nordagri.kram.outputs.alerts import above_the_tax

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")


@cache
def base():
    few = Change("setting", {"setting": "groups"}, set=40)
    return kram.run(Scenario([few], extends="baseline"), years=3)


def test_a_passing_levy_says_what_its_rent_means():
    said = effect(base(), levers={"nitrogen_levy": {2021: 10, 2022: 0}}).sentence
    assert "Leases follow it" in said


def test_a_rule_that_buyers_pay_for_says_what_that_rests_on():
    assert "assumed export demand" in effect(base(), levers={"milk_quota": {2021: 90}}).sentence


def test_a_cost_above_the_tax_is_refused_unless_something_else_can_explain_it():
    tax = Change("tax", {"indicator": "livestock_co2e"}, set=100)
    assert above_the_tax(162, [tax]) and not above_the_tax(50, [tax])
    assert not above_the_tax(162, [tax, Change("measure_policy", set=500)])


def test_an_edit_of_an_animals_output_leads_with_that_product():
    fewer = Change("animal_output", {"product": "eggs"}, multiply=0.7, from_year=2021)
    assert "egg" in effect([fewer], base=base()).answers["result"].iloc[0].lower()
