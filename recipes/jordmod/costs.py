"""What labour and capital cost, from the sector's accounts."""

import pandas as pd

from recipes.jordmod import groups, land
from recipes.jordmod.figures import (
    ACCOUNTS,
    YEAR,
    accounts,
    assumed,
    assumed_rows,
    figures,
    kept,
    labels,
    series,
    values,
)
from recipes.rows import rows

ASSETS = {"buildings": "building", "machinery": "machine"}


def asset_life() -> pd.DataFrame:
    """Assets are half worn on average, so they last twice the stock over its depreciation."""
    item = pd.Series(ASSETS).rename_axis("asset")
    life = (
        2
        * (item + "_capital").map(accounts("quantity"))
        / (item + "_depreciation").map(accounts("value"))
    )
    figure = f"{ACCOUNTS}: " + item + "_capital and " + item + "_depreciation"
    derived = rows(life, "year", "derived", figure, "twice the stock over its depreciation")
    return pd.concat([derived, assumed_rows("asset_life", "asset")])


def farm_norm() -> pd.DataFrame:
    """The hours in a person-year, and assumed norms."""
    hours = figures("income_measure", year=YEAR, status="rule")["hours_per_person_year"]
    figure = f"The negotiations' hours in a person-year, {YEAR}"
    published = rows(series({"person_year": hours}, "norm"), "hour", "published", figure)
    return pd.concat([published, assumed_rows("farm_norm", "norm")])


def factor_price() -> pd.DataFrame:
    """The wage and the rate of interest."""
    hours = accounts("quantity")["labour"] * values(kept("farm_norm"))["person_year"]
    wage = series({"hired_wage": accounts("value")["labour"] * 1000 / hours}, "price")
    derived = rows(
        wage, "NOK per hour", "derived", f"{ACCOUNTS}: labour", "its cost over its hours"
    )
    return pd.concat([derived, assumed_rows("factor_price", "price")])


def overhead() -> pd.DataFrame:
    """Below a certain size, a farm's constant costs shrink with it."""
    farms, counted_by = groups.counts(), kept("enterprise").set_index("enterprise")["counted_by"]
    area = land.areas().assign(grain=lambda area: area["feed_grain"] + area["food_grain"])
    has = pd.concat([groups.herds(), groups.outputs(), area], axis=1)
    size = pd.Series([has.loc[farm, counted_by[farm[0]]] for farm in farms.index], farms.index)
    by = ["farm_type", "size"]
    mean = (size * farms).groupby(by, sort=False).sum() / farms.groupby(by, sort=False).sum()
    full = labels(mean, "farm_type").map(assumed("full_overhead_from"))
    note = full.map("in proportion to size, up to {:g}".format).where(mean < full, "")
    return rows((mean / full).clip(upper=1), "factor", "assumed", note=note)
