"""The tables in data/ are what their recipes give."""

import re
import sys
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

from recipes import jordmod
from recipes.rows import rows
from recipes.runner import DATA, RECIPES, difference, models, rebuild


@pytest.mark.parametrize("model", models())
def test_every_table_is_what_its_recipe_gives(model):
    assert list(rebuild(model, write=False)) == [], "run `python -m recipes`"


@pytest.mark.parametrize("model", models())
def test_every_source_file_has_its_credit(model):
    sources = RECIPES / model / "sources"
    credit = (sources / "README.md").read_text(encoding="utf-8")
    assert [path.name for path in sources.rglob("*.csv") if path.stem not in credit] == []


def test_no_derived_row_of_jordmods_2024_lacks_a_recipe():
    made = {f"{recipe.__name__}.csv" for recipe in jordmod.RECIPES}
    for module in (jordmod.payment_rounds, jordmod.outlook):
        made |= {Path(name).name for name, _ in module.tables()}
    made |= {f"{name}.csv" for name in jordmod.cost_fit.guessed_tables()}
    for path in (DATA / "jordmod" / "2024").glob("*.csv"):
        text = path.read_text(encoding="utf-8")
        assert path.name in made or not re.search(",(derived|calibrated),", text), path.name


def test_a_deleted_table_comes_back_and_an_edited_one_is_found(tmp_path, monkeypatch):
    prices = pd.Series({"milk": 7.100349, "beef": 62.0}).rename_axis("product")
    table = rows(prices, "NOK", "derived", "Accounts, sales")
    toy = SimpleNamespace(tables=lambda: [("2024/price.csv", table)])
    monkeypatch.setitem(sys.modules, "recipes.toy", toy)
    path = tmp_path / "toy" / "2024" / "price.csv"

    assert list(rebuild("toy", tmp_path, write=False)) == ["toy/2024/price.csv: missing"]
    assert not path.exists()
    list(rebuild("toy", tmp_path))
    text = path.read_text(encoding="utf-8")
    assert text.splitlines() == [
        "product,value,unit,status,source,note",
        'milk,7.1003,NOK,derived,"Accounts, sales",',
        'beef,62,NOK,derived,"Accounts, sales",',
    ]
    path.write_text(text.replace("62", "63"), encoding="utf-8")
    (found,) = rebuild("toy", tmp_path, write=False)
    assert "row 3 is [beef,63," in found


@pytest.mark.parametrize(
    ("stored", "differs"),
    [
        ("a,7.1004", False),
        ("a,7.11", True),
        ("b,7.1003", True),
        ("a,7.1003\nb,1", True),
        ("", True),
    ],
)
def test_only_the_last_digit_may_differ(stored, differs):
    assert bool(difference(stored, "a,7.1003")) == differs


def test_a_fitted_value_may_differ_by_a_thousandth_and_its_labels_not_at_all():
    stored = "year,value,status\n2020,73885,calibrated"
    assert not difference(stored, stored.replace("73885", "73900"))
    assert difference(stored, stored.replace("73885", "74000"))
    assert difference(stored, stored.replace("2020", "2021"))
