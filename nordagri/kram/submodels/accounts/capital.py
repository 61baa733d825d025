"""What each group pays for its houses, machinery and land. Income less these is its result."""

import numpy as np

from nordagri.kram.base_year.fitted import Base
from nordagri.kram.submodels.abatement import Abatement
from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.exchanges import Fields, Plan, Rations, Structure
from nordagri.kram.submodels.sector.loads import Loads, activity_loads


def solve(
    conditions: Conditions,
    base: Base,
    abatement: Abatement,
    rations: Rations,
    fields: Fields,
    plan: Plan,
    area: np.ndarray,
    cap_price: np.ndarray,
    last_structure: Structure,
) -> dict[str, dict[str, np.ndarray]]:
    """Depreciation, rent, interest and land tax, in DKK.

    Rented land costs its region's rent of the year. Debt follows the assets, half worn, with owned
    land at its base-year price. Retired land is still rented, owned and taxed.
    """
    norms, capital, land = conditions.norms, conditions.norms.capital, last_structure.land
    houses = (last_structure.housing * base.norms.response["housing_use"]) @ norms.animal_capital
    machinery = area[0] @ norms.crop_capital
    # The land rent is net of a cap's permits, but a hectare is let with those that it needs.
    loads = activity_loads(conditions, abatement.loads, rations, fields)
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
