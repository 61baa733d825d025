"""Choosing among duals that are not unique, so that no solver's habits show in a price.

The duals that fit an optimal plan form a polyhedron. The point of a limit's range that is nearest
zero is what relaxing that limit by a little is worth.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from nordagri.core.solvers.form import ZERO, Form
from nordagri.core.solvers.highs_adapter import Polyhedron

_NEGLIGIBLE = 1e-9
_PRECEDENCE = 1e3
_LARGEST_KNOT = 200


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
    unsettled = _unsettled(form.A, (at_low | at_high)[n:], ~(at_low | at_high)[:n])
    if not y[unsettled].any():
        return y, y

    # Each dual is a positive part less a negative part, of which a one-sided limit has only one.
    negative, rows = np.nonzero([unsettled & at_low[n:], unsettled & at_high[n:]])
    sign, parts = 1 - 2 * negative, form.A[rows]
    parts.eliminate_zeros()
    part = np.repeat(np.arange(len(rows)), np.diff(parts.indptr))
    columns, column = np.unique(parts.indices, return_inverse=True)
    uses = sparse.csc_matrix(
        (parts.data * sign[part], column, parts.indptr), (len(columns), len(rows))
    )

    # A variable between its bounds must break even, and one on a bound must not want to leave it.
    charge = (form.A.T @ (y * unsettled))[columns]
    cost, low, high = costs[columns], at_low[columns], at_high[columns]
    least = np.where(low, -np.inf, charge + high * np.minimum(cost, 0))
    most = np.where(high, np.inf, charge + low * np.maximum(cost, 0))
    fitting = Polyhedron(uses, least, most, time_limit)

    # Policies go to zero first, then plain ceilings and floors, and last the balances, which have
    # terms of both signs or are equations. The rows' order breaks ties.
    is_limit = (form.row_low != form.row_high)[rows]
    is_plain = np.abs(np.bincount(part, np.sign(parts.data), len(rows))) == np.diff(parts.indptr)
    rank = np.where(is_policy[rows], 2, is_limit & is_plain)
    if (size := fitting.lowest(_PRECEDENCE**rank * (1 + np.sqrt(rows / len(y)) / 10))) is None:
        return y, y
    together = np.where(unsettled, np.bincount(rows, sign * size, len(y)), y)

    is_shut = np.bincount(part, np.abs(x[parts.indices]) > ZERO, len(rows)) == 0
    alone = together.copy()
    for chosen in _in_turns(
        uses, np.flatnonzero(is_policy[rows] & is_limit & is_shut & (size > 0))
    ):
        if (own := fitting.lowest(np.bincount(chosen, minlength=len(rows)) * 1.0)) is not None:
            alone[rows[chosen]] = (sign * own)[chosen]
    return together, alone


def _in_turns(uses: sparse.csc_matrix, waiting: np.ndarray) -> Iterator[np.ndarray]:
    """Batches of duals that no chain of shared variables links, so that one solve serves each."""
    if len(waiting) > 1:
        cluster = connected_components(abs(uses).T @ abs(uses), directed=False)[1]
        while len(waiting) > 1:
            turn = np.unique(cluster[waiting], return_index=True)[1]
            yield waiting[turn]
            waiting = np.delete(waiting, turn)
    if len(waiting):
        yield waiting


def _unsettled(matrix: sparse.csr_matrix, binding: np.ndarray, inside: np.ndarray) -> np.ndarray:
    """Which binding rows may have duals that are not unique. As a rule there are few or none.

    A variable between its bounds breaks even, which settles the last open dual among its rows.
    """
    rows = np.repeat(np.arange(len(binding)), np.diff(matrix.indptr))
    left = np.flatnonzero(binding[rows] & inside[matrix.indices])
    left = left[np.abs(matrix.data[left]) > _NEGLIGIBLE]
    unsettled = binding.copy()
    while True:
        columns = matrix.indices[left]
        is_last = np.bincount(columns)[columns] == 1
        if not is_last.any():
            break
        unsettled[rows[left[is_last]]] = False
        left = left[unsettled[rows[left]]]

    # The rest can still settle each other. A large knot is left to the linear programme.
    knot, row = np.unique(rows[left], return_inverse=True)
    if 0 < len(knot) <= _LARGEST_KNOT:
        column = np.unique(columns, return_inverse=True)[1]
        dense = np.zeros((len(knot), column.max() + 1))
        dense[row, column] = matrix.data[left]
        dense /= np.linalg.norm(dense, axis=0)
        dense /= np.linalg.norm(dense, axis=1, keepdims=True)
        values, directions = np.linalg.eigh(dense @ dense.T)
        unsettled[knot] = (np.abs(directions[:, values < _NEGLIGIBLE]) > _NEGLIGIBLE).any(axis=1)
    return unsettled
