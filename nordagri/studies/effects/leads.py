"""Checking the results that a user wants to lead with, at the least cost in runs."""

import warnings
from collections.abc import Sequence

import pandas as pd

from nordagri.core.errors import InputError, NordagriError
from nordagri.core.results import Results, summary_frame
from nordagri.core.sources import Data
from nordagri.studies.effects.question import Question
from nordagri.studies.headlines import find_results
from nordagri.studies.names import Names
from nordagri.studies.runs import run_with, takes_years
from nordagri.studies.wording import words

_WORTH_KEEPING = 2.0  # seconds


def check_early(lead: Sequence[str], question: Question, data: Data | None) -> None:
    """Before a run of many years, refuse a name that its first year does not have."""
    model = question.model
    if not (lead and model.horizon and takes_years(model)):
        return
    names = Names(model.schema.model, question.run.edition)
    declared = summary_frame((h.variable, h.item, "", None, 0, "") for h in names.page.headlines)
    # A shadow price may have no row until its limit binds.
    late = [words(x).casefold() for v in names.page.zero_if_absent for x in (v, names.label(v))]
    doubtful = [
        text
        for text in lead
        if _fault(text, declared, names) and not any(x in words(text).casefold() for x in late)
    ]
    if not doubtful:
        return
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            first = run_with(model, question.run, data=data, years=1)
    except NordagriError:
        return
    find_results(doubtful, first.summary, names)


def usable(lead: Sequence[str], run: Results, seconds: float) -> tuple[list[str], list[str]]:
    """The names that the run has, and notes on the others. A quick run is not worth a doubt."""
    names = Names.of(run)
    if seconds < _WORTH_KEEPING:
        find_results(lead, run.summary, names)
    faults = {text: _fault(text, run.summary, names) for text in lead}
    notes = [f"The answer cannot lead with '{text}': {why}" for text, why in faults.items() if why]
    return [text for text, why in faults.items() if not why], notes


def _fault(text: str, summary: pd.DataFrame, names: Names) -> str:
    try:
        find_results([text], summary, names)
    except InputError as error:
        return str(error)
    return ""
