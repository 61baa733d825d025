"""Prices, farm incomes, support and welfare in the equilibrium (appendix 9)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nordagri.jordmod.submodels.equilibrium import Equilibrium
from nordagri.jordmod.submodels.limits import Payer
from nordagri.jordmod.submodels.sector import Activities, Sector
from nordagri.methods.balancing import ratio

_EMPTY = 1e-5
"""A market that is supplied with less than this, in millions, has no price."""


@dataclass(frozen=True, eq=False)
class Accounts:
    """Totals in million NOK, and amounts per farm in NOK. Each is computed when first read."""

    sector: Sector
    activities: Activities
    equilibrium: Equilibrium

    @cached_property
    def production(self) -> np.ndarray:
        """What farms, dairies and mills make, by demand area and product."""
        sector, level = self.sector, self.equilibrium.processing
        made = sector.farms.production * self.equilibrium.farms[:, None] / 1000
        grown, recipe = sector.layout.total("demand_area", made), sector.industry.recipe
        # A process that gives a farm product is one crop grown in place of another, in its fields.
        is_swap = (recipe > 0) @ sector.farms.production.any(axis=0)
        fields = grown @ (recipe[is_swap] < 0).T
        swapped = ratio(fields, fields.sum(axis=0)) * level[:, is_swap].sum(axis=0)
        processed = level[:, ~is_swap] @ np.maximum(recipe[~is_swap], 0)
        return grown + swapped @ recipe[is_swap] + processed

    @cached_property
    def imports(self) -> np.ndarray:
        """Imports within the quota and beyond it."""
        return self.equilibrium.imports + self.equilibrium.quota_imports

    @cached_property
    def milk_premium(self) -> np.ndarray:
        """By product: what the dairy adds to the price of raw milk to meet an unfunded floor."""
        layout = self.sector.layout
        premium = np.zeros(len(layout.sets["product"]))
        for target, dual in zip(self.sector.targets, self.equilibrium.target_dual, strict=True):
            if target.payer == "sector":
                premium[layout.at("product", target.product)] = dual
        return premium * layout.has("product", "sector", "raw_milk")

    @cached_property
    def _food_subsidy(self) -> np.ndarray:
        """By final product: what the state pays of its price to meet a floor."""
        pairs = zip(self.sector.targets, self.equilibrium.target_dual, strict=True)
        none = np.zeros(len(self.sector.layout.final))
        return sum((dual * target.consumed for target, dual in pairs), none)

    @cached_property
    def _price(self) -> np.ndarray:
        layout, solved = self.sector.layout, self.equilibrium
        price = solved.value + self.milk_premium
        # The dairy's own valuation of its products is not what buyers pay for them.
        is_dairy = layout.has("product", "sector", "dairy")[layout.final]
        paid = self.sector.demand.price(solved.consumption) + self._food_subsidy
        price[:, layout.final[is_dairy]] = paid[:, is_dairy]
        return price

    @cached_property
    def price(self) -> np.ndarray:
        """Market prices by demand area and product; missing where nothing is supplied."""
        made = self.equilibrium.processing @ np.maximum(self.sector.industry.recipe, 0)
        supply = np.maximum(self.production, made)
        supply[self.sector.layout.port] += self.imports
        product, _, destination = self.sector.industry.routes.T
        np.add.at(supply, (destination, product), self.equilibrium.shipments)
        return np.where(supply > _EMPTY, self._price, np.nan)

    def _target_payment(self, payer: Payer) -> np.ndarray:
        pairs = zip(self.sector.targets, self.equilibrium.target_dual, strict=True)
        paid = [1000 * dual * target.farms for target, dual in pairs if target.payer == payer]
        return sum(paid, np.zeros(len(self.equilibrium.farms)))

    @cached_property
    def farm_support(self) -> dict[str, np.ndarray]:
        """NOK a farm from the budget, by scheme."""
        fixed = self.sector.schemes.schemes | self.sector.rates.schemes
        return fixed | {"targets": self._target_payment("budget")}

    @cached_property
    def farm_tax(self) -> np.ndarray:
        """NOK a farm for its emissions: the tax, and permits bought from the state under a cap."""
        return self.sector.tax.total - self._target_payment("permits")

    @cached_property
    def farm_sales(self) -> np.ndarray:
        """NOK a farm from sales, less slaughtering, packing, concentrates and calves."""
        price = (self.equilibrium.value + self.milk_premium)[self.sector.layout.of["demand_area"]]
        return np.einsum("fp,fp->f", self.sector.farms.net_output, price) - self.sector.marketing

    @cached_property
    def farm_income(self) -> np.ndarray:
        """NOK a farm that is left to pay for the family's labour, its land and its quota."""
        sector = self.sector
        spreading = self.equilibrium.spreading_rent[sector.layout.of["region"]]
        earned = self.farm_sales + spreading * sector.farms.spare_spreading_area
        paid = sector.costs.total - sector.costs.family_labour + self.farm_tax
        return earned + sum(self.farm_support.values()) - paid

    @cached_property
    def _floor_loss(self) -> np.ndarray:
        """NOK a farm that it loses by producing for a floor which nobody pays for."""
        from_dairy = self.sector.farms.production @ self.milk_premium
        return self._target_payment("sector") - from_dairy

    @cached_property
    def hidden_cost(self) -> np.ndarray:
        """NOK for the last farm of a kind: the cost that only the calibration knows of."""
        solved, activities = self.equilibrium, self.activities
        of_groups = activities.responses.last_farm(solved.farms)
        return 1000 * (solved.unobserved_cost @ activities.weights + of_groups)

    @cached_property
    def farm_profit(self) -> np.ndarray:
        """NOK a farm after the family's wage and all rents and shadow prices.

        It is zero on an active farm, but for the rent or cost that an added rule gives it.
        """
        sector, solved = self.sector, self.equilibrium
        region = sector.layout.of["region"]
        milk = sector.farms.production[:, sector.layout.at("product", "cow_milk")]
        rents = (sector.farms.land * solved.land_rent[region]).sum(axis=1)
        rents += milk * solved.quota_rent[region]
        required = sector.costs.family_labour + rents + self.hidden_cost
        return self.farm_income + self._floor_loss - required

    def total(self, per_farm: np.ndarray) -> float:
        """The national total, in millions, of an amount per farm."""
        return float(self.equilibrium.farms @ per_farm) / 1000

    def _process_payment(self, payer: Payer) -> float:
        level = self.equilibrium.processing.sum(axis=0)
        pairs = zip(self.sector.targets, self.equilibrium.target_dual, strict=True)
        return float(sum(dual * t.processes @ level for t, dual in pairs if t.payer == payer))

    @cached_property
    def budget(self) -> dict[str, float]:
        """Budget support by scheme. A levy on production counts as negative support."""
        paid = {scheme: self.total(amount) for scheme, amount in self.farm_support.items()}
        paid["targets"] += self._process_payment("budget")
        paid["targets"] += float(self._food_subsidy @ self.equilibrium.consumption.sum(axis=0))
        level = self.equilibrium.processing.sum(axis=0)
        return paid | {"processing": float(self.sector.industry.support @ level)}

    @cached_property
    def border_support(self) -> float:
        """What buyers of Norwegian final products pay above world prices (section 2.6)."""
        layout, trade = self.sector.layout, self.sector.trade
        gap = np.maximum(self._price[layout.port] - trade.world_price, 0) * trade.traded
        sold_at_home = np.maximum(self.production.sum(axis=0) - self.equilibrium.exports, 0)
        return float((gap * sold_at_home)[layout.final].sum())

    @cached_property
    def _duties(self) -> np.ndarray:
        """Tariffs and the levies that hold imports to a ceiling, by product."""
        trade, solved = self.sector.trade, self.equilibrium
        pairs = zip(self.sector.targets, solved.target_dual, strict=True)
        levy = -sum(dual * target.imports for target, dual in pairs)
        tariffs = trade.tariff * solved.imports + trade.quota_tariff * solved.quota_imports
        return tariffs + levy * self.imports

    @cached_property
    def _unobserved_cost(self) -> float:
        activities, solved = self.activities, self.equilibrium
        rising = activities.responses
        return (
            activities.costs.total(activities.weights @ solved.farms)
            + rising.all_farms(solved.farms)
            + rising.idle.total(solved.idle)
            + float(self._process_rise @ solved.processing.sum(axis=0)) / 2
            + activities.fixed_cost
        )

    @cached_property
    def _process_rise(self) -> np.ndarray:
        """What the last unit of each process costs beyond the first."""
        return self.activities.responses.processes * self.equilibrium.processing.sum(axis=0)

    @cached_property
    def self_sufficiency(self) -> dict[str, float]:
        """Per cent of food energy, by measure. The tables of 1998 have no food balance."""
        balance, eaten = self.sector.balance, self.equilibrium.consumption.sum(axis=0)
        return balance.shares(eaten, self.imports) if balance else {}

    @cached_property
    def producer_surplus(self) -> dict[str, float]:
        """Its parts, from the shadow prices. Competition leaves farms nothing else."""
        sector, solved = self.sector, self.equilibrium
        layout, trade = sector.layout, sector.trade
        at_port = solved.value[layout.port]
        on_exports = (trade.export_price - at_port) * solved.exports
        on_imports = (at_port - trade.world_price) * self.imports - self._duties
        is_dairy = layout.has("product", "sector", "dairy")
        mark_up = (self._price - solved.value)[:, layout.final] * solved.consumption
        premium = self.milk_premium @ self.production.sum(axis=0)
        has_quota = np.isfinite(sector.limits.milk_quota)
        land = sector.limits.land - solved.idle[:, :-1]
        quota = sector.limits.milk_quota - solved.idle[:, -1]
        rising = self.total(self.hidden_cost) + self._process_rise @ solved.processing.sum(axis=0)
        parts = {
            "land_rent": float((solved.land_rent * land).sum()),
            "quota_rent": float(solved.quota_rent[has_quota] @ quota[has_quota]),
            "dairy_profit": float(mark_up.sum() + on_exports[is_dairy].sum() - premium),
            "trade_rent": float(on_imports.sum() + on_exports[~is_dairy].sum()),
            "unfunded_floors": -self.total(self._floor_loss) - self._process_payment("sector"),
            "pmp_rent": float(rising) - self._unobserved_cost,
        }
        return parts if solved.extension is None else parts | {"added_rules": self._rule_rent}

    @cached_property
    def _rule_rent(self) -> float:
        """Added rules cost the state nothing, so the margins that they open stay in the sector.

        Those on trade and on dairy products are in the other parts of producer surplus already.
        """
        sector, solved = self.sector, self.equilibrium
        industry, value = sector.industry, solved.value
        margin = value @ industry.recipe.T + industry.support - industry.cost - self._process_rise
        pairs = zip(sector.targets, solved.target_dual, strict=True)
        margin += sum(dual * target.processes for target, dual in pairs)
        product, origin, destination = industry.routes.T
        hauling = value[destination, product] - value[origin, product] - industry.freight
        retail = sector.demand.price(solved.consumption) - self._price[:, sector.layout.final]
        retail += self._food_subsidy
        return self.total(self.farm_profit) + float(
            (margin * solved.processing).sum()
            + hauling @ solved.shipments
            + (retail * solved.consumption).sum()
        )

    @cached_property
    def shadow_prices(self) -> dict[str, tuple[float, str]]:
        """The shadow price of each target and added rule, and its unit."""
        solved = self.equilibrium
        pairs = zip(self.sector.targets, solved.target_dual.tolist(), strict=True)
        prices = {target.name: (abs(dual) * target.nok, target.unit) for target, dual in pairs}
        return prices | solved.rules

    @cached_property
    def economic_surplus(self) -> float:
        """The worth of consumption and exports less the resources used, from quantities alone."""
        sector, solved = self.sector, self.equilibrium
        spent = (sector.demand.price(solved.consumption) * solved.consumption).sum()
        abroad = sector.trade.export_price @ solved.exports
        abroad -= sector.trade.world_price @ self.imports
        resources = (
            self.total(sector.costs.total + sector.marketing)
            + sector.industry.cost @ solved.processing.sum(axis=0)
            + sector.industry.freight @ solved.shipments
            + self._unobserved_cost
        )
        return float(sector.demand.surplus(solved.consumption) + spent + abroad - resources)

    @cached_property
    def welfare(self) -> dict[str, float]:
        """Economic surplus is the next four items less budget support."""
        return {
            "economic_surplus": self.economic_surplus,
            "consumer_surplus": self.sector.demand.surplus(self.equilibrium.consumption),
            "producer_surplus": sum(self.producer_surplus.values()),
            "tariff_revenue": float(self._duties.sum()),
            "emission_tax_revenue": self.total(self.farm_tax),
        }
