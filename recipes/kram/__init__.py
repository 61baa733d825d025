"""KRAM's tables of statistics, and the estimates made from them."""

from collections.abc import Iterator

import pandas as pd

from recipes.kram import (
    base_year,
    coast,
    estimates,
    norms,
    observed_levels,
    prices,
    published,
    series,
)

RECIPES = {
    "census": base_year.census,
    "base_area": base_year.base_area,
    "base_yield": base_year.base_yield,
    "base_herd": base_year.base_herd,
    "base_land_rent": base_year.base_land_rent,
    "observed_level": observed_levels.observed_level,
    "price_level": prices.price_level,
    "observed_price": prices.observed_price,
    "observed_input_price": prices.observed_input_price,
    "observed_factor_price": prices.observed_factor_price,
    "world_price": prices.world_price,
    "history/area": series.area,
    "history/herd": series.herd,
    "history/yield": series.yields,
    "history/real_price": series.real_price,
    "history/incentive": series.incentive,
    "published/totals": published.totals,
    "policy": norms.policy,
    "crop_parameter": norms.crop_parameter,
    "nles5_parameter": norms.nles5_parameter,
}


def tables() -> Iterator[tuple[str, pd.DataFrame]]:
    """Each table's path under `data/kram`, and its rows."""
    # The catchments are one of the sets that the other recipes read.
    yield from coast.tables()
    for name, recipe in RECIPES.items():
        yield f"{name}.csv", recipe()
    yield from estimates.tables()
