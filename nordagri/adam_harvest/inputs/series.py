"""Section 2: the series behind the estimates, read and checked."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from nordagri.adam_harvest.inputs.schema import SCHEMA
from nordagri.core.errors import Fault, InputError, raise_faults, year_list
from nordagri.core.files import Records, read_records
from nordagri.core.inputs import Inputs
from nordagri.core.paths import AnyPath
from nordagri.core.prices import deflate
from nordagri.core.tables import parse_year

OPEN_SERIES = "the bundled open series"
# Far above any harvest or output in any unit, and far below where squares overflow.
_LARGEST = 1e30
_NUMBERS = ("vhst", "fxa_veg", "xa_veg", "price_index", "fxa")
_REMARKS = ("note", "remarks", "comment", "source", "fodder_imputed")


@dataclass(frozen=True, eq=False)
class Series:
    """``vhst`` for unbroken years, with ``fxa_veg`` and ``fxa``, which may lack the outer ones."""

    frame: pd.DataFrame
    origin: str
    doubts: tuple[str, ...] = ()


def load_series(file: AnyPath | pd.DataFrame | None, inputs: Inputs, price_year: int) -> Series:
    """The series in a file or a frame; with neither, those of the table ``series``."""
    if isinstance(file, pd.DataFrame):
        return frame_series(file, price_year)
    if file is not None:
        return read_series(file, price_year)
    table = inputs.table("series")
    is_bundled = table.digest == SCHEMA.load().table("series").digest
    origin = OPEN_SERIES if is_bundled else table.file
    return check_series(table.series().unstack(), origin, price_year)


def read_series(path: AnyPath, price_year: int) -> Series:
    """Read a file with a row a year."""
    records = read_records(path, ("year", "vhst"), (*_NUMBERS[1:], *_REMARKS))
    faults: list[Fault] = []
    years = _years(records, faults)
    columns = {
        name: records.numbers(name, faults, missing_ok=True)
        for name in _NUMBERS
        if name in records.columns
    }
    raise_faults(faults)
    rows = dict(zip(years, records.rows, strict=True))
    return check_series(pd.DataFrame(columns, index=years), records.file, price_year, rows)


def _years(records: Records, faults: list[Fault]) -> list[int]:
    years = []
    first_row: dict[int, int] = {}
    for row, text in zip(records.rows, records.columns["year"], strict=True):
        year = parse_year(text)
        if year is None:
            faults.append(Fault(f"'{text}' is not a year", records.file, row, "year"))
            continue
        if first_row.setdefault(year, row) != row:
            cause = f"{year} is already in row {first_row[year]}"
            faults.append(Fault(cause, records.file, row, "year"))
        years.append(year)
    return years


def frame_series(frame: pd.DataFrame, price_year: int) -> Series:
    """Take a frame with the columns of a file; the years may be its index."""
    origin = str(frame.attrs.get("source", "the data frame"))
    frame = frame.set_index("year") if "year" in frame else frame
    years = [parse_year(str(label)) for label in frame.index]
    if None in years or len(set(years)) < len(years):
        raise InputError(Fault("it needs a row a year, with a column or index of years", origin))
    try:
        numbers = frame[[name for name in _NUMBERS if name in frame]].astype(float)
    except (TypeError, ValueError) as error:
        raise InputError(Fault(f"a value is not a number: {error}", origin)) from None
    series = check_series(numbers.set_axis(years), origin, price_year)
    return replace(series, doubts=(*frame.attrs.get("warnings", ()), *series.doubts))


def check_series(
    frame: pd.DataFrame, origin: str, price_year: int, rows: dict[int, int] | None = None
) -> Series:
    """Refuse missing years, gaps and impossible values; deflate ``xa_veg`` if need be."""
    rows = rows or {}
    if frame.empty:
        raise InputError(Fault("there are no rows of data", origin))
    frame = frame.sort_index().dropna(axis="columns", how="all").rename_axis("year")
    used = _columns_used(frame, origin)
    faults = []
    if absent := sorted(set(range(frame.index[0], frame.index[-1])) - set(frame.index)):
        cause = f"there is no row for {year_list(absent)}; the series need every year"
        faults.append(Fault(cause, origin))
    for name in used:
        inside = frame[name].loc[frame[name].first_valid_index() : frame[name].last_valid_index()]
        for year, value in inside.items():
            if np.isnan(value):
                cause = f"{name} has a gap: the value for {year} is missing"
            elif value > _LARGEST:
                cause = f"{name} is too large to be meant: {value:g} in {year}"
            elif value <= 0:
                cause = f"{name} must be above zero, and is {value:g} in {year}"
            else:
                continue
            faults.append(Fault(cause, origin, rows.get(year), name))
    raise_faults(faults)

    if "fxa_veg" not in used:
        index = frame["price_index"].dropna()
        if price_year not in index:
            cause = f"the price index has no value for {price_year}, the year of fixed prices"
            raise InputError(Fault(cause, origin, column="price_index"))
        frame = frame.assign(fxa_veg=deflate(frame["xa_veg"][index.index], index, price_year))
    kept = frame.reindex(columns=["vhst", "fxa_veg", "fxa"]).dropna(subset="vhst")
    end = kept["fxa_veg"].last_valid_index()
    if end is None:
        raise InputError(Fault("no year has both the harvest and crop output", origin))
    # Crop output may start later than the harvest, as it does in the paper.
    unusable = {"vhst": frame.index.difference(kept.index), "fxa_veg": kept.index[kept.index > end]}
    doubts = (
        f"{origin}: {name} is missing for {year_list(years)}, which the regressions leave out"
        for name, years in unusable.items()
        if len(years)
    )
    return Series(kept, origin, tuple(doubts))


def _columns_used(frame: pd.DataFrame, origin: str) -> list[str]:
    crop_output = ["fxa_veg"] if "fxa_veg" in frame else ["xa_veg", "price_index"]
    if "vhst" not in frame:
        raise InputError(Fault("there are no values of the harvest, 'vhst'", origin))
    if not all(name in frame for name in crop_output):
        cause = "crop output is missing: give 'fxa_veg', or both 'xa_veg' and 'price_index'"
        raise InputError(Fault(cause, origin))
    return ["vhst", *crop_output, *(["fxa"] if "fxa" in frame else [])]
