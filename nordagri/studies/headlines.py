"""The few rows of a run's summary that answer the question, and the caveats beside them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import pandas as pd

from nordagri.core.errors import Caveat
from nordagri.core.page import Headline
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


class Note(NamedTuple):
    """A caveat, or a run's warning. Its ``mark`` is on the figures that it concerns."""

    text: str
    mark: str = ""
    is_warning: bool = False

    def __str__(self) -> str:
        return f"[{self.mark}] " * bool(self.mark) + "Warning: " * self.is_warning + self.text


def beside(
    variables: Sequence[str],
    warnings: Iterable[Caveat],
    caveats: Iterable[Caveat],
    *,
    is_first: bool = True,
) -> tuple[list[str], list[Note]]:
    """The marks of some figures, given by their variables, and the notes to put beneath them.

    The first figures of a page also get every other warning, and the caveats that concern all.
    """
    marks: list[list[str]] = [[] for _ in variables]
    notes, unmarked = list[Note](), list[Note]()
    for is_warning, doubts in ((True, warnings), (False, caveats)):
        for doubt in dict.fromkeys(doubts):
            concerned = [m for m, v in zip(marks, variables, strict=True) if v in doubt.variables]
            if concerned:
                notes.append(Note(doubt.text, str(len(notes) + 1), is_warning))
                for mark in concerned:
                    mark.append(notes[-1].mark)
            elif is_first and (is_warning or not doubt.variables):
                unmarked.append(Note(doubt.text, "", is_warning))
    ordered = sorted([*notes, *unmarked], key=lambda note: not note.is_warning)
    return [",".join(mark) for mark in marks], ordered
