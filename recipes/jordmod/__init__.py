"""JORDMOD's tables of 2024. Each function listed here makes the table that has its name."""

from collections.abc import Iterator

import pandas as pd

from recipes.jordmod import (
    comparisons,
    cost_fit,
    costs,
    feed,
    groups,
    land,
    markets,
    outlook,
    payment_rounds,
    rents,
    support,
)
from recipes.jordmod.figures import YEAR

# fmt: off
RECIPES = (
    groups.farm_count, groups.farm_herd, groups.farm_output, groups.milk_quota,
    land.farm_area, land.crop_yield, land.land, land.paid_area, land.zone_share, land.municipality,
    land.spreading_share, land.relative_yield,
    feed.herd_input, feed.fertiliser_use, feed.fertiliser_price,
    support.basic_support, support.regional_support, support.other_support, support.grazing,
    markets.account_price, markets.threshold_price, markets.demand_price, markets.world_price,
    markets.tariff, markets.import_quota, markets.consumption, markets.processing_cost,
    markets.diet, markets.feed_energy,
    rents.observed_rent, rents.farm_finance,
    payment_rounds.counting_rule,
    costs.asset_life, costs.farm_norm, costs.factor_price, costs.overhead,
)
# fmt: on


def tables() -> Iterator[tuple[str, pd.DataFrame]]:
    """Each table's path under data/jordmod, and its rows."""
    yield from payment_rounds.tables()
    for recipe in RECIPES:
        yield f"{YEAR}/{recipe.__name__}.csv", recipe()
    yield from outlook.tables()
    yield from cost_fit.tables()
    yield f"published/incomes_{YEAR}.csv", comparisons.incomes()
    yield "published/price_level.csv", comparisons.price_level()
    yield f"published/totals_{YEAR}.csv", comparisons.totals()
    yield f"published/regions_{YEAR}.csv", comparisons.regional()
