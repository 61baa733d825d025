"""Run the examples in the README and docs, each page in order in a folder of its own.

``python`` blocks are executed, and so are the ``nordagri`` lines of ``sh`` blocks. A comment before
a block can save it (``<!-- file: NAME -->``) or pass over it (``<!-- not run: REASON -->``).
A line ``python -m pip install -e FOLDER`` makes the plug-in there known, as pip would.
A worked study's table of answers must be what its commands gave.
"""

import re
import shlex
import sys
import tomllib
from importlib import invalidate_caches
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^(?:<!-- (file|not run): ([^\n]+) -->\n+)?```(\w*)\n(.*?)^```", re.M | re.S)


def steps(page):
    for marker, name, language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if marker == "file":
            yield "file", (name, text)
        elif not marker and language == "python":
            yield "python", text
        elif not marker and language == "sh":
            for line in text.replace("\\\n", " ").splitlines():
                if line.startswith("nordagri "):
                    yield "command", shlex.split(line, comments=True)[1:]
                elif line.startswith("python -m pip install -e ./"):
                    yield "install", Path(line.split()[-1])


def install(folder, monkeypatch):
    """Put a package and its entry points on the path, and give the names of its modules."""
    project = tomllib.loads((folder / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    models = project["entry-points"]["nordagri.models"]
    (record := folder / "plugin-1.dist-info").mkdir()
    (record / "METADATA").write_text(f"Name: {project['name']}\nVersion: 1\n", encoding="utf-8")
    lines = ["[nordagri.models]", *(f"{name} = {target}" for name, target in models.items())]
    (record / "entry_points.txt").write_text("\n".join(lines), encoding="utf-8")
    monkeypatch.syspath_prepend(folder.resolve())
    return {target.partition(":")[0] for target in models.values()}


def forget(packages):
    """A reader's next command starts Python anew, and so sees the files as they are then."""
    for name in [name for name in sys.modules if name.partition(".")[0] in packages]:
        del sys.modules[name]
    invalidate_caches()


def rounds_to(text):
    """To its last decimal, or else to its last digit that is not zero."""
    whole, _, decimals = text.replace(",", "").partition(".")
    place = -len(decimals) if decimals else len(whole) - len(whole.rstrip("0") or "0")
    return pytest.approx(float(text.replace(",", "")), abs=0.501 * 10**place)


def check_comparison(text):
    found = pd.read_csv("runs/comparison/differences.csv").query("region.isna()")
    last = found.drop_duplicates(["variable", "item"], keep="last").set_index(["variable", "item"])
    rows = re.findall(r"^\| `(\w+)` \| `(\w+)` \|[^|]+\| (.+) \|$", text, re.M)
    assert len(rows) > 5
    for variable, item, cells in rows:
        for column, cell in zip(("base", "value", "percent"), cells.split(" | "), strict=False):
            assert last.loc[(variable, item), column] == rounds_to(cell), (variable, item)


def check_differences(text):
    """A column for each run, in the order in which they were compared."""
    found = pd.read_csv("runs/comparison/differences.csv").query("region.isna()")
    rows = re.findall(r"^\| `(\w+)` \| `(\w+)` \|[^|]+\| (.+) \|$", text, re.M)
    assert len(rows) > 5
    for variable, item, cells in rows:
        own = found[(found["variable"] == variable) & (found["item"] == item)]
        assert own["difference"].tolist() == [rounds_to(cell) for cell in cells.split(" | ")]


def check_multipliers(text):
    found = pd.read_csv("runs/drought/adam/summary.csv").query("variable == 'multiplier'")
    found = found.set_index(["year", "item"])["value"]
    rows = re.findall(r"^\| (20\d\d) \| (.+) \|$", text, re.M)
    assert len(rows) == 3
    for year, cells in rows:
        for item, cell in zip(("hostkor", "fXa", "Xa_il", "fE01"), cells.split(" | "), strict=True):
            assert found[int(year), item] == rounds_to(cell), (year, item)


def check_catchments(text):
    found = pd.read_csv("runs/coast/differences.csv").query("year == 2030")
    found = found.set_index(["region", "item"]).sort_index()
    labels = pd.read_csv(ROOT / "data" / "kram" / "catchment.csv", index_col="description")
    rows = re.findall(r"^\| ([^|(]+?)(?: \(.+\))?((?: \| [\d,]+){5}) \|$", text, re.M)
    assert len(rows) == 5
    for name, cells in rows:
        own = found.loc[labels.loc[name, "catchment"]]
        change = own["difference"]
        ours = (
            -1000 * change["at_coast"],
            -own["percent"]["at_coast"],
            -change["producer_surplus"],
            change["last_kg"],
            change["share"],
        )
        assert list(ours) == [rounds_to(cell) for cell in cells.split(" | ")[1:]], name


ANSWERS = {
    "coastal-targets.md": check_catchments,
    "green-agreement.md": check_comparison,
    "tariff-cut.md": check_comparison,
    "self-sufficiency.md": check_comparison,
    "one-billion.md": check_differences,
    "red-meat.md": check_comparison,
    "norway-carbon-tax.md": check_comparison,
    "drought.md": check_multipliers,
}
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
# The tutorial runs as a notebook, in test_manual.py.
EXAMPLES = [page for page in PAGES if any(steps(page)) and page.name != "tutorial.md"]


# A reader sees these warnings too, as part of an example's answer.
@pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
@pytest.mark.parametrize("page", EXAMPLES, ids=lambda page: page.name)
def test_examples_run(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace, installed = {}, set()
    for kind, step in steps(page):
        if kind == "file":
            Path(step[0]).parent.mkdir(parents=True, exist_ok=True)
            Path(step[0]).write_text(step[1], encoding="utf-8")
            forget(installed)
        elif kind == "install":
            installed |= install(step, monkeypatch)
        elif kind == "python":
            exec(compile(step, page.name, "exec"), namespace)
        else:
            outcome = cli(*step)
            assert outcome.status == 0, f"nordagri {' '.join(step)}: {outcome.err}"
    if page.parent.name == "studies":
        ANSWERS[page.name](page.read_text(encoding="utf-8"))


def test_links_lead_to_files():
    broken = [
        f"{page.name}: {target}"
        for page in PAGES
        for target in re.findall(r"\]\((?!https?:|#)([^)#\s]+)", page.read_text(encoding="utf-8"))
        if not (page.parent / target).exists()
    ]
    assert not broken
