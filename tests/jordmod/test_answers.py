"""What an answer says of Norway: who bears a change, what leads, and what is left unsaid."""

from functools import cache

import pytest

import nordagri
from nordagri import Change, Scenario
from nordagri.jordmod.plugin import MODEL

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
BASE, FIRST = "base_2024", "first_year"
CHEESE_QUOTA = 17


@pytest.fixture(scope="module")
def ask(bundled):
    return cache(lambda base=BASE, **levers: nordagri.effect(bundled(base), levers=levers))


@pytest.fixture(scope="module")
def edit(bundled):
    def effect(*changes, base=BASE):
        return nordagri.effect(Scenario(changes, extends=base), base=bundled(base), model="jordmod")

    return effect


def run_of(answer):
    return list(answer.runs.values())[-1]


def national(answer):
    """The changes that the answer shows, with the scorecard's."""
    rows = answer.answers
    return rows[rows["region"] == ""].set_index(["variable", "item"])["difference"].to_dict()


@pytest.mark.parametrize(
    "levers",
    [
        {"world_prices": 30},
        {"world_prices": 100},
        {"cheese_quota": 10, "tariffs": -60},
        {"milk_price": 0.5, "beef_price": 5, "grain_write_down": -50},
        {"carbon_tax": 1000, "phosphorus_limit": 2, "grain_yield": -40, "milk_quota": -5},
    ],
    ids=str,
)
def test_in_the_first_year_farms_gain_what_their_income_does(ask, levers):
    moved = national(ask(FIRST, **levers))
    assert moved["scorecard", "Farms"] == pytest.approx(moved["farm_income", "total"], abs=1e-5)


def test_importers_lose_the_rent_on_their_quota(edit):
    dearer = Change("world_price", {"product": "white_cheese"}, add=10)
    moved = national(edit(dearer, base=FIRST))
    assert moved["scorecard", "Traders and dairies"] == pytest.approx(-10 * CHEESE_QUOTA / 1000)
    assert moved["scorecard", "Farms"] == pytest.approx(0, abs=1e-5)


def test_a_shift_in_demand_is_no_gain_or_loss_to_buyers(ask):
    answer = ask(poultry_demand=30)
    parties = {item for variable, item in national(answer) if variable == "scorecard"}
    assert parties == {"Farms", "The state", "Traders and dairies"}
    assert ("welfare", "economic_surplus") not in national(answer)
    assert "buyers" not in answer.sentence
    assert any("no gain or loss" in notice for notice in answer.notices)


def test_poultry_on_imported_feed_adds_nothing_to_self_sufficiency(ask, figures):
    answer = ask(poultry_demand=30)
    gain = (figures(run_of(answer)) - figures(answer.base))["self_sufficiency"]
    assert gain["total"] > 0.5
    assert abs(gain["on_norwegian_feed"]) < 0.15 * gain["total"]


def test_farms_shrink_to_a_concession_limit(ask, edit, figures):
    answer = ask(pig_limit=1400)
    run, base = run_of(answer), answer.base
    large = {"farm_type": "pig", "size": "l"}
    assert run["farms"].sel(large).sum() > 0.8 * base["farms"].sel(large).sum()
    assert run["farms"].sel(farm_type="pig").sum() > base["farms"].sel(farm_type="pig").sum()
    now = figures(run) / figures(base)
    assert 0.97 < now["production", "pork"] < 0.995 and 1.005 < now["price", "pork"] < 1.03
    assert now["income_per_person_year", "pig_l"] < 0.9
    assert answer.sentence.startswith("The scenario lowers pork production")

    closed = edit(Change("allowed_size", large, set=0))
    assert "pork production" in closed.sentence
    assert all(text in " ".join(closed.notices) for text in ("cannot shrink", "`pig_limit`"))
    assert "higher limit" in " ".join(edit(Change("herd_limit", multiply=2)).notices)


def test_the_answer_leads_with_what_was_asked_about(ask):
    built_on = ask(lowland_farmland_lost=10).sentence.lower()
    assert built_on.index("land in use") < built_on.index("feed grain") < built_on.index("self-suf")
    for answer in (ask(milk_quota=15, price_support=-50), ask(cheese_quota=17)):
        assert "cow milk" in answer.sentence
        assert "goat" not in answer.sentence


def test_it_is_said_that_milk_quotas_are_held_while_imports_rise(ask):
    assert "Milk quotas are held" in " ".join(ask(cheese_quota=17).notices)
    assert "Milk quotas are held" not in ask(cheese_quota=17, milk_quota=-10).sentence
    assert "Milk quotas are held" not in ask(all_support=-75).sentence


def test_the_long_run_is_named_beside_the_first_year_and_never_in_it(ask):
    assert "farm income in the long run by" in ask(relief_payments=-50).sentence
    assert "long" not in ask(FIRST, world_prices=30).sentence.lower()


def test_grain_outlasts_deep_cuts_on_its_tariff_and_its_rents(ask):
    def left(answer):
        after, before = (
            r["farms"].sel(farm_type="grain").sum() for r in (run_of(answer), answer.base)
        )
        return float(after / before)

    cut = ask(all_support=-75)
    rent = run_of(cut)["land_rent"].sel(region="east_lowland_1").sum()
    assert rent < 0.1 * cut.base["land_rent"].sel(region="east_lowland_1").sum()
    assert left(ask(all_support=-75, tariffs=-100)) < 0.5 < left(cut) < 0.9


def test_a_national_limit_on_phosphorus_loosens_no_rule_that_is_decided():
    (lever,) = (x for x in MODEL.levers("outlook_2035") if x.name == "phosphorus_limit")
    (change,) = lever.changes(2.5)
    assert lever.high == 2.7
    assert sorted(change.where["region"]) == ["jaeren", "rogaland_agder"]


def test_a_price_says_whose_it_is_and_the_one_asked_about_is_stated(ask):
    answer = ask(grain_price=0.5, grain_write_down=50)
    assert "growers' price of food grain by 0.500" in answer.sentence
    assert "mills' price of" in ask(grain_write_down=50).sentence


@pytest.mark.parametrize("base", [BASE, FIRST])
def test_a_first_year_figure_says_when_fixed_supply_puts_all_on_farms(ask, base):
    assert "Supply is fixed in the first year" in ask(base, meat_tax=10).sentence


def test_agreed_prices_are_not_put_down_to_fixed_supply(ask):
    answer = ask(FIRST, poultry_price=2, potato_price=0.5, milk_price=0.3, grain_price=0.3)
    assert "Supply is fixed" not in answer.sentence


def test_a_cost_on_norwegian_goods_says_that_imports_escape_it_and_take_the_market(edit, ask):
    answer = edit(Change("marketing_cost", {"product": "eggs"}, add=5))
    assert "imports escape it" in answer.sentence
    assert any("larger share of the market for eggs." in w.text for w in run_of(answer).warnings)
    assert not any("larger share" in w.text for w in run_of(ask(meat_tax=10)).warnings)
