"""A map of regions, with each one's name and figure beside it."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from nordagri.core.language import phrase
from nordagri.core.page import Map, ModelPage
from nordagri.core.palette import GREY, TONES
from nordagri.report import charts
from nordagri.report.outlines import outlines, rings_of
from nordagri.report.text import wrapped
from nordagri.studies.wording import number, percent, rough, unit_name

_DEEPEST = 0.72  # of the full colour, on which black numbers would be hard to read
_ROW, _LEAST_HEIGHT, _LONGEST_NAME = 0.35, 2.05, 30
# Up to so many regions are listed beside the map. Of more, a few are listed under a larger map.
_MOST_BESIDE, _MOST_BELOW, _LINE, _LARGE = 10, 5, 0.23, 2.35
_FOOT, _SCALE_WIDTH, _SCALE_STEPS = 0.42, 1.7, 16


class Place(NamedTuple):
    """A region's label and name, the number that gives its shade, and its figure as text."""

    label: str
    name: str
    shade: float
    text: str


def map_of(page: ModelPage, labels: Sequence[str]) -> Map | None:
    """The first of a model's maps that has all these regions."""
    declared = (own for own in (page.map, *page.other_maps) if own is not None)
    return next((own for own in declared if labels and set(labels) <= rings_of(own).keys()), None)


def region_map(
    declared: Map,
    places: Sequence[Place],
    title: str,
    unit: str,
    *,
    in_percent: bool = False,
    tone: int = 1,
) -> Figure:
    """The list is ranked by the shade. A region's number is its place in the map's file.

    ``unit`` is that of the amounts. ``tone`` says whether more is better, as in ``TONES``.
    """
    # The side that moves most comes first.
    sign = 1 if max(places, key=lambda place: abs(place.shade)).shade < 0 else -1
    is_beside = len(places) <= _MOST_BESIDE
    strongest = sorted(places, key=lambda place: -abs(place.shade))
    listed = sorted(strongest[: None if is_beside else _MOST_BELOW], key=lambda p: sign * p.shade)
    names = [wrapped(place.name, _LONGEST_NAME, 1) for place in listed]
    if is_beside:
        # The figures count as 1.5 inches whatever they are, so that one map serves every answer.
        room = max(1.5, *map(charts.inches, names))
        height = rows = max(_ROW * len(listed), _LEAST_HEIGHT)
        drawn = outlines(declared, max(charts.WIDTH - room - 0.62, 1), height)
        left, shift = drawn.width + 0.18, np.array([0.04, _FOOT + (height - drawn.height) / 2])
    else:
        drawn, rows = outlines(declared, charts.WIDTH - 0.1, _LARGE), _LINE * len(listed)
        height = rows + drawn.height + 0.08
        left, shift = 0.06, np.array([(charts.WIDTH - drawn.width) / 2, _FOOT + rows + 0.08])
    axes = charts.sheet(title, height + _FOOT)
    shades = [place.shade for place in places]
    colour_of = _colours(max(map(abs, shades)) or 1, tone)
    fills = {place.label: colour_of(place.shade) for place in places}
    paths = [type(path)(path.vertices + shift, path.codes) for path in drawn.shapes.values()]
    colours = [fills.get(label, (1, 1, 1, 1)) for label in drawn.shapes]
    axes.add_collection(PathCollection(paths, facecolors=colours, edgecolors="0.35", lw=0.3))
    numbers = {label: str(number) for number, label in enumerate(drawn.shapes, start=1)}
    for row, place in enumerate(listed):
        y = _FOOT + rows * (1 - (row + 0.5) / len(listed))
        axes.add_artist(
            Rectangle((left, y - 0.1), 0.3, 0.2, fc=fills[place.label], ec="0.35", lw=0.3)
        )
        for spot in (drawn.spots[place.label] + shift, (left + 0.15, y - 0.01)):
            charts.write(axes, spot[0], spot[1], numbers[place.label], ha="center")
        if is_beside:
            charts.write(axes, left + 0.37, y + 0.08, names[row])
            charts.write(axes, left + 0.37, y - 0.08, place.text, color="0.25")
        else:
            charts.write(axes, left + 0.37, y, names[row])
            charts.write(axes, charts.WIDTH - 0.06, y, place.text, color="0.25", ha="right")
    _scale(axes, min(*shades, 0), max(*shades, 0), in_percent, colour_of)
    caption = unit_name(unit)
    if in_percent:
        caption = phrase("In brackets: {unit}", unit=caption)
    charts.write(
        axes, charts.WIDTH - 0.06, _FOOT / 2, wrapped(caption, 28, 2), color=GREY, ha="right"
    )
    return charts.figure_of(axes)


def _colours(largest: float, tone: int) -> Callable[[float], Any]:
    fall, rise = TONES[tone]
    shades = LinearSegmentedColormap.from_list("change", [fall, "#F7F7F7", rise], N=255)
    return lambda shade: shades(0.5 + 0.5 * _DEEPEST * shade / largest)


def _scale(
    axes: Axes, low: float, high: float, in_percent: bool, colour_of: Callable[..., Any]
) -> None:
    """A bar of the shades, with the value at each end."""
    if low == high:
        return
    step = _SCALE_WIDTH / _SCALE_STEPS
    for place, shade in enumerate(np.linspace(low, high, _SCALE_STEPS)):
        axes.add_artist(Rectangle((0.06 + place * step, 0.22), step, 0.1, color=colour_of(shade)))
    for x, value, side in ((0.06, low, "left"), (0.06 + _SCALE_WIDTH, high, "right")):
        text = percent(value) if in_percent and value else number(rough(value), signed=True)
        charts.write(axes, x, 0.1, text, ha=side, color=GREY)
