"""Asking by name. In the mill, each of two regions makes 100 t less its levy."""

from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nordagri import Change, InputError, Scenario, effect, load_run
from nordagri.core.page import Chart, Lever, Party, Scorecard, Slack, TableRole
from nordagri.core.plugins import load_model
from nordagri.core.positions import positions_in, read_position
from nordagri.core.results import Results
from nordagri.studies import check_levers, sweep

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")

AMOUNT = {"operation": "set", "unit": "DKK/t", "start": 0, "from_year": 2021}
LEVY = Lever("Levy", "levy", low=0, high=2000, lowers=("output:flour",), **AMOUNT)
SURCHARGE = Lever("Surcharge", "levy", low=-50, high=100, from_year=2021, lowers=("dust",))
FLOOD = Lever("Flood", "levy", {"region": "R2"}, low=0, high=50, lasts=1, **AMOUNT)


def levy_of_a_share(value, inputs, year):
    yield Change("levy", {"region": "R1"}, add=value / 100 * inputs.table("setting")["size"])


TITHE = Lever("Tithe", low=0, high=20, from_year=2022, make=levy_of_a_share, bases=("taxed",))


@pytest.fixture
def declare(mill):
    def declare(*levers, model=None, **page):
        page = replace(mill.PAGE, levers=levers, **page)
        mill.MODEL = replace(mill.MODEL, page=page, **model or {})

    declare(LEVY, SURCHARGE, FLOOD, TITHE)
    return declare


def flour(found, column="difference"):
    rows = found.differences.query("variable == 'output' and region == ''")
    return rows[column].tolist()


def test_a_file_the_command_and_python_give_the_same_numbers(declare, cli):
    Path("ask.toml").write_text(
        'extends = "plain"\n[levers]\nsurcharge = 50\nlevy = { 2021 = 10, 2023 = 20 }\n', "utf-8"
    )
    wanted = [0, -30, -45, -60, -60]
    assert flour(effect("ask.toml", years=5)) == wanted
    moved = {"levy": {2021: 10, 2023: 20}, "surcharge": 50}
    found = effect("plain", levers=moved, years=5)
    assert flour(found) == wanted and not found.notices
    assert flour(effect(found.base, levers=moved)) == wanted

    command = ["effect", "plain", "--set", "Surcharge=+50%", "--set", "levy=2021:10,2023:20"]
    assert cli(*command, "--years", 5, "--out", "a", "--save-scenario", "saved.toml").status == 0
    assert "output,flour,,2024,t,200.0,140.0,-60.0" in Path("a/differences.csv").read_text("utf-8")
    assert "[levers]\nlevy = { 2021 = 10.0, 2023 = 20.0 }" in Path("saved.toml").read_text("utf-8")
    assert flour(effect("saved.toml", years=5)) == wanted


def test_a_plain_value_starts_in_the_first_year_and_a_shock_passes(declare):
    assert flour(effect("plain", levers={"levy": 5})) == [0, -10, -10]
    assert flour(effect("plain", levers={"levy": 5}, from_year=2022)) == [0, 0, -10]
    assert flour(effect("plain", levers={"flood": 5})) == [0, -5, 0]
    assert flour(effect("plain", levers={"flood": 5}, from_year=2020)) == [-5, 0, 0]


def test_the_first_year_comes_from_a_table(declare):
    declare(replace(LEVY, from_year=None), model={"first_year": ("setting", "size")})
    base = Scenario([Change("setting", {"setting": "size"}, set=2022)], model="mill")
    assert flour(effect(base, levers={"levy": 5})) == [0, 0, -10]
    assert load_model("mill").levers(base)[0].changes(5)[0].from_year == 2022


def test_a_position_takes_the_place_of_an_earlier_one_from_its_first_year(declare):
    Path("dear.toml").write_text(
        'extends = "plain"\nlevers = { levy = 10, surcharge = 100 }\n', "utf-8"
    )
    assert flour(effect("dear.toml", levers={"surcharge": 50}), "value") == [200, 170, 170]
    later = effect("dear.toml", levers={"surcharge": 0}, from_year=2022)
    assert flour(later, "value") == [200, 160, 180]
    assert [lever.today for lever in load_model("mill").levers("dear.toml")] == [10, 100, 20]


def test_a_lever_at_zero_ends_what_table_changes_began(declare):
    assert flour(effect("taxed", levers={"levy": 0}), "value") == [190, 200, 200, 200, 200]


def test_a_lever_may_work_out_its_changes_from_the_users_tables(declare, mill):
    own = {"setting": mill.SCHEMA.frames()["setting"].assign(value=[3, 300])}
    assert flour(effect("taxed", levers={"tithe": 10}, data=own)) == [0, 0, -30, -30, -30]


def test_a_stored_run_knows_where_its_levers_stood(declare):
    path = {2021: 10.0, 2023: 20.0, 2024: 0.0}
    found = effect("plain", levers={"levy": path, "surcharge": 5}, years=5)
    record = load_run(found.runs["policy"].save("run")).record
    changes = [Change(**entry) for entry in record["scenario"]["change"]]
    assert positions_in(changes) == {"levy": path, "surcharge": {2021: 5}}


@pytest.mark.parametrize(
    ("levers", "cause"),
    [
        ({"levi": 1}, "unknown lever 'levi'; did you mean 'levy'"),
        ({"levy": 2001}, "goes from 0 to 2000 DKK/t, and 2001 is outside"),
        ({"levy": {2021: 1, 2022: -1}}, "and -1 is outside"),
        ({"levy": float("nan")}, "takes a number"),
        ({"levy": True}, "takes a number"),
        ({"levy": "5 %"}, "takes a number"),
        ({"levy": "1,500"}, "write 1500 or 1.50"),
        ({"levy": "1.500"}, "write 1500 or 1.50"),
        ({"levy": "5,2022:3"}, "needs a year before each value"),
        ({"levy": "2022:3,2022:4"}, "one value for each year"),
        ({"levy": {"soon": 3}}, "one value for each year"),
        ({"levy": 1, "LEVY": 2}, "given twice"),
        ({"extends": "plain"}, "must stand above the line"),
    ],
)
def test_a_wrong_lever_is_refused_before_any_run(declare, mill, levers, cause):
    with pytest.raises(InputError, match=cause):
        effect("plain", levers=levers)
    assert not mill.RUNS


def test_a_fault_in_a_file_names_the_file(declare, cli):
    Path("ask.toml").write_text('extends = "plain"\n[levers]\nlevi = 1\nflood = 99\n', "utf-8")
    outcome = cli("effect", "ask.toml")
    assert outcome.status == 2 and outcome.err.count("ask.toml: ") == 2
    assert "NAME=VALUE" in cli("effect", "plain", "--set", "levy").err
    assert "twice" in cli("effect", "plain", "--set", "levy=1", "--set", "levy=2").err


@given(st.integers(0, 200_000), st.sampled_from(".,"), st.sampled_from(["{}", " {} DKK/t", "+{}"]))
def test_a_value_reads_with_either_decimal_mark(cents, mark, form):
    text = form.format(f"{cents / 100:.2f}".replace(".", mark))
    assert read_position(LEVY, text) == cents / 100
    assert read_position(LEVY, f"2021:{text}, 2025:1 000") == {2021: cents / 100, 2025: 1000}


def test_the_list_gives_name_range_and_first_year(declare, cli):
    declare(replace(LEVY, group="Taxes", meaning="Mills pay for each tonne."), FLOOD, TITHE)
    said = cli("levers", "mill").out
    assert "Taxes" in said and "Mills pay for each tonne." in said and "tithe" not in said
    assert "From 0 to 2000 DKK/t. Today 0. Acts from 2021." in said and "Acts in 2021" in said
    assert "tithe" in cli("levers", "mill", "--base", "taxed").out


def test_a_sweep_and_a_goal_over_a_lever(declare):
    head = {"model": "mill", "extends": "plain", "levers": {"levy": 10}}
    vary = {"lever": "surcharge", "set": [0, 50, 100], "from_year": 2022}
    series = sweep.run(head | {"vary": [vary]}, out="grid", workers=0).select("output", "flour")
    assert series["value"].sel(year=2021).values.tolist() == [180, 180, 180]
    assert series["value"].sel(year=2022).values.tolist() == [180, 170, 160]

    goal = {"variable": "output", "item": "flour", "target": 150}
    vary = {"lever": "levy", "set": {"low": 0, "high": 100}}
    found = sweep.run(head | {"vary": [vary], "goal": goal}, out="goal", workers=0)
    assert found.goal["value"] == pytest.approx(25) and found.goal["today"] == 10
    with pytest.raises(InputError, match="goes from 0 to 2000"):
        sweep.run(head | {"vary": [{"lever": "levy", "set": [0, 9999]}]}, out="far", workers=0)


def notices(*changes):
    return " ".join(effect(changes, base="plain", model="mill").notices)


def test_an_edit_outside_the_levers_is_told_so(declare):
    roles = [
        TableRole("levy", "accounts", "Boats do not follow.", {"region": "R1"}, lever="levy"),
        TableRole("levy", "behaviour", "Bakers do not follow."),
    ]
    declare(LEVY, FLOOD, roles=roles)
    said = notices(Change("levy", {"region": "R1"}, add=5))
    assert "no tested policy" in said and "only the accounts" in said and "`levy`" in said
    assert "Boats" in said and "Bakers" not in said
    said = notices(Change("levy", {"region": "R2"}, add=5))
    assert "`flood`" in said and "Bakers" in said and "accounts" not in said
    assert "Boats" in (said := notices(Change("levy", add=5))) and "Bakers" in said
    # What a lever does, and what is bundled, has been tested.
    assert not notices(Change("levy", set=5)) and not effect("taxed").notices
    assert "no tested policy" in notices(Change("levy", set=2500))


def test_an_effect_of_zero_says_why(declare, mill):
    assert "starts in 2030" in effect("plain", levers={"levy": 5}, from_year=2030).sentence
    assert "No result moves" in effect("plain", levers={"surcharge": 5}).sentence

    def run(scenario=None, *, data=None):
        plain = mill.run(scenario, data=data)
        slack = [Slack("levy", {"region": r}, f"No mill in {r} pays it.") for r in ("R1", "R2")]
        return Results.of(mill.SCHEMA.load(scenario), plain.data, plain.summary, slack=slack)

    declare(FLOOD, model={"run": run})
    assert effect("plain", levers={"flood": 0}).notices == ("No mill in Downriver pays it.",)


def accounts(total):
    def chart(results):

        made = results.summary.query("variable == 'output' and region == ''")["value"].iloc[-1]
        return Chart("", "", pd.Series({"mills": made, "state": 200 - made, "all": total}))

    return chart


@pytest.mark.parametrize(
    ("lever", "total", "fault"),
    [
        ({}, 200, None),
        ({"lowers": (), "raises": ("dust",)}, 200, "dust should rise, and goes from 20 at 0 to"),
        ({"lowers": ("mills",)}, 200, "none of its results moves"),
        ({"lowers": ("flower",)}, 200, "no national row 'flower'"),
        ({"lowers": ()}, 200, "names no result"),
        ({"paid_by": ("state",)}, 200, "state should lose"),
        ({"paid_by": (), "benefits": ("state",)}, 200, None),
        ({"paid_by": (), "benefits": ("mills",)}, 200, "mills should gain"),
        ({"paid_by": (), "shared_by": ("state",)}, 200, "state should lose"),
        ({"paid_by": ()}, 200, "does not say who pays"),
        ({}, 199, "the accounts add up to 200, and not to 199"),
        ({"make": lambda x, *_: [Change("levy", add=-x * x / 60)]}, 200, "at 25 to"),
        ({"make": lambda *_: [Change("levy", remove=True)]}, 200, "there is no answer"),
    ],
)
def test_the_check_finds_each_kind_of_fault(declare, lever, total, fault):
    declare(replace(LEVY, **{"high": 50, "paid_by": ("mills",)} | lever), accounts=accounts(total))
    found = check_levers("mill")
    assert any(fault in text for text in found) if fault else not found


def test_the_forest_gets_it_all(forest, cli):
    assert "carbon_payment" in cli("levers", "forest").out
    assert cli("levers", "forest", "--check").status == 0
    found = effect("forest", levers={"carbon_payment": 200})
    assert found.sentence == effect("carbon_payment").sentence and not found.notices
    assert load_model("forest").run(levers={"carbon_payment": 200}).summary["value"][0] == 50_000
    edit = Change("parameter", {"parameter": "carbon_payment"}, set=200)
    assert "`carbon_payment`" in effect([edit], model="forest").sentence


def test_a_path_that_returns_is_answered_in_the_year_when_it_matters(declare):
    declare(LEVY, SURCHARGE, FLOOD, scorecard=Scorecard([Party("Mills", ("output:flour",))]))
    for policy in (
        Scenario(levers={"levy": {2021: 30, 2022: 0}}),
        Scenario([Change("levy", add={2021: 30, 2022: 0})]),
    ):
        assert effect(policy, base="plain").sentence.startswith("In 2021")
    shock_and_rule = effect("plain", levers={"levy": {2021: 30, 2022: 1}})
    assert shock_and_rule.sentence.startswith("In 2022")
    assert "far larger in 2021 than in 2022" in shock_and_rule.sentence
    assert not effect("plain", levers={"levy": {2021: 30, 2022: 20}}).notices
