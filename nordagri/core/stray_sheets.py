"""Telling a table under another name, whose edits would be lost, from a user's own workings."""

from collections.abc import Collection, Mapping
from difflib import SequenceMatcher
from typing import NamedTuple

from nordagri.core.files.grid import HEAD_ROWS, heading_key
from nordagri.core.files.records import VALUE_HEADINGS
from nordagri.core.files.workbook.book import Sheet
from nordagri.core.sets import LabelSet
from nordagri.core.tables import Table

_NEAR = 0.75


class Likeness(NamedTuple):
    """The table that a sheet looks like. If it is not refused, the answer says it is not read."""

    name: str
    is_refused: bool


def likeness(
    title: str, sheet: Sheet, contents: Mapping[str, Table | LabelSet], present: Collection[str]
) -> Likeness | None:
    """The table or set that a sheet is most like, if it is like any.

    It takes two signs of three to be refused: the table's name or nearly, its headings or rows, and
    the lack of a sheet with its proper name.
    """
    rows = [
        {heading_key(str(cell).removesuffix(".0")) for cell in row if cell is not None}
        for row in sheet
    ]
    cells, found = set().union(*rows), []
    for name, content in contents.items():
        is_near = SequenceMatcher(None, heading_key(title), name).ratio() >= _NEAR
        if isinstance(content, LabelSet):
            headings = {name, *content.columns}
            is_like = (is_near or len(headings) > 1) and headings in rows[:HEAD_ROWS]
            shared = len(cells & set(map(heading_key, content)))
            is_like = is_like and shared > 0
        else:
            is_headed = _has_headings(content, rows)
            shared = _shared_rows(content, rows, cells, need_unit=not (is_near or is_headed))
            is_like = is_headed or 0 < len(content) <= 2 * shared
            if is_near and name not in present:
                is_like = is_like or _has_a_row(content, rows)
            headings = set(content.spec.keys)
        if is_like:
            found.append(((is_near, len(headings & cells), shared, name not in present), name))
    if not found:
        return None
    (is_near, _, _, is_absent), name = max(found)
    return Likeness(name, is_near or is_absent)


def _has_headings(table: Table, rows: list[set[str]]) -> bool:
    """Whether the table's headings are there, above at least one row with its labels."""
    keys = set(table.spec.keys)
    if not any(keys <= row and row & VALUE_HEADINGS for row in rows[:HEAD_ROWS]):
        return False
    return _has_a_row(table, rows)


def _has_a_row(table: Table, rows: list[set[str]]) -> bool:
    """Whether some row has a label for each of the table's keys, and a number."""
    labels = [set(map(heading_key, own)) for own in table.sets.values()]
    return any(all(row & own for own in labels) and any(map(_is_number, row)) for row in rows)


def _shared_rows(table: Table, rows: list[set[str]], cells: set[str], need_unit: bool) -> int:
    """How many of the table's rows are there. A list of products alone may be anyone's."""
    wanted = []
    for key in table.rows:
        texts = {heading_key(str(label)) for label in key}
        if texts <= cells:
            wanted.append(texts | {heading_key(table.unit(key))} if need_unit else texts)
    return sum(
        texts <= cells and any(texts < row and any(map(_is_number, row - texts)) for row in rows)
        for texts in wanted
    )


def _is_number(text: str) -> bool:
    return text.replace(".", "").replace(",", "").isdecimal()
