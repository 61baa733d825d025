"""Sections 2 and 3 from end to end: series, normal harvest, regressions, hostkor."""

import hashlib
import math
import warnings
from collections.abc import Iterator
from dataclasses import asdict
from numbers import Integral, Real

import pandas as pd
import xarray as xr

from nordagri.adam_harvest.inputs.schema import FIXED, KG, SCHEMA
from nordagri.adam_harvest.inputs.series import Series, check_series, frame_series, read_series
from nordagri.adam_harvest.outputs.estimates import estimation_views
from nordagri.adam_harvest.submodels.normal_harvest import deviation_vintages, normal_harvest
from nordagri.adam_harvest.submodels.regressions import STATISTICS, choose_sample, regressions
from nordagri.core.errors import InputError
from nordagri.core.inputs import Inputs
from nordagri.core.paths import AnyPath
from nordagri.core.results import Results, SummaryRow, summary_frame

_OPEN_SERIES = "the bundled open series"
_UNITS = {
    **STATISTICS,
    **dict.fromkeys(("vhst", "normal", "vhstk"), KG),
    **dict.fromkeys(("fxa_veg", "fxa_veg_corrected", "fxa_veg_corrected_alt", "fxa"), FIXED),
    **dict.fromkeys(("hostkor", "hostkor_alt", "hostkor_vintage", "hostkor_revision"), FIXED),
    "harvest_percent": "per cent",
    "coefficient": "DKK/kg",
    "coefficient_alt": "DKK/kg",
    "hostkor_per_percent": FIXED,
}


def estimate(
    file: AnyPath | pd.DataFrame | None = None,
    *,
    first_year: int | None = None,
    last_year: int | None = None,
    smoothing: float | None = None,
    coefficient: float | None = None,
    data: AnyPath | None = None,
) -> Results:
    """Estimate what a harvest is worth, and compute hostkor = coefficient · (vhst - normal).

    ``file`` has the columns ``year``, ``vhst`` (million kg), ``fxa_veg`` (million DKK at fixed
    prices; or ``xa_veg`` and ``price_index``) and perhaps ``fxa``. Without it, the bundled open
    series are used. The sample is the paper's where the data cover it, and otherwise all years.
    ``smoothing`` is the filter's λ. ``coefficient``, in DKK/kg, replaces the β of equation 1.
    """
    inputs = SCHEMA.load(data=data)
    settings = inputs.table("estimation")
    smoothing = settings["smoothing"] if smoothing is None else smoothing
    _check_options(inputs, first_year, last_year, smoothing, coefficient)
    series = _series(file, inputs)
    sample = choose_sample(series, settings, first_year, last_year)
    vhst, fxa_veg = series.frame["vhst"].loc[sample.first_filter :], series.frame["fxa_veg"]
    if vhst.mean() < settings["least_whole_harvest"]:
        warnings.warn(
            f"{series.origin}: the harvest averages {vhst.mean():,.0f} million kg, which looks "
            "like cereals only. The paper's includes roughage, so its coefficient does not apply",
            stacklevel=2,
        )

    normal = normal_harvest(vhst.loc[: sample.last], smoothing)
    vhstk = vhst.loc[: sample.last] - normal
    estimates = regressions(series, vhstk, sample, int(settings["robust_lags"]))
    beta = estimates["beta"]["equation_1"] if coefficient is None else float(coefficient)
    hostkor, hostkor_alt = beta * vhstk, settings["earlier_coefficient"] * vhstk
    vintages = beta * deviation_vintages(vhst, smoothing)
    first_release = pd.Series({year: vintages[year][year] for year in vintages.columns[:-1]})

    by_year = series.frame.assign(
        normal=normal,
        vhstk=vhstk,
        harvest_percent=100 * vhstk / normal,
        hostkor=hostkor,
        hostkor_alt=hostkor_alt,
        fxa_veg_corrected=fxa_veg - hostkor,
        fxa_veg_corrected_alt=fxa_veg - hostkor_alt,
        hostkor_revision=(vintages.iloc[:, -1] - first_release).astype(float),
    )
    results = xr.Dataset(
        {name: ("year", values.to_numpy()) for name, values in by_year.items()}
        | {name: ("equation", values.to_numpy()) for name, values in estimates.items()}
        | {
            "hostkor_vintage": (("year", "vintage"), vintages.reindex(by_year.index).to_numpy()),
            "coefficient": beta,
            "coefficient_alt": settings["earlier_coefficient"],
            "hostkor_per_percent": beta * normal.mean() / 100,
        },
        coords={
            "year": by_year.index.tolist(),
            "equation": estimates.index.tolist(),
            "vintage": vintages.columns.tolist(),
        },
    )
    for name, variable in results.data_vars.items():
        variable.attrs["units"] = _UNITS[str(name)]

    chosen = None if coefficient is None else beta
    options = {"sample": asdict(sample), "smoothing": float(smoothing), "coefficient": chosen}
    content = repr((inputs.data_hash, series.frame.reset_index().to_numpy().tolist(), options))
    record = inputs.record() | options | {"job": "estimate", "series": series.origin}
    if isinstance(file, pd.DataFrame) and "selection" in file.attrs:
        record["selection"] = file.attrs["selection"]
    record["input_hash"] = hashlib.sha256(content.encode()).hexdigest()
    views = estimation_views(results, record, open_series=series.origin == _OPEN_SERIES)
    return Results(SCHEMA.model, results, summary_frame(_summary(results)), record, views)


def _check_options(
    inputs: Inputs, first: int | None, last: int | None, smoothing: float, beta: float | None
) -> None:
    for year in (first, last):
        if not isinstance(year, Integral | None):
            raise InputError(f"the sample runs between whole years, not {year!r}")
    for name, number in (("smoothing λ", smoothing), ("coefficient", beta)):
        if number is not None and not (isinstance(number, Real) and math.isfinite(number)):
            raise InputError(f"the {name} must be a finite number, not {number!r}")
    if objection := inputs.table("estimation").measure(("smoothing",)).objection(smoothing):
        raise InputError(f"the smoothing λ: {objection}")


def _series(file: AnyPath | pd.DataFrame | None, inputs: Inputs) -> Series:
    price_year = int(inputs.table("estimation")["price_year"])
    if isinstance(file, pd.DataFrame):
        return frame_series(file, price_year)
    if file is not None:
        return read_series(file, price_year)
    table = inputs.table("series")
    is_bundled = table.digest == SCHEMA.load().table("series").digest
    origin = _OPEN_SERIES if is_bundled else table.file
    return check_series(table.series().unstack(), origin, price_year)


def _summary(results: xr.Dataset) -> Iterator[SummaryRow]:
    for key, array in results.data_vars.items():
        name, unit = str(key), array.attrs["units"]
        if array.dims == ():
            yield name, "", "", None, float(array), unit
        elif array.dims == ("equation",):
            yield from ((name, e, "", None, v, unit) for e, v in array.to_series().items())
        elif array.dims == ("year",):
            yield from ((name, "", "", y, v, unit) for y, v in array.to_series().dropna().items())
