"""A run's summary and printed tables."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from nordagri.core.results import SummaryRow
from nordagri.core.views import View
from nordagri.jordmod.outputs import income
from nordagri.jordmod.submodels.accounts import SectorAccounts
from nordagri.jordmod.submodels.emissions import Treated

QUANTITY, PRICE = "million kg or litres", "NOK per kg or litre"


def _farming(accounts: SectorAccounts) -> dict[str, tuple[Any, str]]:
    """What a thousand farms of each kind add to a total, and its unit."""
    sector = accounts.sector
    return {
        "farms": (1.0, "1000 farms"),
        "employment": (sector.factors.labour, "1000 person-years"),
        "land_use": (sector.farms.total_area / 1e3, "million decares"),
        "capital": (sector.factors.capital.sum(axis=1) / 1e6, "billion NOK"),
        "farm_income": (accounts.farm_income / 1e6, "billion NOK"),
    }


def regional_rows(accounts: SectorAccounts) -> list[SummaryRow]:
    """The figures by region that a run's page has, for a sweep, which makes no dataset."""
    sector, number = accounts.sector, accounts.equilibrium.farms
    layout = sector.layout
    each = {(name, "total"): x for name, x in _farming(accounts).items() if name != "capital"}
    each["emissions", "co2e"] = sector.emissions.indicators["co2e"] / 1e3, "million tonnes"
    found = {key: (per_farm * number, unit) for key, (per_farm, unit) in each.items()}
    by_head = layout.has("product", "unit", "head")
    for p in np.flatnonzero(sector.farms.production.any(axis=0)):
        unit = "million head" if by_head[p] else QUANTITY
        found["production", layout.labels("product")[p]] = accounts.farm_production[:, p], unit
    return income.regional_rows(accounts) + [
        (variable, item, region, None, value, unit)
        for (variable, item), (by_group, unit) in found.items()
        for region, value in zip(
            layout.labels("region"), layout.total("region", by_group).tolist(), strict=True
        )
    ]


def summary_rows(accounts: SectorAccounts) -> list[SummaryRow]:
    """The national results, with the prices of the port's demand area."""
    sector, solved = accounts.sector, accounts.equilibrium
    layout = sector.layout
    rows: list[SummaryRow] = []

    def add(variable: str, values: Mapping[str, Any], unit: str, scale: float = 1.0) -> None:
        rows.extend((variable, k, "", None, float(v) * scale, unit) for k, v in values.items())

    products, by_head = layout.labels("product"), layout.has("product", "unit", "head")
    quantity = np.where(by_head, "million head", QUANTITY).tolist()
    price = np.where(by_head, "NOK per head", PRICE).tolist()
    every = range(len(products))
    for variable, places, values, units in (
        ("production", every, accounts.production.sum(axis=0), quantity),
        ("consumption", layout.final, solved.consumption.sum(axis=0), quantity),
        ("net_import", every, accounts.imports - solved.exports, quantity),
        ("price", every, accounts.price[layout.port], price),
    ):
        for p, value in zip(places, values.tolist(), strict=True):
            rows.append((variable, products[p], "", None, value, units[p]))

    for variable, (per_farm, unit) in _farming(accounts).items():
        parts = layout.total("location", per_farm * solved.farms)
        by_location = dict(zip(layout.labels("location"), parts, strict=True))
        add(variable, {"total": parts.sum()} | by_location, unit)

    rows += income.summary_rows(accounts)

    budget, border = sum(accounts.budget.values()), accounts.border_support
    support = {"total": budget + border, "budget": budget, "border": border}
    add("support", support, "billion NOK", 1e-3)
    off_farm = {
        "dairy_profit": accounts.producer_surplus["dairy_profit"],
        "traders_profit": accounts.traders_profit,
    }
    # Under competition they are differences of equal amounts, and would show the solver's noise.
    off_farm = {name: round(profit, 6) + 0.0 for name, profit in off_farm.items()}
    welfare = accounts.welfare | off_farm
    if taxes := welfare.pop("other_tax_revenue", None):
        add("tax_revenue", {"total": taxes}, "billion NOK", 1e-3)
    add("welfare", welfare, "billion NOK", 1e-3)
    emitted = {name: accounts.total(t) for name, t in sector.emissions.indicators.items()}
    add("emissions", emitted, "million tonnes")
    if treated := sector.emissions.treated:
        sums = pd.DataFrame(
            {k: map(accounts.total, x) for k, x in treated.items()}, Treated._fields
        ).T
        add("measure_uptake", (sums["amount"] / sums["whole"]).fillna(0), "%", 100)
        add("climate_measures", sums[["avoided", "stored_in_soil"]].sum(), "million tonnes")
        add("climate_measures", sums[["cost"]].sum(), "billion NOK", 1e-3)
    add("self_sufficiency", accounts.self_sufficiency, "%")
    for name, (price, unit) in accounts.shadow_prices.items():
        add("shadow_price", {name: price}, unit)
    return rows


def first_year_rows(held: SectorAccounts) -> list[SummaryRow]:
    """What stands beside a long-run answer, from the accounts with volumes held."""
    names = {
        ("farm_income", "total"): "farm_income",
        ("support", "budget"): "budget",
        ("income_per_person_year", "total"): "income_per_person_year",
    }
    return [
        ("first_year", names[variable, item], region, year, value, unit)
        for variable, item, region, year, value, unit in summary_rows(held)
        if (variable, item) in names and not region
    ]


def views(rows: list[SummaryRow], product_units: Mapping[str, str]) -> list[View]:
    """The tables that the command line prints."""
    values: dict[str, dict[str, float]] = {}
    for variable, item, _, _, value, _ in rows:
        values.setdefault(variable, {})[item] = value
    units = {(variable, item): unit for variable, item, *_, unit in rows}
    markets = {name: values[name] for name in ("production", "net_import", "consumption", "price")}
    products = pd.DataFrame(markets).rename_axis("product").assign(unit=pd.Series(product_units))
    factors = {
        f"{name}, {units[name, 'total']}": values[name]
        for name in ("farms", "employment", "land_use", "capital", "farm_income")
    }
    money = {f"{item} support": value for item, value in values["support"].items()}
    if taxes := values.get("tax_revenue"):
        money["other_tax_revenue"] = taxes["total"]
    found = [
        View(
            "Markets",
            products,
            "Millions of units; prices in NOK a unit, in the demand area of the port.",
        ),
        View("Farming", pd.DataFrame(factors).T),
        View("Support and welfare", pd.DataFrame({"billion NOK": money | values["welfare"]})),
        View("Greenhouse gases", pd.DataFrame({"million tonnes": values["emissions"]})),
    ]
    if incomes := values.get(income.VARIABLE):
        by_type = {item: round(x / 1000, 1) for item, x in incomes.items() if "_" not in item}
        found.append(View("Income per family person-year", pd.DataFrame({"1000 NOK": by_type})))
    if any((uptake := values.get("measure_uptake", {})).values()):
        found.append(View("Climate measures", pd.DataFrame({"% treated": uptake})))
    if shares := values.get("self_sufficiency"):
        found.append(View("Self-sufficiency", pd.DataFrame({"% of food energy": shares})))
    if shadow := values.get("shadow_price"):
        unit = {name: units["shadow_price", name] for name in shadow}
        found.append(
            View("Shadow prices of targets", pd.DataFrame({"value": shadow, "unit": unit}))
        )
    return found
