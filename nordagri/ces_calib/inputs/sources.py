"""Finding the national accounts: the user's files, or else the generated example."""

from collections.abc import Mapping
from fnmatch import fnmatchcase
from functools import cache
from os import PathLike
from pathlib import Path
from typing import TypeGuard

import pandas as pd

from nordagri.ces_calib.inputs.layout import Sheet, read_sheet
from nordagri.ces_calib.inputs.schema import ACCOUNT_FILES, REQUIRED_FILES, SCHEMA, WORKBOOKS
from nordagri.ces_calib.inputs.workbook import read_workbooks
from nordagri.core.book import INDEX, is_book, read_index
from nordagri.core.errors import Fault, InputError, raise_faults, unknown
from nordagri.core.files import SUFFIXES, NamedFrame, read_sheets
from nordagri.core.paths import AnyPath, InputPath, input_path
from nordagri.core.sources import Data


def tables_in(data: Data | None) -> Data | None:
    """``data``, unless it is one input-output workbook, and so holds no tables."""
    if _is_book_of_tables(data):
        if found := [name for name in read_index(data).sheets if name in ACCOUNT_FILES]:
            cause = f"the sheet '{found[0]}' is not read; accounts go in a folder, a file each"
            raise InputError(Fault(cause, str(data)))
        return data
    return None if isinstance(data, str | PathLike) and Path(data).is_file() else data


def _is_book_of_tables(data: Data | None) -> TypeGuard[AnyPath]:
    """Only the index is looked for, since an input-output workbook is slow to read whole."""
    try:
        return is_book(data) and bool(read_sheets(data, [INDEX]) and read_index(data).model)
    except InputError:
        return False


def read_accounts(data: Data | None) -> Mapping[str, Sheet]:
    """The accounts in a folder, a workbook or frames. The example never fills a user's gap."""
    if data is None or _is_book_of_tables(data):
        return _example()
    if isinstance(data, Mapping):
        return _from_frames(data)
    if Path(data).is_file():
        return read_workbooks([input_path(data)])
    files, workbooks = account_files(input_path(data))
    if not files and not workbooks:
        return _example()
    sheets = read_workbooks(workbooks) if workbooks else {}
    faults = [
        Fault(f"the same table is also in {workbooks[0]}", str(files[name]))
        for name in files
        if name in sheets
    ]
    faults += [
        Fault(f"{name}.csv is missing; the accounts are {', '.join(REQUIRED_FILES)}", str(data))
        for name in REQUIRED_FILES
        if name not in files and not workbooks
    ]
    for name, path in files.items():
        try:
            sheets[name] = read_sheet(name, path)
        except InputError as error:
            faults += error.faults
    raise_faults(faults)
    return sheets


def _from_frames(data: Mapping[str, pd.DataFrame]) -> Mapping[str, Sheet]:
    """Edited frames of the example may be given alone, since the run is labelled an example."""
    sheets, faults = {}, []
    for given, frame in data.items():
        name = str(given).casefold()
        if fnmatchcase(name, WORKBOOKS):
            faults.append(Fault(unknown("table", given, ACCOUNT_FILES), "data"))
        elif name in ACCOUNT_FILES:
            try:
                sheets[name] = read_sheet(name, NamedFrame(f"data['{given}']", frame))
            except InputError as error:
                faults += error.faults
    raise_faults(faults)
    if all(sheet.is_example for sheet in sheets.values()):
        return {**_example(), **sheets}
    cause = f"is missing; your own accounts are {', '.join(REQUIRED_FILES)}"
    raise_faults([Fault(f"'{n}' {cause}", "data") for n in REQUIRED_FILES if n not in sheets])
    return sheets


def account_files(folder: InputPath) -> tuple[dict[str, InputPath], list[InputPath]]:
    """A folder's tidy files by name, and its input-output workbooks."""
    files: dict[str, InputPath] = {}
    workbooks = []
    for path in sorted(Path(folder).iterdir()):
        name = path.stem.casefold()
        if fnmatchcase(name, WORKBOOKS):
            workbooks.append(folder / path.name)
        elif name in ACCOUNT_FILES and path.suffix.casefold() in SUFFIXES:
            if name in files:
                raise InputError(Fault(f"the same table is also in {files[name]}", str(path)))
            files[name] = folder / path.name
    return files, workbooks


@cache
def _example() -> Mapping[str, Sheet]:
    return {name: read_sheet(name, SCHEMA.folder / f"{name}.csv") for name in ACCOUNT_FILES}
