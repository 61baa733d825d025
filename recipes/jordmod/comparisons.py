"""The published figures that the validation sets beside the base run."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from recipes.jordmod import groups, markets, rents
from recipes.jordmod.figures import (
    ACCOUNTS,
    AGENCY,
    HARVEST_YEARS,
    YEAR,
    accounts,
    assumed,
    figures,
    kept,
    source,
)
from recipes.rows import rounded, rows

# The model's schemes, the accounts' items, and whether the calibration aims at them.
SUPPORT = [
    ("headage", ["headage"], ""),
    ("area + landscape + deduction", ["area_and_landscape"], ""),
    ("dairy_operating + suckler_operating", ["operating_payment"], ""),
    ("pasture + outfield", ["grazing"], "yes"),
    ("relief", ["relief"], ""),
    ("regional", ["district_milk", "district_meat", "district_eggs"], ""),
]
REFERENCE_TYPES = {
    "organic_dairy": "dairy",
    "pigs_and_grain": "pig",
    "poultry_meat_and_crops": "broiler",
}
GASES = {
    "co2e": ("Aggregate GHGs", 1000, "million tonnes"),
    "methane": ("CH4", 1, "thousand tonnes"),
    "nitrous_oxide": ("N2O", 1, "thousand tonnes"),
}


def _support() -> Iterator[tuple[str, float, str, str]]:
    """The model's schemes, their sum, whether it was a target, and the accounts' items."""
    paid, to_buyers = accounts("support"), figures("industry_support_paid", "scheme", year=YEAR)
    for name, items, target in SUPPORT:
        yield name, paid[items].sum(), target, ", ".join(items)
    on_grain = to_buyers["grain_price_write_down"] + to_buyers["food_grain_support"]
    basic, other = paid["basic_and_quality_support"], paid["other_support"] + paid["tax_allowance"]
    yield "basic", basic + on_grain, "in part", "basic_and_quality_support, with that on grain"
    yield "other", other - on_grain, "yes", "tax_allowance, other_support less that on grain"


def _totals() -> Iterator[tuple[str, str, float, str, str, str]]:
    for name, value, target, items in _support():
        yield "support", name, value, "million NOK", target, f"{ACCOUNTS}: {items}"
    shares = figures("official_totals", period=YEAR - 1)
    for name, suffix in (("total", ""), ("on_norwegian_feed", "_on_norwegian_feed")):
        share = shares[f"self_sufficiency{suffix}"]
        yield "self_sufficiency", name, share, "%", "in part", f"NIBIO, for {YEAR - 1}"
    emitted = figures("emission_inventory", "gas")
    inventory = "Norway's inventory for 2019, 2021 submission"
    for name, (gas, scale, unit) in GASES.items():
        yield "emissions", name, emitted[gas] / scale, unit, "", inventory
    prices = markets.farm_prices()
    for name, (item,) in markets.SALES.items():
        yield "farm_price", name, prices[name], "NOK per kg or litre", "yes", f"{ACCOUNTS}: {item}"


def totals() -> pd.DataFrame:
    """National figures."""
    columns = ["variable", "item", "value", "unit", "target", "source"]
    table = pd.DataFrame(_totals(), columns=columns)
    return table.assign(value=rounded(table["value"]))


def price_level() -> pd.DataFrame:
    """Consumer prices, with which an answer can be restated in another year's NOK."""
    past = figures("national_series", "year", series="cpi").sort_index()
    result = source("income_measure").query("year > @YEAR").set_index(["item", "year"])["value"]
    nominal = "annual_result_without_tax_allowance"
    later = result[nominal] / result[f"{nominal}_{YEAR}_prices"]
    budget = "Budsjettnemnda's Totalkalkyle of April 2026: its result in current and fixed prices"
    parts = [
        rows(past / past[YEAR], "index", "derived", "The World Bank: consumer prices in Norway"),
        rows(later, "index", "derived", budget, "preliminary, or a budget", digits=4),
    ]
    return pd.concat(parts)


def regional() -> pd.DataFrame:
    """Herds and deliveries by region."""
    product = kept("output").set_index("output")["product"]
    sold = groups.deliveries()[groups.OUTPUTS].T.groupby(product, sort=False).sum().T
    unit, years = "million kg or litres", f"{HARVEST_YEARS[0]} to {HARVEST_YEARS[-1]}"
    parts = [
        (
            "animals",
            groups.regional_herds().drop(columns="suckler_goat") / 1e3,
            "1000 head",
            f"animals on 1 March {YEAR}",
        ),
        ("farm_production", sold / 1e6, unit, f"deliveries in {YEAR}"),
        ("farm_production", groups.regional_grain() / 1e6, unit, f"mean deliveries of {years}"),
    ]
    table = pd.concat(
        rounded(groups.listed(grid.T.rename_axis("item"), "region"), 6)
        .reset_index(name="value")
        .assign(variable=variable, unit=unit, source=f"{AGENCY}: {figure}")
        for variable, grid, unit, figure in parts
    )
    return table[["variable", "item", "region", "value", "unit", "source"]]


def incomes() -> pd.DataFrame:
    """Income per family person-year in the sector and on the reference farms."""
    found, share = rents.result(), assumed("share_in_model")
    allowance, whole = found["tax_allowance_effect"], found["annual_result_with_tax_allowance"]
    inside = (whole - allowance) * share["annual_result"] / share["family_labour"] + allowance
    figure = f"{rents.RESULT}: annual result with the tax allowance"
    farms = [
        ("the sector", "", np.nan, "", whole, "", figure),
        ("the sector without horticulture", "", np.nan, "", round(inside, -2), "yes", figure),
    ]
    region = kept("region").set_index("region")["payment_zone"]
    for farm in source("reference_farms").query("year == @YEAR and group == 'all'").itertuples():
        size = farm.size * (assumed("pork_per_breeding_pig")["pig"] if "pigs" in farm.type else 1)
        zones = re.findall(r"\d\w?", str(farm.region))
        name = f"{farm.reference_farm}: {farm.type.replace('_', ' ')}"
        name += f", {farm.size:g} {farm.size_unit}" if farm.size > 0 else ""
        name += f", zones {' '.join(zones)}" if zones else ""
        kind, regions = REFERENCE_TYPES.get(farm.type, farm.type), region.index[region.isin(zones)]
        target = "" if farm.type == "organic_dairy" else "yes"  # the model has no organic premium
        figure = f"The state's offer of May 2026: reference farm {farm.reference_farm}, {YEAR}"
        farms.append((name, kind, size, " ".join(regions), farm.value, target, figure))
    columns = ["farm", "farm_type", "size", "regions", "value", "target", "source"]
    return pd.DataFrame(farms, columns=columns)
