"""The tables of a run: calibrated numbers put in their places, then the scenario's changes."""

from collections import defaultdict
from dataclasses import replace

from nordagri.core.changes import apply_change
from nordagri.core.errors import Fault, InputError
from nordagri.core.inputs import Inputs
from nordagri.core.tables import Key, Row, Table


def refuse(table: Table, cause: str) -> InputError:
    """An error in a table that no single row shows."""
    return InputError(Fault(cause, table.file))


def run_tables(inputs: Inputs, *, changed: bool = True) -> dict[str, Table]:
    """Every table by name, with or without the scenario's changes.

    A calibrated number fills a row that its table lacks, before the changes, so that a change to a
    whole table reaches it too. A row that the table has takes precedence.
    """
    read = inputs.table if changed else inputs.unchanged
    tables = {name: read(name) for name in inputs.table_names}
    for name, fitted in _calibrated_rows(tables).items():
        table = inputs.unchanged(name)
        table = replace(table, _rows=fitted | dict(table.rows))
        for change in inputs.scenario.changes if changed else ():
            if change.table.casefold() == name:
                table = apply_change(table, change)
        tables[name] = table
    return tables


def _calibrated_rows(tables: dict[str, Table]) -> dict[str, dict[Key, Row]]:
    calibration = tables["calibration"]
    columns = calibration.sets["parameter"].columns
    rows: dict[str, dict[Key, Row]] = defaultdict(dict)
    for (parameter,), row in calibration.rows.items():
        name, key = columns["fills"][parameter], tuple(columns["row"][parameter].split())
        table = tables.get(name)
        if table is None or not _can_hold(table, key):
            cause = f"'{parameter}' fills '{' '.join(key)}' of '{name}', which is no such row"
            raise InputError(Fault(cause, "parameter.csv"))
        if objection := table.measure(key).objection(row.value):
            raise refuse(calibration, f"parameter = {parameter}: {objection}")
        rows[name][key] = row
    return rows


def _can_hold(table: Table, key: Key) -> bool:
    return len(key) == len(table.spec.keys) and all(
        label in table.labels(name) for name, label in zip(table.spec.keys, key, strict=True)
    )
