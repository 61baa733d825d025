"""The calibrated base year: everything that is fitted once and then stays fixed."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from nordagri.kram.base_year.groups import Groups
from nordagri.kram.inputs.exogenous import Norms
from nordagri.kram.inputs.layout import Layout
from nordagri.kram.inputs.settings import Settings
from nordagri.kram.submodels.exchanges import Structure
from nordagri.methods.balancing import ras, ratio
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


class Anchor(NamedTuple):
    """A PMP term (S9): marginal cost is ``rent + slope * (x / scale - level)``.

    The scale is the group's size against the base year, so growing in proportion costs nothing.
    """

    level: np.ndarray
    slope: np.ndarray
    rent: np.ndarray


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
    """Observed levels, and the parameters that make them optimal."""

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
    anchors: Mapping[str, Anchor]
    production: np.ndarray
    feed_use: np.ndarray
    profitability: np.ndarray
    chain: Chain

    def scales(self, structure: Structure) -> dict[str, np.ndarray]:
        """How much larger than in the base year each anchored variable's group has become."""
        groups, flows = self.groups, self.flows
        land = (structure.land / groups.land)[:, None]
        housing = ratio(structure.housing, self.structure.housing)
        area, herd = groups.area * land, groups.herd * housing
        # Land that changes hands keeps its use: the region's crop pattern moves only with prices.
        for members in groups.in_region.astype(bool):
            totals = structure.land[members], groups.area[members].sum(axis=0)
            area[members] = ras(area[members], *totals)

        def growth(flow: Flow) -> np.ndarray:
            return ratio(flow.at(area, herd), flow.at(groups.area, groups.herd))

        eats = self.norms.animal["roughage"]
        return {
            "area": ratio(area, groups.area),
            "animals": housing,
            "baled": ratio(area @ self.norms.crop["straw"], groups.area @ self.norms.crop["straw"]),
            "remix": ratio(herd @ eats, groups.herd @ eats)[:, None],
            "sold": growth(flows.goods),
            "manure_sold": growth(flows.manure),
        }
