"""Each group's income for the year, entry by entry, with the emissions that it is taxed on."""

from typing import Any, NamedTuple

import numpy as np

from nordagri.kram.base_year.fitted import Base
from nordagri.kram.submodels.accounts import environment
from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.exchanges import Fields, Harvest, Market, Plan, Rations
from nordagri.kram.submodels.sector.objective import deduction


class Ledger(NamedTuple):
    """A group's year before prices are known: net sales by product, and DKK by other entry.

    ``surcharge`` is the premium on emergency fodder, as the tonnes that it would otherwise buy.
    """

    sales: np.ndarray
    surcharge: np.ndarray
    output: np.ndarray
    entries: dict[str, np.ndarray]

    def profitability(self, price: np.ndarray) -> np.ndarray:
        """Income before wages, as a share of the value of output."""
        others = sum(amount for name, amount in self.entries.items() if name != "wages")
        return ((self.sales - self.surcharge) @ price + others) / np.maximum(
            self.output @ price, 1.0
        )


class Accounts(NamedTuple):
    """``money`` is in DKK by entry and sums to income; ``flows`` are in kg."""

    ledger: Ledger
    money: dict[str, np.ndarray]
    flows: environment.Flows
    indicators: np.ndarray


def solve(
    conditions: Conditions,
    base: Base,
    rations: Rations,
    fields: Fields,
    plan: Plan,
    harvest: Harvest,
    market: Market,
    area: np.ndarray,
    herd: np.ndarray,
    manure_bought: np.ndarray,
) -> dict[str, Any]:
    """Add up each group's income and emissions.

    Income is what is left for the family's work, land and capital. PMP costs are not money.
    """
    layout, norms, groups = conditions.layout, conditions.norms, conditions.groups
    area, herd, price, wage = area[0], herd[0], market.price, norms.factor_price
    drivers = environment.Drivers(
        concentrate=herd * rations.concentrate[0],
        roughage=herd * rations.roughage[0],
        excreted=herd * rations.excreted[0],
        area=area,
        harvest=harvest.crops,
        manure=fields.manure_spread[0][..., None] * fields.technique_share[0],
        mineral_nitrogen=(area * fields.mineral_nitrogen[0]).sum(axis=1),
        mineral_phosphorus=fields.mineral_phosphorus[0],
        baled=plan.baled[0],
    )
    flows = environment.flows(drivers, norms, layout)
    indicators = environment.indicators(flows, norms)

    tax, policy = conditions.tax[0], {name: v[0] for name, v in conditions.policy.items()}
    given_back = (herd * deduction(tax, policy["livestock_deduction"], base.standard_emission)).sum(
        axis=1
    )
    entries = {
        "payments": policy["area_payment"] * area.sum(axis=1)
        + area @ norms.crop["payment"]
        + herd @ norms.animal["payment"],
        "feed_mixing": -drivers.concentrate @ norms.animal["feed_margin"],
        "fertiliser": -wage["nitrogen"] * drivers.mineral_nitrogen
        - wage["phosphorus"] * fields.mineral_phosphorus[0]
        - wage["potassium"] * fields.mineral_potassium[0],
        "manure": -(fields.manure_spread[0] * fields.spreading_cost[0]).sum(axis=1)
        - (manure_bought[0] * plan.manure_price[0][groups.region]).sum(axis=1),
        "other_inputs": -area @ norms.crop_cost
        - herd @ norms.animal_cost
        - plan.entrants[0] @ norms.animal["entry_cost"]
        - plan.baled[0] * wage["baling"],
        "wages": -plan.hired_hours[0] * wage["hired_labour"],
        "taxes": given_back - (tax * indicators).sum(axis=1) - plan.levy_paid[0],
    }
    sold_on = harvest.production * layout.is_market
    traded = plan.sold[0] - harvest.fodder_shortfall
    surcharge = (norms.parameter["emergency_premium"] - 1) * harvest.fodder_shortfall.clip(min=0)
    ledger = Ledger(sold_on - harvest.feed_use + traded, surcharge, harvest.production, entries)
    by_product = {
        "sales": sold_on @ price,
        "young_stock": traded @ (price * layout.is_young_stock),
        "fodder_trade": (traded - surcharge) @ (price * layout.is_fodder),
        "feed_ingredients": -harvest.feed_use @ price,
    }
    return {"accounts": Accounts(ledger, by_product | entries, flows, indicators)}
