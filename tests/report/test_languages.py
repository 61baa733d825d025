"""Danish and Norwegian: nothing is missing, nothing is left in English, and numbers read right."""

import io
import re
from html.parser import HTMLParser

import openpyxl
import pytest
from babel.numbers import format_decimal, parse_decimal
from hypothesis import given
from hypothesis import strategies as st

from nordagri import InputError, effect
from nordagri.core import language
from nordagri.core.language import format_number, message, translated, using
from nordagri.core.plugins import load_model, model_names
from nordagri.report.api import page_of
from nordagri.report.workbook import workbook_of
from tools import catalogues

pytestmark = pytest.mark.filterwarnings("ignore::nordagri.ModelWarning")
# None of these is a Danish or Norwegian word.
ENGLISH = re.compile(
    r"\b(the|and|of|with|from|is|are|in|on|by|than|that|this|not|which|farms?|million|billion|"
    r"thousand|tonnes|base|change|price|prices|income|emissions|year|cost|share|points|effect)\b",
    re.IGNORECASE,
)
HOW = "run `python -m tools.catalogues`, and translate what it adds"


class Words(HTMLParser):
    """What a reader sees of a page, without the names to be typed."""

    def __init__(self, html):
        super().__init__()
        self.texts = []
        self.feed(re.sub(r"<style.*?</style>|`[^`]*`|CC BY", "", html, flags=re.S))

    def handle_data(self, text):
        self.texts.append(text)


def english_in(texts):
    return [text for text in texts if ENGLISH.search(text)]


@pytest.fixture(scope="module")
def runs():
    return {name: catalogues.runs_of(load_model(name)) for name in model_names()}


def test_no_message_is_missing_from_a_catalogue(runs):
    assert not catalogues.lacking_in_code("da"), HOW
    assert not catalogues.lacking_on_pages("da", runs), HOW


def test_the_languages_have_the_same_messages_with_all_their_placeholders():
    files = list(catalogues.PACKAGE.glob("**/locale/da.po"))
    assert len(files) == len(model_names()) + 1
    for file in files:
        danish, norwegian = (language.read_catalogue(file.with_stem(c)) for c in ("da", "nb"))
        assert danish.keys() == norwegian.keys(), HOW
        for (_, text), said in (*danish.items(), *norwegian.items()):
            assert language.placeholders(said) == language.placeholders(text), said
            assert said.count("{}") == text.count("{}"), said
            assert not english_in([re.sub(r"{\w*}|`[^`]*`|CC BY", "", said)])


def test_the_checks_find_a_missing_message_and_a_word_of_english(tmp_path):
    (file := tmp_path / "new.py").write_text('phrase("A new heading")', "utf-8")
    assert list(catalogues.in_code([file])) == [(None, "A new heading")]
    with catalogues.untranslated() as found, using("da"):
        assert english_in([translated("The new heading"), translated("Who gains and who pays")])
    assert found == ["The new heading"]


@pytest.mark.parametrize(
    ("model", "levers", "lang", "more"),
    [
        ("jordmod", {"all_support": -60, "carbon_tax": 1000, "cheese_tariff": 260}, "nb", {}),
        ("kram", {"livestock_tax": 3000, "fertiliser_price": 200}, "da", {"from_year": 2021}),
    ],
)
def test_no_english_is_left_in_an_answer(runs, model, levers, lang, more):
    found = effect(runs[model][0], levers=levers, lang=lang, **more)
    page = page_of(found)
    html = found.to_html()
    assert f'<html lang="{lang}">' in html and page.plots and len(Words(html).texts) > 200
    assert not english_in(Words(html).texts)
    assert not english_in(re.sub("`[^`]*`", "", str(found)).splitlines())
    book = openpyxl.load_workbook(io.BytesIO(workbook_of(page)), read_only=True)
    assert not english_in([*book.sheetnames, *(c for sheet in book for c in next(sheet.values))])
    assert "The state" in set(found.answers["result"])


def test_the_files_stay_in_english_and_the_command_speaks_the_language(cli, tmp_path):
    printed = {}
    for lang in ("en", "da"):
        command = ("effect", "harvest/drought_2018", "--lang", lang, "--out", tmp_path / lang)
        printed[lang] = " ".join(cli(*command, "--no-report").out.split())
    size = re.search(r"by (\d),(\d{3}) million", printed["en"])
    assert f"med {size[1]}.{size[2]} mio." in printed["da"]
    for file in (tmp_path / "en").iterdir():
        assert file.read_bytes() == (tmp_path / "da" / file.name).read_bytes()
    outcome = cli("effect", "harvest/drought_2018", "--lang", "sv")
    assert outcome.status == 2 and "unknown language 'sv'" in outcome.err


@given(st.floats(-1e9, 1e9), st.sampled_from(["da", "nb"]))
def test_a_number_is_written_as_babel_writes_and_reads_it(value, lang):
    with using(lang):
        text = format_number(value, ".2f", minus="-")
    assert float(parse_decimal(text, lang)) == pytest.approx(value, abs=0.00501)
    assert text.lstrip("-") == format_decimal(f"{abs(value):.2f}", "#,##0.00", locale=lang)


def test_a_stored_warning_is_translated_with_its_numbers_and_names(tmp_path):
    template = "In {year}, {crops} lose {loss:,.1f} t. See `{table}`."
    (tmp_path / "da.po").write_text(
        f'msgctxt "stored"\nmsgid "{template}"\n'
        'msgstr "I {year} mister {crops} {loss} t. Se `{table}`."\n\n'
        'msgid "wheat"\nmsgstr "hvede"\n\nmsgid "Rye"\nmsgstr "Rug"\n',
        "utf-8",
    )
    kept = message(template, year=2030, crops="wheat (-2.5 %) and rye", loss=4290.5, table="wheat")
    with using("da", tmp_path):
        assert translated(kept) == "I 2030 mister hvede (−2,5 %) og rug 4.290,5 t. Se `wheat`."
        assert translated(other := kept.replace("2030", "Jutland")) == other
    with using("nb", tmp_path):
        assert translated(kept) == kept


def test_a_faulty_catalogue_is_refused_with_its_row(tmp_path):
    (tmp_path / "da.po").write_text('\nmsgid "Of {year}"\nmsgstr "Fra {aar}"\n', "utf-8")
    with pytest.raises(InputError, match=r"da.po, row 2: the English has no {aar}"):
        using("da", tmp_path).__enter__()
