"""Goal seeking: the value of one input at which one result meets a target."""

import math
from collections.abc import Callable
from typing import Any

from nordagri.core.errors import SolveError
from nordagri.studies.sweep.definition import Goal, Output, Varied
from nordagri.studies.sweep.job import Case, Outcome

MOST_TRIALS = 100
_TOLERANCE = 1e-4  # of the distance between the results at the two ends
_NARROWEST = 1e-7  # of the input's range


def seek(goal: Goal, varied: Varied, solve: Callable[[Case], Outcome]) -> dict[str, Any]:
    """Brent's method. Its trials depend only on earlier ones, so a resumed search retraces them."""
    from scipy.optimize import brentq

    tried: dict[float, float] = {}
    outputs: list[Output] = []

    def result(x: float) -> float:
        if x not in tried:
            outcome = solve((len(tried), (x,)))
            if not outcome.solved:
                cause = f"the case with {varied.name} = {x:.7g} failed: {outcome.message}"
                raise SolveError(f"the search for the goal stopped, since {cause}")
            position = goal.output.find(outcome.outputs)[-1]
            outputs.append(outcome.outputs[position])
            if math.isnan(outcome.values[position]):
                raise SolveError(f"{outputs[-1].label} has no value at {varied.name} = {x:.7g}")
            tried[x] = outcome.values[position]
        return tried[x]

    def miss(x: float) -> float:
        # An exact zero ends Brent's search.
        gap = result(x) - goal.target
        return 0.0 if abs(gap) <= tolerance else gap

    low, high = varied.spread.low, varied.spread.high
    span = abs(result(low) - result(high))
    tolerance = goal.tolerance or _TOLERANCE * span
    label, unit = outputs[0].label, outputs[0].unit
    if miss(low) * miss(high) > 0:
        raise SolveError(
            f"the target {goal.target:g} is not bracketed: {label} is {tried[low]:.6g} {unit} at "
            f"{varied.name} = {low:g} and {tried[high]:.6g} at {high:g}. Widen the range, or run "
            "a grid to see whether the result turns in between"
        )
    narrowest = _NARROWEST * (high - low)
    x = brentq(miss, low, high, xtol=narrowest, maxiter=MOST_TRIALS - 2, disp=False)
    if miss(x):
        other = min((t for t in tried if miss(t) * miss(x) < 0), key=lambda t: abs(t - x))
        before, after = sorted((x, other))
        raise SolveError(
            f"no value meets the target {goal.target:g} to within {tolerance:.3g}: {label} jumps "
            f"from {tried[before]:.7g} to {tried[after]:.7g} {unit} between {varied.name} = "
            f"{before:.9g} and {after:.9g}"
        )
    return {
        "input": varied.name,
        "value": float(x),
        "output": label,
        "unit": unit,
        "target": goal.target,
        "reached": tried[x],
        "tolerance": tolerance,
        "sample": list(tried).index(x),
        "trials": len(tried),
    }
