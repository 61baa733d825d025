"""The matrix form that every adapter takes, and the answer that every adapter gives."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse

ZERO = 1e-7
"""Interior-point solvers leave tiny false activities; a value below this is reported as zero."""


@dataclass(frozen=True, eq=False)
class Form:
    """Minimise ½x'Px + c'x subject to row_low ≤ Ax ≤ row_high and low ≤ x ≤ high."""

    P: sparse.csc_matrix
    c: np.ndarray
    A: sparse.csr_matrix
    row_low: np.ndarray
    row_high: np.ndarray
    low: np.ndarray
    high: np.ndarray

    def objective(self, x: np.ndarray) -> float:
        """The objective at a point."""
        return float(0.5 * x @ (self.P @ x) + self.c @ x)

    def reduced_costs(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """The duals of the variables' bounds that the rows' duals imply."""
        return self.P @ x + self.c - self._transposed @ y

    @cached_property
    def _transposed(self) -> sparse.csc_matrix:
        return self.A.T

    @cached_property
    def limits(self) -> tuple[np.ndarray, np.ndarray]:
        """The lower and the upper limits, of the variables and then of the rows."""
        return np.concatenate([self.low, self.row_low]), np.concatenate([self.high, self.row_high])

    @cached_property
    def largest_quantity(self) -> float:
        """The size of quantity that the data speak of: a limit, or where a margin runs out."""
        limits, curvature = np.abs(np.concatenate(self.limits)), self.P.diagonal()
        curved = curvature > 0
        sizes = np.concatenate([limits, np.abs(self.c[curved]) / curvature[curved]])
        return 1 + float(sizes[np.isfinite(sizes)].max(initial=0.0))

    def slacks(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """How far a point is above the lower ``limits``, and below the upper."""
        level, (low, high) = np.concatenate([x, self.A @ x]), self.limits
        movable = low != high
        return np.where(movable, level - low, 0.0), np.where(movable, high - level, 0.0)


class Pattern:
    """The places of a sparse matrix's entries, sorted once. An entry keeps its place when zero."""

    def __init__(self, rows: np.ndarray, columns: np.ndarray, shape: tuple[int, int]) -> None:
        width = max(shape[1], 1)
        places, self._place = np.unique(
            rows.astype(np.int64) * width + columns, return_inverse=True
        )
        self._empty = sparse.csr_matrix((np.zeros(len(places)), np.divmod(places, width)), shape)

    def filled(self, values: np.ndarray) -> sparse.csr_matrix:
        """The matrix with these values. Those that share a place are summed."""
        matrix = self._empty.copy()
        matrix.data[:] = np.bincount(self._place, values, minlength=matrix.nnz)
        return matrix


class RawSolution(NamedTuple):
    """``y`` is the change in the minimum per unit rise in each row's bound."""

    status: Literal["solved", "infeasible", "unbounded", "time limit", "failed"]
    x: np.ndarray = np.empty(0)
    y: np.ndarray = np.empty(0)
    detail: str = ""


def presolve(form: Form) -> tuple[Form, np.ndarray, np.ndarray]:
    """Drop fixed variables and rows that limit nothing; also give the kept columns and rows.

    A rule that is switched off by an infinite bound thus costs the solver nothing.
    """
    free = form.low != form.high
    fixed = np.where(free, 0.0, form.low)
    shift = form.A @ fixed
    row_low, row_high = form.row_low - shift, form.row_high - shift
    matrix = form.A[:, free]
    matrix.eliminate_zeros()
    idle = (np.diff(matrix.indptr) == 0) & (row_low <= 1e-9) & (row_high >= -1e-9)
    rows = (np.isfinite(row_low) | np.isfinite(row_high)) & ~idle
    hessian = form.P[free][:, free].tocsc()
    hessian.eliminate_zeros()
    gradient = (form.c + form.P @ fixed)[free]
    low, high = form.low[free], form.high[free]
    return (
        Form(hessian, gradient, matrix[rows], row_low[rows], row_high[rows], low, high),
        free,
        rows,
    )
