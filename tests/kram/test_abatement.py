"""Abatement measures, against closed forms, a general solver and the accounts."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

from nordagri import Change, InputError, Scenario, kram
from nordagri.kram.inputs.abatement import read_measures
from nordagri.kram.inputs.schema import SCHEMA
from nordagri.methods import abatement as uptake
from nordagri.report import sweep as report
from nordagri.studies import sweep

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
FEW_GROUPS = Change("setting", {"setting": "groups"}, set=40)
TABLES = [f"{on}_measure" for on in ("animal", "manure", "spreading", "fertiliser")]
MEASURES = read_measures(SCHEMA.load().table)
NAMES = list(SCHEMA.load().sets["measure"])
NO_POLICY = dict.fromkeys(("grant", "requirement", "ban"), np.zeros(len(NAMES)))
CATTLE_SLURRY = len(SCHEMA.load().sets["animal"])


def solved(*changes, data=None):
    scenario = Scenario([FEW_GROUPS, *changes], extends="frozen")
    rows = kram.run(scenario, years=1, data=data).summary.query("region == ''")
    return rows.set_index(["variable", "item"])["value"].sort_index()


def tax(rate):
    return Change("tax", {"indicator": "co2e"}, set=rate)


def rule(measure, instrument, value):
    return Change("measure_policy", {"measure": measure, "instrument": instrument}, set=value)


@cache
def taxed(rate):
    return solved(tax(rate))


@settings(max_examples=10)
@given(st.lists(st.floats(0, 200), min_size=3, max_size=3), st.floats(0, 60))
def test_uptake_on_one_slurry_agrees_with_a_general_solver(per_gas, subsidy):
    """Frequent removal comes first and is subsidised. The three treatments are rivals."""
    on = [NAMES.index(m) for m in ("frequent_removal", "acidification", "flaring", "biogas")]
    cut, cost, spread, base, ceiling = (part[on, CATTLE_SLURRY] for part in MEASURES[:5])
    value = np.array(per_gas) / [1, 10, 10]

    def outlay(u):
        left = (1 - cut[0] * u[0]) * (1 - u[1:] @ cut[1:]) / (1 - base[1:] @ cut[1:])
        new = u - base
        paid = cost * new * (1 - spread + spread * new / (ceiling - base))
        return value @ left + paid.sum() - subsidy * cut[0, 0] * u[0]

    room = {"type": "ineq", "fun": lambda u: 1 - u[1:].sum()}
    limits = list(zip(base, ceiling, strict=True))
    best = minimize(outlay, base, bounds=limits, constraints=room, tol=1e-12)
    worth = np.zeros(MEASURES.cut.shape) + value
    worth[on[0], :, 0] += subsidy
    ours = uptake.best_uptake(MEASURES, worth, NO_POLICY)
    assert ours[on, CATTLE_SLURRY] == pytest.approx(best.x, abs=2e-3)
    assert outlay(ours[on, CATTLE_SLURRY]) <= best.fun + 1e-6


def test_two_measures_on_one_source_do_not_cut_the_same_tonne(base_run):
    run = solved(rule(["feed_additive", "feed_fat"], "requirement", 1))
    share = run["abatement"] / base_run["measure_reach"].sum("group")[0].to_series()
    cows = run["animals", "dairy_cows"] / base_run["animals"].sel(animal="dairy_cows").sum().item()
    first, second = 0.3 * 0.85, 0.075 * 0.9
    assert share["feed_additive"] == pytest.approx(first * cows, rel=0.02)
    assert run["abatement", "feed_fat"] / run["abatement", "feed_additive"] == pytest.approx(
        second * (1 - first) / first
    )
    cost = run["animals", "dairy_cows"] * (503 * 0.85 + 250 * 0.9) / 1e6
    assert run["measure_cost", "total"] == pytest.approx(cost, rel=0.02)


def test_a_subsidy_and_a_tax_give_the_same_adoption_and_only_the_tax_cuts_herds():
    paid, base = solved(rule(NAMES, "subsidy", 700)), taxed(0)
    assert (taxed(700)["adoption"] > base["adoption"]).all()
    # Manure's ammonia turns to nitrous oxide, and both instruments count that too.
    assert paid["adoption"].to_numpy() == pytest.approx(taxed(700)["adoption"].to_numpy(), abs=5e-3)
    spent = base["welfare", "budget"] - paid["welfare", "budget"]
    assert spent == pytest.approx(700 * paid["abatement", "total"], rel=0.01)
    cows = [run["animals", "dairy_cows"] for run in (taxed(700), base, paid)]
    assert cows == sorted(cows)


def test_what_a_tax_costs_farms_rises_with_what_they_still_emit():
    """The envelope theorem. It fails if the account misses a cost that the plan sees."""
    low, high = taxed(650), taxed(700)
    lost = (low - high)["welfare", "producer_surplus"]
    assert lost == pytest.approx(50 * (low + high)["emissions", "co2e"] / 2, rel=0.01)


def test_a_cap_returns_its_tax_and_its_adoption():
    # At the tax, the plan's later years emit a little less than its first.
    cap = Change("national_cap", {"indicator": "co2e"}, set=taxed(650)["emissions", "co2e"])
    capped = solved(cap)
    assert capped["shadow_price", "co2e"] == pytest.approx(650, rel=0.02)
    assert capped["adoption"].to_numpy() == pytest.approx(taxed(650)["adoption"], abs=0.02)
    assert capped["loop", "iterations"] < 16


def test_measures_that_are_switched_off_change_nothing():
    none = solved(tax(650), *(Change(table, remove=True) for table in TABLES))
    idle = solved(tax(650), *(Change(table, {"parameter": "ceiling"}, set=0) for table in TABLES))
    assert idle["abatement", "total"] == 0
    kept = none.index.drop(["adoption", "loop"])
    assert idle[kept].to_numpy() == pytest.approx(none[kept].to_numpy(), rel=1e-7, abs=1e-7)
    assert none["emissions", "co2e"] > taxed(650)["emissions", "co2e"] + 1


def test_a_ban_ends_the_base_years_use_and_a_grant_moves_the_cost_to_the_state():
    additive = [rule("feed_additive", instrument, 1) for instrument in ("requirement", "grant")]
    run = solved(rule("biogas", "ban", 1), *additive)
    change = run - taxed(0)
    assert run["adoption", "biogas"] == 0 < -run["abatement", "biogas"]
    assert change["welfare", "budget"] == pytest.approx(-run["measure_cost", "feed_additive"], 0.01)
    lost = -change["welfare", "producer_surplus"]
    assert lost == pytest.approx(run["measure_cost", "biogas"], rel=0.02)


def test_required_rivals_share_the_slurry():
    policy = NO_POLICY | {"requirement": np.ones(len(NAMES))}
    least, most = uptake.limits(MEASURES, policy)
    assert (MEASURES.rivals @ least)[:, CATTLE_SLURRY].max() == pytest.approx(1)
    assert (MEASURES.base_uptake <= least).all() and (least <= most + 1e-12).all()


def test_a_user_adds_a_measure_with_rows():
    rows = {"methane_cut": 0.4, "cost": 300, "cost_spread": 0.5, "ceiling": 0.6}
    added = pd.DataFrame({"parameter": list(rows), "value": list(rows.values())})
    added = added.assign(measure="seaweed", animal="heifers")
    measures = pd.read_csv(SCHEMA.file("measure"))
    data = {
        "measure": pd.concat([measures, pd.DataFrame({"measure": ["seaweed"]})]),
        "animal_measure": pd.concat([kram.tables()["animal_measure"], added]),
    }
    heifer = SCHEMA.load().table("animal_parameter")
    methane = sum(
        heifer["heifers", feed] * heifer["heifers", f"methane_from_{feed}"]
        for feed in ("concentrate", "roughage")
    )
    earned = 600 * 0.4 * 28 * methane / 1000
    run = solved(tax(600), data=data)
    assert 150 < earned < 450
    assert run["adoption", "seaweed"] == pytest.approx(0.6 * (earned - 150) / 300)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        (
            [Change("animal_measure", {"parameter": "cost"}, remove=True)],
            "feed_fat on dairy_cows has no row for cost",
        ),
        (
            [Change("manure_measure", {"parameter": "base_uptake"}, set=0.4)],
            "acidification, flaring, biogas are rivals",
        ),
        ([rule("biogas", "ban", 1), rule("biogas", "requirement", 1)], "both banned and required"),
    ],
)
def test_measures_that_contradict_themselves_are_refused(changes, said):
    with pytest.raises(InputError, match=said):
        solved(*changes)


def test_the_cost_curve_shows_each_measures_part(tmp_path):
    file = {
        "model": "kram",
        "extends": "frozen",
        "years": 1,
        "change": [FEW_GROUPS.as_dict()],
        "vary": [{"table": "tax", "where": {"indicator": "co2e"}, "set": [0, 700]}],
        "abatement": {"variable": "emissions", "item": "co2e", "parts": "abatement"},
    }
    curve = sweep.run(file, out=tmp_path, workers=0)
    parts = curve.data["abatement_by_part"][-1].to_series()
    assert parts[NAMES].to_numpy() == pytest.approx(taxed(700)["abatement"][NAMES].to_numpy())
    assert parts.sum() == pytest.approx((taxed(0) - taxed(700))["emissions", "co2e"])
    assert parts["the rest"] > 0
    assert "abatement by part" in report.plots(curve) and "feed additive" in str(curve)
