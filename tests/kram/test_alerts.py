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


def test_only_a_passing_price_is_said_to_move_pigs_too_soon():
    passing = effect(base(), levers={"pork_price": {2021: 25, 2022: 0}})
    assert "mating to slaughter" in passing.sentence
    assert not effect(base(), levers={"pork_price": {2021: 25}}).notices


def test_a_passing_levy_warns_of_rents_and_manure():
    said = effect(base(), levers={"nitrogen_levy": {2021: 10, 2022: 0}}).sentence
    assert "leases run for years" in said and "Manure is valued" in said


def test_a_cost_above_the_tax_is_refused_unless_something_else_can_explain_it():
    tax = Change("tax", {"indicator": "livestock_co2e"}, set=100)
    assert above_the_tax(162, [tax]) and not above_the_tax(50, [tax])
    assert not above_the_tax(162, [tax, Change("measure_policy", set=500)])


def test_an_edit_of_an_animals_output_leads_with_that_product():
    fewer = Change("animal_output", {"product": "eggs"}, multiply=0.7, from_year=2021)
    assert "egg" in effect([fewer], base=base()).answers["result"].iloc[0].lower()
