"""How the normal levels of crops, herds and yields move after the base year."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from nordagri.kram.anchoring.terms import Terms
from nordagri.kram.base_year.groups import Groups
from nordagri.kram.inputs.assumptions import Assumptions


@dataclass(frozen=True, eq=False)
class Trends:
    """Each is a ratio to the base year, by group, some ``years`` after it.

    What set the base year apart from normal is gone a year later. With the structure held, nothing
    moves. An anchored run's ``terms``, by calendar year, come on top.
    """

    assumptions: Assumptions
    groups: Groups
    terms: Mapping[int, Terms] = field(default_factory=dict)

    def _terms(self, years: int) -> Terms | None:
        """Where the terms end, the last ones hold."""
        year = self.assumptions.settings.base_year + years
        return self.terms.get(min(year, max(self.terms, default=0)))

    def _moved(self, years: int, trend: np.ndarray, gap: np.ndarray) -> np.ndarray:
        parameter = self.assumptions.before_policy.parameter
        late = (np.arange(1, self.elapsed(years) + 1) - parameter["trend_years"]).clip(min=0)
        span = (parameter["trend_persistence"] ** late).sum()
        shed = gap if len(late) else 0.0
        return np.exp(span * trend - shed)[self.groups.region]

    def elapsed(self, years: int) -> int:
        """The years in which trends have run."""
        return 0 if self.assumptions.settings.hold_structure else years

    def area(self, years: int) -> np.ndarray:
        """By crop, before the crops are fitted to the land."""
        table = self.assumptions.observed.crop_trend
        term = terms.area[self.groups.region] if (terms := self._terms(years)) else 0.0
        return self._moved(years, table["trend"], table["gap"]) * np.exp(term)

    def herd(self, years: int) -> np.ndarray:
        """By animal."""
        table = self.assumptions.observed.herd_trend
        term = terms.animals[self.groups.region] if (terms := self._terms(years)) else 0.0
        return self._moved(years, table["trend"], table["gap"]) * np.exp(term)

    def farms(self, years: int) -> np.ndarray | float:
        """Holdings, beyond what the Markov chain gives. Small farms come and go most."""
        if (terms := self._terms(years)) is None:
            return 1.0
        groups = self.groups
        cell = groups.region, groups.farm_type
        holdings, restless = np.zeros((2, *terms.farms.shape))
        np.add.at(holdings, cell, groups.holdings)
        np.add.at(restless, cell, groups.holdings * groups.turnover)
        return np.exp(terms.farms[cell] * groups.turnover * holdings[cell] / restless[cell])

    def harvest(self, years: int) -> np.ndarray:
        """A normal year's yield by crop, before any progress."""
        gap = self.assumptions.observed.crop_trend["yield_gap"]
        return self._moved(years, 0 * gap, gap)
