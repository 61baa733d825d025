import json

import numpy as np
import pyomo.environ as pyo
import pytest

from nordagri import Change, InfeasibleError, InputError, jordmod

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")


def test_dir_shows_the_public_names():
    assert dir(jordmod) == sorted(jordmod.__all__)


def test_an_edited_frame_is_the_same_as_a_list_of_changes(figures):
    tables = jordmod.tables()
    tables["tariff"]["value"] *= 0.9
    by_change = jordmod.run([Change("tariff", multiply=0.9)])
    assert figures(jordmod.run(data=tables)).equals(figures(by_change))
    assert (by_change.record["currency"], by_change.record["price_year"]) == ("NOK", 1998)


def pork_cap(m, most=90):
    made = sum(m.farm_production[:, "pork"])
    m.pork_cap = pyo.Constraint(expr=made <= most, doc="million kg")


def test_an_added_rule_equals_the_target_that_says_the_same(changed, figures, bundled, tmp_path):
    added = jordmod.run(extend=pork_cap)
    ours = figures(added)
    where = {"group": "total", "product": "pork"}
    theirs = figures(changed(("production_ceiling", where, {"set": 90})))
    price = theirs["shadow_price", "pork_ceiling"]
    assert price > 1
    assert ours["shadow_price", "pork_cap"] == pytest.approx(price, rel=1e-5)
    np.testing.assert_allclose(ours["price"], theirs["price"], rtol=1e-5)
    # The target's levy goes to the state, and the rule's rent to the farms.
    rent = added["producer_surplus"].sel(source="added_rules")
    assert rent == pytest.approx(90 * price, rel=1e-4)
    assert added.summary["unit"].iloc[-1] == "million NOK per million kg"

    record = json.loads((added.save(tmp_path / "run") / "run.json").read_text(encoding="utf-8"))
    (rule,) = record["extension"]["constraints"]
    assert rule["name"] == "pork_cap" and rule["first_row"].endswith("90")
    assert figures(jordmod.run()).equals(figures(bundled("base")))
    assert "extension" not in jordmod.run().record


def test_the_welfare_account_adds_up_under_rules_on_every_kind_of_variable(figures):
    def rules(m):
        regions = ["west", "jaeren"]
        m.few = pyo.Constraint(regions, rule=lambda m, r: sum(m.farms[:, :, r]) <= 3)
        m.diet = pyo.Constraint(expr=sum(m.consumption[:, "beef"]) <= 60)
        m.mill = pyo.Constraint(expr=sum(m.processing["north", :]) <= 200)
        m.haul = pyo.Constraint(expr=m.shipment["eggs", "north", "east"] == 1)
        m.abroad = pyo.Constraint(expr=m.imports["pork"] >= 5)

    found = figures(jordmod.run("dairy_deregulation", extend=rules))
    prices = found["shadow_price"]
    assert (prices[["few[west]", "few[jaeren]", "diet", "mill", "abroad"]] > 0.01).all()
    assert prices["haul"] < 0
    parts = found["welfare"][["consumer_surplus", "producer_surplus", "tariff_revenue"]].sum()
    surplus = found["welfare", "economic_surplus"]
    assert surplus == pytest.approx(parts - found["support", "budget"], abs=1e-4)


def test_an_impossible_rule_is_named_in_the_conflict():
    def too_much(m):
        m.all_land = pyo.Constraint(expr=m.land_use["west"] >= 2, doc="million decares")

    with pytest.raises(InfeasibleError, match=r"(?s)all_land is missed by 0.243 million.*land_lim"):
        jordmod.run(extend=too_much)


@pytest.mark.parametrize(
    ("extend", "message"),
    [
        (lambda m: m.import_price["beef"].set_value(1), "changed import_price"),
        (lambda m: m.total_surplus.set_value(m.exports["beef"]), "changed the objective"),
        (
            lambda m: m.add_component(
                "cow_milk_floor", pyo.Constraint(expr=m.imports["beef"] >= 1)
            ),
            "another name",
        ),
        ("pork_cap", "a function"),
    ],
)
def test_what_the_accounts_could_not_follow_is_refused(extend, message):
    with pytest.raises(InputError, match=message):
        jordmod.run(extend=extend)
