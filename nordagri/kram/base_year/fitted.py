"""The calibrated base year: everything that is fitted once and then stays fixed."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from nordagri.kram.base_year.groups import Groups
from nordagri.kram.base_year.leaching import Leaching
from nordagri.kram.base_year.retention import Coast
from nordagri.kram.base_year.trends import Trends
from nordagri.kram.inputs.exogenous import Norms
from nordagri.kram.inputs.layout import Layout
from nordagri.kram.inputs.settings import Settings
from nordagri.kram.submodels.exchanges import Stocks, Structure
from nordagri.kram.submodels.regional_path import RegionalPath
from nordagri.methods.balancing import ratio
from nordagri.methods.markov import Chain


class Feeding(NamedTuple):
    """Output as a parabola in concentrate around the norm, by group and animal."""

    norm: np.ndarray
    output: np.ndarray
    slope: np.ndarray
    curve: np.ndarray


class MilkFit(NamedTuple):
    """By group: the paper's h, and its k at the base ration."""

    efficiency: np.ndarray
    productive_concentrate: np.ndarray


class Flow(NamedTuple):
    """A group's gross flow of some goods, per hectare of each crop and per head of each animal."""

    per_hectare: np.ndarray
    per_head: np.ndarray

    def at(self, area: np.ndarray, herd: np.ndarray) -> np.ndarray:
        """The flows of a plan, by group and good."""
        crops = np.einsum("gc,gcq->gq", area, self.per_hectare)
        return crops + np.einsum("ga,gaq->gq", herd, self.per_head)


class HiddenCost(NamedTuple):
    """A PMP term (S9): the marginal cost of ``x`` units is

        at_normal_level + slope * (x / scale - level)

    The scale is the group's size against the base year. A unit costs the same at the normal level
    whatever the scale, so a group that grows or shrinks in proportion gains nothing by it.
    A curve may have a ``knee``. Beyond it, which is above if ``side`` is 1 and below if it is -1,
    the gentler ``slope_beyond_knee`` holds. Fallow has a knee above its normal level, where the
    poor land is used up, and a herd one below, where a loss starts to empty houses.
    """

    level: np.ndarray
    slope: np.ndarray
    at_normal_level: np.ndarray
    scale: np.ndarray | float = 1.0
    knee: np.ndarray | float = 0.0
    slope_beyond_knee: np.ndarray | None = None
    side: int = 1

    @property
    def slope_drop(self) -> np.ndarray | float:
        """How much the slope falls at the knee."""
        return 0.0 if self.slope_beyond_knee is None else self.slope - self.slope_beyond_knee

    def _position(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The level at the base year's size, and how far that lies beyond the knee."""
        relative = ratio(x, self.scale)
        return relative, np.maximum(self.side * (relative - self.knee), 0)

    def cost(self, x: np.ndarray) -> np.ndarray:
        """DKK a year."""
        relative, beyond = self._position(x)
        square = self.slope * (relative - self.level) ** 2 - self.slope_drop * beyond**2
        return self.at_normal_level * x + self.scale * square / 2

    def marginal(self, x: np.ndarray) -> np.ndarray:
        """DKK for one more unit."""
        relative, beyond = self._position(x)
        return (
            self.at_normal_level
            + self.slope * (relative - self.level)
            - self.side * self.slope_drop * beyond
        )

    def cost_past_knee(self, x: np.ndarray) -> np.ndarray:
        """The part of the cost that falls on units past the knee, at the knee's marginal cost."""
        at_knee = self.at_normal_level + self.slope * (self.knee - self.level)
        return np.where(self.slope_drop > 0, at_knee * self.scale * self._position(x)[1], 0.0)

    def value_of_scale(self, x: np.ndarray) -> np.ndarray:
        """How much the cost of ``x`` falls as the scale rises by one."""
        relative, beyond = self._position(x)
        not_saved = self.slope_drop * beyond * (self.side * relative - beyond / 2)
        return self.slope * (relative**2 - self.level**2) / 2 - not_saved


@dataclass(frozen=True, eq=False)
class BaseFlows:
    """The base year's fodder, young stock and manure, by group or by market."""

    crop_yield: np.ndarray
    milk: np.ndarray
    ration_share: np.ndarray
    fed: np.ndarray
    baled: np.ndarray
    made: np.ndarray
    sold: np.ndarray
    manure_sold: np.ndarray
    goods: Flow
    manure: Flow
    market_supply: np.ndarray
    outside_demand: np.ndarray


@dataclass(frozen=True, eq=False)
class Base:
    """Observed levels, and the parameters that make them optimal.

    ``revenue_per_head`` is an animal's revenue, or its full cost if that is more. ``progress_gain``
    is what a hectare or a head would gain from twice its output. ``stock_price`` values what a year
    leaves to the next, and ``earnings`` is each group's income at the prices that it expects.
    A run with catchments has a ``coast``, and each year a ``path`` to follow.
    """

    year: int
    settings: Settings
    layout: Layout
    groups: Groups
    norms: Norms
    structure: Structure
    feeding: Feeding
    milk_fit: MilkFit
    flows: BaseFlows
    norm_yield: np.ndarray
    land_rent: np.ndarray
    revenue_per_head: np.ndarray
    standard_emission: np.ndarray
    hidden_costs: Mapping[str, HiddenCost]
    production: np.ndarray
    feed_use: np.ndarray
    leaching: Leaching
    trends: Trends
    progress_gain: Mapping[str, np.ndarray]
    stock_price: Stocks
    earnings: np.ndarray
    chain: Chain
    coast: Coast | None = None
    path: RegionalPath | None = None
