"""What the equilibrium is solved for, wherever its model farms came from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nordagri.jordmod.inputs.layout import Layout
from nordagri.jordmod.submodels.emissions import Emissions, EmissionTax
from nordagri.jordmod.submodels.farms import Costs, Factors, Farms
from nordagri.jordmod.submodels.limits import Limits, Target
from nordagri.jordmod.submodels.markets import Dairy, Demand, Industry, Trade
from nordagri.jordmod.submodels.self_sufficiency import FoodBalance
from nordagri.jordmod.submodels.support import Support
from nordagri.methods.balancing import ratio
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
    balance: FoodBalance | None

    @cached_property
    def marketing(self) -> np.ndarray:
        """NOK a farm for slaughtering and packing its output."""
        return self.farms.production @ self.industry.marketing_cost


@dataclass(frozen=True, eq=False)
class Responses:
    """The rising costs of 2024, in the units of the equations. In 1998 they are all zero.

    ``farms`` is each group's hidden cost, which does not fall below ``least``. ``idle`` is the
    cost, below zero, of leaving land or quota unused, by region for each land class and then the
    quota. ``processes`` has the slopes of their marginal costs.
    """

    farms: QuadraticCosts
    least: np.ndarray
    idle: QuadraticCosts
    processes: np.ndarray

    @classmethod
    def none(cls, layout: Layout) -> "Responses":
        """Constant costs, and limits that are free until they bind."""
        farms, sets = np.zeros(len(layout.farms)), layout.sets
        idle = np.zeros((len(sets["region"]), len(sets["land_class"]) + 1))
        processes = np.zeros(len(sets["process"]))
        return cls(QuadraticCosts(farms, farms), farms, QuadraticCosts(idle, idle), processes)

    def last_farm(self, number: np.ndarray) -> np.ndarray:
        """The hidden cost of each group's last farm."""
        return np.maximum(self.farms.marginal(number), self.least)

    def all_farms(self, number: np.ndarray) -> float:
        """The hidden costs of all farms, but for a constant."""
        closed = ratio(self.last_farm(number) - self.farms.marginal(number), self.farms.slope)
        return self.farms.total(number + closed) - float(self.least @ closed)


@dataclass(frozen=True, eq=False)
class Activities:
    """PMP's activities, as (location, activity), with their weights by farm and their costs.

    ``activity - share * national activity`` lies between ``low`` and ``high``. ``fixed_cost``, in
    million NOK, cancels the rent that rising costs would give at the observed activity.
    ``held`` fixes the number of each farm, while 2024 is calibrated.
    """

    keys: tuple[tuple[str, str], ...]
    weights: np.ndarray
    costs: QuadraticCosts
    share: np.ndarray
    low: np.ndarray
    high: np.ndarray
    responses: Responses
    fixed_cost: float = 0.0
    held: np.ndarray | None = None

    @classmethod
    def none(cls, layout: Layout) -> "Activities":
        """The report's model, which has no such costs."""
        empty = np.zeros(0)
        weights = np.zeros((0, len(layout.farms)))
        free = QuadraticCosts(empty, empty)
        return cls((), weights, free, empty, empty, empty, Responses.none(layout))
