"""Prices, trade and consumption, made so that the base year's markets clear at observed prices."""

import numpy as np
import pandas as pd

from recipes.jordmod import feed, groups, support
from recipes.jordmod.figures import (
    ACCOUNTS,
    AGENCY,
    SECOND_HAND,
    YEAR,
    accounts,
    assumed,
    assumed_rows,
    figures,
    kept,
    labels,
    product_unit,
    series,
    values,
)
from recipes.rows import rows

# The accounts' items for each product.
SALES = {
    "cow_milk": ["cow_milk"],
    "beef": ["beef_without_veal"],
    **{name: [name] for name in ("pork", "sheep_meat", "poultry_meat", "eggs", "potatoes")},
}
# The enterprises whose feed goes to each group of foods.
FED_BY = {
    ("fluid_milk", "white_cheese", "whey_cheese", "milk_powder", "butter"): ["dairy", "milk"],
    ("goat_cheese",): ["goat"],
    ("beef",): ["suckler", "bull", "beef"],
    ("sheep_meat",): ["sheep"],
    ("pork", "poultry_meat", "eggs"): ["pig", "broiler", "hen"],
}
DANISH = {
    "beef": "young cattle",
    "pork": "light pigs",
    "poultry_meat": "broilers",
    "feed_grain": "barley",
    "food_grain": "wheat",
}
TARIFF = f"The customs tariff, {SECOND_HAND}"
TARIFF_NAMES = {
    "white_cheese": "cheese_retail",
    "protein_feed": "feed_soya",
    "food_grain": "food_wheat",
}
MEAT_AND_EGGS = ["beef", "pork", "sheep_meat", "poultry_meat", "eggs"]
DAIRIES = ["fluid_milk", "white_cheese", "milk_powder", "goat_cheese", "whey_cheese"]


def _priced(
    price: pd.Series, status: str, source: str | pd.Series = "", note: str | pd.Series = ""
) -> pd.DataFrame:
    return rows(price, product_unit(price, "NOK per "), status, source, note)


def _recipes() -> pd.DataFrame:
    """What each process makes (above zero) and uses (below) of each product."""
    return values(kept("processing")).unstack(fill_value=0)


def farm_prices() -> pd.Series:
    """Value over quantity, for what farms sell and for their concentrates."""
    value, quantity = accounts("value"), accounts("quantity")
    price = {name: value[items].sum() / quantity[items].sum() for name, items in _items().items()}
    return series(price, "product") * 1000


def _items() -> dict[str, list[str]]:
    return SALES | {
        name: [item for kind, item, _ in feed.FEEDS if kind == name] for name, _, _ in feed.FEEDS
    }


def _grain_prices() -> pd.Series:
    return assumed("grain_target_price").rename_axis("product") - support.write_down()


def account_price() -> pd.DataFrame:
    """The prices of the farms' accounts."""
    price, grain = farm_prices(), _grain_prices()
    figure = f"{ACCOUNTS}: " + labels(price, "product").map(_items()).str.join(" and ")
    note = assumed("grain_target_price").map("{:.2f} less the write-down".format)
    return pd.concat(
        [
            _priced(price, "derived", figure, "value over quantity"),
            assumed_rows("account_price", "product"),
            _priced(grain, "assumed", note=note),
        ]
    )


def threshold_price() -> pd.DataFrame:
    """The price at which the tariff holds grain."""
    price = (_grain_prices() + values(kept("marketing_cost"))).dropna()
    return rows(
        price, "NOK per kg", "assumed", note="the farm price and the marketing cost", digits=6
    )


def demand_price() -> pd.DataFrame:
    """What buyers pay."""
    price = (farm_prices() + values(kept("marketing_cost"))).reindex([*MEAT_AND_EGGS, "potatoes"])
    figure = f"{ACCOUNTS}: " + labels(price, "product").map(SALES).str[0]
    note = "the farm-gate price and the assumed marketing cost"
    return pd.concat(
        [_priced(price, "derived", figure, note), assumed_rows("demand_price", "product")]
    )


def world_price() -> pd.DataFrame:
    """Danish producer prices, brought to the Norwegian border."""
    danish = pd.Series(DANISH).rename_axis("product")
    euro, share, margin = (
        assumed("exchange_rate")["euro"],
        assumed("product_share"),
        assumed("import_margin"),
    )
    price = danish.map(figures("danish_prices", "product", year=YEAR)) / 100 * euro / share + margin
    note = [
        f"over {share[p]:g}, plus {margin[p]:g} NOK; these and {euro:g} NOK a euro are assumed"
        for p in DANISH
    ]
    figure = f"Eurostat's selling prices for Denmark, {YEAR}: " + danish
    derived = _priced(
        price[danish.index].rename_axis("product"), "derived", figure, pd.Series(note, danish.index)
    )
    return pd.concat([derived, assumed_rows("world_price", "product")])


def _customs(measure: str) -> pd.Series:
    found = figures("tariffs_and_quotas", "product", measure=measure)
    return found.rename({theirs: ours for ours, theirs in TARIFF_NAMES.items()})


def tariff() -> pd.DataFrame:
    """The tariff in kroner, or that in per cent where it covers most imports."""
    world = values(world_price())
    per_cent = _customs("ad_valorem_tariff")[kept("percent_tariff")["product"]]
    kroner = _customs("specific_tariff")[world.index.drop(per_cent.index)]
    name = labels(kroner, "product")
    note = name.map(dict.fromkeys(groups.GRAINS, "lowered to meet threshold_price"))
    figure = f"{TARIFF}: specific tariff on " + name.replace(TARIFF_NAMES)
    assumption = per_cent.map("the tariff's {:g} % of an assumed world price".format)
    return pd.concat(
        [
            _priced(kroner, "published", figure, note),
            _priced(per_cent / 100 * world[per_cent.index], "assumed", note=assumption),
        ]
    )


def import_quota() -> pd.DataFrame:
    """Imports at a low tariff."""
    quota, reduced = _customs("wto_and_ldc_import_quota"), _customs("imports_at_reduced_tariff")
    figure = f"{TARIFF}: WTO and LDC quotas for "
    more, rest = quota[reduced.index] + reduced, quota.drop(reduced.index)
    return pd.concat(
        [
            rows(
                more,
                "million kg",
                "derived",
                figure + labels(more, "product"),
                "and imports at a reduced tariff",
            ),
            rows(rest, "million kg", "published", figure + labels(rest, "product")),
            assumed_rows("import_quota", "product"),
        ]
    )


def _production() -> pd.Series:
    """Million kg or litres by product."""
    product = kept("output").set_index("output")["product"]
    return groups.national(groups.outputs()).groupby(product).sum() / 1e6


def _dairy_products() -> pd.Series:
    """What dairies make of all the milk, when cheese takes what the assumed products leave."""
    recipe = _recipes().loc[DAIRIES]
    given = pd.concat(
        [assumed("consumption").drop("flour"), -_production()[["cow_milk", "goat_milk"]]]
    )
    return np.linalg.solve(recipe[given.index].T, given) @ recipe


def consumption() -> pd.DataFrame:
    """Production and quota imports."""
    quota = values(import_quota())
    home = pd.concat([_production()[MEAT_AND_EGGS], _dairy_products()[[*DAIRIES, "butter"]]])
    home["potatoes"], home["flour"] = (
        accounts("quantity")["potatoes"] / 1000,
        assumed("consumption")["flour"],
    )
    eaten = (home + quota.reindex(home.index, fill_value=0)).rename_axis("product")
    unit, name = product_unit(eaten, "million "), labels(eaten, "product")
    figure = f"{AGENCY}: " + name + f" delivered in {YEAR}"
    note = "the dairy products together use the milk delivered"
    return pd.concat(
        [
            rows(eaten[MEAT_AND_EGGS], unit, "derived", figure, "production and quota imports"),
            rows(eaten[[*DAIRIES, "butter"]], unit, "assumed", note=note),
            rows(
                eaten[["potatoes"]],
                unit,
                "derived",
                f"{ACCOUNTS}: potatoes",
                "production and assumed imports",
            ),
            rows(eaten[["flour"]], unit, "assumed"),
        ]
    )


def processing_cost() -> pd.DataFrame:
    """The margin that the base year's prices leave to each process."""
    price = values(world_price()) + values(tariff())
    for table in (account_price, threshold_price, demand_price):
        price = values(table()).combine_first(price)
    price.update(farm_prices().drop([*MEAT_AND_EGGS, "potatoes"]))  # unrounded
    feeds = list(dict.fromkeys(name for name, _, _ in feed.FEEDS))
    price[feeds] -= assumed("feed_freight")["concentrates"]
    recipe = _recipes().loc[[*DAIRIES, "flour", *feeds]]
    note = "the margin that the base year's prices leave"
    margin = rows(recipe @ price[recipe.columns], "NOK per kg or litre", "assumed", note=note)
    return pd.concat([margin, assumed_rows("processing_cost", "process")])


def _energy(quantity: pd.Series) -> pd.Series:
    """Billion kcal in so many million kg of each product."""
    return (quantity * values(kept("food_energy"))).dropna() / 1000


def diet() -> pd.DataFrame:
    """All food energy, and the Norwegian share of the foods outside the model."""
    published = figures("official_totals", source="ANIMALIA")
    energy, norwegian = (
        published.filter(like=prefix).rename(lambda item, p=prefix: item.removeprefix(p))
        for prefix in ("energy_share_", "norwegian_share_")
    )
    share, eaten = energy / energy.sum(), _energy(values(consumption()))
    inside = ["meat", "dairy", "eggs", "potatoes"]
    total = eaten.drop("flour").sum() / share[inside].sum()
    outside = (
        total * (share * norwegian / 100).drop([*inside, "grain"]).sum() / (total - eaten.sum())
    )
    figure = "Animalia: shares of food energy in 2020 to 2022"
    parts = f"meat, dairy, eggs and potatoes are {energy[inside].sum():g} parts in {energy.sum():g}"
    others = "fish, fruit, vegetables and sugar, in all the food outside the model"
    return pd.concat(
        [
            rows(
                series({"food_energy": total}, "figure"),
                "billion kcal",
                "calibrated",
                figure,
                parts,
            ),
            rows(
                series({"other_norwegian_share": outside}, "figure"),
                "share",
                "derived",
                figure,
                others,
            ),
        ]
    )


def feed_energy() -> pd.DataFrame:
    """The food energy that the mean kg of concentrates yields.

    Imported feed is concentrates, and half of those go to pigs and poultry, which make far more
    food of a feed unit than grazing animals do. Each food's energy is shared among its feeds.
    """
    home = _energy(values(consumption()).sub(values(import_quota()), fill_value=0))
    concentrates, roughage = feed.eaten()
    from_concentrates = 0.0
    for foods, eaters in FED_BY.items():
        bought, grown = (x.reindex(eaters).sum() for x in (concentrates, roughage))
        from_concentrates += home[list(foods)].sum() * bought / (bought + grown)
    each = from_concentrates * 1e9 / concentrates.sum()
    energy = series(dict.fromkeys(("feed_grain", "protein_feed"), each), "product")
    note = "the assumed energy of animal foods, by the share of concentrates in each one's feed"
    return rows(energy, "kcal per kg", "derived", f"{ACCOUNTS}: concentrates and roughage", note)
