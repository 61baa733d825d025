"""What the equilibrium is solved for, wherever its model farms came from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nordagri.jordmod.inputs.layout import Layout
from nordagri.jordmod.submodels.emissions import Emissions, EmissionTax
from nordagri.jordmod.submodels.farms import Costs, Factors, Farms
from nordagri.jordmod.submodels.income import Finance
from nordagri.jordmod.submodels.limits import Limits, Target
from nordagri.jordmod.submodels.manure import Manure
from nordagri.jordmod.submodels.markets import Dairy, Demand, Industry, Trade
from nordagri.jordmod.submodels.self_sufficiency import FoodBalance
from nordagri.jordmod.submodels.support import Support


@dataclass(frozen=True, eq=False)
class Sector:
    """The whole sector before it adjusts: technology, demand and policy."""

    layout: Layout
    farms: Farms
    factors: Factors
    costs: Costs
    schemes: Support
    rates: Support
    manure: Manure
    emissions: Emissions
    tax: EmissionTax
    demand: Demand
    industry: Industry
    trade: Trade
    dairy: Dairy
    limits: Limits
    targets: tuple[Target, ...]
    balance: FoodBalance | None
    finance: Finance | None

    @cached_property
    def marketing(self) -> np.ndarray:
        """NOK a farm for slaughtering and packing its output."""
        return self.farms.production @ self.industry.marketing_cost

    @cached_property
    def is_swap(self) -> np.ndarray:
        """By process: whether it gives a farm product, as one crop grown in place of another."""
        return self.industry.swaps(self.farms.production)
