"""Prices as observed, and the normal prices that markets clear around."""

from itertools import accumulate

import pandas as pd

from recipes.kram.base_year import base_area, base_herd, base_yield
from recipes.kram.figures import BASE_YEAR, cited, constant, figures, joined
from recipes.rows import rounded

MILLION = 1e6
TO_A_TONNE = {"DKK/100kg": 10, "DKK/head": 1, "EUR/100 kg": 10, "EUR/100 kg live": 10, "EUR/t": 1}

# For each product: its name in LPRIS10, in Eurostat's selling prices, and in Eurostat's indices.
SERIES = {
    "wheat": ("wheat", "wheat", "wheat"),
    "barley": ("barley", "barley", "barley"),
    "rye": ("rye", "rye", "rye"),
    "oats": ("", "oats", "oats"),
    "other_cereals": ("triticale", "wheat", "wheat"),
    "rape": ("rape", "rape", "rape"),
    "pulses": ("dried peas", "", "pulses"),
    "potatoes": ("", "", "table potatoes"),
    "sugar_beet": ("", "sugar beet", "sugar beet"),
    "seed": ("", "", "seed crops"),
    "horticulture": ("", "", ""),
    "protein_feed": ("", "", "straight feed"),
    "milk": ("milk, actual fat", "milk, actual fat", "milk"),
    "beef": ("beef, weighted", "young cattle", "cattle"),
    "pork": ("pig carcass, weighted", "light pigs", "pigs"),
    "sow_meat": ("sow carcass", "light pigs", "pigs"),
    "eggs": ("", "", "eggs"),
    "poultry_meat": ("broilers", "broilers", "poultry"),
    "weaners": ("piglet 7 kg", "light pigs", "pigs"),
    "piglets": ("piglet 30 kg", "light pigs", "pigs"),
}
# An input with no index follows consumer prices.
MACHINERY = "machinery for crop production (purchase)"
INPUTS = {
    "seed": "seed",
    "pesticides": "pesticides",
    "drying": "heating fuel",
    "machinery": MACHINERY,
    "energy": "energy and lubricants",
    "veterinary": "veterinary",
    "maintenance": "",
    "insurance_and_other": "",
}
FACTORS = {
    "nitrogen": "nitrogen fertiliser",
    "phosphorus": "phosphorus fertiliser",
    "potassium": "potassium fertiliser",
    "baling": MACHINERY,
    "hired_labour": "",
    "family_labour": "",
}
INDEX_SOURCE = "Eurostat agricultural price indices: {code} {name}, {year}"
FOLLOWS = "follows consumer prices"


def index_of(name: str) -> pd.DataFrame:
    """One of Eurostat's price indices of outputs or inputs, by year."""
    files, columns = (
        ("output_price_indices", "input_price_indices"),
        ["code", "name", "year", "value"],
    )
    indices = pd.concat(figures(file).set_axis(columns, axis=1) for file in files)
    return indices[indices["name"] == name].set_index("year", drop=False).rename_axis(None)


def consumer_prices() -> pd.Series:
    """1 in the base year. It runs as far as the farm prices do, at the end by assumption."""
    level = figures("consumer_prices").set_index("year")["index_2020"]
    for year in range(level.index.max() + 1, figures("output_price_indices")["year"].max() + 1):
        level[year] = level[year - 1] * (1 + constant("latest_inflation"))
    return (level / level[BASE_YEAR]).round(4).rename("value")


def price_level() -> pd.DataFrame:
    """General prices from the base year on."""
    level = consumer_prices().loc[BASE_YEAR:].reset_index()
    known = level[level["year"].isin(figures("consumer_prices")["year"])]
    rise = f"{100 * constant('latest_inflation'):g} % on the year before"
    return joined(
        cited(known, ["year"], "index", "published", "World Bank consumer prices: Denmark, {year}"),
        cited(level, ["year"], "index", "assumed", note=rise),
    )


def _input_indices(key: str, names: dict[str, str], keys: list[str]) -> pd.DataFrame:
    parts = []
    for label, name in names.items():
        if name:
            index = index_of(name).assign(**{key: label})
            index["value"] /= index["value"][BASE_YEAR]
            parts.append(cited(index, keys, "index", "derived", INDEX_SOURCE, "nominal"))
        else:
            index = consumer_prices().loc[BASE_YEAR:].reset_index().assign(**{key: label})
            parts.append(cited(index, keys, "index", "assumed", note=FOLLOWS))
    return pd.concat(parts)


def observed_input_price() -> pd.DataFrame:
    """Indices of the other inputs, in each year's money."""
    return _input_indices("input", INPUTS, ["input", "year"])


def observed_factor_price() -> pd.DataFrame:
    """Indices of fertiliser and labour, in each year's money."""
    return _input_indices("factor", FACTORS, ["year", "factor"])


def _unit_values() -> pd.DataFrame:
    """Potatoes and eggs have no price that fits all their output, so the accounts give one."""
    output = figures("accounts_by_region").groupby("code")["eur_million"].sum()
    area, harvest = (t.set_index(["crop", "region"])["value"] for t in (base_area(), base_yield()))
    poultry = base_herd().query("item == 'poultry'")["value"].sum()
    frame = pd.DataFrame({"product": ["potatoes", "eggs"], "code": ["AM050000", "AM122000"]})
    tonnes = [
        area["potatoes"] @ harvest["potatoes"],
        poultry * constant("hens_share") * constant("eggs_per_hen"),
    ]
    value = frame["code"].map(output) * MILLION * constant("kroner_per_euro") / tonnes
    source, note = "Eurostat aact_eaa01_r: {code}, {year}", "output over the assumed production"
    frame = frame.assign(value=value, year=BASE_YEAR)
    return cited(frame, ["product", "year"], "DKK/t", "derived", source, note)


def _quoted_prices() -> pd.DataFrame:
    """Statistics Denmark's prices, and Eurostat's where the base year lacks one."""
    keys, parts = ["product", "year"], [_unit_values(), figures("given/observed_price")]
    danish = figures("producer_prices").rename(columns={"product": "name"})
    danish["value"] = danish["mean_of_months"] * danish["unit"].map(TO_A_TONNE)
    danish["unit"] = danish["unit"].replace("DKK/100kg", "DKK/t")
    selling = figures("selling_prices").query(f"year == {BASE_YEAR}")
    selling = selling.rename(columns={"product": "name"})
    selling["value"] *= selling["unit"].map(TO_A_TONNE) * constant("kroner_per_euro")
    for product, (danish_name, selling_name, _) in SERIES.items():
        if danish_name:
            own = danish[danish["name"] == danish_name].assign(product=product)
            source = "Statistics Denmark LPRIS10: {lpris10_id} {name}, {year}"
            parts.append(cited(own, keys, "{unit}", "derived", source, "mean of months"))
        if selling_name:
            own = selling[selling["name"] == selling_name].assign(product=product)
            source = "Eurostat selling prices: {name}, {year}"
            parts.append(cited(own, keys, "DKK/t", "derived", source, "converted from euros"))
    table = joined(*parts)
    return table.assign(value=rounded(table["value"]))


def _next_price(price: float, rise: float) -> float:
    return float(f"{price * rise:.5g}")


def observed_price() -> pd.DataFrame:
    """Each product's quoted prices, carried on from the last of them with its price index."""
    keys, parts = ["product", "year"], [quoted := _quoted_prices()]
    for last in quoted.drop_duplicates("product", keep="last").to_dict("records"):
        product, year = last["product"], last["year"]
        if name := SERIES[product][2]:
            index = index_of(name)
            texts = "derived", INDEX_SOURCE, f"chained from the price of {year}"
        else:
            index = consumer_prices().to_frame().assign(year=lambda frame: frame.index)
            texts = "assumed", "", FOLLOWS
        later = index.loc[year + 1 :].assign(product=product)
        rises = (index["value"] / index["value"].shift()).loc[year + 1 :]
        later["value"] = list(accumulate(rises, _next_price, initial=last["value"]))[1:]
        parts.append(cited(later, keys, last["unit"], *texts))
    return joined(*parts)


def real_selling_price(name: str) -> pd.Series:
    """One of Eurostat's selling prices less inflation, by year. It is 1 in the base year."""
    price = figures("selling_prices").set_index(["product", "year"])["value"][name]
    return (price / price[BASE_YEAR] / consumer_prices()).dropna().round(4)


def world_price() -> pd.DataFrame:
    """A normal price is a mean of the real prices up to the base year, the latest weighing most."""
    weight, base = constant("normal_price_weight"), _quoted_prices().query(f"year == {BASE_YEAR}")
    parts = [figures("given/world_price")]
    for row in base.to_dict("records"):
        if name := SERIES[row["product"]][1]:
            real = real_selling_price(name).loc[:BASE_YEAR]
            row["value"] *= real.ewm(alpha=weight, adjust=False).mean().iloc[-1]
            row["source"] += f"; Eurostat selling prices: {name}, {real.index[0]}-{BASE_YEAR}"
            row["note"] = f"a mean of real prices, in which each new year weighs {weight}"
        parts.append(pd.DataFrame([row]).drop(columns="year"))
    table = joined(*parts)
    return table.assign(value=rounded(table["value"]))
