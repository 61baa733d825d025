import codecs
import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from nordagri import InputError
from nordagri.core.files import read_frame

CLEAN = "crop,region,value\nVårbyg,NO,1.5\n010000,NA,..\n"
ROWS = [("crop", "region", "value"), ("Vårbyg", "NO", 1.5), ("010000", "NA", None)]
DANISH = CLEAN.replace(",", ";").replace("1.5", "1,5")


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
        DANISH.encode("cp1252"),
        DANISH.replace(";", "\t"),
        DANISH.replace(";", " ; "),
        f"sep=;\n{DANISH}",
        f"Harvest, by crop\nand region, 2020\nand so on, and on\n\n{DANISH}",
        f"Harvest, by crop, 2020\n{CLEAN}\nFigures are rounded to one decimal, as usual\n",
        f"{DANISH};;\nKilde: Danmarks Statistik;2020;\n",
        *(CLEAN.replace("\n", end) for end in ("\r", "\r\n", "\r\r\n", ",\n", "\n\n", "\n,,\n")),
        CLEAN.replace("å", "a\u030a").replace("010000", '="010000"').rstrip(),
        CLEAN.replace("010000", "# checked\ncrop,region,value\n010000") + "\x1a",
        [["Title"], [], [None, *ROWS[0]], [None, *ROWS[1]], [None, "010000", "NA", ".."]],
    ],
)
def test_a_long_table_however_it_was_saved(tidy, content):
    assert tidy(content) == ROWS


@pytest.mark.parametrize("encoding", ["cp865", "cp850", "mac_roman"])
def test_another_code_page_is_named_and_then_read(tidy, encoding):
    with pytest.raises(InputError, match=r"row 2: .*--encoding"):
        tidy(CLEAN.encode(encoding))
    assert tidy(CLEAN.encode(encoding), encoding=encoding) == ROWS


def test_stepped_labels_with_years_across(tidy):
    text = (
        '"Høst efter område og tid"\n\n" ";" ";"2019";"2020"\n"Fyn"\n" ";"Hvede";1;..\n'
        '" ";"Byg";3;4\n"Jylland"\n" ";"Hvede";5;6\n\n"Tallene er foreløbige"\n'
    )
    assert tidy(text.encode("cp1252")) == [
        ("label_1", "label_2", "year", "value"),
        *[("Fyn", "Hvede", "2019", 1), ("Fyn", "Hvede", "2020", None)],
        *[("Fyn", "Byg", "2019", 3), ("Fyn", "Byg", "2020", 4)],
        *[("Jylland", "Hvede", "2019", 5), ("Jylland", "Hvede", "2020", 6)],
    ]


def test_two_rows_of_headings(tidy):
    rows = [[None, "2019", None, "2020"], [None, "Mængde", "Value", "Mængde", "Value"]]
    assert tidy([["Title"], *rows, ["Byg", 1, 2, 3, 4]]) == [
        ("label_1", "year", "variable", "value"),
        *[("Byg", "2019", "Mængde", 1), ("Byg", "2019", "Value", 2)],
        *[("Byg", "2020", "Mængde", 3), ("Byg", "2020", "Value", 4)],
    ]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            ";Oats;\nregion;2019;2020\nViken;1;2\n",
            [("region", "variable", "year"), ("Viken", "Oats", "2019"), ("Viken", "Oats", "2020")],
        ),
        (
            "year,vhst,fxa,note\n2019,1,2,dry\n",
            [("year", "note", "variable"), ("2019", "dry", "vhst"), ("2019", "dry", "fxa")],
        ),
        (
            "vhst,Tid,fxa\n1,2019,2\n",
            [("Tid", "variable"), ("2019", "vhst"), ("2019", "fxa")],
        ),
        (
            "n,branche,a,b\nFarms,010000,1,2\n",
            [("n", "branche", "variable"), ("Farms", "010000", "a"), ("Farms", "010000", "b")],
        ),
        (
            "n,kommune,name,a\nx,101,Kbh,1\ny,147,Frb,2\n",
            [
                ("n", "kommune", "name", "variable"),
                ("x", "101", "Kbh", "a"),
                ("y", "147", "Frb", "a"),
            ],
        ),
        (";2019K4;2020K1\nx;1;2\n", [("label_1", "time"), ("x", "2019K4"), ("x", "2020K1")]),
        ("Harvest, by crop, Fyn\n\nn,a,b\nx,1,2\n", [("n", "variable"), ("x", "a"), ("x", "b")]),
        ("2019,2020\n1,2\n", [("year",), ("2019",), ("2020",)]),
        (
            [[None, None, "Centred title"], [], ["crop", 2019, 2020], ["x", 1, 2]],
            [("crop", "year"), ("x", "2019"), ("x", "2020")],
        ),
        ("item,region,value\nx,Fyn,1\n,,2\n", [("item", "region"), ("x", "Fyn"), ("", "")]),
    ],
)
def test_labels_are_told_from_values(tidy, content, expected):
    assert tidy(content) == [(*row, v) for row, v in zip(expected, ["value", 1, 2], strict=True)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (" \n\n", "is empty"),
        ("crop,value\n", "no rows under the headings"),
        ("just some words\nand more\n", "no table of numbers"),
        ("Fyn;Hvede;2019;123\nFyn;Byg;2019;45\n", "row 1: the table needs a row of headings"),
        ("crop,value\nwheat,1,5\n", "row 2: 3 cells under 2 headings; put a number"),
        ("crop,value,note\nwheat,1,5,\n", "row 2: 4 cells under 3 headings"),
        ("crop;region;value\nwheat;Fyn;1\nrye", "row 3: 1 cell under 3 headings"),
        ("crop,value,unit\nwheat,125,t\nrye,12", "row 3: 2 cells under 3 headings"),
        ('crop,value\n"wheat,1\nrye,2\n', "row 2: a quotation mark is not closed"),
        ("rye,2\ncrop,value\nwheat,1\n", "row 1: values stand above the headings"),
        ("crop,a,b\nwheat,1,x\nrye,2,3\n", "row 2, column 'b': 'x' is not a number"),
        ("crop,a,,b\nwheat,1,2,3\n", "column 3 has values but no heading"),
        (";;2019\nFyn\n;Byg;1\nJylland\n", "row 4: this label has no values"),
        (";;2019\nFyn\nJylland\n;Byg;1\n", "row 2: this label has no values"),
        (";2019;2020\nByg;1;2\n;3;4\n", "row 3: these values have no label"),
        ("crop,value\nbyg ø,1\n".encode() + b"h\xf8,2\n", "mixes UTF-8 with another"),
        ("crop,value\nПшеница,1\n".encode("cp1251"), "another script"),
        (b"crop,value\nwheat,1\0\0\0", "NUL"),
        (b"\xd0\xcf\x11\xe0....", "is damaged, or not an xlsx workbook, nor xls"),
        ("<!DOCTYPE html><html>", "web page"),
    ],
)
def test_refusals_name_the_cause(tidy, content, message):
    with pytest.raises(InputError, match=message):
        tidy(content)


def test_unusable_paths_and_encodings(tidy, folder):
    with pytest.raises(InputError, match="is a folder"):
        read_frame(folder)
    with pytest.raises(InputError, match="cannot be read"):
        read_frame(folder / "absent.csv")
    with pytest.raises(InputError, match="'zip' is not a known text encoding"):
        tidy(CLEAN, encoding="zip")


labels = st.text('abæØå01 ,;"\t\n-', max_size=8).map(lambda text: f"x{text}y")
values = st.none() | st.floats(allow_nan=False, allow_infinity=False)


def as_text(rows, delimiter, end):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, lineterminator=end, quoting=csv.QUOTE_ALL).writerows(
        rows
    )
    return stream.getvalue()


@given(
    st.lists(st.tuples(labels, labels, values), min_size=1, max_size=6),
    st.sampled_from(",;\t"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-16", "cp1252"]),
)
def test_any_long_table_reads_back(tidy, rows, delimiter, end, encoding):
    table = [("a", "b", "value"), *rows]
    assert tidy(as_text(table, delimiter, end).encode(encoding), decimal=".") == table


@given(
    st.lists(st.lists(labels, min_size=1, max_size=3, unique=True), min_size=1, max_size=3),
    st.integers(1, 3),
    st.booleans(),
)
def test_any_web_export_reads_back(tidy, axes, years, in_steps):
    periods = [str(2000 + i) for i in range(years)]
    lines, expected = [["A title, by this; and that"], [], [" "] * len(axes) + periods], []

    def write(path, pending):
        for label in axes[len(path)]:
            cells = [*(pending or [" "] * len(path)), label]
            pending = None
            if len(path) + 1 < len(axes):
                lines.extend([cells] if in_steps else [])
                write([*path, label], None if in_steps else cells)
            else:
                numbers = range(len(expected), len(expected) + years)
                lines.append([*cells, *numbers])
                expected.extend((*path, label, p, n) for p, n in zip(periods, numbers, strict=True))

    write([], None)
    assert tidy(as_text([*lines, [], ["A footnote."]], ";", "\r\n"))[1:] == expected
