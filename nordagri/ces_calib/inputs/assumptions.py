"""The tables of a run, laid out by the industries and years of its accounts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from nordagri.core.inputs import Inputs


@dataclass(frozen=True, eq=False)
class Assumptions:
    """Options, parameters and shocks, with the scenario's changes."""

    inputs: Inputs
    industries: Sequence[str]
    years: np.ndarray

    @property
    def sectors(self) -> list[str]:
        """The sector of each industry."""
        sector_of = self.inputs.sets["industry"].columns["sector"]
        return [sector_of[industry] for industry in self.industries]

    def option(self, name: str) -> float:
        """An option; a switch is 0 or 1."""
        return self.inputs.table("option")[name]

    def by_industry(self, table: str, *key: str) -> np.ndarray:
        """A dated table whose first key is a sector, by industry and year."""
        tables = [self.inputs.table(table, int(year)) for year in self.years]
        sectors = self.sectors
        paths = {s: [in_year[(s, *key)] for in_year in tables] for s in set(sectors)}
        return np.array([paths[sector] for sector in sectors])

    def parameter(self, name: str) -> np.ndarray:
        """A parameter by industry and year."""
        return self.by_industry("parameter", name)
