"""Convexity before a solve, and the optimality conditions after it."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from nordagri.core.solvers.form import Form


def non_convex_column(hessian: sparse.csc_matrix, free: np.ndarray) -> int | None:
    """One of the free variables along which the objective curves the wrong way, if any does."""
    diagonal = hessian.diagonal()
    row_sums = abs(hessian) @ np.bincount(free, minlength=len(diagonal))
    # A block whose diagonal dominates is convex (Gershgorin); only the rest need eigenvalues.
    doubtful = (2 * diagonal < row_sums * (1 - 1e-12))[free]
    if not doubtful.any():
        return None
    hessian = hessian[free][:, free]
    hessian.eliminate_zeros()
    _, blocks = connected_components(hessian, directed=False)
    for block in np.unique(blocks[doubtful]):
        members = np.flatnonzero(blocks == block)
        values, vectors = np.linalg.eigh(hessian[members][:, members].toarray())
        if values[0] < -1e-9 * np.abs(values).max():
            return int(free[members[np.argmax(np.abs(vectors[:, 0]))]])
    return None


def optimality_error(form: Form, x: np.ndarray, y: np.ndarray) -> float:
    """The largest relative breach of feasibility, dual feasibility and complementarity."""
    if not (np.isfinite(x).all() and np.isfinite(y).all()):
        return np.inf
    magnitude = abs(form.A)
    level = np.concatenate([form.A @ x, x])
    size = 1 + np.concatenate([magnitude @ np.abs(x), np.abs(x)])
    low = np.concatenate([form.row_low, form.low])
    high = np.concatenate([form.row_high, form.high])
    primal = np.maximum(low - level, level - high) / size

    # A positive dual leans on the lower bound and a negative one on the upper, which must exist.
    dual = np.concatenate([y, form.reduced_costs(x, y)])
    leaned_on = np.where(dual > 0, low, high)
    exists = np.isfinite(leaned_on)
    column_size = 1 + np.abs(form.c) + abs(form.P) @ np.abs(x) + magnitude.T @ np.abs(y)
    dual_size = np.concatenate([np.full(len(y), 1 + np.abs(y).max(initial=0.0)), column_size])
    unsupported = np.abs(dual[~exists]) / dual_size[~exists]

    slack = np.abs(dual[exists] * (level[exists] - leaned_on[exists])).sum()
    gap = slack / (1 + np.abs(form.c) @ np.abs(x) + abs(x @ (form.P @ x)))
    return float(max(primal.max(initial=0.0), unsupported.max(initial=0.0), gap))
