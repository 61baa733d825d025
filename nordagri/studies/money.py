"""Restating a run's money in another year's prices."""

import re
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import pandas as pd

from nordagri.core.errors import InputError, year_list
from nordagri.core.prices import Prices
from nordagri.core.results import Results

OWN_PRICES = "model_price_year"
"""In a restated run's record: the prices that its levers and tables are still in."""


class Restatement(NamedTuple):
    """Every amount of ``currency`` is multiplied by ``factor``, into the prices of ``year``."""

    currency: str
    year: int
    factor: float

    @classmethod
    def of(cls, money: Prices | None, year: int) -> "Restatement":
        """From a model's own prices to those of a year that its price index has."""
        if money is None:
            raise InputError("the model states no price year, so its money cannot be restated")
        if year not in money.values.index:
            known = year_list(money.values.index)
            raise InputError(f"the model has no price level for {year}, only for {known}")
        return cls(money.currency, year, 1 / float(money.values[year]))

    def factor_of(self, unit: str) -> float:
        """A unit such as kg a DKK has its money below the line."""
        above, *below = re.split("/| per ", unit)
        times = self.currency in above.split()
        over = any(self.currency in part.split() for part in below)
        if times == over:
            return 1.0
        return self.factor if times else 1 / self.factor

    def rows(self, frame: pd.DataFrame, columns: Sequence[str]) -> pd.DataFrame:
        """A table with a column ``unit``."""
        factors = frame["unit"].map({unit: self.factor_of(unit) for unit in set(frame["unit"])})
        return frame.assign(**{name: frame[name] * factors for name in columns})

    def run(self, results: Results) -> Results:
        """A run to be shown. It cannot serve as a base, and has none of its printed tables."""
        data = results.data
        for name in data.data_vars:
            array = data.variables[name]
            if (factor := self.factor_of(array.attrs["units"])) != 1:
                array.values = factor * array.values
        record = results.record | {
            "price_year": self.year,
            OWN_PRICES: results.recorded("price_year"),
        }
        return Results(results.model, data, self.rows(results.summary, ["value"]), record)


def price_years(money: Prices | None) -> list[int]:
    """The years whose prices can be chosen, the latest first. Later ones would be guesses."""
    years = [] if money is None else money.values.index.tolist()
    return sorted((year for year in years if year <= date.today().year), reverse=True)
