"""The matrix form that every adapter takes, and the answer that every adapter gives."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse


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
        return self.P @ x + self.c - self.A.T @ y


class Answer(NamedTuple):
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
