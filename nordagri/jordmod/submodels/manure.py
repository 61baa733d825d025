"""The land that manure needs, and what it costs to haul it there."""

from dataclasses import dataclass

import numpy as np

from nordagri.core.tables import Table
from nordagri.jordmod.inputs.layout import by_group
from nordagri.jordmod.inputs.reuse import reused
from nordagri.jordmod.submodels.farms import Farms
from nordagri.methods.balancing import ratio


@dataclass(frozen=True, eq=False)
class Manure:
    """``spare_area`` is a farm's decares beyond its own need, and ``nearby_cost`` its NOK a year.

    By region, ``area_per_unit`` is the decares that a manure unit hauled away frees, and
    ``away_cost`` is the NOK that it costs. Where it frees none, nothing can be hauled away.
    """

    spare_area: np.ndarray
    nearby_cost: np.ndarray
    area_per_unit: np.ndarray
    away_cost: np.ndarray


@reused
def spreading_rule(farms: Farms, farm_norm: Table) -> Manure:
    """The report's rule: so many decares a manure unit, on any land in the region (section 2.6)."""
    spare = farms.total_area - farm_norm["spreading_area"] * farms.manure_units
    none = np.zeros(len(farms.layout.sets["region"]))
    return Manure(spare, np.zeros(len(spare)), none, none)


@reused
def phosphorus_rule(
    farms: Farms,
    farm_count: Table,
    farm_norm: Table,
    phosphorus_limit: Table,
    base_farm_norm: Table,
    base_phosphorus_limit: Table,
    spreading_share: Table,
    manure_norm: Table,
) -> Manure:
    """A manure unit needs the larger of the spreading area and its phosphorus over the limit.

    What a farm has no room for goes to neighbours, and what the region has no room for is hauled
    away. The base year's costs already hold that year's hauling, and the rent of spreading area in
    a region that was full, so a farm's cost here is net of both.
    """
    region = farms.layout.of["region"]
    unfit = farms.area_of("roughage") * (1 - spreading_share.array(1)[region])
    area = farms.total_area - unfit

    def decares(norm: Table, limit: Table) -> np.ndarray:
        return np.maximum(norm["spreading_area"], manure_norm["phosphorus"] / limit.array(np.inf))

    def excess(per_unit: np.ndarray) -> np.ndarray:
        room = np.divide(area, per_unit, out=np.full(len(area), np.inf), where=per_unit > 0)
        return np.maximum(farms.manure_units - room, 0)

    now, before = (
        decares(farm_norm, phosphorus_limit),
        decares(base_farm_norm, base_phosphorus_limit),
    )
    displaced = excess(now[region]) - excess(before[region])
    spare_before = area - before[region] * farms.manure_units
    number = by_group(farms.layout, farm_count)
    was_full = farms.layout.total("region", number * spare_before) < 0
    rent_before = ratio(manure_norm["hauling_away"] * was_full, before)[region]
    return Manure(
        spare_area=area - now[region] * farms.manure_units,
        nearby_cost=manure_norm["hauling_nearby"] * displaced + rent_before * spare_before,
        area_per_unit=now,
        away_cost=np.full(len(now), manure_norm["hauling_away"]),
    )
