"""Edits of technology and output: what the first year holds, and what is said beside them."""

import pytest

import nordagri
from nordagri import Change, InputError, Scenario

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
BASE, FIRST = "base_2024", "first_year"


@pytest.fixture(scope="module")
def ask(bundled):
    def effect(base, *changes, **levers):
        policy = Scenario(changes, extends=base, levers=levers)
        return nordagri.effect(policy, base=bundled(base), model="jordmod")

    return effect


def national(run, variable, item):
    rows = run.summary
    return rows[rows["region"] == ""].set_index(["variable", "item"])["value"][variable, item]


def factor(answer, base, *result):
    return national(list(answer.runs.values())[-1], *result) / national(base, *result)


def output(name, by):
    return Change("farm_output", {"output": name}, multiply=by)


@pytest.mark.parametrize(("yields", "delivered"), [(1.1, 1), (0.9, 0.9)])
def test_quotas_and_the_price_of_milk_hold_whatever_cows_yield(ask, bundled, yields, delivered):
    answer, base = ask(FIRST, output("cow_milk", yields)), bundled(FIRST)
    assert factor(answer, base, "production", "cow_milk") == pytest.approx(delivered)
    assert factor(answer, base, "price", "cow_milk") == pytest.approx(1, abs=1e-3)
    assert ("The quotas hold deliveries" in answer.sentence) == (yields > 1)


@pytest.mark.parametrize(
    "loss", [output("pork", 0.8), Change("farm_herd", {"animal": "sheep"}, multiply=0.8)]
)
def test_a_loss_sheds_no_labour_or_capital_in_the_first_year(ask, bundled, loss):
    run, base = list(ask(FIRST, loss).runs.values())[-1], bundled(FIRST)
    for name in ("employment", "capital"):
        assert float(run[name].sum()) == pytest.approx(float(base[name].sum()))


def test_other_land_has_no_first_year(ask):
    more = Change("farm_area", {"harvest": "food_grain"}, multiply=1.1)
    with pytest.raises(InputError, match="land and crops are held"):
        ask(FIRST, more)
    said = str(ask(BASE, more))
    assert "no figure for the first year" in said
    assert "income in the first year" not in said


@pytest.mark.parametrize("base", [BASE, FIRST])
def test_held_quotas_are_named_whatever_moves_the_price_of_milk(ask, base):
    less = Change("demand_shift", {"product": "fluid_milk"}, set=0.7)
    assert "Milk quotas are held" in ask(base, less).sentence
    assert "Milk quotas" not in ask(base, beef_tariff=29).sentence


def test_a_farm_under_a_milk_ceiling_gives_up_grass_and_its_first_year_is_stated(ask, bundled):
    answer = ask(BASE, milk_quota_ceiling=400_000)
    assert factor(answer, bundled(BASE), "production", "cattle_feed") == pytest.approx(1, abs=0.02)
    lowers, raises = answer.sentence.split("raises", 1)
    assert "farm income in the first year" in lowers
    assert "farm income in the long run" in raises


def test_a_cap_states_its_price_and_better_grass_its_bound(ask):
    capped = ask(BASE, emission_cap=3.5)
    bill = 1000 * national(list(capped.runs.values())[-1], "welfare", "emission_tax_revenue")
    assert f"pay the state {bill:,.0f} million" in capped.sentence
    assert "up to 15 % of a herd's concentrates" in ask(BASE, grass_yield=15).sentence


def test_a_cost_is_not_said_to_come_free(ask):
    dearer = Change("factor_use", {"enterprise": "dairy", "factor": "buildings"}, multiply=1.3)
    said = ask(FIRST, dearer).sentence
    assert "Only what the edited rows count is paid" in said
    assert "free" not in said


def test_a_lever_is_suggested_by_its_words(ask):
    with pytest.raises(InputError, match="did you mean 'sheep_meat_price'"):
        ask(FIRST, lamb_price=5)


@pytest.mark.parametrize(
    ("payment", "per_kg"),
    [
        (Change("area_rate", {"crop": "wheat"}, add=200), 0.4),
        (Change("support_rate", {"basis": "food_grain"}, set=1), 1),
    ],
)
def test_a_payment_for_wheat_moves_land_from_feed_grain(ask, payment, per_kg):
    run = list(ask(BASE, payment).runs.values())[-1]
    # The swap starts 0.02 NOK short, and costs 0.02 NOK more for each million kg.
    swapped = run["processing"].sel(process="food_wheat").sum().item()
    assert swapped == pytest.approx((per_kg - 0.02) / 0.02, rel=0.1)


def test_pulses_are_flagged_only_where_they_are_the_aim(ask):
    assert (
        "no crop of peas" in ask(FIRST, Change("area_rate", {"crop": "pulses"}, add=800)).sentence
    )
    assert "peas" not in ask(FIRST, Change("area_rate", multiply=2)).sentence


def test_a_levy_is_revenue_and_no_cut_in_support(ask, bundled):
    answer = ask(FIRST, Change("support_rate", {"basis": "farm"}, set=-1000))
    assert factor(answer, bundled(FIRST), "support", "budget") == pytest.approx(1)
    assert "tax revenue comes to 35.4 million" in answer.sentence
    assert "the state (35.4 million NOK)" in answer.sentence


def test_more_phosphorus_in_manure_costs_what_a_lower_limit_does(ask, bundled):
    richer = ask(FIRST, Change("manure_norm", {"norm": "phosphorus"}, multiply=1.4))
    one, other = (
        factor(answer, bundled(FIRST), "farm_income", "total")
        for answer in (richer, ask(FIRST, phosphorus_limit=3.5 / 1.4))
    )
    assert one == pytest.approx(other) and one < 0.999


def test_a_shift_in_demand_comes_on_top_of_the_outlooks_population(ask, bundled):
    more = ask("outlook_2035", Change("demand_shift", {"product": "potatoes"}, set=1.05))
    assert factor(more, bundled("outlook_2035"), "consumption", "potatoes") > 1.03
    wage = ask("outlook_2035", Change("factor_price", {"price": "hired_wage"}, set=260))
    assert "replaces the growth" in wage.sentence and "growth" not in more.sentence
