"""The costs that no account shows, and that a calibration finds. The report's model has none."""

from dataclasses import dataclass

import numpy as np

from nordagri.jordmod.inputs.layout import Layout
from nordagri.jordmod.inputs.sets import LIMITS
from nordagri.methods.balancing import ratio
from nordagri.methods.pmp import QuadraticCosts


@dataclass(frozen=True, eq=False)
class ObservedActivities:
    """Those of ``observed_base``, as (location, activity), with their weights by farm and costs.

    ``activity - share * national activity`` lies between ``low`` and ``high``.
    """

    keys: tuple[tuple[str, str], ...]
    weights: np.ndarray
    costs: QuadraticCosts
    share: np.ndarray
    low: np.ndarray
    high: np.ndarray


@dataclass(frozen=True, eq=False)
class HiddenCosts:
    """Costs that rise with a level, in the units of the equations.

    ``farms`` is each group's hidden cost, which does not fall below ``knee``. ``idle`` is the
    cost, below zero, of leaving land or quota unused, by region and limit. ``processes`` has the
    slopes of their marginal costs. ``fixed_cost``, in million NOK, cancels the rent that rising
    costs would give in the base year. ``held`` fixes the number of each farm.
    """

    activities: ObservedActivities
    farms: QuadraticCosts
    knee: np.ndarray
    idle: QuadraticCosts
    processes: np.ndarray
    fixed_cost: float = 0.0
    held: np.ndarray | None = None

    @classmethod
    def none(cls, layout: Layout) -> "HiddenCosts":
        """Constant costs, and limits that are free until they bind."""
        empty, farms = np.zeros(0), np.zeros(len(layout.farms))
        idle = np.zeros((len(layout.sets["region"]), len(LIMITS)))
        weights, free = np.zeros((0, len(farms))), QuadraticCosts(empty, empty)
        return cls(
            activities=ObservedActivities((), weights, free, empty, empty, empty),
            farms=QuadraticCosts(farms, farms),
            knee=farms,
            idle=QuadraticCosts(idle, idle),
            processes=np.zeros(len(layout.sets["process"])),
        )

    def last_farm(self, number: np.ndarray) -> np.ndarray:
        """The hidden cost of each group's last farm."""
        return np.maximum(self.farms.marginal(number), self.knee)

    def all_farms(self, number: np.ndarray) -> float:
        """The hidden costs of all farms, but for a constant."""
        closed = ratio(self.last_farm(number) - self.farms.marginal(number), self.farms.slope)
        return self.farms.total(number + closed) - float(self.knee @ closed)
