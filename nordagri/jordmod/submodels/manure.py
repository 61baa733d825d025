"""The land that manure needs, and what it costs to haul it there."""

from dataclasses import dataclass

import numpy as np

from nordagri.core.tables import Table
from nordagri.jordmod.inputs.layout import by_group
from nordagri.jordmod.inputs.reuse import reused
from nordagri.jordmod.submodels.farms import Farms, manure_units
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
    spreading_share: Table,
    manure_norm: Table,
    base_farm_norm: Table,
    base_phosphorus_limit: Table,
    base_spreading_share: Table,
    base_manure_norm: Table,
    base_manure_unit: Table,
) -> Manure:
    """A manure unit needs the larger of the spreading area and its phosphorus over the limit.

    What a farm has no room for goes to neighbours, and what the region has no room for is hauled
    away. The base year's costs already hold that year's hauling, and the rent of spreading area in
    a region that was full, so a farm's cost here is net of both.
    """
    layout, region = farms.layout, farms.layout.of["region"]

    def rule(
        units: np.ndarray, norm: Table, limit: Table, share: Table, manure: Table
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Decares a unit by region; a farm's spare decares, and its cost of hauling nearby."""
        area = farms.total_area - farms.area_of("roughage") * (1 - share.array(1)[region])
        per_unit = np.maximum(norm["spreading_area"], manure["phosphorus"] / limit.array(np.inf))
        spare = area - per_unit[region] * units
        displaced = ratio(np.maximum(-spare, 0), per_unit[region])
        return per_unit, spare, manure["hauling_nearby"] * displaced

    per_unit, spare, nearby = rule(
        farms.manure_units, farm_norm, phosphorus_limit, spreading_share, manure_norm
    )
    units = manure_units(farms.animals, base_manure_unit)
    before, spare_before, nearby_before = rule(
        units, base_farm_norm, base_phosphorus_limit, base_spreading_share, base_manure_norm
    )
    was_full = layout.total("region", by_group(layout, farm_count) * spare_before) < 0
    rent_before = ratio(base_manure_norm["hauling_away"] * was_full, before)[region]
    return Manure(
        spare_area=spare,
        nearby_cost=nearby - nearby_before + rent_before * spare_before,
        area_per_unit=per_unit,
        away_cost=np.full(len(per_unit), manure_norm["hauling_away"]),
    )
