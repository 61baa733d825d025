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
class Mixes:
    """The other mixes that mills can make. Each is a change to a kg of one process's feed.

    ``process`` is its position in that set, ``change`` is by mix and product with less of an input
    above zero, and ``cost`` is in NOK.
    """

    process: np.ndarray
    change: np.ndarray
    cost: np.ndarray


@dataclass(frozen=True, eq=False)
class HiddenCosts:
    """Costs that rise with a level, in the units of the equations.

    ``farms`` is the hidden cost of each group's last farm. Below ``knee`` it falls more slowly, by
    ``closing_slope``. Farms that change between grass and grain keep their families, and so move
    no group along its curve: ``switching`` is the thousand farms that a group gains for each
    million decares of its region that go to grain, and ``switch`` is the cost of those decares.

    ``idle`` is the cost, below zero, of leaving land or quota unused, by region and limit.
    ``processes`` has the slopes of their marginal costs. ``fixed_cost``, in million NOK, cancels
    the rent that rising costs would give in the base year. ``held`` fixes the number of each farm.
    """

    activities: ObservedActivities
    farms: QuadraticCosts
    knee: np.ndarray
    closing_slope: np.ndarray
    switching: np.ndarray
    switch: QuadraticCosts
    idle: QuadraticCosts
    processes: np.ndarray
    mixes: Mixes
    fixed_cost: float = 0.0
    held: np.ndarray | None = None

    @classmethod
    def none(cls, layout: Layout) -> "HiddenCosts":
        """Constant costs, and limits that are free until they bind."""
        empty, farms, sets = np.zeros(0), np.zeros(len(layout.farms)), layout.sets
        regions, idle = np.zeros(len(sets["region"])), np.zeros((len(sets["region"]), len(LIMITS)))
        weights, free = np.zeros((0, len(farms))), QuadraticCosts(empty, empty)
        return cls(
            activities=ObservedActivities((), weights, free, empty, empty, empty),
            farms=QuadraticCosts(farms, farms),
            knee=farms,
            closing_slope=farms,
            switching=farms,
            switch=QuadraticCosts(regions, regions),
            idle=QuadraticCosts(idle, idle),
            processes=np.zeros(len(sets["process"])),
            mixes=Mixes(np.zeros(0, dtype=int), np.zeros((0, len(sets["product"]))), empty),
        )

    def _closed(self, families: np.ndarray) -> np.ndarray:
        """The farms that have given up beyond what the first slope says."""
        beyond_knee = np.maximum(self.knee - self.farms.marginal(families), 0)
        return ratio(beyond_knee, self.farms.slope + self.closing_slope)

    def last_farm(self, families: np.ndarray) -> np.ndarray:
        """The hidden cost of each group's last farm. ``families`` are those that did not switch."""
        return self.farms.marginal(families + self._closed(families))

    def all_farms(self, families: np.ndarray) -> float:
        """The hidden costs of all farms, but for a constant."""
        closed = self._closed(families)
        closing = QuadraticCosts(-self.knee, self.closing_slope)
        return self.farms.total(families + closed) + closing.total(closed)
