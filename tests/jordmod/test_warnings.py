import re
import tomllib
import warnings
from pathlib import Path

import pytest

from nordagri import Change, ModelWarning, Scenario, SolveError, jordmod

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
CASES = Path(__file__).parent / "cases"


def warned(scenario):
    with pytest.warns(ModelWarning):
        results = jordmod.run(scenario)
    return results, {warning.text: warning.variables for warning in results.warnings}


@pytest.mark.parametrize("scenario", ["base", "observed_base", [Change("tariff", multiply=0.9)]])
def test_a_run_that_nothing_holds_or_tips_gives_no_warning(scenario):
    with warnings.catch_warnings(action="error", category=ModelWarning):
        assert not jordmod.run(scenario).warnings


def test_a_carbon_tax_names_both_floors_and_the_advice_lifts_them(figures):
    results, texts = warned(CASES / "carbon_tax.toml")
    ((text, variables),) = texts.items()
    assert "floor binds on cow milk and sheep meat" in text
    assert "production" in variables and set(variables) <= set(results.summary["variable"])
    advice = re.search(r"`(.*), (where.*), (remove.*)`", text).groups()
    lift = [Change(**tomllib.loads("\n".join(advice)))]
    free = jordmod.run(Scenario(lift, extends=CASES / "carbon_tax.toml"))
    assert not any("inherited" in warning.text for warning in free.warnings)
    assert (
        figures(free)["production", "cow_milk"] < 0.8 * figures(results)["production", "cow_milk"]
    )


def test_only_a_floor_that_the_scenario_did_not_set_is_inherited():
    own = Change("production_floor", {"product": "sheep_meat"}, set=30)
    assert not any(
        "binds on sheep meat" in w.text or "and sheep meat" in w.text
        for w in jordmod.run([own]).warnings
    )
    wage = Change("family_wage", multiply=1.3)
    _, texts = warned(Scenario([wage], extends="targeted_support"))
    assert any('"land_use_floor", where = { group = ["total"] }' in text for text in texts)


def test_dear_world_prices_warn_that_exports_are_unlimited():
    _, texts = warned(CASES / "dear_world.toml")
    (text,) = (text for text in texts if "unlimited" in text)
    assert "poultry meat" in text and "export_limit" in text and "net_import" in texts[text]
    limit = Change("export_limit", {"product": "poultry_meat"}, set=5)
    held = jordmod.run(Scenario([limit], extends=CASES / "dear_world.toml"))
    assert not any("poultry_meat" in warning.text for warning in held.warnings)


def test_half_the_area_payment_warns_that_the_regional_pattern_is_not_robust():
    _, texts = warned(CASES / "half_area_payment.toml")
    (text,) = (text for text in texts if "regional pattern is not robust" in text)
    assert "trondelag_other" in text and "farm_income" in texts[text]


def test_a_product_that_vanishes_is_a_corner():
    _, texts = warned([Change("tariff", {"product": "pork"}, set=0)])
    assert any("stop producing pork" in text for text in texts)


def test_a_ceiling_of_zero_has_the_price_of_the_first_kilo(figures):
    found = figures(jordmod.run(CASES / "no_feed_imports.toml"))
    at_quota_tariff = 0.79 + 0.82
    price = found["shadow_price", "feed_grain_import_ceiling"]
    assert price == pytest.approx(found["price", "feed_grain"] - at_quota_tariff)
    assert price == pytest.approx(0.12, abs=0.005)


@pytest.mark.parametrize("table", ["tariff", "world_price"])
@pytest.mark.parametrize("value", [1e15, 1e300])
def test_a_number_too_large_to_solve_with_is_named(table, value):
    message = f"'{table}', product = beef is {value:g} NOK per kg".replace("+", r"\+")
    with warnings.catch_warnings(action="error"), pytest.raises(SolveError, match=message):
        jordmod.run([Change(table, {"product": "beef"}, set=value)])


def test_a_huge_number_that_still_solves_is_named_too():
    _, texts = warned([Change("tariff", {"product": "beef"}, set=1e8)])
    assert any("'tariff', product = beef is 1e+08" in text for text in texts)
