"""Regions, farm types and sizes add up to the country, and a notice fires only where it is true."""

import pandas as pd
import pytest

import nordagri
from nordagri import Change, Scenario, jordmod
from nordagri.jordmod.inputs.schema import SCHEMA
from nordagri.jordmod.model import summarise
from nordagri.jordmod.outputs.identities import identities
from nordagri.jordmod.outputs.page import PAGE

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
WHEAT = Change("support_rate", {"basis": "food_grain"}, set=2)
KEYS = ["variable", "item", "region"]


def run(*changes, base="base_2024", **levers):
    return jordmod.run(Scenario(changes, extends=base, levers=levers))


def said(results):
    return " ".join(slack.text for slack in results.slack)


def by_region(rows):
    frame = pd.DataFrame(rows, columns=[*KEYS, "year", "value", "unit"]).query("region != ''")
    return frame.set_index(KEYS)["value"].sort_index()


@pytest.mark.parametrize("base", ["base_2024", "first_year", "outlook_2035"])
def test_the_parts_add_up_to_the_whole(base, figures):
    scenario = Scenario([WHEAT], extends=base, levers={"milk_quota_ceiling": 500_000})
    results = jordmod.run(scenario)
    whole, regions = figures(results), by_region(PAGE.regional(results))
    sums = regions.drop("income_per_person_year").groupby(KEYS[:2]).sum()
    assert sums.to_numpy() == pytest.approx(whole[sums.index].to_numpy())
    assert regions["production"].min() >= 0
    pd.testing.assert_series_equal(by_region(summarise(SCHEMA.load(scenario))), regions)

    assert results["farm_income"].sum() == pytest.approx(1000 * whole["farm_income", "total"])
    assert results["farms"].sum() == pytest.approx(1000 * whole["farms", "total"])
    worked = (results["farms"] * results["family_labour"]).sum("region").to_series()
    pay = whole["income_per_person_year"]
    earned = sum(pay[f"{kind}_{size}"] * x for (kind, size), x in worked[worked > 0].items())
    assert earned / worked.sum() == pytest.approx(pay["total"])
    for one, other in identities(results).values():
        assert one == pytest.approx(other, abs=0.05)


def test_wheat_in_place_of_feed_grain_pays_the_farms_that_grow_wheat(bundled, figures):
    cheaper = run(Change("processing_cost", {"process": "food_wheat"}, add=-0.5))
    level = cheaper["processing"].sel(process="food_wheat").sum().item()
    more = cheaper["farm_income"] - bundled("base_2024")["farm_income"]
    # The triangle under the swap's cost, which rises by 0.02 NOK for each million kg.
    assert more.sum() == pytest.approx(0.02 * level**2 / 2, rel=0.01)
    swapped = cheaper["crop_swap"].sel(product="food_grain").sum("farm_type")
    assert swapped.sel(region="east_lowland_1") > 0.7 * level > 0
    assert swapped.sel(region="north_norway") == 0


def test_a_floor_on_feed_grain_does_not_count_what_became_wheat(figures):
    floor = Change("production_floor", {"group": "total", "product": "feed_grain"}, set=1000)
    results = run(WHEAT, floor)
    assert results["crop_swap"].max() > 1
    assert figures(results)["production", "feed_grain"] == pytest.approx(1000)


def test_grass_that_no_herd_can_eat_fetches_half_the_price(bundled):
    before = bundled("first_year")["farm_income"]
    sellers = [
        (run(base="first_year", grass_yield=x)["farm_income"] - before).sel(farm_type="roughage")
        for x in (5, -5)
    ]
    assert sellers[0].sum().item() == pytest.approx(-sellers[1].sum().item() / 2, rel=0.02)


def test_a_rule_on_size_is_answered_by_size():
    abolished = Change("small_dairy_rate", multiply=0)
    text = said(run(abolished, base="first_year"))
    assert "type dairy" in text and "xs (-" in text and "xxl (0)" in text
    assert not said(run(base="first_year", all_support=5))
    # Neither another payment nor the growth until 2035 is put down to the rule.
    assert "xxl (0)" in said(run(abolished, base="outlook_2035", area_payments=20))


def test_an_answer_names_what_its_totals_leave_out(bundled):
    def notices(*changes, **levers):
        policy = Scenario(changes, extends="base_2024", levers=levers)
        return " ".join(nordagri.effect(policy, base=bundled("base_2024"), model="jordmod").notices)

    assert "Local hauls" in notices(Change("freight", multiply=1.3))
    assert "food security" in notices(farmland_lost=3)
    assert "go opposite ways" in notices(beef_tariff=20)


def test_no_notice_speaks_of_one_part_where_another_decides():
    assert "sells for more" not in said(run(milk_quota=-5, cheese_tariff=10))
    ceiling = Change("import_ceiling", {"product": "beef"}, set=14)
    assert "set the Norwegian price" not in said(run(ceiling, beef_tariff=0))
    rate = Change("factor_price", {"price": "interest_rate"}, set=0.05)
    assert "replaces the growth" not in said(run(rate, base="outlook_2035", hired_wage=10))
    assert "takes up biogas" in said(run(biogas_payment=1, dairy_inhibitor_payment=800))
    assert "Culling" not in said(run(Change("farm_output", {"output": "pork"}, multiply=1.05)))
    assert "No model farm reaches" in said(run(base="outlook_2035", support_ceiling=4_500_000))
    assert "Room to spread" in said(run(base="outlook_2035", phosphorus_limit_rogaland=3.5))
