"""A run's labelled arrays."""

from typing import Any

import numpy as np
import xarray as xr

from nordagri.core.tables import Table
from nordagri.jordmod.inputs.layout import Layout
from nordagri.jordmod.outputs import income
from nordagri.jordmod.outputs.farm_results import results_before_rents
from nordagri.jordmod.outputs.summary import QUANTITY
from nordagri.jordmod.submodels.accounts import SectorAccounts

_ANY_QUANTITY, _ANY_PRICE = "million kg, litres or head", "NOK per kg, litre or head"
_FARM = ("farm_type", "size", "region")


def _grid(layout: Layout, per_farm: np.ndarray, fill: float = 0.0) -> np.ndarray:
    """An array by farm, spread over farm type, size and region."""
    grid = np.full([*(len(layout.sets[name]) for name in _FARM), *per_farm.shape[1:]], fill)
    grid[tuple(layout.of[name] for name in _FARM)] = per_farm
    return grid


def dataset(accounts: SectorAccounts, account_price: Table) -> xr.Dataset:
    """Everything in appendix 9, and incomes and support by farm type and region."""
    sector, solved = accounts.sector, accounts.equilibrium
    layout, farms, factors, trade = sector.layout, sector.farms, sector.factors, sector.trade
    variables: dict[str, Any] = {}

    def put(name: str, dims: str, values: Any, unit: str) -> None:
        variables[name] = (dims.split(), np.asarray(values, dtype=float), {"units": unit})

    def per_farm(name: str, values: np.ndarray, unit: str) -> None:
        put(name, " ".join(_FARM), _grid(layout, values, np.nan), unit)

    def totalled(name: str, last: str, values: np.ndarray, unit: str, scale: float = 1e-3) -> None:
        summed = _grid(layout, (values.T * solved.farms).T * scale).sum(axis=1)
        put(name, f"farm_type region {last}", summed, unit)

    per_farm("farms", 1000 * solved.farms, "farms")
    per_farm("farm_allowed", sector.limits.allowed, "0 or 1")
    per_farm("farm_profit", accounts.farm_profit, "NOK per farm")
    per_farm("hidden_cost", accounts.hidden_cost, "NOK per farm")
    support = sector.schemes.total + sector.rates.total - sector.tax.total
    result = results_before_rents(farms, sector.costs, support, account_price.array(np.nan))
    per_farm("farm_result", result, "NOK per farm")
    worked = np.where(factors.family_labour > 0, factors.family_labour, np.nan)
    per_farm("family_wage", sector.costs.family_labour / worked, "NOK per person-year")

    if sector.finance is not None:
        per_farm("family_labour", factors.family_labour, "person-years per farm")
        per_farm("annual_result", accounts.annual_result, "NOK per farm")
        per_farm(income.VARIABLE, accounts.annual_result / worked, income.UNIT)
        put(f"regional_{income.VARIABLE}", "region", income.by(accounts, "region"), income.UNIT)

    totalled("farm_production", "product", farms.production, _ANY_QUANTITY)
    if sector.is_swap.any():
        swap = _grid(layout, accounts.crop_swap).sum(axis=1)
        put("crop_swap", "farm_type region product", swap, _ANY_QUANTITY)
    totalled("farm_purchases", "product", farms.inputs, _ANY_QUANTITY)
    totalled("animals", "animal", farms.animals, "1000 head", 1)
    totalled("land_use", "crop", farms.area, "million decares")
    totalled("fertiliser", "crop", factors.fertiliser, "million kg")
    totalled("employment", "", factors.labour, "1000 person-years", 1)
    totalled("capital", "asset", factors.capital, "million NOK")
    totalled("farm_income", "", accounts.farm_income, "million NOK")
    schemes = [*accounts.farm_support.values(), np.zeros(len(layout.farms))]
    totalled("farm_support", "scheme", np.column_stack(schemes), "million NOK")
    emissions = sector.emissions
    gases = {"methane": emissions.methane, "nitrous_oxide": emissions.nitrous_oxide}
    for gas, sources in gases.items():
        totalled(gas, f"{gas}_source", np.column_stack([*sources.values()]), "thousand tonnes")
    for indicator, tonnes in emissions.indicators.items():
        totalled(indicator, "", tonnes, "million tonnes")
    totalled("emission_tax", "", accounts.farm_tax, "million NOK")

    consumption = np.zeros_like(solved.value)
    consumption[:, layout.final] = solved.consumption
    areas = len(consumption)
    shipments = np.zeros((consumption.shape[1], areas, areas))
    shipments[tuple(sector.industry.routes.T)] = solved.shipments
    put("production", "demand_area product", accounts.production, _ANY_QUANTITY)
    put("consumption", "demand_area product", consumption, _ANY_QUANTITY)
    put("price", "demand_area product", accounts.price, _ANY_PRICE)
    put("processing", "demand_area process", solved.processing, QUANTITY)
    put("feed_saved", "demand_area product", accounts.inputs_saved, "million kg")
    put("manure_hauled", "region", solved.hauled, "1000 manure units")
    put("shipments", "product origin destination", shipments, _ANY_QUANTITY)
    put("imports", "product", accounts.imports, _ANY_QUANTITY)
    put("quota_imports", "product", solved.quota_imports, _ANY_QUANTITY)
    put("exports", "product", solved.exports, _ANY_QUANTITY)
    for name, duty in (("import_price", trade.tariff), ("quota_import_price", trade.quota_tariff)):
        put(name, "product", np.where(trade.traded, trade.world_price + duty, np.nan), _ANY_PRICE)

    # The rent of something that a region does not have is not determined.
    land_rent = np.where(sector.limits.land > 0, solved.land_rent, np.nan)
    quota_rent = np.where(sector.limits.milk_quota > 0, solved.quota_rent, np.nan)
    is_farmed = layout.total("region", solved.farms) > 0
    put("land_rent", "region land_class", land_rent, "NOK per decare")
    put("quota_rent", "region", quota_rent, "NOK per litre")
    spreading_rent = np.where(is_farmed, solved.spreading_rent, np.nan)
    put("spreading_rent", "region", spreading_rent, "NOK per decare")
    shadow_prices = [price for price, _ in accounts.shadow_prices.values()]
    of_rules = "; million NOK per unit of an added rule" if solved.rules else ""
    put("shadow_price", "target", shadow_prices, f"NOK per unit of the target{of_rules}")
    put("budget_support", "scheme", list(accounts.budget.values()), "million NOK")
    put("border_support", "", accounts.border_support, "million NOK")
    put("welfare", "account", list(accounts.welfare.values()), "million NOK")
    put("producer_surplus", "source", list(accounts.producer_surplus.values()), "million NOK")
    if shares := accounts.self_sufficiency:
        put("self_sufficiency", "measure", list(shares.values()), "%")

    labels: dict[str, Any] = {
        "origin": layout.labels("demand_area"),
        "destination": layout.labels("demand_area"),
        "scheme": accounts.budget,
        "measure": shares,
        "account": accounts.welfare,
        "source": accounts.producer_surplus,
        "target": accounts.shadow_prices,
        **{f"{gas}_source": sources for gas, sources in gases.items()},
    }
    used = dict.fromkeys(dim for dims, _, _ in variables.values() for dim in dims)
    coords: dict[str, Any] = {
        dim: np.array(list(labels[dim] if dim in labels else layout.labels(dim)), dtype=str)
        for dim in used
    }
    coords["location"] = ("region", list(layout.sets["region"].columns["location"].values()))
    return xr.Dataset(variables, coords)
