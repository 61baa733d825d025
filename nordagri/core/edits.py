"""How a user's tables differ from the bundled ones."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from nordagri.core.errors import Caveat, first_few
from nordagri.core.language import message
from nordagri.core.originals import is_same
from nordagri.core.scenario import Change
from nordagri.core.tables import YEAR, Key, Row, Table

_SUSPICIOUS_FACTOR = 100
_NEAR_ZERO = 0.1  # a trend or a gap can have either sign, so its ratio to another says nothing
_CELLS_KEPT = 1000


class Edit(NamedTuple):
    """One cell that differs. A row that a table lacks has no value."""

    table: Table
    key: Key
    bundled: float | None
    value: float | None

    @property
    def where(self) -> dict[str, Any]:
        """The cell's label for each key."""
        return dict(zip(self.table.spec.keys, self.key, strict=True))

    def change(self) -> Change:
        """The change that makes this edit to the bundled table."""
        return Change(self.table.spec.name, self.where, set=self.value, remove=self.value is None)


def find_edits(table: Table, bundled: Table) -> list[Edit]:
    """The cells in which a table differs from the bundled one."""
    edits = []
    for key in {**bundled.rows, **table.rows}:
        old, new = (row and row.value for row in (bundled.rows.get(key), table.rows.get(key)))
        if old is None or new is None or not is_same(old, new):
            edits.append(Edit(table, key, old, new))
    return edits


def without_false_credit(table: Table, bundled: Table) -> Table:
    """An edited value counts as assumed, unless the user has given it a source of its own."""
    rows = dict(table.rows)
    for _, key, old, new in find_edits(table, bundled):
        was = bundled.rows.get(key)
        if was and new is not None and was.source and rows[key].source == was.source:
            rows[key] = Row(new, note=f"edited; the bundled value is {old:g}")
    return table.with_rows(rows)


def edit_record(edits: Iterable[Edit]) -> dict[str, Any]:
    """What a run keeps of the edits: by table, their number and the first cells."""
    record: dict[str, Any] = {}
    for edit in edits:
        table, key, bundled, value = edit
        entry = record.setdefault(table.spec.name, {"count": 0, "cells": []})
        entry["count"] += 1
        if entry["count"] <= _CELLS_KEPT:
            where = edit.where
            # A bundled row may have a label that the user's sets lack, and so no unit.
            known = all(x in table.sets[k].labels for k, x in where.items() if k in table.sets)
            unit = table.unit(key) if known else ""
            cell = {"where": where, "bundled": bundled, "value": value, "unit": unit}
            entry["cells"].append(cell)
    return record


def far_off(edits: Iterable[Edit]) -> list[Caveat]:
    """A warning for each table with values of another size: a wrong unit or decimal mark."""
    found: dict[Table, list[str]] = {}
    for table, key, old, new in edits:
        if old and new and not 1 / _SUSPICIOUS_FACTOR < abs(new / old) < _SUSPICIOUS_FACTOR:
            allowed = table.measure(key)
            if -1 <= allowed.low < 0 and max(abs(old), abs(new)) < _NEAR_ZERO:
                continue
            found.setdefault(table, []).append(
                f"{table.describe(key)} is {new:g} {table.unit(key)}, "
                f"{new / old:.4g} times the bundled {old:g}"
            )
    return [
        Caveat(
            f"{table.file}: {cells[0]}"
            + (
                f", and {len(cells) - 1} more of its values are as far off"
                if len(cells) > 1
                else ""
            )
            + ". Check the unit and the decimal mark."
        )
        for table, cells in found.items()
    ]


def removed(edits: Iterable[Edit]) -> list[Caveat]:
    """A warning for each table that lacks bundled rows, as when only filtered rows were copied."""
    found: dict[Table, list[str]] = {}
    for edit in edits:
        table = edit.table
        # A series may be shorter, and a label that is gone takes its rows with it.
        is_lost = edit.value is None and edit.bundled and YEAR not in table.spec.keys
        if is_lost and all(table.sets[key].find(label) for key, label in edit.where.items()):
            found.setdefault(table, []).append(" ".join(edit.key))
    return [
        Caveat(
            message(
                "Rows that your table {table} lacks are removed, and do not stay as bundled: "
                "{count:,} in all ({rows}). To change only some rows, keep the others too.",
                table=table.spec.name,
                count=len(rows),
                rows=first_few(rows),
            )
        )
        for table, rows in found.items()
    ]


def overtaken(edits: Iterable[Edit]) -> list[Caveat]:
    """A warning for each table with edits of values that a later release has changed too."""
    found: dict[str, list[Edit]] = {}
    for edit in edits:
        found.setdefault(edit.table.spec.name, []).append(edit)
    return [
        Caveat(
            message(
                "Values that you edited in {table} have changed in the bundled table since: "
                "{rows}. Yours stand. The first is {value:g}, and is now bundled as {bundled:g}.",
                table=name,
                rows=first_few([" ".join(map(str, edit.key)) for edit in own]),
                value=own[0].value,
                bundled=own[0].bundled,
            )
        )
        for name, own in found.items()
    ]


def absorbed(edits: Sequence[Edit]) -> list[Caveat]:
    """The warning of a model that is calibrated to whatever tables it is given."""
    if not edits:
        return []
    tables = list(dict.fromkeys(edit.table.spec.name for edit in edits))
    cells = "1 value differs" if len(edits) == 1 else f"{len(edits):,} values differ"
    return [
        Caveat(
            f"{cells} from the bundled tables ({first_few(tables)}). Edited tables describe the "
            "base year, and the calibration absorbs them, so this run does not show their effect "
            "as a policy. For that, put the change in a scenario, or give the tables to 'nordagri "
            "effect'. If they are your own base year, name an `own_base_year` in their index."
        )
    ]
