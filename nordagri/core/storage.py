"""Writing the stored formats: ``results.nc``, ``summary.csv`` and ``run.json``."""

import json
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from nordagri.core.folders import DESKTOP_FILES, INDEX_PAGE, holds_only
from nordagri.core.version import __version__

FORMAT_VERSION = 1
RUN_FILES = ("results.nc", "summary.csv", "run.json")
# A spreadsheet would run a cell that starts like a formula; an apostrophe keeps it text.
_FORMULA_START = re.compile(r"^(?=[=+\-@\t\r'])")


def is_run_folder(folder: Path) -> bool:
    """Whether the folder holds a run and nothing that a user has put beside it."""
    return holds_only(folder, "run.json", RUN_FILES)


def holds_only_runs(folder: Path, others: Iterable[str] = ()) -> bool:
    """Whether the folder holds run folders, and beside them only an index page and the others."""
    known = {INDEX_PAGE, *others, *DESKTOP_FILES}
    runs = [path for path in folder.iterdir() if not (path.name in known and path.is_file())]
    return bool(runs) and all(path.is_dir() and is_run_folder(path) for path in runs)


def write_run(
    folder: Path, record: Mapping[str, Any], summary: pd.DataFrame, data: xr.Dataset
) -> None:
    """Write a run's three files into a folder."""
    write_record(record, folder / "run.json")
    write_csv(summary, folder / "summary.csv")
    data.to_netcdf(folder / "results.nc", engine="h5netcdf")


def write_record(record: Mapping[str, Any], file: Path) -> None:
    """Write JSON, headed by the versions of the format and the package."""
    head = {"format_version": FORMAT_VERSION, "nordagri_version": __version__}
    text = json.dumps({**head, **record}, indent=2, ensure_ascii=False, default=_plain)
    file.write_text(text + "\n", encoding="utf-8", newline="\n")


def as_text(cell: str) -> str:
    """One cell, guarded as ``write_csv`` guards a frame's."""
    return _FORMULA_START.sub("'", cell)


def write_csv(frame: pd.DataFrame, file: Path) -> None:
    """Write a tidy frame whose text stays text in a spreadsheet."""
    guarded = {
        name: column.replace(_FORMULA_START, "'", regex=True)
        for name, column in frame.items()
        if not pd.api.types.is_numeric_dtype(column)
    }
    frame.assign(**guarded).to_csv(file, index=False, encoding="utf-8", lineterminator="\n")


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else str(value)
