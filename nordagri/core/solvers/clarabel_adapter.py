"""Clarabel, a conic interior-point solver: the fallback for quadratic programmes."""

import clarabel
import numpy as np
from scipy import sparse

from nordagri.core.solvers.form import Form, RawSolution


def solve(form: Form, time_limit: float) -> RawSolution:
    """Clarabel takes only ``Ax + s = b``, so each finite bound becomes a row."""
    stacked = sparse.vstack([form.A, sparse.identity(len(form.c))], format="csr")
    low = np.concatenate([form.row_low, form.low])
    high = np.concatenate([form.row_high, form.high])
    equal = np.flatnonzero(low == high)
    upper = np.flatnonzero(np.isfinite(high) & (low != high))
    lower = np.flatnonzero(np.isfinite(low) & (low != high))
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.time_limit = time_limit
    settings.max_threads = 1
    settings.tol_gap_abs = settings.tol_feas = 1e-10
    settings.tol_gap_rel = 1e-12
    result = clarabel.DefaultSolver(
        sparse.triu(form.P, format="csc"),
        form.c,
        sparse.vstack([stacked[equal], stacked[upper], -stacked[lower]], format="csc"),
        np.concatenate([high[equal], high[upper], -low[lower]]),
        [clarabel.ZeroConeT(len(equal)), clarabel.NonnegativeConeT(len(upper) + len(lower))],
        settings,
    ).solve()
    status = str(result.status)
    if "PrimalInfeasible" in status:
        return RawSolution("infeasible")
    if "DualInfeasible" in status:
        return RawSolution("unbounded")
    if status == "MaxTime":
        return RawSolution("time limit")
    signs = np.repeat([-1.0, 1.0], [len(equal) + len(upper), len(lower)])
    y = np.bincount(np.concatenate([equal, upper, lower]), signs * result.z, minlength=len(low))
    return RawSolution("solved", np.array(result.x), y[: len(form.row_low)].astype(float), status)
