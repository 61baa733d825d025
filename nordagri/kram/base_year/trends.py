"""How the normal levels of crops, herds and yields move after the base year."""

from dataclasses import dataclass

import numpy as np

from nordagri.kram.base_year.groups import Groups
from nordagri.kram.inputs.assumptions import Assumptions


@dataclass(frozen=True, eq=False)
class Trends:
    """Each is a ratio to the base year, by group, some ``years`` after it.

    What set the base year apart from normal is gone a year later. With the structure held, nothing
    moves.
    """

    assumptions: Assumptions
    groups: Groups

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
        return self._moved(years, table["trend"], table["gap"])

    def herd(self, years: int) -> np.ndarray:
        """By animal."""
        table = self.assumptions.observed.herd_trend
        return self._moved(years, table["trend"], table["gap"])

    def harvest(self, years: int) -> np.ndarray:
        """A normal year's yield by crop, before any progress."""
        gap = self.assumptions.observed.crop_trend["yield_gap"]
        return self._moved(years, 0 * gap, gap)
