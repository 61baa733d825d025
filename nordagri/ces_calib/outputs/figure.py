"""Productivity and markups as one wide figure for print."""

from itertools import cycle

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from nordagri.core.errors import InputError
from nordagri.core.palette import LINE_STYLES
from nordagri.core.results import Results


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
        lines = zip(data["industry_name"].values, values.values, cycle(LINE_STYLES))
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
