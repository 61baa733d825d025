"""What the equilibrium is solved for, wherever its model farms came from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nordagri.jordmod.inputs.layout import Layout
from nordagri.jordmod.submodels.emissions import Emissions, EmissionTax
from nordagri.jordmod.submodels.farms import Costs, Factors, Farms
from nordagri.jordmod.submodels.limits import Limits, Target
from nordagri.jordmod.submodels.markets import Dairy, Demand, Industry, Trade
from nordagri.jordmod.submodels.support import Support
from nordagri.methods.pmp import QuadraticCosts


@dataclass(frozen=True, eq=False)
class Sector:
    """The whole sector before it adjusts: technology, demand and policy."""

    layout: Layout
    farms: Farms
    factors: Factors
    costs: Costs
    schemes: Support
    rates: Support
    emissions: Emissions
    tax: EmissionTax
    demand: Demand
    industry: Industry
    trade: Trade
    dairy: Dairy
    limits: Limits
    targets: tuple[Target, ...]

    @cached_property
    def marketing(self) -> np.ndarray:
        """NOK a farm for slaughtering and packing its output."""
        return self.farms.production @ self.industry.marketing_cost


@dataclass(frozen=True, eq=False)
class Activities:
    """PMP's activities, as (location, activity), with their weights by farm and their costs.

    ``activity - share * national activity`` lies between ``low`` and ``high``. ``fixed_cost``, in
    million NOK, cancels the rent that rising costs would give at the observed activity.
    """

    keys: tuple[tuple[str, str], ...]
    weights: np.ndarray
    costs: QuadraticCosts
    share: np.ndarray
    low: np.ndarray
    high: np.ndarray
    fixed_cost: float = 0.0

    @classmethod
    def none(cls, layout: Layout) -> "Activities":
        """The report's model, which has no such costs."""
        empty = np.zeros(0)
        weights = np.zeros((0, len(layout.farms)))
        return cls((), weights, QuadraticCosts(empty, empty), empty, empty, empty)
