"""Partial adjustment of a capital stock to its expected return."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from nordagri.core.errors import InputError

__all__ = ["PartialAdjustment", "estimate"]


@dataclass(frozen=True, eq=False)
class PartialAdjustment:
    """Each year the log stock closes ``speed`` of its gap to ``elasticity * expected_return``."""

    speed: float | np.ndarray
    elasticity: float | np.ndarray

    def step(self, log_stock: np.ndarray, expected_return: np.ndarray) -> np.ndarray:
        """Next year's log stock, measured from the level that a return of zero would give."""
        return log_stock + self.speed * (self.elasticity * expected_return - log_stock)


def estimate(panel: pd.DataFrame) -> PartialAdjustment:
    """Estimate from a panel with the columns farm, year, stock and expected_return.

    A year's return explains the next year's stock. Differences remove the farm effects, and since
    that ties the lagged stock to the error, earlier levels serve as instruments (Anderson-Hsiao).
    """
    needed = ["farm", "year", "stock", "expected_return"]
    if absent := [name for name in needed if name not in panel]:
        raise InputError(f"the panel has no column {', '.join(absent)}")
    if panel.duplicated(["farm", "year"]).any() or not (panel["stock"].dropna() > 0).all():
        raise InputError("the panel needs one row for each farm and year, and stocks above zero")
    data = panel.set_index(["farm", "year"])

    def lagged(column: str, years: int) -> np.ndarray:
        index = pd.MultiIndex.from_arrays([panel["farm"], panel["year"] - years])
        return data[column].reindex(index).to_numpy(dtype=float)

    now, last, earlier = (np.log(lagged("stock", years)) for years in range(3))
    returns = lagged("expected_return", 1), lagged("expected_return", 2)
    regressors = np.column_stack([last - earlier, returns[0] - returns[1]])
    instruments = np.column_stack([earlier, *returns, np.ones(len(now))])
    usable = np.isfinite(now + regressors.sum(axis=1))
    if usable.sum() <= instruments.shape[1]:
        raise InputError("the panel has too few farms with three years in a row")
    z = instruments[usable]
    fitted = z @ np.linalg.lstsq(z, regressors[usable], rcond=None)[0]
    (persistence, impact), _, rank, _ = np.linalg.lstsq(fitted, (now - last)[usable], rcond=None)
    if rank < 2 or persistence >= 1:
        raise InputError("the panel shows no adjustment: returns do not vary, or stocks drift")
    return PartialAdjustment(float(1 - persistence), float(impact / (1 - persistence)))
