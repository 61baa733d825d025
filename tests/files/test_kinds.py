"""Made-up files of each kind that is easy to misread. In the texts, ``|`` ends a line."""

import pytest

SPANNED = (
    "Region,variable,year,value|Fyn,Area,2020,1|Fyn,Area,2021,2|Fyn,Yield,2020,3|Fyn,Yield,2021,4"
)
HEADINGS = [
    ("Region;Area;Area;Yield;Yield|År;2020;2021;2020;2021|Fyn;1;2;3;4", SPANNED),
    (";A;B|Region;2020;2020|Fyn;1;2", "Region,variable,year,value|Fyn,A,2020,1|Fyn,B,2020,2"),
    ("n;Size;Value|;t;kr|x;1;2", "n,variable,variable_2,value|x,Size,t,1|x,Value,kr,2"),
    (
        "n;A;;B|m;Area;Value;Area|x;1;2;3",
        "m,variable,variable_2,value|x,A,Area,1|x,A,Value,2|x,B,Area,3",
    ),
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
        "Region,Crop,variable,year,value|Fyn,Rye,Area,2020,1|Fyn,Rye,Area,2021,2"
        "|Fyn,Rye,Yield,2021,3"
        "|Fyn,Oats,Area,2020,4|Fyn,Oats,Area,2021,5|Fyn,Oats,Yield,2021,6",
    ),
    (
        "Region;Area;;Yield;|;2019;2020;2021;2022|Fyn;1;2;3;4",
        "Region,variable,year,value|Fyn,Area,2019,1|Fyn,Area,2020,2|Fyn,Yield,2021,3"
        "|Fyn,Yield,2022,4",
    ),
    ("Region;Area;|;2020;2021|Fyn;1;2", SPANNED.partition("|Fyn,Yield")[0]),
    (
        "Region;Organic;;;Other;;|;Rye;;Oats;Rye;;Oats|;2020;2021;2021;2020;2021;2021"
        "|Fyn;1;2;3;4;5;6",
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
        "Area Code (M49),Area,year,flag,note,value|'004,Afghanistan,2019,,,"
        "|'004,Afghanistan,2020,M,,"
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
        ("i,w,x|a,2020,1|b,2021,2|c,2022,3", "i,w,variable,value|a,2020,x,1|b,2021,x,2|c,2022,x,3"),
        ("farm,year,x|7,2020,1|8,2020,2", "farm,year,variable,value|7,2020,x,1|8,2020,x,2"),
        ("year,month,x|2020,1,5|2020,2,6", "year,month,variable,value|2020,1,x,5|2020,2,x,6"),
        ("farm,date,x|A,43891,1", "farm,date,variable,value|A,43891,x,1"),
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
        "Made up, by us||freq,geo\\TIME_PERIOD\t2020-01 \t2020-02 |M,DK\t-1.5 ep\t0 n",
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
