"""Spreading each region's farm groups over its districts, so that every total is kept."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nordagri.core.errors import Fault, InputError
from nordagri.kram.base_year.groups import Groups, form_groups, membership
from nordagri.kram.base_year.markov_chain import group_chain
from nordagri.kram.inputs.assumptions import Assumptions
from nordagri.kram.inputs.catchments import Catchments
from nordagri.kram.submodels.regional_path import family_hours
from nordagri.methods.balancing import ras, ratio
from nordagri.methods.markov import Chain

_PASSES = 30
_SQUEEZED = 0.02  # of its share; balancing would leave such a herd too small to price
_HALVES = {0: "", 1: ", low retention", -1: ", high retention"}


class Origin(NamedTuple):
    """Where each of the spread groups comes from."""

    parent: np.ndarray  # the regional group that it is a part of
    half: np.ndarray  # 1 on the land that retains least, -1 on the rest, and 0 if not divided


class Farms(NamedTuple):
    """A run's groups, and what goes with the way that they were formed."""

    groups: Groups
    chain: Chain
    half: np.ndarray


def form_farms(assumptions: Assumptions) -> Farms:
    """Region × type × size or, in a run with catchments, district × type × retention."""
    regional, catchments = form_groups(assumptions), assumptions.layout.catchments
    if catchments is None:
        return Farms(regional, group_chain(assumptions, regional), 0 * regional.pair)
    if not assumptions.layout.keeps_sizes:
        regional = _merge_sizes(assumptions, regional)
    groups, origin = _spread_groups(assumptions, catchments, regional)
    chain = _spread_chain(group_chain(assumptions, regional), regional, groups, origin)
    return Farms(groups, chain, origin.half)


def _merge_sizes(assumptions: Assumptions, sized: Groups) -> Groups:
    """One group for each region and farm type, which hires as many hours as its sizes did."""
    norms = assumptions.before_policy
    merged = form_groups(assumptions, len(set(zip(sized.region, sized.farm_type, strict=True))))
    work = sized.area @ norms.crop["labour"] + sized.herd @ norms.animal["labour"]
    family = np.minimum(sized.family_hours, work)
    hours = family_hours(sized, family, work - family)
    return replace(merged, family_hours=hours[merged.region, merged.farm_type])


def _spread_groups(
    assumptions: Assumptions, catchments: Catchments, regional: Groups
) -> tuple[Groups, Origin]:
    """Herds go where their species stands, and crops fill each district's farmland.

    Holdings and their families follow the work. A farm type that holds much of a district's land
    is then halved, so that its halves can differ in retention.
    """
    layout, norms = assumptions.layout, assumptions.before_policy
    herd, area = (
        np.zeros((len(layout.districts), *a.shape)) for a in (regional.herd, regional.area)
    )
    for r in range(len(layout.regions)):
        here = np.ix_(catchments.region == r, regional.region == r)
        herd[here], area[here] = _spread_region(assumptions, catchments, regional, r)

    land = area.sum(axis=-1)
    same_type = regional.farm_type[:, None] == regional.farm_type
    is_large = land @ same_type >= catchments.parameter["large_share"] * land.sum(axis=1)[:, None]
    is_halved = is_large & (catchments.parameter["retention_spread"] > 0)
    district, parent, half = np.array(
        [
            (d, g, half)
            for d, g in np.argwhere(land > 0)
            for half in ((1, -1) if is_halved[d, g] else (0,))
        ]
    ).T
    part = np.where(half == 0, 1.0, 0.5)[:, None]
    area, herd = area[district, parent] * part, herd[district, parent] * part
    work = area @ norms.crop["labour"] + herd @ norms.animal["labour"]
    share = work / np.bincount(parent, work)[parent]
    groups = replace(
        regional,
        labels=tuple(
            _label(assumptions, regional, g, catchments.districts[d]) + _HALVES[h]
            for d, g, h in zip(district, parent, half, strict=True)
        ),
        **membership(layout, regional.region[parent], district),
        farm_type=regional.farm_type[parent],
        turnover=regional.turnover[parent],
        holdings=regional.holdings[parent] * share,
        family_hours=regional.family_hours[parent] * share,
        area=area,
        herd=herd,
        milk_yield=regional.milk_yield[parent],
        peat_share=catchments.peat,
        pair=np.cumsum(half >= 0) - 1,
    )
    return groups, Origin(parent, half)


def _label(assumptions: Assumptions, regional: Groups, group: int, district: str) -> str:
    region = assumptions.layout.regions.labels[regional.region[group]]
    return district + regional.labels[group].removeprefix(region)


def _spread_region(
    assumptions: Assumptions, catchments: Catchments, regional: Groups, r: int
) -> tuple[np.ndarray, np.ndarray]:
    """Head and hectares by district and group. A type that would be thin somewhere is left out."""
    everywhere = np.ones(((catchments.region == r).sum(), (regional.region == r).sum()), dtype=bool)
    herd = _herds(assumptions, catchments, regional, r, everywhere)
    land = _crops(assumptions, catchments, regional, r, herd, everywhere).sum(axis=-1)
    farm_type, parameter = regional.farm_type[regional.region == r], catchments.parameter
    same_type = farm_type[:, None] == farm_type
    is_large = land @ same_type > parameter["large_share"] * land.sum(axis=1, keepdims=True)
    land = land @ same_type
    # A type is kept where it is large, and where most of it is.
    is_kept = is_large | (land >= parameter["smallest_group"]) | (land == land.max(axis=0))
    # So is the main keeper of each species that matters in the district.
    units = _units_by_species(assumptions, herd)
    whole = units.sum(axis=(1, 2))[:, None]
    matters = units.sum(axis=1) > parameter["large_share"] * whole
    units = same_type @ units
    is_kept |= ((units == units.max(axis=1, keepdims=True)) & matters[:, None]).any(axis=-1)
    # The herds of a tiny district would be too small for the solver to price.
    is_tiny = land @ (1 / same_type.sum(axis=0)) < parameter["smallest_group"]
    is_main = (land == land.max(axis=1, keepdims=True)) | (land == land.max(axis=0))
    is_kept = np.where(is_tiny[:, None], is_main, is_kept)
    herd = _herds(assumptions, catchments, regional, r, is_kept)
    return herd, _crops(assumptions, catchments, regional, r, herd, is_kept)


def _units_by_species(assumptions: Assumptions, herd: np.ndarray) -> np.ndarray:
    in_species = assumptions.layout.animals.membership(assumptions.layout.sets["species"])
    return (herd * assumptions.before_policy.animal["livestock_units"]) @ in_species.T


def _herds(
    assumptions: Assumptions, catchments: Catchments, regional: Groups, r: int, is_kept: np.ndarray
) -> np.ndarray:
    """Head by district, group and animal. A district's groups hold all its share of a species."""
    layout, herd = assumptions.layout, regional.herd[regional.region == r]
    in_species = layout.animals.membership(layout.sets["species"])
    units = _units_by_species(assumptions, herd)
    wanted, farmland = (
        part[catchments.region == r] for part in (catchments.livestock, catchments.farmland)
    )
    # A herd goes by farmland if its species stands in none of its group's districts.
    share = is_kept[..., None] * wanted[:, None]
    share = np.where(share.any(axis=0), share, (is_kept * farmland[:, None])[..., None])
    share = ratio(share, share.sum(axis=0))
    unbalanced = share.copy()
    # A district may have no group that keeps a species, so the totals are met as far as can be.
    for _ in range(_PASSES):
        held = (share * units).sum(axis=1)
        share *= np.where(wanted * held > 0, ratio(wanted * units.sum(axis=0), held), 1.0)[:, None]
        share = ratio(share, share.sum(axis=0))
    share[share < _SQUEEZED * unbalanced] = 0
    return ratio(share, share.sum(axis=0)) @ in_species * herd


def _crops(
    assumptions: Assumptions,
    catchments: Catchments,
    regional: Groups,
    r: int,
    herd: np.ndarray,
    is_kept: np.ndarray,
) -> np.ndarray:
    """Hectares by district, group and crop, in one region whose herds are already placed."""
    layout, animal = assumptions.layout, assumptions.before_policy.animal
    area, farmland = (
        regional.area[regional.region == r],
        catchments.farmland[catchments.region == r],
    )

    # The more livestock a group has on its land, the more closely its land follows its herds.
    units = herd @ animal["livestock_units"]
    tie = ratio(units.sum(axis=0) / area.sum(axis=1), units.sum() / area.sum()).clip(max=1)
    prior = tie * ratio(units, units.sum(axis=0)) + (1 - tie) * farmland[:, None] * is_kept

    def spread(crops: np.ndarray, by_district: np.ndarray, by_group: np.ndarray) -> np.ndarray:
        """Each group keeps its own mix of these crops."""
        share = ratio(ras(prior * by_group, by_district, by_group), by_group)
        return share[..., None] * area * crops

    # The roughage that is eaten grows where it is eaten, so that each district can feed its cattle.
    eaten = herd.sum(axis=1) @ animal["roughage"]
    grown = (area * assumptions.observed.crop_yield[r]) @ layout.grows_roughage
    fed = ratio(eaten, max(grown.sum(), eaten.sum()))
    try:
        roughage = spread(
            layout.grows_roughage, (fed + (1 - fed.sum()) * farmland) * grown.sum(), grown
        )
        left = farmland * area.sum() - roughage.sum(axis=(1, 2))
        return roughage + spread(~layout.grows_roughage, left, area @ ~layout.grows_roughage)
    except InputError:
        district = np.array(catchments.districts)[catchments.region == r][(fed / farmland).argmax()]
        cause = (
            f"{district} has too little farmland for the cattle that catchment_livestock gives it"
        )
        raise InputError(Fault(cause, catchments.files["catchment_land"])) from None


def _spread_chain(chain: Chain, regional: Groups, groups: Groups, origin: Origin) -> Chain:
    """The regional groups' chain, in which each part of a group grows or shrinks as the whole.

    A farm that changes size keeps its land, so it stays in its district.
    """
    parent = origin.parent
    share = groups.holdings / regional.holdings[parent]
    same_type = groups.farm_type[:, None] == groups.farm_type
    same_land = (groups.district[:, None] == groups.district) & (
        origin.half[:, None] == origin.half
    )
    arrival = np.where(same_type, same_land, share)
    return Chain(chain.moves[np.ix_(parent, parent)] * arrival, chain.entry[parent] * share)
