"""One door to every solver: compile, check convexity, solve, check the answer."""

import time
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

from nordagri.core.errors import Conflict, InfeasibleError, SolveError
from nordagri.core.solvers import clarabel_adapter, highs_adapter, piqp_adapter, pyomo_adapter
from nordagri.core.solvers.checks import non_convex_column, optimality_error
from nordagri.core.solvers.compiled import Compiled
from nordagri.core.solvers.conflicts import diagnose
from nordagri.core.solvers.duals import nearest_zero
from nordagri.core.solvers.form import Form, RawSolution, presolve
from nordagri.core.solvers.numbers import Numbers
from nordagri.core.solvers.sealed import Sealed
from nordagri.core.solvers.solution import Solution
from nordagri.core.solvers.warm import WarmStart

TOLERANCE = 1e-6
Adapter = Callable[[Form, float], RawSolution]
_ADAPTERS: dict[str, Adapter] = {
    "piqp": piqp_adapter.solve,
    "clarabel": clarabel_adapter.solve,
    "highs": highs_adapter.solve,
}


def find_adapter(name: str) -> Adapter:
    """A built-in adapter, or else the Pyomo solver of that name."""
    return _ADAPTERS.get(name.casefold()) or partial(pyomo_adapter.solve, pyomo_adapter.find(name))


class Problem:
    """A Pyomo model with linear constraints and a linear or convex quadratic objective.

    Change its mutable parameters or bounds and solve again: only the numbers are updated. Any other
    change is noticed, and the model is compiled anew. ``policies`` names the constraint families to
    blame first for an infeasibility. A family's ``doc`` is printed as the unit of its shortfall.

    A ``sealed`` problem reads the model once, and changes only by the ``numbers`` of each solve.
    """

    def __init__(self, model: Any, policies: Collection[str] = (), *, sealed: bool = False) -> None:
        self.model = model
        self._policies = policies
        self._compiled = Sealed(model) if sealed else Compiled(model)
        self._convex: tuple[bytes, ...] = ()

    def solve(
        self,
        solver: str | None = None,
        time_limit: float = 60.0,
        *,
        warm: WarmStart | None = None,
        numbers: Numbers | None = None,
    ) -> Solution:
        """Solve with the named solver, or else PIQP (HiGHS if linear) and then Clarabel.

        With ``warm`` and no named solver, first try from the last answer that ``warm`` has seen.
        ``numbers`` are arrays for mutable parameters, by name, as ``assign`` takes them.
        """
        compiled = self._current()
        form, offset = compiled.evaluate(numbers)
        self._refuse_crossed_bounds(form)
        self._refuse_non_convex(form)
        is_policy = np.isin(compiled.families, list(self._policies))

        failures = []
        started = time.perf_counter()
        for name, answer in _attempts(form, solver, warm, time_limit):
            seconds = time.perf_counter() - started
            if answer.status == "solved":
                x = answer.x
                y, reported, error = _checked(form, answer, is_policy, time_limit)
                if error <= TOLERANCE:
                    if warm is not None:
                        warm._keep(form, x, y)
                    objective = compiled.sign * (form.objective(x) + offset)
                    duals = compiled.sign * reported, compiled.sign * form.reduced_costs(x, y)
                    return Solution(objective, name, error, seconds, compiled, x, *duals)
                failures.append(f"{name} missed the optimality conditions by {error:.1e}")
            elif answer.status == "time limit":
                raise SolveError(f"{self.model.name} was not solved in {time_limit:g} s by {name}")
            else:
                failures.append(f"{name} reports: {answer.status} {answer.detail}".rstrip())
        conflict = diagnose(self.model.name, form, compiled.constraints, is_policy, time_limit)
        raise conflict or SolveError(f"{self.model.name} was not solved: {'; '.join(failures)}")

    def priced(self, duals: Iterable[tuple[Any, Any]], numbers: Numbers | None = None) -> Solution:
        """The reduced costs at zero, had these indexed constraints these duals and the rest none.

        This is how a calibration finds the costs that would make observed prices the optimal ones.
        """
        compiled = self._current()
        form, offset = compiled.evaluate(numbers)
        x, y = np.zeros(len(form.c)), np.zeros(len(form.row_low))
        for constraint, values in duals:
            y[[compiled.rows[id(row)] for row in constraint.values()]] = values
        costs = compiled.sign * form.reduced_costs(x, compiled.sign * y)
        return Solution(compiled.sign * offset, "none", np.nan, 0.0, compiled, x, y, costs)

    def _current(self) -> Compiled:
        if not self._compiled.is_current():
            self._compiled = Compiled(self.model)
        return self._compiled

    def _refuse_non_convex(self, form: Form) -> None:
        free = np.flatnonzero(form.low != form.high)
        # Most re-solves leave the curvature as it was, and the check takes as long as a solve.
        checked = tuple(x.tobytes() for x in (form.P.data, form.P.indices, form.P.indptr, free))
        if checked != self._convex and (column := non_convex_column(form.P, free)) is not None:
            shape = "convex" if self._compiled.sign > 0 else "concave"
            raise SolveError(
                f"{self.model.name} is not a convex problem: its objective is not {shape} in "
                f"{self._compiled.variables[column].name}"
            )
        self._convex = checked

    def _refuse_crossed_bounds(self, form: Form) -> None:
        for low, high, parts in (
            (form.low, form.high, self._compiled.variables),
            (form.row_low, form.row_high, self._compiled.constraints),
        ):
            is_empty = (low > high) | (low == np.inf) | (high == -np.inf)
            if is_empty.any():
                i = is_empty.argmax()
                raise InfeasibleError(
                    f"{self.model.name} is infeasible: {parts[i].name} must be at least "
                    f"{low[i]:g} and at most {high[i]:g}",
                    [Conflict(parts[i].name, (), float(low[i] - high[i]))],
                )


def _attempts(
    form: Form, solver: str | None, warm: WarmStart | None, time_limit: float
) -> Iterator[tuple[str, RawSolution]]:
    """One method's answer to the whole form after another, for as long as more are asked for."""
    if warm is not None and not solver:
        answer = warm._solve(form, time_limit)
        if answer.status == "solved":
            yield "warm", answer
    reduced, columns, rows = presolve(form)
    for name in [solver] if solver else ["piqp" if reduced.P.nnz else "highs", "clarabel"]:
        answer = _solve(find_adapter(name), reduced, time_limit)
        if answer.status == "solved":
            x, y = form.low.copy(), np.zeros(len(rows))
            x[columns], y[rows] = answer.x, answer.y
            answer = answer._replace(x=x, y=y)
        yield name, answer


def _checked(
    form: Form, answer: RawSolution, is_policy: np.ndarray, time_limit: float
) -> tuple[np.ndarray, np.ndarray, float]:
    """The duals that fit together, those to report, and the breach of the optimality conditions."""
    x, y = answer.x, answer.y
    if np.isfinite(x).all() and np.isfinite(y).all():
        together, alone = nearest_zero(form, x, y, is_policy, time_limit)
        if (error := optimality_error(form, x, together)) <= TOLERANCE:
            return together, alone, error
    return y, y, optimality_error(form, x, y)


def _solve(adapter: Adapter, form: Form, time_limit: float) -> RawSolution:
    """Settle what solvers stumble on: a row with no variable left, or no variable at all."""
    if (np.diff(form.A.indptr) == 0).any():
        return RawSolution("infeasible")
    return adapter(form, time_limit) if len(form.c) else RawSolution("solved")
