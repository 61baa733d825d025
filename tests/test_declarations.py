"""Shared code names no model, and what the models declare refers to things that exist."""

import re
import zipfile
from pathlib import Path

import pytest

import nordagri
from nordagri import Change, InputError, load_run
from nordagri.core.changes import selected
from nordagri.core.plugins import Model, load_model, model_names
from nordagri.studies.sweep.finding import find_sweep

PACKAGE = Path(nordagri.__file__).parent
# "harvest" is also a plain word, so only the model's name in quotes counts.
NAMED = re.compile(r"""kram|jordmod|\bces\b|ces_calib|adam|hostkor|forest|["']harvest["']""", re.I)
RELEASED_ALIAS = PACKAGE / "report" / "ces.py"


def test_core_studies_and_report_name_no_model():
    files = [f for part in ("core", "studies", "report") for f in (PACKAGE / part).rglob("*.py")]
    assert len(files) > 80 and NAMED.search(RELEASED_ALIAS.read_text("utf-8"))
    found = {
        str(file.relative_to(PACKAGE)): NAMED.findall(file.read_text("utf-8"))
        for file in files
        if file != RELEASED_ALIAS
    }
    assert not {file: names for file, names in found.items() if names}


def test_a_model_needs_a_schema_and_a_way_to_run():
    with pytest.raises(InputError, match="needs a schema"):
        Model(schema=load_model("harvest").schema)


@pytest.mark.parametrize("name", model_names())
def test_levers_and_uncertainties_are_valid_changes_at_both_ends(name):
    model = load_model(name)
    for base in [base.scenario for base in model.page.bases] or [None]:
        inputs = model.schema.load(base)
        page = model.page.variant(inputs.edition)
        assert model.levers(base) and page.uncertainties
        for lever in model.levers(base):
            assert not lever.changes(lever.neutral)
            assert lever.changes(lever.low) or lever.changes(lever.high)
            for end in (lever.low, lever.high):
                inputs.with_changes(lever.changes(end))
        vary = [uncertainty.as_vary() for uncertainty in page.uncertainties]
        sweep = find_sweep({"model": name, "vary": vary, "samples": 4, "design": "latin_hypercube"})
        for end in ("low", "high"):
            sweep.applied(inputs, [getattr(u, end) for u in page.uncertainties])
        for topic in page.topics:
            tables = [topic.tables] if isinstance(topic.tables, str) else topic.tables
            assert set(tables) <= set(inputs.table_names)


def test_stored_runs_of_the_release_still_draw(tmp_path):
    zipfile.ZipFile(Path(__file__).parent / "stored" / "format-1.zip").extractall(tmp_path)
    runs = [load_run(record.parent) for record in tmp_path.rglob("run.json")]
    assert runs
    for run in runs:
        assert set(run.plots()) - {"graph", "convergence"}, run.model


@pytest.mark.parametrize(
    ("name", "base"), [("kram", None), ("jordmod", "base"), ("jordmod", "base_2024")]
)
def test_every_table_has_a_role_and_every_role_its_tables_and_lever(name, base):
    model = load_model(name)
    inputs = model.schema.load(base)
    page, whole = model.page.variant(inputs.edition), set()
    for role in page.roles:
        tables = [role.tables] if isinstance(role.tables, str) else role.tables
        for table in tables:
            selected(inputs.table(table), Change(table, role.where, add=0))  # refuses a wrong label
        whole |= set() if role.where else set(tables)
        assert role.lever in ("", *(lever.name for lever in page.levers))
    assert not whole ^ set(inputs.table_names)
