"""The figures of a CES calibration: one wide figure for print, and the plots of its page."""

from itertools import cycle
from pathlib import Path

import pandas as pd
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from nordagri.core.errors import Fault, InputError
from nordagri.core.results import Results
from nordagri.report import charts
from nordagri.report.page import Plot, Section
from nordagri.studies.headlines import words

__all__ = ["plot_productivity"]

_FACTORS = ("materials", "capital", "labour", "land")
_FORMATS = (".png", ".svg", ".pdf")


def plot_productivity(results: Results, *, credit: str = "") -> Figure:
    """Total factor productivity and markups by industry. ``credit`` is the source line."""
    if results.model != "ces" or "tfp" not in results:
        raise InputError("the figure needs a CES calibration of the whole system, with capital")
    data = results.data
    data = data.sel(year=data["tfp"].notnull().all("industry"))
    years = data["year"].values
    figure = Figure(figsize=(10, 4.4), layout="constrained")
    left, right = figure.subplots(1, 2, sharex=True)
    panels = (
        (left, "Total factor productivity", f"Index, {years[0]} = 100", 100),
        (right, "Markup", "% of cost", 0),
    )
    series = (100 * data["tfp"] / data["tfp"].isel(year=0), 100 * data["markup"])
    for (axes, title, unit, level), values in zip(panels, series, strict=True):
        axes.axhline(level, color="0.7", linewidth=0.8)
        lines = zip(data["industry_name"].values, values.values, cycle(charts.LINE_STYLES))
        for name, path, (colour, dashes) in lines:
            label = str(name).replace("$", r"\$")
            axes.plot(years, path, label=label, color=colour, linestyle=dashes, linewidth=1.8)
        axes.set_title(title, loc="left", fontweight="bold")
        axes.set_ylabel(unit)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        axes.grid(axis="y", color="0.92")
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(
        *left.get_legend_handles_labels(), loc="outside upper center", ncols=5, frameon=False
    )
    if footer := ". ".join(filter(None, (data.attrs["example"], credit))):
        figure.supxlabel(footer, x=0.01, ha="left", fontsize="medium", parse_math=False)
    return figure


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


def check_figure_file(file: Path) -> None:
    """Refuse a file name that gives no known format."""
    if file.suffix.casefold() not in _FORMATS:
        raise InputError(Fault(f"a figure's name ends in one of {', '.join(_FORMATS)}", str(file)))


def save_figure(figure: Figure, file: Path) -> None:
    """Write a figure in the format that its name gives."""
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        figure.savefig(file, dpi=130)
    except OSError as error:
        raise InputError(Fault(f"cannot be written: {error.strerror}", str(file))) from None
