"""Which columns hold labels, values and flags. Where that is in doubt, the user must say."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from nordagri.core.errors import Fault, InputError, unknown
from nordagri.core.files.columns import Column, Kind, is_needed
from nordagri.core.files.grid import heading_key
from nordagri.core.files.numbers import is_number, is_value
from nordagri.core.files.periods import is_period, mentions_year, year_of

Place = tuple[str, int]
"""The file, and the row of the headings."""

FLAG = re.compile(r"[^\W\d]{1,4}|[a-z]{0,4}\|?@?[A-Z]|[*†‡:]{1,3}|\(\w\)")
_ROLES = {"": "flag", "f": "flag", "flags": "flag", "n": "note", "notes": "note"} | {
    word: word for word in ("flag", "note", "status", "symbol", "unit", "source")
}
_LONG_CODE = 8


@dataclass(frozen=True)
class Choice:
    """The columns that the user has named, by heading, or else by letter or number."""

    labels: Sequence[str] = ()
    values: Sequence[str] = ()

    def __bool__(self) -> bool:
        return bool(self.labels or self.values)

    def find(self, columns: Sequence[Column], place: Place) -> tuple[list[Column], list[Column]]:
        """The columns of labels and of values."""
        labels, values = (_named(names, columns, place) for names in (self.labels, self.values))
        for column in labels:
            if column in values:
                raise InputError(
                    Fault(f"{_title(column)} is in both --labels and --values", *place)
                )
        return labels, values


@dataclass(frozen=True)
class Roles:
    """``flags`` gives for each kind of remark the column that follows each column of values."""

    labels: list[Column]
    values: list[Column]
    flags: dict[str, dict[Column, Column]]


def wide_roles(columns: Sequence[Column], choice: Choice, place: Place) -> Roles:
    """Give each column of a wide table its role."""
    labels, values = choice.find(columns, place)
    for column in labels:
        column.kind = Kind.KEY
    flags = _flags([column for column in columns if column not in labels], values)
    followers = {column for beside in flags.values() for column in beside.values()}
    rest = [column for column in columns if column not in followers]
    if not values:
        if not choice:
            _check_headings(columns, place)
        open_ = [column for column in rest if column not in labels]
        start = next((column for column in open_ if _starts_values(column)), None)
        values = _across(rest, start, labels, place) if start else _by_content(rest, labels, place)
        if not values:
            cause = "no column of numbers was found; name it with --values to see what is wrong"
            raise InputError(Fault(cause, *place))
        for column in values:
            if not column.name:
                raise InputError(Fault(f"column {column.place} has values but no heading", *place))
    if not (choice.labels and choice.values):
        labels = [c for c in rest if c not in values and (c.name or c.distinct or not c.position)]
    flags = {
        role: beside
        for role, beside in flags.items()
        if any(owner in values and (flag.name or flag.distinct) for owner, flag in beside.items())
    }
    return Roles(labels, values, flags)


def check_long_labels(
    columns: Sequence[Column], value: Column, choice: Choice, place: Place
) -> None:
    """Refuse a column of measurements beside the one that is named as the values."""
    named, _ = choice.find(columns, place)
    labels = [column for column in columns if column is not value]
    for column in labels:
        is_open = column.kind is Kind.MEASURE and column not in named and not choice.values
        if is_open and not (_is_codes(column, columns) or is_needed(column, labels)):
            raise _doubt(column, place, value)


def _named(names: Sequence[str], columns: Sequence[Column], place: Place) -> list[Column]:
    def matching(name: str) -> list[Column]:
        key = heading_key(name)
        found = [c for c in columns if key and key in map(heading_key, c.headings)]
        found = found or [c for c in columns if str(year_of(c.name)) == key and c.is_numeric]
        return found or [c for c in columns if c.place.casefold() == key]

    found: set[Column] = set()
    for entry in names:
        for name in [entry] if matching(entry) else entry.split(","):
            if not matching(name):
                raise InputError(Fault(unknown("column", name, (c.name for c in columns)), *place))
            found.update(matching(name))
    return [column for column in columns if column in found]


def _flags(columns: Sequence[Column], values: Sequence[Column]) -> dict[str, dict[Column, Column]]:
    """Columns of text that each follow a column of values, and speak of it alone."""
    found: list[tuple[str, Column, Column, bool]] = []
    owner = None
    for column in columns:
        has_values = column.is_numeric or any(map(is_number, column.distinct)) or column in values
        role, is_own = _role(column, owner) if owner and not has_values else (None, False)
        if owner and role:
            found.append((role, owner, column, is_own))
        else:
            holds_values = (
                column.is_period or column in values or (column.is_numeric and column.name)
            )
            owner = column if holds_values else None
    counts = Counter(role for role, *_ in found)
    flags: dict[str, dict[Column, Column]] = {}
    for role, owner, column, is_own in found:
        # One column named "note" at the end of the row speaks of the whole row.
        if is_own or counts[role] > 1:
            flags.setdefault(role, {}).setdefault(owner, column)
    return flags


def _role(column: Column, owner: Column) -> tuple[str | None, bool]:
    """What kind of remark a column makes, and whether its heading ties it to the owner."""
    name, stem = column.headings[-1].casefold(), owner.name.casefold()
    if not name or name == stem:
        is_flags = all(map(FLAG.fullmatch, column.distinct)) and not any(column.headings[:-1])
        return ("flag" if is_flags and (column.distinct or not name) else None), True
    stems = [s for s in (stem, str(year_of(owner.name) or stem)) if s in name]
    if not stems and mentions_year(name):
        return None, False
    # pandas numbers the headings that repeat.
    word = (name.replace(stems[0], "", 1) if stems else name.rstrip("0123456789")).strip(" _.-()")
    if stems and word not in _ROLES and column.distinct and owner.is_period:
        return word, True
    is_repeated_word = not stems and bool(column.distinct) and not column.is_period
    return _ROLES.get(word, word if is_repeated_word else None), bool(stems)


def _check_headings(columns: Sequence[Column], place: Place) -> None:
    names = [column.headings[0] for column in columns]
    odd = [name for name in names if is_value(name) and not is_period(name)]
    if names[0] and odd and not any(name[0] == "0" and name[1:].isdecimal() for name in odd):
        cause = f"the table needs a row of headings; '{odd[0]}' is a value"
        raise InputError(
            Fault(f"{cause}. If it is a heading, name the columns with --labels", *place)
        )


def _starts_values(column: Column) -> bool:
    """Whether the column stands under a period, or under two headings of its own."""
    is_spanned = column.position and len(set(column.headings) - {""}) > 1
    return column.is_period or bool(is_spanned and (column.is_numeric or not column.distinct))


def _across(
    columns: Sequence[Column], start: Column, named: Sequence[Column], place: Place
) -> list[Column]:
    """The values, where periods or spanning headings run across from ``start``."""
    values = []
    before = [column for column in columns if column.position < start.position]
    for column in columns:
        if column in named or column.name.startswith("#"):
            continue
        if column not in before:
            is_blank = column.kind is Kind.EMPTY and any(column.headings)
            if column.is_period or column.is_numeric or is_blank:
                values.append(column)
        elif column.is_numeric and not column.is_mostly_text and column.position:
            if mentions_year(column.name) or (named and column.name):
                values.append(column)
            elif not (_is_label(column, before) or is_needed(column, before)):
                raise _doubt(column, place)
        elif column.kind is Kind.MEASURE and mentions_year(column.name):
            values.append(column)
    return values


def _is_label(column: Column, labels: Sequence[Column]) -> bool:
    """Whether numbers among the labels of a wide table are codes or years."""
    if column.kind is Kind.MEASURE:
        return _is_codes(column, labels)
    after = [other for other in labels if other.position > column.position]
    return not column.name or column.kind is Kind.YEARS or (bool(after) and after[0].names(column))


def _is_codes(column: Column, columns: Sequence[Column]) -> bool:
    """Whether numbers such as 4.1 are codes: a column of their names follows, or they lead."""
    after = next((other for other in columns if other.position > column.position), None)
    if column.is_mostly_text and any(map(is_value, column.distinct)):
        return True
    if after is None or after.kind is not Kind.TEXT or column.is_measured:
        return False
    return after.names(column) or not (column.position and column.name)


def _by_content(columns: Sequence[Column], named: Sequence[Column], place: Place) -> list[Column]:
    """The values, where each column is a variable of its own."""
    lead = next((column.position for column in columns if column.name), 0)
    keys = [c for c in columns if c.position < lead or c.kind in (Kind.TEXT, Kind.KEY)]
    numeric = [column for column in columns if column.is_numeric and column not in keys]
    for column in [c for c in numeric if c.kind is Kind.YEARS and len(numeric) > 1]:
        years = sorted({year_of(cell) or 0 for cell in column.distinct})
        is_series = len(years) > 2 and all(b - a == 1 for a, b in pairwise(years))
        if is_series or not column.position or (keys and is_needed(column, keys)):
            column.kind = Kind.KEY
            keys.append(column)
        elif len(column.cells) > 1 and not named:
            raise _doubt(column, place)
    numeric = [column for column in numeric if column not in keys]
    dividers = [column for column in keys if not column.is_remark]
    if not dividers and len(numeric) > 1 and not numeric[0].position:
        if numeric[0].kind is Kind.MEASURE and not numeric[0].is_mostly_text:
            raise _doubt(numeric[0], place)
        return [c for c in columns[1:] if c in numeric or (c.kind is Kind.EMPTY and c.name)]
    last = max((column.position for column in dividers), default=-1)
    values = []
    for column in columns:
        if column.position > last and (
            column in numeric or (column.kind is Kind.EMPTY and column.name)
        ):
            if _is_register_number(column) and len(numeric) > 1 and not named:
                raise _doubt(column, place)
            values.append(column)
        elif column in numeric:
            has_more = numeric[-1].position > last
            if (
                named
                or len(numeric) == 1
                or _is_inner_value(column, columns, keys, has_more, place)
            ):
                values.append(column)
    return values


def _is_inner_value(
    column: Column, columns: Sequence[Column], keys: Sequence[Column], has_more: bool, place: Place
) -> bool:
    """Whether numbers to the left of a label are values. ``has_more`` follow the last label."""
    if column.is_mostly_text or (has_more and _is_codes(column, columns)):
        return False
    if column.kind is Kind.MEASURE:
        return True
    if is_needed(column, keys):
        return False
    after = columns[columns.index(column) + 1]
    if all(key.is_time or key.is_remark for key in keys) or (column.position and not has_more):
        return True
    if not column.position and after in keys:
        return False
    raise _doubt(column, place)


def _is_register_number(column: Column) -> bool:
    """Whether the numbers are long and of one length, as those of firms and holdings are."""
    lengths = set(map(len, column.distinct))
    is_even = len(lengths) == 1 and min(lengths) >= _LONG_CODE and len(column.distinct) > 1
    return (
        column.kind is Kind.WHOLE and is_even and not all(c.endswith("00") for c in column.distinct)
    )


def _title(column: Column) -> str:
    return f"column '{column.name}'" if column.name else f"column {column.place}"


def _doubt(column: Column, place: Place, value: Column | None = None) -> InputError:
    name = column.name or column.place
    example = next(filter(None, column.cells))
    values = (
        f'--values "{name},{value.name}"' if value else "all the columns of values with --values"
    )
    cause = (
        f"{_title(column)} holds numbers, such as {example}, that could be labels or values; "
        f'use --labels "{name}", or {"" if value else "name "}{values}'
    )
    return InputError(Fault(cause, *place))
