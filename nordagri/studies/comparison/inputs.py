"""What sets two runs' inputs apart: changes, cells of tables, and options."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from nordagri.core.base_years import other_tables
from nordagri.core.results import Results
from nordagri.studies.comparison.changes import (
    Entry,
    describe,
    policies,
    policy_key,
    recorded_changes,
)
from nordagri.studies.names import Names

COLUMNS = ["kind", "input", "base", "value"]
Difference = tuple[str, str, str, str]
"""The kind of input, its name, and how it stands in the base and in the run."""

EXTENSION = "extension"
"""In the record of a run that a modeller added to, and that its scenario cannot make again."""
_VERSIONS = ("one version", "another version")


def cell(
    table: str, labels: Sequence[Any], before: float | None, after: float | None, unit: str
) -> Difference:
    """One cell that differs."""
    old, new = ("no row" if x is None else f"{x:,.10g} {unit}" for x in (before, after))
    return "cell", f"{table}: {', '.join(map(str, labels))}", old, new


def input_differences(
    base: Results, run: Results, entries: Sequence[Entry], names: Names
) -> Iterator[Difference]:
    """Everything that the two runs record differently. ``entries`` are their aligned changes."""
    changed = {policy_key(entry.change) for entry in entries if entry.side != "both"}
    entries = [entry for entry in entries if policy_key(entry.change) in changed]
    for name, positions in policies([entry.change for entry in entries]).items():
        before, after = (
            describe(names, [entries[p].change for p in positions if entries[p].side != other])
            for other in ("run", "base")
        )
        order = ", in another order among the changes" if before == after else ""
        yield "change", name, before or "unchanged", (after or "unchanged") + order

    editions = Names.of(base).edition, names.edition
    if editions[0] != editions[1]:
        yield "edition", "base year", *editions
        return
    first, second = base.record, run.record
    tables = other_tables(first, second)
    recorded = {EXTENSION: "constraints added in Python", **names.page.recorded}
    for name in tables:
        yield from _cells(name, first.get("edits"), second.get("edits"))
    options = {k: label for k, label in recorded.items() if first.get(k) != second.get(k)}
    for key, label in options.items():
        values = (_option(first.get(key)), _option(second.get(key)))
        yield "option", label, *(_VERSIONS if key.endswith("_hash") else values)
    is_same = recorded_changes(base) == recorded_changes(run) and not (tables or options)
    same_tables = first.get("table_hashes") == second.get("table_hashes")
    if is_same and same_tables and first.get("input_hash") != second.get("input_hash"):
        yield "data", "labels or files beside the tables", *_VERSIONS


def _cells(table: str, *edits: Mapping[str, Any] | None) -> Iterator[Difference]:
    """Each run records its edits to the bundled table, unless an earlier release made it."""
    entries = [(own or {}).get(table, {"count": 0, "cells": []}) for own in edits]
    one, two = ({tuple(c["where"].values()): c for c in entry["cells"]} for entry in entries)
    cut = [own for own, e in zip((one, two), entries, strict=True) if e["count"] > len(own)]
    found = []
    for key, known in (one | two).items():
        before, after = (
            own[key]["value"] if key in own else known["bundled"] for own in (one, two)
        )
        if before != after and all(key in own for own in cut):
            found.append(cell(table, key, before, after, known["unit"]))
    if None in edits or not found:
        yield "table", table, *_VERSIONS
        return
    yield from found
    if cut:
        counts = [entry["count"] for entry in entries]
        yield "table", table, f"{counts[0]:,} cells edited in all", f"{counts[1]:,} cells edited"


def _option(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key} {entry}" for key, entry in value.items())
    return "not given" if value is None else str(value)
