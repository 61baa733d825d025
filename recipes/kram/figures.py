"""Reading KRAM's source figures, and turning them into the rows of a table."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from nordagri.core.sets import LabelSet
from nordagri.core.user_tables import bundled_sets
from nordagri.kram.inputs.schema import SCHEMA
from recipes.rows import read, rounded

SOURCES = Path(__file__).parent / "sources"
COUNTRY = "DK"
THOUSAND = 1000


def figures(name: str) -> pd.DataFrame:
    """A file of `sources/`."""
    return read(SOURCES / f"{name}.csv")


def constant(name: str) -> float:
    """One of the recipes' own assumptions."""
    return float(figures("constants").set_index("name")["value"][name])


BASE_YEAR = int(constant("base_year"))


def sets() -> dict[str, LabelSet]:
    """KRAM's sets, which can be read while its tables are missing."""
    return bundled_sets(SCHEMA)


def cited(
    frame: pd.DataFrame,
    keys: Sequence[str],
    unit: str,
    status: str,
    source: str = "",
    note: str = "",
    digits: int = 9,
) -> pd.DataFrame:
    """The frame's keys and `value` as rows of a table. Each text may name a column, as `{year}`."""
    records = frame.to_dict("records")
    texts = {"unit": unit, "status": status, "source": source, "note": note}
    table = frame[list(keys)].assign(value=rounded(frame["value"], digits).to_numpy())
    for name, text in texts.items():
        table[name] = [text.format_map(record) for record in records]
    return table


def joined(*parts: pd.DataFrame) -> pd.DataFrame:
    """One table, in the order of the sets. Of two rows with the same key, the first is kept."""
    table, labels = pd.concat(parts, ignore_index=True), sets()
    keys = list(table.columns[: list(table.columns).index("value")])

    def position(column: pd.Series) -> pd.Series:
        if column.name == "year":
            return column
        order = dict.fromkeys((*labels.get(str(column.name), ()), *column))
        return column.map({label: i for i, label in enumerate(order)})

    return table.drop_duplicates(keys).sort_values(keys, key=position)
