import datetime

import openpyxl
import pytest

from nordagri import InputError
from nordagri.core.files import read_frame, read_records, read_sheets

TABLE = [["crop", "value"], ["wheat", 1.234]]


def edited(path, edit):
    book = openpyxl.load_workbook(path)
    edit(book.active)
    book.save(path)
    return path


def formatted(path, address, style):
    return edited(path, lambda sheet: setattr(sheet[address], "number_format", style))


def test_stored_numbers_are_exact_whatever_the_text_cells_use(tidy):
    assert tidy([*TABLE, ["rye", "2,5"]], decimal=",")[1:] == [("wheat", 1.234), ("rye", 2.5)]
    with pytest.raises(InputError, match=r"row 3, column 'value': '1\.234' could be read two ways"):
        tidy([*TABLE, ["rye", "1.234"]])


def test_the_sheet_with_the_table_is_found(tidy, save):
    assert tidy({"About": [["Made by hand"]], "Empty": [], "Data": TABLE})[1] == ("wheat", 1.234)
    path = save({"Other": [["a", "b"], [1, 2]], "Data": TABLE})
    assert read_records(path, ("crop", "value")).columns["crop"] == ["wheat"]


def test_several_tables_need_the_sheet_named(tidy):
    book = {"Før": TABLE, "Efter": [TABLE[0], ["rye", 2]]}
    with pytest.raises(InputError, match=r"\(Før, Efter\).*--sheet"):
        tidy(book)
    with pytest.raises(InputError, match="did you mean 'Efter'"):
        tidy(book, sheet="After")
    assert tidy(book, sheet="efter")[1] == ("rye", 2)


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("#DIV/0!", "'#DIV/0!' is not a number"),
        (True, "'TRUE' is not a number"),
        (datetime.datetime(2020, 5, 1), "'2020-05-01' is not a number"),
        ("=B2*2", "formula in B3 has no result"),
    ],
)
def test_cells_that_are_not_numbers(tidy, cell, message):
    with pytest.raises(InputError, match=message):
        tidy([*TABLE, ["rye", cell]])


def test_a_code_keeps_the_zeros_that_it_is_shown_with(save):
    path = formatted(save([["industry", "value"], [10000, 1]]), "A2", "000000")
    assert read_frame(path)["industry"].tolist() == ["010000"]


def test_a_model_refuses_a_cell_shown_in_per_cent(save):
    path, faults = formatted(save([TABLE[0], ["wheat", 0.05]]), "B2", "0%"), []
    read_records(path, ("crop", "value")).numbers("value", faults)
    assert "shows 5% but holds 0.05" in faults[0].cause


def test_a_merged_label_holds_for_its_rows(save):
    path = save([["crop", "year", "value"], ["wheat", 2019, 1], [None, 2020, 2]])
    frame = read_frame(edited(path, lambda sheet: sheet.merge_cells("A2:A3")))
    assert frame.to_numpy().tolist() == [["wheat", "2019", 1], ["wheat", "2020", 2]]


def test_raw_cells_keep_their_places(save):
    path = save({"A": [[], [None, " 01000 ", 2]], "B": []})
    assert read_sheets(path) == {"A": [[None, None, None], [None, "01000", 2.0]], "B": []}
    with pytest.raises(InputError, match="not an xlsx workbook"):
        read_sheets(save("crop,value\n"))
