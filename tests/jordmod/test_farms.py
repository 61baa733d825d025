import pytest

from nordagri import Change, InputError, Scenario, jordmod
from nordagri.jordmod.inputs.schema import SCHEMA


def support(farm, *changes):
    account = jordmod.farm_account(*farm.split(), scenario=Scenario(changes))
    return account.loc["support", "value"].to_dict()


def test_tiers_ceilings_and_the_deduction_by_hand():
    paid = support("goat l north_norway")
    area = 100 * 543 + 150 * 232 + (213 * 0.93 * 452 / 355 - 250) * 130
    assert paid["headage"] + paid["area"] == pytest.approx(95_000 + area - 5_000)
    assert paid["headage"] / paid["area"] == pytest.approx(95_000 / area)
    assert paid["relief"] == 40_000
    assert paid["milk"] == pytest.approx(15_000 * 4.235)


def test_small_farms_lose_relief_and_are_never_charged():
    assert "relief" not in support("hen xs west")
    assert "area" not in support("potato xs west")


def test_a_scenario_changes_tiers_and_ceilings():
    paid = support(
        "dairy_beef s west",
        Change("headage_tier", {"animal": "dairy_cow", "tier": 1}, set=14),
        Change("payment_limit", {"limit": "deduction"}, set=0),
    )
    assert paid["headage"] == pytest.approx(14 * 3804 + 3.5 * 630)


def test_fixed_rates_by_size_with_a_limit_and_as_a_tax():
    paid = support(
        "dairy m jaeren",
        Change("support_rate", {"basis": "cow_milk"}, set=0.5),
        Change("support_limit", {"basis": "cow_milk"}, set=100_000),
        Change("support_by_size", {"basis": "cow_milk", "size": "m"}, set=0.8),
        Change("support_rate", {"basis": "dairy_cow"}, set=-300),
    )
    assert paid["fixed_rates"] == pytest.approx(0.5 * 0.8 * 100_000 - 300 * 28)


def test_a_change_to_a_whole_table_reaches_its_calibrated_rows():
    def feed(*changes):
        account = jordmod.farm_account("organic_dairy", "s", "west", scenario=Scenario(changes))
        return account.loc[("inputs", "cattle_feed"), "quantity"]

    assert feed(Change("herd_input", multiply=0.5)) == pytest.approx(feed() / 2)
    assert feed(Change("calibration", {"parameter": "organic_feed"}, set=1000)) == 12_000


ORGANIC = {"enterprise": "organic_dairy"}


@pytest.mark.parametrize(("operation", "feed"), [({"multiply": 2}, 2000), ({"add": 50}, 1050)])
def test_a_change_may_select_calibrated_rows_alone(operation, feed):
    change = Change("herd_input", ORGANIC, **operation)
    refit = Change("calibration", {"parameter": "organic_feed"}, set=1000)
    row = ("organic_dairy", "cattle_feed")
    inputs = SCHEMA.load(Scenario([change]))
    fitted = inputs.table("calibration")["organic_feed"]
    assert inputs.table("herd_input")[row] > fitted
    later = inputs.with_changes([refit])
    assert later.table("herd_input")[row] == feed
    assert later.unchanged("herd_input")[row] == fitted
    account = jordmod.farm_account("organic_dairy", "s", "west", scenario=Scenario([refit, change]))
    assert account.loc[("inputs", "cattle_feed"), "quantity"] == 12 * feed


def test_a_users_own_row_goes_before_a_calibrated_one(tmp_path):
    (tmp_path / "food_grain_share.csv").write_text("region,value\nwest,0.5\n", encoding="utf-8")
    shares = SCHEMA.load(data=tmp_path).table("food_grain_share")
    assert shares["west"] == 0.5
    assert shares["east_forest"] == SCHEMA.load().table("food_grain_share")["east_forest"]


def test_a_calibrated_number_out_of_range_is_refused_at_load():
    with pytest.raises(InputError, match="organic_milk: -1 is below") as caught:
        SCHEMA.load(Scenario([Change("calibration", {"parameter": "organic_milk"}, set=-1)]))
    assert len(caught.value.faults) == 1


def test_a_budget_farm_follows_the_size_curve_of_its_twin():
    def buildings(farm_type, size):
        return jordmod.farm_account(farm_type, size, "west").loc[
            ("capital", "buildings"), "quantity"
        ]

    assert buildings("sheep_infield", "s") == 130_942
    curve = buildings("sheep_outfield", "l") / buildings("sheep_outfield", "s")
    assert buildings("sheep_infield", "l") == pytest.approx(130_942 * curve)


def test_a_farm_exists_where_it_has_a_wage(changed):
    results = changed(
        ("family_wage", {"farm_type": "goat", "size": "xs", "region": "west"}, {"set": 70}),
        ("family_wage", {"farm_type": "organic_dairy"}, {"remove": True}),
    )
    assert results["farms"].count() == 992 + 1 - 60


@pytest.mark.parametrize(
    ("table", "where", "operation", "message"),
    [
        ("area_tier", {"crop": "roughage", "tier": 2}, {"set": 50}, "area_tier.csv: tier 2 of rou"),
        ("elasticity", {"product": "eggs", "price_of": "eggs"}, {"set": 0.3}, "eggs must be below"),
        ("elasticity", {"product": "beef", "price_of": "pork"}, {"set": 5}, "outweigh"),
        ("consumption", {"product": "eggs"}, {"remove": True}, "no row for product = eggs"),
        ("price_cap", {"product": "beef"}, {"set": 30}, "not a dairy product"),
        ("import_quota", {"product": "flour"}, {"set": 1}, "no row in world_price"),
        ("employment_floor", {"group": "custom_2"}, {"set": 1}, "has no regions"),
        ("production_floor", {"group": "rural", "product": "butter"}, {"set": 1}, "whole country"),
        ("factor_use", {"factor": "buildings"}, {"multiply": -1}, "buildings is negative"),
        ("calibration", {"parameter": "organic_milk"}, {"set": -1}, "organic_milk: -1 is below"),
        ("family_wage", {}, {"remove": True}, "there are no farms"),
    ],
)
def test_bad_input_names_its_cause(table, where, operation, message, changed):
    with pytest.raises(InputError, match=message):
        changed((table, where, operation))


@pytest.mark.parametrize(
    ("farm", "message"),
    [("goat s west", "there is no goat farm"), ("diary s west", "did you mean 'dairy'")],
)
def test_an_unknown_farm_is_bad_input(farm, message, cli):
    outcome = cli("jordmod", "farm", *farm.split())
    assert outcome.status == 2
    assert message in outcome.err


def test_a_copy_of_the_tables_gives_the_same_run(cli, tmp_path, bundled):
    assert cli("init", "jordmod", tmp_path / "mine").status == 0
    assert jordmod.run(data=tmp_path / "mine").summary.equals(bundled("base").summary)
