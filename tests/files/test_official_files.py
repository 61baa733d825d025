"""Real exports, checked on cells that are looked up without the readers under test."""

import csv
import json
import math
import re
import zipfile
from xml.etree import ElementTree

import pytest

from nordagri import InputError, InputPath
from nordagri.statistics import read_frame, read_sheets


@pytest.fixture
def files(reference):
    return reference / "statistics-files"


def xml_cells(path, sheet=1):
    """A sheet's cells by address, straight from its XML."""
    with zipfile.ZipFile(path) as archive:
        shared = ElementTree.fromstring(archive.read("xl/sharedStrings.xml"))
        root = ElementTree.fromstring(archive.read(f"xl/worksheets/sheet{sheet}.xml"))
    strings = ["".join(entry.itertext()).strip() for entry in shared]
    stored = ((cell, cell.findtext("{*}v")) for cell in root.iterfind(".//{*}c"))
    return {c.get("r"): strings[int(v)] if c.get("t") == "s" else float(v) for c, v in stored if v}


def rows(frame):
    return [(*r[:-1], ".." if math.isnan(r[-1]) else r[-1]) for r in frame.to_numpy().tolist()]


@pytest.mark.parametrize(
    "name",
    [
        "statistics-files/dk_api_NAN1_decimal_comma.csv",
        "statistics-files/dk_api_STRAF42.csv",
        *(f"national-accounts/statbank/{t}_first_lines.csv" for t in ("NABK69", "NAIO1", "NAIO3")),
    ],
)
def test_api_csv(reference, name):
    lines = (reference / name).read_text(encoding="utf-8-sig").splitlines()
    headings, (*labels, value) = (line.split(";") for line in lines)
    frame = read_frame(reference / name)
    assert list(frame) == [*headings[:-1], "value"]
    assert rows(frame) == [(*labels, float(value.replace(",", ".")))]


def test_stepped_web_csv(files):
    path = files / "dk_manual_budget.csv"
    lines = list(csv.reader(path.read_text(encoding="cp1252").splitlines(), delimiter=";"))
    steps = [line[-1] for line in lines[4:8]]
    expected = [
        (*steps, line[4], str(year), float(value))
        for line in lines[8:]
        for year, value in enumerate(line[5:], start=2011)
    ]
    frame = read_frame(path)
    assert rows(frame) == expected
    assert frame.set_index(["label_5", "year"])["value"]["København", "2012"] == 67829
    assert frame.attrs["title"].startswith("Kommunale budgetter")


def test_web_workbook_with_units_across(files):
    path = files / "dk_manual_NAN1.xlsx"
    cells, frame = xml_cells(path), read_frame(path)
    assert rows(frame) == [
        (cells[f"A{row}"], cells[f"B{row}"], cells[f"{column}3"], cells[f"{column}{row}"])
        for row in range(4, 1647)
        for column in "CDEFGH"
    ]
    assert list(frame) == ["label_1", "year", "variable", "value"]
    assert frame.attrs["notes"] == cells["A1648"]


def test_web_workbook_with_blank_labels(reference):
    path = reference / "national-accounts" / "statbank" / "NABK69_web_export.xlsx"
    cells, frame = xml_cells(path), read_frame(path)
    columns = [*"EFGHIJKLMNOPQRSTUVWXYZ", *(f"A{letter}" for letter in "ABCDEFGHIJ")]
    labels, expected = {}, []
    for row in range(4, 2902):
        labels |= {c: cells[f"{c}{row}"] for c in "ABCD" if cells.get(f"{c}{row}")}
        expected += [(*labels.values(), cells[f"{c}3"], cells[f"{c}{row}"]) for c in columns]
    assert rows(frame) == expected
    assert frame.attrs["unit"] == "Mio. kr."


def test_pcaxis(files):
    path = files / "dk_manual_NIO1.px"
    head, data = path.read_text(encoding="cp1252").split("DATA=")
    frame = read_frame(path)
    assert frame["value"].tolist() == [float(token) for token in data.strip("\n ;").split()]
    for name in ("tilgang fra branche", "anvendelse"):
        codes = re.findall(r'"(\w+)"', head.split(f'CODES("{name}")=')[1].partition(";")[0])
        assert list(frame[name].unique()) == codes
        assert (frame[name].str[1:] == frame[f"{name}_label"].str[:6]).all()
    # Economics confirms the order: farms deliver most to slaughterhouses, and then to dairies.
    farms = frame[(frame["tilgang fra branche"] == "T010000") & (frame["tilgangstype"] == "P1_BP")]
    buyers = farms.nlargest(2, "value")["anvendelse_label"].str.split().str[1].str.rstrip("-")
    assert buyers.tolist() == ["Slagterier", "Mejerier"]
    assert set(frame["prisenhed_label"]) == {"Løbende priser"}


def test_jsonstat_1(files):
    frame = read_frame(files / "dk_api_JOEK1_jsonstat.json")
    labels = ("010000", "4.1 Cereals (including seeds)", "00", "Current prices", "JOEK1")
    assert {row[:5] for row in rows(frame)} == {labels}
    assert frame.set_index("Tid")["value"].to_dict() == {
        "2022": 20256,
        "2023": 11488,
        "2024": 11534,
    }
    assert frame.attrs["unit"] == "m DKK"


def test_jsonstat_2(files):
    path = files / "no_ssb_07479_oats_jsonstat2.json"
    document = json.loads(path.read_bytes())
    index = document["dimension"]["Tid"]["category"]["index"]
    expected = [("Havre", "Oats", year, document["value"][i]) for year, i in index.items()]
    assert rows(read_frame(path)) == expected


def test_description_is_not_mistaken_for_data(files):
    with pytest.raises(InputError, match="holds none of its values"):
        read_frame(files / "dk_api_JOEK1_tableinfo.json")


def test_input_output_workbook_gives_its_cells_and_is_not_forced_into_a_table(reference):
    path = reference / "national-accounts" / "statbank" / "input_output_2019.xlsx"
    cells, sheet = xml_cells(path), read_sheets(path, ["io"])["io"]
    assert (sheet[2][2], sheet[4][2], sheet[156][3]) == ("01000", cells["C5"], cells["D157"])
    with pytest.raises(InputError, match="sheet 'IO', row"):
        read_frame(InputPath(path, sheet="IO"))
