"""Charts that set a policy's levels beside the base's. The base is always grey."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from nordagri.core.palette import GREY, NEUTRAL_LINES, PURPLE
from nordagri.report import charts
from nordagri.report.text import wrapped
from nordagri.studies.wording import number, rescaled, rough, unit_name

_BASE_BAR, _BAR, _LINE = "#B9C1C7", 0.17, 0.19
_PLOT_HEIGHT = 2.0


class Levels(NamedTuple):
    """One result in the base and in each run."""

    label: str
    unit: str
    values: Sequence[float]


def paths(frame: pd.DataFrame, title: str, unit: str, band: pd.DataFrame | None = None) -> Figure:
    """A line a column, of which the first is the base. ``band`` has two, to shade between."""
    frame = frame.iloc[:, : len(NEUTRAL_LINES) + 1]
    both, unit = charts.scaled(pd.concat([frame, band], axis=1), unit)
    (base, *runs), edges = np.split(both.to_numpy().T, [frame.shape[1]])
    years, foot = frame.index.tolist(), _key_height(frame.columns)
    # Placed by hand, since a layout would take longer than a year of the model.
    sheet = charts.sheet(title, _PLOT_HEIGHT + foot + 0.5)
    figure = charts.figure_of(sheet)
    charts.write(sheet, 0.05, _PLOT_HEIGHT + foot + 0.4, wrapped(unit, 48, 1), color=GREY)
    whole = figure.get_figheight()
    axes = figure.add_axes((0.17, (foot + 0.3) / whole, 0.77, (_PLOT_HEIGHT - 0.1) / whole))
    charts.plain_frame(axes)
    if len(edges):
        axes.fill_between(years, edges[0], edges[1], color=PURPLE, alpha=0.18, linewidth=0)
    axes.plot(years, base, color=GREY, linestyle="--", linewidth=1.6)
    for path, (colour, dashes) in zip(runs, NEUTRAL_LINES, strict=False):
        last = [int(np.isfinite(path).sum()) - 1]
        axes.plot(years, path, color=colour, ls=dashes, lw=2.2, marker="o", ms=4.5, markevery=last)
    charts.time_axes(axes, years, "")
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10], min_n_ticks=3))
    ticks = axes.yaxis.get_major_formatter().format_ticks(list(axes.get_yticks()))
    left = (0.2 + max(map(charts.inches, ticks))) / charts.WIDTH
    box = axes.get_position()
    axes.set_position((left, box.y0, box.x1 - left, box.height))
    _key(sheet, frame.columns, [(GREY, "--"), *NEUTRAL_LINES])
    # Whoever restyles the figure looks for the lines in its first axes.
    figure.delaxes(sheet)
    figure.add_axes(sheet)
    return figure


def levels(results: Sequence[Levels], runs: Sequence[str], title: str) -> Figure:
    """A group of bars a result, each on a scale of its own. ``runs`` starts with the base."""
    runs = runs[: len(NEUTRAL_LINES) + 1]
    colours = [_BASE_BAR, *(colour for colour, _ in NEUTRAL_LINES)]
    groups = []
    for result in results:
        factor, unit = rescaled(np.nanmax(np.abs(result.values)), result.unit)
        heading = wrapped(", ".join(filter(None, (result.label, unit_name(unit)))), 46, 3)
        groups.append((heading, factor * np.array(result.values[: len(runs)])))
    lines = sum(heading.count("\n") + 1 for heading, _ in groups)
    top = _key_height(runs) + _LINE * lines + len(groups) * (_BAR * len(runs) + 0.14)
    axes = charts.sheet(title, top)
    for heading, values in groups:
        top -= _LINE * (heading.count("\n") + 1) + 0.04
        charts.write(axes, 0.05, top + 0.02, heading, va="bottom")
        drawn = np.nan_to_num(values)
        low, high = min(drawn.min(), 0), max(drawn.max(), 0)
        scale = (charts.WIDTH - 1.05) / (high - low or 1)
        zero = 0.05 - low * scale
        for value, length, colour in zip(values, drawn * scale, colours, strict=False):
            top -= _BAR
            axes.add_artist(Rectangle((zero, top + 0.015), length, _BAR - 0.03, fc=colour, lw=0))
            charts.write(axes, zero + max(length, 0) + 0.06, top + _BAR / 2, number(rough(value)))
        top -= 0.1
    _key(axes, runs, [(colour, "bar") for colour in colours])
    return charts.figure_of(axes)


def _places(names: Sequence[str]) -> Mapping[int, tuple[float, int]]:
    """Where each name of the key starts, and on which of its lines."""
    found, x, line = {}, 0.05, 0
    for position, name in enumerate(names):
        width = 0.58 + charts.inches(wrapped(name, 40, 1))
        if position and x + width > charts.WIDTH + 0.15:
            x, line = 0.05, line + 1
        found[position], x = (x, line), x + width
    return found


def _key_height(names: Sequence[str]) -> float:
    return 0.06 + _LINE * (1 + max(line for _, line in _places(names).values()))


def _key(axes: Axes, names: Sequence[str], styles: Sequence[tuple[str, str]]) -> None:
    for position, (x, line) in _places(names).items():
        y, (colour, dashes) = _key_height(names) - 0.14 - _LINE * line, styles[position]
        if dashes == "bar":
            axes.add_artist(Rectangle((x, y - 0.06), 0.3, 0.12, fc=colour, lw=0))
        else:
            axes.add_artist(Line2D([x, x + 0.3], [y, y], color=colour, ls=dashes, lw=2))
        charts.write(axes, x + 0.38, y, wrapped(names[position], 40, 1))
