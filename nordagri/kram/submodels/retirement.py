"""Land that leaves farming for good, to be rewetted, planted with forest or put to other uses.

Each region offers land along a rising curve, from its poorest hectare on. The owner wants the rent
that the hectare would have earned with its free permits, and the cost of converting it. All money
is a yearly amount for ever, so that it can be set against a year's tonnes.
"""

import numpy as np

from nordagri.kram.base_year.fitted import Base
from nordagri.kram.inputs.assumptions import Assumptions
from nordagri.kram.inputs.layout import NEXT_YEAR
from nordagri.kram.inputs.schema.abatement import FOREST, IS_PUBLIC, REWETTED
from nordagri.kram.inputs.territories import COUNTRY, by_territory
from nordagri.kram.submodels.accounts.land_use import Retired
from nordagri.kram.submodels.exchanges import Plan, Structure
from nordagri.methods.balancing import ratio
from nordagri.methods.roots import rising_root

_TOLERANCE = 1e-6  # ha
_HARDEST_PUSH = 50.0  # log points; leaves next to nothing, but never a negative amount


def solve(
    year: int,
    assumptions: Assumptions,
    base: Base,
    plan: Plan,
    last_structure: Structure,
    last_retired: Retired,
) -> dict[str, Retired]:
    """Retire the land that next year's payments attract, and what more its targets need."""
    groups, norms, land = base.groups, assumptions.in_year[year + 1], last_structure.land
    use, before = norms.land_use, last_retired.area
    terms, room = use.retired, use.room(groups.in_region @ groups.land)
    rent = ratio(groups.in_region @ (land * plan.land_rent[NEXT_YEAR]), groups.in_region @ land)
    usual = assumptions.observed.land_rent[:, None]

    # What a hectare is worth to its owner above the mean rent: first + slope × the area retired.
    first = usual * (terms["poorest"] - 1)
    slope = ratio(usual * (terms["dearest"] - terms["poorest"]), room)
    cost = terms["upkeep"] + (1 - norms.parameter["discount_factor"]) * terms["conversion_cost"]
    offered = use.payment.copy()
    offered[:, REWETTED] += use.peat_tax * use.factor["peat_share"] * use.peat_emission("drained")
    asked = rent[:, None] + first + cost - offered

    def supply(price: np.ndarray) -> np.ndarray:
        return np.clip(ratio(price - asked, slope), 0, room)

    def price_of(target: np.ndarray, least: np.ndarray) -> np.ndarray:
        low, high = asked.min(axis=0).clip(max=0), (asked + slope * room).max(axis=0).clip(min=0)
        return rising_root(
            lambda p: np.maximum(supply(p), least).sum(axis=0) - target, low, high, _TOLERANCE
        ) * (target > 0)

    regional, national = use.regional_target, use.national_target
    local_price = (asked + slope * regional).clip(min=0) * (regional > 0)
    area = np.max([before, regional, supply(np.zeros(1)) * (offered > 0)], axis=0)
    # A target that is met already still has a price: what its last hectare would now ask.
    is_short = national > area.sum(axis=0) + _TOLERANCE
    price = price_of(national, np.where(is_short, area, regional))
    area = np.where(is_short, np.maximum(area, supply(price)), area)

    new, price = area - before, price.clip(min=0)
    paid = use.payment + np.maximum(local_price, price * is_short)
    prices = dict(zip(base.layout.regions, local_price, strict=True)) | {COUNTRY: price}
    is_public = np.array(IS_PUBLIC)
    retired = Retired(
        area=area,
        planted=np.vstack([new[:, FOREST], last_retired.planted]),
        payments=last_retired.payments + (paid * new) @ is_public,
        leases=last_retired.leases + (paid * new) @ ~is_public,
        costs=last_retired.costs + new @ cost,
        own_value=(first * area + slope * area**2 / 2).sum(axis=1),
        price=by_territory(base.layout.territories, prices, 0.0),
    )
    return {"retired": retired}


def giving_way(amounts: np.ndarray, ease: np.ndarray, taken: np.ndarray) -> np.ndarray:
    """What is left of each row's amounts when so much is ``taken``, most from the easiest."""
    if not taken.any():
        return amounts

    def left(push: np.ndarray) -> np.ndarray:
        return amounts * np.exp(-push[:, None] * ease / ease.max(axis=1, keepdims=True))

    def excess(push: np.ndarray) -> np.ndarray:
        return np.log(amounts.sum(axis=1) - taken) - np.log(left(push).sum(axis=1))

    return left(rising_root(excess, 0 * taken, 0 * taken + _HARDEST_PUSH, 1e-13))
