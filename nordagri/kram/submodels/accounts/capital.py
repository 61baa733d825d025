"""What each group pays for its houses, machinery and land. Income less these is its result."""

import numpy as np

from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.exchanges import Fields, Plan
from nordagri.kram.submodels.sector.loads import Loads
from nordagri.kram.submodels.sector.situation import Situation


def solve(
    situation: Situation, plan: Plan, area: np.ndarray, cap_price: np.ndarray
) -> dict[str, dict[str, np.ndarray]]:
    """Depreciation, rent, interest and land tax, in DKK.

    Rented land costs its region's rent of the year. Debt follows the assets, half worn, with owned
    land at its base-year price. Retired land is still rented, owned and taxed.
    """
    conditions, base, structure = situation.conditions, situation.base, situation.structure
    norms, capital, land = conditions.norms, conditions.norms.capital, structure.land
    houses = (structure.housing * base.norms.response["housing_use"]) @ norms.animal_capital
    machinery = area[0] @ norms.crop_capital
    # The land rent is net of a cap's permits, but a hectare is let with those that it needs.
    loads, fields = situation.loads, situation.fields
    price = (conditions.emission_price(cap_price) - conditions.tax)[0]
    permits = (price * _permits(conditions, loads, fields, plan, area[0])).sum(axis=1)
    rent = base.groups.regional_mean(plan.land_rent[0] + permits / land, land).clip(min=0)
    land = land + conditions.land_use.retired.sum(axis=1)
    owned = (1 - capital["rented_share"]) * land * base.land_rent / capital["land_yield"]
    assets = owned + (houses + machinery * capital["machinery_life"]) / 2
    costs = {
        "depreciation": houses / capital["housing_life"] + machinery,
        "rent": capital["rented_share"] * land * rent,
        "interest": capital["interest_paid"] * assets,
        "land_tax": capital["land_tax"] * land,
    }
    return {"capital_costs": costs}


def _permits(
    conditions: Conditions, loads: Loads, fields: Fields, plan: Plan, area: np.ndarray
) -> np.ndarray:
    """What each group's fields add to each indicator, with the fertiliser that manure saves."""
    added = plan.catch_crop[0] - np.einsum("gc,gck->gk", area, conditions.catch_crops.kept[0])
    return (
        np.einsum("gc,gci->gi", area, loads.area[0])
        + np.einsum("gk,gki->gi", added, loads.extra_catch_crop[0])
        - np.einsum("gc,gc,gi->gi", area, fields.dressing[0], loads.extra_dressing[0])
    ).clip(min=0)
