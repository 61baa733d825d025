import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nordagri import InfeasibleError, jordmod, load_run
from nordagri.jordmod.inputs import reuse
from nordagri.jordmod.inputs.schema import SCHEMA

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
BUNDLED = [path.stem for path in sorted((SCHEMA.folder / "scenarios").glob("*.toml"))]
SCENARIOS = [name for name in BUNDLED if not SCHEMA.resolve(name).edition]
TABLES = SCHEMA.load()


@pytest.mark.parametrize("name", BUNDLED)
def test_markets_clear_profits_vanish_and_welfare_adds_up(name, bundled, check_equilibrium):
    excess = check_equilibrium(bundled(name))
    assert np.abs(excess).max() < 1e-4


@pytest.mark.parametrize("region", ["west", "jaeren"])
def test_an_active_farms_printed_account_pays_just_its_rents(region, bundled):
    d = bundled("base").data.sel(region=region)
    kind = d.farms.sel(farm_type=["dairy", "dairy_beef"]).to_series().idxmax()
    area = TABLES.sets["region"].columns["demand_area"][region]
    prices = d.price.sel(demand_area=area).to_series().dropna()
    prices -= TABLES.table("marketing_cost").series().reindex(prices.index, fill_value=0)
    lines = jordmod.farm_account(*kind, region, prices=prices.to_dict())
    rents = (
        lines.loc[("land", "roughage"), "quantity"] * d.land_rent.sel(land_class="all")
        + lines.loc[("output", "cow_milk"), "quantity"] * d.quota_rent
        - lines.loc[("output", "spreading_area"), "quantity"] * d.spreading_rent
    )
    assert rents > 10_000
    assert lines.loc[("result", "total"), "value"] == pytest.approx(rents.item(), abs=1)


@pytest.mark.parametrize("name", [name for name in SCENARIOS if name != "observed_base"])
@pytest.mark.parametrize("solver", ["clarabel", "highs"])
def test_solvers_agree_on_prices_and_national_totals(name, solver, bundled, figures):
    other = jordmod.run(name, solver=solver)
    assert other.record["solver"]["name"] == solver
    assert bundled(name).record["solver"]["name"] == "piqp"
    np.testing.assert_allclose(other["price"], bundled(name)["price"], rtol=1e-5)
    ours, theirs = (figures(r).drop(["central", "rural"], level=1) for r in (bundled(name), other))
    np.testing.assert_allclose(theirs, ours, rtol=1e-4, atol=1e-5)


def test_paying_the_shadow_prices_gives_the_same_prices(bundled, changed, figures):
    target = figures(bundled("targeted_support"))["shadow_price"]
    assert (target > 0).all()
    paid = changed(
        ("support_rate", {"basis": "person_year"}, {"set": target["rural_employment_floor"]}),
        ("support_by_region", {"basis": "person_year", "location": "central"}, {"set": 0}),
        ("support_rate", {"basis": "decare"}, {"set": target["land_use_floor"]}),
        ("allowed_size", {"size": "xs"}, {"set": 0}),
        extends="general_deregulation",
    )
    ours, theirs = figures(paid)["price"], figures(bundled("targeted_support"))["price"]
    np.testing.assert_allclose(ours, theirs, rtol=1e-4)


def test_the_floors_of_calculation_d(bundled, figures):
    d, base = figures(bundled("targeted_support")), figures(bundled("base"))
    assert d["employment", "rural"] == pytest.approx(37.7)
    assert d["land_use", "total"] == pytest.approx(0.7 * base["land_use", "total"], rel=1e-3)
    bill = d["shadow_price", "rural_employment_floor"] * 37_700
    bill += d["shadow_price", "land_use_floor"] * d["land_use", "total"] * 1e6
    assert d["support", "budget"] == pytest.approx(bill / 1e9)


@pytest.mark.parametrize(
    ("table", "where", "bound", "name", "sign"),
    [
        ("production_floor", {"group": "total", "product": "beef"}, 20, "beef_floor", 1),
        ("production_floor", {"group": "rural", "product": "eggs"}, 30, "rural_eggs_floor", 1),
        ("production_floor", {"group": "total", "product": "butter"}, 2, "butter_floor", 1),
        ("production_ceiling", {"group": "total", "product": "pork"}, 90, "pork_ceiling", -1),
        ("land_use_floor", {"group": "west"}, 0.9, "west_land_use_floor", 1),
    ],
)
def test_a_shadow_price_is_the_marginal_loss_of_surplus(
    table, where, bound, name, sign, changed, figures, check_equilibrium
):
    # With no tariff revenue and no other support, the solver maximises economic surplus itself.
    free = [("tariff", {}, {"set": 0}), ("quota_tariff", {}, {"set": 0})]
    dearer = ("world_price", {"product": ["pork", "eggs"]}, {"multiply": 2})
    cheap_abroad = ("export_limit", {"product": ["pork", "eggs"]}, {"set": 0})
    step = bound * 1e-4
    runs = [
        changed(
            *free, dearer, cheap_abroad, (table, where, {"set": at}), extends="general_deregulation"
        )
        for at in (bound - step, bound, bound + step)
    ]
    check_equilibrium(runs[1])
    below, at, above = map(figures, runs)
    loss = 1000 * (below - above)["welfare", "economic_surplus"] / (2 * step)
    assert at["shadow_price", name] > 0.01
    assert sign * loss == pytest.approx(at["shadow_price", name], rel=1e-2)


def test_an_import_ceiling_equals_a_tariff_of_its_shadow_price(changed, figures, check_equilibrium):
    beef = {"product": "beef"}
    held = changed(("import_ceiling", beef, {"set": 60}), extends="general_deregulation")
    check_equilibrium(held)
    levy = figures(held)["shadow_price", "beef_import_ceiling"]
    taxed = figures(changed(("tariff", beef, {"add": levy}), extends="general_deregulation"))
    assert figures(held)["net_import", "beef"] == pytest.approx(60)
    assert taxed["price", "beef"] == pytest.approx(figures(held)["price", "beef"])


def test_the_state_gets_the_levy_that_holds_imports_to_a_ceiling(changed, figures):
    only_beef = [(table, {}, {"set": 0}) for table in ("tariff", "quota_tariff")]
    ceiling = ("import_ceiling", {"product": "beef"}, {"set": 60})
    held = changed(*only_beef, ceiling, extends="general_deregulation")
    gap = figures(held)["price", "beef"] - 18.09
    assert gap > 5
    assert figures(held)["welfare", "tariff_revenue"] == pytest.approx(60 * gap / 1000)
    assert held["producer_surplus"].sel(source="trade_rent") < 60


def test_a_scenario_can_make_its_own_group(changed):
    results = changed(
        ("group_member", {"group": "custom_1", "demand_area": "mid"}, {"set": 1}),
        ("employment_floor", {"group": "custom_1"}, {"set": 6}),
        extends="general_deregulation",
    )
    in_mid = results["employment"].sel(region=["trondelag_lowland", "trondelag_other"])
    assert in_mid.sum() == pytest.approx(6)


def test_an_impossible_floor_names_the_limits_and_the_shortfall(changed):
    there_is = TABLES.table("land").array()[:, 0].sum()
    with pytest.raises(InfeasibleError, match=r"land_use_floor\[total\] is missed by") as caught:
        changed(("land_use_floor", {"group": "total"}, {"set": 12}))
    first, *others = caught.value.conflicts
    assert first.shortfall == pytest.approx(12 - there_is)
    assert {c.constraint for c in others} == {"land_limit"}


def test_a_milk_floor_above_the_quotas_names_them(changed):
    with pytest.raises(InfeasibleError, match=r"(?s)cow_milk\] is missed by.*milk_quota"):
        changed(("milk_quota", {}, {"multiply": 0.5}))


def test_an_uncapped_monopolist_sets_marginal_revenue_to_the_export_price(changed):
    results = changed(
        ("price_cap", {"product": "white_cheese"}, {"remove": True}),
        ("tariff", {"product": "white_cheese"}, {"set": 100}),
    )
    choke = 48.97 * (1 + 1 / 0.5)
    price = results["price"].sel(demand_area="east", product="white_cheese")
    assert price == pytest.approx((choke + 22) / 2)


def test_imports_limit_the_monopolists_price(changed, figures, check_equilibrium):
    results = changed(("tariff", {}, {"set": 0}))
    check_equilibrium(results)
    assert figures(results)["price", "white_cheese"] == pytest.approx(26.25)


def test_a_market_with_no_supply_has_no_price(changed, figures):
    no_goats = ("allowed_size", {"farm_type": "goat"}, {"set": 0})
    found = figures(changed(no_goats, extends="dairy_deregulation"))
    assert np.isnan(found["price", "goat_milk"])
    assert found["price", "goat_cheese"] == pytest.approx(52.5 + 27.15)


def test_pmp_meets_the_observed_split(bundled):
    observed = TABLES.table("observed_activity")
    d = bundled("observed_base").data.sum("farm_type").groupby("location").sum()
    made = d.farm_production
    ours = {
        "grain": made.sel(product=["food_grain", "feed_grain"]).sum("product"),
        "employment": d.employment,
        "land_use": d.land_use.sum("crop"),
    }
    for item in observed.labels("activity"):
        level = ours[item] if item in ours else made.sel(product=item)
        ratio = observed["rural", item] / observed["central", item]
        assert level.sel(location="rural") / level.sel(location="central") == pytest.approx(ratio)
    assert made.sel(product="pork", location="central") == pytest.approx(58.7)


def test_pmp_moves_a_little_where_the_report_jumps(bundled, changed, check_equilibrium):
    def central_pork(results):
        made = results["farm_production"].sel(product="pork").sum("farm_type")
        return made.groupby("location").sum().sel(location="central").item()

    bonus = ("regional_support", {"location": "central", "output": "pork"}, {"set": 0.5})
    smooth = changed(bonus, extends="observed_base")
    check_equilibrium(smooth)
    assert 0 < central_pork(smooth) - central_pork(bundled("observed_base")) < 2
    assert central_pork(changed(bonus)) - central_pork(bundled("base")) > 20


SCALABLE = [
    "tariff",
    "world_price",
    "area_rate",
    "herd_input",
    "land_value",
    "freight",
    "consumption",
]


@settings(max_examples=15)
@given(
    st.sampled_from(SCENARIOS),
    st.dictionaries(st.sampled_from(SCALABLE), st.floats(0.5, 1.05), min_size=1, max_size=3),
)
def test_any_scaling_gives_an_equilibrium(changed, check_equilibrium, name, factors):
    if name in ("general_deregulation", "fixed_support", "targeted_support"):
        factors.pop("area_rate", None)
    changes = [(table, {}, {"multiply": factor}) for table, factor in factors.items()]
    check_equilibrium(changed(*changes, extends=name))


def test_a_kept_model_answers_like_a_new_one(changed, figures):
    change = ("herd_output", {"output": "beef"}, {"multiply": 1.2})
    changed(("allowed_size", {}, {"set": 1}), ("land", {}, {"multiply": 0.9}))
    again = figures(changed(change))
    reuse.forget()
    assert again.equals(figures(changed(change)))


def test_a_saved_run_reads_back(cli, tmp_path, bundled):
    assert cli("jordmod", "run", "general_deregulation", "--out", tmp_path / "b").status == 0
    assert load_run(tmp_path / "b").data.equals(bundled("general_deregulation").data)
