"""Demand, processing, freight and foreign trade (sections 2.4 to 2.6, appendices 3 to 7).

Quantities are in millions of kg, litres or head, and prices in NOK per unit.
"""

from dataclasses import dataclass, replace

import numpy as np

from nordagri.core.errors import InputError
from nordagri.core.inputs import Inputs
from nordagri.core.tables import Row, Table
from nordagri.jordmod.inputs.checks import refuse
from nordagri.jordmod.inputs.layout import Layout
from nordagri.jordmod.inputs.reuse import reused
from nordagri.jordmod.submodels.tariffs import TariffIndexing
from nordagri.methods import demand as linear


@dataclass(frozen=True, eq=False)
class Demand:
    """National demand for the final products, and each demand area's share of it.

    ``markup`` is an agreed rise in each price, which buyers pay without buying less.
    They also pay ``tax``, and the prices here are what is left of it to the seller.
    """

    national: linear.LinearDemand
    share: np.ndarray
    markup: np.ndarray
    tax: np.ndarray

    @property
    def choke_price(self) -> np.ndarray:
        """The price at which nothing is bought."""
        return self.national.choke_price + self.markup - self.tax

    def price(self, consumption: np.ndarray) -> np.ndarray:
        """What buyers will pay, by demand area and final product."""
        return self.national.price(consumption / self.share[:, None]) + self.markup - self.tax

    def surplus(self, consumption: np.ndarray) -> float:
        """Consumer surplus in million NOK."""
        surplus = self.national.surplus(consumption / np.sqrt(self.share)[:, None])
        return surplus - float((consumption @ self.markup).sum())


def report_slip(inputs: Inputs, market_rule: Table) -> bool:
    """Whether demand follows the report's runs, and not its text.

    Demand prices that were fitted to those runs hold the slip already.
    """
    prices = inputs.unchanged("demand_price").rows.values()
    return bool(market_rule["demand_slip"]) and all(row.status != "calibrated" for row in prices)


@reused
def demand_curves(
    layout: Layout,
    consumption: Table,
    demand_price: Table,
    elasticity: Table,
    population_share: Table,
    demand_slip: bool,
) -> Demand:
    """Linear demand through the base point, with cross-price effects between meats."""
    names = [layout.labels("product")[p] for p in layout.final]
    price, quantity = ([table[name] for name in names] for table in (demand_price, consumption))
    for name in names:
        if elasticity.get((name, name)) >= 0:
            raise refuse(elasticity, f"the own-price elasticity of {name} must be below zero")
    try:
        curves = linear.calibrate(
            price, quantity, elasticity.array()[np.ix_(layout.final, layout.final)]
        )
    except InputError as error:
        raise refuse(elasticity, str(error)) from None
    if demand_slip:
        # The product's own price stands in every term of the intercept, where section 2.5 has P_k.
        intercept = quantity + price * curves.response.sum(axis=1)
        curves = linear.LinearDemand(intercept, curves.response)
    return Demand(curves, population_share.array(), np.zeros(len(names)), np.zeros(len(names)))


@reused
def shifted_demand(
    layout: Layout,
    consumption: Table,
    demand_shift: Table,
    demand_price: Table,
    elasticity: Table,
    population_share: Table,
    demand_slip: bool,
) -> Demand:
    """The same, through a base point whose quantities a change of taste has moved."""
    for product, _ in demand_shift.items():
        if layout.at("product", product) not in layout.final:
            raise refuse(demand_shift, f"{product} is no final product, so it has no demand curve")
    rows = {key: Row(row.value * demand_shift.get(key, 1)) for key, row in consumption.rows.items()}
    moved = consumption.with_rows(rows)
    return demand_curves(layout, moved, demand_price, elasticity, population_share, demand_slip)


@reused
def taxed_demand(layout: Layout, untaxed_demand: Demand, food_tax: Table) -> Demand:
    """A tax in the shops is the same on Norwegian and imported food."""
    for product, _ in food_tax.items():
        if layout.at("product", product) not in layout.final:
            raise refuse(food_tax, f"{product} is no final product, so it is not sold in the shops")
    return replace(untaxed_demand, tax=food_tax.array()[layout.final])


@dataclass(frozen=True, eq=False)
class Industry:
    """Dairies, mills and hauliers. ``routes`` has rows of (product, origin, destination)."""

    recipe: np.ndarray
    cost: np.ndarray
    support: np.ndarray
    marketing_cost: np.ndarray
    routes: np.ndarray
    freight: np.ndarray

    def swaps(self, production: np.ndarray) -> np.ndarray:
        """By process: whether it gives what farms do, as one crop grown in place of another."""
        return (self.recipe > 0) @ production.any(axis=0)


@reused
def food_industry(
    layout: Layout,
    processing: Table,
    processing_cost: Table,
    processing_support: Table,
    marketing_cost: Table,
    freight: Table,
    market_rule: Table,
) -> Industry:
    """Recipes and costs of dairies and mills, and freight between demand areas."""
    is_dairy = layout.has("process", "sector", "dairy")
    cost = processing_cost.array() * np.where(is_dairy, market_rule["dairy_cost_factor"], 1)
    rates = freight.array(np.nan)[layout.parents("product", "freight_class")]
    is_route = ~np.isnan(rates) & ~np.eye(rates.shape[1], dtype=bool)
    return Industry(
        processing.array(),
        cost,
        processing_support.array(),
        marketing_cost.array(),
        np.argwhere(is_route),
        rates[is_route],
    )


@dataclass(frozen=True, eq=False)
class Trade:
    """The terms of foreign trade, by product. All are zero for a product that is not traded.

    In a first year, ``stock_loss`` is the part of the export price that no buyer abroad pays, and
    ``levy`` is what farms pay on their output to cover it.
    """

    traded: np.ndarray
    world_price: np.ndarray
    tariff: np.ndarray
    quota_tariff: np.ndarray
    import_quota: np.ndarray
    export_price: np.ndarray
    export_limit: np.ndarray
    stock_loss: np.ndarray
    levy: np.ndarray


@reused
def foreign_trade(
    layout: Layout,
    world_price: Table,
    tariff: Table,
    threshold_price: Table,
    quota_tariff: Table,
    import_quota: Table,
    export_price: Table,
    export_limit: Table,
    market_rule: Table,
    indexing: TariffIndexing,
) -> Trade:
    """World prices, tariffs, import quotas and export limits.

    A tariff with a threshold is what brings the import price up to it, as far as the tariff
    reaches. A larger write-down lowers the threshold, and is paid on imports if no tariff is left.
    """
    for table in (threshold_price, import_quota, export_price):
        for product, _ in table.items():
            if product not in world_price:
                raise refuse(table, f"{product} has no row in world_price, so it is not traded")
    traded = ~np.isnan(world_price.array(np.nan))
    world, discount = world_price.array(), market_rule["export_discount"]
    gap = threshold_price.array(np.inf) - indexing.more_write_down - world
    duty = np.clip(gap, np.minimum(-indexing.more_write_down, 0), tariff.array() * indexing.factor)
    if (is_free := world + duty < 0).any():
        product = layout.labels("product")[np.argmax(is_free)]
        raise InputError(f"the write-down of {product} is larger than its price")
    stated = export_price.array(np.nan)
    # Imports are the same good, so without this bound they could be re-exported without end.
    abroad = np.minimum(
        np.where(np.isnan(stated), world - discount, stated), world + duty - discount
    )
    return Trade(
        traded,
        world,
        duty * traded,
        quota_tariff.array() * traded,
        import_quota.array(),
        abroad * traded,
        np.where(traded, export_limit.array(np.inf), 0),
        stock_loss=np.zeros(len(world)),
        levy=np.zeros(len(world)),
    )


@dataclass(frozen=True, eq=False)
class Dairy:
    """Which final products it prices as a monopolist, and their highest price in each area."""

    monopoly: np.ndarray
    cap: np.ndarray


@reused
def dairy_conduct(
    layout: Layout, industry: Industry, trade: Trade, price_cap: Table, market_rule: Table
) -> Dairy:
    """A price-discriminating monopolist under price caps, or free competition."""
    is_dairy = layout.has("product", "sector", "dairy")
    for product, _ in price_cap.items():
        if not is_dairy[layout.at("product", product)]:
            raise refuse(price_cap, f"{product} is not a dairy product; only those have caps")
    monopoly = is_dairy & bool(market_rule["dairy_monopoly"])

    # Not even a monopolist can charge more than it costs anyone to import the good.
    from_port = np.full((len(layout.sets["demand_area"]), len(is_dairy)), np.inf)
    from_port[layout.port] = 0
    leaves_port = industry.routes[:, 1] == layout.port
    product, _, destination = industry.routes[leaves_port].T
    from_port[destination, product] = industry.freight[leaves_port]
    landed = np.where(monopoly & trade.traded, trade.world_price + trade.tariff + from_port, np.inf)
    cap = np.minimum(price_cap.array(np.inf), landed)
    return Dairy(monopoly[layout.final], cap[:, layout.final])
