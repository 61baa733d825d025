"""A run's later years beside the levels that were observed, and beside a forecast of no change."""

import numpy as np
import pandas as pd

from nordagri.kram.inputs.schema import SCHEMA
from nordagri.kram.inputs.schema.observed_level import DENMARK

_KEYS = ["variable", "item", "year"]


def observed_totals() -> pd.Series:
    """The country's figures in ``observed_level``: its own rows, or else the regions' sums."""
    rows = SCHEMA.load().table("observed_level").frame()
    rows.loc[rows["variable"] == "farms", "item"] = "total"
    is_national = rows["region"] == DENMARK
    national, regional = (
        part.groupby(_KEYS)["value"].sum() for part in (rows[is_national], rows[~is_national])
    )
    return national.combine_first(regional)


def errors_after(summary: pd.DataFrame, origin: int) -> pd.DataFrame:
    """Per cent errors of the ``model`` and of ``no change``, in the years after the origin.

    A series counts if it was observed in the origin, or the origin is the run's base year.
    """
    ours = summary[summary["region"] == ""].set_index(_KEYS)["value"].sort_index()
    observed, errors = observed_totals(), {}
    for variable, item, year in observed.index.intersection(ours.index):
        start = variable, item, origin
        if year > origin and (start in observed.index or origin == summary["year"].min()):
            forecasts = np.array([ours[variable, item, year], observed.get(start, ours[start])])
            errors[variable, item, year] = 100 * (forecasts / observed[variable, item, year] - 1)
    index = pd.MultiIndex.from_tuples(list(errors), names=_KEYS)
    return pd.DataFrame(list(errors.values()), index, ["model", "no change"])


def mean_errors(errors: pd.DataFrame) -> pd.DataFrame:
    """For each series, the number of forecasts and their mean absolute errors."""
    by_series = errors.abs().groupby(["variable", "item"])
    return by_series.size().to_frame("forecasts").join(by_series.mean())
