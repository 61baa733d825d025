"""Edited tables as a policy: each cell that differs becomes a change."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from nordagri.core.edits import far_off, removed
from nordagri.core.errors import Fault, InputError, counted
from nordagri.core.inputs import Schema
from nordagri.core.language import message
from nordagri.core.policy_sheet import LEVERS_UNREAD
from nordagri.core.scenario import Scenario
from nordagri.core.scenario_files import named_scenarios, read_scenario
from nordagri.core.sources import Data
from nordagri.core.user_tables import fitting_editions
from nordagri.studies.comparison.inputs import Difference, cell
from nordagri.studies.wording import listed, words


def edition_of(tables: Data, schema: Schema) -> tuple[str | None, list[str]]:
    """The base year that the tables name or can only be of, and a note if it had to be chosen."""
    fitting = fitting_editions(schema, tables) if schema.editions else [""]
    if len(fitting) == 1:
        return fitting[0] or None, []
    files = named_scenarios(schema.folder)
    bases = {
        own.edition or schema.edition: own.name
        for own in map(read_scenario, reversed(files.values()))
        if not (own.changes or own.levers or own.extends)
    }
    years, names = " or of ".join(fitting), [bases.get(year, "NAME") for year in fitting]
    if isinstance(tables, Mapping):
        # Programs have relied on the model's first base year here, so it stays, and is said.
        text = message(
            "The tables fit several base years, and were taken for those of {year}. For another, "
            "name a `base`, such as `{base}`.",
            year=fitting[0],
            base=names[1],
        )
        return fitting[0], [text]
    advice = " or ".join(f"--base {name}" for name in names)
    raise InputError(Fault(f"could be tables of {years}; say which, with {advice}", str(tables)))


def edited_policy(
    tables: Data,
    schema: Schema,
    base: Scenario,
    data: Data | None,
    from_year: int | None,
    *,
    has_levers: bool = False,
    usual_year: int | None = None,
) -> tuple[Scenario, list[Difference], list[str]]:
    """The scenario that makes the edits, the cells that it changes, and what is doubtful.

    With no ``from_year``, the edits of tables that can take a year start in ``usual_year``.
    """
    place = "the tables given" if isinstance(tables, Mapping) else str(tables)
    start = Scenario(edition=base.edition)
    edited, own = schema.load(start, tables), schema.load(base, data)
    if edited.own_base_year:
        cause = f"is the base year '{edited.own_base_year}' by its index, and so no policy"
        raise InputError(Fault(f"{cause}; give it as --data, or take the name out", place))
    bundled = schema.load(start).sets
    for name, labels in edited.sets.items():
        if labels.digest not in (own.sets[name].digest, bundled[name].digest):
            cause = f"changes the set '{name}', and a policy can only change numbers"
            raise InputError(Fault(f"{cause}; run it with --data", place))

    edits = []
    for edit in edited.edits:
        was = own.unchanged(edit.table.spec.name).rows.get(edit.key)
        if (was and was.value) != edit.value:
            edits.append(edit._replace(bundled=was.value if was else None))
    if not (edits or has_levers):
        cause = (
            "no cell differs from the model's tables and no lever is moved, so there is no policy"
        )
        raise InputError(Fault(". ".join([cause, *(d.text for d in edited.doubts)]), place))
    specs = {edit.table.spec.name: edit.table.spec for edit in edits}
    if from_year is not None and (fixed := [n for n, spec in specs.items() if not spec.dated]):
        raise InputError(f"{listed(fixed)} cannot change from a given year; leave the year out")

    changes, cells = [], []
    for edit in edits:
        name, unit = edit.table.spec.name, edit.table.unit(edit.key)
        part = words(name) if len(edits) > len(specs) else None
        year = from_year or (usual_year if specs[name].dated else None)
        changes.append(replace(edit.change(), from_year=year, part=part, origin=place))
        when = f" from {year}" if year is not None else ""
        was = own.table(name, year).rows.get(edit.key)
        kind, label, before, after = cell(
            name, edit.key, was.value if was else None, edit.value, unit
        )
        cells.append((kind, label, before, after + when))
    doubts = (*removed(edits), *far_off(edits), *edited.doubts)
    notes = [doubt.text for doubt in doubts if doubt != LEVERS_UNREAD]
    count = counted(len(edits), "cell")
    name = "edited tables" if isinstance(tables, Mapping) else Path(tables).resolve().stem
    description = f"{count} edited in {listed([words(name) for name in specs])}" if edits else ""
    return Scenario(changes, name=name, description=description, edition=base.edition), cells, notes
