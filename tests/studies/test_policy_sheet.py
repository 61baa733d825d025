"""The workbook's sheet of levers. In the mill, each of two regions makes 100 t less its levy."""

from dataclasses import replace

import openpyxl
import pytest

from nordagri import InputError, ModelWarning, effect, kram
from nordagri.core.page import Base, Lever

LEVERS = [
    Lever("Levy", "levy", low=0, high=50, operation="set", unit="DKK/t", start=0, from_year=2021),
    Lever("Surcharge", "levy", low=-50, high=100, from_year=2021),
]
LEVY, SURCHARGE = 6, 7  # their rows


@pytest.fixture
def fill(mill, cli):
    """Writes cells to a new workbook, by heading for each row, and gives its name."""
    page = replace(mill.PAGE, levers=LEVERS, bases=[Base("Plain", "plain"), Base("Taxed", "taxed")])
    mill.MODEL = replace(mill.MODEL, page=page)
    assert cli("init", "mill", "new.xlsx").status == 0

    def fill(rows, then=lambda book: None):
        book = openpyxl.load_workbook("new.xlsx")
        sheet = book.active
        columns = {cell.value.replace(" ", "_"): cell.column for cell in sheet[5]}
        for row, cells in rows.items():
            for heading, value in cells.items():
                sheet.cell(row, columns[heading], value)
        then(book)
        book.save("book.xlsx")
        return "book.xlsx"

    return fill


def flour(found):
    return found.differences.query("variable == 'output' and region == ''")["difference"].tolist()


def test_the_sheet_gives_what_the_levers_give(fill):
    rows = {
        LEVY: {"value": 10, "final_value": "20", "final_year": 2023},
        SURCHARGE: {"value": "50%"},
    }
    found = effect(fill(rows), years=5)
    assert flour(found) == [0, -30, -45, -60, -60] and not found.notes
    assert found.policy.levers == {"levy": {2021: 10, 2023: 20}, "surcharge": {2021: 50}}
    assert flour(effect(fill({LEVY: {"value": "2,5", "first_year": 2022}}))) == [0, 0, -5]
    assert flour(effect(fill({LEVY: {"value": "2020:1,2022:3"}}))) == [-2, -4, -6]
    assert flour(effect(fill({LEVY: {"value": 5}}), from_year=2022)) == [0, 0, -10]


def test_a_cell_shown_in_per_cent_is_so_many_per_cent(fill):
    def in_per_cent(book):
        book["Policy"].cell(SURCHARGE, 5).number_format = "0%"

    book = fill({LEVY: {"value": 10}, SURCHARGE: {"value": 0.5}}, in_per_cent)
    assert flour(effect(book)) == [0, -30, -30]


def test_the_base_on_the_sheet_a_renamed_sheet_and_edited_tables_all_count(fill):
    def more(book):
        book["Policy"]["B3"], book["Policy"].title = "taxed", "Politik"
        book["setting"]["B3"] = 101

    found = effect(fill({LEVY: {"value": 0}}, more))
    assert list(found.runs) == ["taxed", "book"] and flour(found) == [2, 22, 32, 42, 52]


def test_a_run_on_the_tables_says_that_it_leaves_the_levers_out(fill, mill):
    with pytest.warns(ModelWarning, match="reads only its tables"):
        mill.run(data=fill({LEVY: {"value": 5}}))


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({}, "no lever is moved"),
        ({"value": 51}, "sheet 'Policy', row 6, column 'value': .* goes from 0 to 50 DKK/t"),
        ({"value": "a lot"}, "column 'value': .* takes a number"),
        ({"value": "=2*3"}, "has no result"),
        ({"value": 1, "lever": "levi"}, "column 'lever': .* did you mean 'levy'"),
        ({"today": 20}, "sheet 'Policy', row 6, column 'today': 20 .* 'value', and put 0 back"),
        ({"today": "20%", "value": 1}, "column 'today': 20% is typed over"),
        ({"value": 1, "first_year": 21}, "column 'first year': '21' is not a year"),
        ({"value": 1, "final_value": 2}, "column 'final year': a final value needs"),
        ({"value": 1, "final_year": 2030}, "column 'final value': .* takes a number"),
        ({"final_value": 1, "final_year": 2030}, "column 'value': .* takes a number"),
    ],
)
def test_a_faulty_row_is_refused_with_its_place(fill, cells, cause):
    with pytest.raises(InputError, match=cause):
        effect(fill({LEVY: cells}))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda book: book.copy_worksheet(book["Policy"]), "keep one policy"),
        (lambda book: book["Policy"].cell(5, 5, "amount"), "one column 'value'"),
        (lambda book: book["Policy"].cell(5, 6, "start"), "one column 'first year'"),
    ],
)
def test_no_filled_cell_is_passed_over(fill, change, cause):
    with pytest.raises(InputError, match=cause):
        effect(fill({LEVY: {"value": 1}}, change))


def test_a_workbook_from_a_release_with_another_today_opens(fill, mill):
    levers = [LEVERS[0], replace(LEVERS[1], operation="multiply")]
    mill.MODEL = replace(mill.MODEL, page=replace(mill.MODEL.page, levers=levers))
    assert [lever.today for lever in mill.MODEL.levers("plain")] == [0, 1]
    assert not effect(fill({LEVY: {"value": 5}})).notes


def test_a_workbook_with_no_copy_of_today_gets_a_warning_where_that_differs(fill):
    def as_released(book):
        book["Policy"].delete_cols(book["Policy"].max_column)

    assert not effect(fill({LEVY: {"value": 5}}, as_released)).notes
    said = "Row 7 of the sheet of levers has 20 in the column 'today', where this release has 0."
    found = effect(fill({LEVY: {"value": 5}, SURCHARGE: {"today": 20}}, as_released))
    assert flour(found) == [0, -10, -10] and found.notes[0].startswith(said)
    with pytest.raises(InputError, match=said):
        effect(fill({SURCHARGE: {"today": 20}}, as_released))


def test_krams_workbook_opens_on_its_levers_and_says_what_an_empty_table_takes(cli, tmp_path):
    assert cli("init", "kram", tmp_path / "book.xlsx").status == 0
    book = openpyxl.load_workbook(tmp_path / "book.xlsx")
    assert book.active.title == book.sheetnames[0] == "Policy"
    index = {row[0]: row for row in book["index"].values}
    assert (
        "leached_nitrogen" in index["national_cap"][2]
        and "kg N for leached_nitrogen" in index["national_cap"][3]
    )
    assert "leached_nitrogen" in book["national_cap"].data_validations.dataValidation[0].formula1
    # The table of that name is on a sheet of its own.
    book["policy_table"]["C2"] = 1234
    book.save(tmp_path / "book.xlsx")
    assert kram.tables(data=tmp_path / "book.xlsx")["policy"]["value"][0] == 1234
