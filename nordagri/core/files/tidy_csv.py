"""A tidy frame as CSV that reads back to the same table."""

import csv
import math
from typing import TYPE_CHECKING, TextIO

from nordagri.core.files.numbers import Exact, is_number

if TYPE_CHECKING:
    import pandas as pd

_ROWS_A_WRITE = 50_000


def write_tidy(frame: "pd.DataFrame", stream: TextIO) -> None:
    """Write commas and decimal points, with an empty cell for a missing value."""
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_as_text, frame.columns))
    for start in range(0, len(frame), _ROWS_A_WRITE):
        block = frame.iloc[start : start + _ROWS_A_WRITE]
        columns = []
        for name in frame.columns[:-1]:
            cells = block[name].tolist()
            texts = {cell: _as_text(cell) for cell in set(cells)}
            columns.append([texts[cell] for cell in cells])
        values = ["" if math.isnan(v) else Exact.of(v) for v in block["value"].tolist()]
        writer.writerows(zip(*columns, values, strict=True))


def _as_text(label: str) -> str:
    """A spreadsheet would run a label that starts like a formula."""
    is_formula = len(label) > 1 and label[0] in "=+-@" and not is_number(label)
    return f"'{label}" if is_formula else label
