"""Tables and accounts as DataFrames."""

import openpyxl
import pytest
from numpy.testing import assert_allclose

from nordagri import InputError, ModelWarning, ces_calib


def test_what_tables_shows_runs_as_it_is(example):
    tables = ces_calib.tables()
    assert {"option", "io", "primary", "hours", "capital", "interest_rate", "land"} < set(tables)
    assert all("value" in frame for frame in tables.values())
    assert "National accounts (example data)" in str(tables)
    again = ces_calib.run(data=tables)
    assert again.summary.equals(example.summary)
    assert again.record["input_hash"] == example.record["input_hash"]
    assert dir(ces_calib) == sorted(ces_calib.__all__)


def test_one_edited_frame_of_the_example_is_enough(example):
    hours = ces_calib.tables()["hours"]
    hours["value"] *= 2
    results = ces_calib.run(data={"hours": hours})
    assert_allclose(results["wage"], example["wage"] / 2)
    assert results.record["example"] == example.record["example"]


def test_own_accounts_as_frames_equal_their_files(folder):
    expected = ces_calib.run(data=folder.write())
    for data in (folder.frames, ces_calib.tables(data=folder.path)):
        results = ces_calib.run(data=data)
        assert_allclose(results["tfp"], expected["tfp"], rtol=1e-10)
        assert results.record["example"] is False
    with pytest.raises(InputError, match="'capital' is missing"):
        ces_calib.run(data={name: folder.frames[name] for name in ("io", "primary", "hours")})


def test_the_frames_saved_as_files_stay_an_example(example, tmp_path):
    for name, frame in ces_calib.tables().items():
        frame.to_csv(tmp_path / f"{name}.csv", index=False)
    hours = ces_calib.tables()["hours"].rename(columns=str.upper)
    hours.to_csv(tmp_path / "hours.csv", index=False, sep="\t", encoding="utf-16")
    results = ces_calib.run(data=tmp_path)
    assert_allclose(results["tfp"], example["tfp"])
    assert results.record["example"] == example.record["example"]


@pytest.mark.parametrize(
    ("column", "cell", "message"),
    [
        ("value", "much", "row 70, column 'value'"),
        ("measure", "hours_totl_1000", "did you mean 'hours_total_1000'"),
        ("measure", "hours_employees_1000", "row 70, column 'year': an earlier row"),
        ("unit", "hours", "row 70, column 'unit': the unit must be '1000 hours'"),
    ],
)
def test_a_faulty_frame_is_named_with_its_row(column, cell, message):
    hours = ces_calib.tables()["hours"].astype(object)
    hours.loc[70, column] = cell
    with pytest.raises(InputError, match=r"data\['hours'\]") as refused:
        ces_calib.run(data={"hours": hours})
    assert message in str(refused.value)


def test_doubts_about_the_accounts_are_the_runs_warnings(folder):
    folder.set("primary", "item == 'B2A3G' and industry == 'REST'", current=1e7)
    with pytest.warns(ModelWarning, match="Inputs and output differ"):
        results = ces_calib.run(data=folder.frames)
    (warning,) = results.warnings
    assert warning.text in results.record["notes"]


def test_a_workbook_of_tables_runs_on_the_example(cli, run, tmp_path):
    file = tmp_path / "tables.xlsx"
    assert cli("init", "ces", file).status == 0
    book = openpyxl.load_workbook(file)
    (row,) = (cells for cells in book["option"].iter_rows() if cells[0].value == "land")
    row[1].value = 1
    book.save(file)
    assert ces_calib.run(data=file).summary.equals(run(land=1).summary)
    book.create_sheet("hours").append(["year"])
    book.save(file)
    with pytest.raises(InputError, match="the sheet 'hours' is not read"):
        ces_calib.run(data=file)
