"""The estimates as labelled results."""

from collections.abc import Iterator, Mapping

import pandas as pd
import xarray as xr
from statsmodels.regression.linear_model import RegressionResults

from nordagri.adam_harvest.inputs.schema import FIXED, KG
from nordagri.adam_harvest.submodels.regressions import STATISTICS
from nordagri.core.results import Results, SummaryRow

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


class Estimates(Results):
    """Results that also hold statsmodels' own, as in ``fits["equation_1"].summary()``.

    The regressors are ``d_vhst`` (in equation 2, ``vhstk``) and ``const``. A run folder keeps the
    statistics, and not the fits.
    """

    fits: Mapping[str, RegressionResults]


def dataset(
    by_year: pd.DataFrame,
    by_equation: pd.DataFrame,
    vintages: pd.DataFrame,
    coefficients: Mapping[str, float],
) -> xr.Dataset:
    """Each column as a variable with its unit."""
    results = xr.Dataset(
        {name: ("year", values.to_numpy()) for name, values in by_year.items()}
        | {name: ("equation", values.to_numpy()) for name, values in by_equation.items()}
        | {"hostkor_vintage": (("year", "vintage"), vintages.reindex(by_year.index).to_numpy())}
        | dict(coefficients),
        coords={
            "year": by_year.index.tolist(),
            "equation": by_equation.index.tolist(),
            "vintage": vintages.columns.tolist(),
        },
    )
    for name, variable in results.data_vars.items():
        variable.attrs["units"] = _UNITS[str(name)]
    return results


def summary_rows(results: xr.Dataset) -> Iterator[SummaryRow]:
    """Everything but the vintages."""
    for key, array in results.data_vars.items():
        name, unit = str(key), array.attrs["units"]
        if array.dims == ():
            yield name, "", "", None, float(array), unit
        elif array.dims == ("equation",):
            yield from ((name, e, "", None, v, unit) for e, v in array.to_series().items())
        elif array.dims == ("year",):
            yield from ((name, "", "", y, v, unit) for y, v in array.to_series().dropna().items())
