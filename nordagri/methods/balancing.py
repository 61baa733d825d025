"""Biproportional (RAS) balancing of a table to known totals."""

import numpy as np
from numpy.typing import ArrayLike

from nordagri.core.errors import InputError

__all__ = ["ras"]

_MAX_ITERATIONS = 20_000


def ras(prior: ArrayLike, row_totals: ArrayLike, column_totals: ArrayLike) -> np.ndarray:
    """The table nearest the prior, in cross-entropy, that has these totals. Zeros stay zero."""
    table = np.array(prior, dtype=float)
    rows, columns = np.asarray(row_totals, dtype=float), np.asarray(column_totals, dtype=float)
    if not all((part >= 0).all() for part in (table, rows, columns)):
        raise InputError("balancing needs a prior and totals of zero or more")
    if not np.isclose(rows.sum(), columns.sum(), rtol=1e-9):
        raise InputError(f"rows total {rows.sum():g} but columns total {columns.sum():g}")
    for _ in range(_MAX_ITERATIONS):
        table *= ratio(rows, table.sum(axis=1))[:, None]
        table *= ratio(columns, table.sum(axis=0))
        if (np.abs(table.sum(axis=1) - rows) <= 1e-9 * rows).all():
            return table
    raise InputError("the totals cannot be met with the prior's pattern of zeros")


def ratio(top: ArrayLike, bottom: ArrayLike) -> np.ndarray:
    """``top / bottom``, and zero where there is nothing to divide by."""
    out = np.zeros(np.broadcast(top, bottom).shape)
    return np.divide(top, bottom, out=out, where=np.not_equal(bottom, 0))
