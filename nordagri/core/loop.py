"""Fixed-point iteration with damping and Anderson acceleration."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from nordagri.core.errors import ConvergenceError, InputError

__all__ = ["LoopSettings"]

Arrays = Mapping[str, np.ndarray]


@dataclass(frozen=True)
class LoopSettings:
    """How a loop is iterated.

    ``damping`` is the share of each step that is taken. ``memory`` is the number of earlier steps
    that Anderson acceleration uses; 0 turns it off. A loop whose best residual has not improved in
    ``patience`` iterations has stalled. Before that it tries shorter steps: after each third of
    that time, it halves the damping. Acceleration can be misled by kinks, so a loop that stalls
    with it gets one more try without.
    """

    tolerance: float = 1e-6
    max_iterations: int = 100
    damping: float = 0.7
    memory: int = 5
    patience: int = 20

    def __post_init__(self) -> None:
        if not (0 < self.damping <= 1 and self.tolerance > 0 and self.max_iterations >= 1):
            raise InputError("a loop needs damping in (0, 1], a tolerance above 0 and an iteration")


def _scale(size: np.ndarray, first_mean: float) -> np.ndarray:
    """Each entry's size, but no less than its variable's mean, so that near-zeros do not rule.

    A variable that vanishes altogether is measured against a thousandth of its first size.
    """
    return np.maximum(size, max(size.mean(), first_mean / 1000) or 1.0)


def iterate(
    one_pass: Callable[[Arrays], Arrays],
    start: Arrays,
    settings: LoopSettings,
    name: str,
    report: Callable[[int, float, str], object] | None = None,
) -> list[float]:
    """Repeat ``one_pass`` until it returns what it was given, and list the undamped residuals.

    The last call to ``one_pass`` is the converged one, so whatever it computed is the solution.
    ``report`` gets each iteration's number, its residual and the variable that moved most.
    """
    current = dict(start)
    first: dict[str, float] = {}
    residuals: list[float] = []
    points: list[np.ndarray] = []
    images: list[np.ndarray] = []
    damping, memory, restart = settings.damping, settings.memory, 0
    while True:
        image = one_pass(current)
        sizes = {v: np.maximum(np.abs(current[v]), np.abs(image[v])) for v in current}
        # Only where the loop began counts, or one wild iterate would loosen every later check.
        first = first or {v: size.mean() for v, size in sizes.items()}
        scales = {v: _scale(size, first[v]) for v, size in sizes.items()}
        gaps = {
            v: float(np.max(np.abs(image[v] - current[v]) / scales[v], initial=0.0))
            for v in current
        }
        if broken := [v for v, gap in gaps.items() if not np.isfinite(gap)]:
            raise ConvergenceError(f"{name} gave '{broken[0]}' no finite value", residuals)
        worst = max(gaps, key=lambda v: gaps[v])
        residuals.append(gaps[worst])
        if report:
            report(len(residuals), gaps[worst], worst)
        if residuals[-1] <= settings.tolerance:
            return residuals
        fruitless = len(residuals) - 1 - restart - int(np.argmin(residuals[restart:]))
        if fruitless >= settings.patience and memory:
            damping, memory, restart, fruitless = settings.damping, 0, len(residuals), 0
        stalled = fruitless >= settings.patience
        if stalled or len(residuals) >= settings.max_iterations:
            raise ConvergenceError(
                f"{name} did not converge{' (it stalled)' if stalled else ''}: "
                f"after {len(residuals)} "
                f"iterations '{worst}' still moves by {gaps[worst]:.2g} of its size, and the "
                f"tolerance is {settings.tolerance:g}. Try more iterations or a smaller step",
                residuals,
            )
        if fruitless and fruitless % (settings.patience // 3 + 1) == 0:
            damping, points, images = damping / 2, [], []
        points = [*points, _flatten(current)][-memory - 1 :]
        images = [*images, _flatten({v: image[v] for v in current})][-memory - 1 :]
        flat = _next_point(np.array(points), np.array(images), _flatten(scales), damping)
        pieces = np.split(flat, np.cumsum([array.size for array in current.values()])[:-1])
        current = {v: p.reshape(current[v].shape) for v, p in zip(current, pieces, strict=True)}


def _flatten(arrays: Arrays) -> np.ndarray:
    return np.concatenate([np.ravel(array) for array in arrays.values()])


def _next_point(
    points: np.ndarray, images: np.ndarray, scale: np.ndarray, damping: float
) -> np.ndarray:
    steps = images - points
    damped = points + damping * steps
    if len(points) == 1:
        return damped[-1]
    weights = np.linalg.lstsq(np.diff(steps / scale, axis=0).T, steps[-1] / scale, rcond=1e-8)[0]
    accelerated = damped[-1] - weights @ np.diff(damped, axis=0)
    # Extrapolation must not hand a submodel a negative area or price that it has never produced.
    crossed = (accelerated < 0) & (points >= 0).all(axis=0) & (images >= 0).all(axis=0)
    return np.where(crossed, damped[-1], accelerated)
