"""A new crop or animal is complete, or it is refused."""

import pandas as pd
import pytest

from nordagri import Change, InputError, add_label, kram
from nordagri.kram.inputs.schema import SCHEMA


@pytest.fixture(scope="module")
def spelt():
    return add_label("kram", "crop", "spelt", like="oats", share=0.25)


def without(frames, label, *names):
    return frames | {name: frames[name][~frames[name].isin([label]).any(axis=1)] for name in names}


def test_a_crop_without_its_rows_is_refused_with_all_of_them(spelt):
    with pytest.raises(InputError) as caught:
        SCHEMA.load(data=without(spelt, "spelt", "crop_parameter", "crop_cost", "base_yield"))
    said = str(caught.value)
    for row in ("nitrogen_norm", "labour", "harvest_nitrogen", "seed", "DK01", "DK05, spelt"):
        assert row in said
    assert {fault.file for fault in caught.value.faults} == {
        f"data['{name}']" for name in ("crop_parameter", "crop_cost", "base_yield")
    }


def test_one_missing_row_is_enough_and_zero_is_an_answer(spelt):
    rows = spelt["crop_parameter"]
    is_labour = (rows["crop"] == "spelt") & (rows["parameter"] == "labour")
    with pytest.raises(InputError, match="'spelt' lacks the rows labour,"):
        SCHEMA.load(data=spelt | {"crop_parameter": rows[~is_labour]})
    SCHEMA.load(data=spelt | {"crop_parameter": rows.assign(value=rows["value"] * ~is_labour)})


def test_an_animal_too():
    frames = add_label("kram", "animal", "ducks", like="broilers", share=0.1)
    with pytest.raises(InputError, match=r"new animal 'ducks' lacks the rows.*concentrate"):
        SCHEMA.load(data=without(frames, "ducks", "animal_parameter"))


def test_a_copy_with_a_share_leaves_the_base_year_as_it_was(spelt):
    few = [Change("setting", {"setting": "groups"}, set=40)]
    named = spelt | {"index": {"own_base_year": "with spelt"}}
    runs = kram.run(few, years=1), kram.run(few, years=1, data=named)
    assert runs[1].warnings == runs[0].warnings
    old, new = (
        r.summary.query("region == ''").set_index(["variable", "item"])["value"] for r in runs
    )
    assert new["area", "spelt"] == pytest.approx(old["area", "oats"] / 4, rel=1e-3)
    for figure in [("nitrogen", "mineral"), ("nitrogen", "leached"), ("emissions", "co2e")]:
        assert new[figure] == pytest.approx(old[figure], rel=2e-3)


def test_the_command_writes_the_same_tables_and_can_be_repeated(cli, spelt, tmp_path):
    target = "own.xlsx"
    command = ("add", "kram", "crop", "spelt", "--like", "oats", "--share", 0.25)
    assert "crop_cost" in cli(*command, "--out", tmp_path / target).out
    inputs = SCHEMA.load(data=tmp_path / target)
    for name in ("base_area", "crop_cost"):
        expected = SCHEMA.load(data=spelt).table(name).series()
        pd.testing.assert_series_equal(inputs.table(name).series(), expected)
    again = add_label("kram", "crop", "emmer", like="spelt", share=0.5, data=tmp_path / target)
    assert again["crop"]["crop"].tolist()[-2:] == ["spelt", "emmer"]


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        (("crops", "spelt"), {"like": "oats"}, "did you mean 'crop'"),
        (("crop", "spelt"), {"like": "oat", "share": 0.1}, "did you mean 'oats'"),
        (("crop", "Rye"), {"like": "oats", "share": 0.1}, "already a crop 'rye'"),
        (("crop", "spelt"), {"like": "oats", "share": 10}, "above 0 and below 1"),
        (("crop", "spelt"), {"like": "oats"}, "give that share"),
        (("animal", "jerseys"), {"like": "dairy_cows", "share": 0.1}, "no row in herd_split"),
    ],
)
def test_a_copy_that_cannot_be_made_says_why(arguments, options, cause):
    with pytest.raises(InputError, match=cause):
        add_label("kram", *arguments, **options)


def test_an_own_price_elasticity_does_not_become_a_cross_price_one():
    frames = add_label("jordmod", "product", "tofu", like="eggs", edition="2024")
    rows = frames["elasticity"]
    elasticity = rows.set_index(list(rows.columns[:2]))["value"]
    assert elasticity["tofu", "tofu"] == elasticity["eggs", "eggs"] < 0
    assert ("tofu", "eggs") not in elasticity and ("eggs", "tofu") not in elasticity
