"""Opening a run folder."""

import json
from pathlib import Path

import pandas as pd
import xarray as xr

from nordagri.core.errors import Fault, InputError
from nordagri.core.results import Results
from nordagri.core.storage import FORMAT_VERSION, RUN_FILES
from nordagri.core.views import View

__all__ = ["load_run"]

_TEXT_COLUMNS = ("variable", "item", "region", "unit")


def load_run(folder: str | Path) -> Results:
    """Open a run folder written by this or any earlier release."""
    folder = Path(folder)
    absent = [name for name in RUN_FILES if not (folder / name).is_file()]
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
        views = [View.from_dict(view) for view in record.pop("views", ())]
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
