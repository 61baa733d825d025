"""The one check that what meets in a question is of one model, base year and set of tables.

A scenario and those that it extends, a user's tables, and an earlier run are each held to it.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from nordagri.core.book import Index
from nordagri.core.errors import Fault, InputError, first_few
from nordagri.core.originals import Cells, Original, is_same
from nordagri.core.scenario import Scenario
from nordagri.core.tables import TableSpec

ENOUGH_SIGNS = 3
"""Fewer signs than this may be another base year's by chance."""


class OtherBaseYearError(InputError):
    """Tables are of ``edition``, and the question is about another."""

    def __init__(self, faults: str | Fault | Iterable[Fault], edition: str = "") -> None:
        super().__init__(faults)
        self.edition = edition


def check_chain(chain: Sequence[Scenario]) -> None:
    """A scenario may not take over the changes that were written for another base year."""
    named = [(position, link) for position, link in enumerate(chain) if link.edition]
    for position, link in named[1:]:
        first = named[0][1]
        has_changes = any(own.changes or own.levers for own in chain[position:])
        if link.edition != first.edition and has_changes:
            raise InputError(
                f"'{first.name}' is for the base year {first.edition}, and builds on "
                f"'{link.name}', whose changes are for {link.edition}"
            )


def check_tables(
    scenario: Scenario, edition: str, tables: Mapping[str, Sequence[TableSpec]]
) -> None:
    """A change to a table that only another base year has is named as that, not as misspelt."""
    homes = {spec.name: year for year, specs in tables.items() for spec in specs}
    homes |= {spec.name: edition for spec in tables[edition]}
    for change in scenario.changes:
        if (home := homes.get(change.table.casefold(), edition)) != edition:
            cause = (
                f"unknown table '{change.table}' in the base year {edition}; it is one of {home}, "
                f'so extend a scenario of that year, or write edition = "{home}"'
            )
            raise InputError(Fault(cause, change.origin or None))


def check_index(index: Index, models: Sequence[str], edition: str, place: str) -> None:
    """Tables that name their model and base year are for no other."""
    if index.model is not None and index.model not in models:
        raise InputError(Fault(f"holds the tables of {index.model}, not of {models[0]}", place))
    if index.edition not in (None, edition):
        raise other_base_year(str(index.edition), edition, models[0], place)


def other_base_year(theirs: str, ours: str, model: str, place: str) -> OtherBaseYearError:
    """The refusal of tables."""
    cause = (
        f"holds tables of {theirs}, and the scenario is for {ours}; choose a scenario for "
        f"{theirs}, or start from 'nordagri init {model} DIR --edition {ours}'"
    )
    return OtherBaseYearError(Fault(cause, place), theirs)


def rival(
    tables: Mapping[str, Cells],
    edition: str,
    versions: Mapping[str, Sequence[Original]],
    enough: int = ENOUGH_SIGNS,
) -> str | None:
    """Another base year that these tables were plainly copied from, if there is one.

    ``versions`` are each base year's bundled tables, today's and each release's.
    """
    signs = {name: _signs(tables, own) for name, own in versions.items()}
    ours = signs.pop(edition)
    for name, theirs in sorted(signs.items(), key=lambda entry: -len(entry[1])):
        if len(theirs - ours) >= max(enough, 2 * len(ours - theirs) + 1):
            return name
    return None


def _signs(tables: Mapping[str, Cells], versions: Sequence[Original]) -> set[tuple[Any, ...]]:
    """The values and sources that the tables share with a base year. Zero is anyone's."""
    signs: set[tuple[Any, ...]] = set()
    for version in versions:
        for name, cells in tables.items():
            were = version.tables.get(name, {})
            for key in cells.keys() & were.keys():
                if cells[key].value and is_same(were[key].value, cells[key].value):
                    signs.add((name, "value", were[key].value))
                if cells[key].source and cells[key].source == were[key].source:
                    signs.add((name, "source", key))
    return signs


def other_tables(first: Mapping[str, Any], second: Mapping[str, Any]) -> list[str]:
    """The tables that the records of two runs started from in different versions."""
    one, two = first.get("table_hashes", {}), second.get("table_hashes", {})
    # A table that only one release has is no difference that a user made.
    return [name for name in one if name in two and one[name] != two[name]]


def check_kept_run(kept: Mapping[str, Any], wanted: Mapping[str, Any]) -> None:
    """An earlier run is a base only for a run on the same tables. Both are given as records."""
    one, two = kept.get("set_hashes", {}), wanted["set_hashes"]
    sets = [name for name in one if two.get(name, one[name]) != one[name]]
    if not (tables := other_tables(kept, wanted) + sets):
        return
    names = first_few(tables)
    if sets or any(
        name in (record.get("edits") or {}) for record in (kept, wanted) for name in tables
    ):
        advice = "give both runs the same --data"
    else:
        advice = "the bundled tables have changed since, so run the base again"
    raise InputError(
        f"the base was run on other tables than the policy would be ({names}), so their "
        f"difference would not be the effect of the policy; {advice}"
    )
