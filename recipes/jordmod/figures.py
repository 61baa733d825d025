"""The source figures of the base year, the assumptions, and the tables that are kept by hand."""

from functools import cache
from pathlib import Path

import pandas as pd

from recipes.rows import read, rows
from recipes.runner import DATA

YEAR = 2024
PERIOD = f"{YEAR - 1}-{YEAR + 1} mean"
"""The period of the sector's accounts and of the crop areas."""
HARVEST_YEARS = range(YEAR - 5, YEAR + 1)

SOURCES = Path(__file__).parent / "sources"
AGENCY = "Landbruksdirektoratet's open data"
SECOND_HAND = "as held in today's Jordmod"
ACCOUNTS = f"Totalkalkylen, {PERIOD}, {SECOND_HAND}"
FARM = ["farm_type", "size", "region"]


@cache
def source(name: str) -> pd.DataFrame:
    """A file of `sources/`."""
    return read(SOURCES / f"{name}.csv")


def figures(file: str, by: str | list[str] = "item", **where: object) -> pd.Series:
    """The values of a source file's rows that match `where`."""
    found = source(file)
    for column, wanted in where.items():
        found = found[found[column].astype(str) == str(wanted)]
    if found.empty:
        raise LookupError(f"{file}.csv has no rows with {where}")
    return found.set_index(by)["value"]


def accounts(measure: str) -> pd.Series:
    """The sector's `quantity`, `value` or `support`, by item."""
    return figures("sector_accounts", period=PERIOD, measure=measure)


def assumed(name: str) -> pd.Series:
    """An assumption, by item."""
    return figures("assumptions", name=name)


def assumed_rows(name: str, key: str) -> pd.DataFrame:
    """The assumptions that go into the table of that name as they are."""
    found = source("assumptions").query("name == @name").set_index("item").rename_axis(key)
    return rows(found["value"], found["unit"], "assumed", note=found["note"].fillna(""))


def kept(name: str, year: int = YEAR) -> pd.DataFrame:
    """A set or table of the model that no recipe makes."""
    return read(DATA / "jordmod" / str(year) / f"{name}.csv")


def values(table: pd.DataFrame) -> pd.Series:
    """A table's values by its keys."""
    return table.set_index(list(table.columns[: table.columns.get_loc("value")]))["value"]


def series(figures: dict[str, float], key: str) -> pd.Series:
    """Values by the labels of one key."""
    return pd.Series(figures).rename_axis(key)


def labels(found: pd.Series, key: str) -> pd.Series:
    """Each row's label for a key, from which to make its unit, source or note."""
    return pd.Series(found.index.get_level_values(key), found.index)


def product_unit(found: pd.Series, prefix: str, key: str = "product") -> pd.Series:
    """Units such as `NOK per litre`, by the unit of each row's product or output."""
    return prefix + labels(found, key).map(kept(key).set_index(key)["unit"])


def regions() -> pd.Index:
    """The regions, in the model's order."""
    return pd.Index(kept("region")["region"])


def by_region(found: pd.Series) -> pd.DataFrame:
    """Values by region and item as a grid, without the holdings that have no known place."""
    return found.unstack().reindex(regions()).fillna(0)
