"""What the pages, plots and workbooks say, checked against the runs themselves."""

import io
import subprocess
import sys
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from nordagri import Change, InputError, Scenario, jordmod, kram, load_run, report
from nordagri.core.graph import Graph, Submodel
from nordagri.core.views import View
from nordagri.report import charts, structure, validation, workbook
from nordagri.report.api import page_of
from nordagri.report.markup import write_html
from nordagri.report.page import Fact, KeyFigure, Link, Page, Plot, Section
from nordagri.report.text import printable
from nordagri.studies import compare
from nordagri.studies.wording import number

RUN_FILES = {"run.json", "summary.csv", "results.nc"}
REPORT_FILES = {"report.html", "results.xlsx"}


class Parsed(HTMLParser):
    def __init__(self, file):
        super().__init__()
        self.tags, self.links, self.texts = [], [], []
        self.feed(file.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [dict(attributes)["href"]] if tag == "a" else []

    def handle_data(self, text):
        self.texts.append(text)


def names(folder):
    return {path.name for path in folder.iterdir()}


def drawn(figure):
    """The lines of a figure by their names in its legend."""
    labels = [text.get_text() for text in figure.legends[0].get_texts()]
    lines = figure.axes[0].lines[-len(labels) :]
    return {label: line.get_ydata() for label, line in zip(labels, lines, strict=True)}


def bar_lengths(figure):
    """Each bar's number, after checking that the bars are drawn in proportion to the numbers."""
    axes = figure.axes[0]
    texts = [text.get_text().replace("\n", " ") for text in axes.texts[:-1]]
    values = np.array([float(t.replace("−", "-").replace(",", "")) for t in texts[1::2]])
    widths = np.array([bar.get_width() for bar in axes.patches])
    assert widths / abs(widths).max() == pytest.approx(values / abs(values).max(), abs=0.01)
    return dict(zip(texts[::2], values, strict=True))


def test_kram_plots_show_the_runs_own_numbers(subjects):
    run = subjects["kram"]
    plots = report.plots(run)
    cows = run["animals"].sel(animal="dairy_cows").sum("group").values
    assert drawn(plots["herds"])["dairy cows"] == pytest.approx(100 * cows / cows[0])
    north = run.data.isel(year=-1).groupby("region").sum().sel(region="DK05")
    leached = 1e6 * north["nitrogen"].sel(nitrogen_flow="leached") / north["area"].sum()
    assert bar_lengths(plots["regional_leaching"])["North Denmark"] == pytest.approx(
        float(leached), rel=0.005
    )
    top = plots["land_use"].axes[0].collections[-1].get_paths()[0].vertices[:, 1].max()
    assert top == pytest.approx(float(run["area"].sum(["group", "crop"]).max()) / 1e3)
    assert plots["land_use"].axes[0].get_ylabel() == "ha (thousands)"
    assert {"graph", "convergence", "shadow_price_leached_nitrogen"} <= set(plots)


def test_a_page_opens_on_the_answer_and_says_what_was_changed_and_assumed(subjects):
    run = subjects["kram"]
    page = page_of(run)
    first, *_, assumed = page.sections[0].blocks
    assert float(first.value) == pytest.approx(float(run["co2e"][-1].sum()), rel=0.005)
    assert f"{run.record['input_status']['assumed']:,} assumed" in assumed
    assert page.sections[1].blocks[0][:2] == (
        "tax: livestock co2e",
        "set to 750 from 2021 (DKK/t CO2e)",
    )
    assert "generated data" in page_of(subjects["ces"]).warnings[0]


def test_kram_splits_with_its_steps_as_one_change_and_its_horizon_as_none(subjects):
    steps = [Change("tax", {"indicator": "co2e"}, set=y - 1900, from_year=y) for y in (2020, 2021)]
    run = kram.run(Scenario([Change("setting", {"setting": "years"}, set=2), *steps]))
    comparison = compare(subjects["kram_year"], run, split=True)
    assert comparison.inputs["input"].tolist() == ["tax: co2e"]
    farms = comparison.parts.query("item == 'producer_surplus' and region == ''")
    assert farms["part"].item() == pytest.approx(comparison.gains["difference"].sum())
    assert farms["part"].item() < 0


@pytest.mark.filterwarnings("ignore:An inherited floor binds:nordagri.ModelWarning")
def test_the_welfare_bars_add_up_to_the_economic_surplus(subjects):
    taxed = jordmod.run(Scenario([Change("emission_tax", set=500)]))
    for subject in (taxed, subjects["split"]):
        bars = bar_lengths(report.plots(subject)["welfare"])
        surplus = bars.pop("economic surplus")
        assert surplus > 1 and sum(bars.values()) == pytest.approx(surplus, rel=0.01)


def test_the_harvest_papers_figures(subjects):
    run = subjects["estimate"]
    plots = report.plots(run)
    assert drawn(plots["harvest"])["normal harvest"] == pytest.approx(run["normal"].dropna("year"))
    _, corrected, _ = drawn(plots["output"]).values()
    assert corrected == pytest.approx((run["fxa_veg"] - run["hostkor"]).dropna("year"))


def test_the_graph_is_drawn_from_what_submodels_read_and_write():
    graph = Graph(
        [
            Submodel("accounts", dict, reads=("price",), writes=("income",)),
            Submodel("supply", dict, ("price",), ("output",), reads_last_year=("income",)),
            Submodel("market", dict, reads=("output",), writes=("price",)),
        ]
    )
    order, links = structure.edges(graph)
    assert order == ["supply", "market", "accounts"]
    assert list(links.values()) == [[(0, 1), (1, 2)], [(1, 0)], [(2, 0)]]
    axes = structure.graph_figure(graph).axes[0]
    assert [len(arcs.get_segments()) for arcs in axes.collections] == [2, 1, 1]


@pytest.mark.parametrize("kind", ["estimate", "stranger"])
def test_a_loaded_run_gives_the_same_page_and_a_workbook_of_its_summary(kind, subjects, tmp_path):
    run = subjects[kind]
    first = report.save(run, tmp_path / "first")
    second = report.save(load_run(first), tmp_path / "second")
    assert names(first) == RUN_FILES | REPORT_FILES
    assert (first / "report.html").read_bytes() == (second / "report.html").read_bytes()
    sheet = pd.read_excel(first / "results.xlsx", "summary", engine="openpyxl")
    assert list(sheet) == list(run.summary)
    np.testing.assert_allclose(sheet["value"].astype(float), run.summary["value"], rtol=1e-15)


def test_names_stay_text_in_the_page_the_plots_and_the_workbook(subjects, hostile_names, tmp_path):
    folder = report.save(subjects["strangers"], tmp_path / "out")
    page = Parsed(folder / "report.html")
    assert not {"script", "img"} & set(page.tags)
    for name in hostile_names[:3]:
        assert name in page.texts
    book = openpyxl.load_workbook(folder / "results.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert set(hostile_names) <= {cell.value for cell in cells}


@settings(max_examples=12)
@given(st.text("$\\_{}<>&\"'=^%aø\x00", min_size=1, max_size=15))
@example(r"$\frac$")
def test_any_text_is_drawn_as_it_is(tmp_path_factory, text):
    figure = charts.lines(pd.DataFrame({text: [1, 2], "b": [2, 1]}), text, text)
    figure.savefig(io.BytesIO(), format="png", dpi=20)
    file = tmp_path_factory.mktemp("text") / "page.html"
    blocks = [Plot("", figure), KeyFigure(text, "1"), Fact(text, "a"), Link(text, "a")]
    write_html(Page(text, [Section(text, blocks)]), file)
    assert Parsed(file).texts.count(printable(text)) == 3 + 6
    svg = file.read_text("utf-8").partition("<figure>")[2].partition("</figure>")[0]
    assert ElementTree.fromstring(svg.replace("xlink:", "")).get("aria-label") == printable(text)


@given(st.floats(allow_nan=False, allow_infinity=False, min_value=-1e300, max_value=1e300))
def test_a_number_reads_back_to_three_digits(value):
    read = float(number(value, signed=True).replace("−", "-").replace(",", ""))
    assert read == pytest.approx(value, rel=0.0051, abs=1e-320)


def test_a_table_too_long_for_a_sheet_goes_on_in_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "_SHEET_ROWS", 2)
    page = Page("Long", [], sheets={"rows": pd.DataFrame({"n": range(5)})})
    workbook.write_workbook(page, tmp_path / "long.xlsx")
    sheets = pd.read_excel(tmp_path / "long.xlsx", None, engine="openpyxl")
    assert [n for name in ("rows", "rows 2", "rows 3") for n in sheets[name]["n"]] == [*range(5)]


def test_a_failed_report_leaves_the_earlier_folder_whole(subjects, tmp_path, monkeypatch):
    folder = report.save(subjects["estimate"], tmp_path / "run")
    before = {path.name: path.read_bytes() for path in folder.iterdir()}

    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(workbook, "fill_sheet", full_disk)
    with pytest.raises(InputError, match="No space left"):
        report.save(subjects["estimate"], folder, overwrite=True)
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == before
    assert names(tmp_path) == {"run"}
    with pytest.raises(InputError, match="load_run"):
        report.plots(folder)


def test_the_switch_and_overwriting(cli, tmp_path):
    command = ("harvest", "estimate", "--out", tmp_path / "run", "--overwrite")
    assert cli(*command).out.strip().endswith(str(tmp_path / "run" / "report.html"))
    assert cli(*command, "--no-report").status == 0
    assert names(tmp_path / "run") == RUN_FILES
    # A page of that name with no run beside it is someone's own.
    (mine := tmp_path / "mine").mkdir()
    (mine / "report.html").write_text("mine", "utf-8")
    assert cli("harvest", "estimate", "--out", mine, "--overwrite").status == 2


def test_validation_errors_come_from_a_tables_own_column_or_its_pairs():
    frame = pd.DataFrame({"ours 1": [11, 5, -3], "paper 1": [10, 0, -2]}, ["a", "b", "c"])
    assert validation.errors(View("", frame)).to_dict() == {"a 1": 10, "c 1": -50}
    own = frame.assign(**{"error, %": [1, None, 3]})
    assert validation.errors(View("", own)).to_dict() == {"a": 1, "c": 3}


def test_validate_writes_every_number_that_it_prints(cli, tmp_path):
    command = ("validate", "ces", "--out", tmp_path / "checked")
    outcome = cli(*command)
    assert names(tmp_path / "checked") == {"validation.csv"} | REPORT_FILES
    rows = pd.read_excel(tmp_path / "checked" / "results.xlsx", "validation", engine="openpyxl")
    assert all(row in outcome.out for row in rows["row"])
    assert f"{rows['value'][0]:.3f}" in outcome.out
    assert cli(*command).status == 2
    assert cli(*command, "--overwrite", "--no-report").status == 0
    assert names(tmp_path / "checked") == {"validation.csv"}


def test_demo_names_an_index_in_a_folder_that_replaces_nothing(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("nordagri.report.demo.model_names", lambda: ["harvest", "jordmod"])
    monkeypatch.chdir(tmp_path)
    (tmp_path / "nordagri-demo").write_text("mine", "utf-8")
    index = tmp_path / cli("demo", "--overwrite").out.split()[-1]
    assert index == tmp_path / "nordagri-demo-2" / "index.html"
    links = Parsed(index).links
    assert len(links) == 4 and all((index.parent / link).is_file() for link in links)
    assert links[0] == "jordmod-effect/report.html"
    assert cli("demo", "--out", index.parent, "--overwrite", "--no-report").status == 0
    assert names(index.parent) == {"harvest", "jordmod", "jordmod-effect"}
    assert names(index.parent / "harvest") == names(index.parent / "jordmod") == RUN_FILES


def test_help_loads_no_numerical_library_and_reports_no_pyplot():
    code = """
import contextlib, sys
from nordagri.cli import main
with contextlib.suppress(SystemExit):
    main(["--help"])
early = {"numpy", "pandas", "matplotlib", "xarray", "scipy", "pyomo"} & set(sys.modules)
import nordagri.report
print(sorted(early), "matplotlib.pyplot" in sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
    assert b"compare" in done.stdout and done.stdout.strip().endswith(b"[] False")
