"""Sections 2 and 3 from end to end: series, normal harvest, regressions, hostkor."""

import hashlib
import math
from collections.abc import Iterator
from dataclasses import asdict
from numbers import Integral, Real
from typing import cast

import pandas as pd

from nordagri.adam_harvest.inputs.parameters import Settings
from nordagri.adam_harvest.inputs.schema import SCHEMA, SMOOTHING
from nordagri.adam_harvest.inputs.series import OPEN_SERIES, Series, load_series
from nordagri.adam_harvest.outputs.estimate_views import estimation_views
from nordagri.adam_harvest.outputs.estimates import Estimates, dataset, summary_rows
from nordagri.adam_harvest.submodels.normal_harvest import deviation_vintages, normal_harvest
from nordagri.adam_harvest.submodels.regressions import choose_sample, regressions, statistics
from nordagri.core.errors import Caveat, InputError
from nordagri.core.paths import AnyPath
from nordagri.core.results import summary_frame
from nordagri.core.sources import Data


def estimate(
    file: AnyPath | pd.DataFrame | None = None,
    *,
    first_year: int | None = None,
    last_year: int | None = None,
    smoothing: float | None = None,
    coefficient: float | None = None,
    data: Data | None = None,
) -> Estimates:
    """Estimate what a harvest is worth, and compute hostkor = coefficient · (vhst - normal).

    ``file`` has the columns ``year``, ``vhst`` (million kg), ``fxa_veg`` (million DKK at fixed
    prices; or ``xa_veg`` and ``price_index``) and perhaps ``fxa``. Without it, the bundled open
    series are used. The sample is the paper's where the data cover it, and otherwise all years.
    ``smoothing`` is the filter's λ. ``coefficient``, in DKK/kg, replaces the β of equation 1.
    The result's ``fits`` are statsmodels' results, by equation.
    """
    inputs = SCHEMA.load(data=data)
    settings = Settings.from_inputs(inputs)
    smoothing = settings.smoothing if smoothing is None else smoothing
    _check_options(first_year, last_year, smoothing, coefficient)
    series = load_series(file, inputs, settings.price_year)
    sample = choose_sample(series, settings, first_year, last_year)
    vhst, fxa_veg = series.frame["vhst"].loc[sample.first_filter :], series.frame["fxa_veg"]

    normal = normal_harvest(vhst.loc[: sample.last], smoothing)
    vhstk = vhst.loc[: sample.last] - normal
    fits = regressions(series, vhstk, sample)
    rows = {name: statistics(fit, settings.robust_lags) for name, fit in fits.items()}
    estimates = pd.DataFrame.from_dict(rows, orient="index")
    beta = estimates["beta"]["equation_1"] if coefficient is None else float(coefficient)
    if not math.isfinite(float(beta) * float(vhst.sum())):
        raise InputError(f"the coefficient, {beta:g} DKK/kg, is so large that hostkor overflows")
    hostkor, hostkor_alt = beta * vhstk, settings.earlier_coefficient * vhstk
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
    coefficients = {
        "coefficient": beta,
        "coefficient_alt": settings.earlier_coefficient,
        "hostkor_per_percent": beta * normal.mean() / 100,
    }
    arrays = dataset(by_year, estimates, vintages, coefficients)

    chosen = None if coefficient is None else beta
    options = {"sample": asdict(sample), "smoothing": float(smoothing), "coefficient": chosen}
    content = repr((inputs.data_hash, series.frame.reset_index().to_numpy().tolist(), options))
    record = options | {"job": "estimate", "series": series.origin}
    if isinstance(file, pd.DataFrame) and "selection" in file.attrs:
        record["selection"] = file.attrs["selection"]
    record["input_hash"] = hashlib.sha256(content.encode()).hexdigest()
    results = Estimates.of(
        inputs,
        arrays,
        summary_frame(summary_rows(arrays)),
        record=record,
        views=estimation_views(arrays, record, open_series=series.origin == OPEN_SERIES),
        warnings=map(Caveat, _doubts(series, vhst, hostkor, "equation_3" in fits, settings)),
    )
    results = cast(Estimates, results)
    results.fits = fits
    return results


def _doubts(
    series: Series, vhst: pd.Series, hostkor: pd.Series, has_equation_3: bool, settings: Settings
) -> Iterator[str]:
    yield from series.doubts
    if vhst.mean() < settings.least_whole_harvest:
        yield (
            f"{series.origin}: the harvest averages {vhst.mean():,.0f} million kg, which looks "
            "like cereals only. The paper's includes roughage, so its coefficient does not apply"
        )
    if series.frame["fxa"].notna().any() and not has_equation_3:
        yield f"{series.origin}: fxa has too few years for equation 3"
    if hostkor.abs().max() > series.frame["fxa_veg"].max():
        yield "hostkor is larger than all crop output; check that the coefficient is in DKK/kg"


def _check_options(
    first: int | None, last: int | None, smoothing: float, beta: float | None
) -> None:
    for year in (first, last):
        if not isinstance(year, Integral | None):
            raise InputError(f"the sample runs between whole years, not {year!r}")
    for name, number in (("smoothing λ", smoothing), ("coefficient", beta)):
        if number is not None and not (isinstance(number, Real) and math.isfinite(number)):
            raise InputError(f"the {name} must be a finite number, not {number!r}")
    if objection := SMOOTHING.objection(smoothing):
        raise InputError(f"the smoothing λ: {objection}")
