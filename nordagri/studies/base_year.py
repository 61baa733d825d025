"""Naming the base year that an answer rests on."""

from collections.abc import Iterable

from nordagri.core.language import phrase
from nordagri.core.results import Results
from nordagri.studies.names import Names


def base_year_of(runs: Iterable[Results]) -> str:
    """A sentence for each base year among the runs; none for a model that has no such year."""
    said = []
    for run in runs:
        if own := run.recorded("own_base_year"):
            said.append(phrase("The base year is your own: {name}.", name=own))
        elif year := run.recorded("base_year") or Names.of(run).edition:
            said.append(phrase("The base year is {year}.", year=str(year)))
    return " ".join(dict.fromkeys(said))
