import json

import pytest

from nordagri import InputError
from nordagri.core.errors import raise_faults
from nordagri.core.files import read_records

REMARKS = ("unit", "status", "source", "note")
PRICES = {("wheat", "2019", 1.5), ("wheat", "2020", 2), ("rye", "2019", 3), ("rye", "2020", 4)}
LONG = "crop,year,value\nwheat,2019,1.5\nwheat,2020,2\nrye,2019,3\nrye,2020,4\n"
CUBE = {
    "id": ["AFG", "ContentsCode", "Tid"],
    "size": [2, 1, 2],
    "dimension": {
        "AFG": {"label": "Crop", "category": {"index": ["wheat", "rye"], "label": {"rye": "Rug"}}},
        "ContentsCode": {"category": {"label": {"P": "Price"}}},
        "Tid": {"category": {"index": ["2019", "2020"]}},
    },
    "value": [1.5, 2, 3, 4],
}
PX = 'STUB="{}";HEADING="år";VALUES("{}")={};VALUES("år")="2019","2020";DATA=1.5 2 3 4;'


@pytest.fixture
def read(save):
    def rows(content, keys=("crop", "year"), numbers=("value",)):
        records, faults = read_records(save(content), (*keys, *numbers), REMARKS), []
        columns = [records.numbers(name, faults).tolist() for name in numbers]
        raise_faults(faults)
        return set(zip(*(records.columns[key] for key in keys), *columns, strict=True))

    return rows


@pytest.mark.parametrize(
    "content",
    [
        LONG.replace("crop,year,value", "CROP, Tid ,Værdi"),
        LONG.replace("value", "value,source,note"),
        LONG.replace("\n", ",seen\n").replace("value,seen", "value,Comment"),
        LONG.replace("\n", ",7\n").replace("value,7", "value,# last year"),
        "".join(f"{n},{line}\n" for n, line in zip(["", *"0123"], LONG.split(), strict=True)),
        "Prices\ncrop;2019;2020;unit\nwheat;1,5;2;kr\nrye;3;4;kr\n\nKilde: DST\n",
        ";2019;2020\nwheat;1,5;2\nrye;3;4\n",
        "year;2019;2020\nwheat;1,5;2\nrye;3;4\n",
        [["crop", 2019, 2020, 2021], ["wheat", 1.5, 2], ["rye", 3, 4]],
        json.dumps(CUBE),
        PX.format("crop", "crop", '"wheat","rye"'),
    ],
)
def test_a_models_table_in_any_shape(read, content):
    assert read(content) == PRICES


@pytest.mark.parametrize(
    "content",
    [
        "Year;VHST;fxa veg\n2019;1,5;3\n2020;2;4\n",
        "series,2019,2020\nvhst,1.5,2\nfxa_veg,3,4\n",
        "year,2019,2020\nvhst,1.5,2\nfxa_veg,3,4\n",
        LONG.replace("wheat", "vhst").replace("rye", "fxa_veg"),
        PX.format("series", "series", '"vhst","fxa_veg"'),
    ],
)
def test_a_column_for_each_variable_in_any_shape(read, content):
    assert read(content, ("year",), ("vhst", "fxa_veg")) == {("2019", 1.5, 3), ("2020", 2, 4)}


@pytest.mark.parametrize("content", ["2019,2020\n1,2\n", "year,2019,2020\nvalue,1,2\n"])
def test_years_across_with_no_other_key(read, content):
    assert read(content, ("year",)) == {("2019", 1), ("2020", 2)}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (LONG.replace("value", "valeu"), "row 1: unknown column 'valeu'; did you mean 'value'"),
        ("crop,value\nwheat,2020\n", "column 'year' is missing"),
        ("crop,year,value,Value\nwheat,2019,1,2\n", "column 'value' occurs twice"),
        ("crop,year,value,region\nwheat,2019,1,Fyn\n", "unknown column 'region'"),
        ("crop,year,value,note\nwheat,2019,1,5\n", "row 2, column 'note': '1,5' may be one number"),
        ("crop,year,value,unit,note\nwheat,2019,1,5\n", "row 2: 4 cells under 5 headings"),
        (f"Title\n\n{LONG}oats,2019,..\n", "row 8, column 'value': the value is missing"),
        ("crop,2019,2020\nwheat,1,..\n", "row 2, column 'value': the value is missing"),
        (json.dumps(CUBE | {"value": [1, None, 3, 4]}), "row 3, column 'value': the value is"),
        (PX.format("farm", "farm", '"wheat","rye"'), "unknown column 'farm'"),
        (f"{LONG}\noats\n", "row 7: 1 cell under 3 headings"),
    ],
)
def test_refusals_name_the_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_variable_given_twice_is_refused(read):
    with pytest.raises(InputError, match="row 3: 'vhst' is given twice for 2019"):
        read("series,2019,2020\nvhst,1,2\nvhst,3,4\n", ("year",), ("vhst",))


def test_last_rows_of_a_set_are_not_taken_for_footnotes(save):
    text = "code,description\n01,Farms\n*,All the rest\n\nhay and other fodder,Grass\n"
    records = read_records(save(text), ("code",), ("description",))
    assert records.columns["code"] == ["01", "*", "hay and other fodder"]
    assert records.rows == [2, 3, 5]


def test_the_output_of_the_table_command_is_an_input(read, save, cli):
    dimensions = CUBE["dimension"] | {"crop": CUBE["dimension"]["AFG"]}
    cube = CUBE | {"id": ["crop", "Tid"], "size": [2, 2], "dimension": dimensions}
    printed = cli("table", save(json.dumps(cube))).out
    assert printed.startswith("crop,crop_label,Tid,value\n")
    assert read(printed) == PRICES
