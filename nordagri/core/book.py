"""A workbook of a model's tables: an index sheet, and a sheet for each table and set."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeGuard

import pandas as pd

from nordagri.core.errors import Caveat, Fault, InputError, raise_faults
from nordagri.core.files import Source, sheet_names
from nordagri.core.files.grid import clean, heading_key
from nordagri.core.files.workbook.sheets import glance_at_sheet
from nordagri.core.language import message
from nordagri.core.originals import RECORD, Original, parse_original
from nordagri.core.paths import AnyPath, input_path
from nordagri.core.policy_sheet import POLICY, policy_sheets, unread_cells
from nordagri.core.sets import LabelSet
from nordagri.core.stray_sheets import likeness
from nordagri.core.tables import Table

if TYPE_CHECKING:
    from nordagri.core.inputs import Schema

INDEX, MODEL, EDITION, FINGERPRINT = "index", "model", "edition", "fingerprint"
OWN_BASE_YEAR = "own_base_year"
_LONGEST_NAME = 31  # Excel's limit
_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")


class Index(NamedTuple):
    """What a user's tables say of themselves.

    ``fingerprints`` are those of the tables that a workbook was made from. ``own_base_year`` is the
    name of a base year that the user has made on purpose.
    """

    model: str | None = None
    edition: str | None = None
    fingerprints: Mapping[str, str] = {}
    sheets: Collection[str] = ()
    own_base_year: str | None = None


def is_book(data: object) -> TypeGuard[AnyPath]:
    """Whether this names a workbook."""
    is_path = isinstance(data, str | PathLike)
    return (
        is_path and Path(str(data)).suffix.casefold() in _SUFFIXES and not Path(str(data)).is_dir()
    )


def sheet_name(table: str) -> str:
    """The sheet that holds a table. Excel tells no two sheets apart by their letter case."""
    return f"{table}_table" if table == POLICY.casefold() else table[:_LONGEST_NAME]


def sheet_frame(content: Table | LabelSet) -> pd.DataFrame:
    """A table or a set, with the columns of its CSV file."""
    if isinstance(content, Table):
        return content.frame()
    columns = {name: [cells[x] for x in content] for name, cells in content.columns.items()}
    return pd.DataFrame({content.name: content.labels, **columns})


def read_index(path: AnyPath) -> Index:
    """The index sheet. A workbook without one says nothing."""
    sheets = sheet_names(path)
    cells = glance_at_sheet(path, INDEX)
    rows = [["" if c is None else str(c).removesuffix(".0") for c in row] for row in cells]
    said = {heading_key(row[0]): row[1] or None for row in reversed(rows) if len(row) > 1}
    prints = {}
    for number, row in enumerate(rows):
        if FINGERPRINT in row:
            prints = {below[0]: below[row.index(FINGERPRINT)] for below in rows[number + 1 :]}
    model = (said.get(MODEL) or "").casefold() or None
    return Index(model, said.get(EDITION), prints, sheets, said.get(OWN_BASE_YEAR))


def book_original(path: AnyPath) -> Original | None:
    """The record on the hidden sheet, which has a heading and then the text in pieces."""
    if not (rows := glance_at_sheet(path, RECORD)):
        return None
    # Each piece stands between bars, so that none looks like a number or a formula.
    text = "".join(str(row[-1])[1:-1] for row in rows[1:])
    return parse_original(text, f"{path}, hidden sheet '{RECORD}'")


def book_sources(
    path: AnyPath, schema: "Schema", others: Collection[str]
) -> tuple[dict[str, Source], list[Caveat]]:
    """The workbook's sheets for a model's tables and some ``others``, and what is doubtful.

    Any other sheet holds the user's own workings, unless it looks like a table under a wrong name.
    """
    contents = schema.contents()
    file, names = str(path), {sheet_name(name).casefold(): name for name in (*others, *contents)}
    names |= {name: name for name in names.values()}
    found: dict[str, str] = {}
    stray, faults, doubts = [], [], list(unread_cells(path, schema))
    titles, of_levers = sheet_names(path), [sheet.title for sheet in policy_sheets(path)]
    for title in (title for title in titles if title not in of_levers):
        key = heading_key(clean(title))
        if key not in names:
            stray.append(title)
        elif found.setdefault(names[key], title) != title:
            cause = f"the same table is also on the sheet '{found[names[key]]}'"
            faults.append(Fault(cause, f"{file}, sheet '{title}'"))
    for title in stray:
        if title.casefold() in (INDEX, RECORD):
            continue
        like = likeness(title, glance_at_sheet(path, title), contents, found)
        if like and like.is_refused:
            cause = (
                f"unknown table '{title}'; did you mean '{like.name}'? Give the sheet that name, "
                "or if it holds your own workings, a name and headings unlike the table's"
            )
            faults.append(Fault(cause, f"{file}, sheet '{title}'"))
        elif like:
            text = message(
                "The sheet '{sheet}' looks like the table {table}, and is not read.",
                sheet=title,
                table=like.name,
            )
            doubts.append(Caveat(text))
    raise_faults(faults)
    if not found and (not of_levers or set(stray) - {INDEX, RECORD}):
        cause = f"has no sheet with the name of a table of {schema.model}"
        raise InputError(Fault(f"{cause}; 'nordagri init' makes one", file))
    return {name: replace(input_path(path), sheet=title) for name, title in found.items()}, doubts
