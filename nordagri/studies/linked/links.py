"""A link: a series from one run's summary, turned into changes to another run's table."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from nordagri.core.errors import Fault, InputError, unknown
from nordagri.core.results import Results
from nordagri.core.scenario import Change
from nordagri.core.tables import YEAR, TableSpec

FORMS = ("level", "per_cent_change", "trend")


@dataclass(frozen=True)
class Link:
    """``take`` selects a summary series; ``from_year`` and ``to_year`` limit the years used."""

    source: str
    take: Mapping[str, str]
    form: str
    against: str | None
    from_year: int | None
    to_year: int | None
    target: str
    table: str
    where: Mapping[str, Any]
    origin: str

    @property
    def reads(self) -> tuple[str, ...]:
        """The runs that must be solved first."""
        return (self.source, self.against) if self.against else (self.source,)

    def values(self, runs: Mapping[str, Results]) -> dict[int | None, float]:
        """The numbers handed over, by year; a trend or a static result has no year."""
        series = self._series(runs, self.source)
        if self.against:
            series = 100 * (series / self._series(runs, self.against) - 1)
        if self.form == "trend":
            if len(series) < 2 or not (series > 0).all():
                raise self._refuse("a trend needs values above zero in two or more years")
            slope = np.polyfit(series.index.to_numpy(float), np.log(series.to_numpy()), 1)[0]
            return {None: float(np.expm1(slope))}
        found = {None if pd.isna(year) else int(year): float(v) for year, v in series.items()}
        for year in (year for year, value in found.items() if not np.isfinite(value)):
            raise self._refuse(f"the runs give no number for {year or 'the series'}")
        return found

    def changes(self, values: Mapping[int | None, float], spec: TableSpec) -> list[Change]:
        """The changes that set those numbers in the target's table."""
        changes = []
        for year, value in values.items():
            by_key = year is not None and YEAR in spec.keys
            where = {**self.where, YEAR: year} if by_key else self.where
            dated = None if by_key else year
            changes.append(
                Change(
                    self.table, where, set=value, from_year=dated, to_year=dated, origin=self.origin
                )
            )
        return changes

    def _series(self, runs: Mapping[str, Results], name: str) -> pd.Series:
        rows = runs[name].summary
        for column, label in self.take.items():
            if label not in rows[column].to_numpy():
                raise self._refuse(
                    f"in run '{name}': {unknown(column, label, rows[column].unique())}"
                )
            rows = rows[rows[column] == label]
        series = rows.set_index("year")["value"].sort_index()
        for edge in (self.from_year, self.to_year):
            if edge is not None and edge not in series.index:
                raise self._refuse(f"the year {edge} is missing from the series of run '{name}'")
        series = (
            series.loc[self.from_year : self.to_year] if self.from_year or self.to_year else series
        )
        if series.empty:
            raise self._refuse("'from_year' is after 'to_year'")
        # A series may start late, as productivity does where capital is unknown.
        return series.dropna() if self.form == "trend" else series

    def _refuse(self, cause: str) -> InputError:
        return InputError(Fault(cause, self.origin))
