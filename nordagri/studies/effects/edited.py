"""Edited tables as a policy: each cell that differs becomes a change."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from nordagri.core.book import is_book, read_index
from nordagri.core.edits import far_off
from nordagri.core.errors import Fault, InputError
from nordagri.core.inputs import Schema
from nordagri.core.scenario import Scenario
from nordagri.core.sets import LabelSet
from nordagri.core.sources import Data
from nordagri.studies.comparison.inputs import Difference, cell
from nordagri.studies.wording import listed, words


def edition_of(tables: Data, schema: Schema) -> str | None:
    """The edition that a workbook names, or else the one that the tables are nearest to."""
    if is_book(tables) and (named := read_index(tables).edition):
        return named
    edits = {}
    for other in (schema, *schema.editions) if schema.editions else ():
        with suppress(InputError):
            edits[other.edition] = len(schema.load(Scenario(edition=other.edition), tables).edits)
    return min(edits, key=edits.__getitem__, default=None)


def edited_policy(
    tables: Data, schema: Schema, base: Scenario, data: Data | None, from_year: int | None
) -> tuple[Scenario, list[Difference], list[str]]:
    """The scenario that makes the edits, the cells that it changes, and what is doubtful."""
    place = "the tables given" if isinstance(tables, Mapping) else str(tables)
    start = Scenario(edition=base.edition)
    edited, own = schema.load(start, tables), schema.load(base, data)
    bundled = schema.load(start).sets
    for name, labels in edited.sets.items():
        if _structure(labels) not in (_structure(own.sets[name]), _structure(bundled[name])):
            cause = f"changes the set '{name}', and a policy can only change numbers"
            raise InputError(Fault(f"{cause}; run it with --data", place))

    edits = []
    for edit in edited.edits:
        was = own.unchanged(edit.table.spec.name).rows.get(edit.key)
        if (was and was.value) != edit.value:
            edits.append(edit._replace(bundled=was.value if was else None))
    if not edits:
        raise InputError(
            Fault("no cell differs from the model's tables, so there is no policy", place)
        )
    specs = {edit.table.spec.name: edit.table.spec for edit in edits}
    if from_year is not None and (fixed := [n for n, spec in specs.items() if not spec.dated]):
        raise InputError(f"{listed(fixed)} cannot change from a given year; leave the year out")

    changes, cells = [], []
    for edit in edits:
        name, unit = edit.table.spec.name, edit.table.unit(edit.key)
        part = words(name) if len(edits) > len(specs) else None
        changes.append(replace(edit.change(), from_year=from_year, part=part, origin=place))
        when = f" from {from_year}" if from_year is not None else ""
        was = own.table(name, from_year).rows.get(edit.key)
        kind, label, before, after = cell(
            name, edit.key, was.value if was else None, edit.value, unit
        )
        cells.append((kind, label, before, after + when))
    notes = [doubt.text for doubt in far_off(edits)]
    if is_book(tables):
        prints = read_index(tables).fingerprints
        hashes = schema.load(start).record()["table_hashes"]
        notes += [
            f"The bundled table {name} has changed since this workbook was made. Check that the "
            "cells listed are your own edits."
            for name in specs
            if prints.get(name, hashes[name]) != hashes[name]
        ]
    count = "1 cell" if len(edits) == 1 else f"{len(edits):,} cells"
    name = "edited tables" if isinstance(tables, Mapping) else Path(tables).resolve().stem
    description = f"{count} edited in {listed([words(name) for name in specs])}"
    return Scenario(changes, name=name, description=description, edition=base.edition), cells, notes


def _structure(labels: LabelSet) -> object:
    return set(labels), {k: dict(v) for k, v in labels.columns.items() if k != "description"}
