"""Reading a workbook's sheet of levers, which is known by its headings."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from nordagri.core.errors import Fault, InputError
from nordagri.core.files import read_sheets
from nordagri.core.files.grid import HEAD_ROWS, heading_key
from nordagri.core.files.text import read_bytes
from nordagri.core.files.workbook.book import Book, Cell, Sheet, open_book
from nordagri.core.files.workbook.sheets import glance_at_sheet
from nordagri.core.paths import AnyPath

POLICY, BASE, LEVER, VALUE = "Policy", "base", "lever", "value"
FIRST_YEAR, FINAL_VALUE, FINAL_YEAR = "first_year", "final_value", "final_year"
_TO_FILL = (VALUE, FIRST_YEAR, FINAL_VALUE, FINAL_YEAR)


class PolicySheet(NamedTuple):
    """``rows`` has, by row number, the cells under each heading of the levers that are moved."""

    place: str
    base: str | None
    rows: Mapping[int, Mapping[str, Cell]]


def policy_titles(path: AnyPath) -> list[str]:
    """The sheets that hold levers, whatever they are called."""
    return _titles(open_book(read_bytes(path), str(path)), path)


@lru_cache(maxsize=1)
def _titles(book: Book, path: AnyPath) -> list[str]:
    return [t for t in book.names if _heading_row(glance_at_sheet(path, t)) is not None]


def read_policy_sheet(path: AnyPath) -> PolicySheet | None:
    """The sheet that moves levers or names a base, if there is one."""
    titles = policy_titles(path)
    sheets = [
        _read(f"{path}, sheet '{t}'", cells) for t, cells in read_sheets(path, titles).items()
    ]
    used = [sheet for sheet in sheets if sheet.rows] or [sheet for sheet in sheets if sheet.base]
    if len(used) > 1:
        cause = "a second sheet holds a policy; keep one policy in a workbook"
        raise InputError(Fault(cause, used[1].place))
    return used[0] if used else None


def _keys(row: Sequence[Cell]) -> list[str]:
    return [heading_key(str(cell or "")) for cell in row]


def _heading_row(sheet: Sheet) -> int | None:
    """A user's own notes may have a column of levers too, but hardly the others."""
    for number, row in enumerate(map(_keys, sheet[:HEAD_ROWS])):
        if len({LEVER, VALUE, "today", "meaning"} & set(row)) > 2:
            return number
    return None


def _read(place: str, sheet: Sheet) -> PolicySheet:
    start = _heading_row(sheet) or 0
    headings = _keys(sheet[start])
    wanted = [LEVER, *_TO_FILL] if set(_TO_FILL[1:]) & set(headings) else [LEVER, VALUE]
    for name in wanted:
        if headings.count(name) != 1:
            cause = f"there must be one column '{name.replace('_', ' ')}'"
            raise InputError(Fault(cause, place, start + 1))
    rows = {}
    for number, cells in enumerate(sheet[start + 1 :], start=start + 2):
        row = dict(zip(headings, cells, strict=True))
        if any(row.get(name) is not None for name in (VALUE, FINAL_VALUE, FINAL_YEAR)):
            rows[number] = row
    return PolicySheet(place, next(_bases(sheet[:start]), None), rows)


def _bases(head: Sheet) -> Iterator[str]:
    for row in head:
        if BASE in (keys := _keys(row[:-1])) and (name := row[keys.index(BASE) + 1]):
            yield str(name)
