"""What was asked, in words for a reader who knows neither the model nor its tables."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from nordagri.core.language import format_number, phrase, translated, translation
from nordagri.core.levers import Lever
from nordagri.core.positions import positions_in
from nordagri.core.results import Results
from nordagri.core.scenario import Change
from nordagri.core.tables import YEAR
from nordagri.studies.comparison.changes import (
    aligned,
    labels_of,
    policies,
    rows_key,
    scenario_name,
    steps_in_words,
)
from nordagri.studies.money import OWN_PRICES
from nordagri.studies.names import Names
from nordagri.studies.wording import capital, for_anyone, inline, listed, unit_name, words

_LONGEST_TITLE, _MOST_IN_TITLE, _MOST_LABELS, _MOST_EDITS = 80, 2, 3, 6
_UNNAMED = ("", "policy", "scenario", "default")


class Measure(NamedTuple):
    """One part of a policy: what it is, and how much of it there is."""

    term: str
    text: str

    def __str__(self) -> str:
        return f"{self.term}: {self.text}"


def measures(base: Results, run: Results, names: Names) -> list[Measure]:
    """The levers that the run moves, its other changes, and what it drops of the base's."""
    entries = aligned(base, run, names)
    moved = {entry.change.lever for entry in entries if entry.side != "both"}
    levers = {lever.name: lever for lever in names.page.levers if lever.name in moved}
    own = [entry.change for entry in entries if entry.side != "base"]
    found = []
    for name, position in positions_in(own).items():
        if name in levers:
            last = [change for change in own if change.lever == name][-1].to_year
            text = position_in_words(levers[name], position, last) + _prices(levers[name], run)
            found.append(Measure(translated(levers[name].label), text))
    edits = [e.change for e in entries if e.side == "run" and e.change.lever not in levers]
    parts = [[edits[i] for i in steps] for steps in policies(edits).values()]
    found += [_edit(steps, names) for steps in parts[:_MOST_EDITS]]
    if len(parts) > _MOST_EDITS:
        found.append(Measure(phrase("Further changes"), format_number(len(parts) - _MOST_EDITS)))
    kept = {change.lever or rows_key(change) for change in own}
    dropped = [e.change for e in entries if (e.change.lever or rows_key(e.change)) not in kept]
    terms = (_term([dropped[i] for i in steps], names) for steps in policies(dropped).values())
    if left_out := list(dict.fromkeys(map(inline, terms))):
        found.append(Measure(phrase("Only in the base"), "; ".join(left_out[:_MOST_EDITS])))
    return found


def value_in_words(lever: Lever, value: float, *, with_unit: bool = True) -> str:
    """A position, with its sign where the lever moves something up or down."""
    number = format_number(value, signed=lever.neutral == 0 and lever.low < 0 < value)
    return f"{number}\u00a0{unit_name(lever.unit)}" if with_unit and lever.unit else number


def position_in_words(lever: Lever, position: float | Mapping[int, float], last: int | None) -> str:
    """A value or a path. ``last`` is the year in which it ends, if it does."""
    if not isinstance(position, Mapping):
        return value_in_words(lever, position)
    (*early, (year, value)) = position.items()
    if len(early) == 2 and early[0][1] == early[1][1] and (early[1][0] + 1, 0) == (year, value):
        # It holds for some years, and then ends.
        (year, value), last, early = early[0], early[1][0], []
    amount = value_in_words(lever, value)
    if len(early) == 1:
        return phrase(
            "from {start} in {first} to {amount} in {year}",
            start=value_in_words(lever, early[0][1], with_unit=False),
            first=early[0][0],
            amount=amount,
            year=year,
        )
    if early:
        steps = [
            *((value_in_words(lever, x, with_unit=False), y) for y, x in early),
            (amount, year),
        ]
        return "; ".join(phrase("{amount} in {year}", amount=x, year=y) for x, y in steps)
    if last is None:
        return phrase("{amount} from {year}", amount=amount, year=year)
    years = year if last == year else f"{year}–{last}"
    return phrase("{amount} in {year}", amount=amount, year=years)


def _prices(lever: Lever, run: Results) -> str:
    """The page's money may be restated, and a lever's never is."""
    currency = run.recorded("currency")
    year = lever.price_year or run.recorded(OWN_PRICES) or run.recorded("price_year")
    if not (currency and currency in lever.unit and year):
        return ""
    return f" ({phrase('in {year} prices', year=year)})"


def _edit(steps: Sequence[Change], names: Names) -> Measure:
    if len({rows_key(change) for change in steps}) > 1:
        return Measure(_term(steps, names), phrase("changed directly in the model's tables"))
    return Measure(_term(steps, names), steps_in_words(names, steps))


def _term(steps: Sequence[Change], names: Names) -> str:
    """A part's own name; or else what the table holds, and the labels of its rows."""
    first = steps[0]
    if first.part:
        return capital(translated(first.part))
    meaning = for_anyone(names.meanings.get(first.table.casefold(), ""))
    what = translation(meaning.partition(". ")[0].rstrip(".")) or phrase("An input of the model")
    labels = [x for key, own in labels_of(first.where).items() if key != YEAR for x in own]
    shown = [*map(names.label, labels[:_MOST_LABELS]), *(["…"] if labels[_MOST_LABELS:] else [])]
    return f"{what} ({', '.join(shown)})" if shown else what


def short_title(run: Results, names: Names) -> str:
    """What the model calls a bundled scenario, or else the scenario's own name."""
    name = scenario_name(run)
    labels = {own.scenario: own.label for own in (names.model.page.bases if names.model else ())}
    label = (labels | {own.scenario: own.label for own in names.page.presets}).get(name)
    return translated(label) if label else capital(translated(words(name or run.model)))


def title_and_lead(run: Results, parts: Sequence[Measure], names: Names) -> tuple[str, str]:
    """A title that a person might have written, and the description if that is not the title."""
    scenario, name = run.recorded("scenario"), scenario_name(run)
    description = translated(scenario.get("description", "")) if isinstance(scenario, dict) else ""
    if any(preset.scenario == name for preset in names.page.presets):
        return short_title(run, names), ""
    if 0 < len(description) <= _LONGEST_TITLE:
        return description, ""
    if len(parts) == 1 and len(str(parts[0])) <= _LONGEST_TITLE:
        return str(parts[0]), description
    terms = [part.term if place == 0 else inline(part.term) for place, part in enumerate(parts)]
    if 0 < len(terms) <= _MOST_IN_TITLE and len(listed(terms)) <= _LONGEST_TITLE:
        return listed(terms), description
    if name in _UNNAMED and len(terms) > 1:
        return phrase("A package of {count} measures", count=len(terms)), description
    return short_title(run, names), description
