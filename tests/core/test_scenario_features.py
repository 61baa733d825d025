"""Paths, price years, editions, frames and edits, on a small made-up model."""

import tomllib
from dataclasses import replace

import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from nordagri import Change, InputError, ModelWarning, Results, Scenario, load_run
from nordagri.core.graph import Graph, Submodel
from nordagri.core.inputs import Schema
from nordagri.core.prices import Prices
from nordagri.core.results import summary_frame
from nordagri.core.scenario_files import parse_scenario
from nordagri.core.sets import SetSpec
from nordagri.core.tables import Measure, TableSpec

FILES = {
    "region.csv": "region\n01\n02\n",
    "tax.csv": "region,value,status,source\n01,10,published,A\n02,20,published,A\n",
    "level.csv": "year,value\n2020,100\n2021,110\n2022,125\n",
    "peat.csv": "region,value\n01,5\n02,7\n",
    "rule.csv": "rule,value\nold,1\nnew,2\n",
    "later/tax.csv": "region,value\n01,30\n02,40\n",
    "scenarios/today.toml": 'edition = "new"\n',
}


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


@pytest.fixture(scope="module")
def schema(tmp_path_factory):
    folder = write(tmp_path_factory.mktemp("toy"), FILES)
    rules = {"old": Measure("1"), "new": Measure("1", optional=True)}
    first = Schema(
        "toy",
        folder,
        (SetSpec("region"),),
        (
            TableSpec("tax", "", ("region",), Measure("DKK/t"), dated=True),
            TableSpec("level", "", ("year",), Measure("index")),
            TableSpec("peat", "", ("region",), Measure("ha"), sparse=True, optional=True),
            TableSpec("rule", "", ("rule",), rules),
        ),
        edition="old",
        money=lambda inputs: Prices.of_money("DKK", 2020, inputs.unchanged("level").series()),
    )
    later = replace(first, edition="new", folder=folder / "later", fallback=folder, calibrated=True)
    return replace(first, editions=(later,))


def taxes(inputs, years):
    return [inputs.table("tax", year)["01"] for year in years]


def test_a_path_follows_straight_lines_and_then_stays(schema, tmp_path):
    text = '[[change]]\ntable = "tax"\nset = { 2030 = 300, 2035 = 750 }\n'
    inputs = schema.load(write(tmp_path, {"path.toml": text}) / "path.toml")
    assert taxes(inputs, range(2029, 2038)) == [10, 300, 390, 480, 570, 660, 750, 750, 750]
    rising = schema.load([Change("tax", multiply={2021: 1, 2023: 2}, to_year=2024)])
    assert taxes(rising, range(2020, 2026)) == [10, 10, 15, 20, 20, 10]


def test_money_of_another_year_is_converted(schema):
    inputs = schema.load([Change("tax", set=300, price_year=2022)])
    assert taxes(inputs, [2030]) == [pytest.approx(240)]
    assert (inputs.record()["currency"], inputs.record()["price_year"]) == ("DKK", 2020)


@pytest.mark.parametrize(
    ("entries", "cause"),
    [
        ({"set": {"soon": 1}}, "one number for each year"),
        ({"set": {}}, "one number for each year"),
        ({"set": {2030: "1"}}, "one number for each year"),
        ({"set": {2030: 1}, "from_year": 2025}, "leave out 'from_year'"),
        ({"set": {2030: 1, 2035: 2}, "to_year": 2032}, "after 'to_year'"),
        ({"multiply": 2, "price_year": 2022}, "goes with an amount of money"),
        ({"set": 2, "price_year": 1990}, "no price level for 1990, only 2020–2022"),
        ({"table": "peat", "set": 2, "price_year": 2022}, "amounts of DKK, and this is in ha"),
    ],
)
def test_a_doubtful_path_or_price_year_is_refused(schema, entries, cause):
    with pytest.raises(InputError, match=cause):
        schema.load([Change(**{"table": "tax"} | entries)])


def test_an_edition_is_inherited_and_falls_back_on_shared_files(schema):
    inputs = schema.load(Scenario([Change("tax", add=1)], extends="today"))
    assert (inputs.edition, inputs.table("tax")["01"], inputs.table("peat")["01"]) == ("new", 31, 5)
    with pytest.raises(InputError, match="did you mean 'new'"):
        schema.load(Scenario(edition="neww"))


def test_one_editions_tables_are_refused_under_anothers_scenario(schema):
    with pytest.raises(InputError, match="is the table of old, and the scenario is for new"):
        schema.load("today", {"tax": schema.frames()["tax"]})


def test_frames_go_back_in_unchanged(schema):
    inputs = schema.load(data=schema.frames())
    assert not inputs.edits
    assert inputs.record() == schema.load().record()
    assert "tax" in repr(schema.frames())
    with pytest.raises(KeyError, match="did you mean 'tax'"):
        schema.frames()["taxx"]


def test_an_edited_value_is_listed_and_no_longer_published(schema):
    tax = schema.frames()["tax"]
    tax.loc[0, "value"] = 1.101
    inputs = schema.load(data={"tax": tax.set_index("region")})
    assert [row.status for row in inputs.table("tax").rows.values()] == ["assumed", "published"]
    cell = {"where": {"region": "01"}, "bundled": 10, "value": 1.101, "unit": "DKK/t"}
    assert inputs.record()["edits"] == {"tax": {"count": 1, "cells": [cell]}}
    as_policy = schema.load([edit.change() for edit in inputs.edits])
    assert as_policy.table("tax").digest == inputs.table("tax").digest


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ({"taxx": pd.DataFrame()}, "did you mean 'tax'"),
        ({"tax": [1, 2]}, "must be a DataFrame, not list"),
        (pd.DataFrame(), "a mapping from table names"),
        (
            {"tax": pd.DataFrame({"region": ["01", "02"], "value": [1, None]})},
            r"data\['tax'\], row 1, column 'value': the value is missing",
        ),
    ],
)
def test_bad_frames_are_refused(schema, data, cause):
    with pytest.raises(InputError, match=cause):
        schema.load(data=data)


def test_an_older_folder_gets_defaults_for_later_tables_and_rows(schema, tmp_path):
    files = {
        "region.csv": "region\n01\n03\n",
        "tax.csv": "region,value\n01,1\n03,2\n",
        "rule.csv": "rule,value\nold,9\n",
    }
    inputs = schema.load(data=write(tmp_path, files))
    assert dict(inputs.table("peat").items()) == {"01": 5}
    assert dict(inputs.table("rule").items()) == {"old": 9, "new": 2}


def test_a_run_warns_of_doubtful_edits_and_keeps_the_warnings(schema, tmp_path):
    tax = pd.Series([30_000, 40], pd.Index(["01", "02"], name="region"))
    with pytest.warns(ModelWarning) as caught:
        results = Results.of(schema.load("today", {"tax": tax}), xr.Dataset(), summary_frame([]))
    size, absorbed = (str(warning.message) for warning in caught)
    assert "1000 times the bundled 30" in size
    assert "the calibration absorbs them" in absorbed
    assert load_run(results.save(tmp_path / "run")).warnings == results.warnings


def test_an_empty_scenario_file_is_refused(schema, tmp_path):
    with pytest.raises(InputError, match="empty"):
        schema.load(write(tmp_path, {"none.toml": ""}) / "none.toml")


@given(st.text(), st.text(min_size=1), st.floats(allow_nan=False, allow_infinity=False))
def test_a_scenario_survives_its_file(label, text, number):
    changes = [Change("t", {text: [label, 2020]}, add=number, part=text), Change("t", remove=True)]
    scenario = Scenario(changes, description=text, extends=text)
    assert parse_scenario(tomllib.loads(scenario.as_toml()), "file") == scenario


def test_a_function_becomes_a_submodel():
    def stock(inflow, last_stock):
        """What has piled up."""
        return last_stock + inflow

    halves = Submodel.of(lambda stock: {"a": stock / 2, "b": stock / 2}, ["a", "b"], name="halves")
    graph = Graph([halves, Submodel.of(stock)], given=["inflow"])
    assert [step.values["a"] for step in graph.run([1, 2], {"inflow": 4}, {"stock": 2})] == [3, 5]
    assert graph.stages[0][0].description == "What has piled up."
