"""A tidy frame as CSV that reads back to the same table."""

from typing import TYPE_CHECKING, TextIO

from nordagri.core.csv_output import rows_of, write_rows
from nordagri.core.files.numbers import Exact

if TYPE_CHECKING:
    import pandas as pd


def write_tidy(frame: "pd.DataFrame", stream: TextIO) -> None:
    """Write commas and decimal points, with an empty cell for a missing value."""
    rows = (
        (*labels, None if value is None else Exact.of(value)) for *labels, value in rows_of(frame)
    )
    write_rows(stream, frame.columns, rows)
