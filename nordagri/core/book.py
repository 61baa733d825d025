"""A workbook of a model's tables: an index sheet, and a sheet for each table and set."""

import math
from collections.abc import Mapping
from dataclasses import replace
from difflib import get_close_matches
from functools import lru_cache
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, TypeGuard

import pandas as pd

from nordagri.core.errors import Fault, InputError, raise_faults, unknown
from nordagri.core.files import Source, read_sheets
from nordagri.core.files.text import read_bytes
from nordagri.core.paths import AnyPath, InputPath, input_path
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


def _sheets(path: AnyPath) -> Mapping[str, list[list[Any]]]:
    return _parsed(str(path), read_bytes(path))


@lru_cache(maxsize=1)
def _parsed(path: str, _content: bytes) -> Mapping[str, list[list[Any]]]:
    """One command asks for the same workbook several times."""
    return {title.casefold(): rows for title, rows in read_sheets(path).items()}


def read_index(path: AnyPath) -> Index:
    """The index sheet. A workbook without one says nothing."""
    sheets = _sheets(path)
    rows = [
        ["" if c is None else str(c).removesuffix(".0") for c in r] for r in sheets.get(INDEX, ())
    ]
    said = {row[0].casefold(): row[1] for row in reversed(rows) if len(row) > 1}
    prints = {}
    for number, row in enumerate(rows):
        if FINGERPRINT in row:
            prints = {below[0]: below[row.index(FINGERPRINT)] for below in rows[number + 1 :]}
    return Index(said.get(MODEL) or None, said.get(EDITION) or None, prints, list(sheets))


def edited_sheets(
    path: AnyPath, model: str, edition: str, bundled: Mapping[str, Table | LabelSet]
) -> dict[str, Source]:
    """The sheets that are not as they were written, by table, for the ordinary reader.

    A sheet that is no table may hold the user's own workings, unless it looks like a misnamed one.
    """
    file, sheets, index = str(path), _sheets(path), read_index(path)
    if index.model not in (None, model):
        raise InputError(Fault(f"holds the tables of {index.model}, not of {model}", file))
    if index.edition not in (None, edition):
        cause = f"holds the tables of {index.edition}, and the scenario is for {edition}"
        raise InputError(Fault(cause, file))
    tables = {sheet_name(name).casefold(): name for name in bundled}
    is_whole = tables.keys() <= sheets.keys()
    raise_faults(
        [
            Fault(unknown("table", title, bundled), f"{file}, sheet '{title}'")
            for title, rows in sheets.items()
            if title not in (*tables, INDEX)
            if get_close_matches(title, tables, cutoff=0.75)
            or (not is_whole and rows and "value" in rows[0])
        ]
    )
    if not tables.keys() & sheets.keys():
        cause = f"has no sheet with the name of a table of {model}; 'nordagri init' makes one"
        raise InputError(Fault(cause, file))
    source: InputPath = input_path(path)
    return {
        name: replace(source, sheet=title)
        for title, name in tables.items()
        if title in sheets and not _is_same(sheets[title], sheet_frame(bundled[name]))
    }


def _is_same(rows: list[list[Any]], frame: pd.DataFrame) -> bool:
    def same(cell: Any, written: Any) -> bool:
        if isinstance(written, str):
            return (cell or "") == written
        # A spreadsheet keeps 15 digits of a number that nobody has touched.
        return isinstance(cell, float) and math.isclose(cell, written, rel_tol=1e-14)

    written = [list(frame.columns), *frame.itertuples(index=False, name=None)]
    return len(rows) == len(written) and all(
        len(row) == len(own) and all(map(same, row, own))
        for row, own in zip(rows, written, strict=True)
    )
