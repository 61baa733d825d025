"""How a model was solved: its graph of submodels, and the convergence of its loops."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import LogLocator, NullLocator

from nordagri.core.graph import Graph
from nordagri.report import charts
from nordagri.report.text import wrapped
from nordagri.studies.wording import words

_HALF_BOX = 0.5  # of a drawing that spans -1 to 1
_STYLES: dict[str, tuple[int, str, Any]] = {
    "feeds a later step": (1, charts.BLUE, "-"),
    "feeds back in a loop": (-1, charts.VERMILION, "-"),
    "feeds next year": (-1, charts.GREY, ":"),
}
Edge = tuple[int, int]


def edges(graph: Graph) -> tuple[list[str], dict[str, list[Edge]]]:
    """The submodels in solving order, and who feeds whom, by position and kind of link."""
    order = [submodel for stage in graph.stages for submodel in stage]
    row = {submodel.name: position for position, submodel in enumerate(order)}
    writer = {variable: row[s.name] for s in order for variable in s.writes}
    now = sorted((row[source], row[target]) for source, target in graph.network.edges)
    lagged = {(writer[v], row[s.name]) for s in order for v in s.reads_last_year if v in writer}
    kinds = ([(a, b) for a, b in now if a < b], [(a, b) for a, b in now if a >= b], sorted(lagged))
    return list(row), dict(zip(_STYLES, kinds, strict=True))


def graph_figure(graph: Graph, title: str = "Submodels in solving order") -> Figure:
    """One submodel a row, with an arc for each link, so that no size of graph can tangle labels."""
    names, links = edges(graph)
    axes = charts.canvas(title, 0.3 * len(names) + 0.15)
    axes.set(xlim=(-1, 1), ylim=(len(names) - 0.5, -0.5))
    axes.set_axis_off()
    looped = {s.name for stage in graph.stages if graph.feedback(stage) for s in stage}
    for row, name in enumerate(names):
        fill, edge = ("#FBE6D6", charts.VERMILION) if name in looped else ("#F1F4F6", "0.7")
        axes.add_patch(Rectangle((-_HALF_BOX, row - 0.4), 2 * _HALF_BOX, 0.8, fc=fill, ec=edge))
        axes.text(0, row, wrapped(words(name), 27, 1), ha="center", va="center", size=charts.FONT)
    drawn = {kind: _arcs(axes, found, len(names), kind) for kind, found in links.items() if found}
    if drawn:
        charts.legend(axes, list(drawn.values()), list(drawn))
    return charts.figure_of(axes)


def _arcs(axes: Axes, links: Iterable[Edge], rows: int, kind: str) -> Line2D:
    side, colour, dashes = _STYLES[kind]
    turn = np.linspace(0, np.pi, 25)
    arcs, tips = [], set()
    for source, target in links:
        # An arc leaves the lower half of a box and arrives in the upper half.
        start, end = source + 0.18, target - 0.18
        reach = 0.1 + 0.38 * (abs(target - source) / rows) ** 0.7
        x = side * (_HALF_BOX + reach * np.sin(turn))
        arcs.append(np.column_stack([x, start + (end - start) * (1 - np.cos(turn)) / 2]))
        tips.add(end)
    axes.add_collection(LineCollection(arcs, colors=colour, linestyles=dashes, lw=0.9, alpha=0.75))
    marker = "<" if side > 0 else ">"
    tip = [side * (_HALF_BOX + 0.025)] * len(tips)
    axes.plot(tip, sorted(tips), marker, color=colour, markersize=4.5)
    return Line2D([], [], color=colour, linestyle=dashes)


def convergence_figure(loops: Sequence[Mapping[str, Any]]) -> Figure | None:
    """The residual of every loop by iteration. None if each was exact at once."""
    paths = [(loop["year"], np.array(loop["residuals"], dtype=float)) for loop in loops]
    paths = [(year, np.where(path > 0, path, np.nan)) for year, path in paths if path.any()]
    if not paths:
        return None
    axes = charts.canvas("Convergence of the loop", 2.7)
    year, slowest = max(paths, key=lambda found: len(found[1]))
    handles = {}
    for _, path in sorted(paths, key=lambda found: found[1] is slowest):
        label, colour = ("other years", "0.7") if year is not None else ("other loops", "0.7")
        if path is slowest:
            label, colour = f"slowest{f', {year}' if year is not None else ''}", charts.BLUE
        steps = range(1, len(path) + 1)
        (handles[label],) = axes.plot(steps, path, color=colour, marker="o", markersize=2.5)
    charts.time_axes(axes, [1, len(slowest)], "relative residual", "iteration")
    axes.set_yscale("log")
    low, high = np.log10(axes.get_ylim())
    axes.set_ylim(10 ** np.floor(low), 10 ** np.ceil(high))
    axes.yaxis.set_major_locator(LogLocator(numticks=6))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_formatter(lambda x, _: f"1e{np.log10(x):.0f}".replace("-", "−"))
    if len(handles) > 1:
        charts.legend(axes, list(handles.values()), list(handles))
    return charts.figure_of(axes)
