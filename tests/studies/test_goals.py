"""Goals that are limits, jumps, and today's value."""

import math

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from nordagri import Change, SolveError, jordmod
from nordagri.report.sweep import sweep_page
from nordagri.studies import sweep

RANGE = {"a": {"low": 0, "high": 3}}


def goal(**kind):
    return {"variable": "y", **kind}


@pytest.mark.parametrize(
    ("formula", "kind", "value", "words"),
    [
        (lambda a: a**2, {"at_least": 4}, 2, "y at 4 t or more, set a to at least 2 DKK/t."),
        (lambda a: a**2, {"at_most": 4}, 2, "y at 4 t or less, set a to at most 2 DKK/t."),
        (lambda a: 9 - a**2, {"at_most": 5}, 2, "5 t or less, set a to at least 2 DKK/t."),
        (lambda a: a**2, {"target": 4}, 2, "To bring y to 4 t, set a to 2 DKK/t."),
        # The result rests on the limit from 1 on, and a solver leaves it a hair short.
        (lambda a: min(a, 1 - 1e-10), {"at_least": 1}, 1, "set a to at least 1 DKK/t."),
        (lambda a: 3 * (a > 1 / 3), {"target": 1}, 1 / 3, "1 t or more, set a to at least 0.3334"),
        (lambda a: 3 * (a < 1 / 3), {"target": 1}, 1 / 3, "1 t or less, set a to at least 0.3334"),
        (lambda a: 3 * (a < 2 / 3), {"at_least": 1}, 2 / 3, "set a to at most 0.6666 DKK/t."),
        (lambda a: 5 + a, {"at_least": 1}, 0, "0 and 3 DKK/t, keep y at 1 t or more, so no thr"),
    ],
)
def test_the_threshold_and_its_side_are_said_plainly(toy, formula, kind, value, words):
    found = toy(lambda a, b, c: formula(a), RANGE, goal=goal(**kind))
    assert found.goal["value"] == pytest.approx(value, abs=3e-4)
    assert words in found.sentence
    assert ("jumps from" in found.sentence) == (0 < value < 1)


@settings(max_examples=8, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.floats(0.1, 14), st.sampled_from([1, -1]))
def test_a_limit_holds_at_the_answer_and_fails_just_before_it(toy, limit, sign):
    def stairs(a, *_):
        return sign * (a + math.floor(4 * a))

    kind = {"at_least" if sign > 0 else "at_most": sign * limit}
    value = toy(stairs, RANGE, goal=goal(**kind)).goal["value"]
    assert sign * stairs(value) >= limit - 1e-5 and sign * stairs(value - 1e-4) < limit


def test_a_limit_that_neither_end_meets_is_no_answer(toy):
    with pytest.raises(SolveError, match="not bracketed"):
        toy(lambda a, b, c: a, RANGE, goal=goal(at_least=4))


def test_today_is_run_even_outside_the_range_and_its_failure_costs_no_answer(toy):
    today = {"change": [{"table": "x", "set": 5}], "goal": goal(at_least=2)}
    found = toy(lambda a, b, c: 2 * a, RANGE, **today)
    assert found.sentence.endswith("Today it is 5 DKK/t, which gives 10.0 t.")
    found = toy(lambda a, b, c: 2 * a + 0 / (a - 5), RANGE, **today)
    assert found.sentence.endswith("at least 1 DKK/t. Today it is 5 DKK/t.")


def test_the_forest_example_gets_its_goal_on_the_page(forest):
    found = sweep.run("payment_for_forest", workers=0)
    # 30,000 ha are planted when forest earns 4100 - 0.02 * 70,000, of which 1500 is timber.
    assert found.goal["value"] == pytest.approx((2700 - 1500) / 8)
    page = sweep_page(found)
    assert page.answer[0] == (
        "To keep new forest at 30,000 ha or more, set the carbon payment to at least 150 DKK/t CO2."
    )
    assert [block.value for block in page.blocks[:3]] == ["150", "0", "30,000"]
    assert "The Heath" in str(found)


@pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
def test_the_tariff_at_which_beef_jumps_past_its_target_is_the_answer():
    beef = {"table": "tariff", "where": {"product": "beef"}}
    document = {
        "model": "jordmod",
        "extends": "base",
        "vary": [beef | {"set": {"low": 0, "high": 100}}],
        "goal": {"variable": "production", "item": "beef", "target": 70},
    }
    found = sweep.run(document, workers=0)
    assert found.goal["value"] == pytest.approx(7.10, abs=0.005)
    tariffs = jordmod.tables("base")["tariff"].set_index("product")["value"]
    assert found.goal["today"] == tariffs["beef"]
    assert "set the tariff for beef to at least 7.10" in found.sentence

    def produced(tariff):
        rows = jordmod.run([Change(**beef, set=tariff)]).summary
        return rows.query("variable == 'production' and item == 'beef' and region == ''")["value"]

    assert produced(7.09).item() < 70 <= produced(7.11).item()
