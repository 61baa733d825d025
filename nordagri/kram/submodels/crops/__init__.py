"""The crop submodel: manure and mineral fertiliser on a crop plan, and the yields they give.

``plan`` has the yield curve, and puts each group's problem. ``fertiliser`` solves it.
"""

import numpy as np

from nordagri.kram.base_year.fitted import Base
from nordagri.kram.inputs.layout import year_before
from nordagri.kram.submodels.abatement import Abatement
from nordagri.kram.submodels.accounts.environment import Drivers as Drivers
from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.crops.plan import CropPlan
from nordagri.kram.submodels.exchanges import Fields, Rations, Stocks, Structure
from nordagri.methods.balancing import ratio as ratio


def solve(
    conditions: Conditions,
    base: Base,
    abatement: Abatement,
    rations: Rations,
    area: np.ndarray,
    herd: np.ndarray,
    manure_bought: np.ndarray,
    straw_ploughed: np.ndarray,
    fodder_price: np.ndarray,
    beet_quota_rent: np.ndarray,
    cap_price: np.ndarray,
    coast_price: np.ndarray,
    dressing_price: np.ndarray | None,
    quota_levy_price: np.ndarray,
    last_expected_price: np.ndarray,
    last_structure: Structure,
    last_stocks: Stocks,
) -> dict[str, Fields]:
    """Spread all manure and buy fertiliser for the best margin, in each of three years.

    A cash crop is valued at its expected price with the spring's news, and roughage at the farm's
    own price (boxes A2 and A4).

    Taxes and the prices of caps are charged on what each choice emits.

    With no ``dressing_price``, the submodel runs alone and the manure trade is fixed.
    """
    layout = conditions.layout
    price = (last_expected_price * conditions.news @ layout.harvested_as.T)[:, None]
    price = np.where(layout.grows_roughage, fodder_price, price)
    price[..., layout.sugar_beet] -= beet_quota_rent
    # An early pass may have planned to sell more manure than the new rations give.
    manure = (np.einsum("tga,tgam->tgm", herd, rations.manure) + manure_bought).clip(min=0)
    plan = CropPlan(
        conditions,
        last_structure,
        area,
        year_before(last_stocks.area, area),
        year_before(last_stocks.straw_ploughed, straw_ploughed),
        manure,
    )
    trade = None
    if dressing_price is not None:
        trade = plan.trade(
            base.hidden_costs["manure_sold"].slope,
            base.groups.land,
            dressing_price,
            quota_levy_price,
        )
    charge = abatement.charges(conditions.emission_price(cap_price, coast_price))
    return {"fields": plan.fertilise(base.norm_yield, price, charge, trade)}
