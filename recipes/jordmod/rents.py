"""What land and quota rent for, and how farms are financed."""

import pandas as pd

from recipes.jordmod import groups
from recipes.jordmod.figures import (
    YEAR,
    accounts,
    assumed,
    assumed_rows,
    figures,
    kept,
    series,
    source,
    values,
)
from recipes.jordmod.land import GRAIN, GRASS
from recipes.rows import rows

RESULT = f"Budsjettnemnda's Totalkalkyle of April 2026, for {YEAR}"
_SURVEY = "Landbruksdirektoratet's survey of land rents"


def result() -> pd.Series:
    """The sector's account as the negotiations have it, by item."""
    return figures("income_measure", year=YEAR, status="accounts")


def _in_regions(rent: pd.Series, kind: str) -> pd.Series:
    """The mean over the places that stand for each region."""
    places = source("rent_places").set_index("region")[kind].str.split("; ")
    return places.map(lambda names: rent[names].mean())


def observed_rent() -> pd.DataFrame:
    """Grassland by its quality in each region, what grain pays on top, and milk quota."""
    good, poor = (
        _in_regions(figures("land_rent", "region", use=f"grass_{kind}_land"), "land")
        for kind in ("good", "poor")
    )
    country = figures("land_rent", "use", region="norway", year=2022)
    share = kept("region").set_index("region")["location"].map(assumed("good_land"))
    grass = groups.crop_areas()[GRASS]
    grain = groups.crop_areas()[GRAIN].sum(axis=1)
    pasture = grass["infield_pasture"] / grass.sum(axis=1)
    cultivated = share * good + (1 - share) * poor
    land = (1 - pasture) * cultivated + pasture * poor.clip(upper=country["infield_pasture"])
    on_top = cultivated * country["grain"] * grain.sum() / (cultivated @ grain) - land
    quota = _in_regions(figures("quota_rent", "region"), "quota")
    mixed = "good and poor land in assumed shares, and infield pasture by its area"
    arable = (
        "on top of the rent of all land: the national rent of grain land, varied as that of grass"
    )
    parts = {
        "all": rows(land, "NOK per decare", "derived", f"{_SURVEY}: grass, 2023", mixed, 3),
        "arable": rows(on_top, "NOK per decare", "derived", f"{_SURVEY}: grain, 2022", arable, 3),
        "milk_quota": rows(
            quota, "NOK per litre", "derived", "Melkebørsen: rents by county, 2018", digits=3
        ),
    }
    table = pd.concat(parts, names=["limit", "row"]).sort_index(level="row", sort_remaining=False)
    return table.reset_index("limit").set_index(["region", "limit"]).reset_index()


def farm_finance() -> pd.DataFrame:
    """Debt and its price, and what the tax allowance is worth."""
    found, rate = result(), result()["interest_rate"] / 100
    capital = accounts("quantity")[["building_capital", "machine_capital"]].sum()
    premium = rate - values(assumed_rows("factor_price", "price"))["interest_rate"]
    worth = found["tax_allowance_effect"] * found["family_person_years"] / 1e6
    derived = [
        ("debt_share", found["interest_on_debt"] / rate / capital, "share", "interest_on_debt",
         "the debt that it implies, over buildings and machinery"),
        ("loan_premium", premium, "per year", "interest_rate", "less the real rate of the model"),
        ("allowance_value", worth / accounts("support")["tax_allowance"], "factor",
         "tax_allowance_effect", "over the tax that the state forgoes"),
    ]  # fmt: skip
    parts = [
        rows(series({name: value}, "figure"), unit, "derived", f"{RESULT}: {item}", note)
        for name, value, unit, item, note in derived
    ]
    return pd.concat([*parts, assumed_rows("farm_finance", "figure")])
