"""The published figures that results are set beside. No run reads them."""

import numpy as np
import pandas as pd

from recipes.kram.figures import BASE_YEAR, cited, constant, figures

REGIONAL = {
    "cereals": "AM010000",
    "milk": "AM121000",
    "pigs": "AM112000",
    "feed": "AM206000",
    "fertiliser": "AM203000",
    "value_added": "AM260000",
}
NATIONAL = {"wages": "wages", "operating_result": "entrepreneurial income"}
FULL_TIME = {
    "dairy_farm_result": "dairy, conventional",
    "pig_farm_result": "pigs",
    "poultry_farm_result": "poultry",
}


def _items(names: dict[str, str], values: pd.Series) -> pd.DataFrame:
    frame = pd.DataFrame({"item": list(names), "name": list(names.values()), "year": BASE_YEAR})
    return frame.assign(value=frame["name"].map(values))


def totals() -> pd.DataFrame:
    """The base year's accounts and results by farm, and the inventory's flows."""
    base = f"year == {BASE_YEAR}"
    regional = figures("accounts_by_region").query(base).groupby("code")["eur_million"].sum()
    national = figures("accounts_national").query(base).set_index("item")["value"]
    results = figures("farm_results").query(base).set_index("farm_type")["value"]
    sums = _items(REGIONAL, (regional * constant("regional_kroner_per_euro")).round())
    incomes = _items(NATIONAL, (national * constant("kroner_per_euro")).round())
    of_sums = "Eurostat aact_eaa01_r: {name}, all regions, {year}"
    of_incomes = "Eurostat aact_eaa01: {name}, {year}"
    of_farms = "Statistics Denmark, Regnskabsstatistik for jordbrug {year}: {name}"
    farms, note = _items(FULL_TIME, results), "full-time farms, before pay to the owner"
    given = figures("given/totals")
    fitted = np.where(sums["item"] == "value_added", "yes", "no")
    parts = [
        cited(sums, ["item"], "million DKK", "derived", of_sums).assign(fitted=fitted),
        given,
        cited(incomes, ["item"], "million DKK", "derived", of_incomes).assign(
            fitted=["yes", "in part"]
        ),
        cited(farms, ["item"], "million DKK/farm", "published", of_farms, note).assign(
            fitted="in part"
        ),
    ]
    return pd.concat(parts)[given.columns]
