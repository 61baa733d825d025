"""What carries the base year forward: growth, the rules already decided, and farms' moves."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from nordagri.jordmod import estimate_structure
from recipes.jordmod.figures import YEAR, assumed, figures, regions, source
from recipes.rows import rows

WAGE_YEARS = 10
IN_ROGALAND = ["jaeren", "rogaland_agder"]


def _from(year: object, rates: dict[str, float]) -> pd.Series:
    index = pd.MultiIndex.from_product([[year], list(rates)], names=["year", "quantity"])
    return pd.Series(list(rates.values()), index)


def _yearly(level: pd.Series) -> pd.Series:
    """Per cent a year, from each year of a series to its next."""
    years = -level.index.to_series().diff(-1)
    return (100 * np.expm1(-np.log(level).diff(-1) / years)).dropna()


def growth() -> pd.DataFrame:
    """Per cent a year, from each row's year on."""
    people = _yearly(figures("population", "year").sort_index())
    people = pd.concat({"population": people}, names=["quantity"]).swaplevel()
    wage, prices = (
        figures("national_series", "year", series=name)[[YEAR - WAGE_YEARS, YEAR]]
        for name in ("wage_proxy_basic_amount", "cpi")
    )
    real_wage = _from(YEAR, {"wage": _yearly(wage / prices).item()})
    projection = "Statistics Norway: the main population projection of 2024"
    history = f"NAV's basic amount over consumer prices, {YEAR - WAGE_YEARS} to {YEAR}"
    parts = [
        rows(people, "% a year", "derived", projection, digits=4),
        rows(real_wage, "% a year", "derived", history, "that this goes on is assumed", 2),
        rows(_from(YEAR, assumed("growth").to_dict()), "% a year", "assumed"),
    ]
    return pd.concat(parts)


def decided_phosphorus_limit() -> pd.DataFrame:
    """The limit from each year on. Agder shares Rogaland's, and Troms and Finnmark the general."""
    rule = source("phosphorus_limits").query("land == 'cultivated'").astype({"from_year": int})
    rule = rule.set_index(["region", "from_year"])["value"]
    limits = {r: rule["rogaland" if r in IN_ROGALAND else "rest_of_norway"] for r in regions()}
    found = pd.concat(limits, names=["region", "year"])
    return rows(found, "kg P per decare", "published", "FOR-2025-01-29-115: cultivated land")


def tables() -> Iterator[tuple[str, pd.DataFrame]]:
    """These two, and the chain that `nordagri jordmod structure` estimates."""
    found = {"growth": growth(), "decided_phosphorus_limit": decided_phosphorus_limit()}
    for name, table in (found | estimate_structure()).items():
        yield f"{YEAR}/{name}.csv", table
