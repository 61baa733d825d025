"""Carrying a user's edits from the tables that they were made in over to today's.

A cell that the user left as it was follows the bundled tables. One that they changed stands.
"""

from collections.abc import Mapping
from typing import NamedTuple

from nordagri.core.edits import Edit
from nordagri.core.files import Records
from nordagri.core.originals import (
    Cells,
    Labels,
    checksum,
    is_same,
    plain_key,
    record_keys,
    set_labels,
)
from nordagri.core.sets import LabelSet, SetSpec
from nordagri.core.tables import YEAR, Key, Row, Table, TableSpec


class Merged(NamedTuple):
    """``renewed`` counts the values that followed the bundled table.

    ``overtaken`` are edits of values that have changed in the bundled table too.
    """

    table: Table
    renewed: int
    overtaken: list[Edit]


def merged_table(own: Table, were: Cells, bundled: Table) -> Merged:
    """``own`` already has the rows that came later."""
    rows: dict[Key, Row] = {}
    renewed, overtaken = 0, []
    for key, row in own.rows.items():
        was, now = were.get(plain_key(key)), bundled.rows.get(key)
        if was is None:
            rows[key] = row
            continue
        has_moved = now is None or not is_same(was.value, now.value)
        source = checksum(row.source)
        if not is_same(was.value, row.value):
            has_old_credit = source and source == was.source
            rows[key] = Row(row.value, note=f"edited from {was.value:g}") if has_old_credit else row
            if now and has_moved and not is_same(now.value, row.value):
                overtaken.append(Edit(own, key, now.value, row.value))
        elif source not in (0, was.source):
            # A source of their own says that the user stands by the value.
            rows[key] = row
        else:
            renewed += has_moved
            if now:
                rows[key] = now
    return Merged(own.with_rows(rows), renewed, overtaken)


def fitting_rows(bundled: Table, sets: Mapping[str, LabelSet]) -> dict[Key, Row]:
    """The bundled rows whose labels are in a user's sets."""
    spec = bundled.spec
    axes = [None if k == YEAR else set(spec.key_sets(sets)[k]) for k in spec.keys]
    return {
        key: row
        for key, row in bundled.rows.items()
        if all(axis is None or label in axis for axis, label in zip(axes, key, strict=True))
    }


def retired_lines(
    records: Records, spec: TableSpec, sets: Mapping[str, LabelSet], were: Cells, bundled: Table
) -> dict[int, tuple[str, ...]]:
    """The keys, by position, of a release's rows that have a label which the model has dropped."""
    axes = spec.key_sets(sets)
    return {
        position: key
        for position, key in enumerate(record_keys(records, spec.keys))
        if key in were
        if any(
            name != YEAR and axes[name].find(text) is None and bundled.sets[name].find(text) is None
            for name, text in zip(spec.keys, key, strict=True)
        )
    }


def record_labels(records: Records, name: str) -> Labels:
    """A set's file, before it is checked."""
    columns = [column for column in records.columns if column not in (name, "description")]
    return {
        label: {column: records.columns[column][i] for column in columns}
        for i, label in enumerate(records.columns[name])
    }


def with_later_columns(records: Records, spec: SetSpec, bundled: LabelSet) -> Records:
    """A set's file with today's columns. One that it lacks is as bundled."""
    labels = [bundled.find(label) or "" for label in records.columns[spec.name]]
    columns = {spec.name: records.columns[spec.name]}
    for name in (*spec.parents, *spec.attributes):
        later = [bundled.columns[name].get(label, "") for label in labels]
        columns[name] = records.columns.get(name, later)
    if "description" in records.columns:
        columns["description"] = records.columns["description"]
    return Records(records.file, records.rows, columns)


def merged_set(
    records: Records, spec: SetSpec, were: Labels, bundled: LabelSet, sets: Mapping[str, LabelSet]
) -> Records:
    """A set's file with today's columns, and with the labels and cells that have changed since."""
    today, own = set_labels(bundled), records.columns[spec.name]
    lines = []
    for position, (row, label) in enumerate(zip(records.rows, own, strict=True)):
        if label in were and label not in today:
            continue
        line = {name: cells[position] for name, cells in records.columns.items()}
        for name, was in were.get(label, {}).items():
            if line.get(name) == was:
                line[name] = today[label][name]
        lines.append((row, line))
    for label in today:
        has_parents = all(sets[parent].find(today[label][parent]) for parent in spec.parents)
        if label not in were and label not in own and has_parents:
            cells = {name: column[label] for name, column in bundled.columns.items()}
            lines.append((0, cells | {spec.name: label}))
    columns = {name: [line.get(name, "") for _, line in lines] for name in records.columns}
    return Records(records.file, [row for row, _ in lines], columns)
