"""The run folder on disk: ``results.nc``, ``summary.csv`` and ``run.json``."""

import json
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from nordagri import __version__
from nordagri.core.errors import Fault, InputError
from nordagri.core.folders import whole_folder
from nordagri.core.results import Results

__all__ = ["load_run"]

FORMAT_VERSION = 1
_FILES = ("results.nc", "summary.csv", "run.json")
_TEXT_COLUMNS = ("variable", "item", "region", "unit")
# A spreadsheet would run a cell that starts like a formula; an apostrophe keeps it text.
_FORMULA_START = r"^([=+\-@\t\r'])"
_DESKTOP_FILES = (".DS_Store", "Thumbs.db", "desktop.ini")


def is_run_folder(folder: Path) -> bool:
    """Whether the folder holds a run and nothing that a user has put beside it."""
    names = {path.name for path in folder.iterdir()}
    return "run.json" in names and names <= {*_FILES, *_DESKTOP_FILES}


def save_run(results: Results, folder: Path, *, overwrite: bool = False) -> Path:
    """Write a run folder."""
    with whole_folder(folder, overwrite=overwrite, replaceable=is_run_folder) as scratch:
        head = {"format_version": FORMAT_VERSION, "nordagri_version": __version__}
        record = head | {"model": results.model} | results.record
        text = json.dumps(record, indent=2, ensure_ascii=False, default=_plain)
        (scratch / "run.json").write_text(text + "\n", encoding="utf-8", newline="\n")
        summary = results.summary
        for column in _TEXT_COLUMNS:
            summary[column] = summary[column].str.replace(_FORMULA_START, r"'\1", regex=True)
        summary.to_csv(scratch / "summary.csv", index=False, encoding="utf-8", lineterminator="\n")
        results.data.to_netcdf(scratch / "results.nc", engine="h5netcdf")
    return folder


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else str(value)


def load_run(folder: str | Path) -> Results:
    """Open a run folder written by this or any earlier release."""
    folder = Path(folder)
    absent = [name for name in _FILES if not (folder / name).is_file()]
    if absent:
        raise InputError(Fault(f"not a run folder: it has no {', '.join(absent)}", str(folder)))
    file = folder / "run.json"
    try:
        record = json.loads(file.read_text(encoding="utf-8-sig"))
        if record["format_version"] > FORMAT_VERSION:
            cause = (
                f"written by the newer nordagri {record['nordagri_version']}; upgrade to open it"
            )
            raise InputError(Fault(cause, str(file)))
        model = record["model"]
        file = folder / "summary.csv"
        summary = pd.read_csv(
            file,
            encoding="utf-8-sig",
            dtype=dict.fromkeys(_TEXT_COLUMNS, str) | {"year": "Int64"},
            converters={"value": lambda cell: float(cell or "nan")},
            keep_default_na=False,
            na_values={"year": [""]},
        )
        for column in _TEXT_COLUMNS:
            summary[column] = summary[column].str.removeprefix("'")
        file = folder / "results.nc"
        data = xr.load_dataset(file, engine="h5netcdf", decode_times=False, decode_timedelta=False)
        return Results(model, data, summary, record)
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(Fault(f"damaged or edited: {error}", str(file))) from None
