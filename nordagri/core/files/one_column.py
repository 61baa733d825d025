"""A table whose lines all sit in column A, since a spreadsheet expected another delimiter.

A Danish Excel opens a file with commas so. It splits a line only at a semicolon in its text, and
on saving it puts quotation marks round each line that has some of its own.
"""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from itertools import islice

from nordagri.core.errors import Fault, InputError
from nordagri.core.files.grid import HEAD_ROWS, Grid, clean, extent, heading_key
from nordagri.core.files.numbers import is_number, is_value

_DELIMITERS = ";,\t"
_SAMPLE = 2**20
_QUOTED_LINE = re.compile(r'[\r\n]"[^"\r\n]*[,;\t][^"\r\n]*""')


def unwrapped(text: str, file: str, headings: Collection[str]) -> str | None:
    """The lines as they were before a spreadsheet saved them as text, if one did."""
    head = list(islice(filter(str.strip, io.StringIO(text[:_SAMPLE], newline=None)), HEAD_ROWS))
    has_quoted_line = bool(_QUOTED_LINE.search(text, 0, _SAMPLE))
    for outer in _DELIMITERS:
        if not (
            has_quoted_line
            or all(line.startswith('"') for line in head)
            or any(line.rstrip("\n").endswith(outer) for line in head)
        ):
            continue
        with suppress(csv.Error):
            if _hold_a_table(_split(head, outer), outer, headings):
                rows = csv.reader(io.StringIO(text, newline=None), delimiter=outer, strict=True)
                return _joined(enumerate(rows, start=1), outer, file)
    return None


def lines_of_sheet(grid: Grid, headings: Collection[str]) -> str | None:
    """The text that a sheet's column A holds, if that is a table."""
    for outer in ";,":
        if _hold_a_table(grid.cells[:HEAD_ROWS], outer, headings):
            return _joined(zip(grid.rows, grid.cells, strict=True), outer, grid.file)
    return None


def _split(lines: Iterable[str], delimiter: str) -> list[list[str]]:
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows.extend(csv.reader(lines, delimiter=delimiter))
    return rows


def _hold_a_table(rows: Sequence[Sequence[str]], outer: str, headings: Collection[str]) -> bool:
    """Whether the first cells split evenly, under a heading that stands alone in its row."""
    rows = [row for row in rows if row and row[0] and not is_number(row[0])]
    wanted = {heading_key(name) for name in headings}
    for inner in _DELIMITERS:
        if inner == outer and any(extent(tuple(row)) > 1 for row in rows):
            continue
        parts = [(_split([row[0]], inner) or [[]])[0] for row in rows]
        width, count = max(Counter(map(len, parts)).items(), key=lambda p: p[::-1], default=(0, 0))
        alone = [p for p, row in zip(parts, rows, strict=True) if len(p) > 1 and not any(row[1:])]
        if wanted:
            if any(wanted <= {heading_key(clean(cell)) for cell in p} for p in alone):
                return True
        elif width > 1 and count > max(1, len(rows) / 2):
            even = [(p, row) for p, row in zip(parts, rows, strict=True) if len(p) == width]
            has_values = any(is_value(cell.strip()) for p, _ in even[1:] for cell in p[1:])
            if has_values and not any(even[0][1][1:]):
                return True
    return False


def _joined(rows: Iterable[tuple[int, Sequence[str]]], outer: str, file: str) -> str:
    lines: list[str] = []
    for number, row in rows:
        cells = row[: extent(tuple(row))]
        if any(is_number(cell) for cell in cells[1:]) or (
            outer == "," and any(cell[:1].isdecimal() for cell in cells[1:])
        ):
            # The spreadsheet has read the 05 of 1,05 as 5.
            cause = (
                "a spreadsheet has put the lines in its first column and split this one inside a "
                "number, which may have lost digits; use the file as it was before it was opened"
            )
            raise InputError(Fault(cause, file, number))
        lines += [""] * (number - 1 - len(lines)) + [outer.join(cells)]
    return "\n".join([*lines, ""])
