import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nordagri import InputError, InputPath
from nordagri.core.files import read_frame, read_records


def column(cells, delimiter=";"):
    return "".join(f'k{delimiter}"{cell}"\n' for cell in ["value", *cells])


@pytest.mark.parametrize(
    ("delimiter", "cells", "expected"),
    [
        (",", ["1.234", "850"], [1.234, 850]),
        (",", ["1,234", "2,5"], [1.234, 2.5]),
        (",", ["1.234", "1.234,5"], [1234, 1234.5]),
        (";", ["1,234", "0,125"], [1.234, 0.125]),
        (";", ["1.234", "2.5"], [1.234, 2.5]),
        (";", ["1.234", "1.234.567"], [1234, 1234567]),
        (";", ["1234,567"], [1234.567]),
        (";", ["1 234,5", "12\xa0345", "1\u202f000", "1'000"], [1234.5, 12345, 1000, 1000]),
        ("\t", ["−1,5", "+2", "1,5E-03", ",5"], [-1.5, 2, 0.0015, 0.5]),
        (";", ["..", "", ".", ":", "NA", "0"], [None] * 5 + [0]),
    ],
)
def test_the_file_settles_its_decimal_mark(tidy, delimiter, cells, expected):
    assert [value for _, value in tidy(column(cells, delimiter))[1:]] == expected


@pytest.mark.parametrize(
    ("delimiter", "cells"),
    [
        (";", ["1.234", "850"]),
        (";", ["1,234"]),
        ("\t", ["1.234"]),
        (",", ["1,234"]),
        (",", ["1.234", "2,5"]),
        (";", ["1,234", "2.5"]),
        (",", ["1,234", "2.5"]),
        (";", ["1.234", "2,5"]),
        ("\t", ["1.101", "1,6", "0,9", "1.252"]),
        ("\t", ["1,101", "1.6"]),
        (";", ["1.234", "2,5", "4321,5"]),
        (";", ["1.234", "2,5", "2.5"]),
    ],
)
def test_a_number_with_two_readings_is_refused(tidy, delimiter, cells):
    with pytest.raises(
        InputError, match=r"row 2, column 'value': '1.(?:234|101)' could be .*--decimal"
    ):
        tidy(column(cells, delimiter))


def test_the_option_settles_it(tidy):
    assert tidy(column(["1.234"]), decimal=".")[1] == ("k", 1.234)
    assert tidy(column(["1.234"]), decimal=",")[1] == ("k", 1234)
    assert tidy(column(["1.234"], ","), decimal=",")[1] == ("k", 1234)
    with pytest.raises(InputError, match="which --decimal states"):
        tidy(column(["2.5"]), decimal=",")


def test_a_folders_options_spare_its_plain_files(save, folder):
    save(b"k;value\nf\x9bl;1.234\n", "dos.csv")
    save("k,value\nføl,1.234\n", "plain.csv")
    data = InputPath(folder, ",", "cp865")
    assert read_frame(data / "dos.csv").to_numpy().tolist() == [["føl", 1234]]
    assert read_frame(data / "plain.csv").to_numpy().tolist() == [["føl", 1.234]]


def test_a_folders_decimal_mark_holds_for_its_other_files(save, folder):
    save("k;value\na;1.101\nb;1,6\n", "mixed.csv")
    save('k,value\na,1.101\nb,"1,6"\n', "quoted.csv")
    for name in ("mixed.csv", "quoted.csv"):
        assert read_frame(InputPath(folder, ",") / name)["value"].tolist() == [1101, 1.6]
        with pytest.raises(InputError, match="'1,6' is not a number with a decimal point"):
            read_frame(InputPath(folder, ".") / name)


def test_statbanks_api_has_decimal_commas(tidy):
    assert tidy("TID;INDHOLD\n1998;-22,866\n")[1] == ("1998", -22.866)


@pytest.mark.parametrize(
    "cell",
    ["1_000", "inf", "1e999", "１２", "12 34", "1,23,456", "1.234 567", "5%", "-", "(7)", "0x1"],
)
def test_what_is_not_a_number_is_refused(tidy, cell):
    with pytest.raises(InputError, match="row 3, column 'value'"):
        tidy(column(["1", cell]))


def test_other_columns_of_numbers_settle_it_but_codes_do_not(save):
    faults = []
    wide = read_records(save("year;a;b\n2020;9.413;1.234,5\n"), ("year", "a", "b"))
    assert (wide.numbers("a", faults).tolist(), faults) == ([9413], [])
    read_records(save("code;value\n4.1;9.413\n"), ("code", "value")).numbers("value", faults)
    assert "two ways" in faults[0].cause


@given(
    st.lists(st.decimals(-(10**7), 10**7, places=3).map(lambda d: d.normalize()), min_size=1),
    st.sampled_from([",.", ".,", " ,", "\xa0,", "_.", "_,"]),
    st.sampled_from(";\t"),
)
def test_any_style_reads_right_or_is_refused(tidy, numbers, style, delimiter):
    marks = str.maketrans({",": style[0].strip("_"), ".": style[1]})
    text = column([f"{number:,f}".translate(marks) for number in numbers], delimiter)
    expected = [("k", float(number)) for number in numbers]
    assert tidy(text, decimal=style[1])[1:] == expected
    try:
        assert tidy(text)[1:] == expected
    except InputError as error:
        assert "two ways" in str(error)


@settings(max_examples=150)
@given(
    st.lists(
        st.sampled_from(["1.234", "1,234", "0,125", "2.5", "-7", "1234.567", "..", "1\n2"]),
        max_size=3,
    ),
    st.sampled_from(";,"),
    st.sampled_from([None, ".", ","]),
)
def test_a_long_column_reads_as_a_short_one(tidy, cells, delimiter, decimal):
    def outcome(filler):
        try:
            return tidy(column([*cells, *["1"] * filler], delimiter), decimal=decimal)[
                : len(cells) + 2
            ]
        except InputError as error:
            return str(error)

    assert outcome(1001) == outcome(1)
