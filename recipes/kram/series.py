"""The yearly series that responses and trends are estimated on: the tables of `history/`."""

import pandas as pd

from recipes.kram.base_year import crop_yields, herds
from recipes.kram.figures import BASE_YEAR, COUNTRY, THOUSAND, cited, figures, joined
from recipes.kram.prices import INDEX_SOURCE, SERIES, consumer_prices, index_of, real_selling_price

NATIONAL_CROPS = ["oats", "potatoes"]
"""These have no regional series."""
PRICED_CROPS = ["wheat", "barley", "rye", "oats", "rape", "potatoes", "sugar_beet"]
SELLING_NAMES = {
    p: SERIES[p][1] or "ware potatoes" for p in (*PRICED_CROPS, "milk", "beef", "pork")
}
REPEATED_PIGS = 2016
"""The source repeats the year before."""


def regional_areas() -> pd.DataFrame:
    """Hectares by region and year. The crop `total` is the utilised area."""
    crops = figures("crops_by_region").query("code != 'C0000'")
    crops["crop"] = crops["crop"].mask(crops["code"] == "UAA", "total")
    crops["value"] = crops["area_kha"] * THOUSAND
    source = "Eurostat apro_cpshr: {code}, {region}, {year}"
    return cited(crops, ["region", "crop", "year"], "ha", "published", source)


def national_areas() -> pd.DataFrame:
    """Hectares in the country, by year."""
    crops = figures("crops_national").assign(region=COUNTRY)
    source = "Statistics Denmark, crop areas: {crop}, {year}"
    return cited(crops, ["region", "crop", "year"], "ha", "published", source)


def area() -> pd.DataFrame:
    """By region where there is such a series."""
    national = national_areas()
    return joined(regional_areas(), national[national["crop"].isin(NATIONAL_CROPS)])


def herd() -> pd.DataFrame:
    """Cattle, cows and pigs."""
    return joined(herds().query(f"item != 'milk' and (item != 'pigs' or year != {REPEATED_PIGS})"))


def yields() -> pd.DataFrame:
    """Crops by region, and milk a cow for the country, since the regional series break."""
    crops = crop_yields().query("crop != 'pulses'").rename(columns={"crop": "activity"})
    totals = herds().pivot_table("value", "year", "item", aggfunc="sum")
    milk = (totals["milk"] / totals["dairy_cows"]).dropna().round(3).rename("value").reset_index()
    milk = milk.assign(region=COUNTRY, activity="dairy_cows")
    keys, of_crops = ["region", "activity", "year"], "Eurostat apro_cpshr: {code}, {region}, {year}"
    of_milk = "Eurostat agr_r_milkpr and apro_mt_ls_r: milk and dairy cows, all regions, {year}"
    return joined(
        cited(crops, keys, "t/ha", "derived", of_crops, "production over area"),
        cited(milk, keys, "t/head", "derived", of_milk, "milk over cows"),
    )


def real_price() -> pd.DataFrame:
    """Prices over consumer prices, 1 in the base year. A price index carries on each series."""
    feed = figures("feed_prices").set_index("year")["value"]
    real_feed = (feed / feed[BASE_YEAR] / consumer_prices()).dropna()
    of_feed = "Statistics Denmark NAIO1: farms' purchases from the food industry"
    parts = [
        _carried_on(p, real_selling_price(name), f"Eurostat selling prices: {name}", SERIES[p][2])
        for p, name in SELLING_NAMES.items()
    ]
    return pd.concat([*parts, _carried_on("feed", real_feed, of_feed, "feed, total")])


def _carried_on(product: str, real: pd.Series, source: str, index_name: str) -> pd.DataFrame:
    index, last = index_of(index_name), real.index.max()
    real_index = index["value"] / consumer_prices()
    later = index.assign(value=real[last] * real_index / real_index[last]).loc[last + 1 :]
    parts = ((real.rename("value").reset_index(), source + ", {year}"), (later, INDEX_SOURCE))
    keys, note = ["product", "year"], "over the World Bank's consumer prices"
    return pd.concat(
        cited(frame.assign(product=product).round(4), keys, "index", "derived", figure, note)
        for frame, figure in parts
    )


def incentive() -> pd.DataFrame:
    """A crop's rivals count by their shares of the other crops' area in the first year."""
    areas = area()
    first = areas["year"].min()
    hectares = areas[areas["year"] == first].groupby("crop")["value"].sum()[PRICED_CROPS]
    shares = {crop: hectares.drop(crop) / hectares.drop(crop).sum() for crop in PRICED_CROPS}
    weights = -pd.concat(shares, names=["activity", "product"]).round(4)
    texts = f"the table history/area: {{product}}, {first}", "share of the rival crops' area"
    rivals = cited(weights.reset_index(), ["activity", "product"], "weight", "derived", *texts)
    return joined(figures("given/incentive"), rivals)
