"""Reading a workbook's sheet of levers, which is known by its headings."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from nordagri.core.errors import Caveat, Fault, InputError, raise_faults
from nordagri.core.files import read_sheets
from nordagri.core.files.grid import HEAD_ROWS, heading_key
from nordagri.core.files.text import read_bytes
from nordagri.core.files.workbook.book import Book, Cell, Sheet, open_book
from nordagri.core.files.workbook.sheets import glance_at_sheet
from nordagri.core.language import message
from nordagri.core.levers import Lever
from nordagri.core.paths import AnyPath
from nordagri.core.plugins import load_model
from nordagri.core.scenario import Scenario

if TYPE_CHECKING:
    from nordagri.core.inputs import Schema

POLICY, BASE, LEVER, VALUE = "Policy", "base", "lever", "value"
FIRST_YEAR, FINAL_VALUE, FINAL_YEAR = "first_year", "final_value", "final_year"
TODAY, TODAY_AS_MADE = "today", "today_as_made"
"""The second is a hidden copy, which tells a typed value from an earlier release's."""
_TO_FILL = (VALUE, FIRST_YEAR, FINAL_VALUE, FINAL_YEAR)
LEVERS_UNREAD = Caveat(
    message(
        "The workbook moves levers, and this run reads only its tables. For their effect, give it "
        "to `nordagri effect` as the policy."
    )
)


class PolicySheet(NamedTuple):
    """``rows`` has, by row number, the cells under each heading."""

    title: str
    place: str
    base: str | None
    rows: Mapping[int, Mapping[str, Cell]]

    @property
    def moved(self) -> dict[int, Mapping[str, Cell]]:
        """The rows of the levers that are moved."""
        return {
            number: row
            for number, row in self.rows.items()
            if any(row.get(name) is not None for name in (VALUE, FINAL_VALUE, FINAL_YEAR))
        }


def policy_sheets(path: AnyPath) -> tuple[PolicySheet, ...]:
    """The sheets that hold levers, whatever they are called."""
    return _sheets(open_book(read_bytes(path), str(path)), path)


@lru_cache(maxsize=1)
def _sheets(book: Book, path: AnyPath) -> tuple[PolicySheet, ...]:
    """One question loads its workbook several times, and these are read only once."""
    titles = [t for t in book.names if _heading_row(glance_at_sheet(path, t)) is not None]
    return tuple(_read(path, title, cells) for title, cells in read_sheets(path, titles).items())


def read_policy_sheet(path: AnyPath) -> PolicySheet | None:
    """The sheet that moves levers or names a base, if there is one."""
    sheets = policy_sheets(path)
    used = [sheet for sheet in sheets if sheet.moved] or [sheet for sheet in sheets if sheet.base]
    if len(used) > 1:
        cause = "a second sheet holds a policy; keep one policy in a workbook"
        raise InputError(Fault(cause, used[1].place))
    return used[0] if used else None


def listed_levers(schema: "Schema") -> list[Lever]:
    """The levers of a new workbook, on the usual base of its base year."""
    model = load_model(schema.model)
    bases = model.bases_of(schema.edition)
    return model.levers(bases[0] if bases else Scenario(edition=schema.edition or None))


def today_cell(lever: Lever) -> str | float:
    """What a new workbook shows under ``today``."""
    return "off" if lever.today is None else lever.today


def unread_cells(path: AnyPath, schema: "Schema") -> Iterator[Caveat]:
    """Warnings of what the sheets of levers hold, and a run on the workbook's tables passes over.

    Without its hidden copy, an unexpected value of ``today`` may be an earlier release's.
    """
    if (policy := read_policy_sheet(path)) and policy.moved:
        yield LEVERS_UNREAD
    unchecked = [
        (number, row)
        for sheet in policy_sheets(path)
        for number, row in sheet.rows.items()
        if row.get(TODAY) is not None and row.get(TODAY_AS_MADE) is None
    ]
    levers = {lever.name: lever for lever in listed_levers(schema)} if unchecked else {}
    for number, row in unchecked:
        lever = levers.get(str(row[LEVER]).casefold())
        if lever and _shown(row[TODAY]) != _shown(today_cell(lever)):
            text = message(
                "Row {row} of the sheet of levers has {found} in the column 'today', where this "
                "release has {today}. That column is not read. To move the lever, put the number "
                "in the column 'value'.",
                row=number,
                found=_shown(row[TODAY]),
                today=_shown(today_cell(lever)),
            )
            yield Caveat(text)


def _shown(cell: Cell) -> str:
    """A cell as text, without the last digits, which a spreadsheet may round."""
    return f"{cell + 0.0:.10g}" if isinstance(cell, int | float) else str(cell).casefold()


def _keys(row: Sequence[Cell]) -> list[str]:
    return [heading_key(str(cell or "")) for cell in row]


def _heading_row(sheet: Sheet) -> int | None:
    """A user's own notes may have a column of levers too, but hardly the others."""
    for number, row in enumerate(map(_keys, sheet[:HEAD_ROWS])):
        if len({LEVER, VALUE, TODAY, "meaning"} & set(row)) > 2:
            return number
    return None


def _read(path: AnyPath, title: str, sheet: Sheet) -> PolicySheet:
    place, start = f"{path}, sheet '{title}'", _heading_row(sheet) or 0
    headings = _keys(sheet[start])
    wanted = [LEVER, *_TO_FILL] if set(_TO_FILL[1:]) & set(headings) else [LEVER, VALUE]
    for name in wanted:
        if headings.count(name) != 1:
            cause = f"there must be one column '{name.replace('_', ' ')}'"
            raise InputError(Fault(cause, place, start + 1))
    rows = {
        number: dict(zip(headings, cells, strict=True))
        for number, cells in enumerate(sheet[start + 1 :], start=start + 2)
    }
    _refuse_typed_over(rows, place)
    return PolicySheet(title, place, next(_bases(sheet[:start]), None), rows)


def _refuse_typed_over(rows: Mapping[int, Mapping[str, Cell]], place: str) -> None:
    faults = []
    for number, row in rows.items():
        found, made = row.get(TODAY), row.get(TODAY_AS_MADE)
        if found is not None and made is not None and _shown(found) != _shown(made):
            cause = (
                f"{_shown(found)} is typed over today's value, which cannot be changed here; to "
                f"move the lever, put it in the column '{VALUE}', and put {_shown(made)} back"
            )
            faults.append(Fault(cause, place, number, TODAY))
    raise_faults(faults)


def _bases(head: Sheet) -> Iterator[str]:
    for row in head:
        if BASE in (keys := _keys(row[:-1])) and (name := row[keys.index(BASE) + 1]):
            yield str(name)
