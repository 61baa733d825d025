"""What each group pays for its houses, machinery and land. Income less these is its result."""

import numpy as np

from nordagri.kram.base_year.fitted import Base
from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.exchanges import Plan, Structure


def solve(
    conditions: Conditions, base: Base, plan: Plan, area: np.ndarray, last_structure: Structure
) -> dict[str, dict[str, np.ndarray]]:
    """Depreciation, rent, interest and land tax, in DKK.

    Rented land costs its region's rent of the year. Debt follows the assets, half worn, with owned
    land at its base-year price. Retired land is still rented, owned and taxed.
    """
    norms, capital, land = conditions.norms, conditions.norms.capital, last_structure.land
    houses = (last_structure.housing * base.norms.response["housing_use"]) @ norms.animal_capital
    machinery = area[0] @ norms.crop_capital
    rent = base.groups.regional_mean(plan.land_rent[0], land).clip(min=0)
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
