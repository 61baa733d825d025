"""Prices, farm incomes, support and welfare in the equilibrium (appendix 9)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nordagri.jordmod.inputs.sets import LAND_CLASSES, LIMITS
from nordagri.jordmod.submodels.equilibrium import Equilibrium
from nordagri.jordmod.submodels.hidden_costs import HiddenCosts
from nordagri.jordmod.submodels.limits import Payer
from nordagri.jordmod.submodels.objective import TERMS, net_cost
from nordagri.jordmod.submodels.sector import Sector
from nordagri.methods.balancing import ratio

_EMPTY = 1e-5
"""A market that is supplied with less than this, in millions, has no price."""


@dataclass(frozen=True, eq=False)
class SectorAccounts:
    """Totals in million NOK, and amounts per farm in NOK. Each is computed when first read."""

    sector: Sector
    hidden: HiddenCosts
    equilibrium: Equilibrium

    @cached_property
    def crop_swap(self) -> np.ndarray:
        """What growing one crop in place of another adds, in millions by group and product.

        The swap is national. It is placed where the new crop is grown already, as far as the old
        one reaches there, and the rest where the old one is left.
        """
        sector, is_swap = self.sector, self.sector.is_swap
        made = sector.farms.production * self.equilibrium.farms[:, None] / 1000
        recipe = sector.industry.recipe[is_swap]
        level = self.equilibrium.national("processing")[is_swap]
        new, old = made @ (recipe > 0).T, made @ (recipe < 0).T
        placed = np.minimum(level * ratio(new, new.sum(axis=0)), old)
        left, rest = old - placed, np.round(level - placed.sum(axis=0), 9)
        return (placed + rest * ratio(left, left.sum(axis=0))) @ recipe

    @cached_property
    def farm_production(self) -> np.ndarray:
        """What each group of farms delivers, in millions by product."""
        grown = self.sector.farms.production * self.equilibrium.farms[:, None] / 1000
        return grown + self.crop_swap

    @cached_property
    def production(self) -> np.ndarray:
        """What farms, dairies and mills make, by demand area and product."""
        sector, is_made = self.sector, ~self.sector.is_swap
        outputs = np.maximum(sector.industry.recipe[is_made], 0)
        processed = self.equilibrium.processing[:, is_made] @ outputs
        return sector.layout.total("demand_area", self.farm_production) + processed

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
        fixed["fixed_rates"] = fixed["fixed_rates"] + self.sector.rates.levied
        return fixed | {"targets": self._target_payment("budget")}

    @cached_property
    def farm_tax(self) -> np.ndarray:
        """NOK a farm for its emissions: the tax, and permits bought from the state under a cap."""
        return self.sector.tax.total - self._target_payment("permits")

    @cached_property
    def _net_sales(self) -> np.ndarray:
        price = (self.equilibrium.value + self.milk_premium)[self.sector.layout.of["demand_area"]]
        return np.einsum("fp,fp->f", self.sector.farms.net_output, price)

    @cached_property
    def farm_sales(self) -> np.ndarray:
        """NOK a farm from sales, less slaughtering, packing, concentrates and calves."""
        return self._net_sales - self.sector.marketing

    @cached_property
    def _swap_rent(self) -> np.ndarray:
        """NOK a farm that a swap of crops earns beyond its rising cost, for those who make it."""
        level = self.equilibrium.national("processing") * self.sector.is_swap
        swapped = np.maximum(self.crop_swap, 0).sum(axis=1)
        rent = self._process_rise @ level / 2 * ratio(swapped, swapped.sum())
        return 1000 * ratio(rent, self.equilibrium.farms)

    @cached_property
    def farm_income(self) -> np.ndarray:
        """NOK a farm that is left to pay for the family's labour, its land and its quota."""
        sector = self.sector
        spreading = self.equilibrium.spreading_rent[sector.layout.of["region"]]
        earned = self._net_sales + spreading * sector.manure.spare_area
        earned += self._target_payment("budget") + self._target_payment("permits") + self._swap_rent
        return earned - net_cost(sector, "farms") + sector.costs.family_labour

    @cached_property
    def annual_result(self) -> np.ndarray:
        """NOK a farm as the negotiations count it: after interest and rent paid, before tax."""
        sector = self.sector
        if sector.finance is None:
            return np.full_like(self.farm_income, np.nan)
        rent = sector.farms.limit_use * self.equilibrium.rent[sector.layout.of["region"]]
        return sector.finance.annual_result(self.farm_income, sector.costs, rent)

    @cached_property
    def _floor_loss(self) -> np.ndarray:
        """NOK a farm that it loses by producing for a floor which nobody pays for."""
        from_dairy = self.sector.farms.production @ self.milk_premium
        return self._target_payment("sector") - from_dairy

    @cached_property
    def _families(self) -> np.ndarray:
        """Each group's farms, less those that came to it by a change between grass and grain."""
        switched = self.equilibrium.switched[self.sector.layout.of["region"]]
        return self.equilibrium.farms - self.hidden.switching * switched

    @cached_property
    def _mix_cost(self) -> float:
        return float((self.equilibrium.remixed @ self.hidden.mixes.cost).sum())

    @cached_property
    def inputs_saved(self) -> np.ndarray:
        """What mills' other mixes save, by demand area and product; below zero if they use more."""
        return self.equilibrium.remixed @ self.hidden.mixes.change

    @cached_property
    def hidden_cost(self) -> np.ndarray:
        """NOK for the last farm of a kind: the cost that only the calibration knows of."""
        solved, hidden = self.equilibrium, self.hidden
        of_activities = solved.unobserved_cost @ hidden.activities.weights
        return 1000 * (of_activities + hidden.last_farm(self._families))

    @cached_property
    def farm_profit(self) -> np.ndarray:
        """NOK a farm after the family's wage and all rents and shadow prices.

        It is zero on an active farm, but for the rent or cost that an added rule gives it.
        """
        sector, solved = self.sector, self.equilibrium
        rents = (sector.farms.limit_use * solved.rent[sector.layout.of["region"]]).sum(axis=1)
        required = sector.costs.family_labour + rents + self.hidden_cost + self._swap_rent
        return self.farm_income + self._floor_loss - required

    def total(self, per_farm: np.ndarray) -> float:
        """The national total, in millions, of an amount per farm."""
        return float(self.equilibrium.farms @ per_farm) / 1000

    def term(self, name: str) -> float:
        """A term of the objective in the whole country, as a cost in million NOK."""
        term = TERMS[name]
        level = sum(self.equilibrium.national(variable) for variable in term.variables)
        return float(term.cost(self.sector) @ level)

    def _process_payment(self, payer: Payer) -> float:
        level = self.equilibrium.processing.sum(axis=0)
        pairs = zip(self.sector.targets, self.equilibrium.target_dual, strict=True)
        return float(sum(dual * t.processes @ level for t, dual in pairs if t.payer == payer))

    @cached_property
    def budget(self) -> dict[str, float]:
        """Budget support by scheme. The levy that a ceiling needs counts as negative support."""
        paid = {scheme: self.total(amount) for scheme, amount in self.farm_support.items()}
        paid["targets"] += self._process_payment("budget")
        paid["targets"] += float(self._food_subsidy @ self.equilibrium.consumption.sum(axis=0))
        # The write-down of imported grain is a tariff below zero.
        paid["basic"] += self._written_down_imports
        on_food = self.taxes["food"] - self._food_tax + self.taxes["processing"]
        return paid | {"processing": on_food - self.term("processing_support")}

    @cached_property
    def taxes(self) -> dict[str, float]:
        """The revenue of taxes in the shops, and of rates below zero on farms and processes."""
        sector, solved = self.sector, self.equilibrium
        is_made = ~sector.is_swap * solved.national("processing")
        return {
            "food": float(solved.consumption.sum(axis=0) @ np.maximum(sector.demand.tax, 0)),
            "farms": float(np.sum(solved.national("farms") * sector.rates.levied)),
            "processing": float(is_made @ np.maximum(-sector.industry.support, 0)),
        }

    @cached_property
    def _food_tax(self) -> float:
        return float((self.equilibrium.consumption @ self.sector.demand.tax).sum())

    @cached_property
    def _written_down_imports(self) -> float:
        return float(np.maximum(-self.sector.trade.tariff, 0) @ self.equilibrium.imports)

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
        hidden, solved = self.hidden, self.equilibrium
        activities = hidden.activities
        return (
            activities.costs.total(activities.weights @ solved.farms)
            + hidden.all_farms(self._families)
            + hidden.switch.total(solved.switched)
            + self._mix_cost
            + hidden.idle.total(solved.idle)
            + float(self._process_rise @ solved.processing.sum(axis=0)) / 2
            + hidden.fixed_cost
        )

    @cached_property
    def _process_rise(self) -> np.ndarray:
        """What the last unit of each process costs beyond the first."""
        return self.hidden.processes * self.equilibrium.processing.sum(axis=0)

    @cached_property
    def self_sufficiency(self) -> dict[str, float]:
        """Per cent of food energy, by measure. The tables of 1998 have no food balance."""
        balance, eaten = self.sector.balance, self.equilibrium.consumption.sum(axis=0)
        return balance.shares(eaten, self.imports) if balance else {}

    @cached_property
    def producer_surplus(self) -> dict[str, float]:
        """Its parts, from the shadow prices. Only in the first year are farms left a profit."""
        sector, solved = self.sector, self.equilibrium
        layout, trade = sector.layout, sector.trade
        at_port = solved.value[layout.port]
        on_exports = (trade.export_price - at_port) * solved.exports
        on_imports = (at_port - trade.world_price) * self.imports - self._duties
        is_dairy = layout.has("product", "sector", "dairy")
        mark_up = (self._price - solved.value)[:, layout.final] * solved.consumption
        premium = self.milk_premium @ self.production.sum(axis=0)
        in_use = layout.total("region", sector.farms.limit_use * solved.farms[:, None]) / 1000
        rents = dict(zip(LIMITS, (solved.rent * in_use).sum(axis=0).tolist(), strict=True))
        rising = self.total(self.hidden_cost) + self._process_rise @ solved.processing.sum(axis=0)
        on_swaps = self.total(self._swap_rent)
        parts = {
            "land_rent": sum(rents[name] for name in LAND_CLASSES) + on_swaps,
            "quota_rent": rents["milk_quota"],
            "dairy_profit": float(mark_up.sum() + on_exports[is_dairy].sum() - premium),
            "trade_rent": float(on_imports.sum() + on_exports[~is_dairy].sum()),
            "unfunded_floors": -self.total(self._floor_loss) - self._process_payment("sector"),
            "pmp_rent": float(rising) + self._mix_cost - self._unobserved_cost - on_swaps,
        }
        if self.hidden.held is not None:
            parts["farm_profit"] = self.total(self.farm_profit)
        return parts if solved.extension is None else parts | {"added_rules": self._rule_rent}

    @cached_property
    def traders_profit(self) -> float:
        """The part of producer surplus that goes neither to farms nor to the dairies' mark-up."""
        on_trade = self.producer_surplus["trade_rent"] - self._process_payment("sector")
        return on_trade if self.equilibrium.extension is None else on_trade + self._rule_margins

    @cached_property
    def _rule_rent(self) -> float:
        """Added rules cost the state nothing, so the margins that they open stay in the sector.

        Those on trade and on dairy products are in the other parts of producer surplus already.
        """
        on_farms = self.total(self.farm_profit) if self.hidden.held is None else 0
        return on_farms + self._rule_margins

    @cached_property
    def _rule_margins(self) -> float:
        """What added rules leave to those who process, haul and sell."""
        sector, solved = self.sector, self.equilibrium
        industry, value = sector.industry, solved.value
        margin = value @ industry.recipe.T - net_cost(sector, "processing") - self._process_rise
        pairs = zip(sector.targets, solved.target_dual, strict=True)
        margin += sum(dual * target.processes for target, dual in pairs)
        product, origin, destination = industry.routes.T
        hauling = value[destination, product] - value[origin, product] - industry.freight
        retail = sector.demand.price(solved.consumption) - self._price[:, sector.layout.final]
        retail += self._food_subsidy
        return float(
            (margin * solved.processing).sum()
            + (self.inputs_saved * value).sum()
            - self._mix_cost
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
        resources = sum(self.term(name) for name, term in TERMS.items() if term.kind == "resource")
        worth = sector.demand.surplus(solved.consumption) + spent + self._food_tax
        return float(worth - resources - self._unobserved_cost)

    @cached_property
    def welfare(self) -> dict[str, float]:
        """Economic surplus is the other items less budget support. Other taxes are there if any."""
        duties = float(self._duties.sum()) + self.term("stocks") + self.term("marketing_levy")
        taxes = sum(self.taxes.values())
        return {
            "economic_surplus": self.economic_surplus,
            "consumer_surplus": self.sector.demand.surplus(self.equilibrium.consumption),
            "producer_surplus": sum(self.producer_surplus.values()),
            "tariff_revenue": duties + self._written_down_imports,
            "emission_tax_revenue": self.total(self.farm_tax),
        } | ({"other_tax_revenue": taxes} if taxes else {})
