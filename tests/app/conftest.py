import sys
import threading
from dataclasses import replace
from importlib.metadata import EntryPoint, EntryPoints, entry_points
from pathlib import Path
from types import ModuleType

import pytest

from nordagri.core import plugins
from nordagri.core.inputs import Schema
from nordagri.core.page import Caveat, Headline, Lever, ModelPage
from nordagri.core.results import Results
from nordagri.core.tables import Measure, TableSpec

EXAMPLE = Path(__file__).parents[2] / "examples" / "forest_model"
MARKUP = '<img src=x onerror="document.title=1"></script>&amp;'


@pytest.fixture(scope="session")
def port():
    """Of the app, served by a thread of this process."""
    from nordagri.app.server import listen, server

    with listen(0) as listener:
        running = server()
        thread = threading.Thread(target=running.run, args=([listener],), daemon=True)
        thread.start()
        yield listener.getsockname()[1]
        running.should_exit = True
        thread.join()


@pytest.fixture
def install(monkeypatch):
    """A function that adds a model, or puts it in another's place. The forest is there already."""
    monkeypatch.syspath_prepend(EXAMPLE)
    entries = {entry.name: entry.value for entry in entry_points(group=plugins.GROUP)}
    entries["forest"] = "forest_model:MODEL"
    monkeypatch.setitem(sys.modules, "installed", module := ModuleType("installed"))

    def publish():
        found = EntryPoints(EntryPoint(*entry, plugins.GROUP) for entry in entries.items())
        monkeypatch.setattr(plugins, "entry_points", lambda group: found)

    def add(name, model):
        setattr(module, name, model)
        entries[name] = f"installed:{name}"
        publish()

    publish()
    return add


class Slow:
    """A model that takes a year only when a test lets it. Its every text is markup."""

    markup = MARKUP

    def __init__(self, folder):
        (folder / "setting.csv").write_text(
            "setting,value,unit,status\nyears,3,years,assumed\nprice,10,DKK,assumed\n",
            encoding="utf-8",
        )
        measures = {"years": Measure("years", 1), "price": Measure("DKK")}
        table = TableSpec("setting", "Its settings.", ("setting",), measures)
        lever = Lever(MARKUP, "setting", {"setting": "price"}, low=-50, high=50, name="price")
        page = ModelPage(headlines=[Headline(MARKUP, "income")], caveats=[Caveat(MARKUP)])
        self.model = plugins.Model(
            MARKUP,
            Schema("slow", folder, (), (table,)),
            run=self.run,
            page=replace(page, levers=[lever]),
            horizon=("setting", "years"),
        )
        self.permits, self.ended = threading.Semaphore(0), threading.Semaphore(0)
        self.solved = []

    def run(self, scenario=None, *, data=None, years=None, progress=lambda *_: None):
        inputs = self.model.schema.load(scenario, data)
        setting = inputs.table("setting")
        price, years = setting["price"], years or int(setting["years"])
        try:
            if price == 11:
                raise ZeroDivisionError(MARKUP)
            for year in range(years):
                assert self.permits.acquire(timeout=60)
                self.solved.append(price)
                progress(year + 1, years, f"year {year + 1} {MARKUP}")
        finally:
            self.ended.release()
        rows = [("income", "", "", 2030 + n, price * (n + 1), "DKK") for n in range(years)]
        return Results.of_rows(inputs, rows)


@pytest.fixture
def slow(install, tmp_path_factory, monkeypatch):
    made = Slow(tmp_path_factory.mktemp("slow"))
    install("slow", made.model)
    yield made
    made.permits.release(100)
