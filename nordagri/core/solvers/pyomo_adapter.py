"""Any solver that Pyomo knows by name."""

from functools import cache
from threading import Lock
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.errors import ApplicationError
from pyomo.common.log import LoggingIntercept

from nordagri.core.errors import InputError
from nordagri.core.solvers.form import Form, RawSolution

# Pyomo keeps its temporary files, its log and a solver's last model in objects that threads share.
_PYOMO = Lock()


@cache
def find(name: str) -> Any:
    """The Pyomo interface of an installed solver."""
    if name.isidentifier():
        with _PYOMO, LoggingIntercept(module="pyomo"):
            solver = pyo.SolverFactory(name)
            if solver.available(exception_flag=False):
                return solver
    raise InputError(
        f"solver '{name}' is not installed; choose piqp, clarabel, highs or one that Pyomo can run"
    )


def solve(solver: Any, form: Form, time_limit: float) -> RawSolution:
    """Solvers differ in the duals' sign when they maximise, so each is handed the minimisation."""
    model = _as_pyomo(form)
    try:
        with _PYOMO, LoggingIntercept(module="pyomo"):
            results = solver.solve(model, load_solutions=False, timelimit=time_limit)
            condition = results.solver.termination_condition
            known = pyo.TerminationCondition
            if condition == known.infeasible:
                return RawSolution("infeasible")
            if condition in (known.unbounded, known.infeasibleOrUnbounded):
                return RawSolution("unbounded")
            if condition == known.maxTimeLimit:
                return RawSolution("time limit")
            model.solutions.load_from(results)
    except (ApplicationError, RuntimeError, ValueError) as error:
        return RawSolution("failed", detail=str(error))
    # A variable that occurs nowhere is never sent to the solver; any value in its bounds will do.
    x = np.clip([variable.value or 0.0 for variable in model.x.values()], form.low, form.high)
    y = np.zeros(len(form.row_low))
    for (row, _), constraint in model.rows.items():
        y[row] += model.dual.get(constraint, 0.0)
    return RawSolution("solved", x, y, str(condition))


def _as_pyomo(form: Form) -> Any:
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(len(form.c)), bounds=lambda _, j: (form.low[j], form.high[j]))
    x = list(model.x.values())
    hessian = form.P.tocoo()
    curvature = zip(hessian.row, hessian.col, hessian.data.tolist(), strict=True)
    model.cost = pyo.Objective(
        expr=sum(c * variable for c, variable in zip(form.c.tolist(), x, strict=True))
        + sum(0.5 * p * x[i] * x[j] for i, j, p in curvature)
    )
    model.rows = pyo.Constraint(pyo.Any)
    for i, (low, high) in enumerate(
        zip(form.row_low.tolist(), form.row_high.tolist(), strict=True)
    ):
        span = slice(form.A.indptr[i], form.A.indptr[i + 1])
        entries = zip(form.A.data[span].tolist(), form.A.indices[span], strict=True)
        body = sum(a * x[j] for a, j in entries)
        if low == high:
            model.rows[i, "equal"] = body == low
            continue
        if low > -np.inf:
            model.rows[i, "low"] = body >= low
        if high < np.inf:
            model.rows[i, "high"] = body <= high
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model
