"""Sets, tables and scenarios, on a small made-up model."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from nordagri import Change, InputError, Scenario
from nordagri.core.inputs import Schema
from nordagri.core.sets import SetSpec
from nordagri.core.tables import Measure, TableSpec

FILES = {
    "area.csv": "area\neast\nwest\n",
    "region.csv": "region,area\n01,east\n02,east\nNA,west\n",
    "price.csv": "region,value,unit,status,source\n"
    "01,10,DKK/t,published,A\n02,20,,derived,B\nNA,30,,,\n",
    "series.csv": "year,value\n2020,1\n2021,2\n2022,3\n",
    "limit.csv": "region,value\n",
    "scenarios/dear.toml": 'model = "toy"\n[[change]]\ntable = "price"\nmultiply = 2\n',
}


def toy(folder, **replaced):
    for name, text in (FILES | {f"{k}.csv": v for k, v in replaced.items()}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    tables = (
        TableSpec("price", "", ("region",), Measure("DKK/t", 0, 1000), dated=True),
        TableSpec("series", "", ("year",), Measure("t")),
        TableSpec("limit", "", ("region",), Measure("t"), sparse=True),
    )
    return Schema("toy", folder, (SetSpec("area"), SetSpec("region", parents=("area",))), tables)


@pytest.fixture(scope="module")
def schema(tmp_path_factory):
    return toy(tmp_path_factory.mktemp("toy"))


def test_tables_keep_codes_and_origins(schema):
    inputs = schema.load()
    assert dict(inputs.table("price").items()) == {"01": 10, "02": 20, "NA": 30}
    assert inputs.table("price").frame()["status"].tolist() == ["published", "derived", "assumed"]
    assert (inputs.sets["region"].membership(inputs.sets["area"]) @ [1, 2, 4]).tolist() == [3, 4]


def test_all_faults_are_reported_together_with_their_places(tmp_path):
    price = "region,value,unit,status,source\n01,-1,,,\n01,5,DKK/kg,,\n03,x,,,\nNA,3,,published,\n"
    with pytest.raises(InputError) as caught:
        toy(tmp_path, price=price, series="year,value\n2020,1\n2022,3\n").load()
    places = {(fault.row, fault.column) for fault in caught.value.faults if fault.row}
    assert places == {
        (2, "value"),
        (3, "unit"),
        (3, "region"),
        (4, "region"),
        (4, "value"),
        (5, "source"),
    }
    assert "price.csv: no row for region = 02" in str(caught.value)
    assert "series.csv: no row for year = 2021" in str(caught.value)


def test_changes_apply_in_order_by_parent_and_by_year(schema):
    later = Change("price", {"area": "EAST"}, add=1, from_year=2025, to_year=2026)
    inputs = schema.load(
        Scenario([later, Change("series", multiply=10, from_year=2022)], extends="dear")
    )
    by_year = {year: inputs.table("price", year).array().tolist() for year in (2024, 2026, 2027)}
    assert by_year == {2024: [20, 40, 60], 2026: [21, 41, 60], 2027: [20, 40, 60]}
    assert inputs.table("series").array().tolist() == [1, 2, 30]
    assert inputs.unchanged("price")["01"] == 10
    assert inputs.table("price").rows["01",].status == "assumed"


def test_rows_of_a_sparse_table_come_and_go(schema):
    inputs = schema.load(Scenario(Change("limit", {"region": ["01", "NA"]}, set=5)))
    fewer = inputs.with_changes([Change("limit", {"area": "west"}, remove=True)])
    assert (len(inputs.table("limit")), dict(fewer.table("limit").items())) == (2, {"01": 5})


@given(st.floats(0.1, 5), st.floats(0, 100))
def test_changes_compose_like_arithmetic(schema, factor, shift):
    changes = [Change("price", multiply=factor), Change("price", {"region": "02"}, add=shift)]
    assert schema.load(Scenario(changes)).table("price")["02"] == 20 * factor + shift


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            '[[change]]\ntable = "prise"\nset = 1',
            "change 1: unknown table 'prise'; did you mean 'price'",
        ),
        (
            '[[change]]\ntable = "price"\nwhere = { regoin = "01" }\nset = 1',
            "did you mean 'region'",
        ),
        ('[[change]]\ntable = "price"\nwhere = { region = [] }\nset = 1', "is empty"),
        (
            '[[change]]\ntable = "price"\nwhere = { region = "NA", area = "east" }\nset = 1',
            "is empty",
        ),
        ('[[change]]\ntable = "price"\nset = 1\nadd = 2', "exactly one of"),
        ('[[change]]\ntable = "price"\nset = "1,5"', "must be a finite number"),
        ('[[change]]\ntable = "price"\nset = 1,5', "not valid TOML"),
        (
            '[[change]]\ntable = "price"\nmultiply = 50\nfrom_year = 2030',
            "region = NA: 1500 is above",
        ),
        ('[[change]]\ntable = "series"\nset = 1\nfrom_year = 2030', "its years are 2020–2022"),
        (
            '[[change]]\ntable = "series"\nwhere = { year = [2022, 2023] }\nset = 1',
            "no year '2023'",
        ),
        ('[[change]]\ntable = "limit"\nset = 1\nfrom_year = 2030', "cannot vary by year"),
        ('[change]\ntable = "price"\nset = 1', "double brackets"),
        ('extend = "dear"', "did you mean 'extends'"),
        ('extends = "deer"', "did you mean 'dear'"),
        ('extends = "mine.toml"', "leads back"),
        ('model = "kram"', "for the model 'kram'"),
        ("format = 2", "upgrade nordagri"),
    ],
)
def test_a_faulty_scenario_names_its_cause(schema, tmp_path, text, message):
    (tmp_path / "mine.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        schema.load(tmp_path / "mine.toml")


def test_a_users_table_replaces_the_bundled_one_and_the_hash_follows_the_numbers(schema, tmp_path):
    (tmp_path / "README.txt").write_text("My notes", encoding="utf-8")
    (tmp_path / "Series.csv").write_text("YEAR;value\n2022;3\n2021;2\n2020;1\n", encoding="utf-8")
    assert schema.load(data=tmp_path).data_hash == schema.load().data_hash
    (tmp_path / "Series.csv").write_text("year,value\n2020,7\n", encoding="utf-8")
    assert schema.load(data=tmp_path).data_hash != schema.load().data_hash
    (tmp_path / "prices.csv").write_text(FILES["price.csv"], encoding="utf-8")
    with pytest.raises(InputError, match="did you mean 'price'"):
        schema.load(data=tmp_path)
