"""The report's results. Only calibration and validation read them."""

from collections.abc import Mapping
from functools import cache

import pandas as pd

from nordagri.jordmod.inputs.schema import SCHEMA

Figures = Mapping[tuple[str, ...], float]


def _read(name: str, *keys: str) -> pd.DataFrame:
    file = SCHEMA.folder / "published" / f"{name}.csv"
    return pd.read_csv(file, encoding="utf-8", index_col=list(keys))


@cache
def farm_results() -> Figures:
    """Table V9.10: each model farm's result in NOK."""
    return (1000 * _read("farms", "farm_type", "size", "region")["value"]).to_dict()


@cache
def active_farms() -> Figures:
    """Table 4.3: the number of farms in the base run, by farm type and size."""
    return _read("active_farms", "farm_type", "size")["value"].to_dict()


@cache
def runs() -> Mapping[str, Figures]:
    """The printed figures of each scenario, by variable and item."""
    values = _read("results", "scenario", "variable", "item")["value"]
    return {name: part.droplevel(0).to_dict() for name, part in values.groupby(level=0, sort=False)}


def regions() -> pd.Series:
    """Tables V9.6 to V9.8: the base run's rents, labour, land and production by region."""
    return _read("regions", "variable", "item", "region")["value"]


def farm_account() -> pd.DataFrame:
    """Table 2.2: the S dairy and beef farm in the west."""
    return _read("farm_account", "section", "line")
