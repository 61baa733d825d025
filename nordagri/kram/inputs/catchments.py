"""Catchments, the districts into which they cut the regions, and a year's policy at the coast."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from nordagri.core.errors import Fault, raise_faults
from nordagri.core.inputs import Inputs
from nordagri.core.scenario import Change
from nordagri.core.tables import Table
from nordagri.kram.inputs.schema.coast import COASTAL_POLICY
from nordagri.methods.balancing import ratio

_KG = 1000.0  # in a tonne
POLICY_TABLES = tuple(spec.name for spec in COASTAL_POLICY)
WITH_CATCHMENTS = Change("setting", {"setting": "catchments"}, set=1)


class CoastalPolicy(NamedTuple):
    """The first three are by catchment."""

    target: np.ndarray  # share of the need
    cut: np.ndarray  # share of the base's load
    levy: np.ndarray  # DKK/kg
    compensation: float
    trade: float  # share of a group's load
    wetlands: float  # share of the room

    @property
    def asks(self) -> bool:
        """Whether anything is asked of any catchment."""
        return bool(self.target.any() or self.cut.any() or self.levy.any())


def read_coastal_policy(table: Callable[[str], Table]) -> CoastalPolicy:
    """A catchment's own row takes the place of the one for all."""
    everywhere, own = table("coastal_policy"), table("catchment_policy")
    rows = own.array(np.nan)
    rows = np.where(np.isnan(rows), [everywhere[name] for name in own.labels("instrument")], rows)
    target, cut, levy = rows.T
    rules = (everywhere[name] for name in ("compensation", "trade", "wetlands"))
    return CoastalPolicy(target, cut, levy, *rules)


def is_coastal(change: Change) -> bool:
    """Whether a change is a policy at the coast."""
    return change.table.casefold() in POLICY_TABLES


def alike(base: Sequence[Change], policy: Sequence[Change]) -> list[Change]:
    """A policy at the coast is compared with a base that has catchments too."""

    def turns_on(change: Change) -> bool:
        setting = {str(label).casefold() for label in change.where.values()}
        return is_coastal(change) or (change.table.casefold(), *setting) == (
            "setting",
            "catchments",
        )

    is_needed = any(map(is_coastal, policy)) and not any(map(turns_on, base))
    return [WITH_CATCHMENTS] if is_needed else []


def asks_for_catchments(inputs: Inputs) -> bool:
    """By the setting, or by any policy at the coast, even one that is set to nothing."""
    return (
        bool(inputs.table("setting")["catchments"])
        or any(map(is_coastal, inputs.scenario.changes))
        or read_coastal_policy(inputs.unchanged).asks
    )


@dataclass(frozen=True, eq=False)
class Catchments:
    """A district is the part of a region that drains to one catchment."""

    districts: tuple[str, ...]
    region: np.ndarray  # each district's position in its set
    catchment: np.ndarray
    farmland: np.ndarray  # each district's share of its region's
    peat: np.ndarray
    livestock: np.ndarray  # the same, by district and species
    load: np.ndarray  # kg N, by catchment, and NaN where it is not given
    need: np.ndarray
    wetland_room: np.ndarray  # ha, by catchment and wetland
    wetland: Mapping[str, np.ndarray]  # by parameter: wetland
    parameter: Mapping[str, float]
    files: Mapping[str, str]  # where each table came from, for messages


def read_catchments(inputs: Inputs) -> Catchments | None:
    """The spreading that a run uses, if it asks for one."""
    if not asks_for_catchments(inputs):
        return None
    land, loads, wetland = map(
        inputs.table, ("catchment_land", "catchment_load", "wetland_parameter")
    )
    parameter = dict(inputs.table("coastal_parameter").items())
    farmland, peat = np.moveaxis(land.array(), -1, 0)
    raise_faults(list(_faults(land, loads)))
    is_kept = _pieces_kept(farmland, parameter["smallest_piece"])
    region, catchment = np.nonzero(is_kept.T)

    def shares(amounts: np.ndarray) -> np.ndarray:
        """What a region has none of in the table follows its farmland."""
        amounts = amounts * is_kept
        amounts = np.where(amounts.any(axis=0), amounts, farmland * is_kept)
        return ratio(amounts, amounts.sum(axis=0))[catchment, region]

    regions, catchments = land.labels("region"), land.labels("catchment")
    by_species = np.moveaxis(inputs.table("catchment_livestock").array(), -1, 0)
    load, need = _KG * loads.array(np.nan).T
    return Catchments(
        districts=tuple(
            f"{regions[r]} {catchments[c]}" for r, c in zip(region, catchment, strict=True)
        ),
        region=region,
        catchment=catchment,
        farmland=shares(farmland),
        peat=shares(peat),
        livestock=np.column_stack([shares(units) for units in by_species]),
        load=load,
        need=np.nan_to_num(need),
        wetland_room=inputs.table("wetland_room").array(),
        wetland=dict(zip(wetland.labels("parameter"), wetland.array().T, strict=True)),
        parameter=parameter,
        files={table.spec.name: table.file for table in (land, loads)},
    )


def _pieces_kept(farmland: np.ndarray, smallest: float) -> np.ndarray:
    """By catchment and region. Each of either keeps its largest piece, however small."""
    is_largest = (farmland == farmland.max(axis=0)) | (farmland == farmland.max(axis=1)[:, None])
    return (farmland > 0) & (is_largest | (farmland >= smallest))


def _faults(land: Table, loads: Table) -> Iterator[Fault]:
    farmland = land.array()[..., 0]
    for label in land.labels("catchment"):
        if land.sets["region"].find(label):
            yield Fault(
                f"'{label}' is a region too; give the catchment another label", "catchment.csv"
            )
    for r in np.flatnonzero(~farmland.any(axis=0)):
        region = land.labels("region")[r]
        yield Fault(f"no catchment has a row for farmland in {region}", land.file)
    for c in np.flatnonzero(loads.array().any(axis=1) & ~farmland.any(axis=1)):
        catchment = land.labels("catchment")[c]
        yield Fault(f"{catchment} has a load or a need, but no row for farmland", land.file)
