"""HiGHS: linear programmes, conflict diagnosis, and small quadratic programmes by active set."""

import highspy
import numpy as np
from scipy import sparse

from nordagri.core.solvers.form import Answer, Form


def solve(form: Form, time_limit: float) -> Answer:
    """HiGHS's row duals already have the sign that ``Answer`` asks for."""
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
    highs.run()
    status, known = highs.getModelStatus(), highspy.HighsModelStatus
    if status == known.kOptimal:
        solution = highs.getSolution()
        return Answer("solved", np.array(solution.col_value), np.array(solution.row_dual))
    if status == known.kInfeasible:
        return Answer("infeasible")
    if status in (known.kUnbounded, known.kUnboundedOrInfeasible):
        return Answer("unbounded")
    if status == known.kTimeLimit:
        return Answer("time limit")
    return Answer("failed", detail=highs.modelStatusToString(status))
