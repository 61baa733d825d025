import pytest

from nordagri import InputError
from nordagri.core.uncertainties import read_uncertainties


def read(tmp_path, *rows):
    file = tmp_path / "uncertainties.csv"
    head = "label,table,where,low,mode,high,from_year,estimate"
    file.write_text("\n".join((head, *rows)), encoding="utf-8")
    return read_uncertainties(file, {"cows": 0.25})


def test_a_row_gives_its_own_range_or_an_estimates(tmp_path):
    own, estimated = read(tmp_path, "Cost,cost,a=x|y; b=z,0.5,1,2,2021,", "Cows,herd,,,,,,cows")
    assert own.as_vary() == {
        "name": "Cost",
        "table": "cost",
        "where": {"a": ("x", "y"), "b": "z"},
        "multiply": {"low": 0.5, "mode": 1, "high": 2},
        "from_year": 2021,
    }
    assert (estimated.low, estimated.mode, estimated.high) == (0.75, None, 1.25)


def test_every_faulty_row_is_named(tmp_path):
    with pytest.raises(InputError) as refusal:
        read(tmp_path, "A,t,,2,,1,,", "B,t,sows,1,,2,,", "C,t,,,,,,cow", "D,t,,1,,,,")
    places = [(fault.row, fault.column) for fault in refusal.value.faults]
    assert places == [(2, "low"), (3, "where"), (4, "estimate"), (5, "low")]
