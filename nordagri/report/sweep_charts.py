"""The charts that only sweeps have: fans, responses, rankings and the abatement curve."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from nordagri.report import charts
from nordagri.report.text import wrapped

_MOST_MARKERS = 40


def _along(axes: Axes, steps: np.ndarray, unit: str, name: str | None) -> None:
    """Years along the bottom, or else the input of this name."""
    charts.time_axes(axes, steps.tolist(), unit, wrapped(name or "", 40, 2))
    if name is not None:
        axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
        axes.xaxis.set_major_formatter(charts.tick_labels())


def _hide_noise(axes: Axes, values: pd.DataFrame) -> None:
    low, high = values.min(axis=None), values.max(axis=None)
    if high - low < (least := max(1e-3 * max(abs(low), abs(high)), 1e-6)):
        axes.set_ylim(low - least, high + least)


def fan(
    bands: pd.DataFrame,
    title: str,
    unit: str,
    *,
    across: str | None = None,
    whole: bool = False,
    effect: bool = False,
) -> Figure:
    """Quantiles, one a column, over the years of the index or the input named by ``across``.

    ``whole`` draws the whole range, for a grid, where quantiles would pass for probabilities.
    The axis of an ``effect`` always reaches 0.
    """
    bands, unit = charts.scaled(bands, unit)
    axes, steps = charts.canvas(title), bands.index.to_numpy(float)
    pairs = {"range": (0.0, 1.0)} if whole else {"90 %": (0.05, 0.95), "50 %": (0.25, 0.75)}
    handles: list[Any] = [
        axes.fill_between(steps, bands[low], bands[high], color=colour, linewidth=0)
        for (low, high), colour in zip(pairs.values(), (charts.BAND, "#80B8D8"), strict=False)
    ]
    handles += axes.plot(steps, bands[0.5], color=charts.BLUE, linewidth=2)
    if effect:
        axes.axhline(0, color="0.6", linewidth=0.8)
    else:
        _hide_noise(axes, bands)
    _along(axes, steps, unit, across)
    charts.legend(axes, handles, [*pairs, "median"])
    return charts.figure_of(axes)


def response(
    values: pd.Series,
    title: str,
    unit: str,
    across: str,
    *,
    joined: bool = True,
    marked: float | None = None,
) -> Figure:
    """A result against the input in the index. A failed case leaves a gap in the line."""
    frame, unit = charts.scaled(values.sort_index().to_frame(), unit)
    axes, steps, path = charts.canvas(title), frame.index.to_numpy(float), frame.iloc[:, 0]
    marker = "o" if len(frame) <= _MOST_MARKERS or not joined else ""
    axes.plot(steps, path, color=charts.BLUE, marker=marker, ms=4, lw=2 if joined else 0)
    if marked is not None:
        guide: dict[str, Any] = {"color": charts.VERMILION, "linewidth": 1, "linestyle": "--"}
        axes.axhline(path.loc[marked], **guide)
        axes.axvline(marked, **guide)
    _hide_noise(axes, frame)
    _along(axes, steps, unit, across)
    return charts.figure_of(axes)


def abatement_curve(cut: np.ndarray, tax: np.ndarray, cut_name: str, tax_unit: str) -> Figure:
    """The tax against the cut that it brings, with the cost of the cut as the area beneath."""
    axes = charts.canvas("Marginal abatement cost")
    axes.fill_between(cut, tax, color=charts.BAND, linewidth=0)
    axes.plot(
        cut, tax, color=charts.BLUE, lw=2, ms=4, marker=("o" if len(cut) <= _MOST_MARKERS else "")
    )
    _along(axes, cut, tax_unit, cut_name)
    axes.set_ylim(bottom=min(0, tax.min()))
    return charts.figure_of(axes)


def abatement_parts(parts: pd.DataFrame, tax: np.ndarray, cut_name: str, tax_unit: str) -> Figure:
    """The same curve, with the cut at each tax divided among the columns."""
    axes, parts = charts.canvas("Where the cut comes from"), charts.few(parts)
    # Columns beyond the colours join the rest that the sweep has already.
    parts = parts.T.groupby(level=0, sort=False).sum().T
    ends = parts.cumsum(axis=1)
    handles = [
        axes.fill_betweenx(tax, ends[name] - parts[name], ends[name], color=colour, linewidth=0)
        for name, colour in zip(parts, charts.COLOURS, strict=False)
    ]
    _along(axes, ends.to_numpy()[:, -1], tax_unit, cut_name)
    axes.set_ylim(bottom=min(0, tax.min()))
    charts.legend(axes, handles, list(parts))
    return charts.figure_of(axes)


def ranking(shares: pd.DataFrame, title: str) -> Figure:
    """Rows are inputs, in order. Columns are indices and their margins, as in the dataset."""
    axes = charts.row_canvas(title, list(shares.index), "% of the variance", least=0.36)
    kinds = {"total_order": "with interactions", "first_order": "alone"}
    kinds = {name: label for name, label in kinds.items() if name in shares}
    height, rows, handles = 0.72 / len(kinds), np.arange(len(shares)), []
    for place, (name, colour) in enumerate(zip(kinds, charts.COLOURS, strict=False)):
        middle = rows + (place + 0.5) * height - 0.36
        handles.append(axes.barh(middle, 100 * shares[name].clip(0, 1), height, color=colour)[0])
        if (margin := shares.get(f"{name}_margin")) is not None:
            axes.errorbar(
                100 * shares[name], middle, xerr=100 * margin, fmt="none", color="0.2", lw=1
            )
    axes.set_xlim(0, 100)
    axes.set_xticks([0, 25, 50, 75, 100])
    axes.grid(axis="x", color="0.92")
    if len(kinds) > 1:
        charts.legend(axes, handles, list(kinds.values()))
    return charts.figure_of(axes)
