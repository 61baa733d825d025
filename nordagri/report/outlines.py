"""The outlines of regions, from GeoJSON to inches on a figure."""

import json
from functools import cache
from typing import NamedTuple

import numpy as np
from matplotlib.path import Path

from nordagri.core.errors import Fault, InputError
from nordagri.core.page import Map

_TURNS = np.radians([0, -30, -15, 15, 30])
_WORTH_TURNING = 1.25
_GRID = 14
_APART = 0.17  # inches between two regions' numbers


class Outlines(NamedTuple):
    """Each region's shape and the spot for its number, with the origin at the lower left."""

    shapes: dict[str, Path]
    spots: dict[str, np.ndarray]
    width: float
    height: float


@cache
def outlines(declared: Map, width: float, height: float) -> Outlines:
    """The regions, as large as fits. A long country is turned, as an atlas would turn it."""
    rings = rings_of(declared)
    every = np.concatenate([ring for own in rings.values() for ring in own])
    centre = (every.min(axis=0) + every.max(axis=0)) / 2

    def extent(turn: float) -> tuple[np.ndarray, np.ndarray, float]:
        flat = _projected(every, centre, turn)
        low, size = flat.min(axis=0), np.ptp(flat, axis=0)
        return low, size, float(min(width / size[0], height / size[1]))

    turn = max(_TURNS, key=lambda t: extent(t)[2] / (_WORTH_TURNING if t else 1))
    low, size, scale = extent(turn)
    placed = {
        label: [(_projected(ring, centre, turn) - low) * scale for ring in own]
        for label, own in rings.items()
    }
    shapes = {
        label: Path.make_compound_path(*(Path(ring, closed=True) for ring in own))
        for label, own in placed.items()
    }
    spots: dict[str, np.ndarray] = {}
    # The smallest regions have the least room, and so choose first.
    for label in sorted(placed, key=lambda label: max(map(_area, placed[label]))):
        spots[label] = _spot(placed[label], list(spots.values()))
    return Outlines(shapes, spots, *(size * scale))


@cache
def rings_of(declared: Map) -> dict[str, list[np.ndarray]]:
    """Each region's rings. Holes run the other way round, so that they stay open."""
    rings: dict[str, list[np.ndarray]] = {}
    try:
        for feature in json.loads(declared.file.read_text(encoding="utf-8-sig"))["features"]:
            geometry, label = feature["geometry"], str(feature["properties"][declared.key])
            parts = geometry["coordinates"]
            for polygon in [parts] if geometry["type"] == "Polygon" else parts:
                for number, points in enumerate(polygon):
                    ring = np.array(points, dtype=float)[:, :2]
                    is_right = (_area(ring) > 0) == (number == 0)
                    rings.setdefault(label, []).append(ring if is_right else ring[::-1])
    except (OSError, ValueError, KeyError, TypeError, IndexError) as error:
        cause = f"is not a map of polygons with the property '{declared.key}': {error!r}"
        raise InputError(Fault(cause, str(declared.file))) from None
    return rings


def _area(ring: np.ndarray) -> float:
    x, y = ring.T
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def _projected(degrees: np.ndarray, centre: np.ndarray, turn: float) -> np.ndarray:
    """The globe as seen from above the centre, which over one country keeps shapes and areas."""
    east, north = np.radians(degrees[:, 0] - centre[0]), np.radians(degrees[:, 1])
    middle = np.radians(centre[1])
    x = np.cos(north) * np.sin(east)
    y = np.cos(middle) * np.sin(north) - np.sin(middle) * np.cos(north) * np.cos(east)
    turned = (x + 1j * y) * np.exp(1j * turn)
    return np.column_stack([turned.real, turned.imag])


def _spot(rings: list[np.ndarray], taken: list[np.ndarray]) -> np.ndarray:
    """The point deepest inside the largest ring, among those clear of the spots taken."""
    ring = max(rings, key=_area)
    axes = np.linspace(ring.min(axis=0), ring.max(axis=0), _GRID + 2)[1:-1].T
    points = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
    inside = sum(Path(own).contains_points(points) for own in rings) % 2 == 1

    def distance(to: np.ndarray) -> np.ndarray:
        return np.linalg.norm(points[:, None] - to, axis=-1).min(axis=1)

    depth = np.where(inside, 1, -1) * distance(np.concatenate(rings))
    crowding = (_APART - distance(np.array(taken))).clip(min=0) if taken else 0
    return points[np.argmax(depth - 100 * crowding)]
