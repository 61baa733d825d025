"""The published figures that the validation sets beside the base run."""

import re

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
from recipes.rows import rounded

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


def totals() -> pd.DataFrame:
    """National figures."""
    paid = accounts("support")
    on_grain = figures("industry_support_paid", "scheme", year=YEAR)[
        ["grain_price_write_down", "food_grain_support"]
    ].sum()
    support = [(name, paid[items].sum(), items, target) for name, items, target in SUPPORT]
    support += [
        (
            "basic",
            paid["basic_and_quality_support"] + on_grain,
            ["basic_and_quality_support, with that on grain"],
            "in part",
        ),
        (
            "other",
            paid["other_support"] + paid["tax_allowance"] - on_grain,
            ["tax_allowance", "other_support less that on grain"],
            "yes",
        ),
    ]
    found = [
        ("support", name, value, "million NOK", target, f"{ACCOUNTS}: {', '.join(items)}")
        for name, value, items, target in support
    ]
    shares = figures("official_totals", period=YEAR - 1)
    for name, item in {
        "total": "self_sufficiency",
        "on_norwegian_feed": "self_sufficiency_on_norwegian_feed",
    }.items():
        found.append(
            ("self_sufficiency", name, shares[item], "%", "in part", f"NIBIO, for {YEAR - 1}")
        )
    emitted = figures("emission_inventory", "gas")
    for name, (gas, scale, unit) in GASES.items():
        found.append(
            (
                "emissions",
                name,
                emitted[gas] / scale,
                unit,
                "",
                "Norway's inventory for 2019, 2021 submission",
            )
        )
    for name, (item,) in markets.SALES.items():
        found.append(
            (
                "farm_price",
                name,
                markets.farm_prices()[name],
                "NOK per kg or litre",
                "yes",
                f"{ACCOUNTS}: {item}",
            )
        )
    table = pd.DataFrame(found, columns=["variable", "item", "value", "unit", "target", "source"])
    return table.assign(value=rounded(table["value"]))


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
