"""HiGHS: linear programmes, conflict diagnosis, and small quadratic programmes by active set."""

import highspy
import numpy as np
from scipy import sparse

from nordagri.core.solvers.form import Form, RawSolution


def _load(form: Form, time_limit: float) -> highspy.Highs:
    model = highspy.HighsModel()
    lp = model.lp_
    lp.num_row_, lp.num_col_ = form.A.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = form.c, form.low, form.high
    lp.row_lower_, lp.row_upper_ = form.row_low, form.row_high
    matrix = form.A.tocsc()
    lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.indptr, matrix.indices
    lp.a_matrix_.value_ = matrix.data
    if form.P.nnz:
        triangle = sparse.tril(form.P, format="csc")
        hessian = model.hessian_
        hessian.dim_ = len(form.c)
        hessian.start_, hessian.index_ = triangle.indptr, triangle.indices
        hessian.value_ = triangle.data
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", float(time_limit))
    # The default adds 1e-7·x to every gradient, which shows in the prices when x is large.
    highs.setOptionValue("qp_regularization_value", 1e-11)
    highs.passModel(model)
    return highs


def solve(form: Form, time_limit: float) -> RawSolution:
    """HiGHS's row duals already have the sign that ``RawSolution`` asks for."""
    highs = _load(form, time_limit)
    highs.run()
    status, known = highs.getModelStatus(), highspy.HighsModelStatus
    if status == known.kOptimal:
        solution = highs.getSolution()
        return RawSolution("solved", np.array(solution.col_value), np.array(solution.row_dual))
    if status == known.kInfeasible:
        return RawSolution("infeasible")
    if status in (known.kUnbounded, known.kUnboundedOrInfeasible):
        return RawSolution("unbounded")
    if status == known.kTimeLimit:
        return RawSolution("time limit")
    return RawSolution("failed", detail=highs.modelStatusToString(status))


class Polyhedron:
    """The points ``x ≥ 0`` with ``low ≤ matrix @ x ≤ high``, kept for several linear objectives."""

    def __init__(
        self, matrix: sparse.csc_matrix, low: np.ndarray, high: np.ndarray, time_limit: float
    ) -> None:
        n = matrix.shape[1]
        zeros, flat = np.zeros(n), sparse.csc_matrix((n, n))
        self._highs = _load(Form(flat, zeros, matrix, low, high, zeros, zeros + np.inf), time_limit)
        self._highs.setOptionValue("presolve", "off")

    def lowest(self, cost: np.ndarray) -> np.ndarray | None:
        """The point of least cost, or None if HiGHS finds none."""
        self._highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
        self._highs.run()
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        return np.array(self._highs.getSolution().col_value)
