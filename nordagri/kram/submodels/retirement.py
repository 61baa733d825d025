"""Land that leaves farming for good, to be rewetted, planted with forest or put to other uses.

A district offers land along a rising curve, from its poorest hectare on. The owner wants the rent
that the hectare would have earned with its free permits, and the cost of converting it. All money
is a yearly amount for ever, so that it can be set against a year's tonnes.
"""

import numpy as np

from nordagri.kram.base_year.fitted import Base
from nordagri.kram.base_year.retention import LAND_PROJECTS
from nordagri.kram.inputs.abatement import LandUse
from nordagri.kram.inputs.assumptions import Assumptions
from nordagri.kram.inputs.layout import NEXT_YEAR
from nordagri.kram.inputs.schema.abatement import FOREST, IS_PUBLIC
from nordagri.kram.inputs.territories import COUNTRY, by_territory
from nordagri.kram.submodels.accounts.land_use import Retired
from nordagri.kram.submodels.coastal_quotas import Quotas
from nordagri.kram.submodels.exchanges import Plan, Structure
from nordagri.kram.submodels.land_supply import LandSupply, land_supply, wetland_supply
from nordagri.methods.balancing import ratio
from nordagri.methods.roots import rising_root

_TOLERANCE = 1e-6  # ha
_HARDEST_PUSH = 50.0  # log points; leaves next to nothing, but never a negative amount


def solve(
    year: int,
    assumptions: Assumptions,
    base: Base,
    plan: Plan,
    quotas: Quotas | None,
    last_structure: Structure,
    last_retired: Retired,
) -> dict[str, Retired]:
    """Retire the land that next year's payments attract, and what more its targets need.

    Where the load at the coast has a price, the sector programme has chosen the lowland, forest and
    wetlands instead. The state then pays for as many hectares as its targets would have taken.
    """
    groups, norms, land = base.groups, assumptions.in_year[year + 1], last_structure.land
    terms, before = land_supply(norms, base), last_retired.area
    in_district = groups.in_district
    rent = ratio(in_district @ (land * plan.land_rent[NEXT_YEAR]), in_district @ land)
    asked = rent[:, None] + terms.first + terms.cost - terms.offered
    area, for_targets, prices = _called_for(base, norms.land_use, terms, asked, before)

    wetlands, wetland_cost = last_retired.wetlands, 0.0
    if base.coast and quotas and quotas.is_priced[NEXT_YEAR].any():
        chosen = np.maximum(plan.levels["project"][NEXT_YEAR], last_retired.projects)
        is_open = (quotas.projects.most > quotas.projects.least)[NEXT_YEAR]
        chosen = np.where(is_open, chosen, np.hstack([area[:, LAND_PROJECTS], wetlands]))
        wanted = (area - before).sum(axis=0)
        area[:, LAND_PROJECTS], wetlands = np.hsplit(chosen, [len(LAND_PROJECTS)])
        for_targets = for_targets * ratio(wanted, (area - before).sum(axis=0)).clip(max=1)
        works = wetland_supply(norms, base.coast)
        mean_cost = works.cost + works.first + works.slope * (wetlands + last_retired.wetlands) / 2
        wetland_cost = (mean_cost * (wetlands - last_retired.wetlands)).sum(axis=1)

    new, is_public = area - before, np.array(IS_PUBLIC)
    paid = (norms.land_use.payment[groups.region_of_district] + for_targets) * new
    retired = Retired(
        area=area,
        wetlands=wetlands,
        planted=np.vstack([new[:, FOREST], last_retired.planted]),
        payments=last_retired.payments + paid @ is_public,
        leases=last_retired.leases + paid @ ~is_public,
        costs=last_retired.costs + (new * terms.cost).sum(axis=1) + wetland_cost,
        own_value=(terms.first * area + terms.slope * area**2 / 2).sum(axis=1),
        price=prices,
    )
    return {"retired": retired}


def _called_for(
    base: Base, use: LandUse, terms: LandSupply, asked: np.ndarray, before: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """By district, the area and what targets add to a new hectare's payment; and their prices."""
    region = base.groups.region_of_district

    def supply(price: np.ndarray) -> np.ndarray:
        return np.clip(ratio(price - asked, terms.slope), 0, terms.room)

    def price_of(target: np.ndarray, place: np.ndarray, least: np.ndarray) -> np.ndarray:
        """The targets are by place and use, and ``place`` is each district's."""
        inside, none = np.eye(len(target))[:, place], 0 * target
        if not target.any():
            return none
        low = none + asked.min(axis=0).clip(max=0)
        high = none + (asked + terms.slope * terms.room).max(axis=0).clip(min=0)
        return rising_root(
            lambda p: inside @ np.maximum(supply(p[place]), least) - target, low, high, _TOLERANCE
        ) * (target > 0)

    regional, national = use.regional_target, use.national_target
    local_price = price_of(regional, region, 0 * before)
    for_region = supply(local_price[region]) * (regional > 0)[region]
    willing = (np.where(terms.offered > 0, supply(np.zeros(1)), 0.0) - before).clip(min=0)
    pace = ratio(use.factor["yearly_limit"] * terms.room.sum(axis=0), willing.sum(axis=0))
    area = np.maximum(before + willing * pace.clip(max=1), for_region)
    # A target that is met already still has a price: what its last hectare would now ask.
    is_short = national > area.sum(axis=0) + _TOLERANCE
    price = price_of(national[None], 0 * region, np.where(is_short, area, for_region))[0]
    area = np.where(is_short, np.maximum(area, supply(price)), area)

    local_price, price = local_price.clip(min=0), price.clip(min=0)
    prices = dict(zip(base.layout.regions, local_price, strict=True)) | {COUNTRY: price}
    paid = np.maximum(local_price[region], price * is_short)
    return area, paid, by_territory(base.layout.territories, prices, 0.0)


def giving_way(amounts: np.ndarray, ease: np.ndarray, taken: np.ndarray) -> np.ndarray:
    """What is left of each row's amounts when so much is ``taken``, most from the easiest."""
    if not taken.any():
        return amounts

    def left(push: np.ndarray) -> np.ndarray:
        return amounts * np.exp(-push[:, None] * ease / ease.max(axis=1, keepdims=True))

    def excess(push: np.ndarray) -> np.ndarray:
        return np.log(amounts.sum(axis=1) - taken) - np.log(left(push).sum(axis=1))

    return left(rising_root(excess, 0 * taken, 0 * taken + _HARDEST_PUSH, 1e-13))
