"""The few kinds of chart that reports use.

Each is drawn as wide as a phone's screen, so that it is never shrunk much; a wider page sets
several side by side. Series differ in dash or position as well as in colour.
"""

import warnings
from collections.abc import Sequence
from contextvars import copy_context
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.textpath import text_to_path
from matplotlib.ticker import FuncFormatter, MaxNLocator

from nordagri.core.language import format_number, phrase
from nordagri.core.palette import BLUE, COLOURS, GREY, LINE_STYLES, NEUTRAL_LINES, TONES, VERMILION
from nordagri.report.text import wrapped
from nordagri.studies.wording import number, unit_name

__all__ = ["BLUE", "COLOURS", "GREY", "VERMILION"]

MOST_SERIES = len(COLOURS)
WIDTH, FONT = 4.3, 10
BAND = "#C7E0EE"
_LINE = 0.18  # inches that a line of text takes
_PLOT_HEIGHT = 2.5


def canvas(title: str, height: float = _PLOT_HEIGHT) -> Axes:
    """A titled figure with one pair of axes, ``height`` inches high without its title."""
    heading = wrapped(title, 40, 4)
    size = (WIDTH, height + 0.2 * (heading.count("\n") + 1))
    figure = Figure(figsize=size, layout="constrained")
    figure.suptitle(heading, x=0.01, ha="left", fontsize=FONT + 1, fontweight="bold")
    return plain_frame(figure.add_subplot())


def plain_frame(axes: Axes) -> Axes:
    """Two grey axes, and no box."""
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color("0.6")
    axes.tick_params(labelsize=FONT, color="0.6")
    axes.set_axisbelow(True)
    return axes


def sheet(title: str, height: float) -> Axes:
    """A titled figure to draw on in inches. It needs no layout, which is most of a plot's time."""
    heading = wrapped(title, 40, 4)
    whole = height + 0.2 * (heading.count("\n") + 1) + 0.14
    figure = Figure(figsize=(WIDTH, whole))
    style: dict[str, Any] = {"ha": "left", "fontsize": FONT + 1, "fontweight": "bold"}
    figure.suptitle(heading, x=0.01, y=1 - 0.04 / whole, **style)
    axes = figure.add_axes((0, 0.03 / whole, 1, height / whole), xlim=(0, WIDTH), ylim=(0, height))
    axes.set_axis_off()
    return axes


def write(axes: Axes, x: float, y: float, text: str, **style: Any) -> None:
    """Put text at a place."""
    axes.text(x, y, text, **{"va": "center", "fontsize": FONT, **style})


@cache
def inches(text: str) -> float:
    """How wide a text is."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of glyphs that the font lacks
        font, measure = FontProperties(size=FONT), text_to_path.get_text_width_height_descent
        return max(measure(line or " ", font, False)[0] for line in text.split("\n")) / 72


def figure_of(axes: Axes) -> Figure:
    """The figure that ``canvas`` made."""
    assert isinstance(axes.figure, Figure)
    return axes.figure


def legend(axes: Axes, handles: Sequence[Artist], labels: Sequence[Any]) -> None:
    """A legend below the axes. The figure grows to make room for it."""
    texts = [wrapped(label, 40, 2) for label in labels]
    longest = max(map(len, texts))
    columns = 3 if longest <= 9 else 2 if longest <= 18 else 1
    rows = -(-sum(text.count("\n") + 1 for text in texts) // columns)
    figure = figure_of(axes)
    figure.set_figheight(figure.get_figheight() + 0.21 * rows + 0.1)
    options: dict[str, Any] = {"frameon": False, "columnspacing": 1.2, "handlelength": 1.8}
    drawn = figure.legend(
        handles,
        ["-"] * len(texts),
        loc="outside lower left",
        ncols=columns,
        fontsize=FONT,
        **options,
    )
    # Given at once, a label that starts with an underscore would be dropped.
    for entry, text in zip(drawn.get_texts(), texts, strict=True):
        entry.set_text(text)


def scaled(frame: pd.DataFrame, unit: str) -> tuple[pd.DataFrame, str]:
    """Numbers short enough for an axis, and their unit in the language in use."""
    frame = frame.astype(float).replace([np.inf, -np.inf], np.nan)
    largest, unit = frame.abs().max().max(), unit_name(unit)
    for size, name in (
        (1e9, phrase("{unit} (billions)", unit=unit)),
        (1e6, phrase("{unit} (millions)", unit=unit)),
        (1e3, phrase("{unit} (thousands)", unit=unit)),
    ):
        if largest >= max(2 * size, 1e5):
            return frame / size, name
    return frame, unit


def tick_labels() -> FuncFormatter:
    """They are written when the figure is saved, and still in the language that it was made in."""
    language = copy_context()
    return FuncFormatter(lambda value, _: language.run(format_number, value, ".8g"))


def time_axes(axes: Axes, steps: Sequence[float], unit: str, step_name: str = "") -> None:
    """Whole numbers along the bottom, and the unit up the side."""
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    axes.xaxis.set_major_formatter("{x:.0f}")
    margin = 0.02 * (max(steps) - min(steps)) or 0.5
    axes.set_xlim(min(steps) - margin, max(steps) + margin)
    axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 2.5, 5, 10], min_n_ticks=3))
    axes.yaxis.set_major_formatter(tick_labels())
    axes.set_ylabel(wrapped(unit, 26, 3), fontsize=FONT)
    axes.set_xlabel(step_name, fontsize=FONT)
    axes.grid(axis="y", color="0.92")


def lines(
    frame: pd.DataFrame,
    title: str,
    unit: str,
    *,
    effect: bool = False,
    height: float = _PLOT_HEIGHT,
) -> Figure:
    """A line for each column, over the years of the index. A single year is drawn as bars.

    The axis of an ``effect`` always reaches 0.
    """
    frame = frame.dropna(how="all")
    if len(frame) == 1:
        return bars(frame.iloc[0], f"{title}, {frame.index[0]}", unit)
    if len(frame.columns) > MOST_SERIES:
        title = phrase(
            "{title} (the first {shown} of {count})",
            title=title,
            shown=MOST_SERIES,
            count=len(frame.columns),
        )
    frame, unit = scaled(frame.iloc[:, :MOST_SERIES], unit)
    axes, years = canvas(title, height), frame.index.tolist()
    styles = (*NEUTRAL_LINES, *LINE_STYLES) if effect else LINE_STYLES
    low, high = frame.min().min(), frame.max().max()
    if effect or low <= 0 <= high:
        axes.axhline(0, color="0.6", linewidth=0.8)
    marker = "o" if len(frame) <= 6 else ""
    handles = [
        axes.plot(years, path, color=colour, linestyle=dashes, linewidth=2, marker=marker, ms=4)[0]
        for path, (colour, dashes) in zip(frame.to_numpy().T, styles, strict=False)
    ]
    # Left alone, the axis would blow a solver's rounding up to fill the plot.
    if not effect and high - low < (least := 1e-3 * max(abs(low), abs(high))):
        axes.set_ylim(low - least, high + least)
    time_axes(axes, years, unit)
    if height < _PLOT_HEIGHT:
        axes.set_ylabel(wrapped(unit, 16, 3))
        axes.locator_params("y", nbins=4)
    if len(handles) > 1:
        legend(axes, handles, list(frame.columns))
    return figure_of(axes)


def few(frame: pd.DataFrame) -> pd.DataFrame:
    """The largest columns first, and those beyond the colours summed as one."""
    frame = frame.iloc[:, np.argsort(-frame.abs().sum().to_numpy(), kind="stable")]
    frame = frame.loc[:, frame.ne(0).any()] if frame.ne(0).any().any() else frame
    if len(frame.columns) <= MOST_SERIES:
        return frame
    rest = frame.iloc[:, MOST_SERIES - 1 :].sum(axis=1).rename(phrase("the rest"))
    return pd.concat([frame.iloc[:, : MOST_SERIES - 1], rest], axis=1)


def areas(frame: pd.DataFrame, title: str, unit: str) -> Figure:
    """Columns that make up a whole, stacked over the years of the index."""
    frame = few(frame.fillna(0))
    if len(frame) == 1:
        return lines(frame, title, unit)
    frame, unit = scaled(frame, unit)
    axes, years, values = canvas(title), frame.index.tolist(), frame.to_numpy().T
    style: dict[str, Any] = {"colors": COLOURS[: len(values)], "edgecolor": "white", "lw": 0.4}
    handles = axes.stackplot(years, values.clip(min=0), **style)
    if (values < 0).any():
        axes.stackplot(years, values.clip(max=0), **style)
    time_axes(axes, years, unit)
    legend(axes, handles, list(frame.columns))
    return figure_of(axes)


def row_canvas(title: str, labels: Sequence[Any], unit: str, least: float = 0.24) -> Axes:
    texts = [wrapped(label, 20, 3) for label in labels]
    row = max(least, 0.05 + _LINE * max(text.count("\n") + 1 for text in texts))
    caption = wrapped(unit, 24, 3)
    axes = canvas(title, row * len(texts) + _LINE * caption.count("\n") + 0.6)
    axes.set_yticks(range(len(texts)), texts)
    axes.set_ylim(len(texts) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.axvline(0, color="0.4", linewidth=0.8)
    axes.set_xlabel(caption, fontsize=FONT)
    axes.xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(tick_labels())
    return axes


def bars(
    values: pd.Series, title: str, unit: str, *, signed: bool = False, tone: int = 1
) -> Figure:
    """A bar for each label, with its number. ``signed`` is for changes; ``tone`` is as in TONES."""
    frame, unit = scaled(values.to_frame(), unit)
    lengths = frame.iloc[:, 0].to_numpy()
    labels = [wrapped(label, 20, 3) for label in values.index]
    drawn = np.nan_to_num(lengths)
    largest = float(np.abs(drawn).max())
    texts = [number(x, signed=signed, size=max(abs(x), largest / 10)) for x in lengths]
    rows = np.array([0.06 + _LINE * (label.count("\n") + 1) for label in labels])
    caption = wrapped(unit, 44, 2)
    foot = 0.06 + _LINE * (caption.count("\n") + 1)
    axes = sheet(title, rows.sum() + foot)
    middles = foot + rows.sum() - rows.cumsum() + rows / 2
    # The labels and the numbers stand in columns of their own, where no bar can reach them.
    left, right = max(map(inches, labels)) + 0.18, WIDTH - max(map(inches, texts)) - 0.18
    low, high = min(drawn.min(), 0), max(drawn.max(), 0)
    scale = (right - left) / (high - low or 1)
    zero = left - low * scale
    for y, label, text, length in zip(middles, labels, texts, drawn, strict=True):
        fall, rise = TONES[tone]
        colour = fall if length < 0 else rise
        axes.add_artist(Rectangle((zero, y - 0.08), length * scale, 0.16, fc=colour, lw=0))
        write(axes, left - 0.1, y, label, ha="right")
        write(axes, WIDTH - 0.06, y, text, ha="right")
    axes.add_artist(Line2D([zero, zero], [foot, foot + rows.sum()], color="0.4", linewidth=0.8))
    write(axes, WIDTH - 0.06, foot / 2, caption, ha="right", color=GREY)
    return figure_of(axes)


def stacked_bars(frame: pd.DataFrame, title: str, unit: str) -> Figure:
    """A bar for each row, made of its columns."""
    frame, unit = scaled(few(frame.fillna(0)), unit)
    axes = row_canvas(title, list(frame.index), unit)
    right, left = np.zeros((2, len(frame)))
    handles = []
    for part, colour in zip(frame.to_numpy().T, COLOURS, strict=False):
        start = np.where(part < 0, left, right)
        style: dict[str, Any] = {"color": colour, "edgecolor": "white", "linewidth": 0.4}
        handles.append(axes.barh(range(len(frame)), part, 0.7, start, **style)[0])
        right, left = right + part.clip(min=0), left + part.clip(max=0)
    axes.set_xlim(1.04 * left.min(), 1.04 * right.max() or 1)
    axes.grid(axis="x", color="0.92")
    legend(axes, handles, list(frame.columns))
    return figure_of(axes)
