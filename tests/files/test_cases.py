"""The files in ``cases``: small inputs of the kinds that are easy to misread."""

import csv
import io
from pathlib import Path

import pytest

from nordagri import InputError, InputPath, adam_harvest, jordmod
from nordagri.core.errors import ModelWarning
from nordagri.core.files import read_frame, read_records, read_sheets, sheet_names
from nordagri.core.files.workbook.book import open_book
from nordagri.core.plugins import load_model

CASES = Path(__file__).with_name("cases")
TWO_HEADINGS = (
    "Region,variable,year,value Fyn,Area,2020,10.5 Fyn,Area,2021,11.5 Fyn,Yield,2020,70.5 "
    "Fyn,Yield,2021,71.5 Sjælland,Area,2020,20.5 Sjælland,Area,2021,21.5 "
    "Sjælland,Yield,2020,80.5 Sjælland,Yield,2021,81.5"
)
OATS = "crop,year,value Oats,2020,1.5 Oats,2021,2.5"
RIGHT = {
    "lost_heading_a.xlsx": TWO_HEADINGS,
    "lost_heading_b.csv": TWO_HEADINGS,
    "values_as_labels_a.csv": "Area_Code,Area,Item,Element,Unit,year,flag,value "
    "54,Denmark,Oats,Production,t,2019,A,250100 54,Denmark,Oats,Production,t,2020,A,431200 "
    "54,Denmark,Oats,Production,t,2021,E,335000 162,Norway,Oats,Production,t,2019,A,228000 "
    "162,Norway,Oats,Production,t,2020,E,304000 162,Norway,Oats,Production,t,2021,A,276000",
    "marked_year_a.csv": "Vekst,year,value Havre,1999,700 Havre,2010,551 Havre,2020,735 "
    "Bygg,1999,1400 Bygg,2010,1049 Bygg,2020,1509",
    "code_as_value_a.csv": "orgnr,navn,komnr,variable,value "
    "900000001,Gard_A,4601,melk_liter,120500 900000001,Gard_A,4601,egg_kg,0 "
    "900000002,Gard_B,5001,melk_liter,88000 900000002,Gard_B,5001,egg_kg,1500 "
    "900000003,Gard_C,301,melk_liter,0 900000003,Gard_C,301,egg_kg,42000",
    "year_as_value_a.csv": "i,t,value milk,2020,5.5 milk,2021,5.75 pork,2020,1.9",
    "one_status.json": "crop,value oats, rye,",
    "eurostat_flags_a.tsv": "freq,crops,strucpro,geo,year,flag,value A,C1100,AR,DK,2021,,537.1 "
    "A,C1100,AR,DK,2022,p,498.3 A,C1100,AR,DK,2023,, A,C1100,AR,SE,2021,e,479.2 "
    "A,C1100,AR,SE,2022,c, A,C1100,AR,SE,2023,bp,494.6",
    "eurostat_workbook_a.xlsx": "GEO_(Labels),year,flag,value Denmark,2021,,1480.5 "
    "Denmark,2022,p,1466.25 Sweden,2021,, Sweden,2022,e,1390.75",
    "px_note_a.px": f"{OATS} Rye,2020,3.5 Rye,2021,4.5",
    "px_timeval_a.px": f"{OATS} Rye,2020,3 Rye,2021,4.5",
    "px_keys_a.px": f"{OATS} Rye,2020,0 Rye,2021,0 Peas,2020,3.5 Peas,2021,4.5",
    "gams_eps_a.csv": "crop,region,value wheat,east,12.5 rye,east,0 oats,west,3",
    "dash_a.csv --dash zero": "Län,Gröda,year,value Gotland,Havre,2021,3100 "
    "Gotland,Havre,2022,2900 Norrbotten,Råg,2021,0 Norrbotten,Råg,2022,0",
    "dash_a.csv --dash missing": "Län,Gröda,year,value Gotland,Havre,2021,3100 "
    "Gotland,Havre,2022,2900 Norrbotten,Råg,2021, Norrbotten,Råg,2022,",
    "side_note_a.xlsx --values C,D": "year,label_2,variable,value 2020,Fyn,Indvejet,410 "
    "2020,Fyn,Økologisk,35 2020,Jylland,Indvejet,4800 2020,Jylland,Økologisk,640",
}


@pytest.mark.parametrize("case", RIGHT)
def test_a_case_reads_right_and_says_how(cli, case):
    name, *options = case.split()
    read = cli("table", CASES / name, *options)
    assert read.out.replace(" ", "_").split() == RIGHT[case].split()
    assert read.err.startswith("Read ") and f": {len(RIGHT[case].split()) - 1} values" in read.err


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("stacked_a.csv", "row 5: a second table"),
        ("side_note_a.xlsx", "column F stands apart"),
        ("dash_a.csv", "--dash zero or --dash missing"),
        ("thousandfold_a/revaluation.csv", "may mix decimal marks, since '1,6' has a comma"),
    ],
)
def test_a_case_is_refused_with_its_cause(cli, name, words):
    refused = cli("table", CASES / name)
    assert (refused.status, refused.out) == (2, "") and words in refused.err


def test_the_account_names_rows_columns_and_the_decimal_mark(cli):
    assert cli("table", CASES / "lost_heading_b.csv").err.splitlines()[1:] == [
        "  Headings: rows 1 to 2. Values: rows 3 to 4.",
        "  Label columns: Region.",
        "  Value columns: Area 2020, Area 2021, Yield 2020, Yield 2021.",
        "  Decimal comma: '10,5' is 10.5.",
    ]


@pytest.mark.parametrize(("options", "words"), [((), "mix decimal"), (("--decimal", "."), "'1,6'")])
def test_one_decimal_comma_does_not_make_thousands(cli, options, words):
    refused = cli("jordmod", "run", "base", "--data", CASES / "thousandfold_a", *options)
    assert refused.status == 2 and words in refused.err


def test_a_value_a_thousand_times_the_bundled_one_is_warned_of(tmp_path):
    text = (CASES / "thousandfold_a" / "revaluation.csv").read_text(encoding="utf-8")
    (tmp_path / "revaluation.csv").write_text(text.replace("1.252", "1,252"), encoding="utf-8")
    with pytest.warns(ModelWarning) as warned:
        jordmod.run("base", data=InputPath(tmp_path, ","))
    assert any("1000 times the bundled 1.101" in str(warning.message) for warning in warned)


def test_an_empty_scenario_is_refused(cli):
    refused = cli("jordmod", "run", CASES / "empty_scenario_a.toml")
    assert refused.status == 2 and "the file is empty" in refused.err


def test_a_marked_year_in_a_harvest_series(cli):
    plain = io.StringIO((CASES / "marked_year_b.csv").read_text(encoding="utf-8").replace("*", ""))
    records = read_records(CASES / "marked_year_b.csv", ("year", "vhst", "fxa_veg"))
    assert records.columns["year"] == [row["year"] for row in csv.DictReader(plain)]
    summary = adam_harvest.estimate(CASES / "marked_year_b.csv").summary
    assert (summary["value"].round(3) == 0.442).any()


def test_lines_that_all_sit_in_one_column_give_the_base_inputs():
    schema = load_model("jordmod").schema
    assert schema.load(data=CASES / "one_column_a").data_hash == schema.load().data_hash


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_each_kind_of_workbook_shows_its_odd_cells(suffix):
    """The files are one workbook, saved by LibreOffice in three formats."""
    path, faults = CASES / f"odd_cells.{suffix}", []
    assert sheet_names(path) == ["Før & æ", "B"]
    assert read_sheets(path, ["b"]) == {"b": [["x"]]}
    records = read_records(path, ("code", "crop", "value"))
    assert records.columns["code"][:2] == ["010000", "20000"]
    assert records.columns["crop"][:2] == ["a", "a"]
    assert records.numbers("value", faults, missing_ok=True)[7] == 12.5
    assert {fault.row: fault.cause[:20] for fault in faults} == {
        3: "the cell shows 5% bu",
        4: "'#DIV/0!' is not a n",
        6: "'TRUE' is not a numb",
        7: "'2020-05-01' is not ",
        8: "the cell shows 10% b",
        11: "'01:30:00' is not a ",
    }


def test_a_workbook_is_opened_once_for_all_its_sheets_and_again_when_it_changes(save):
    open_book.cache_clear()
    for value in (1, 2):
        path = save({name: [["crop", "value"], [name, value]] for name in "ABC"})
        for name in "ABC":
            records = read_records(InputPath(path, sheet=name), ("crop", "value"))
            assert records.columns == {"crop": [name], "value": [str(value)]}
    assert open_book.cache_info().misses == 2


def test_a_cube_needs_no_named_columns():
    with pytest.raises(InputError, match="leave out --labels"):
        read_frame(InputPath(CASES / "px_note_a.px", values="2020"))
