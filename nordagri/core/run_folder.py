"""The run folder on disk: ``results.nc``, ``summary.csv`` and ``run.json``."""

import json
import math
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from nordagri import __version__
from nordagri.core.errors import Fault, InputError
from nordagri.core.folders import DESKTOP_FILES, INDEX_PAGE, holds_only, whole_folder
from nordagri.core.results import Results, View

__all__ = ["load_run"]

FORMAT_VERSION = 1
_FILES = ("results.nc", "summary.csv", "run.json")
_TEXT_COLUMNS = ("variable", "item", "region", "unit")
# A spreadsheet would run a cell that starts like a formula; an apostrophe keeps it text.
_FORMULA_START = re.compile(r"^(?=[=+\-@\t\r'])")


def is_run_folder(folder: Path) -> bool:
    """Whether the folder holds a run and nothing that a user has put beside it."""
    return holds_only(folder, "run.json", _FILES)


def holds_only_runs(folder: Path, others: Iterable[str] = ()) -> bool:
    """Whether the folder holds run folders, and beside them only an index page and the others."""
    known = {INDEX_PAGE, *others, *DESKTOP_FILES}
    runs = [path for path in folder.iterdir() if not (path.name in known and path.is_file())]
    return bool(runs) and all(path.is_dir() and is_run_folder(path) for path in runs)


def save_run(
    results: Results,
    folder: Path,
    *,
    overwrite: bool = False,
    extra: Callable[[Path], object] | None = None,
) -> Path:
    """Write a run folder. ``extra`` adds its files before the folder appears."""
    with whole_folder(folder, overwrite=overwrite, replaceable=is_run_folder) as scratch:
        views = {"views": [_view_record(view) for view in results.views]}
        write_record({"model": results.model} | results.record | views, scratch / "run.json")
        write_csv(results.summary, scratch / "summary.csv")
        results.data.to_netcdf(scratch / "results.nc", engine="h5netcdf")
        if extra is not None:
            extra(scratch)
    return folder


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


def _view_record(view: View) -> dict[str, Any]:
    # JSON has no number for what is missing or infinite.
    frame = view.frame.astype(object).replace([math.inf, -math.inf], ["inf", "-inf"])
    cells = frame.astype(object).where(frame.notna(), None).to_dict(orient="tight")
    return {"title": view.title, "note": view.note, "frame": cells}


def _read_view(record: Mapping[str, Any]) -> View:
    cells = dict(record["frame"])
    for axis in ("index", "columns"):
        cells[axis] = [tuple(x) if isinstance(x, list) else x for x in cells[axis]]
    return View(record["title"], pd.DataFrame.from_dict(cells, orient="tight"), record["note"])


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
        views = [_read_view(view) for view in record.pop("views", ())]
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
        return Results(model, data, summary, record, views)
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(Fault(f"damaged or edited: {error}", str(file))) from None
