"""The generated pages are current, and the site works from a folder on disk."""

import runpy
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import nordagri

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"


@pytest.fixture
def worked(monkeypatch):
    monkeypatch.syspath_prepend(DOCS)
    return import_module("worked")


def test_generated_pages_are_current(worked):
    generated = runpy.run_path(str(DOCS / "generate.py"))["generated"]()
    stale = [file.name for file, text in generated.items() if file.read_text("utf-8") != text]
    assert not stale, "run python docs/generate.py"
    assert set((DOCS / "reference").iterdir()) <= set(generated)


def test_the_tutorial_runs_as_a_notebook_and_shows_what_it_gives(worked):
    page = (DOCS / "tutorial.md").read_text("utf-8")
    fresh, plots = worked.with_outputs(page)
    assert not worked.disagreements(page, fresh), "run python docs/generate.py"
    assert {DOCS / path for path in plots} == set(DOCS.glob("images/tutorial-*"))


@pytest.mark.parametrize(
    ("fresh", "is_stale"),
    [
        ("It falls by 1,205 ha\n(−4.5 %).", False),
        ("It falls by 1,250 ha (−4.4 %).", True),
        ("It falls by 1,204 ha (4.4 %).", True),
        ("It rises by 1,204 ha (−4.4 %).", True),
        ("It falls by 1,204 ha (−4.4 %). 2", True),
    ],
)
def test_an_output_is_stale_if_more_than_its_rounding_differs(worked, fresh, is_stale):
    assert bool(worked.disagreements("It falls by 1,204 ha (−4.4 %).", fresh)) == is_stale


def test_the_site_has_equations_and_search_with_no_network(browser, tmp_path):
    pytest.importorskip("mkdocs", reason="the site needs the extra dev")
    build = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True)
    page, requests = browser.new_page(viewport={"width": 1400, "height": 900}), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(next(tmp_path.rglob("kram.html")).as_uri())
    assert page.locator("math[display=block]").count() > 3
    assert "$" not in page.inner_text("article")
    page.locator("input[name=query]").press_sequentially("leaching")
    page.locator(".md-search-result__link").first.wait_for()
    assert not [url for url in requests if not url.startswith(("file:", "blob:", "data:"))]


def test_the_citation_names_this_version():
    assert f"\nversion: {nordagri.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
