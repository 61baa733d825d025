"""Every kind of report, opened in headless Chromium at desktop and phone width."""

from pathlib import Path

import pytest

from nordagri.core.plugins import load_model
from nordagri.report import charts
from nordagri.report.api import page_of
from nordagri.report.index import index_page
from nordagri.report.markup import write_html
from nordagri.report.page import Page, Plot, Section
from nordagri.report.run import run_page
from nordagri.report.study import study_page
from nordagri.report.sweep import sweep_page
from nordagri.report.validation import validation_page
from nordagri.studies import effect, linked, sweep

MEASURE = Path(__file__).with_name("layout.js").read_text(encoding="utf-8")
STUDY = """
run = [
    { name = "one", model = "harvest", extends = "revised" },
    { name = "two", model = "harvest" },
]
[[link]]
from = "one"
take = { variable = "multiplier", item = "fXa" }
as = "per_cent_change"
against = "one"
to = "two"
table = "harvest"
"""


@pytest.fixture(scope="module")
def faults_of(browser):
    """A function from a page's file to what is wrong with it."""
    # The page's own policy would block a request, and so hide that it was made.
    tab = browser.new_context(bypass_csp=True, offline=True).new_page()
    requested = []
    tab.on("request", lambda request: requested.append(request.url))

    def inspect(file):
        requested.clear()
        tab.goto(file.as_uri())
        faults = [f"requests {url}" for url in requested if url != file.as_uri()]
        faults += ["has an active element"] * tab.locator("script, img, iframe").count()
        for width in (1280, 375):
            tab.set_viewport_size({"width": width, "height": 800})
            faults += tab.evaluate(MEASURE)
        return faults, tab.locator("h1").text_content(), tab.locator("svg").count()

    return inspect


def test_every_kind_of_page_is_legible_and_loads_nothing(faults_of, subjects, tmp_path):
    pages = {name: page_of(subject) for name, subject in subjects.items()}
    checked = {name: load_model(name).validate(lambda *_: None) for name in ("harvest", "jordmod")}
    pages["validation"] = validation_page(checked)
    pages["index"] = index_page("<b>", {name: pages[name] for name in ("estimate", "stranger")})
    for name in ("tariffs", "tariff_for_target", "persistence"):
        pages[name] = sweep_page(sweep.run(name, workers=0))
    pages["range"] = page_of(effect("harvest/drought_2018", cases=12, workers=0))
    (tmp_path / "study.toml").write_text(STUDY, encoding="utf-8")
    study = linked.run(tmp_path / "study.toml")
    pages["study"] = study_page(study, {name: run_page(run) for name, run in study.runs.items()})
    for name, page in pages.items():
        write_html(page, tmp_path / f"{name}.html")
        assert faults_of(tmp_path / f"{name}.html") == ([], page.title, len(page.plots)), name
        assert page.plots, name


def test_the_first_screen_has_the_answer_by_region_and_who_pays(browser, subjects, tmp_path):
    tab = browser.new_context(offline=True).new_page()
    for name in ("kram_effect", "split"):
        write_html(page_of(subjects[name]), tmp_path / "page.html")
        tab.goto((tmp_path / "page.html").as_uri())
        assert "is largest in" in tab.locator(".sheet section > p").text_content()
        for width in (1280, 375):
            tab.set_viewport_size({"width": width, "height": 800})
            box = tab.locator(".figures > div").nth(2).bounding_box()
            assert box["y"] + box["height"] < 800, (name, width)


def test_the_inspection_finds_each_kind_of_fault(faults_of, tmp_path):
    axes = charts.canvas("Faulty")
    for x, text, size in (
        (0.4, "one", 10),
        (0.42, "two", 10),
        (0.95, "far out", 10),
        (0.2, "i", 5),
    ):
        axes.figure.text(x, 0.5, text, size=size)
    file = tmp_path / "faulty.html"
    write_html(Page("Faulty", [Section("", [Plot("faulty", axes.figure)])]), file)
    wide = '<img src="beside.png"><div style="width: 900px">wide</div></main>'
    file.write_text(file.read_text("utf-8").replace("</main>", wide), "utf-8")
    assert set(faults_of(file)[0]) == {
        f"requests {(tmp_path / 'beside.png').as_uri()}",
        "has an active element",
        "overlap in Faulty: one and two",
        "clipped in Faulty: far out",
        "too small in Faulty: i",
        "the page scrolls sideways",
    }
