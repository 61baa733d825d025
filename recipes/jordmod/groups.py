"""The farm groups: their number, herds and deliveries, from the agency's sums by group."""

from functools import cache

import pandas as pd

from recipes.jordmod.figures import (
    AGENCY,
    FARM,
    HARVEST_YEARS,
    PERIOD,
    YEAR,
    assumed,
    by_region,
    figures,
    kept,
    labels,
    product_unit,
    regions,
    source,
)
from recipes.rows import rows

ANIMALS = {
    "dairy_cow": "dairy_cows",
    "suckler_cow": "suckler_cows",
    "young_cattle": "other_cattle",
    "goat": "dairy_goats",
    "suckler_goat": "suckler_goats",
    "sheep": "sheep",
    "sow": "sows",
    "hen": "hens",
}
SLAUGHTERED = {"slaughter_pig": "pork", "broiler": "poultry_meat"}
OUTPUTS = [
    "cow_milk",
    "goat_milk",
    "beef",
    "pork",
    "sheep_meat",
    "goat_meat",
    "poultry_meat",
    "eggs",
]
GRAINS = {
    "feed_grain": ["feed_wheat_rye_triticale", "barley", "oats", "peas_oilseeds"],
    "food_grain": ["food_wheat_rye"],
}
_TYPES = {"hens": "hen", "other": "roughage"}
_WITH_XS = ("dairy", "suckler", "sheep", "grain")


def crop_areas() -> pd.DataFrame:
    """Decares by region and crop."""
    return by_region(figures("crop_area_by_region", ["region", "item"], period=PERIOD)) * 1000


def deliveries(year: int = YEAR) -> pd.DataFrame:
    """Kg or litres by region and product."""
    return by_region(figures("deliveries_by_region", ["region", "item"], year=year)) * 1000


def regional_herds() -> pd.DataFrame:
    """Head by region and animal."""
    counted = by_region(figures("animals_by_region", ["region", "item"], year=YEAR))
    return pd.DataFrame({animal: counted[column] for animal, column in ANIMALS.items()})


def regional_grain() -> pd.DataFrame:
    """The mean harvest in kg, by region; a single year's says more of the weather than of farms."""
    return sum(_grain(deliveries(year)) for year in HARVEST_YEARS) / len(HARVEST_YEARS)


def _grain(delivered: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame({name: delivered[kinds].sum(axis=1) for name, kinds in GRAINS.items()})


@cache
def group_sums() -> pd.DataFrame:
    """The source's sums by the model's groups, with the farms that deliver nothing added."""
    sums = source(f"farm_groups_{YEAR}")
    sums = sums[sums["region"].isin(regions())].replace({"farm_type": _TYPES})
    sizes = kept("size")["size"]
    rank = sums.groupby("farm_type")["size_from"].rank(method="dense").astype(int)
    sums["size"] = (rank - sums["farm_type"].isin(_WITH_XS)).map(sizes)
    sums = sums.set_index(FARM).select_dtypes("number")

    added, potatoes = assumed("added_farms"), crop_areas()["potatoes"]
    grass = sums.index.isin(["roughage"], "farm_type")
    untyped = sums.loc[grass, "holdings"]
    sums.loc[grass, "holdings"] += (added["roughage"] * untyped / untyped.sum()).round().astype(int)
    growers = (added["potato"] * potatoes / potatoes.sum()).round().to_frame("holdings")
    sums = pd.concat([sums, pd.concat({("potato", "s"): growers}, names=FARM)]).fillna(0)
    order = pd.MultiIndex.from_product(
        [kept("farm_type")["farm_type"], sizes, regions()], names=FARM
    )
    return sums.loc[order[order.isin(sums.index)]]


def counts() -> pd.Series:
    """The farms in each group."""
    return group_sums()["holdings"]


def per_farm(sums: pd.DataFrame, totals: pd.DataFrame) -> pd.DataFrame:
    """Each group's mean, once the groups of a region are scaled to its totals.

    They differ a little, as the source merges small groups across regions and leaves out a
    region's figure where it has few holdings.
    """
    scale = (totals / sums.groupby("region").sum()).reindex(sums.index, level="region")
    return (sums * scale).div(counts(), axis=0).where(sums > 0, 0)[sums.columns]


@cache
def outputs() -> pd.DataFrame:
    """The mean farm's milk, meat and eggs."""
    return per_farm(group_sums()[OUTPUTS], deliveries()[OUTPUTS])


def grain() -> pd.DataFrame:
    """The mean farm's grain in a mean harvest, kg."""
    sums = _grain(group_sums())
    # The weather decides which wheat is fit for food, so growers of feed wheat get some food grain.
    sums["food_grain"] += (
        group_sums()["feed_wheat_rye_triticale"] * assumed("fit_for_food")["wheat"]
    )
    return per_farm(sums, regional_grain())


@cache
def herds() -> pd.DataFrame:
    """The mean farm's animals. Those slaughtered in the year follow from its meat."""
    sums = pd.DataFrame({animal: group_sums()[column] for animal, column in ANIMALS.items()})
    weight = assumed("carcass_weight")
    slaughtered = {animal: outputs()[meat] / weight[animal] for animal, meat in SLAUGHTERED.items()}
    return per_farm(sums, regional_herds()).assign(**slaughtered)


def national(mean_farm: pd.DataFrame) -> pd.Series:
    """The sum over all farms."""
    return mean_farm.mul(counts(), axis=0).sum()


def listed(grid: pd.DataFrame, key: str) -> pd.Series:
    """The cells above zero, one a row."""
    cells = grid.rename_axis(columns=key).stack()
    return cells[cells > 0]


def farm_count() -> pd.DataFrame:
    """Farms by group."""
    added = labels(counts(), "farm_type").isin(assumed("added_farms").index)
    note = "most have neither animals nor grain, and are placed by assumption"
    observed = rows(counts()[~added], "farms", "derived", f"{AGENCY}: holdings by group, {YEAR}")
    return pd.concat([observed, rows(counts()[added], "farms", "assumed", note=note)])


def farm_herd() -> pd.DataFrame:
    """The mean farm's animals."""
    head = listed(herds(), "animal")
    figure = {animal: f"{column} on 1 March {YEAR}" for animal, column in ANIMALS.items()}
    figure |= {animal: f"{meat} delivered in {YEAR}" for animal, meat in SLAUGHTERED.items()}
    return rows(head, "head", "derived", f"{AGENCY}: " + labels(head, "animal").map(figure))


def farm_output() -> pd.DataFrame:
    """The mean farm's deliveries."""
    sold = listed(outputs(), "output")
    figure = f"{AGENCY}: " + labels(sold, "output") + f" delivered in {YEAR}"
    return rows(sold, product_unit(sold, "", "output"), "derived", figure)


def milk_quota() -> pd.DataFrame:
    """Quotas by region were not found, so all regions fill the same share of theirs."""
    filled = assumed("quota_filled")["cow_milk"]
    note = f"deliveries over {filled:g}, the share of the quotas that was filled in 2022"
    return rows(deliveries()["cow_milk"] / filled / 1e6, "million litres", "assumed", note=note)
