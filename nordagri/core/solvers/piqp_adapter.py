"""PIQP, a proximal interior-point solver: the first choice for quadratic programmes."""

import time

import numpy as np
import piqp
from scipy import sparse

from nordagri.core.solvers.form import Form, RawSolution

_FIRST_ITERATIONS = 60
_MOST_ITERATIONS = 300


def solve(form: Form, time_limit: float) -> RawSolution:
    """PIQP has no clock, so the time limit acts through its limit on iterations."""
    started = time.perf_counter()
    equal = form.row_low == form.row_high
    solver = piqp.SparseSolver()
    solver.settings.eps_abs = solver.settings.eps_duality_gap_abs = 1e-9
    solver.settings.eps_rel = 1e-11
    solver.settings.eps_duality_gap_rel = 1e-13
    solver.settings.max_iter = _FIRST_ITERATIONS
    solver.setup(
        sparse.triu(form.P, format="csc"),
        form.c,
        form.A[equal].tocsc(),
        form.row_low[equal],
        form.A[~equal].tocsc(),
        form.row_low[~equal],
        form.row_high[~equal],
        form.low,
        form.high,
    )
    status = solver.solve()
    if status == piqp.PIQP_MAX_ITER_REACHED:
        spent = time.perf_counter() - started
        affordable = int(_FIRST_ITERATIONS * (time_limit - spent) / spent)
        if affordable <= _FIRST_ITERATIONS:
            return RawSolution("time limit")
        solver.settings.max_iter = min(affordable, _MOST_ITERATIONS)
        status = solver.solve()
    if status == piqp.PIQP_PRIMAL_INFEASIBLE:
        return RawSolution("infeasible")
    if status == piqp.PIQP_DUAL_INFEASIBLE:
        return RawSolution("unbounded")
    # Short of its own tight tolerances, an answer may still pass the optimality check.
    result = solver.result
    y = np.empty(len(equal))
    y[equal] = -result.y
    y[~equal] = result.z_l - result.z_u
    return RawSolution("solved", np.array(result.x), y, status.name)
