"""The models' own inputs, saved again as people save them, in a folder named Søren Å."""

import csv
import io
import re

import pandas as pd
import pytest

from nordagri import InputError, InputPath, adam_harvest
from nordagri.core.plugins import load_model

NUMBER = re.compile(r"-?\d+(\.\d+)?")


def text(rows, delimiter=",", end="\n", quoting=csv.QUOTE_MINIMAL):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, lineterminator=end, quoting=quoting).writerows(rows)
    return stream.getvalue()


def numbers(rows, change):
    """Rewrite the cells that are values, and leave years and labels as they are."""
    columns = [i for i, name in enumerate(rows[0]) if name in ("value", "vhst", "fxa_veg", "fxa")]
    return [
        [change(c) if i in columns and NUMBER.fullmatch(c) else c for i, c in enumerate(row)]
        for row in rows
    ]


def marks(rows, thousands, decimal):
    table = str.maketrans({",": thousands, ".": decimal})
    return numbers(rows, lambda cell: f"{float(cell):,}".translate(table))


def cased(rows, case):
    return [[case(cell) for cell in row] for row in rows]


TITLE = [["Tabel 1: høst, priser og mængder"], ["Enhed: se kolonnen"], []]
FOOT = [[], ["Kilde: Søren Å, 2020"]]
FORMS = {
    "utf-8 with a mark": lambda r: text([*TITLE, *r]).encode("utf-8-sig"),
    "unicode text": lambda r: text([*TITLE, *marks(r, "", ",")], "\t", "\r\n").encode("utf-16"),
    "danish excel": lambda r: text([*TITLE, *marks(r, ".", ","), *FOOT], ";", "\r\n").encode(
        "cp1252"
    ),
    "norwegian excel": lambda r: text(marks(r, "\xa0", ","), ";", "\r\n").encode("cp1252"),
    "english excel": lambda r: text(marks(r, ",", "."), ",", "\r\n"),
    "semicolons and points": lambda r: text(r, ";"),
    "old mac": lambda r: text(r, end="\r"),
    "all quoted": lambda r: text(r, quoting=csv.QUOTE_ALL),
    "capitals": lambda r: text(cased(r, str.upper)),
    "small letters": lambda r: text(cased(r, str.lower)),
    "padded": lambda r: text(cased(r, " {} ".format), ";"),
    "empty rows": lambda r: text([line for row in r for line in ([""] * len(row), [], row)]),
    "columns reversed": lambda r: text([row[::-1] for row in r]),
    "workbook": lambda r: [*TITLE, *([None, *row] for row in numbers(r, float)), *FOOT],
}
SLIPS = {
    "bare decimal commas": (
        lambda r: text(r).replace(text(r[2:3]), ",".join(numbers(r, lambda c: "12,5")[2]) + "\n"),
        r"row 3: \d+ cells under \d headings",
    ),
    "every number in doubt": (lambda r: text(numbers(r, lambda c: "1.234"), ";"), "--decimal"),
    "dos code page": (lambda r: text([*TITLE, *r]).encode("cp865"), "--encoding cp865"),
    "a row twice": (lambda r: text([*r, r[1]]), "already in row 2"),
    "a total": (lambda r: text([*r, ["Total", *r[1][1:]]]), "'Total'"),
    "no headings": (lambda r: text(r[1:]), "is missing|row of headings"),
}


class ModelTable:
    """Reads a saved copy of a table through the model's own loader."""

    def __init__(self, model, name):
        self.schema, self.name = load_model(model).schema, name
        bundled = self.schema.file(name).read_text(encoding="utf-8")
        self.rows = list(csv.reader(io.StringIO(bundled)))
        keys = self.rows[0].index("value")
        self.expected = {tuple(row[:keys]): float(row[keys]) for row in self.rows[1:]}

    def read(self, path):
        table = self.schema.load(data=path.parent).table(self.name)
        return {tuple(map(str, key)): row.value for key, row in table.rows.items()}


class HarvestFile:
    """Reads a saved harvest file by estimating on it."""

    name = "høst"

    def __init__(self):
        bundled = pd.read_csv(load_model("harvest").schema.folder / "series.csv", dtype=str)
        wide = bundled.pivot(index="year", columns="series", values="value").fillna("..")
        columns = ["year", "vhst", "fxa_veg", "fxa"]
        self.rows = [columns, *wide.reset_index()[columns].to_numpy().tolist()]
        self.expected = adam_harvest.estimate().summary.to_csv()

    def read(self, path):
        return adam_harvest.estimate(path).summary.to_csv()


@pytest.fixture(scope="module", params=["harvest", "jordmod", "kram"])
def subject(request):
    is_file = request.param == "harvest"
    return HarvestFile() if is_file else ModelTable(request.param, "world_price")


@pytest.fixture
def save_alone(save, folder):
    for earlier in folder.iterdir():
        earlier.unlink()
    return save


@pytest.mark.parametrize("form", FORMS)
def test_another_way_of_saving_gives_the_clean_result(subject, save_alone, form):
    path = save_alone(FORMS[form](subject.rows), f"{subject.name}.CSV")
    assert subject.read(path) == subject.expected


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_gives_a_message_with_its_cause(subject, save_alone, slip):
    spoil, message = SLIPS[slip]
    with pytest.raises(InputError, match=f"(?s)Søren Å.*(?:{message})"):
        subject.read(save_alone(spoil(subject.rows), f"{subject.name}.csv"))


def test_the_harvest_file_with_years_across(save_alone):
    harvest = HarvestFile()
    turned = zip(*marks(harvest.rows, "", ","), strict=True)
    assert harvest.read(save_alone(text([*TITLE, *turned, *FOOT], ";"))) == harvest.expected


def test_a_decimal_option_for_a_folder_leaves_the_bundled_copies_right(cli, tmp_path):
    data, schema = tmp_path / "Søren Å", load_model("kram").schema
    assert cli("init", "kram", data).status == 0
    assert schema.load(data=InputPath(data, ",")).data_hash == schema.load().data_hash


SCENARIO = """\
model = "kram"
description = "Dyrere hvede på Ærø"

[[change]]
table = "world_price"
where = { product = "wheat" }
multiply = 1.125
"""


@pytest.mark.parametrize(
    "content",
    [
        *(SCENARIO.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "cp1252")),
        *(SCENARIO.replace("\n", end) for end in ("\r\n", "\r", "\n\n", " \t\n")),
        f"# Søren's scenario\n\n{SCENARIO}",
        re.sub('"(kram|world_price|wheat)"', lambda found: found[0].upper(), SCENARIO),
    ],
)
def test_a_scenario_saved_another_way(save_alone, content):
    inputs = load_model("kram").schema.load(save_alone(content, "Høj pris.toml"))
    before, after = inputs.unchanged("world_price"), inputs.table("world_price")
    assert (after["wheat"], after["barley"]) == (1.125 * before["wheat"], before["barley"])
    assert inputs.scenario.description == "Dyrere hvede på Ærø"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (SCENARIO.replace("1.125", "1,125"), "line 7.*decimal point"),
        (SCENARIO.replace('"wheat"', "“wheat”"), "line 6.*straight quotes"),
        (SCENARIO.replace("multiply", "MULTIPLY"), "did you mean 'multiply'"),
        (f"My scenario\n{SCENARIO}", "line 1"),
        (SCENARIO.encode("mac_roman"), "Mac Roman; save it as UTF-8"),
    ],
)
def test_a_slip_in_a_scenario(save_alone, content, message):
    with pytest.raises(InputError, match=f"Søren Å.*{message}"):
        load_model("kram").schema.load(save_alone(content, "Høj pris.toml"))
