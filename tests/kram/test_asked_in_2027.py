"""Policies from 2027 that once got a wrong answer, each against the projection."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import pyomo.environ as pyo
import pytest

from nordagri import Change, Scenario, kram
from nordagri.kram.inputs.schema import SCHEMA
from nordagri.studies import compare

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
CASES = Path(__file__).parent / "cases" / "from_2027"
FEW_GROUPS = Change("setting", {"setting": "groups"}, set=40)
FARMS, STATE = ("welfare", "producer_surplus"), ("welfare", "budget")
RENT = "land_rent", "average"


@cache
def run(until, case="projection", **levers):
    file = CASES / f"{case}.toml"
    policy = SCHEMA.resolve(file if file.exists() else case)
    scenario = SCHEMA.resolve(Scenario([FEW_GROUPS]), on=policy)
    return kram.run(scenario, years=until - 2019, levers=levers)


def base():
    return run(2029)


@pytest.fixture
def effect(country):
    """The difference from the projection in a run's last year, and the same as a share of it."""

    def found(policy):
        after = country(policy).iloc[:, -1]
        before = country(base())[after.name]
        return after - before, after / before - 1

    return found


def by_type(policy, reference):
    change = policy["producer_surplus"] - reference["producer_surplus"]
    return change.isel(year=-1).groupby("farm_type").sum().to_series()


def test_a_ban_on_pesticides_costs_yields_and_farmers_plan_for_it(effect):
    banned = run(2027, pesticide_cut=100)
    change, share = effect(banned)
    assert share["pesticides", "total"] == -1 and -0.25 < share["harvest", "total"] < -0.08
    assert change[FARMS] < -2000 and change["income", "total"] < -2000
    planned, usual = (r["planned_yield"].sel(year=2027, crop="wheat") for r in (banned, base()))
    assert (planned / usual).mean() == pytest.approx(1 - 0.27, abs=0.02)


def test_free_permits_stay_in_the_land_rent(effect):
    capped = run(2027, "leaching_cap_rent")
    change, share = effect(capped)
    assert capped["cap_price"].max() > 10 and change[FARMS] < 0
    assert -0.06 < share[RENT] < 0.01


def test_a_higher_tax_never_means_more_pigs_or_a_refund(country):
    runs = [
        base(),
        run(2029, livestock_tax=750, livestock_deduction=60),
        run(2029, "high_livestock_tax"),
    ]
    none, some, high = (country(r).loc["animals", "finishers"][2029] for r in runs)
    assert none > some > high
    assert runs[-1]["account"].sel(entry="taxes").max() < 1e-6


def test_no_plant_is_built_for_one_years_tax(effect):
    change, _ = effect(run(2027, "tax_for_one_year"))
    assert abs(change["adoption", "biogas"]) < 0.002 and change[STATE] > 1500


def test_dearer_interest_means_less_renewal_and_more_exits(effect):
    change, share = effect(run(2029, "dear_interest"))
    assert -0.02 < share["housing", "dairy_cows"] < -0.002 and share["animals", "pigs"] < -0.002
    assert -0.08 < share["farms", "total"] < -0.002 and share[RENT] < -0.01
    assert change[FARMS] == pytest.approx(change["operating_result", "total"], rel=0.15)


def test_dearer_houses_do_likewise(effect):
    _, share = effect(run(2029, "dear_houses"))
    assert share["housing", "finishers"] < -0.005 and share["farms", "dairy"] < -0.001


def test_buyers_gain_from_cheap_milk_and_no_tonne_is_priced(effect):
    cheap = run(2027, "cheap_milk")
    change, _ = effect(cheap)
    assert change["buyers_surplus", "abroad"] > 1000 and change["buyers_surplus", "home"] > 500
    assert change["welfare", "consumer_surplus"] == pytest.approx(-change[FARMS], rel=0.1)
    said = str(compare(run(2027), cheap))
    heading = said.partition("Producer surplus by farm type")[2].splitlines()[1]
    assert "tonne cut" not in said and heading.split() == ["difference"]


def test_a_norm_cut_binds_or_is_said_to_be_bought_off():
    edited, enforced = run(2027, "norm_cut"), run(2027, norm_cut=30)
    assert any("bought off" in warning.text for warning in edited.warnings)
    assert not any("bought off" in warning.text for warning in enforced.warnings)
    year = enforced.data.sel(year=2027).sum("group")
    used = 1e6 * year["nitrogen"].sel(nitrogen_flow="mineral")
    assert used.item() == pytest.approx(year["nitrogen_quota"].item(), rel=0.03)


def test_farms_bear_a_norm_cut_since_their_spare_fodder_has_no_other_buyer(effect):
    change, _ = effect(run(2029, norm_cut=18))
    assert change[FARMS] < 4 * change["welfare", "consumer_surplus"] < 0


def test_crop_and_cattle_farms_gain_from_cheap_fertiliser_and_herds_hardly_move(effect):
    cheap = run(2029, fertiliser_price=-30)
    change, share = effect(cheap)
    assert (by_type(cheap, base())[["crops", "dairy", "beef"]] > 0).all()
    assert max(abs(share["animals", name]) for name in ("dairy_cows", "pigs")) < 0.003
    land = base()["area"].sel(year=2029).sum().item()
    assert change[RENT] * land / 1e6 == pytest.approx(change[FARMS], rel=0.15)

    # In each of three years, a fifth of the leases were renewed at the new rent.
    paid = (cheap["capital_cost"] - base()["capital_cost"]).sel(capital_entry="rent", year=2029)
    in_full = 0.3 * change[RENT] * land / 1e6
    assert paid.sum().item() == pytest.approx((1 - 0.8**3) * in_full, rel=0.05)


def test_most_pigs_of_a_one_year_boom_come_in_the_year_after(country):
    pigs = {"product": ["pork", "piglets"]}
    dear = Change("world_price", pigs, multiply=1.25, from_year=2027, to_year=2027)
    boom = Scenario([FEW_GROUPS, dear], extends="projection")
    pork = (country(kram.run(boom, years=10)) - country(base())).loc["production", "pork"]
    assert pork[2028] > pork[2027] > 0


def test_a_small_tax_costs_about_half_its_rate_while_milk_is_dear(effect):
    change, _ = effect(run(2029, livestock_tax=100))
    assert 25 < change["welfare"].sum() / change["emissions", "total"] < 75


def test_a_stop_to_exports_costs_pig_farms_one_year(country):
    rows, usual = country(run(2028, pig_export_stop=100)), country(base())
    assert rows.loc["net_exports", "pork"][2027] == rows.loc["net_exports", "piglets"][2027] == 0
    assert rows.loc["animals", "sows"][2027] == pytest.approx(usual.loc["animals", "sows"][2027])
    assert (rows - usual).loc["income", "total"][2027] < -8000
    for key in (("price", "pork"), ("income", "total")):
        assert rows.loc[key][[2026, 2028]].to_numpy() == pytest.approx(
            usual.loc[key][[2026, 2028]].to_numpy(), rel=0.04
        )


def test_a_longer_stop_costs_most_in_its_first_year(country):
    stop = Change("export_policy", {"product": "pork", "instrument": "stop"}, set=0.25)
    twice = Scenario(
        [FEW_GROUPS, replace(stop, from_year=2027, to_year=2028)], extends="projection"
    )
    lost = (country(base()) - country(kram.run(twice, years=10))).loc[FARMS]
    assert lost[2027] > 1.5 * lost[2028] > 0


def test_a_beef_tax_falls_on_danish_buyers_and_hardly_on_the_herd(effect):
    taxed = run(2027, beef_tax=13)
    change, share = effect(taxed)
    bought = taxed["home_demand"].sel(year=2027, product="beef").item() * 1000 * 0.7 / 0.55
    assert change[STATE] == pytest.approx(13 * bought / 1e6, rel=1e-3)
    assert change["buyers_surplus", "home"] < -change[STATE]
    assert -0.12 < share["home_demand", "beef"] < -0.05 and abs(share["animals", "cattle"]) < 0.002


def test_solar_parks_are_paid_for_by_their_owners_and_save_the_state_its_area_payment(effect):
    parks = run(2027, land_for_other_uses=50_000)
    change, _ = effect(parks)
    assert change["area", "total"] == pytest.approx(-50_000)
    assert 1e6 * change[STATE] / 50_000 == pytest.approx(1700, rel=0.15)
    assert 2500 < 1e6 * parks["account"].sel(year=2027, entry="land_leases").sum() / 50_000 < 8000


def test_lifting_the_rule_on_fallow_is_a_gain_to_farms(effect):
    change, _ = effect(run(2029, set_aside=0))
    assert change["area", "fallow"] < 0 < change[FARMS]
    assert (by_type(run(2029, set_aside=0), base())[["crops", "dairy"]] > 0).all()


def test_a_free_beet_quota_stays_in_the_land_rent(effect):
    change, share = effect(run(2027, "half_the_beet"))
    assert share["area", "sugar_beet"] < -0.4 and change[FARMS] < 0 and share[RENT] > -0.02


def test_a_limit_that_does_not_bind_says_by_how_much():
    idle = run(2027, leaching_cap=170, livestock_deduction=60, feed_additive_grant=100)
    said = " ".join(str(compare(run(2027), idle)).split())
    assert "does not bind" in said and "no livestock tax" in said and "required anyway" in said


def test_an_owner_who_plants_forest_gives_up_the_permits_too(country):
    capped, free = (country(run(2027, case)) for case in ("cap_and_forest", "green_tripartite"))
    assert capped.loc["shadow_price", "leached_nitrogen"][2027] > 10
    needed = [rows.loc["shadow_price", "forest"][2027] for rows in (capped, free)]
    assert needed[0] == pytest.approx(needed[1], rel=0.15)


def test_a_deduction_above_the_tax_is_paid_out_only_if_the_scenario_says_so():
    def net_tax(paid_out):
        changes = [
            FEW_GROUPS,
            Change("national_policy", {"instrument": "deduction_paid_out"}, set=paid_out),
            Change("tax", {"indicator": "livestock_co2e"}, set=1000),
            Change("policy", {"instrument": "livestock_deduction"}, set=1),
        ]
        return -kram.run(Scenario(changes, extends="frozen"), years=1)["account"].sel(entry="taxes")

    assert net_tax(0).min() > -1e-6 and net_tax(1).sum() < -500


def test_buyers_abroad_lose_from_fewer_piglets_and_traders_keep_the_gap(effect):
    change, _ = effect(run(2027, piglet_export_cut=50))
    assert change["buyers_surplus", "abroad"] < 0 < change["buyers_surplus", "home"]


def test_an_own_rule_on_piglet_exports_acts_as_the_lever_does():
    """Sow farms lose and finishers gain, whichever way the limit is written."""
    frozen = Scenario([FEW_GROUPS], extends="frozen")
    free = kram.run(frozen, years=2)
    exports = free["net_exports"].sel(year=2020, product="piglets").item()

    def export_quota(m):
        def limit(m, t):
            return sum(m.sold[t, :, "piglets"]) <= m.dated(t, {2021: 0.8 * exports / 1000})

        m.piglet_exports = pyo.Constraint(m.planning_years, rule=limit, doc="thousand head")

    cut = Change(
        "export_policy", {"product": "piglets", "instrument": "cut"}, set=0.2, from_year=2021
    )
    ruled = kram.run(frozen, years=2, extend=export_quota)
    limited = kram.run(Scenario([FEW_GROUPS, cut], extends="frozen"), years=2)
    prices = [r["price"].sel(year=2021, product="piglets").item() for r in (ruled, limited, free)]
    assert prices[0] == pytest.approx(prices[1], rel=1e-4) and prices[0] < 0.95 * prices[2]
    gains = by_type(ruled, free)
    assert gains.to_numpy() == pytest.approx(by_type(limited, free).to_numpy(), abs=0.5)
    assert gains["sows"] < 0 < gains["finishers"]
