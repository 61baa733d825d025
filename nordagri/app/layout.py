"""The page's markup. Shiny's tags escape every text, so a plug-in's words stay words."""

import math
from typing import Any
from urllib.parse import urlencode

from htmltools import HTMLDependency
from shiny.ui import Tag, TagChild, TagList, head_content, tags
from starlette.requests import Request

from nordagri.app.questions import Bench, position
from nordagri.app.session import DOWNLOADS
from nordagri.core.errors import NordagriError
from nordagri.core.levers import Lever
from nordagri.core.plugins import model_names
from nordagri.studies.wording import capital

_LEAST_STEPS = 40
# A later, empty version replaces Shiny's spinners, whose inline script the page would refuse.
_NO_SPINNERS = HTMLDependency("shiny-busy-indicators", "9999")
_NO_LEVERS = "This model declares no levers."


def page(request: Request) -> TagList:
    """The levers of the model and base that the address names; else the choice of a model."""
    name, base = (request.query_params.get(key) for key in ("model", "base"))
    try:
        bench = Bench.of(name, base) if name else None
        body = _bench(bench) if bench else _choice()
    except NordagriError as error:
        bench, body = None, _choice(capital(str(error)))
    chosen = bench.name if bench else None
    links = [
        tags.a(name, href=address_of(name), aria_current="page" if name == chosen else None)
        for name in model_names()
    ]
    return TagList(
        _NO_SPINNERS,
        head_content(
            tags.title(f"{chosen} · nordagri" if chosen else "nordagri"),
            tags.meta(name="viewport", content="width=device-width, initial-scale=1"),
            tags.link(rel="icon", href="data:,"),
            tags.link(rel="stylesheet", href="report.css"),
            tags.link(rel="stylesheet", href="static/app.css"),
        ),
        tags.nav(tags.a("nordagri", href="./", class_="brand"), links, aria_label="Models"),
        body,
    )


def address_of(model: str) -> str:
    """Where a model's levers are, from the first page."""
    return f"?{urlencode({'model': model})}"


def _choice(fault: str = "") -> Tag:
    """The models with most to move come first."""
    cards = sorted(map(_card, model_names()), key=lambda card: -card[0])
    return tags.main(
        tags.h1("What if?"),
        tags.p("Choose a model, move its levers, and see what changes, where and for whom."),
        tags.p(fault, class_="warning", role="alert") if fault else None,
        tags.div([card for _, card in cards], class_="cards"),
        id="choice",
    )


def _card(name: str) -> tuple[int, Tag]:
    try:
        bench = Bench.of(name)
    except NordagriError as error:
        return 0, tags.div(tags.h2(name), tags.p(capital(str(error)), class_="warning"))
    levers = " · ".join(lever.label for lever in bench.levers)
    pace = "Runs when you ask" if bench.is_slow else "Answers as you move a lever"
    return len(bench.levers), tags.a(
        tags.h2(bench.model.title),
        tags.p(levers or _NO_LEVERS),
        tags.p(pace, class_="pace") if levers else None,
        href=address_of(name),
    )


def _bench(bench: Bench) -> Tag:
    controls = tags.section(
        tags.h1(bench.model.title),
        _bases(bench),
        tags.div(tags.h2("Levers"), _button("Reset all", id="reset"), class_="row"),
        [_lever(lever, number) for number, lever in enumerate(bench.levers)] or tags.p(_NO_LEVERS),
        id="controls",
        aria_label="The policy",
    )
    downloads = [tags.a(label, download=file) for label, file in DOWNLOADS.items()]
    invitation = "Set the levers, and press Run." if bench.is_slow else "Solving the base…"
    headline = tags.section(
        _running(bench) if bench.is_slow else None,
        tags.p(invitation, id="sentence", class_="answer", aria_live="polite"),
        tags.pre(id="cause", class_="warning", role="alert", hidden=True),
        id="headline",
        aria_label="The answer",
    )
    return tags.main(
        controls,
        headline,
        tags.div(
            tags.p(id="policy", class_="note"), tags.span("Download"), downloads, id="downloads"
        ),
        tags.div(id="report"),
        tags.script(src="static/app.js"),
        id="bench",
        data_model=bench.name,
        data_base=bench.base,
    )


def _button(text: str, **attributes: Any) -> Tag:
    # Shiny would hold every input back for a button that submits.
    return tags.button(text, type="button", **attributes)


def _bases(bench: Bench) -> TagChild:
    options = [
        tags.option(base.label, value=base.scenario, selected=base.scenario == bench.base)
        for base in bench.model.page.bases
    ]
    if len(options) == 1:
        return tags.p(f"Base: {bench.model.page.bases[0].label}", class_="note")
    return tags.label("Base", tags.select(options), class_="base") if options else None


def _running(bench: Bench) -> Tag:
    years = tags.input(type="number", min=1, value=bench.usual_years(), placeholder="usual")
    return tags.div(
        tags.label("Years", years, id="years") if bench.has_years else None,
        _button("Run", id="run", disabled=True),
        tags.progress(max=1, value=0, aria_label="Progress"),
        tags.span(id="status", role="status", class_="note"),
        id="running",
    )


def _lever(lever: Lever, number: int) -> Tag:
    """The box holds the position, and is empty for a lever that is off. The slider follows it."""
    name = f"lever{number}"
    ends: dict[str, Any] = {"min": lever.low, "max": lever.high}
    step = 10 ** math.floor(math.log10((lever.high - lever.low) / _LEAST_STEPS or 1))
    box = tags.input(
        ends,
        type="number",
        step="any",
        value=lever.neutral,
        placeholder="off",
        autocomplete="off",
        aria_label=f"{lever.label}, in {lever.unit}" if lever.unit else lever.label,
    )
    low, high = (position(lever, end, with_unit=False) for end in ends.values())
    is_long = len(lever.unit) > 1
    # A long unit stands under the slider, where it leaves the label its room.
    remark = ", ".join(filter(None, (lever.unit * is_long, _when(lever))))
    return tags.div(
        tags.div(
            tags.label(lever.label, for_=name),
            _button("↺", title="Reset", aria_label=f"Reset {lever.label}"),
            box,
            tags.span(lever.unit, class_="unit") if lever.unit and not is_long else None,
            class_="row",
        ),
        tags.input(ends, type="range", id=name, step=step, autocomplete="off"),
        tags.div([tags.span(t) for t in (low, remark, high)], class_="row ends"),
        class_="lever",
        data_label=lever.label,
        data_unit=lever.unit,
    )


def _when(lever: Lever) -> str:
    first, last = lever.from_year, lever.to_year
    if first and last:
        return f"in {first}" if first == last else f"{first}–{last}"
    return f"from {first}" if first else f"until {last}" if last else ""
