"""The few rows of a run's summary that answer the question, and the caveats beside them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import pandas as pd

from nordagri.core.errors import Caveat, InputError, unknown
from nordagri.core.language import phrase, translated
from nordagri.core.page import Headline
from nordagri.core.results import Results
from nordagri.studies.names import Names

_MOST_UNDECLARED = 6
DIAGNOSTICS = ("loop", "example_data")
"""Variables of a summary that describe the run and not the economy."""


def national(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows for the whole country that have a value."""
    return rows[(rows["region"] == "") & rows["value"].notna()]


def select(rows: pd.DataFrame, headline: Headline) -> pd.DataFrame:
    """A headline's rows, earliest year first."""
    chosen = (rows["variable"] == headline.variable) & (rows["item"] == headline.item)
    return national(rows[chosen]).sort_values("year", kind="stable")


def headlines(summary: pd.DataFrame, names: Names) -> list[Headline]:
    """The model's own, or else each variable's total or first item, in the summary's order."""
    rows = national(summary)
    present = dict.fromkeys(zip(rows["variable"].tolist(), rows["item"].tolist(), strict=True))
    if found := [h for h in names.page.headlines if (h.variable, h.item) in present]:
        return found
    items: dict[str, str] = {}
    for variable, item in present:
        if variable not in DIAGNOSTICS and (variable not in items or item in ("", "total")):
            items[variable] = item
    return [Headline(names.series(v, i), v, i) for v, i in items.items()][:_MOST_UNDECLARED]


def find_results(
    wanted: Iterable[str], summary: pd.DataFrame, names: Names
) -> tuple[tuple[str, str], ...]:
    """The results that a user names: as 'area:wheat', 'income', 'wheat' or 'Wheat area'."""
    keys = list(
        dict.fromkeys(zip(summary["variable"].tolist(), summary["item"].tolist(), strict=True))
    )
    full = {f"{v}:{i}" if i else v: (v, i) for v, i in keys}
    known = {i: (v, i) for v, i in reversed(keys) if v in names.page.details}
    for variable in dict.fromkeys(v for v, _ in keys):
        own = [key for key in keys if key[0] == variable]
        wholes = [key for key in own if key[1] in ("", "total")]
        wholes += [h[1:3] for h in names.page.headlines if h[1:3] in own]
        known[variable] = (wholes or own)[0] if wholes or len(own) == 1 else (variable, "?")
    known |= {names.series(*key): key for key in keys} | full
    folded = {name.casefold(): key for name, key in known.items()}
    found = []
    for text in wanted:
        key = folded.get(text.strip().casefold())
        if key is None:
            raise InputError(unknown("result", text, known))
        if key not in keys:
            choices = ", ".join(name for name, own in full.items() if own[0] == key[0])
            raise InputError(f"the result '{text}' needs an item: {choices}")
        found.append(key)
    return tuple(dict.fromkeys(found))


def example_labels(runs: Iterable[Results]) -> list[str]:
    """The labels of runs on generated data, which must never pass for statistics."""
    labels = (run.recorded("example") for run in runs)
    return list(dict.fromkeys(translated(x) for x in labels if isinstance(x, str) and x))


class Note(NamedTuple):
    """A caveat, or a run's warning. Its ``mark`` is on the figures that it concerns."""

    text: str
    mark: str = ""
    is_warning: bool = False

    def __str__(self) -> str:
        text = phrase("Warning: {text}", text=self.text) if self.is_warning else self.text
        return f"[{self.mark}] {text}" if self.mark else text


def beside(
    variables: Sequence[str], warnings: Iterable[Caveat], caveats: Iterable[Caveat]
) -> tuple[list[str], list[Note]]:
    """The marks of some figures, given by their variables, and the notes to put beneath them.

    Every warning is among the notes, and so is a caveat that concerns all results.
    """
    doubts = dict.fromkeys(caveats, False) | dict.fromkeys(warnings, True)
    ordered = sorted(doubts, key=lambda doubt: not doubts[doubt])
    concerning = [[doubt for doubt in ordered if name in doubt.variables] for name in variables]
    marked = dict.fromkeys(doubt for own in concerning for doubt in own)
    marks = {doubt: str(number) for number, doubt in enumerate(marked, start=1)}
    rest = [d for d in ordered if d not in marks and (doubts[d] or not d.variables)]
    notes = [
        Note(translated(doubt.text), marks.get(doubt, ""), doubts[doubt])
        for doubt in (*marks, *rest)
    ]
    notes.sort(key=lambda note: bool(note.mark) or not note.is_warning)
    return [",".join(sorted((marks[d] for d in own), key=int)) for own in concerning], notes
