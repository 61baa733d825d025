"""A workbook of a model's tables: an index sheet, and a sheet for each table and set."""

from collections.abc import Collection
from dataclasses import replace
from difflib import get_close_matches
from os import PathLike
from pathlib import Path
from typing import NamedTuple, TypeGuard

import pandas as pd

from nordagri.core.errors import Fault, InputError, raise_faults, unknown
from nordagri.core.files import Source, read_sheets, sheet_names
from nordagri.core.paths import AnyPath, input_path
from nordagri.core.sets import LabelSet
from nordagri.core.tables import Table

INDEX, MODEL, EDITION, FINGERPRINT = "index", "model", "edition", "fingerprint"
_LONGEST_NAME = 31  # Excel's limit
_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")


class Index(NamedTuple):
    """What a workbook says of itself. ``fingerprints`` are those of the tables it was made from."""

    model: str | None
    edition: str | None
    fingerprints: dict[str, str]
    sheets: list[str]


def is_book(data: object) -> TypeGuard[AnyPath]:
    """Whether this names a workbook."""
    is_path = isinstance(data, str | PathLike)
    return (
        is_path and Path(str(data)).suffix.casefold() in _SUFFIXES and not Path(str(data)).is_dir()
    )


def sheet_name(table: str) -> str:
    """The sheet that holds a table."""
    return table[:_LONGEST_NAME]


def sheet_frame(content: Table | LabelSet) -> pd.DataFrame:
    """A table or a set, with the columns of its CSV file."""
    if isinstance(content, Table):
        return content.frame()
    columns = {name: [cells[x] for x in content] for name, cells in content.columns.items()}
    return pd.DataFrame({content.name: content.labels, **columns})


def read_index(path: AnyPath) -> Index:
    """The index sheet. A workbook without one says nothing."""
    sheets = sheet_names(path)
    cells = read_sheets(path, [INDEX])[INDEX] if INDEX in map(str.casefold, sheets) else []
    rows = [["" if c is None else str(c).removesuffix(".0") for c in row] for row in cells]
    said = {row[0].casefold(): row[1] for row in reversed(rows) if len(row) > 1}
    prints = {}
    for number, row in enumerate(rows):
        if FINGERPRINT in row:
            prints = {below[0]: below[row.index(FINGERPRINT)] for below in rows[number + 1 :]}
    return Index(said.get(MODEL, "").casefold() or None, said.get(EDITION) or None, prints, sheets)


def book_sources(
    path: AnyPath, model: str, edition: str, names: Collection[str]
) -> dict[str, Source]:
    """The workbook's sheets by table.

    A sheet that is no table may hold the user's own workings, unless it looks like a misnamed one.
    """
    file, index = str(path), read_index(path)
    if index.model not in (None, model):
        raise InputError(Fault(f"holds the tables of {index.model}, not of {model}", file))
    if index.edition not in (None, edition):
        cause = f"holds the tables of {index.edition}, and the scenario is for {edition}"
        raise InputError(Fault(cause, file))
    tables = {sheet_name(name).casefold(): name for name in names}
    found = {tables[t.casefold()]: t for t in index.sheets if t.casefold() in tables}
    others = [title for title in index.sheets if title.casefold() not in (*tables, INDEX)]
    raise_faults(
        [
            Fault(unknown("table", title, names), f"{file}, sheet '{title}'")
            for title, rows in read_sheets(path, others).items()
            if get_close_matches(title.casefold(), tables, cutoff=0.75)
            or (len(found) < len(tables) and rows and "value" in rows[0])
        ]
    )
    if not found:
        cause = f"has no sheet with the name of a table of {model}; 'nordagri init' makes one"
        raise InputError(Fault(cause, file))
    return {name: replace(input_path(path), sheet=title) for name, title in found.items()}
