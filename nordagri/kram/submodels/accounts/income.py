"""Each group's income for the year, entry by entry, with the emissions that it is taxed on."""

from typing import Any, NamedTuple

import numpy as np

from nordagri.kram.base_year.fitted import Base
from nordagri.kram.inputs.exogenous import Norms
from nordagri.kram.submodels.abatement import Abatement
from nordagri.kram.submodels.accounts import environment
from nordagri.kram.submodels.accounts.measures import MeasureAccount, measure_account
from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.exchanges import Fields, Harvest, Market, Plan, Rations
from nordagri.kram.submodels.sector.objective import deduction


class Ledger(NamedTuple):
    """A group's year before product prices are known.

    ``sales`` are net, by product. ``surcharge`` is the premium on emergency fodder, as the tonnes
    that it would otherwise buy. ``rest`` is all else, in DKK at expected input prices.
    """

    sales: np.ndarray
    surcharge: np.ndarray
    rest: np.ndarray

    def earnings(self, price: np.ndarray) -> np.ndarray:
        """Income at these prices, less what the tables' own progress has added to it."""
        return (self.sales - self.surcharge) @ price + self.rest


class Accounts(NamedTuple):
    """``money`` is in DKK by entry and sums to income; ``flows`` are in kg."""

    ledger: Ledger
    money: dict[str, np.ndarray]
    flows: environment.Flows
    indicators: np.ndarray
    measures: MeasureAccount


def solve(
    conditions: Conditions,
    base: Base,
    abatement: Abatement,
    rations: Rations,
    fields: Fields,
    plan: Plan,
    harvest: Harvest,
    market: Market,
    area: np.ndarray,
    herd: np.ndarray,
) -> dict[str, Any]:
    """Add up each group's income and emissions.

    Income is what is left for the family's work, land and capital. PMP costs are not money.
    """
    layout, norms, land = conditions.layout, conditions.norms, conditions.land_use
    area, herd, price, catch = area[0], herd[0], market.price, conditions.catch_crops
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
        leached=plan.leached[0] + land.leached,
        abated=np.zeros(()),
    )
    measures = measure_account(abatement, drivers, norms)
    flows = environment.flows(drivers._replace(abated=measures.abated), norms, layout)
    indicators = environment.indicators(flows, norms)

    tax, policy = conditions.tax[0], {name: v[0] for name, v in conditions.policy.items()}
    given_back = (herd * deduction(tax, policy["livestock_deduction"], base.standard_emission)).sum(
        axis=1
    )

    def entries(prices: Norms) -> dict[str, np.ndarray]:
        wage = prices.factor_price
        return {
            "payments": policy["area_payment"] * area.sum(axis=1)
            + area @ norms.crop["payment"]
            + herd @ norms.animal["payment"]
            + (plan.catch_crop[0] * catch.payment[0]).sum(axis=1),
            "measure_support": measures.support.sum(axis=1),
            "land_payments": land.payments,
            "measures": -measures.cost.sum(axis=1),
            "land_conversion": -land.costs,
            "feed_mixing": -drivers.concentrate @ norms.animal["feed_margin"],
            "fertiliser": -wage["nitrogen"] * drivers.mineral_nitrogen
            - wage["phosphorus"] * fields.mineral_phosphorus[0]
            - wage["potassium"] * fields.mineral_potassium[0],
            "manure": -(fields.manure_spread[0] * fields.spreading_cost[0]).sum(axis=1)
            - plan.manure_paid[0],
            "haulage": -plan.haulage[0],
            "idle_land": -plan.idle_cost[0],
            "catch_crops": -(plan.catch_crop[0] * catch.cost[0]).sum(axis=1),
            "other_inputs": -area @ prices.crop_cost
            - herd @ prices.animal_cost
            - plan.entrants[0] @ norms.animal["entry_cost"]
            - plan.baled[0] * wage["baling"],
            "wages": -plan.hired_hours[0] * wage["hired_labour"],
            "taxes": given_back
            - (tax * indicators).sum(axis=1)
            - plan.levy_paid[0]
            - land.peat_tax
            - (area * conditions.lime_tax[0]).sum(axis=1),
        }

    sold_on = harvest.production * layout.is_market
    traded = plan.sold[0] - harvest.fodder_shortfall
    surcharge = (norms.parameter["emergency_premium"] - 1) * harvest.fodder_shortfall.clip(min=0)
    levels = {"area": area, "animals": herd}
    drift = sum((levels[name] * cost).sum(axis=1) for name, cost in conditions.drift.items())
    rest = np.sum([*entries(norms).values()], axis=0) - drift
    # Retired land earns the same whether its owner farms or not, so it keeps no one in farming.
    rest -= land.payments - land.costs
    ledger = Ledger(sold_on - harvest.feed_use + traded, surcharge, rest)
    by_product = {
        "sales": sold_on @ price,
        "young_stock": traded @ (price * layout.is_young_stock),
        "fodder_trade": (traded - surcharge) @ (price * layout.is_fodder),
        "feed_ingredients": -harvest.feed_use @ price,
    }
    money = by_product | entries(conditions.paid)
    return {"accounts": Accounts(ledger, money, flows, indicators, measures)}
