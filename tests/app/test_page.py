"""The page in headless Chromium, used as a person would use it."""

import re
import tomllib
from dataclasses import replace
from pathlib import Path
from urllib.parse import urlsplit
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest
from babel.numbers import parse_decimal
from playwright.sync_api import expect

from nordagri.core.page import Lever
from nordagri.core.plugins import load_model

LAYOUT = (Path(__file__).parents[1] / "report" / "layout.js").read_text(encoding="utf-8")
DESKTOP, PHONE = {"width": 1280, "height": 800}, {"width": 375, "height": 667}
MAP = ".sheet figure:last-child"
pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
expect.set_options(timeout=30_000)


def is_fault(line):
    """Shiny 1.5 sets a timer with no function, which the policy refuses to evaluate."""
    is_timer = line.location["url"].endswith("shiny.js") and "script-src" in line.text
    return line.type == "error" and ("://" in line.text or not is_timer)


@pytest.fixture
def tab(browser, port):
    """After every test: the page asked nothing of any other host, and had no error."""
    with browser.new_context(base_url=f"http://127.0.0.1:{port}", viewport=DESKTOP) as context:
        context.set_default_timeout(60_000)
        page, addresses, errors = context.new_page(), [], []
        context.on("request", lambda request: addresses.append(request.url))
        page.on("websocket", lambda connection: addresses.append(connection.url))
        page.on("pageerror", lambda error: errors.append(error))
        # A request that the page's own policy blocks is not made, and shows here instead.
        page.on("console", lambda line: is_fault(line) and errors.append(line.text))
        yield page
    assert {urlsplit(address).netloc for address in addresses} == {f"127.0.0.1:{port}"}
    assert not errors


def answer(tab):
    """The sentence, once the page has caught up with its levers."""
    tab.wait_for_selector("[data-state=fresh]")
    return tab.text_content("#sentence").replace("\u00a0", " ")


def slider(tab, label):
    return tab.get_by_role("slider", name=label, exact=True)


def download(tab, label, folder):
    with tab.expect_download() as started:
        tab.get_by_role("link", name=label).last.click()
    started.value.save_as(file := folder / started.value.suggested_filename)
    return file


def test_a_lever_moves_the_map_and_the_command_line_agrees(tab, cli, tmp_path):
    tab.goto("/?model=jordmod&base=base")
    assert answer(tab).startswith("This is the base")
    assert tab.get_attribute("[download$=toml]", "href") is None
    seen = []
    for position in ("40", "-50"):
        slider(tab, "Area payments").fill(position)
        sentence, figures = answer(tab), tab.locator(".sheet strong").all_text_contents()
        fills = tab.locator(f"{MAP} path").evaluate_all("all => all.map(path => path.style.fill)")
        seen.append((sentence, figures, fills, tab.text_content(MAP)))
    assert "raises farm income" in seen[0][0] and "lowers farm income" in seen[1][0]
    assert all(before != after for before, after in zip(*seen, strict=True))
    assert tab.text_content("#report h1") == "Area payments: −50\u00a0%"
    assert "Nord-Norge" in tab.text_content(MAP)
    expect(tab.locator(".sheet .figures").first).to_be_in_viewport(ratio=1)
    tab.wait_for_selector("[data-kind=report]")
    assert download(tab, "PNG", tmp_path).read_bytes().startswith(b"\x89PNG")
    assert ElementTree.parse(download(tab, "SVG", tmp_path)).getroot().tag.endswith("svg")

    scenario, report, book = (
        download(tab, n, tmp_path) for n in ("Scenario", "Report", "Workbook")
    )
    assert "= -50" in scenario.read_text("utf-8")
    assert cli("effect", scenario, "--out", tmp_path / "out").status == 0
    written = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert tab.text_content("#sentence") in written
    assert figures and all(f"<strong>{figure}</strong>" in written for figure in figures)
    assert all(f"<strong>{figure}</strong>" in report.read_text("utf-8") for figure in figures)
    heads, *rows = openpyxl.load_workbook(book)["differences"].values
    ours = pd.DataFrame(rows, columns=heads)["difference"].astype(float)
    theirs = pd.read_csv(tmp_path / "out" / "differences.csv")["difference"]
    assert list(ours) == pytest.approx(list(theirs), rel=1e-6, abs=1e-6, nan_ok=True)

    tab.get_by_role("combobox", name="Base").select_option("observed_base")
    tab.wait_for_url("**base=observed_base*")
    assert answer(tab) != sentence
    assert 'extends = "observed_base"' in download(tab, "Scenario", tmp_path).read_text("utf-8")
    expect(slider(tab, "Area payments")).to_have_value("-50")


def test_an_impossible_policy_shows_its_conflict_and_the_page_goes_on(tab, install):
    model = load_model("jordmod")
    floor = Lever("Land", "land_use_floor", {"group": "total"}, low=5, high=50, operation="set")
    install("jordmod", replace(model, page=replace(model.page, levers=[floor], variants={})))
    tab.goto("/?model=jordmod&base=base#Land=50")
    assert answer(tab).startswith("This policy is impossible")
    assert re.search("land_use_floor.*conflict.*land_limit", tab.inner_text("#cause"), re.S)
    assert tab.locator(".figures, a[download][href]").count() == 0
    slider(tab, "Land").fill("9")
    assert "raises land in use" in answer(tab)
    expect(tab.locator("#cause")).to_be_hidden()


def test_the_forest_has_its_own_levers_and_they_work_by_keyboard(tab, install):
    tab.goto("/")
    tab.get_by_role("link", name="Afforestation").press("Enter")
    answer(tab)
    assert tab.locator(".lever label").all_text_contents() == ["Carbon payment", "Timber income"]
    payment, box = slider(tab, "Carbon payment"), tab.locator(".value").first
    for _ in range(25):
        payment.press("ArrowRight")
    assert "new forest by 70,000 ha and uptake by 560,000 t" in answer(tab)
    assert "The Heath" in tab.text_content(MAP) and "Young trees" in tab.text_content("#report")
    expect(payment).to_have_attribute("aria-valuetext", "250 DKK/t CO2")
    box.fill("401")
    box.press("Enter")
    expect(tab.get_by_text("Type a number from 0 to 400.")).to_be_visible()
    assert tab.locator("a[download][href]:visible").count() == 0
    tab.get_by_role("button", name="Reset all").press("Enter")
    assert answer(tab).startswith("This is the base")
    expect(payment).to_have_value("0")


@pytest.mark.parametrize("name", ["jordmod", "harvest", "ces", "forest"])
def test_on_a_phone_the_answer_is_in_sight_of_every_lever(tab, install, name):
    tab.set_viewport_size(PHONE)
    tab.goto(f"/?model={name}")
    answer(tab)
    tab.get_by_role("slider").first.press("End")
    tab.wait_for_selector("[data-kind=report] .sheet")
    assert "the scenario" in answer(tab).casefold()
    for lever in tab.get_by_role("slider").all()[:8]:
        lever.focus()
        expect(tab.locator("#sentence")).to_be_in_viewport(ratio=1)
        box = lever.bounding_box()
        assert 0 <= box["y"] <= tab.locator("#headline").bounding_box()["y"] - box["height"]
    for size in (PHONE, DESKTOP):
        tab.set_viewport_size(size)
        assert tab.evaluate(LAYOUT) == []


@pytest.mark.parametrize(
    ("lang", "typed", "read"),
    [
        ("en", {"2,5": 2.5, "2.5": 2.5, "140,000": 140000, "1,250.5": 1250.5}, "1250.5"),
        ("da", {"2,5": 2.5, "140.000": 140000, "1,250": 1.25, "140 000": 140000}, "140 000"),
    ],
)
def test_a_box_reads_numbers_as_people_type_them_and_shows_them_whole(
    tab, install, lang, typed, read
):
    model = load_model("forest")
    wide = replace(model.page.levers[0], high=200_000)
    install("forest", replace(model, page=replace(model.page, levers=[wide])))
    tab.goto(f"/?model=forest&lang={lang}")
    box = tab.locator(".value")
    for text, value in typed.items():
        box.fill(text)
        box.press("Enter")
        assert float(tab.url.partition("=")[2].partition("#")[2].partition("=")[2]) == value
        assert box.evaluate("box => box.scrollWidth <= box.clientWidth")
    expect(box).to_have_value(read)
    box.fill("2,5,1")
    box.press("Enter")
    expect(box).to_have_attribute("aria-invalid", "true")


def test_a_slow_model_solves_its_base_meanwhile_and_can_be_stopped(tab, slow, cli, tmp_path):
    tab.goto("/?model=slow#.years=2")
    slow.permits.release()
    expect(tab.locator("progress")).to_have_js_property("value", 0.5)
    tab.get_by_role("slider").fill("50")

    # The model is in the middle of a year, and the server still answers another page.
    other = tab.context.new_page()
    other.goto("/?model=forest")
    assert answer(other).startswith("This is the base")
    slow.permits.release()
    expect(tab.locator("#status")).to_have_text("Solving the policy…")
    tab.get_by_role("button", name="Stop").click()
    expect(tab.locator("#status")).to_contain_text("Stopped.")
    slider(other, "Carbon payment").fill("250")
    assert "raises new forest" in answer(other)
    slow.permits.release(100)
    assert all(slow.ended.acquire(timeout=60) for _ in range(2)) and slow.solved == [10, 10, 15]

    tab.get_by_role("slider").fill("40")
    sentence = answer(tab)
    assert sentence.startswith("In 2031, the scenario raises") and "8.00 DKK" in sentence
    assert slow.solved == [10, 10, 15, 14, 14]
    assert "In 2031" in cli("effect", download(tab, "Scenario", tmp_path)).out
    for place in ("h1", ".lever label", "#sentence", ".sheet .answer", ".figures", ".notes"):
        expect(tab.locator(place).first).to_contain_text(slow.markup)

    tab.get_by_role("slider").fill("10")
    assert answer(tab) == "The model failed." and slow.markup in tab.text_content("#cause")
    assert tab.locator("a[download][href]").count() == 0
    assert tab.locator("img").count() == 0 and tab.title() == "slow · nordagri"


def test_two_norwegian_packages_are_pinned_compared_and_downloaded(tab, tmp_path):
    tab.goto("/?model=jordmod#all_support=10")
    tab.get_by_role("link", name="Norsk").click()
    # What is typed before the new page's scripts have run would be lost.
    tab.wait_for_selector("html[lang=nb] [data-state=fresh]")
    tab.get_by_label("Navn på pakken din").fill("Krav")
    tab.get_by_role("button", name="Fest og sammenlign").click()
    slider(tab, "All budsjettstøtte").fill("3")
    tab.get_by_label("Navn på pakken din").fill("Tilbud")
    tab.keyboard.press("Enter")
    assert answer(tab).startswith("«Tilbud» øker jordbruksinntekten")
    assert tab.text_content("#report h1") == "Krav og Tilbud side om side"
    state = tab.locator(".beside tr", has_text="Staten").locator("td").all_text_contents()
    demand, offer, gap = (float(parse_decimal(x.replace("−", "-"), "nb")) for x in state)
    assert demand < offer < 0 and gap == pytest.approx(offer - demand, rel=0.02)

    report = download(tab, "Rapport", tmp_path).read_text("utf-8")
    assert '<html lang="nb">' in report and all(f">{text}</td>" in report for text in state)
    heads, *rows = openpyxl.load_workbook(download(tab, "Regneark", tmp_path))["hovedtall"].values
    assert heads[:2] == ("kjøring", "resultat")
    assert [row[0] for row in rows if row[1] == "Staten"] == ["Krav", "Tilbud"]

    other = tab.context.new_page()
    other.goto(tab.url)
    answer(other)
    assert other.locator(".beside").all_inner_texts() == tab.locator(".beside").all_inner_texts()


def test_the_green_agreement_is_opened_changed_and_printed_on_one_sheet_in_danish(tab, tmp_path):
    tab.goto("/?lang=da")
    link = tab.get_by_role("link", name="Den grønne trepart").first
    # The years to 2027 show all that the page does.
    tab.goto(f"{link.get_attribute('href')}&.years=8")
    tax = tab.locator("[data-name=livestock_tax]")
    expect(tax.locator(".value")).to_have_value("750")
    assert tax.locator(".year:visible").evaluate_all("all => all.map(y => y.value)") == [
        "2030",
        "2035",
    ]
    tax.locator(".step .year").fill("2027")
    tab.keyboard.press("Enter")
    tab.wait_for_selector("[data-kind=year] .sheet")
    sentence = answer(tab)
    assert sentence.startswith("I 2027 sænker scenariet den samlede udledning med")
    assert tab.text_content("#report h1") == "Den grønne trepart, ændret"
    assert len(re.findall(rb"/Type\s*/Page\b", tab.pdf(prefer_css_page_size=True))) == 1
    tab.emulate_media(media="print")
    expect(tab.locator(".sheet svg")).to_have_count(2)
    expect(tab.locator("#controls")).to_be_hidden()
    tab.emulate_media(media="screen")

    scenario = download(tab, "Scenarie", tmp_path)
    levers = tomllib.loads(scenario.read_text("utf-8"))["levers"]
    assert levers["livestock_tax"] == {"2027": 300, "2035": 750}
    assert levers["livestock_deduction"] == {"2030": 60} and "--lang da" in scenario.read_text(
        "utf-8"
    )
