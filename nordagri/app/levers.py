"""The levers' markup. app.js moves them."""

import math
from collections.abc import Iterator
from typing import Any

from shiny.ui import Tag, tags

from nordagri.app.bench import Bench
from nordagri.core.language import format_number, phrase, translated
from nordagri.core.levers import Lever
from nordagri.studies.comparison.policy_words import value_in_words
from nordagri.studies.wording import rough, unit_name

_LEAST_STEPS = 40
_NO_LEVEL = ("", "factor", "index", "ratio", "share")


def button(text: str, **attributes: Any) -> Tag:
    """Shiny would hold every input back for a button that submits."""
    return tags.button(text, type="button", **attributes)


def groups(bench: Bench) -> Iterator[Tag]:
    """The levers under their groups, in the order in which those first appear."""
    found: dict[str, list[Tag]] = {}
    for number, lever in enumerate(bench.levers):
        found.setdefault(lever.group, []).append(_lever(bench, lever, f"lever{number}"))
    for group, levers in found.items():
        heading = translated(group) or phrase("Levers")
        yield tags.details(tags.summary(heading, tags.output()), levers, open=True, class_="group")


def _lever(bench: Bench, lever: Lever, name: str) -> Tag:
    """The box holds the position, and is empty for a lever that is off. The slider follows it."""
    label, unit = translated(lever.label), unit_name(lever.unit)
    step = 10 ** math.floor(math.log10((lever.high - lever.low) / _LEAST_STEPS or 1))
    low, high = (value_in_words(lever, end, with_unit=False) for end in (lever.low, lever.high))
    # A browser's own number box would drop the comma of 2,5 if its menus are English.
    box = tags.input(
        type="text",
        class_="value",
        inputmode="decimal" if lever.low >= 0 else None,
        placeholder=phrase("off"),
        autocomplete="off",
        aria_label=phrase("{lever}, in {unit}", lever=label, unit=unit) if unit else label,
        aria_describedby=f"{name}-meaning",
    )
    is_short = len(unit) <= 2
    return tags.div(
        tags.div(
            tags.label(label, for_=name),
            button("↺", class_="reset", aria_label=phrase("Reset {lever}", lever=label)),
            box,
            tags.span(unit, class_="unit") if is_short else None,
            class_="row",
        ),
        tags.input(
            type="range", id=name, min=lever.low, max=lever.high, step=step, autocomplete="off"
        ),
        tags.div(
            [tags.span(text) for text in (low, "" if is_short else _unit(bench, lever), high)],
            class_="row ends",
        ),
        tags.p(phrase("Type a number from {low} to {high}.", low=low, high=high), class_="fault"),
        _years(label, lever.from_year) if lever.from_year else None,
        tags.p(
            translated(lever.meaning),
            " ",
            tags.span(_today(lever), class_="today"),
            id=f"{name}-meaning",
            class_="meaning",
        ),
        class_="lever",
        data_name=lever.name,
        data_label=lever.label,
        data_unit=unit,
        # A lever that stands here is not sent, so the rounding changes no answer.
        data_neutral=None if lever.neutral is None else f"{lever.neutral:.4g}",
        data_year=lever.from_year,
    )


def _unit(bench: Bench, lever: Lever) -> str:
    """The page's money may be restated, and a lever's never is."""
    money, unit = bench.inputs.money, unit_name(lever.unit)
    if money is None or money.currency not in lever.unit:
        return unit
    return f"{unit}, {phrase('in {year} prices', year=lever.price_year or money.base_year)}"


def _years(label: str, first: int) -> Tag:
    """The year of the slider's value, after any earlier steps of a path."""

    def year(name: str) -> Tag:
        return tags.input(
            type="text", inputmode="numeric", class_="year", value=first, aria_label=name
        )

    step = tags.div(
        tags.input(
            type="text", class_="early", aria_label=phrase("Earlier value of {lever}", lever=label)
        ),
        tags.span(phrase("in the year")),
        year(phrase("Year of the earlier value of {lever}", lever=label)),
        button("×", aria_label=phrase("Remove this step")),
        class_="row step",
    )
    return tags.div(
        tags.template(step),
        tags.div(class_="steps"),
        tags.div(
            tags.span(phrase("From"), class_="at-once"),
            tags.span(phrase("Fully from"), class_="phased"),
            year(phrase("Year of {lever}", lever=label)),
            button(phrase("Add an earlier step"), class_="add"),
            class_="row last",
        ),
        class_="when",
    )


def _today(lever: Lever) -> str:
    if lever.operation == "set":
        today = lever.today
        value = phrase("none") if today is None else value_in_words(lever, float(f"{today:.4g}"))
        return phrase("Today: {value}.", value=value)
    if (level := lever.level) and level[1] not in _NO_LEVEL:
        value = f"{format_number(rough(level[0]))}\u00a0{unit_name(level[1])}"
        return phrase("Today: {value}.", value=value)
    return phrase("Today: {value}.", value=value_in_words(lever, lever.neutral or 0))
