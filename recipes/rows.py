"""What recipes share: reading a file of source figures, and laying values out as a table."""

from pathlib import Path
from typing import TypeAlias

import pandas as pd

Text: TypeAlias = str | pd.Series
"""One text for all rows, or a text for each row, indexed as the values are."""


def read(path: Path) -> pd.DataFrame:
    """A CSV file in which only an empty cell is missing, so that a label such as `NA` stays."""
    return pd.read_csv(path, encoding="utf-8", keep_default_na=False, na_values=[""])


def rounded(values: pd.Series, digits: int = 5) -> pd.Series:
    """The values to so many significant digits."""
    return values.map(lambda value: float(f"{value:.{digits}g}"))


def rows(
    values: pd.Series,
    unit: Text,
    status: Text,
    source: Text = "",
    note: Text = "",
    digits: int = 5,
) -> pd.DataFrame:
    """Rows of a table, whose keys are the named levels of the values' index.

    Join rows of different origin with `pd.concat`.
    """
    table = rounded(values, digits).to_frame("value")
    return table.assign(unit=unit, status=status, source=source, note=note).reset_index()
