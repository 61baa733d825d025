"""A map of regions, with each one's name and figure beside it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.collections import PathCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from nordagri.core.page import Map
from nordagri.core.palette import BLUE, GREY, VERMILION
from nordagri.report import charts
from nordagri.report.outlines import outlines, rings_of
from nordagri.report.text import wrapped

_SHADES = LinearSegmentedColormap.from_list("change", [VERMILION, "#F7F7F7", BLUE])
_DEEPEST = 0.72  # of the full colour, on which black numbers would be hard to read
_ROW, _LEAST_HEIGHT, _LONGEST_NAME = 0.37, 2.05, 30
_MOST_REGIONS = 14


class Place(NamedTuple):
    """A region's label and name, the number that gives its shade, and its figure as text."""

    label: str
    name: str
    shade: float
    text: str


def can_map(declared: Map | None, labels: Sequence[str]) -> bool:
    """Whether the regions are few enough to list, and all on the map."""
    if declared is None or not 0 < len(labels) <= _MOST_REGIONS:
        return False
    return set(labels) <= rings_of(declared).keys()


def region_map(declared: Map, places: Sequence[Place], title: str, unit: str) -> Figure:
    """Losses are vermilion and gains blue. Numbers tie the regions to the list, in its order."""
    names = [wrapped(place.name, _LONGEST_NAME, 1) for place in places]
    # The figures count as 1.5 inches whatever they are, so that one map serves every answer.
    room = max(1.5, *map(charts.inches, names))
    height, foot = max(_ROW * len(places), _LEAST_HEIGHT), 0.2
    drawn = outlines(declared, max(charts.WIDTH - room - 0.55, 1), height + foot)
    axes = charts.sheet(title, height + foot)
    largest = max(abs(place.shade) for place in places) or 1
    fills = {p.label: _SHADES(0.5 + 0.5 * _DEEPEST * p.shade / largest) for p in places}
    shift = np.array([0.04, (height + foot - drawn.height) / 2])
    paths = [type(path)(path.vertices + shift, path.codes) for path in drawn.shapes.values()]
    colours = [fills.get(label, (1, 1, 1, 1)) for label in drawn.shapes]
    axes.add_collection(PathCollection(paths, facecolors=colours, edgecolors="0.35", lw=0.3))
    left = drawn.width + 0.18
    for row, place in enumerate(places):
        top = foot + height - row * height / len(places)
        box = (left, top - 0.3), 0.23, 0.23
        axes.add_patch(Rectangle(*box, fc=fills[place.label], ec="0.35", lw=0.3))
        for x, y in (drawn.spots[place.label] + shift, (left + 0.115, top - 0.19)):
            charts.write(axes, x, y, str(row + 1), ha="center")
        charts.write(axes, left + 0.3, top - 0.1, names[row])
        charts.write(axes, left + 0.3, top - 0.27, place.text, color="0.25")
    charts.write(axes, left, foot / 2, wrapped(unit, 24, 1), color=GREY)
    return charts.figure_of(axes)
