"""Prices that know their currency, unit and base year; deflating and rebasing."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from nordagri.core.errors import InputError

__all__ = ["Prices", "deflate", "rebase"]


def _at(index: pd.Series, years: pd.Index) -> pd.Series:
    levels = index.reindex(years)
    unusable = levels.index[~(np.isfinite(levels) & (levels > 0))]
    if len(unusable):
        listed = ", ".join(map(str, unusable))
        raise InputError(f"the price index has no positive value for {listed}")
    return levels


def rebase(index: pd.Series, year: int, level: float = 1.0) -> pd.Series:
    """Scale an index by year so that it equals ``level`` in ``year``."""
    return index * (level / _at(index, pd.Index([year])).iloc[0])


def deflate(values: pd.Series, index: pd.Series, base_year: int) -> pd.Series:
    """Current-price values by year, at the prices of ``base_year``."""
    return values / _at(rebase(index, base_year), values.index)


@dataclass(frozen=True, eq=False)
class Prices:
    """Prices by year: current when ``base_year`` is None, and otherwise in that year's money."""

    values: pd.Series
    currency: str
    per: str
    base_year: int | None = None

    @classmethod
    def of_money(cls, currency: str, base_year: int, index: pd.Series | None = None) -> "Prices":
        """What one unit of each year's money is worth in ``base_year``, by a price index."""
        index = pd.Series({base_year: 1.0}) if index is None else index
        return cls(pd.Series(1.0, index.index), currency, currency).real(index, base_year)

    @property
    def unit(self) -> str:
        """As it would head a column, such as ``2010 DKK/kg``."""
        year = "" if self.base_year is None else f"{self.base_year} "
        return f"{year}{self.currency}/{self.per}"

    def real(self, index: pd.Series, base_year: int) -> "Prices":
        """The same prices in the money of ``base_year``."""
        if self.base_year is None:
            values = deflate(self.values, index, base_year)
        else:
            old = _at(rebase(index, base_year), pd.Index([self.base_year])).iloc[0]
            values = self.values / old
        return replace(self, values=values, base_year=base_year)

    def convert(self, currency: str, rate: float) -> "Prices":
        """The same prices in another currency, at ``rate`` new units for one of the old."""
        if not rate > 0:
            raise InputError(f"an exchange rate is above zero, not {rate}")
        return replace(self, values=self.values * rate, currency=currency)
