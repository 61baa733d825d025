import sys
import tomllib
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import pytest

from nordagri.core import plugins
from nordagri.core.inputs import Schema
from nordagri.core.tables import Measure, TableSpec
from nordagri.studies import sweep

EXAMPLE = Path(__file__).parents[2] / "examples" / "forest_model"


@pytest.fixture
def forest(tmp_path_factory, monkeypatch):
    """The example package as an installer would leave it: importable, with its entry point."""
    project = tomllib.loads((EXAMPLE / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    site = tmp_path_factory.mktemp("site")
    record = site / "forest_model-1.0.dist-info"
    record.mkdir()
    (record / "METADATA").write_text("Name: forest-model\nVersion: 1.0\n", encoding="utf-8")
    lines = [
        f"{name} = {target}" for name, target in project["entry-points"]["nordagri.models"].items()
    ]
    (record / "entry_points.txt").write_text(
        "\n".join(["[nordagri.models]", *lines]), encoding="utf-8"
    )
    monkeypatch.syspath_prepend(EXAMPLE)
    monkeypatch.syspath_prepend(site)


@pytest.fixture
def toy(tmp_path, monkeypatch):
    """Run a sweep of ``formula(a, b, c)``, which gives one number or the rows of a summary."""
    (tmp_path / "x.csv").write_text("x,value\na,0\nb,0\nc,0\n", encoding="utf-8")
    table = TableSpec("x", "", ("x",), dict.fromkeys("abc", Measure("DKK/t")))

    def run(formula, spreads, *, out=None, options=None, **head):
        def summarise(inputs):
            run.calls += 1
            result = formula(*inputs.table("x").array().tolist())
            return result if isinstance(result, list) else [("y", "", "", None, result, "t")]

        schema = Schema("toy", tmp_path, (), (table,))
        model = plugins.Model("Toy", schema, None, None, None, None, summarise)
        entry = SimpleNamespace(name="toy", module="toy", load=lambda: model)
        monkeypatch.setattr(plugins, "entry_points", lambda group: [entry])
        vary = [{"name": x, "table": "x", "where": {"x": x}, "set": s} for x, s in spreads.items()]
        run.calls = 0
        document = {"model": "toy", "vary": vary, **head}
        return sweep.run(document, out=out, workers=0, **options or {})

    return run


PLUGIN = """
from dataclasses import replace
from pathlib import Path
import xarray as xr
from nordagri.core.inputs import Schema
from nordagri.core.page import *
from nordagri.core.plugins import Model
from nordagri.core.prices import Prices
from nordagri.core.results import Results, summary_frame
from nordagri.core.sets import SetSpec
from nordagri.core.tables import Measure, TableSpec
import pandas as pd

HERE, RUNS = Path(__file__).parent, []
TABLES = (
    TableSpec("levy", "The levy.", ("region",), Measure("DKK/t"), dated=True),
    TableSpec("setting", "Run.", ("setting",), {"years": Measure("y"), "size": Measure("t")}),
)
def money(_):
    return Prices.of_money("DKK", 2020, pd.Series({2020: 1.0, 2022: 1.25}))
OLD = Schema("mill", HERE, (SetSpec("region"),), TABLES, edition="2020", money=money)
NEW = replace(OLD, folder=HERE / "new", edition="2024", fallback=HERE)
SCHEMA = replace(OLD, editions=(NEW,), calibrated=True)

def run(scenario=None, *, years=None, data=None, progress=None):
    inputs = SCHEMA.load(scenario, data)
    setting, rows = inputs.table("setting"), []
    span = range(2020, 2020 + (years or int(setting["years"])))
    RUNS.append(len(span))
    for year in span:
        if progress:
            progress(year - 2020, len(span), str(year))
        made = {r: setting["size"] - levy for r, levy in inputs.table("levy", year).items()}
        for region, value in {"": sum(made.values()), **made}.items():
            rows += [("output", "flour", region, year, value, "t")]
            rows += [("dust", "", region, year, value / 10, "kg")]
            rows += [("mills", "", region, year, 4, "mills")]
    doubts = [Caveat("Output is below nil in R1.", ("output",))] * (min(made.values()) < 0)
    record = {"years": list(span)}
    return Results.of(inputs, xr.Dataset(), summary_frame(rows), record=record, warnings=doubts)

PAGE = ModelPage(
    headlines=[Headline("Mills", "mills"), Headline("Dust", "dust")],
    phrases={"output": "{} output"},
    caveats=[Caveat("Dust is a guess.", ("dust",)), Caveat("Not shown.", ("other",))],
    topics=[Topic("levy", lead=("output:flour",))],
    derived=[Derived("Flour lost for a kg", "t", lambda d: d["output:flour"] / d["dust"])],
    bases=[Base("Plain", "plain")],
    zero_if_absent=["shadow_price"],
    uncertainties=[
        Uncertainty("Size", "setting", {"setting": "size"}, low=0.5, high=1.5),
        Uncertainty("Old levy", "levy", {"region": "R2"}, operation="set", low=0, high=10),
    ],
    variants={"2024": ModelPage(caveats=[Caveat("A new year.")])},
)
MODEL = Model(schema=SCHEMA, run=run, page=PAGE, horizon=("setting", "years"))
"""
FILES = {
    "mill_model.py": PLUGIN,
    "region.csv": "region,description\nR1,Upriver\nR2,Downriver\n",
    "levy.csv": "region,value\nR1,0\nR2,0\n",
    "setting.csv": "setting,value\nyears,3\nsize,100\n",
    "new/setting.csv": "setting,value\nyears,3\nsize,200\n",
    "scenarios/plain.toml": 'model = "mill"\n',
    "scenarios/today.toml": 'model = "mill"\nedition = "2024"\n',
    "scenarios/taxed.toml": """model = "mill"
extends = "plain"
change = [
    { table = "setting", where = { setting = "years" }, set = 5 },
    { table = "levy", where.region = "R1", set = { 2021 = 10, 2024 = 40 }, part = "the levy" },
    { table = "levy", where = { region = "R2" }, set = 12.5, price_year = 2022, part = "the levy" },
]
""",
    "mill-1.dist-info/METADATA": "Metadata-Version: 2.1\nName: mill\nVersion: 1\n",
    "mill-1.dist-info/entry_points.txt": "[nordagri.models]\nmill=mill_model:MODEL\n",
}


@pytest.fixture
def mill(tmp_path, monkeypatch):
    """An installed model in which each of two regions makes 100 t less its levy."""
    for name, text in FILES.items():
        (file := tmp_path / "site" / name).parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text, "utf-8")
    monkeypatch.syspath_prepend(tmp_path / "site")
    monkeypatch.chdir(tmp_path)
    yield import_module("mill_model")
    del sys.modules["mill_model"]
