"""Naming the base year that an answer rests on."""

from collections.abc import Iterable

from nordagri.core.language import phrase
from nordagri.core.results import Results
from nordagri.studies.names import Names


def base_year_of(runs: Iterable[Results]) -> str:
    """A sentence for each base year among the runs; none for a model that has no such year."""
    said = (
        base_year_in(
            run.recorded("base_year") or Names.of(run).edition, run.recorded("own_base_year")
        )
        for run in runs
    )
    return " ".join(filter(None, dict.fromkeys(said)))


def base_year_in(year: object, own_name: str | None) -> str:
    """The sentence for a model's base year, or for one that its user has named."""
    if own_name:
        return phrase("The base year is your own: {name}.", name=own_name)
    return phrase("The base year is {year}.", year=str(year)) if year else ""
