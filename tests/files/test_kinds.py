"""Made-up files of each kind that is easy to misread. In the texts, ``|`` ends a line."""

import csv
import io
import json

import pytest

from nordagri import InputError
from nordagri.core.files import read_records


@pytest.fixture
def read(tidy):
    def lines(content, **options):
        text = content.replace("|", "\n") + "\n" if isinstance(content, str) else content
        rows = tidy(text, **options)
        texts = ([*row[:-1], f"{row[-1]:g}" if row[-1] is not None else ""] for row in rows[1:])
        return "|".join(",".join(row) for row in (rows[0], *texts))

    return lines


SPANNED = (
    "Region,variable,year,value|Fyn,Area,2020,1|Fyn,Area,2021,2|Fyn,Yield,2020,3|Fyn,Yield,2021,4"
)
HEADINGS = [
    ("Region;Area;;Yield;|;2020;2021;2020;2021|Fyn;1;2;3;4", SPANNED),
    ("Crops, by region||Region;Area;;Yield|;2020;2021;2020;2021|Fyn;1;2;3;4", SPANNED),
    (";Area;;Yield;|Region;2020;2021;2020;2021|Fyn;1;2;3;4", SPANNED),
    ("Region;Area;Area;Yield;Yield|Region;2020;2021;2020;2021|Fyn;1;2;3;4", SPANNED),
    ("Region;Area;;Yield;||;2020;2021;2020;2021|Fyn;1;2;3;4", SPANNED),
    ("what,Area,Area,Yield,Yield|year,2020,2021,2020,2021|Region,,,,|Fyn,1,2,3,4", SPANNED),
    ("Region;Area;;;Yield;|;2020;2021;;2020;2021|Fyn;1;2;;3;4", SPANNED),
    (
        "Region;2020;;2021;|;Area;Yield;Area;Yield|Fyn;1;2;3;4",
        "Region,year,variable,value|Fyn,2020,Area,1|Fyn,2020,Yield,2|Fyn,2021,Area,3"
        "|Fyn,2021,Yield,4",
    ),
    (
        "Crop;Area;Yield|;ha;t|Rye;1;2",
        "Crop,variable,variable_2,value|Rye,Area,ha,1|Rye,Yield,t,2",
    ),
    (
        "Region;Crop;Area;;Yield|;;2020;2021;2021|Fyn;Rye;1;2;3|;Oats;4;5;6",
        "Region,Crop,variable,year,value|Fyn,Rye,Area,2020,1|Fyn,Rye,Area,2021,2|Fyn,Rye,Yield,2021,3"
        "|Fyn,Oats,Area,2020,4|Fyn,Oats,Area,2021,5|Fyn,Oats,Yield,2021,6",
    ),
    (
        "Region;Area;;Yield;|;2019;2020;2021;2022|Fyn;1;2;3;4",
        "Region,variable,year,value|Fyn,Area,2019,1|Fyn,Area,2020,2|Fyn,Yield,2021,3|Fyn,Yield,2022,4",
    ),
    ("Region;Area;|;2020;2021|Fyn;1;2", SPANNED.partition("|Fyn,Yield")[0]),
    (
        "Region;Organic;;;Other;;|;Rye;;Oats;Rye;;Oats|;2020;2021;2021;2020;2021;2021|Fyn;1;2;3;4;5;6",
        "Region,variable,variable_2,year,value|Fyn,Organic,Rye,2020,1|Fyn,Organic,Rye,2021,2"
        "|Fyn,Organic,Oats,2021,3|Fyn,Other,Rye,2020,4|Fyn,Other,Rye,2021,5|Fyn,Other,Oats,2021,6",
    ),
    (
        "Crop;Area;Price;Cost|Rye;2000;1950;2010|Oats;5;6;7",
        "Crop,variable,value|Rye,Area,2000|Rye,Price,1950|Rye,Cost,2010"
        "|Oats,Area,5|Oats,Price,6|Oats,Cost,7",
    ),
]
FLAGGED = "Area,year,flag,value|DK,2019,A,1|DK,2020,E,2"
FLAGS = [
    ("Area,2019,Flag,2020,Flag|DK,1,A,2,E", FLAGGED),
    ("Area,2019,flag,2020,flag.1|DK,1,A,2,E", FLAGGED),
    ("Area,2019,,2020,|DK,1,A,2,E", FLAGGED),
    ("Area,2019,2019 flag,2020,2020_flag|DK,1,A,2,E", FLAGGED),
    ("Area,2019,2019,2020,2020|DK,1,A,2,E", FLAGGED),
    ([["Area", 2019, None, 2020], ["DK", 1, "A", 2, "E"]], FLAGGED),
    (
        "Area Code (M49),Area,Y2019,Y2019F,Y2019N,Y2020,Y2020F,Y2020N|'004,Afghanistan,,,,,M,"
        "|'208,Denmark,1.000000,A,,2.500000,X,Unofficial figure",
        "Area Code (M49),Area,year,flag,note,value|'004,Afghanistan,2019,,,|'004,Afghanistan,2020,M,,"
        "|'208,Denmark,2019,A,,1|'208,Denmark,2020,X,Unofficial figure,2.5",
    ),
    (
        "crop,area,area_flag,yield,yield_flag|rye,1,p,2,e",
        "crop,variable,flag,value|rye,area,p,1|rye,yield,e,2",
    ),
    (
        "crop,area,area unit,yield,yield unit|rye,1,ha,2,t",
        "crop,variable,unit,value|rye,area,ha,1|rye,yield,t,2",
    ),
    (
        "crop,area,quality,yield|rye,1.5,good,2",
        "crop,quality,variable,value|rye,good,area,1.5|rye,good,yield,2",
    ),
    (
        "area,yield,crop|1.5,2,rye",
        "crop,variable,value|rye,area,1.5|rye,yield,2",
    ),
]
MARKED = [
    (f"Crop;{first};2020|Rye;1;2", "Crop,year,value|Rye,2019,1|Rye,2020,2")
    for first in (
        *("2019*", "2019**", "2019²", "2019¹⁾", "2019 1)", "2019 (p)", "2019p", "2019†", "*2019"),
        *("2019 (foreløbig)", "2019 [YR2019]", "X2019", "2019.0", "2019 prel."),
    )
] + [
    ("year;rye|2019;1|2020*;2", "year,variable,value|2019,rye,1|2020,rye,2"),
    ("Crop;2020;2020*|Rye;1;2", "Crop,time,value|Rye,2020,1|Rye,2020*,2"),
    ("Crop;Mean 1990-99;2020|Rye;1;2", "Crop,variable,value|Rye,Mean 1990-99,1|Rye,2020,2"),
    ("Crop;2019 (ha);2019 (t)|Rye;1;2", "Crop,variable,value|Rye,2019 (ha),1|Rye,2019 (t),2"),
]
CODES = (
    [
        (
            f"name;{code};milk|A;4601;1|B;301;2",
            f"name,{code},variable,value|A,4601,milk,1|B,301,milk,2",
        )
        for code in (
            "kommunenr",
            "Kommunenummer",
            "kommune",
            "CVR",
            "farmId",
            "Item Code (FAO)",
            "Länskod",
        )
    ]
    + [
        (f"i,{year},x|a,2020,1|a,2022,2", f"i,{year},variable,value|a,2020,x,1|a,2022,x,2")
        for year in ("t", "Årstal", "harvest year", "høstår", "when")
    ]
    + [
        ("i,when,x|a,2020,1|b,2021,2", "i,when,variable,value|a,2020,x,1|b,2021,x,2"),
        ("farm,year,x|7,2020,1|8,2020,2", "farm,year,variable,value|7,2020,x,1|8,2020,x,2"),
        ("year,month,x|2020,1,5|2020,2,6", "year,month,variable,value|2020,1,x,5|2020,2,x,6"),
        ("item,text,x|4.1,Rye,1|4.2,Oats,2", "item,text,variable,value|4.1,Rye,x,1|4.2,Oats,x,2"),
        ("crop,tax,value|rye,0.5,1|rye,1,2|oats,1,3", "crop,tax,value|rye,0.5,1|rye,1,2|oats,1,3"),
    ]
)
SDMX = "DATAFLOW,LAST UPDATE,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG"
EUROSTAT = [
    (
        "unit,geo\\time\t2020Q2 \t2020Q1 |T,DK\t1.234 \t: z",
        "unit,geo,time,flag,value|T,DK,2020Q2,,1.234|T,DK,2020Q1,z,",
    ),
    (
        "unit,time\\geo\tDK \tSE |T,2020\t1 e\t: @C",
        "unit,time,geo,flag,value|T,2020,DK,e,1|T,2020,SE,@C,",
    ),
    (
        "freq,geo\\TIME_PERIOD\t2020-01 \t2020-02 |M,DK\t-1.5 ep\t0 n",
        "freq,geo,time,flag,value|M,DK,2020-01,ep,-1.5|M,DK,2020-02,n,0",
    ),
    (
        "freq,geo\\TIME_PERIOD,2020,2021|A,DK,1 p,:",
        "freq,geo,year,flag,value|A,DK,2020,p,1|A,DK,2021,,",
    ),
    (
        [["freq,geo\\TIME_PERIOD", 2020, 2021], ["A,DK", 1.234, "2.5 p"]],
        "freq,geo,year,flag,value|A,DK,2020,,1.234|A,DK,2021,p,2.5",
    ),
    (
        f"{SDMX}|ESTAT:X(1.0),01/02/26 23:00:00,DK,2020,1.234,p"
        "|ESTAT:X(1.0),01/02/26 23:00:00,SE,2020,,c",
        "DATAFLOW,LAST UPDATE,geo,TIME_PERIOD,OBS_FLAG,value"
        "|ESTAT:X(1.0),01/02/26 23:00:00,DK,2020,p,1.234|ESTAT:X(1.0),01/02/26 23:00:00,SE,2020,c,",
    ),
    (
        "geo: Country,OBS_VALUE: Observation value,UNIT_MULT|DK: Denmark,1.5,3",
        "geo: Country,UNIT_MULT,value|DK: Denmark,3,1.5",
    ),
    (
        "geo,TIME_PERIOD,Time,OBS_VALUE,Observation value,OBS_FLAG|DK,2020,,1.5,,",
        "geo,TIME_PERIOD,Time,Observation value,OBS_FLAG,value|DK,2020,,,,1.5",
    ),
    (
        {
            "Summary": [["Made up"], [], [None, "Contents", "Unit"], [None, "Sheet 1", "1000"]],
            "Structure": [["Dimension", "Label"], ["Time", "2020"]],
            "Sheet 1": [
                ["Data extracted on 01/02/2026 from [ESTAT]"],
                ["Dataset: ", "Made up"],
                [],
                ["TIME", "TIME", "2020"],
                ["GEO (Codes)", "GEO (Labels)"],
                ["DK", "Denmark", 1.5, "p"],
                ["SE", "Sweden", ":"],
                [],
                ["Special value"],
                [":", "not available"],
            ],
        },
        "GEO (Codes),GEO (Labels),year,flag,value|DK,Denmark,2020,p,1.5|SE,Sweden,2020,,",
    ),
    (
        [
            ["TIME", "2020", None, "2020"],
            ["CROPS (Labels)", "Rye", None, "Oats"],
            ["GEO (Labels)"],
            ["Denmark", 1, "e", 2, "p"],
        ],
        "GEO (Labels),year,variable,flag,value|Denmark,2020,Rye,e,1|Denmark,2020,Oats,p,2",
    ),
    (
        [
            ["Unit", "t"],
            [],
            ["GEO/TIME", "2020"],
            ["Denmark", 1],
            [],
            ["Special value:"],
            [":", "none"],
        ],
        "GEO/TIME,year,value|Denmark,2020,1",
    ),
]
PX = 'STUB="k";HEADING="t";VALUES("k")="a","b";'
YEARS = f'{PX}VALUES("t")="2020","2021";'
CUBE = "k,t,value|a,{0},1|a,{1},2|b,{0},3|b,{1},4"
PCAXIS = (
    [
        (f'{PX}TIMEVAL("t")={periods};DATA=1 2 3 4;', CUBE.format(*labels.split()))
        for periods, labels in (
            ('TLIST(A1),"2020","2021"', "2020 2021"),
            ('TLIST(A1, "2021" - "2020")', "2021 2020"),
            ('TLIST(A1,"2020-2021")', "2020 2021"),
            ('TLIST(Q1,"20204"-"20211")', "2020Q4 2021Q1"),
            ('TLIST(M1,"202012"-"202101")', "2020M12 2021M01"),
            ('TLIST(H1),"20201","20202"', "2020H1 2020H2"),
        )
    ]
    + [
        (YEARS + rest, CUBE.format(2020, 2021))
        for rest in (
            'NOTE("k")="One; two";|"Three";|"Four"|"five";NOTEX[en]="A";"B";DATA=1 2 3 4;',
            'VALUENOTE("k","a")="One";;DATA=1 2 3 4;',
            'KEYS("k")=VALUES;DATA=|"b",3 4|"a",1 2|;',
            'KEYS("k")=VALUES;DATA=|"a",1,2;|"b",3,4;',
        )
    ]
    + [
        (
            'STUB="k","t";VALUES("k")="a b";CODES("k")="1";VALUES("t")="x, y","z";'
            'KEYS("k")=CODES;KEYS("t")=VALUES;DATA=|"1","x, y",".."|;',
            "k,k_label,t,value|1,a b,x, y,|1,a b,z,0",
        )
    ]
)
SYMBOLS = [
    ('"i","2020","2021"|"a",EPS,1', "i,year,value|a,2020,0|a,2021,1"),
    ("i;x|a;Eps|b;eps", "i,variable,value|a,x,0|b,x,0"),
    ('"Dim1","Val"|"a",1.5E-03|"b",NA', "Dim1,value|a,0.0015|b,"),
    (
        "crop;2019;2020;;note|Rye;1;2;;dry|Oats;3;4;;",
        "crop,note,year,value|Rye,dry,2019,1|Rye,dry,2020,2|Oats,,2019,3|Oats,,2020,4",
    ),
]


@pytest.mark.parametrize(
    ("content", "expected"), [*HEADINGS, *FLAGS, *MARKED, *CODES, *EUROSTAT, *PCAXIS, *SYMBOLS]
)
def test_it_reads_right(read, content, expected):
    assert read(content) == expected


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
