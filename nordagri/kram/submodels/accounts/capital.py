"""What each group pays for its houses, machinery and land. Income less these is its result."""

from typing import Any

import numpy as np

from nordagri.kram.inputs.exogenous import Norms
from nordagri.kram.submodels.exchanges import Plan
from nordagri.kram.submodels.sector.situation import Situation
from nordagri.methods.balancing import ratio


def solve(situation: Situation, plan: Plan, last_lease_rent: np.ndarray) -> dict[str, Any]:
    """Depreciation, rent, interest and land tax, in DKK.

    Each year one lease in ``lease_years`` is renewed at its district's rent. Retired land is still
    rented, owned and taxed. A rise in the tax on rented land is the landlord's.
    """
    norms, farmed = situation.conditions.as_built, situation.structure.land
    renewed_at = situation.base.groups.district_mean(net_rent(situation, plan), farmed).clip(min=0)
    rent = last_lease_rent + (renewed_at - last_lease_rent) / norms.capital["lease_years"]
    costs = _on_assets(situation, plan, norms)
    rented = norms.capital["rented_share"] * _land(situation)
    higher_tax = norms.capital["land_tax"] - situation.conditions.before.capital["land_tax"]
    return {
        "capital_costs": {
            "depreciation": costs["depreciation"],
            "rent": rented * rent,
            "interest": costs["interest_on_equipment"] + costs["interest_on_land"],
            "land_tax": costs["land_tax"] - rented * higher_tax,
        },
        "lease_rent": rent,
    }


def net_rent(situation: Situation, plan: Plan) -> np.ndarray:
    """DKK a hectare, less the tax on drained peat, which is due whoever farms the land."""
    return plan.land_rent[0] - situation.conditions.land_use.peat_tax / situation.structure.land


def rise_in_costs(situation: Situation, plan: Plan, norms: Norms) -> dict[str, np.ndarray]:
    """How much more the assets cost by these norms than by those of the base year."""
    now, before = (_on_assets(situation, plan, n) for n in (norms, situation.conditions.before))
    return {name: now[name] - before[name] for name in now}


def _land(situation: Situation) -> np.ndarray:
    land = situation.conditions.land_use
    return situation.structure.land + land.retired.sum(axis=1) + land.wetlands.sum(axis=1)


def _equipped(situation: Situation, plan: Plan) -> np.ndarray:
    """Hectares of each crop that a group has machines for. Idling more land saves none of them."""
    structure, is_cropped = situation.structure, ~situation.base.layout.is_fallow
    area, normal = plan.levels["area"][0], structure.pattern * structure.land[:, None]
    as_usual = area * ratio(normal @ is_cropped, area @ is_cropped)[:, None]
    return np.where(is_cropped, as_usual, normal)


def _on_assets(situation: Situation, plan: Plan, norms: Norms) -> dict[str, np.ndarray]:
    """Debt follows the assets, half worn, with owned land at its base-year price."""
    base, capital, land = situation.base, norms.capital, _land(situation)
    kept = situation.structure.housing * base.norms.response["housing_use"]
    houses, machinery = kept @ norms.animal_capital, _equipped(situation, plan) @ norms.crop_capital
    owned = (1 - capital["rented_share"]) * land * base.land_rent / capital["land_yield"]
    equipment = (houses + machinery * capital["machinery_life"]) / 2
    return {
        "depreciation": houses / capital["housing_life"] + machinery,
        "interest_on_equipment": capital["interest_paid"] * equipment,
        "interest_on_land": capital["interest_paid"] * owned,
        "land_tax": capital["land_tax"] * land,
    }
