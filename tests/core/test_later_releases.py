"""A user's copy of the tables means only their edits, after a release has changed the model's."""

import gzip
import shutil
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nordagri import Change, InputError
from nordagri.core.inputs import Schema
from nordagri.core.merging import merged_table
from nordagri.core.originals import Original, table_cells
from nordagri.core.plugins import Model
from nordagri.core.sets import SetSpec
from nordagri.core.tables import Measure, Row, TableSpec
from nordagri.report.book import write_tables

HEAD, ONE = "value,status,source\n", Measure("t")
THEN = {
    "crop.csv": "crop\nwheat\nrye\nflax\n",
    "price.csv": f"crop,{HEAD}wheat,10,published,A\nrye,20,published,A\nflax,30,published,A\n",
    "tariff.csv": f"crop,{HEAD}wheat,1,published,A\nrye,2,published,A\n",
    "rule.csv": f"rule,{HEAD}kept,1,,\ndropped,2,,\n",
    "old.csv": f"crop,{HEAD}wheat,7,,\n",
    "scenarios/dear.toml": '[[change]]\ntable = "price"\nmultiply = 2\n',
}
NOW = {
    "crop.csv": "crop,use\nwheat,food\nrye,food\noats,feed\n",
    "price.csv": f"crop,{HEAD}wheat,11,published,B\nrye,22,published,B\noats,40,published,B\n",
    "tariff.csv": f"crop,{HEAD}wheat,1,published,B\noats,4,published,B\n",
    "rule.csv": f"rule,{HEAD}kept,1,,\nadded,3,,\n",
    "new.csv": f"crop,{HEAD}oats,8,,\n",
    "scenarios/dear.toml": '[[change]]\ntable = "price"\nmultiply = 3\n',
}
RETIRED = {"old": "use new", "rule.dropped": "it is computed", "crop.flax": "nobody grows it"}


def written(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def schema(folder, files, extra, rules, attributes):
    by_crop = [TableSpec(name, "", ("crop",), ONE, sparse=True) for name in ("tariff", extra)]
    rule = TableSpec("rule", "", ("rule",), dict.fromkeys(rules, ONE))
    tables = (TableSpec("price", "", ("crop",), ONE), *by_crop, rule)
    return Schema("toy", written(folder, files), (SetSpec("crop", attributes=attributes),), tables)


@pytest.fixture(scope="module")
def then(tmp_path_factory):
    return schema(tmp_path_factory.mktemp("then"), THEN, "old", ("kept", "dropped"), ())


def record(then):
    return Original.of(then.contents(), then.folder.glob("scenarios/*")).as_text()


@pytest.fixture(params=["the copy has a record", "the model has it"])
def now(request, then, tmp_path):
    """Today's schema. The user's copy of the earlier tables is in ``mine``."""
    today = schema(tmp_path / "now", NOW, "new", ("kept", "added"), ("use",))
    shutil.copytree(then.folder, tmp_path / "mine")
    if request.param == "the copy has a record":
        written(tmp_path / "mine", {"as_made.json": record(then)})
    else:
        (today.folder / "releases").mkdir()
        (today.folder / "releases/1.0.json.gz").write_bytes(gzip.compress(record(then).encode()))
    return replace(today, retired=RETIRED)


def edited(tmp_path, **replacements):
    for name, (old, new) in replacements.items():
        assert old in THEN[f"{name}.csv"]
        written(tmp_path / "mine", {f"{name}.csv": THEN[f"{name}.csv"].replace(old, new)})
    return tmp_path / "mine"


def edits(inputs):
    return {(edit.table.spec.name, *edit.key): edit.value for edit in inputs.edits}


def said(inputs):
    return " ".join(doubt.text for doubt in inputs.warnings)


def test_an_untouched_copy_is_todays_model_with_todays_scenarios(now, tmp_path):
    inputs = now.load("dear", tmp_path / "mine")
    assert inputs.record() == now.load("dear").record()
    assert inputs.unchanged("price").rows["wheat",].source == "B"
    assert "copied from an earlier release" in said(inputs) and "no effect" not in said(inputs)


def test_edits_stand_and_lose_the_old_credit(now, tmp_path):
    mine = edited(tmp_path, price=("rye,20", "rye,25"), tariff=("wheat,1,published,A\n", ""))
    inputs = now.load(data=mine)
    assert edits(inputs) == {("price", "rye"): 25, ("tariff", "wheat"): None}
    assert inputs.table("price").rows["rye",][1:3] == ("assumed", "")
    assert "The first is 25, and is now bundled as 22" in said(inputs)


def test_an_old_value_with_the_users_own_source_stands(now, tmp_path):
    mine = edited(tmp_path, price=("rye,20,published,A", "rye,20,published,Our survey"))
    assert edits(now.load(data=mine)) == {("price", "rye"): 20}


def test_a_label_of_their_own_joins_todays(now, tmp_path):
    mine = edited(tmp_path, crop=("rye", "rye\nspelt"), price=("rye,", "spelt,5,,\nrye,"))
    inputs = now.load(data=mine)
    assert inputs.sets["crop"].columns["use"] == {
        "wheat": "food", "rye": "food", "spelt": "", "oats": "feed"
    }  # fmt: skip
    assert edits(inputs) == {("price", "spelt"): 5}


def test_what_is_done_to_retired_tables_and_rows_is_said_to_have_no_effect(now, tmp_path):
    mine = edited(tmp_path, old=("7", "9"), rule=("dropped,2", "dropped,5"), price=("30", "31"))
    changes = [Change("old", multiply=2), Change("rule", {"rule": "dropped"}, set=1)]
    changes.append(Change("price", {"crop": ["flax", "rye"]}, add=1))
    for inputs in (now.load(data=mine), now.load(changes)):
        assert not inputs.edits
        assert all(why.capitalize() in said(inputs) for why in RETIRED.values())
    assert dict(inputs.table("price").items()) == {"wheat": 11, "rye": 23, "oats": 40}


def test_an_edited_scenario_still_hides_the_bundled_one(now, tmp_path):
    mine = written(tmp_path / "mine", {"scenarios/dear.toml": '[[change]]\ntable="price"\nadd=1'})
    assert now.load("dear", mine).table("price")["wheat"] == 12


def test_a_base_year_of_their_own_is_read_as_it_stands_and_not_warned_of(now, tmp_path):
    mine = written(tmp_path / "mine", {"index.toml": 'own_base_year = "as in the report"'})
    inputs = replace(now, calibrated=True).load(data=mine)
    assert dict(inputs.table("price").items()) == {"wheat": 10, "rye": 20, "flax": 30}
    assert inputs.table("rule")["added"] == 3
    assert not inputs.warnings and inputs.record()["own_base_year"] == "as in the report"


def test_todays_table_set_back_to_one_old_value_is_an_edit(now, tmp_path):
    mine = written(tmp_path / "loose", {"price.csv": NOW["price.csv"].replace("11", "10")})
    assert edits(now.load(data=mine)) == {("price", "wheat"): 10}


def test_frames_mean_every_number(now):
    frame = pd.DataFrame({"crop": ["wheat", "rye", "oats"], "value": [10, 20, 40]})
    assert edits(now.load(data={"price": frame})) == {("price", "wheat"): 10, ("price", "rye"): 20}


def test_a_workbook_carries_its_record_through_an_edit(now, then, tmp_path, monkeypatch):
    model = Model(schema=then, summarise=lambda _: ())
    monkeypatch.setattr("nordagri.core.policy_sheet.load_model", lambda _: model)
    write_tables(then, file := tmp_path / "book.xlsx")
    book = openpyxl.load_workbook(file)
    book["price"]["B3"] = 25
    book.save(file)
    assert edits(now.load(data=file)) == {("price", "rye"): 25}
    book["as_made"]["A2"] = "|{|"
    book.save(file)
    with pytest.raises(InputError, match="hidden sheet 'as_made': is damaged"):
        now.load(data=file)


VALUES = st.lists(st.integers(1, 3), min_size=3, max_size=3)


@given(VALUES, VALUES, VALUES)
def test_each_cell_is_the_users_if_they_changed_it_and_else_todays(then, were, own, today):
    price = then.contents()["price"]
    were_, own_, today_ = (
        price.with_rows(dict(zip(price.rows, map(Row, values), strict=True)))
        for values in (were, own, today)
    )
    merged = merged_table(own_, table_cells(were_), today_).table.array().tolist()
    assert merged == [o if o != w else t for w, o, t in zip(were, own, today, strict=True)]
