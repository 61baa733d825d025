"""What people do to a workbook loses no edit, and invents none."""

import openpyxl
import pandas as pd
import pytest

from nordagri import Change, InputError, effect, jordmod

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
