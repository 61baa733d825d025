"""A model's tables in one workbook, and its edited cells as a policy.

What people do to a workbook loses no edit, and invents none.
"""

import shutil
import subprocess
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from nordagri import Change, InputError, effect, jordmod
from nordagri.core.plugins import load_model, model_names

DANISH = """<item oor:path="/org.openoffice.Setup/L10N"><prop oor:name="ooSetupSystemLocale">
<value>da-DK</value></prop></item></oor:items>"""
# FormulaLocal takes text as the keyboard would, so these are numbers only in a Danish locale.
TYPING = """<script:module xmlns:script="http://openoffice.org/2000/script" script:name="Module1"
script:language="StarBasic">Sub Main
On Error Goto Done
book = StarDesktop.loadComponentFromURL("{url}", "_blank", 0, Array())
sheet = book.Sheets.getByName("parameter")
sheet.getCellRangeByName("B7").FormulaLocal = "187,5"
sheet.getCellRangeByName("B5").FormulaLocal = "=1500*1,25"
book.store()
book.close(True)
Done:
StarDesktop.terminate()
End Sub</script:module>"""
SAME = [
    Change("parameter", {"parameter": "timber_income"}, multiply=1.25),
    Change("parameter", {"parameter": "carbon_payment"}, set=187.5),
]


@pytest.fixture
def book(forest, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("init", "forest", "book.xlsx").status == 0
    return tmp_path / "book.xlsx"


def edit(file, change):
    workbook = openpyxl.load_workbook(file)
    change(workbook)
    workbook.save(file)


def put(file, sheet, **cells):
    edit(file, lambda book: [book[sheet].__setitem__(*cell) for cell in cells.items()])


def assert_same(found, expected):
    assert found.differences["difference"].abs().max() > 1000
    pd.testing.assert_frame_equal(found.differences.iloc[:, 1:], expected.differences.iloc[:, 1:])


@pytest.mark.parametrize("name", model_names())
def test_a_new_workbook_has_every_table_with_its_columns_and_no_edit(name, cli, tmp_path):
    file, schema = tmp_path / "book.xlsx", load_model(name).schema
    assert cli("init", name, file).status == 0
    read = schema.load(data=file)
    assert not read.edits and read.record() == schema.load().record()
    first = schema.tables[0]
    sheets = pd.read_excel(file, ["index", first.name], engine="openpyxl")
    assert list(sheets[first.name]) == [*first.keys, "value", "unit", "status", "source", "note"]
    assert {table.name for table in schema.tables} <= set(sheets["index"]["model"])


def test_edited_cells_are_listed_and_saved_and_give_the_scenarios_effect(book, cli):
    put(book, "parameter", B5=1875, B7=187.5)
    edit(book, lambda own: own.create_sheet("my sums").append(["value", 3]))
    outcome = cli("effect", book, "--save-scenario", "mine.toml", "--out", "effect")
    assert "parameter: timber income 1,500 DKK/ha 1,875 DKK/ha" in " ".join(outcome.out.split())
    assert pd.read_csv("effect/inputs.csv")["kind"].tolist() == ["cell", "cell"]
    expected = effect(SAME, model="forest")
    assert_same(effect(book), expected)
    assert_same(effect("mine.toml"), expected)
    assert cli("forest", "run", "--data", book, "--out", "run").status == 0
    assert "edited to 1,875 DKK/ha" in Path("run/report.html").read_text("utf-8")
    assert "may hold edits" in cli("init", "forest", book).err


def test_the_same_after_typing_and_saving_in_libreoffice_in_danish(book, tmp_path):
    if not (office := shutil.which("soffice")):
        pytest.skip("LibreOffice is not on PATH")
    profile = tmp_path / "profile"
    command = [office, f"-env:UserInstallation={profile.as_uri()}", "--headless", "--norestore"]
    subprocess.run([*command, "--terminate_after_init"], check=True, timeout=120)
    settings = profile / "user" / "registrymodifications.xcu"
    settings.write_text(settings.read_text("utf-8").replace("</oor:items>", DANISH), "utf-8")
    macro = profile / "user" / "basic" / "Standard" / "Module1.xba"
    macro.write_text(TYPING.format(url=book.as_uri()), "utf-8")
    subprocess.run([*command, "macro:///Standard.Module1.Main"], check=True, timeout=120)
    saved = openpyxl.load_workbook(book)["parameter"]
    assert (saved["B7"].value, saved["B5"].value) == (187.5, "=1500*1.25")
    found = effect(book)
    assert len(found.inputs) == 2
    assert_same(found, effect(SAME, model="forest"))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda _: None, "no cell differs"),
        (lambda b: b["parameter"].cell(4, 2, -1), r"sheet 'parameter', row 4, column 'value'"),
        (lambda b: b["parameter"].cell(4, 2, "a lot"), r"row 4, column 'value'"),
        (lambda b: b["parameter"].cell(4, 3, "acres"), "the unit must be 'ha'"),
        (lambda b: b["parameter"].delete_rows(4), "no row for parameter = land"),
        (lambda b: b.copy_worksheet(b["parameter"]), "did you mean 'parameter'"),
        (lambda b: b["index"].cell(1, 2, "harvest"), "no sheet with the name|unknown table"),
        (
            lambda b: (b["region"].append(["bog"]), b["poor_land"].append(["bog", 0])),
            "changes the set 'region'",
        ),
    ],
)
def test_a_faulty_workbook_is_refused_with_the_place(book, change, cause):
    edit(book, change)
    with pytest.raises(InputError, match=cause):
        effect(book)


def test_a_value_far_off_and_a_workbook_from_other_tables_are_pointed_out(book):
    put(book, "parameter", B5=1_500_000)
    put(book, "index", H8="abc")
    far, stale = effect(book).notes
    assert "decimal mark" in far and "has changed since" in stale


def test_a_result_writes_its_workbook_and_its_folder_in_one_call(book):
    found = effect(SAME, model="forest")
    for number, subject in enumerate((found, found.base)):
        file = subject.to_excel(f"{number}.xlsx")
        assert "about" in openpyxl.load_workbook(file).sheetnames
        assert (subject.save_report(f"{number}") / "report.html").is_file()
    with pytest.raises(InputError, match="exists"):
        found.to_excel(book)


def test_a_formula_that_a_library_stored_as_zero_is_refused(book):
    sheets = pd.read_excel(book, None, engine="openpyxl")
    sheets["parameter"] = sheets["parameter"].astype({"value": object})
    sheets["parameter"].loc[3, "value"] = "=1500*1.25"
    with pd.ExcelWriter(book, engine="xlsxwriter") as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, index=False)
    with pytest.raises(InputError, match="sheet 'parameter': the formula in B5 has no result"):
        effect(book)


def with_title(sheet):
    sheet.insert_rows(1, 2)
    sheet["A1"] = "Our proposal"


def in_danish(sheet):
    sheet["A1"], sheet["B1"], sheet["C1"] = "Navn", "Beløb", "Enhed"


@pytest.mark.parametrize("title", ["parameter ny", "Forslag"])
@pytest.mark.parametrize("reshape", [with_title, in_danish, lambda s: s.cell(1, 2, "Value")])
def test_edits_on_a_renamed_sheet_are_not_dropped(book, title, reshape):
    put(book, "parameter", B5=1875)
    edit(book, lambda own: (reshape(own["parameter"]), setattr(own["parameter"], "title", title)))
    with pytest.raises(InputError, match=f"'{title}'; did you mean 'parameter'"):
        effect(book)


def test_a_copy_of_a_sheet_is_said_not_to_be_read(book):
    put(book, "parameter", B5=1875)
    edit(book, lambda own: setattr(own.copy_worksheet(own["parameter"]), "title", "High"))
    assert "The sheet 'High' looks like the table parameter" in effect(book).notes[0]


def test_the_users_own_sheets_and_hidden_rows_change_nothing(book):
    def work(own):
        own.create_sheet("Parameters").append(["Ask Mette about these", 3])
        own.create_sheet("sums").append(["value", "=1/3"])
        own["parameter"].row_dimensions[5].hidden = True
        with_title(own["poor_land"])
        own["poor_land"].title = "Poor land "

    put(book, "parameter", B5=1875, B7=187.5)
    edit(book, work)
    found = effect(book)
    assert not found.notes
    assert_same(found, effect(SAME, model="forest"))


@pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
def test_a_sheet_with_only_the_edited_row_says_that_it_removes_the_rest(tmp_path):
    tariffs = jordmod.tables("base_2024")["tariff"]
    tariffs.head(1).assign(value=1.0).to_excel(
        tmp_path / "b.xlsx", sheet_name="tariff", index=False
    )
    found = effect(tmp_path / "b.xlsx", base="base_2024")
    count = (tariffs["value"][1:] != 0).sum()
    assert f"do not stay as bundled: {count} in all" in found.notes[0]
    assert f"removes {len(tariffs) - 1} rows of the table tariff" in found.sentence


def test_a_renamed_sheet_is_told_from_tables_with_some_of_its_keys(tmp_path):
    tables = jordmod.tables("base_2024")
    with pd.ExcelWriter(tmp_path / "b.xlsx") as writer:
        tables["tariff"].to_excel(writer, sheet_name="tariff", index=False)
        rates = tables["area_rate"].iloc[:, :4]
        rates.to_excel(writer, sheet_name="Arealtilskudd", index=False, startrow=1)
    with pytest.raises(InputError, match="did you mean 'area_rate'"):
        effect(tmp_path / "b.xlsx", base="base_2024")


def test_rows_for_a_table_that_starts_empty_are_not_lost_either(tmp_path):
    with pd.ExcelWriter(tmp_path / "b.xlsx") as writer:
        jordmod.tables("base_2024")["tariff"].to_excel(writer, sheet_name="tariff", index=False)
        ceiling = pd.DataFrame({"Vare": ["beef"], "Tak": [5]})
        ceiling.to_excel(writer, sheet_name="import ceilings", index=False)
    with pytest.raises(InputError, match="did you mean 'import_ceiling'"):
        effect(tmp_path / "b.xlsx", base="base_2024")


def test_a_sheet_of_levers_alone_is_not_taken_for_a_table_called_policy(tmp_path):
    levers = pd.DataFrame([{"lever": "area_payment", "today": 0, "value": 5, "meaning": ""}])
    levers.to_excel(tmp_path / "b.xlsx", sheet_name="Policy", index=False)
    with pytest.raises(InputError, match="name the model"):
        effect(tmp_path / "b.xlsx")
