"""Goal seeking: the value of one input at which one result meets or passes a target."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from nordagri.core.changes import selected
from nordagri.core.errors import SolveError
from nordagri.core.inputs import Inputs
from nordagri.core.plugins import load_model
from nordagri.studies.names import Names
from nordagri.studies.sweep.definition import AT_MOST, TARGET, Goal, Output, Varied
from nordagri.studies.sweep.job import Case, Outcome
from nordagri.studies.sweep.naming import result_title
from nordagri.studies.wording import inline

MOST_TRIALS = 100
# Of the distance between the results at the two ends: a hit, a jump, and a solver's rounding.
_TOLERANCE, _JUMP, _ROUNDING = 1e-4, 5e-3, 1e-7
# Of the input's range. An exact target is sought further, since it may lie on a steep stretch.
_NARROWEST, _THRESHOLD = 1e-7, 1e-6


def values_today(varied: Varied, inputs: Inputs) -> list[float]:
    """The input before it is varied. Several rows or years may differ, and a cap may have none."""
    if varied.lever:
        model = load_model(inputs.model)
        lever = model.suited(inputs)[varied.lever]
        lever = replace(lever, from_year=varied.change.from_year or lever.from_year)
        today = model.ready(lever, inputs).today
        return [] if today is None else [float(today)]
    if varied.operation != "set":
        return [float(varied.operation == "multiply")]
    change = varied.change
    name = next(n for n in inputs.table_names if n.casefold() == change.table.casefold())
    later = (c.from_year for c in inputs.scenario.changes if c.from_year)
    found = set()
    for year in {change.from_year, *filter(change.covers, later)}:
        table = inputs.table(name, year)
        found |= {table[key] for key in selected(table, change)}
    return sorted(found)


class _Search:
    """Its trials depend only on earlier ones, so a resumed search retraces them."""

    def __init__(
        self, goal: Goal, varied: Varied, solve: Callable[[Case], Outcome], names: Names
    ) -> None:
        self._goal, self._name, self._solve, self._names = goal, varied.name, solve, names
        self.tried: dict[float, float] = {}
        self.output: Output

    @property
    def title(self) -> str:
        return inline(result_title(self.output, self._names))

    def result(self, x: float) -> float:
        if x not in self.tried:
            outcome = self._solve((len(self.tried), (x,)))
            if not outcome.solved:
                cause = f"the case with {self._name} = {x:.7g} failed: {outcome.message}"
                raise SolveError(f"the search for the goal stopped, since {cause}")
            position = self._goal.output.find(outcome.outputs)[-1]
            self.output = outcome.outputs[position]
            if math.isnan(outcome.values[position]):
                raise SolveError(f"{self.title} has no value at {self._name} = {x:.7g}")
            self.tried[x] = outcome.values[position]
        return self.tried[x]


def seek(
    goal: Goal,
    varied: Varied,
    solve: Callable[[Case], Outcome],
    names: Names,
    today: Sequence[float],
) -> dict[str, Any]:
    """Brent's method, which ends at a jump as well as at a root."""
    from scipy.optimize import brentq

    search, is_exact = _Search(goal, varied, solve, names), goal.kind == TARGET
    low, high, tried = varied.spread.low, varied.spread.high, search.tried
    span = abs(search.result(low) - search.result(high))
    tolerance = goal.tolerance or (_TOLERANCE * span if is_exact else 0.0)
    # An exact target is met like a limit that the result passes on its way from the low end.
    sign = -1 if goal.kind == AT_MOST or (is_exact and tried[low] > goal.target) else 1
    slack = tolerance if is_exact else _ROUNDING * max(span, abs(goal.target))

    def margin(x: float) -> float:
        """How far the goal is passed. An exact zero ends Brent's search."""
        gap = sign * (search.result(x) - goal.target)
        if tolerance and -slack <= gap <= tolerance:
            return 0.0
        # A result that rests on the limit meets it, so the search goes on to where that ends.
        return gap if gap < -slack else max(gap, slack)

    ends = margin(low), margin(high)
    if max(ends) < 0:
        unit = names.unit(search.output.unit, search.output.item)
        raise SolveError(
            f"the target {goal.target:g} is not bracketed: {search.title} is {tried[low]:.6g} "
            f"{unit} at {varied.name} = {low:g} and {tried[high]:.6g} at {high:g}. Widen the "
            "range, or run a grid to see whether the result turns in between"
        )
    holds, jump = "between", None
    x = min((low, high), key=margin)
    if is_exact or min(ends) < 0:
        holds = "above" if ends[0] < 0 else "below"
        narrowest = (_NARROWEST if is_exact else _THRESHOLD) * (high - low)
        root, ended = brentq(
            margin, low, high, xtol=narrowest, maxiter=MOST_TRIALS - 3, full_output=True, disp=False
        )
        if not ended.converged:
            raise SolveError(
                f"the search for {varied.name} did not close in on the target in {len(tried)} "
                f"trials, and ended near {root:g}. Narrow the range, or run a grid"
            )
        x = min((t for t in tried if margin(t) >= 0), key=lambda t: abs(t - root))
        if margin(x):
            short = min((t for t in tried if margin(t) < 0), key=lambda t: abs(t - x))
            is_jump = is_exact or abs(tried[x] - tried[short]) > _JUMP * span
            jump = tried[short] if is_jump else None
    found = {
        "input": varied.name,
        "value": float(x),
        "output": search.output.label,
        "unit": search.output.unit,
        "kind": goal.kind,
        "target": goal.target,
        "reached": tried[x],
        "tolerance": tolerance,
        "holds": None if is_exact and jump is None else holds,
        "jumps_from": jump,
        "today": today[0] if len(today) == 1 else None,
        "today_range": [today[0], today[-1]] if today else None,
        "today_sample": None,
        "sample": list(tried).index(x),
    }
    if len(today) == 1:
        # The threshold stands, even if the model has no answer at today's value.
        with suppress(SolveError):
            search.result(today[0])
            found["today_sample"] = list(tried).index(today[0])
    return found | {"trials": len(tried)}
