"""An answer names an edit's own result, hides no transfer, and says what the edit cannot mean."""

import re
from functools import cache

import pytest

from nordagri import Change, InputError, Scenario, effect, kram
from nordagri.core.changes import selected
from nordagri.kram.inputs.schema import SCHEMA
from nordagri.kram.outputs.page import PAGE
from nordagri.studies.comparison.changes import steps_in_words
from nordagri.studies.names import Names

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")


@cache
def base():
    few = Change("setting", {"setting": "groups"}, set=40)
    return kram.run(Scenario([few], extends="baseline"), years=3)


def edit(table, where, **how):
    return effect([Change(table, where, **{"from_year": 2021} | how)], base=base())


def test_every_role_and_topic_names_labels_that_exist():
    inputs = SCHEMA.load()
    for own in (*PAGE.roles, *PAGE.topics):
        for table in [own.tables] if isinstance(own.tables, str) else own.tables:
            selected(inputs.table(table), Change(table, own.where, add=0))


def test_an_edit_leads_with_the_label_that_it_names():
    said = edit("consumption_tax", {"product": "pork"}, set=10).sentence
    assert "lowers home sales of Danish pork" in said and "beef" not in said
    # Farms lose a sliver of what buyers do.
    assert re.search(r"falls on buyers \([^)]*\), and the gain goes to the state", said)


def test_the_nitrogen_norm_is_not_taken_for_the_law():
    said = edit("crop_parameter", {"parameter": "nitrogen_norm"}, multiply=0.9).sentence
    assert "lowers mineral nitrogen" in said and "loses no yield" in said and "`norm_cut`" in said


def test_a_transfer_between_farm_types_is_said():
    said = effect(base(), levers={"grain_price": {2021: -20}}).sentence
    assert re.search(r"falls most for crop farms \(−.*rises most for (sows|finishers) \(\+", said)


def test_a_passing_shock_has_its_years_and_buyers_abroad_are_told_apart():
    said = effect(base(), levers={"milk_price": {2021: -10, 2022: -10, 2023: 0}}).sentence
    assert "each year from 2021 to 2022" in said and "DKK, mostly abroad)" in said
    assert "rises most for" not in said


def test_a_shadow_price_is_a_level():
    said = effect(base(), levers={"land_for_other_uses": {2021: 50_000}}).sentence
    assert "The yearly payment needed for other uses comes to" in said


def test_interest_has_no_sum_since_lenders_have_the_other_side():
    found = effect(base(), levers={"interest_rate": {2021: -1}})
    parties = found.answers.query("variable == 'scorecard'")["item"].tolist()
    assert parties == ["Farms", "The state", "Buyers"] and "Lenders" in found.sentence


def test_support_says_how_much_of_it_changes_nothing():
    found = edit("catch_crop", {"parameter": "payment"}, set=700)
    area = found.answers.query("variable == 'catch_crops' and region == ''").iloc[0]
    share = float(re.search(r"about (\d+) % of the support", found.sentence)[1])
    assert share == pytest.approx(100 * area["base"] / area["value"], abs=1.5)


def test_a_subsidy_below_the_cost_says_why_use_stays():
    rule = {"measure": "feed_additive", "instrument": "requirement"}
    changes = [Change("measure_policy", rule, set=0.2, from_year=2021)]
    changes += [Change("measure_policy", rule | {"instrument": "subsidy"}, set=50, from_year=2021)]
    assert "too small or too brief to raise its use" in effect(changes, base=base()).sentence


def test_the_fertiliser_subsidy_is_booked_as_one_payment():
    run = list(effect(base(), levers={"fertiliser_subsidy": {2021: 1500}}).runs.values())[1]
    change = (run["account"] - base()["account"]).isel(year=-1).sum("group").to_series()
    assert abs(change["taxes"]) < 0.05 * change["payments"]


def test_a_cap_that_is_eased_gives_its_highest_price_too():
    found = effect(base(), levers={"emission_cap": {2021: 10.2, 2022: 11}})
    first = found.differences.query("variable == 'shadow_price' and year == 2021")["value"].iloc[0]
    assert f"is {first:,.0f} DKK in 2021, and only" in found.sentence


def capital_cost(found, entry):
    before, after = (run["capital_cost"].sel(capital_entry=entry) for run in found.runs.values())
    return float((after - before).isel(year=-1).sum())


def test_dearer_houses_are_paid_for_as_they_are_rebuilt_and_landlords_pay_their_own_tax():
    at_once, in_two_years = (
        capital_cost(edit("animal_capital", {}, multiply=1.01, from_year=year), "depreciation")
        for year in (None, 2021)
    )
    assert 0 < in_two_years < 2 / 20 * at_once * 1.2
    taxed = edit("capital_parameter", {"parameter": "land_tax"}, add=100)
    land = float(base()["area"].isel(year=-1).sum())
    assert capital_cost(taxed, "land_tax") == pytest.approx(0.7 * 100 * land / 1e6)


def test_a_deduction_that_leaves_no_tax_to_save_says_so():
    levers = {"livestock_tax": {2021: 300}, "livestock_deduction": {2021: 100}}
    assert "saves no tax" in effect(base(), levers=levers).sentence


def test_a_rule_on_cover_that_is_met_anyway_says_so():
    assert "covered anyway" in edit("policy", {"instrument": "green_cover"}, set=0.1).sentence


def test_a_price_year_stays_with_its_own_step():
    where = {"instrument": "area_payment"}
    steps = [Change("policy", where, set=1500, from_year=2021, price_year=2023)]
    steps += [Change("policy", where, add=100, from_year=2022)]
    said = steps_in_words(Names("kram"), steps)
    assert said == "set to 1,500 from 2021 (in 2023 prices); plus 100 from 2022 (DKK/ha)"


def test_an_edit_says_if_it_reaches_more_years_or_fewer_rows_than_it_seems_to():
    where = {"crop": ["wheat", "pulses"], "parameter": "depression"}
    said = edit("crop_parameter", where, add=0.05, from_year=None).sentence
    assert "acts from 2020" in said and "added only for wheat," in said


def test_the_base_years_use_of_a_measure_cannot_change_later():
    with pytest.raises(InputError, match="set its 'requirement'"):
        edit("manure_measure", {"measure": "biogas", "parameter": "base_uptake"}, set=0.5)
