"""The generated pages are current, and the tutorial runs as a notebook."""

import runpy
from pathlib import Path

import nbformat
from nbclient import NotebookClient

import nordagri

ROOT = Path(__file__).parents[1]


def test_generated_pages_are_current():
    generated = runpy.run_path(str(ROOT / "docs" / "generate.py"))["generated"]()
    stale = [file.name for file, text in generated.items() if file.read_text("utf-8") != text]
    assert not stale, "run python docs/generate.py"
    assert set((ROOT / "docs" / "reference").iterdir()) <= set(generated)


def test_the_tutorial_runs_and_shows_what_it_says(tmp_path):
    book = nbformat.read(ROOT / "docs" / "tutorial.ipynb", as_version=4)
    claims = """
assert by_year[2020].count() < by_year[2021].count()
assert change.loc["wheat"] < 0 < change.loc["pulses"]
assert fit.t_test("d_vhst = 0.353").pvalue > 0.5
assert estimates["hostkor"].to_series().idxmin() == 2018
"""
    book.cells.append(nbformat.v4.new_code_cell(claims))
    NotebookClient(book, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in book.cells for output in cell.get("outputs", ())]
    assert sum("image/png" in output.get("data", ()) for output in outputs) == 2
    assert (tmp_path / "area_cut" / "report.html").is_file()


def test_the_citation_names_this_version():
    assert f"\nversion: {nordagri.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
