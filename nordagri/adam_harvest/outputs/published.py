"""The paper's printed results, for comparison and for the declared fit. No answer uses them."""

import pandas as pd

from nordagri.adam_harvest.inputs.schema import SCHEMA, VARIABLES
from nordagri.adam_harvest.submodels.regressions import EQUATIONS, STATISTICS
from nordagri.core.sets import LabelSet
from nordagri.core.tables import Measure, TableSpec, read_table

SCENARIO_OF_TABLE = {"2": "original", "3": "revised"}


def _read(name: str, keys: tuple[str, ...], units: dict[str, str], first: LabelSet) -> pd.Series:
    measures = {label: Measure(unit) for label, unit in units.items()}
    spec = TableSpec(name, "", keys, measures, sparse=True)
    path = SCHEMA.folder / "published" / f"{name}.csv"
    return read_table(spec, path, {first.name: first}).series()


def published_estimates() -> pd.DataFrame:
    """Tables 1, 5 and 6: a row an equation, a column a statistic."""
    equations = LabelSet("equation", tuple(EQUATIONS))
    return _read("estimates", ("equation", "statistic"), STATISTICS, equations).unstack()


def published_multipliers() -> dict[str, pd.DataFrame]:
    """Tables 2 and 3 by number: a row a year, a column a variable."""
    units = {name: unit for name, (unit, _) in VARIABLES.items()}
    tables = LabelSet("table", tuple(SCENARIO_OF_TABLE))
    values = _read("multipliers", ("table", "year", "variable"), units, tables)
    printed_order = values.index.unique("variable")
    return {table: values.xs(table).unstack()[printed_order] for table in tables}
