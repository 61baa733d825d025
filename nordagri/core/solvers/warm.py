"""Re-solving a programme from the limits that bound its last answer."""

import time
from typing import Any

import numpy as np
import qdldl
from scipy import sparse

from nordagri.core.solvers.form import Form, Pattern, RawSolution

_MOST_GUESSES = 40  # each costs about as much as one of PIQP's 30 or so iterations
_MOST_REFINEMENTS = 15
_FREE_CHANGES = 2
_REGULARISATION = 1e-8
_NOISE = 1e-9
_RESIDUAL = 1e-12


class WarmStart:
    """What one solve hands to the next. Give the same one to each ``Problem.solve`` of a run.

    The last digits of an answer depend on where the solve began. So each run makes its own, and
    a ``Problem``, which runs may share, remembers nothing.
    """

    def __init__(self) -> None:
        self._last: tuple[Form, np.ndarray, np.ndarray] | None = None
        self._equations: _Equations | None = None

    def __getstate__(self) -> dict[str, Any]:
        # The factors cannot be copied, and come out the same when they are made again.
        return vars(self) | {"_equations": None}

    def branch(self) -> "WarmStart":
        """A copy for the same thread. It shares the ordered matrix, which is slow to make."""
        other = WarmStart()
        other._last, other._equations = self._last, self._equations
        return other

    def _keep(self, form: Form, x: np.ndarray, y: np.ndarray) -> None:
        if not self._fits(form):
            self._equations = None
        self._last = form, x, y

    def _fits(self, form: Form) -> bool:
        return self._last is not None and all(
            np.array_equal(now.indptr, then.indptr) and np.array_equal(now.indices, then.indices)
            for now, then in ((form.P, self._last[0].P), (form.A, self._last[0].A))
        )

    def _solve(self, form: Form, time_limit: float) -> RawSolution:
        if self._last is None or not self._fits(form):
            return RawSolution("failed")
        deadline = time.perf_counter() + time_limit
        before, x, y = self._last
        dual = np.concatenate([before.reduced_costs(x, y), y])
        slack = np.minimum(*before.slacks(x))
        side = np.where(np.abs(dual) > np.maximum(slack, _NOISE), -np.sign(dual), 0)
        self._equations = self._equations or _Equations(form)
        with np.errstate(all="ignore"):
            return _search(form, self._equations, x, y, side, deadline)


def _search(
    form: Form,
    equations: "_Equations",
    x: np.ndarray,
    y: np.ndarray,
    side: np.ndarray,
    deadline: float,
) -> RawSolution:
    """The primal-dual active-set method: solve as if a guess of what binds were right, and mend it.

    ``side`` has an entry for each variable and then each row: -1 if it is held at its lower limit,
    1 at its upper, and 0 if it is free.
    """
    n, (low, high) = len(x), form.limits
    side = np.where(np.isfinite(np.where(side < 0, low, high)), side, 0)
    side[low == high] = -1
    changes, coin = np.zeros(len(side)), np.random.default_rng(0)
    # The residuals are held to sizes from the data, which no wild iterate can raise.
    largest = form.largest_quantity
    dearest = (np.abs(form.c) + abs(form.P) @ np.minimum(np.abs(x), largest)).max(initial=0.0)
    equations.load(form)
    for guess in range(_MOST_GUESSES):
        held = np.where(side < 0, low, np.where(side > 0, high, 0.0))
        unknown = np.concatenate([side[:n] == 0, side[n:] != 0])
        if time.perf_counter() >= deadline or not equations.factorise(unknown):
            break
        x, y = np.where(unknown[:n], x, held[:n]), np.where(unknown[n:], y, 0.0)
        for refinement in range(_MOST_REFINEMENTS):
            level = np.concatenate([x, form.A @ x])
            dual = np.concatenate([form.reduced_costs(x, y), y])
            residual = unknown * np.concatenate([-dual[:n], held[n:] - level[n:]])
            if refinement:
                broken = (side == 0) * (1 * (level > high + _NOISE) - (level < low - _NOISE))
                needless = (dual * side > _NOISE) & (low != high)
                if (faults := needless | (broken != 0)).any():
                    mended = _safeguard(faults, changes, coin)
                    side = np.where(mended, np.where(needless, 0, broken), side)
                    changes += mended
                    break
                if _is_small(residual[:n], dearest) and _is_small(residual[n:], largest):
                    return RawSolution("solved", x, y, f"{guess + 1} factorisations")
            step = equations.solve(residual)
            x, y = x + step[:n], y - step[n:]
        else:
            break
    return RawSolution("failed")


def _is_small(residual: np.ndarray, size: float) -> bool:
    return bool(np.abs(residual).max(initial=0.0) <= _RESIDUAL * (1 + size))


def _safeguard(faults: np.ndarray, changes: np.ndarray, coin: np.random.Generator) -> np.ndarray:
    """The faults to mend. Mending all at once is quickest, but can go round in circles.

    So a limit that has been in and out waits on the toss of a coin, which is seeded for each solve.
    """
    mended = faults & ((changes < _FREE_CHANGES) | (coin.random(len(faults)) < 0.5))
    return mended if mended.any() else faults


class _Equations:
    """The optimality equations, with room for every row so that they are ordered only once.

    A held variable and a free row get an equation that leaves them as they are. The small diagonal
    lets the matrix be factorised without pivoting, and refinement takes its error out again.
    """

    def __init__(self, form: Form) -> None:
        m, n = form.A.shape
        hessian, matrix, everyone = form.P.tocoo(), form.A.tocoo(), np.arange(n + m)
        self._upper = hessian.row <= hessian.col
        self._shift = np.where(everyone < n, _REGULARISATION, -_REGULARISATION)
        # Rows of the lower triangle are columns of the upper, which qdldl takes.
        self._pattern = Pattern(
            np.concatenate([hessian.col[self._upper], n + matrix.row, everyone]),
            np.concatenate([hessian.row[self._upper], matrix.col, everyone]),
            (n + m, n + m),
        )
        self._factors: Any = None

    def load(self, form: Form) -> None:
        values = np.concatenate([form.P.data[self._upper], form.A.data, self._shift])
        self._whole: sparse.csc_matrix = self._pattern.filled(values).T

    def factorise(self, unknown: np.ndarray) -> bool:
        matrix = self._whole.copy()
        matrix.data *= unknown[matrix.indices] & np.repeat(unknown, np.diff(matrix.indptr))
        matrix.data[matrix.indptr[1:][~unknown] - 1] = 1.0
        try:
            if self._factors is None:
                self._factors = qdldl.Solver(matrix, upper=True)
            else:
                self._factors.update(matrix, upper=True)
        except (RuntimeError, ValueError):
            return False
        # QDLDL stops at a pivot of zero, and leaves the rest of the last factors in place. The
        # constructor then raises, but `update` drops the status, so only the pivot shows it.
        pivots = self._factors.factors()[1]
        return bool(pivots.all() and np.isfinite(pivots).all())

    def solve(self, residual: np.ndarray) -> np.ndarray:
        return self._factors.solve(residual)
