"""Edits of tables that pass for policies, and what their answers must say."""

import pytest

from nordagri import Change, effect, jordmod

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")


@pytest.fixture(scope="module")
def norway():
    return jordmod.run("base_2024")


def test_no_pesticides_is_only_a_cost():
    ban = Change("crop_cost", {"input": "pesticides"}, multiply=0, from_year=2021)
    said = effect([ban], base="baseline", years=2).sentence
    assert "no tested policy" in said and "Only the cost of pesticides changes" in said
    assert "`pesticide_cut`" in said


def test_more_demand_is_not_more_people(norway):
    said = effect([Change("demand_shift", multiply=1.06)], base=norway).sentence
    assert "no tested policy" in said and "the number of people" in said and "`population`" in said
    assert "no tested policy" not in effect(norway, levers={"population": 6}).sentence


def test_a_cut_in_the_cheese_tariff_says_how_near_it_is_to_binding(norway):
    cut = Change("tariff", {"product": "white_cheese"}, set=27.15)
    said = effect([cut], base=norway).sentence
    assert "no tested policy" in said and "`cheese_tariff`" in said
    assert "still shuts" in said


def test_a_tariff_that_is_gone_shuts_nothing_out(norway):
    assert "still shuts" not in effect(norway, levers={"tariffs": -100}).sentence


def test_a_payment_for_one_grain_says_that_no_land_moves_to_it(norway):
    more = Change("area_rate", {"crop": "pulses"}, multiply=3)
    assert "a fixed share of all grain land" in effect([more], base=norway).sentence
