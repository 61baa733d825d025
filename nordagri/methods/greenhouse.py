"""Greenhouse gases from livestock and soils, after the IPCC's inventory methods.

Every function is linear, so it serves both for totals and for the factor per unit of activity that
an optimisation needs.
"""

from dataclasses import dataclass
from typing import TypeVar

import globalwarmingpotentials
import numpy as np

from nordagri.core.errors import InputError

__all__ = ["WarmingPotentials", "manure_methane", "nitrous_oxide"]

Amount = TypeVar("Amount", float, np.ndarray)
_N2O_PER_N = 44 / 28
_METHANE_KG_PER_M3 = 0.67
_REPORTS = {2: "SAR", 3: "TAR", 4: "AR4", 5: "AR5", 6: "AR6"}


@dataclass(frozen=True)
class WarmingPotentials:
    """Kilograms of CO2 that warm as much over 100 years as one of each gas."""

    methane: float
    nitrous_oxide: float

    @classmethod
    def of_report(cls, number: int) -> "WarmingPotentials":
        """The values of an IPCC assessment report, from the second to the sixth."""
        if number not in _REPORTS:
            raise InputError(f"warming potentials exist for IPCC reports 2 to 6, not {number}")
        values = globalwarmingpotentials.data[f"{_REPORTS[number]}GWP100"]
        return cls(values["CH4"], values["N2O"])

    def co2e(self, methane: Amount, nitrous_oxide: Amount) -> Amount:
        """Tonnes of CO2 equivalent, from kilograms of the two gases."""
        return (self.methane * methane + self.nitrous_oxide * nitrous_oxide) / 1000


def nitrous_oxide(nitrogen: Amount, factor: float) -> Amount:
    """Kilograms of N2O, where the share ``factor`` of the kilograms of nitrogen escapes so."""
    return nitrogen * factor * _N2O_PER_N


def manure_methane(volatile_solids: Amount, capacity: Amount, conversion: Amount) -> Amount:
    """Kilograms of CH4 from kilograms of solids, their m³ of CH4 a kg, and the share realised."""
    return volatile_solids * capacity * conversion * _METHANE_KG_PER_M3
