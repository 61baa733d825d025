"""The sheet that a comparison opens with, for a reader who is no economist, to be handed on."""

import math
from collections.abc import Iterator, Mapping, Sequence

from nordagri.core.language import phrase, translated
from nordagri.report.page import Block, KeyFigure, SideBySide
from nordagri.studies import Comparison
from nordagri.studies.comparison.findings import Findings
from nordagri.studies.comparison.paths import Effect, distinct
from nordagri.studies.comparison.policy_words import measures
from nordagri.studies.comparison.scorecard import SCORECARD
from nordagri.studies.comparison.views import aim_notes, in_year, range_notes
from nordagri.studies.headlines import Note, beside, example_labels
from nordagri.studies.wording import (
    amount,
    for_anyone,
    for_change,
    number,
    percent,
    rescaled,
    rough,
    unit_name,
)

MOST_NOTES = 4
_MOST_AIMS = 4


def aims(answer: Findings) -> list[Effect]:
    """What the sentence states and the policy bears on, but for what the scorecard has."""
    if answer.is_led:
        return [row for row in answer.leading if row not in answer.scorecard]
    needed = {row.key for row in (*answer.stated, *answer.beside) if row not in answer.scorecard}
    rows = (*answer.scorecard, *answer.stated, *answer.beside, *answer.touched, *answer.leading)
    found = [row for row in distinct(rows) if row not in answer.scorecard]
    return found[: max(len(needed), _MOST_AIMS - len(answer.derived))]


def key_figure(answer: Findings, row: Effect) -> KeyFigure:
    """A result's change, with its per cent and the level that it starts from."""
    factor, unit = for_change(row.clear, row.unit)
    details = []
    if row.variable == SCORECARD and answer.page.scorecard:
        # The parties share a unit, so that they can be seen to add up.
        factor, unit = for_change(max(abs(r.clear) for r in answer.parties) / 10, row.unit)
        details += [
            translated(p.note) for p in answer.page.scorecard.parties if p.label == row.item
        ]
    elif row.base and row.variable not in answer.page.without_percent:
        if not math.isnan(row.percent) and unit != "percentage points":
            details.append(percent(row.percent if row.moves else 0))
        details.append(phrase("base\u00a0{level}", level=number(rough(factor * row.base))))
    is_dated = row.year != answer.year or not answer.scorecard
    return KeyFigure(
        in_year(answer.label(row), row.year if is_dated else None),
        number(rough(factor * row.clear), signed=True),
        unit_name(unit),
        "; ".join(details),
        range=_range(answer.range_of(row), factor, signed=True),
        tone=_tone(answer, row, row.clear),
    )


def _tone(answer: Findings, row: Effect, change: float) -> str:
    worth = answer.tone(row) * change
    return "good" if worth > 0 else "bad" if worth < 0 else ""


def _range(ends: tuple[float, float] | None, factor: float, *, signed: bool) -> str:
    if ends is None:
        return ""
    low, high = (number(rough(factor * end), signed=signed) for end in ends)
    if low == high:
        return phrase("The same in all cases")
    return phrase("Range {low} to\u00a0{high}", low=low, high=high)


def aim_figures(answer: Findings) -> list[KeyFigure]:
    """What the policy aims at, and what each unit of that costs."""
    derived = []
    for figure, value in answer.derived:
        factor = rescaled(value, figure.unit)[0]
        within = _range(answer.derived_range(figure), factor, signed=False)
        label, note = translated(figure.label), translated(figure.note)
        derived.append(KeyFigure(label, *amount(value, figure.unit), note, range=within))
    return [*(key_figure(answer, row) for row in aims(answer)), *derived]


def alerts(comparison: Comparison) -> list[str]:
    """What must be read right beside the sentence."""
    notices = (text for name in list(comparison.runs)[1:] for text in comparison._notices(name))
    return [
        *filter(None, [" ".join(dict.fromkeys(notices))]),
        *example_labels(comparison.runs.values()),
        *map(translated, comparison.notes),
    ]


def notes_of(answers: Sequence[Findings]) -> list[Note]:
    """The runs' warnings, and the caveats on the sheet's figures: the weightiest first."""
    variables = [v for answer in answers for v in answer.variables_shown]
    warnings = [warning for answer in answers for warning in answer.warnings]
    caveats = [caveat for answer in answers for caveat in answer.caveats]
    found = [note._replace(mark="") for note in beside(variables, warnings, caveats)[1]]
    order = {translated(caveat.text): place for place, caveat in enumerate(dict.fromkeys(caveats))}
    own = [note for answer in answers for note in (*range_notes(answer), *aim_notes(answer))]
    rest = sorted((note for note in found if not note.is_warning), key=lambda n: order[n.text])
    return list(dict.fromkeys((*(note for note in found if note.is_warning), *own, *rest)))


def on_sheet(notes: Sequence[Note], room: int) -> tuple[list[Note], list[Note]]:
    """Those that anyone can read and that there is room for, and those that must come later."""
    shown: list[Note] = []
    later: list[Note] = []
    for note in notes:
        text = for_anyone(note.text)
        if not text and note.is_warning:
            text = phrase("The model gave a technical warning. Ask a modeller before you use this.")
        plain = note._replace(text=text)
        if text and plain not in shown:
            (shown if len(shown) < room else later).append(plain)
    if shown and (hidden := sum(note.is_warning for note in later)):
        more = phrase("Further warnings follow on the next page: {count}.", count=hidden)
        shown[-1] = shown[-1]._replace(text=f"{shown[-1].text} {more}")
    return shown, later


def side_by_side(answers: Mapping[str, Findings]) -> Iterator[Block]:
    """Several runs' policies, and then their figures. Two also get the gap between them."""
    parts = {name: dict(measures(a.base, a.run, a.names)) for name, a in answers.items()}
    terms = dict.fromkeys(term for own in parts.values() for term in own)
    rows = [(term, "", [(own.get(term, "–"), "") for own in parts.values()]) for term in terms]
    gap = [phrase("Difference")] if len(answers) == 2 else []
    if rows:
        # An empty column keeps each run over its figures.
        padded = [(term, unit, [*cells, *(("", "") for _ in gap)]) for term, unit, cells in rows]
        yield SideBySide(phrase("The policy"), [*answers, *("" for _ in gap)], padded)
    first = next(iter(answers.values()))
    shown = [*first.scorecard, *(row for answer in answers.values() for row in answer.stated)]
    figures = [_row(row, list(answers.values())) for row in {r.key: r for r in shown}.values()]
    yield SideBySide(phrase("Change from the base"), [*answers, *gap], figures)


def _row(row: Effect, answers: Sequence[Findings]) -> tuple[str, str, list[tuple[str, str]]]:
    """One result of every run, in one year and one unit."""
    first = answers[0]
    year = first.year if row.year and first.scorecard else row.year
    found = (next((r.clear for r in a.path(row) if r.year == year), math.nan) for a in answers)
    changes = list(found)
    if len(changes) == 2:
        changes.append(changes[1] - changes[0])
    largest = max(abs(x) for x in (0, *changes) if not math.isnan(x))
    factor, unit = for_change(largest / 10, row.unit)
    cells = []
    for change in changes:
        size = factor * max(abs(change), largest / 10)
        text = number(rough(factor * change), signed=True, size=size)
        cells.append((text, _tone(first, row, change) if text != "0" else ""))
    return in_year(first.label(row), None if first.scorecard else year), unit_name(unit), cells
