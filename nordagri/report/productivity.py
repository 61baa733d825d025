"""The plots on the page of a CES calibration."""

import pandas as pd
import xarray as xr

from nordagri.core.results import Results
from nordagri.report import charts
from nordagri.report.page import Plot, Section
from nordagri.studies.headlines import words

_FACTORS = ("materials", "capital", "labour", "land")


def sections(results: Results) -> list[Section]:
    """Productivity, markups and the sources of growth. Without capital, there are none."""
    if "tfp" not in results:
        return []
    data = results.data
    data = data.sel(year=data["tfp"].notnull().all("industry"))
    names = data["industry_name"].to_series()
    # The label goes in each title, since a figure may travel without its page.
    example = " (example data)" * bool(data.attrs.get("example"))
    index = f"index, {data['year'].values[0]} = 100"

    def industries(array: xr.DataArray) -> pd.DataFrame:
        return 100 * array.to_pandas().T.rename(columns=names)

    own = data["productivity"].isel(industry=0).to_pandas().T.filter(_FACTORS).dropna(axis=1)
    tfp = industries(data["tfp"] / data["tfp"].isel(year=0))
    growth = industries(data["growth_contribution"].mean("year")).rename(words).T
    figures = {
        "tfp": charts.lines(tfp, f"Total factor productivity{example}", index),
        "markup": charts.lines(industries(data["markup"]), f"Markup{example}", "% of cost"),
    }
    if not own.empty:
        title = f"Productivity by factor: {names.iloc[0]}{example}"
        figures["factor_productivity"] = charts.lines(100 * own / own.iloc[0], title, index)
    if len(tfp) > 1:
        title = f"Sources of output growth{example}"
        figures["growth"] = charts.stacked_bars(growth, title, "points a year")
    return [Section("Productivity", [Plot(name, figure) for name, figure in figures.items()])]
