"""How far an effect moves with the model's uncertain inputs, and which of them move it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from nordagri.core.language import message, translatable
from nordagri.core.page import Uncertainty
from nordagri.studies.uncertainty import AdditiveFit, Shares, coverage, quantiles
from nordagri.studies.wording import percent

Place = tuple[str, str, str, int | None]
"""A variable, an item, a region and a year."""

FEWEST_CASES = 4
REST = translatable("interactions and jumps")


@dataclass(frozen=True, eq=False, kw_only=True)
class Spread:
    """The effect on each result in every solved case, and the ``draws`` of the inputs in those."""

    uncertainties: Sequence[Uncertainty]
    units: Sequence[str]
    seed: int
    draws: np.ndarray
    effects: Mapping[Place, np.ndarray]

    @property
    def coverage(self) -> str:
        """The chance that one more case falls within a range."""
        return percent(100 * coverage(len(self.draws)), signed=False, digits=0)

    @property
    def method(self) -> str:
        """How the ranges were made, and what they leave out."""
        return message(
            "{cases:,} cases of a Latin hypercube with seed {seed}, each run with and without the "
            "policy. Other inputs, and the model's form, are taken as certain.",
            cases=len(self.draws),
            seed=self.seed,
        )

    def of(self, row: Sequence[Any]) -> tuple[float, float] | None:
        """The range of a result, whose row starts with its place."""
        return ends(self.effects.get(tuple(row[:4]), np.empty(0)))

    def shares(self, row: Sequence[Any]) -> pd.Series | None:
        """Each input's share of a result's variance, and last the unexplained."""
        found = self._shares(row)
        labels = [*(own.label for own in self.uncertainties), REST]
        return None if found is None else pd.Series([*found.of_inputs, found.rest], labels)

    def driver(self, row: Sequence[Any]) -> tuple[str, float] | None:
        """The input that matters most and its share, unless chance could have put it first."""
        found = self._shares(row)
        if found is None or found.driver is None:
            return None
        return self.uncertainties[found.driver].label, float(found.of_inputs[found.driver])

    def _shares(self, row: Sequence[Any]) -> Shares | None:
        values = self.effects.get(tuple(row[:4]))
        return None if values is None else self._fit.shares(values)

    @cached_property
    def _fit(self) -> AdditiveFit:
        return AdditiveFit(self.draws)


def ends(values: np.ndarray) -> tuple[float, float] | None:
    """The 5th and 95th percentiles, if there are cases enough."""
    known = values[~np.isnan(values)]
    if len(known) < FEWEST_CASES:
        return None
    low, high = quantiles(known)
    return float(low), float(high)
