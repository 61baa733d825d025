"""The tables of calibration, and where the fitted numbers stand in the other tables."""

from collections import defaultdict
from collections.abc import Mapping

from nordagri.core.errors import Fault, InputError
from nordagri.core.tables import Key, Measure, Row, Table
from nordagri.jordmod.inputs.checks import refuse
from nordagri.jordmod.inputs.measures import FACTOR, SWITCH, TINY, full

# fmt: off
TABLES = (
    full("calibration", "parameter", Measure("{parameter}"), "Every fitted number."),
    full("pmp", "setting",
         {"enabled": SWITCH, "supply_elasticity": Measure("elasticity", 0.01, 100),
          "rural_arable_factor": FACTOR}, "The optional calibration to observed activity."),
    full("observed_activity", "location activity",
         dict.fromkeys(("beef", "pork", "sheep_meat", "poultry_meat", "eggs", "cow_milk",
                        "potatoes", "grain"), Measure("million kg or litres", TINY))
         | {"employment": Measure("1000 person-years", TINY),
            "land_use": Measure("million decares", TINY)}, "What that calibration meets."),
)
# fmt: on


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
