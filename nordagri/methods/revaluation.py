"""From book values at historical cost to replacement values."""

import numpy as np
import pandas as pd

from nordagri.core.errors import InputError
from nordagri.core.prices import deflate

__all__ = ["revaluation_factor"]


def revaluation_factor(price_index: pd.Series, life: float, year: int) -> float:
    """Replacement value over book value, for the opening balance of ``year``.

    The firm invests the same volume every year and writes it off in a straight line over ``life``
    years. ``price_index`` is by year, and must cover the ``life - 1`` years before ``year``.
    Replacement is at the prices of the last of them (Gaasland and others 2001, appendix 1,
    equation 7).
    """
    if life != round(life) or life < 2:
        raise InputError(f"a service life is a whole number of years from 2 up, not {life:g}")
    age = np.arange(1, round(life))
    remaining = pd.Series(1 - age / life, index=year - age)
    relative_price = 1 / deflate(pd.Series(1.0, index=remaining.index), price_index, year - 1)
    return float(remaining.sum() / (remaining * relative_price).sum())
