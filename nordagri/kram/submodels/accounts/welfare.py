"""What a year is worth to farms, the state and buyers. It is meant to be read as differences.

Producer surplus is what the farms' plans maximise. Its levels hold hidden costs that only the
calibration knows, and these cancel between two runs.
"""

from typing import NamedTuple

import numpy as np

from nordagri.kram.base_year.fitted import Base
from nordagri.kram.inputs.exogenous import Norms
from nordagri.kram.submodels.accounts.income import FarmAccounts
from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.exchanges import Harvest, Market, Plan, Rations, Stocks, Structure
from nordagri.methods.balancing import ratio

_TRANSFERS = ("taxes", "payments", "measure_support", "land_payments", "coastal_levy")


class Welfare(NamedTuple):
    """DKK by group. Each account is a mapping of entries, which sum to it.

    Buyers are listed with the groups whose goods they buy.
    """

    producer_surplus: dict[str, np.ndarray]
    budget: dict[str, np.ndarray]
    consumer_surplus: dict[str, np.ndarray]


def solve(
    conditions: Conditions,
    base: Base,
    rations: Rations,
    plan: Plan,
    harvest: Harvest,
    market: Market,
    accounts: FarmAccounts,
    area: np.ndarray,
    herd: np.ndarray,
    straw_ploughed: np.ndarray,
    last_expected_price: np.ndarray,
    last_structure: Structure,
    last_stocks: Stocks,
) -> dict[str, Welfare]:
    """Add up producer surplus, the budget and consumer surplus."""
    layout, groups, norms = conditions.layout, conditions.groups, conditions.paid
    realised = market.price_signal / (last_expected_price[0] * conditions.news)
    local = groups.territories.for_groups(plan.market_price[0])
    worth = np.where(layout.is_market, market.price_signal, local * realised) * market.passing
    repriced = (accounts.ledger.sales * (worth - market.price)).sum(axis=1)

    handled, territories = base.flows.goods.at(groups.area, groups.herd), groups.territories

    def by_group(by_market: np.ndarray) -> np.ndarray:
        per_unit = ratio(by_market[0], territories.total(handled))
        return handled * territories.for_groups(per_unit) * realised

    outside = by_group(plan.outside_surplus)
    if base.settings.hold_prices:
        # At fixed prices, outside buyers neither gain nor lose, so their curve is a cost of trade.
        repriced, outside = repriced + outside.sum(axis=1), 0 * outside

    closing = Stocks(area[0], herd[0], harvest.store, straw_ploughed[0])
    discount = norms.parameter["discount_factor"]
    producers = {
        "income": np.sum([*accounts.money.values()], axis=0),
        "family_labour": -plan.family_hours[0] * norms.factor_price["family_labour"],
        "hidden_costs": -plan.hidden_cost[0],
        "house_renewal": -_renewal_cost(base, norms, rations, last_structure),
        "dearer_capital": -np.sum([*accounts.dearer_capital.values()], axis=0),
        "retired_land": -conditions.land_use.own_value,
        "stocks": discount * _value(base, closing)
        - _value(base, last_stocks)
        - accounts.money["herd_change"],
        "revaluation": repriced,
    }
    budget = {name: -accounts.money[name] for name in _TRANSFERS if name in accounts.money}
    budget["land_tax"] = accounts.dearer_capital["land_tax"]
    sellers = _shares(np.where(base.production.any(axis=0), base.production, base.feed_use))
    budget["consumption_tax"] = sellers @ market.tax_revenue
    traders = by_group(plan.export_rent).sum(axis=1) * (not base.settings.hold_prices)
    buyers = {
        "home": sellers @ market.home_surplus + outside @ layout.is_fodder + traders,
        "abroad": sellers @ market.foreign_surplus + outside @ layout.is_young_stock - traders,
    }
    return {"welfare": Welfare(producers, budget, buyers)}


def _shares(by_group: np.ndarray) -> np.ndarray:
    return ratio(by_group, by_group.sum(axis=0))


def _value(base: Base, stocks: Stocks) -> np.ndarray:
    """Herds, stores and what crops leave in the soil, at the base year's prices."""
    parts = (amount * price for amount, price in zip(stocks, base.stock_price, strict=True))
    return np.sum([part.reshape(len(part), -1).sum(axis=1) for part in parts], axis=0)


def _renewal_cost(base: Base, norms: Norms, rations: Rations, structure: Structure) -> np.ndarray:
    """What houses beyond the normal number cost, or what those that were not renewed would earn.

    Farmers who build nothing in an observed boom show that a new house would cost them the boom's
    margin too. Without that cost, the first house that a tax closes would be a large loss.
    """
    kept = structure.housing * base.norms.response["housing_use"]
    normal = kept / np.exp(structure.housing_expansion)
    ignored = (1 - ratio(norms.boom_weight, norms.parameter["expectation_weight"])).clip(min=0)
    boom = ignored * (rations.net_output[0] @ (norms.world_price - norms.normal_price))
    cost = normal * base.revenue_per_head * structure.renewal_cost + (kept - normal) * boom
    return cost.sum(axis=1)
