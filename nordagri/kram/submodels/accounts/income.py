"""Each group's income for the year, entry by entry, with the emissions that it is taxed on."""

from typing import NamedTuple

import numpy as np

from nordagri.kram.inputs.exogenous import Norms
from nordagri.kram.submodels.accounts import capital, environment
from nordagri.kram.submodels.accounts.coast import CoastalAccount, coastal_account
from nordagri.kram.submodels.accounts.measures import MeasureAccount, measure_account
from nordagri.kram.submodels.exchanges import Harvest, Market, Plan
from nordagri.kram.submodels.sector import profit
from nordagri.kram.submodels.sector.situation import Situation


class Ledger(NamedTuple):
    """A group's year before product prices are known.

    ``sales`` are net, by product. ``surcharge`` is the premium on emergency fodder, as the tonnes
    that it would otherwise buy. ``rest`` is all else, in DKK at expected input prices.
    """

    sales: np.ndarray
    surcharge: np.ndarray
    rest: np.ndarray

    def earnings(self, price: np.ndarray) -> np.ndarray:
        """Income at these prices, less the gain from usual progress and any dearer capital."""
        return (self.sales - self.surcharge) @ price + self.rest


class FarmAccounts(NamedTuple):
    """``money`` is in DKK by entry and sums to income; ``flows`` are in kg."""

    ledger: Ledger
    money: dict[str, np.ndarray]
    flows: environment.Flows
    indicators: np.ndarray
    measures: MeasureAccount
    dearer_capital: dict[str, np.ndarray]  # DKK above the base year's rates
    coast: CoastalAccount | None


def solve(
    situation: Situation, plan: Plan, harvest: Harvest, market: Market
) -> dict[str, FarmAccounts]:
    """Add up each group's income and emissions.

    Income is what is left for the family's work, land and capital. Of the hidden costs, only those
    of haulage and of idle land are taken to be money.
    """
    conditions, rations, fields = situation.conditions, situation.rations, situation.fields
    layout, norms, land = conditions.layout, conditions.norms, conditions.land_use
    area, herd, price = plan.levels["area"][0], plan.levels["animals"][0], market.price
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
    measures = measure_account(situation.abatement, drivers, norms)
    flows = environment.flows(drivers._replace(abated=measures.abated), norms, layout)
    indicators = environment.indicators(flows, norms)

    at_coast = coastal_account(situation, plan)
    if at_coast:
        flows["nitrogen"]["at_coast"] = at_coast.planned[0]

    # Farms plan for the fertiliser subsidy as for a levy with a refund, but get only the net sum.
    not_earned = conditions.fertiliser_subsidy[0] * drivers.mineral_nitrogen
    emission_tax = (conditions.tax[0] * indicators).sum(axis=1) - not_earned
    beside_the_plan = {
        "payments": -not_earned,
        "measure_support": measures.support.sum(axis=1),
        "land_payments": land.payments,
        "land_leases": land.leases,
        "measures": -measures.cost.sum(axis=1),
        "land_conversion": -land.costs,
        "manure": -plan.manure_paid[0],
        "own_fodder": plan.own_fodder[0],
        "haulage": -plan.haulage[0],
        "herd_change": _herd_change(situation, herd, harvest),
        "trade_rules": plan.rule_transfer[0],
        "idle_land": -plan.idle_cost[0],
        "taxes": -emission_tax - plan.levy_paid[0] - land.peat_tax,
        **(at_coast.money if at_coast else {}),
    }

    def entries(prices: Norms) -> dict[str, np.ndarray]:
        planned = _as_planned(situation, plan, prices)
        names = dict.fromkeys((*planned, *beside_the_plan))
        return {n: planned.get(n, 0.0) + beside_the_plan.get(n, 0.0) for n in names}

    sold_on = harvest.production * layout.is_market
    traded = plan.sold[0] - harvest.fodder_shortfall
    surcharge = (norms.parameter["emergency_premium"] - 1) * harvest.fodder_shortfall.clip(min=0)
    levels = {"area": area, "animals": herd}
    drift = sum((levels[name] * cost).sum(axis=1) for name, cost in conditions.drift.items())
    rest = np.sum([*entries(norms).values()], axis=0) - drift
    # Retired land earns the same whether its owner farms or not, so it keeps no one in farming.
    # Peat is likewise taxed whoever farms it.
    rest -= land.payments + land.leases - land.costs - land.peat_tax
    dearer_capital = capital.rise_in_costs(situation, plan, conditions.as_built)
    # Nor do interest and tax on land drive anyone out: they lower its price for those who sell.
    # To stay is to rebuild, so houses count at the price of new ones.
    to_stay = capital.rise_in_costs(situation, plan, norms)
    rest -= to_stay["depreciation"] + to_stay["interest_on_equipment"]
    # Weather passes, so it moves the income that farmers expect only as one year's price would.
    lost = (area * fields.crop_yield[0] - harvest.crops) @ layout.harvested_as * layout.is_market
    to_weather = (lost + harvest.fodder_shortfall + surcharge) @ situation.price[0]
    rest += (1 - norms.parameter["expectation_weight"]) * to_weather
    ledger = Ledger(sold_on - harvest.feed_use + traded, surcharge, rest)
    by_product = {
        "sales": sold_on @ price,
        "young_stock": traded @ (price * layout.is_young_stock),
        "fodder_trade": (traded - surcharge) @ (price * layout.is_fodder),
        "feed_ingredients": -harvest.feed_use @ price,
    }
    money = by_product | entries(conditions.paid)
    return {
        "accounts": FarmAccounts(
            ledger, money, flows, indicators, measures, dearer_capital, at_coast
        )
    }


def _herd_change(situation: Situation, herd: np.ndarray, harvest: Harvest) -> np.ndarray:
    """The rise in breeding and young stock, at base-year prices. Selling a herd is no income."""
    opening, price = situation.stocks, situation.base.stock_price
    young = (harvest.store - opening.store) @ (price.store * situation.base.layout.is_young_stock)
    return (herd - opening.herd) @ price.herd + young


def _as_planned(situation: Situation, plan: Plan, prices: Norms) -> dict[str, np.ndarray]:
    """The plan's own terms of profit, times this year's hectares, head and hours."""
    groups = len(situation.structure.land)
    money = {term: np.zeros(groups) for term in profit.BOOKED_AS_PLANNED}
    for variable, terms in profit.per_unit(situation, prices).items():
        for term, rate in terms.items():
            if term not in profit.BOOKED_AS_REALISED | profit.NOT_IN_INCOME:
                money[term] += (plan.levels[variable] * rate)[0].reshape(groups, -1).sum(axis=1)
    money["taxes"] = np.sum([money.pop(term) for term in profit.TAXES], axis=0)
    return money
