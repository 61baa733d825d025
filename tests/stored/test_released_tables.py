"""Workbooks and folders that release 0.2 made must mean only their user's edits, for ever."""

import shutil
from pathlib import Path

import openpyxl
import pytest

from nordagri import Change, Scenario, jordmod, kram
from nordagri.core.originals import releases, table_cells
from nordagri.core.plugins import load_model
from nordagri.jordmod.applications.counting import FIELDS

FOLDERS = {
    "ces": ("ces", None),
    "harvest": ("harvest", None),
    "kram": ("kram", None),
    "jordmod": ("jordmod", "1998"),
    "jordmod-2024": ("jordmod", "2024"),
}
BOOKS = {f"{name}.xlsx": FOLDERS[name] for name in ("kram", "jordmod-2024")}


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stored")
    shutil.unpack_archive(Path(__file__).with_name("release-0.2.zip"), folder)
    return folder


def load(name, data, scenario=None):
    model, edition = (FOLDERS | BOOKS)[name]
    return load_model(model).schema.load(scenario or Scenario(edition=edition), data)


@pytest.mark.parametrize("name", FOLDERS | BOOKS)
def test_untouched_tables_are_todays(stored, name):
    old, today = load(name, stored / name), load(name, None)
    assert [(edit.table.spec.name, edit.key) for edit in old.edits] == []
    for part in ("table_hashes", "set_hashes", "input_status"):
        assert old.record()[part] == today.record()[part]
    assert all("copied from an earlier release" in doubt.text for doubt in old.warnings)


@pytest.mark.parametrize("name", ["kram", "jordmod", "jordmod-2024"])
def test_each_table_that_has_changed_since_is_todays_when_given_alone(stored, name, tmp_path):
    model, edition = FOLDERS[name]
    schema, today = load_model(model).schema, load(name, None)
    release = releases(schema.folder, edition or "")[0]
    in_folder = {file.stem for file in (stored / name).glob("*.csv")}
    for table in set(release.tables) & set(today.table_names) & in_folder:
        if release.tables[table] != table_cells(schema.of_edition(edition).contents()[table]):
            (folder := tmp_path / table).mkdir()
            shutil.copy(stored / name / f"{table}.csv", folder)
            assert not load(name, folder).edits, table


@pytest.mark.parametrize("name", FOLDERS)
def test_a_change_to_any_released_row_is_still_taken(name):
    """A table or row that is gone must be listed as ``retired`` in its schema."""
    model, edition = FOLDERS[name]
    schema = load_model(model).schema
    release, today = releases(schema.folder, edition or "")[0], schema.of_edition(edition)
    contents, changes = today.contents(), []
    for table, cells in release.tables.items():
        if table in contents:
            assert list(contents[table].spec.keys) == release.keys[table]
            gone = (
                [] if contents[table].spec.sparse else cells.keys() - table_cells(contents[table])
            )
            where = [dict(zip(release.keys[table], key, strict=True)) for key in gone]
            changes += [Change(table, own, multiply=1) for own in where]
        elif not today.file(table).exists():
            changes.append(Change(table, multiply=1))
    assert not load(name, None, Scenario(changes, edition=edition)).scenario.changes


def test_one_edited_cell_is_the_only_edit(stored, tmp_path):
    book = openpyxl.load_workbook(stored / "kram.xlsx")
    book["factor_price"]["B2"].value *= 1.5
    book.save(tmp_path / "book.xlsx")
    (edit,) = load("kram", tmp_path / "book.xlsx").edits
    assert (edit.table.spec.name, *edit.key) == ("factor_price", book["factor_price"]["A2"].value)


@pytest.mark.filterwarnings("ignore:.*differ from the bundled", "ignore:.*an earlier release")
def test_a_crop_of_the_users_own_still_runs(stored, tmp_path):
    for file in (stored / "kram").glob("*.csv"):
        text = file.read_text(encoding="utf-8-sig").replace("oats", "spelt")
        (tmp_path / file.name).write_text(text, encoding="utf-8")
    run = kram.run([Change("setting", {"setting": "groups"}, set=40)], data=tmp_path, years=1)
    area = run.summary.query("variable == 'area' and item == 'spelt' and region == ''")
    assert area["value"].item() == pytest.approx(74_770, rel=0.02)


def test_an_untouched_copy_of_a_scenario_gives_way_to_todays(stored):
    for name in ("kram", "jordmod-2024"):
        schema = load_model(FOLDERS[name][0]).schema
        for file in (stored / name / "scenarios").glob("*.toml"):
            assert schema.resolve(file.stem, stored / name) == schema.resolve(file.stem)


def test_the_folder_of_2024_serves_the_payments(stored, tmp_path):
    farm = dict.fromkeys(FIELDS, "") | {"soeknads_aar": 2024, "orgnr": 100000001, "p242": 600}
    farm["kommunenr"] = 1103
    file = tmp_path / "farms.csv"
    file.write_text(f"{','.join(farm)}\n{','.join(map(str, farm.values()))}\n", encoding="utf-8")
    found = jordmod.payments(file, data=stored / "jordmod-2024")
    assert found.farms.equals(jordmod.payments(file).farms)
