"""Choosing among duals that are not unique, so that no solver's habits show in a price.

The duals that fit an optimal plan form a polyhedron. The point of a limit's range that is nearest
zero is what relaxing that limit by a little is worth.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from nordagri.core.solvers.form import ZERO, Form
from nordagri.core.solvers.highs_adapter import Polyhedron

_NEGLIGIBLE = 1e-9
_PRECEDENCE = 1e3


def nearest_zero(
    form: Form, x: np.ndarray, y: np.ndarray, is_policy: np.ndarray, time_limit: float
) -> tuple[np.ndarray, np.ndarray]:
    """The smallest duals that fit the plan together, and the duals to report.

    They differ only for a policy through which nothing flows. Nothing is paid at its price, so it
    can be valued alone without upsetting any account.
    """
    n, costs = len(x), form.reduced_costs(x, y)
    dual, (above, below) = np.concatenate([costs, y]), form.slacks(x)
    # An interior-point answer stops short of a limit, but by less than the limit's dual.
    at_low, at_high = above <= np.maximum(dual, ZERO), below <= np.maximum(-dual, ZERO)
    rows = _unsettled(form.A, at_low[n:] | at_high[n:], ~(at_low | at_high)[:n])
    if not y[rows].any():
        return y, y

    # A variable between its bounds must break even, and one on a bound must not want to leave it.
    block = form.A[rows]
    block.eliminate_zeros()
    columns = np.flatnonzero((block.getnnz(axis=0) > 0) & ~(at_low & at_high)[:n])
    uses = block.T.tocsr()[columns]
    charge, cost = uses @ y[rows], costs[columns]
    least = np.where(at_low[columns], -np.inf, charge + at_high[columns] * np.minimum(cost, 0))
    most = np.where(at_high[columns], np.inf, charge + at_low[columns] * np.maximum(cost, 0))

    # Each dual is a positive part less a negative part, of which a one-sided limit has only one.
    positive, negative = np.flatnonzero(at_low[n + rows]), np.flatnonzero(at_high[n + rows])
    owner = np.concatenate([positive, negative])
    sign = np.repeat([1.0, -1.0], [len(positive), len(negative)])
    parts = sparse.csr_matrix((sign, owner, np.arange(len(owner) + 1)), (len(owner), len(rows))).T
    fitting = Polyhedron(uses @ parts, least, most, time_limit)

    # Policies go to zero first, then plain ceilings and floors, and last the balances, which have
    # terms of both signs or are equations. The rows' order breaks ties.
    is_limit = (form.row_low != form.row_high)[rows]
    is_plain = is_limit & (np.abs(block.sign() @ np.ones(n)) == block.getnnz(axis=1))
    rank = np.where(is_policy[rows], 2, is_plain)
    weight = _PRECEDENCE**rank * (1 + np.sqrt(rows / len(y)) / 10)
    if (point := fitting.lowest(weight[owner])) is None:
        return y, y
    together = y.copy()
    together[rows] = parts @ point

    is_shut = is_policy[rows] & is_limit & (abs(block) @ (np.abs(x) > ZERO) == 0)
    waiting = np.flatnonzero(is_shut & (together[rows] != 0))
    if not len(waiting):
        return together, together
    alone = together.copy()
    # Rows that share no variable do not affect each other, so one of each cluster goes at a time.
    _, cluster = connected_components(abs(block[:, columns]) @ abs(uses), directed=False)
    waiting = waiting[np.bincount(cluster)[cluster[waiting]] > 1]
    while len(waiting):
        turn = np.unique(cluster[waiting], return_index=True)[1]
        chosen, waiting = waiting[turn], np.delete(waiting, turn)
        if (point := fitting.lowest(np.isin(owner, chosen).astype(float))) is not None:
            alone[rows[chosen]] = (parts @ point)[chosen]
    return together, alone


def _unsettled(matrix: sparse.csr_matrix, binding: np.ndarray, inside: np.ndarray) -> np.ndarray:
    """The binding rows whose duals may not be unique. As a rule there are few or none.

    A variable between its bounds breaks even, which settles the last open dual among its rows.
    """
    present = (np.abs(matrix.data) > _NEGLIGIBLE).astype(float)
    links = sparse.csr_matrix((present, matrix.indices, matrix.indptr), matrix.shape)
    by_variable, unsettled = links.T, binding.copy()
    while (settled := unsettled & (links @ (inside & (by_variable @ unsettled == 1)) > 0)).any():
        unsettled &= ~settled
    return np.flatnonzero(unsettled)
