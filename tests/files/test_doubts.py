"""Made-up files that leave a doubt, and the options that settle it. ``|`` ends a line."""

import csv
import io
import json

import pytest

from nordagri import InputError
from nordagri.core.files import read_records

YEARS = 'STUB="k";HEADING="t";VALUES("k")="a","b";VALUES("t")="2020","2021";'
CUBE = "k,t,value|a,{0},1|a,{1},2|b,{0},3|b,{1},4"
CROPS = "Crop;2019;2020|Wheat;4640;4070|Rye;3620;4160"
SECOND = "a second table seems to start"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"{CROPS}|Animal;2021;2022|Cows;564;557", f"row 4: {SECOND}"),
        (f"{CROPS}||Animal;2019;2020|Cows;564;557", f"row 5: {SECOND}"),
        (f"{CROPS}||Animals|;2010;2020|Cows;564;557", f"row 6: {SECOND}"),
        (f"{CROPS}||Animal;2021|Cows;564", f"row 5: {SECOND}"),
        (f"{CROPS}||Animal;2019;2020;2021|Cows;1;2;3", f"row 5: {SECOND}"),
        (f"{CROPS}|Source: us;;||Animal;Heads;Farms|Cows;564;557", f"row 6: {SECOND}"),
        (f"{CROPS}||Yield;;|Crop;2019;2020|Oats;7;8", f"row 6: {SECOND}"),
        (f"{CROPS}||Crop;2019;2020|Wheat;7;8", f"row 5: {SECOND}"),
        (f"{CROPS}||Animal;2019Q1;2019Q2|Cows;7;8", f"row 5: {SECOND}"),
        ("Crop;Area;Yield|Rye;1;2||Animal;2021;2022|Cows;3;4", f"row 4: {SECOND}"),
        ("crop,value|rye,1||crop,value|rye,2", f"row 4: {SECOND}"),
        ("crop,value|rye,1||animal,2021|cows,2", f"row 4: {SECOND}"),
        ("year;rye|2019;1|2020;2||year;cows|2019;3", f"row 5: {SECOND}"),
        (
            "Crop;2019;2020|Rye;1;2|Organic;3;4|Oats;5;6|Organic;7;8",
            "row 5: .*same labels as row 3",
        ),
        ("name,kom,milk|A,4601,1|A,301,2", "row 3: .*same labels as row 2 .*--labels"),
        ("Region;2020;2021;2020;2021|Fyn;1;2;3;4", "columns 2 and 4 have the same heading"),
        (
            ";;Area;;;Yield;|;2019;2020;2021;2019;2020;2021|Fyn;1;2;3;4;5;6",
            "column 2 has no heading above",
        ),
        ("crop,area,value|rye,10.5,1|oats,12,2", "'area' holds numbers.*--values \"area,value\""),
        ("crop;price;2019;2020|rye;1,5;2;3", "'price' holds numbers"),
        ("crop;farms;2019;2020|rye;120;2;3", "'farms' holds numbers"),
        ("farm,cows,place,x|A,120,Fyn,1|B,80,Als,2", "'cows' holds numbers"),
        ("name,firm,milk|A,912345678,1|B,987654321,2", "'firm' holds numbers"),
        ("i,when,x|a,2020,1|b,2020,2", "'when' holds numbers"),
        ("crop,share,area|rye,12%,1|oats,88%,2", "'12%' is not a number"),
        ("Crop;2019;2020;;Animal;2019|Rye;1;2;;Cows;3|Oats;4;5;;Sows;6", "column 5 stands apart"),
        ("Crop;2019;;Rate|Rye;1;;7,45|Oats;4;;|Peas;5;;", "column 4 stands apart"),
        ([["Crop", 2019], ["Rye", 1, None, None, "ask Bo"], ["Oats", 2]], "column E stands apart"),
        ([["crop", "value"], ["rye", 1, None, None, "ask Bo"]], "row 2: a cell in column E"),
        (
            [["Crop", 2019], ["Rye", 1, "ask Bo about it"], ["Oats", 2], ["Peas", 3]],
            "row 2: a cell in column C",
        ),
        (f"{CROPS}|Animal;2010;2020|Cows;3;4", "row 4: these numbers look like years"),
        (";Wheat;Rye|Region;2020;2021|Fyn;1;2", "row 2: these numbers look like years"),
        ("crop;cows;pigs|A;2000;1|B;2001;2", "'cows' holds numbers"),
        ("area,yield|10.5,70|12,71", "'area' holds numbers"),
        ("crop,value\nGübî,1\n".encode() + b"Li\xeb,2\n", "row 2: mixes UTF-8"),
        ("crop,value\n耐火表アエキス,1\n".encode("cp932"), "row 2: .*another script"),
        ("crop;value|rye;–", "--dash zero or --dash missing"),
        ("i,Val|a,+Inf", "'\\+Inf' is not a number"),
        ("k;value,|a;1,5|b;2,|c;3,", "row 2: .*may have lost digits"),
        ([["k;value"], ["a;1", 5], ["b;2"]], "row 2: .*may have lost digits"),
        (f'{YEARS}KEYS("k")=VALUES;DATA="a",1|"b",3 4;', "'\"b\"' in DATA is not a number"),
        (f'{YEARS}KEYS("k")=VALUES;DATA="a",1 2|"a",3 4;', "row 2: .*given twice"),
        (f'{YEARS}KEYS("k")=VALUES;DATA="c",1 2;', '"c" stands where a key'),
        (f'{YEARS}KEYS("k")=VALUES;DATA="a",1 2', "cut short"),
    ],
)
def test_it_is_refused_with_its_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("n,kom,x|A,46,1|A,3,2", {"labels": "kom"}, "n,kom,variable,value|A,46,x,1|A,3,x,2"),
        ("n,kom,x|A,46,1", {"values": "x"}, "n,kom,variable,value|A,46,x,1"),
        ("n,komnr,x|A,46,1", {"values": "komnr,x"}, "n,variable,value|A,komnr,46|A,x,1"),
        ("n,kom,x|A,46,1", {"labels": "n", "values": ["X"]}, "n,variable,value|A,x,1"),
        ("n,area,value|A,1.5,2", {"labels": "area"}, "n,area,value|A,1.5,2"),
        ("n,area,value|A,1.5,2", {"values": "value"}, "n,area,value|A,1.5,2"),
        ("n,area,value|A,1,2", {"values": "area,value"}, "n,variable,value|A,area,1|A,value,2"),
        ("n,10,20|A,1,2", {"labels": "n"}, "n,variable,value|A,10,1|A,20,2"),
        ("n,2019,2020|A,1,2", {"labels": "2019"}, "n,2019,year,value|A,1,2020,2"),
        ("n,x|A,1|A,2", {"labels": "n"}, "n,variable,value|A,x,1|A,x,2"),
        ("n,Y2019,Y2019F|A,1,E", {"values": "2019"}, "n,year,flag,value|A,2019,E,1"),
        ("n;x;y|A;–;1,5|B;—;−", {"dash": "zero"}, "n,variable,value|A,x,0|A,y,1.5|B,x,0|B,y,0"),
        (
            f'{YEARS}DATA=1 "-" 3 4;',
            {"dash": "missing"},
            CUBE.format(2020, 2021).replace(",2|", ",|"),
        ),
        (f"{YEARS}DATA=1,0 2,0 3 4;", {"decimal": ","}, CUBE.format(2020, 2021)),
    ],
)
def test_an_option_wins(read, content, options, expected):
    assert read(content, **options) == expected


@pytest.mark.parametrize(
    ("status", "values"),
    [
        ([".."], "a,|b,"),
        (":", "a,|b,"),
        ("p", "a,0|b,1"),
        (["", "..."], "a,0|b,"),
        ({"0": "."}, "a,|b,1"),
    ],
)
def test_a_status_for_all_cells_or_for_some(read, status, values):
    dimension = {"k": {"category": {"index": ["a", "b"]}}}
    dataset = {"id": ["k"], "size": [2], "dimension": dimension, "value": [0, 1], "status": status}
    assert read(json.dumps(dataset)) == f"k,value|{values}"


LINES = ["crop,value,note", "rye,1.101,", 'oats,2,"dry, and late"', "peas,3,wet; early"]


def saved_by_excel(lines, delimiter, *, splits=True):
    rows = [line.split(delimiter) if splits else [line] for line in lines]
    width, stream = max(map(len, rows)), io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows(r + [""] * (width - len(r)) for r in rows)
    return stream.getvalue().encode("cp1252")


@pytest.mark.parametrize(
    "content",
    [
        saved_by_excel(LINES, ";"),
        saved_by_excel(LINES, ";", splits=False),
        saved_by_excel(LINES, ",", splits=False),
        saved_by_excel(LINES, "\t"),
        [[line] for line in LINES],
        [line.split(";") for line in LINES],
    ],
)
def test_lines_that_all_sit_in_the_first_column(save, tidy, content):
    records = read_records(save(content), ("crop", "value"), ("note",))
    assert records.numbers("value", []).tolist() == [1.101, 2, 3]
    assert records.columns["note"][1] == "dry, and late" and records.rows == [2, 3, 4]
    assert [(row[0], row[-1]) for row in tidy(content)[1:]] == [
        ("rye", 1.101),
        ("oats", 2),
        ("peas", 3),
    ]
