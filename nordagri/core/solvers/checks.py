"""Convexity before a solve, and the optimality conditions after it."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from nordagri.core.solvers.form import Form

_ROUNDING = float(np.finfo(float).eps)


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
    """The largest relative breach of feasibility, dual feasibility and complementarity.

    A breach is relative to the terms of its own sum, but never to more than the problem's data
    warrant, and what rounding could hide in the sum is added to it. So a huge answer gains nothing.
    """
    if not (np.isfinite(x).all() and np.isfinite(y).all()):
        return np.inf
    magnitude, quantities = abs(form.A), np.minimum(np.abs(x), form.largest_quantity)
    level = np.concatenate([form.A @ x, x])
    size = 1 + np.concatenate([magnitude @ quantities, quantities])
    hidden = _ROUNDING * np.concatenate([magnitude @ np.abs(x), np.zeros(len(x))])
    low = np.concatenate([form.row_low, form.low])
    high = np.concatenate([form.row_high, form.high])
    primal = (np.maximum(low - level, level - high) + hidden) / size

    # A positive dual leans on the lower bound and a negative one on the upper, which must exist.
    dual = np.concatenate([y, form.reduced_costs(x, y)])
    leaned_on = np.where(dual > 0, low, high)
    exists = np.isfinite(leaned_on)
    margins, charges = np.abs(form.c) + abs(form.P) @ quantities, magnitude.T @ np.abs(y)
    largest_margin = margins.max(initial=0.0)
    row_size = 1 + min(np.abs(y).max(initial=0.0), largest_margin)
    column_size = 1 + margins + np.minimum(charges, largest_margin)
    dual_size = np.concatenate([np.full(len(y), row_size), column_size])
    unsupported = np.abs(dual[~exists]) / dual_size[~exists]
    blurred = _ROUNDING * charges / column_size

    slack = np.abs(dual[exists] * (level[exists] - leaned_on[exists])).sum()
    gap = slack / (1 + margins @ quantities)
    return float(max(gap, *(part.max(initial=0.0) for part in (primal, unsupported, blurred))))
