"""Add the messages that the gettext catalogues lack: ``python -m tools.catalogues``.

They come from three places: the calls of ``phrase``, ``message`` and ``translatable`` in the code,
what each model declares, and the labels and units that its pages turn out to show. A new message
gets an empty translation, and the tests fail until it has one.
"""

import ast
import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from babel.messages import Catalog
from babel.messages.pofile import read_po, write_po

import nordagri
from nordagri.app.layout import page_at
from nordagri.core import language
from nordagri.core.page import Chart, ModelPage
from nordagri.core.plugins import Model, load_model, model_names
from nordagri.core.results import Results
from nordagri.core.scenario import Scenario
from nordagri.core.scenario_files import named_scenarios, read_scenario
from nordagri.report.comparison import comparison_page
from nordagri.report.run import run_page
from nordagri.report.workbook import workbook_of
from nordagri.studies.headlines import DIAGNOSTICS
from nordagri.studies.names import Names
from nordagri.studies.runs import run_with
from nordagri.studies.wording import for_change, unit_name, words

PACKAGE = Path(nordagri.__file__).parent
TRANSLATED = [code for code in language.LANGUAGES if code != "en"]
Message = tuple[str | None, str]
"""A gettext context and an English text."""

_CONTEXTS = {"phrase": None, "translatable": None, "message": language.STORED}
_YEARS = 2
_HEAD = r"""# The translations are model-written.
msgid ""
msgstr ""
"Language: {code}\n"
"MIME-Version: 1.0\n"
"Content-Type: text/plain; charset=utf-8\n"
"Content-Transfer-Encoding: 8bit\n"

"""


def in_code(files: list[Path]) -> Iterator[Message]:
    """The literal templates in some source files."""
    for file in files:
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            match node:
                case ast.Call(ast.Name(name), [ast.Constant(str(text)), *_]) if name in _CONTEXTS:
                    yield _CONTEXTS[name], text


def declared(model: Model) -> Iterator[str]:
    """The texts of a model's pages, and the descriptions of its scenarios."""
    yield model.title
    pages = (model.page, *model.page.variants.values())
    for page in pages:
        yield from _of_page(page)
    titled = {own.scenario for page in pages for own in (*page.bases, *page.presets)}
    for name, file in named_scenarios(model.schema.folder).items():
        yield "" if name in titled else words(name)
        yield read_scenario(file).description


def _of_page(page: ModelPage) -> Iterator[str]:
    yield from (page.title, page.showcase.title, page.regional_caveat, page.inputs_note)
    yield from page.phrases.values()
    yield from (name for key, name in page.names.items() if " " not in key)
    parties = page.scorecard.parties if page.scorecard else ()
    for named in (*page.headlines, *page.bases, *page.presets, *page.uncertainties):
        yield named.label
    for noted in (*parties, *page.gains, *page.derived):
        yield from (noted.label, noted.note)
    yield from (words for party in parties for words in party.parts.values())
    for caveat in (*page.caveats, *(c for topic in page.topics for c in topic.caveats)):
        yield caveat.text
    for chart in (chart for chart in page.charts if isinstance(chart, Chart)):
        yield from (chart.title, chart.note, chart.section)
    for lever in page.levers:
        yield from (lever.label, lever.group, lever.meaning)
    yield from (role.leaves_out for role in page.roles)
    yield from (own.credit for own in (page.map, *page.other_maps) if own)


def runs_of(model: Model) -> list[Results]:
    """A short run of each edition's plainest base; with no base, of the tables and the demo."""
    bases = sorted(
        (model.schema.resolve(base.scenario) for base in model.page.bases),
        key=lambda scenario: len(scenario.changes),
    )
    plainest: dict[str | None, Scenario] = {}
    for base in bases:
        plainest.setdefault(base.edition, base)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        runs = [run_with(model, base, data=None, years=_YEARS) for base in plainest.values()]
        return runs or [model.run(None), model.demo(lambda *_: None)]


@contextmanager
def untranslated() -> Iterator[list[str]]:
    """The texts that are shown in English meanwhile."""
    found: list[str] = []
    handler, level = logging.Handler(), language.MISSING.level
    handler.emit = lambda record: found.append(record.getMessage())  # type: ignore[method-assign]
    language.MISSING.addHandler(handler)
    language.MISSING.setLevel(logging.DEBUG)
    try:
        yield found
    finally:
        language.MISSING.removeHandler(handler)
        language.MISSING.setLevel(level)


def lacking_for(model: Model, runs: list[Results], code: str) -> list[str]:
    """What a model declares and shows that has no translation."""
    with untranslated() as found, language.using(code, model.page.catalogues):
        for text in declared(model):
            language.translated(text)
        for base in [base.scenario for base in model.page.bases] or [""]:
            page_at({"model": model.schema.model, "base": base}, code)
        for run in runs:
            _show(run, code)
    return found


def _show(run: Results, code: str) -> None:
    names = Names.of(run)
    run_page(run, code)
    for label in (*names.regions, *names.page.details):
        names.label(label)
    comparison_page(nordagri.compare(run, run, lang=code))
    rows = names.with_units(run.summary)[["variable", "item", "unit"]].drop_duplicates()
    rows = rows[~rows["variable"].isin(DIAGNOSTICS)]
    for variable, item, unit in rows.itertuples(index=False):
        names.series(variable, item)
        names.label(item)
        for size in (1e-7, 1e-4, 0.1, 1, 1e8):
            unit_name(for_change(size, unit)[1])
    for figure in names.page.derived:
        unit_name(figure.unit)


def lacking_headings(code: str) -> list[str]:
    """Those of an effect's workbook and tables, with every part that one can have."""
    with untranslated() as found, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        effect = nordagri.effect("harvest/drought_2018", cases=8, workers=0, lang=code)
        workbook_of(comparison_page(effect))
    return found


def lacking_in_code(code: str) -> dict[Path, list[Message]]:
    """The code's messages that have no translation, by the folder of their catalogues."""
    files, found = set(PACKAGE.rglob("*.py")), {}
    shared = language.read_catalogue(language.CATALOGUES / f"{code}.po")
    for folder in filter(None, (load_model(name).page.catalogues for name in model_names())):
        own = set(folder.parent.rglob("*.py"))
        files -= own
        known = shared | language.read_catalogue(folder / f"{code}.po")
        found[folder] = [message for message in in_code(sorted(own)) if message not in known]
    found[language.CATALOGUES] = [m for m in in_code(sorted(files)) if m not in shared]
    return {folder: own for folder, own in found.items() if own}


def lacking_on_pages(code: str, runs: dict[str, list[Results]]) -> dict[Path, list[Message]]:
    """The same for what the models declare and show."""
    found = {}
    for name, own in runs.items():
        model = load_model(name)
        if model.page.catalogues and (texts := lacking_for(model, own, code)):
            found[model.page.catalogues] = texts
    if not found and (texts := lacking_headings(code)):
        found[language.CATALOGUES] = texts
    return {folder: [(None, t) for t in dict.fromkeys(texts)] for folder, texts in found.items()}


def opened(file: Path) -> Catalog:
    """A catalogue to add to, which is new if there is no file."""
    if not file.is_file():
        return Catalog()
    with file.open("rb") as stream:
        return read_po(stream)


def save(catalogue: Catalog, file: Path) -> None:
    """Sorted and with a line a message, so that a change is easy to review."""
    file.parent.mkdir(exist_ok=True)
    with file.open("wb") as stream:
        stream.write(_HEAD.format(code=file.stem).encode())
        write_po(stream, catalogue, width=0, sort_output=True, no_location=True, omit_header=True)


def main() -> None:
    """Add what is lacking. The pages come last, since they show the code's messages filled in."""
    runs = cache(lambda: {name: runs_of(load_model(name)) for name in model_names()})
    for code in TRANSLATED:
        for folder, messages in (lacking_in_code(code) or lacking_on_pages(code, runs())).items():
            catalogue = opened(file := folder / f"{code}.po")
            for context, text in messages:
                catalogue.add(text, context=context)
            save(catalogue, file)
            print(f"{file}: {len(messages)} to translate; then run this again")


if __name__ == "__main__":
    main()
