import subprocess
import sys


def test_prints_one_row_a_value(cli, save):
    path = save("Høst\n;2019;2020\nVårbyg, i alt;1.234,5;..\n010000;7;0,25\n".encode("cp1252"))
    assert cli("table", path).out.splitlines() == [
        "label_1,year,value",
        '"Vårbyg, i alt",2019,1234.5',
        '"Vårbyg, i alt",2020,',
        "010000,2019,7",
        "010000,2020,0.25",
    ]


def test_a_doubt_exits_with_2_and_the_named_option_settles_it(cli, save):
    path = save("crop;value\nwheat;1.234\n")
    refused = cli("table", path)
    assert (refused.status, refused.out) == (2, "")
    assert "--decimal , for 1234" in refused.err
    assert cli("table", path, "--decimal", ",").out == "crop,value\nwheat,1234\n"


def test_sheet_and_encoding_options(cli, save):
    book = save({name: [["crop", "value"], [name, 1]] for name in "AB"})
    assert cli("table", book, "--sheet", "B").out == "crop,value\nB,1\n"
    assert "føl,1" in cli("table", save(b"a,value\nf\x9bl,1\n"), "--encoding", "cp865").out


def test_labels_stay_text_in_a_spreadsheet_and_read_back(cli, save, tidy):
    text = "=x,value\n=1+1,-1\n@a,2\n- of which,3\n-5,4\n"
    printed = cli("table", save(text)).out
    assert printed == "'=x,value\n'=1+1,-1\n'@a,2\n'- of which,3\n-5,4\n"
    assert tidy(printed) == tidy(text)


def test_the_command_is_registered_without_a_numerical_library():
    code = "import sys, nordagri.cli.table; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
