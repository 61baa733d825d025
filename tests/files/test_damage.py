"""Damaged input gives a table or an InputError, and oversized input is refused unread."""

import io
import json
import zipfile
from contextlib import suppress
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nordagri import InputError
from nordagri.core.files import limits, read_frame, read_records
from nordagri.core.files.tidy_csv import write_tidy

DATASET = {
    "id": ["crop", "Tid"],
    "size": [1, 2],
    "note": ["a"],
    "dimension": {
        "crop": {"label": "c", "category": {"label": {"a": "A"}, "unit": {"a": {"base": "t"}}}},
        "Tid": {"category": {"index": {"2019": 0, "2020": 1}}},
    },
    "value": {"1": 2.5},
    "status": {"0": ".."},
}
SAMPLES = {
    "long": 'Title\ncrop,year,value,note\nbyg,2019,1.5,"a, b"\nrug,2020,..,\n\nKilde: DST\n',
    "wide": '"Høst"\n\n;;A;\n;;2019;2020\n"Fyn"\n;"Byg";1.234,5;..\n;"Rug";3;4\n\n"A note."\n',
    "jsonstat": json.dumps(DATASET),
    "pcaxis": 'CODEPAGE="utf-8";STUB="crop";HEADING="tid";VALUES("crop")="a";CODES("crop")="1";\n'
    'VALUES("tid")="2019","2020";DATA=\n1.5 "..";',
}
PIECES = [*(bytes([b]) for b in b'\n\r\t\0,;"=()[]{}-.#0\xff\xf8'), b"", b"value", b"2020", b"year"]
edits = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 12), st.sampled_from(PIECES)), min_size=1, max_size=5
)


def damaged(content, changes):
    for place, length, piece in changes:
        start = int(place * len(content))
        content = content[:start] + piece + content[start + length :]
    return content


def read_or_refuse(path):
    with suppress(InputError):
        frame = read_frame(path)
        assert frame.columns[-1] == "value"
        assert not frame["value"].abs().eq(float("inf")).any()
        write_tidy(frame, io.TextIOWrapper(io.BytesIO(), encoding="utf-8"))
    for required in (("crop", "year", "value"), ("year", "a"), ("crop",)):
        with suppress(InputError):
            records = read_records(path, required, ("note",))
            assert len(records.numbers(required[-1], [])) == len(records.rows)
            assert {len(cells) for cells in records.columns.values()} == {len(records.rows)}


@pytest.mark.parametrize("kind", SAMPLES)
@settings(max_examples=150)
@given(changes=edits)
def test_damaged_text(save, kind, changes):
    read_or_refuse(save(damaged(SAMPLES[kind].encode(), changes)))


cells = st.sampled_from(["", "", "a", "crop", "year", "value", "2019", "1", "..", "note", "x y:"])


@settings(max_examples=300)
@given(st.lists(st.lists(cells, max_size=5), max_size=6))
def test_any_arrangement_of_cells(save, rows):
    read_or_refuse(save("".join(",".join(row) + "\n" for row in rows)))


@settings(max_examples=150)
@given(st.data(), st.sampled_from([None, True, -1, 1.5, "", "\ud800", [], [[]], {}, {"a": {}}]))
def test_jsonstat_with_any_entry_replaced(save, data, replacement):
    document = parent = json.loads(SAMPLES["jsonstat"])
    while True:
        key = data.draw(
            st.sampled_from(list(parent) if type(parent) is dict else range(len(parent)))
        )
        if not (isinstance(parent[key], dict | list) and data.draw(st.integers(0, 3))):
            break
        parent = parent[key]
    parent[key] = replacement
    read_or_refuse(save(json.dumps(document)))


@pytest.fixture(scope="module")
def workbook(save):
    return save([["crop", "year", "value"], ["byg", 2019, 1.5]]).read_bytes()


def with_sheet(workbook, change):
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as old,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return packed.getvalue()


@given(edits, st.booleans())
def test_damaged_workbook(save, workbook, changes, inside):
    def harm(content):
        return damaged(content, changes)

    read_or_refuse(save(with_sheet(workbook, harm) if inside else harm(workbook)))


@pytest.mark.parametrize("suffix", ["xls", "ods"])
@given(changes=st.lists(st.tuples(st.floats(0, 1), st.integers(0, 255)), min_size=1, max_size=9))
def test_damaged_workbook_of_another_kind(save, suffix, changes):
    content = bytearray((Path(__file__).with_name("cases") / f"odd_cells.{suffix}").read_bytes())
    for place, byte in changes:
        content[int(place * (len(content) - 1))] = byte
    read_or_refuse(save(bytes(content)))


def test_one_repeated_cell_in_an_opendocument_file(save):
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(Path(__file__).with_name("cases") / "odd_cells.ods") as old,
        zipfile.ZipFile(packed, "w") as new,
    ):
        for name in old.namelist():
            vast = b'<table:table-row table:number-rows-repeated="900000" '
            new.writestr(name, old.read(name).replace(b"<table:table-row ", vast))
    with pytest.raises(InputError, match="limit is 5,000,000 cells a workbook"):
        read_frame(save(packed.getvalue()))


def test_a_file_past_the_limit(folder):
    with (folder / "huge.csv").open("wb") as stream:
        stream.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(InputError, match="limit is 256 MB a file"):
        read_frame(folder / "huge.csv")
    (folder / "huge.csv").unlink()


def test_a_small_workbook_that_unpacks_past_the_limit(save, workbook):
    packed = with_sheet(workbook, lambda xml: xml + b" " * limits.MAX_UNPACKED_BYTES)
    assert len(packed) < 2**20
    with pytest.raises(InputError, match="limit is 64 MB of an unpacked workbook"):
        read_frame(save(packed))


def test_one_far_cell_in_a_workbook(folder):
    book = openpyxl.Workbook()
    book.active["XFD1000"] = 1
    book.save(folder / "far.xlsx")
    with pytest.raises(InputError, match="limit is 5,000,000 cells a workbook"):
        read_frame(folder / "far.xlsx")


def test_a_small_file_that_declares_a_vast_cube(save):
    codes = [str(code) for code in range(200)]
    dimensions = {name: {"category": {"index": codes}} for name in "abc"}
    dataset = {"id": list("abc"), "size": [200] * 3, "dimension": dimensions, "value": {}}
    lists = "".join(f'VALUES("{name}")={json.dumps(codes)[1:-1]};' for name in "abc")
    for content in (json.dumps(dataset), f'STUB="a","b","c";{lists}DATA=1;'):
        with pytest.raises(InputError, match="limit is 5,000,000 values"):
            read_frame(save(content))


@pytest.mark.parametrize(
    ("head", "piece", "count", "message"),
    [
        ("a,value\n", "a,1\n", 5_000_001, "5,000,000 rows"),
        ("a", ",a", 20_000, "16,384 columns"),
        ("a," * 10_000, "\na", 5000, "30,000,000 cells"),
        ("a,value\n", "a", 200_000, "a cell is longer than"),
    ],
    ids=["rows", "columns", "cells", "cell"],
)
def test_too_much_text(save, head, piece, count, message):
    with pytest.raises(InputError, match=message):
        read_frame(save(head + piece * count))
