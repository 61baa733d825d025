"""Where the calibrated numbers stand in the other tables, and errors in a whole table."""

from collections import defaultdict
from collections.abc import Mapping

from nordagri.core.errors import Fault, InputError
from nordagri.core.tables import Key, Row, Table


def refuse(table: Table, cause: str) -> InputError:
    """An error in a table that no single row shows."""
    return InputError(Fault(cause, table.file))


def calibrated_rows(calibration: Table, tables: Mapping[str, Table]) -> dict[str, dict[Key, Row]]:
    """Each calibrated number as the row that ``parameter.csv`` says it fills, by table."""
    columns = calibration.sets["parameter"].columns
    rows: dict[str, dict[Key, Row]] = defaultdict(dict)
    for (parameter,), row in calibration.rows.items():
        name, key = columns["fills"][parameter], tuple(columns["row"][parameter].split())
        table = tables.get(name)
        if table is None or name == calibration.spec.name or not _can_hold(table, key):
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
