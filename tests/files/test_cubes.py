import json
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from nordagri import InputError

words = st.text("abæØ01 ,;=()", max_size=6).map(lambda text: f"x{text}y")


@st.composite
def cubes(draw):
    """Codes for each dimension, the values, and the rows that they must read to."""
    axes = draw(
        st.lists(st.lists(words, min_size=1, max_size=3, unique=True), min_size=1, max_size=3)
    )
    keys = list(product(*axes))
    numbers = st.none() | st.floats(allow_nan=False, allow_infinity=False)
    values = draw(st.lists(numbers, min_size=len(keys), max_size=len(keys)))
    rows = [
        (*(text for code in key for text in (code, f"Å {code}")), value)
        for key, value in zip(keys, values, strict=True)
    ]
    return {f"d{i}": codes for i, codes in enumerate(axes)}, values, rows


@given(cubes(), st.booleans(), st.booleans(), st.booleans())
def test_any_jsonstat_reads_back(tidy, cube, first_version, sparse, index_as_list):
    axes, values, rows = cube
    dimensions = {
        name: {
            "category": {
                "index": codes if index_as_list else {c: codes.index(c) for c in sorted(codes)},
                "label": {code: f"Å {code}" for code in reversed(codes)},
            }
        }
        for name, codes in reversed(axes.items())
    }
    order = {"id": list(axes), "size": [len(codes) for codes in axes.values()]}
    if sparse:
        values = {i: value for i, value in enumerate(values) if value is not None}
    document = {"dimension": dimensions, "value": values, **order}
    if first_version:
        document = {"dataset": {"dimension": dimensions | order, "value": values}}
    assert tidy(json.dumps(document), "table.json")[1:] == rows


@given(cubes(), st.integers(0, 3), st.sampled_from([" ", "\t", "\r\n"]), st.booleans())
def test_any_pcaxis_reads_back(tidy, cube, stub, gap, in_utf8):
    axes, values, rows = cube

    def listed(texts):
        return ",\r\n".join(f'"{text[:1]}"\r\n"{text[1:]}"' for text in texts)

    lines = ['CHARSET="ANSI"', 'CODEPAGE="Windows-1252"', 'TITLE="a; b=c"']
    parts = {"STUB": list(axes)[:stub], "HEADING": list(axes)[stub:]}
    lines += [f"{keyword}={listed(names)}" for keyword, names in parts.items() if names]
    for name, codes in axes.items():
        lines.append(f'VALUES[en]("{name}")="other language"')
        lines.append(f'VALUES("{name}")={listed(f"Å {code}" for code in codes)}')
        lines.append(f'CODES("{name}")={listed(codes)}')
    lines.append("DATA=\r\n" + gap.join('".."' if v is None else repr(v) for v in values))
    text = ";\r\n".join([*lines, ""])
    assert tidy(text.encode("utf-8" if in_utf8 else "cp1252"), "table.px")[1:] == rows


def jsonstat(index=("a", "b"), **changes):
    dimension = {"k": {"category": {"index": index}}}
    return json.dumps({"id": ["k"], "size": [2], "dimension": dimension, "value": [1, 2]} | changes)


def pcaxis(data="1 2;", extra=""):
    return f'MATRIX="x";\nSTUB="k";\nVALUES("k")="a","b";\n{extra}DATA=\n{data}'


@pytest.mark.parametrize(
    ("content", "second"),
    [
        (jsonstat(value=[1, ".."]), None),
        (jsonstat(value=[1, 0], status={"1": ".."}), None),
        (jsonstat(value=[1, 2], status=["", "p"]), 2),
        (jsonstat(value=["1", "2.5"]), 2.5),
        (pcaxis('1 "-";'), 0),
        (pcaxis('1 "-";', 'DATASYMBOLNIL="Missing";'), None),
        (pcaxis("1 2\n"), 2),
    ],
)
def test_symbols_among_the_values(tidy, content, second):
    assert tidy(content) == [("k", "value"), ("a", 1), ("b", second)]


def test_pcaxis_is_decoded_by_its_own_code_page(tidy):
    text = 'CODEPAGE="iso-8859-15";' + pcaxis().replace('"a"', '"€"')
    assert tidy(text.encode("iso-8859-15"))[1] == ("€", 1)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (jsonstat(value=[1]), "has 1 entries, but the dimensions give 2"),
        (jsonstat(value={"2": 1}), "positions from 0 to 1"),
        (jsonstat(value={"-1": 1}), "positions from 0 to 1"),
        (jsonstat(value=[1, True]), "true is not a number"),
        (jsonstat(value=[1, 10**400]), "number is too long"),
        (jsonstat(size=[3]), "has 2 categories, but its size is 3"),
        (jsonstat({"a": 0, "b": 0}), "each number once"),
        (jsonstat(["a", "a"]), "occurs twice"),
        (jsonstat()[:-1] + ', "value": [3, 4]}', "'value' occurs twice"),
        (jsonstat()[:-9], "not valid JSON"),
        (f'{{"one": {jsonstat()}, "two": {jsonstat()}}}', r"several datasets \(one, two\)"),
        ('{"errorTypeCode": "X", "message": "No such table"}', "StatBank: No such table"),
        pytest.param("[" * 100_000, "too deeply nested", id="nested"),
        (pcaxis("1;"), "has 1 values, but the table needs 2"),
        (pcaxis("1,5 2,5;"), "decimal commas"),
        (pcaxis("1 2"), "cut short"),
        (pcaxis("1\nx;"), "row 6: 'x' in DATA is not a number"),
        (pcaxis(extra='CODES("k")="1";'), "2 VALUES but 1 CODES"),
        (pcaxis(extra='VALUES("k")="b","a";'), "VALUES is given twice"),
        (pcaxis(extra='KEYS("k")=VALUES;'), "1 stands where a key of the stub should"),
        (pcaxis(extra='NOTE="open;\n'), "row 4: not valid PC-Axis"),
        (pcaxis().replace('VALUES("k")', 'VALUES("j")'), r'VALUES\("k"\) is missing'),
    ],
)
def test_refusals_name_the_cause(tidy, content, message):
    with pytest.raises(InputError, match=message):
        tidy(content)
