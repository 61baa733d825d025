"""The one way to write CSV: UTF-8, commas, decimal points, and text that stays text."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

if TYPE_CHECKING:
    import pandas as pd

# A spreadsheet would run a cell that starts like a formula; an apostrophe keeps it text.
_FORMULA = re.compile(r"[=+\-@\t\r']")
_HARMLESS = re.compile(r"[=+\-@]|[+-][\d.,]+([eE][+-]?\d+)?")
_ROWS_A_BLOCK = 50_000


def write_rows(stream: TextIO, header: Sequence[Any], rows: Iterable[Iterable[Any]]) -> None:
    """Row by row, for tables too large to hold. A missing value is an empty cell."""
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)


def write_csv(frame: "pd.DataFrame", file: Path) -> None:
    """Write a frame's columns, without its index."""
    with file.open("w", encoding="utf-8", newline="") as stream:
        write_rows(stream, frame.columns, rows_of(frame))


def csv_text(frame: "pd.DataFrame") -> str:
    """What ``write_csv`` would write."""
    stream = io.StringIO()
    write_rows(stream, frame.columns, rows_of(frame))
    return stream.getvalue()


def rows_of(frame: "pd.DataFrame") -> Iterator[tuple[Any, ...]]:
    """The rows as Python's own values, with None for a missing one."""
    for start in range(0, len(frame), _ROWS_A_BLOCK):
        block = frame.iloc[start : start + _ROWS_A_BLOCK]
        columns = (own.astype(object).where(own.notna(), None).tolist() for _, own in block.items())
        yield from zip(*columns, strict=True)


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return _guarded(value)
    return "" if isinstance(value, float) and math.isnan(value) else value


@lru_cache(maxsize=4096)
def _guarded(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) and not _HARMLESS.fullmatch(text) else text
