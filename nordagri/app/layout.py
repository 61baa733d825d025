"""The page's markup. Shiny's tags escape every text, so a plug-in's words stay words."""

import json
from collections.abc import Mapping
from urllib.parse import urlencode

from htmltools import HTMLDependency
from shiny.ui import Tag, TagChild, TagList, head_content, tags
from starlette.requests import Request

from nordagri.app.bench import Bench, Study
from nordagri.app.levers import button, groups
from nordagri.app.questions import LONGEST_TITLE, MOST_PINNED
from nordagri.app.session import SCENARIO_FILE
from nordagri.core.errors import NordagriError
from nordagri.core.folders import REPORT_PAGE, REPORT_WORKBOOK
from nordagri.core.language import (
    LANGUAGES,
    current,
    phrase,
    translatable,
    translated,
    using,
    with_local_marks,
)
from nordagri.core.plugins import model_names
from nordagri.studies.money import price_years
from nordagri.studies.wording import capital

# A later, empty version replaces Shiny's spinners, whose inline script the page would refuse.
_NO_SPINNERS = HTMLDependency("shiny-busy-indicators", "9999")
_NO_LEVERS = translatable("This model declares no levers.")
_MOST_NAMED = 6
_SCRIPTS = ("numbers.js", "lever.js", "app.js")


def page(request: Request, lang: str = "en") -> TagList:
    """The page of an address. ``lang`` is the language if the address names none."""
    return page_at(request.query_params, lang)


def page_at(query: Mapping[str, str], lang: str = "en") -> TagList:
    """The levers of the model and base that are named; else the studies and the models."""
    lang = query["lang"] if query.get("lang") in LANGUAGES else lang
    with using(lang):
        try:
            bench = Bench.of(query["model"], query.get("base")) if query.get("model") else None
            body = _bench(bench) if bench else _home()
        except NordagriError as error:
            bench, body = None, _home(capital(str(error)))
        return TagList(
            _NO_SPINNERS,
            head_content(
                tags.title(f"{bench.name} · nordagri" if bench else "nordagri"),
                tags.meta(name="viewport", content="width=device-width, initial-scale=1"),
                tags.link(rel="icon", href="data:,"),
                tags.link(rel="stylesheet", href="report.css"),
                tags.link(rel="stylesheet", href="static/app.css"),
            ),
            tags.div(_navigation(bench), body, lang=lang),
        )


def address_of(model: str | None = None, base: str | None = None, lang: str | None = None) -> str:
    """Where a model's levers are, from the first page."""
    given = {"model": model, "base": base, "lang": lang}
    return f"?{urlencode({key: value for key, value in given.items() if value})}"


def _navigation(bench: Bench | None) -> Tag:
    chosen, base = (bench.name, bench.base) if bench else (None, None)
    models = [
        tags.a(
            name,
            href=address_of(name, lang=current()),
            aria_current="page" if name == chosen else None,
            translate="no",
        )
        for name in model_names()
    ]
    languages = [
        tags.a(
            name,
            href=address_of(chosen, base, code),
            lang=code,
            aria_current="true" if code == current() else None,
        )
        for code, name in LANGUAGES.items()
    ]
    home = tags.a("nordagri", href=address_of(lang=current()), class_="brand")
    return tags.nav(home, models, tags.span(languages, id="languages"))


def _home(fault: str = "") -> Tag:
    """The studies come first. The models stand in the order of the demo."""
    benches, broken = [], []
    for name in model_names():
        try:
            benches.append(Bench.of(name))
        except NordagriError as error:
            broken.append(tags.div(tags.h3(name), tags.p(capital(str(error)), class_="warning")))
    benches.sort(key=lambda bench: bench.model.page.showcase.place)
    studies = [_study_card(bench, study) for bench in benches for study in bench.studies]
    return tags.main(
        tags.h1(phrase("What if?")),
        tags.p(phrase("Move a policy's levers, and see what changes, where, and who pays.")),
        tags.p(fault, class_="warning", role="alert") if fault else None,
        [tags.h2(phrase("Start from a study")), tags.div(studies, class_="cards")]
        if studies
        else None,
        tags.h2(phrase("Start from a model")),
        tags.div([*map(_model_card, benches), *broken], class_="cards"),
        id="choice",
    )


def _study_address(bench: Bench, study: Study) -> str:
    return (
        f"{address_of(bench.name, study.base, current())}#{urlencode({'.preset': study.scenario})}"
    )


def _study_card(bench: Bench, study: Study) -> Tag:
    with using(current(), bench.model.page.catalogues):
        return tags.a(
            tags.h3(translated(study.label)),
            tags.p(translated(study.description)),
            tags.p(bench.name, class_="pace", translate="no"),
            href=_study_address(bench, study),
        )


def _model_card(bench: Bench) -> Tag:
    with using(current(), bench.model.page.catalogues):
        names = list(dict.fromkeys(translated(x.group or x.label) for x in bench.levers))
        listed = " · ".join([*names[:_MOST_NAMED], *(["…"] if names[_MOST_NAMED:] else [])])
        pace = phrase("Answers year by year") if bench.is_slow else phrase("Answers at once")
        return tags.a(
            tags.h3(translated(bench.model.title)),
            tags.p(listed or phrase(_NO_LEVERS)),
            tags.p(pace, class_="pace") if names else None,
            href=address_of(bench.name, lang=current()),
        )


def _bench(bench: Bench) -> Tag:
    with using(current(), bench.model.page.catalogues):
        return tags.main(
            _controls(bench),
            _headline(bench),
            _tools(),
            tags.div(id="report"),
            [tags.script(src=f"static/{name}") for name in _SCRIPTS],
            id="bench",
            data_settings=json.dumps(_settings(bench)),
        )


def _settings(bench: Bench) -> dict[str, object]:
    """What the scripts need to know, and to say."""
    return {
        "model": bench.name,
        "base": bench.base,
        "lang": current(),
        "marks": {"decimal": with_local_marks(".")},
        "isSlow": bench.is_slow,
        "mostPinned": MOST_PINNED,
        "presets": {
            study.scenario: {"title": translated(study.label), "levers": study.levers}
            for study in bench.studies
            if study.base == bench.base
        },
        "texts": {
            "off": phrase("off"),
            "changed": phrase("{title}, changed", title="{title}"),
            "package": phrase("Package {letter}", letter="{letter}"),
            "stopped": phrase("Stopped. Move a lever to go on."),
            "mend": phrase("A box holds something that cannot be used. It is marked in red."),
            "copied": phrase("Copied"),
            "gone": phrase("The app has stopped. Start it again, and reload this page."),
        },
    }


def _controls(bench: Bench) -> Tag:
    presets = [
        tags.option(translated(s.label), value=s.scenario, data_address=_study_address(bench, s))
        for s in bench.studies
    ]
    none = tags.option(phrase("No study"), value="")
    title = tags.input(type="text", maxlength=LONGEST_TITLE, autocomplete="off")
    return tags.section(
        tags.h1(translated(bench.model.title)),
        _field(phrase("Study"), tags.select(none, presets), "preset") if presets else None,
        _bases(bench),
        tags.div(_years(bench), _prices(bench), class_="row"),
        _field(phrase("Name of your package"), title, "title") if bench.levers else None,
        tags.div(button(phrase("Reset all"), id="reset"), class_="row end"),
        list(groups(bench)) or tags.p(phrase(_NO_LEVERS)),
        id="controls",
        aria_label=phrase("The policy"),
    )


def _field(label: str, control: Tag, name: str) -> Tag:
    control.attrs["id"] = name
    return tags.div(tags.label(label, for_=name), control, class_="field")


def _bases(bench: Bench) -> TagChild:
    options = [
        tags.option(translated(b.label), value=b.scenario, selected=b.scenario == bench.base)
        for b in bench.model.page.bases
    ]
    return _field(phrase("Base"), tags.select(options), "base") if len(options) > 1 else None


def _years(bench: Bench) -> TagChild:
    box = tags.input(type="number", min=1, value=bench.usual_years, autocomplete="off")
    return _field(phrase("Years to run"), box, "years") if bench.has_years else None


def _prices(bench: Bench) -> TagChild:
    options = [tags.option(year, value=year) for year in price_years(bench.inputs.money)]
    return _field(phrase("Price year"), tags.select(options), "prices") if options else None


def _headline(bench: Bench) -> Tag:
    running = tags.div(
        tags.progress(max=1, value=0, aria_label=phrase("Progress")),
        tags.span(id="status", role="status", class_="note"),
        button(phrase("Stop"), id="stop"),
        id="running",
    )
    return tags.section(
        running if bench.is_slow else None,
        tags.p(phrase("Solving the base…"), id="sentence", class_="answer", aria_live="polite"),
        tags.pre(id="cause", class_="warning", role="alert", lang="en", hidden=True),
        button(phrase("See the whole answer"), id="jump"),
        id="headline",
        aria_label=phrase("The answer"),
    )


def _tools() -> Tag:
    files = {
        REPORT_PAGE: phrase("Report"),
        REPORT_WORKBOOK: phrase("Workbook"),
        SCENARIO_FILE: phrase("Scenario"),
    }
    pin = tags.li(
        tags.input(
            type="text", maxlength=LONGEST_TITLE, aria_label=phrase("Name of a pinned package")
        ),
        button(phrase("Open"), class_="open", title=phrase("Put this package on the levers")),
        button("×", class_="remove", aria_label=phrase("Unpin")),
    )
    return tags.div(
        button(phrase("Pin to compare"), id="pin"),
        tags.template(pin, id="pin-row"),
        tags.ul(id="pinned", aria_label=phrase("Pinned packages")),
        tags.div(
            button(phrase("Copy link"), id="link"),
            button(phrase("Print"), id="print"),
            [tags.a(label, download=file) for file, label in files.items()],
            id="downloads",
        ),
        id="tools",
    )
