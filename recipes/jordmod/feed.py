"""Concentrates and fertiliser, scaled so that the farms use what the sector's accounts record."""

import pandas as pd

from recipes.jordmod import groups, land
from recipes.jordmod.figures import ACCOUNTS, accounts, assumed, kept, labels, values
from recipes.rows import rows

# The feed, the item of the accounts, and the enterprises that share it.
FEEDS = [
    ("cattle_feed", "dairy_concentrates", ["milk"]),
    ("cattle_feed", "other_ruminant_concentrates", ["beef", "sheep", "goat"]),
    ("pig_feed", "pig_feed", ["pig"]),
    ("poultry_feed", "poultry_feed", ["hen", "broiler"]),
]
FERTILISERS = ["mineral_nitrogen", "mineral_phosphorus", "mineral_potassium", "lime"]


def herd_input() -> pd.DataFrame:
    """Concentrates for a unit of each enterprise."""
    enterprise, quantity = kept("enterprise").set_index("enterprise"), accounts("quantity") * 1000
    total = pd.concat([groups.national(groups.herds()), groups.national(groups.outputs())])
    # The accounts' feed also goes to the pork and eggs that are delivered to no packer.
    total.update(quantity[["pork", "poultry_meat", "eggs"]])
    note = "a feed unit is taken as a kg; the split of a feed between herds is assumed"
    parts = []
    for feed, item, eaters in FEEDS:
        guess = assumed("concentrates").reindex(eaters, fill_value=1)
        size = total[enterprise.loc[eaters, "counted_by"]].to_numpy()
        use = guess * quantity[item] / (guess @ size)
        use.index = pd.MultiIndex.from_product([eaters, [feed]], names=["enterprise", "product"])
        unit = "kg per " + labels(use, "enterprise").map(enterprise["unit"])
        parts.append(rows(use, unit, "calibrated", f"{ACCOUNTS}: {item}", note))
    return pd.concat(parts)


def eaten() -> tuple[pd.Series, pd.Series]:
    """Kg of concentrates and feed units of roughage in the whole country, by enterprise."""
    total = pd.concat([groups.national(groups.herds()), groups.national(groups.outputs())])
    size = kept("enterprise").set_index("enterprise")["counted_by"].map(total)
    concentrates = values(herd_input()).groupby(level="enterprise").sum()
    return (size * concentrates).dropna(), (size * values(kept("roughage_need"))).dropna()


def _fertiliser() -> pd.Series:
    """Kg for a unit harvested, by crop."""
    then = values(kept("fertiliser_use", 1998))
    mix = pd.Series({"roughage": then["dairy", "roughage"], **then["potato"]})
    nitrogen = values(kept("crop_emission")).xs("fertiliser_nitrogen", level="coefficient")
    bought = (
        accounts("quantity")["mineral_nitrogen"] * assumed("share_in_model")["mineral_nitrogen"]
    )
    return mix * bought * 1000 / (mix * nitrogen * groups.national(land.harvests())).sum()


def _on_every_farm(by_crop: pd.Series) -> pd.Series:
    enterprises = kept("farm_type")["enterprise"]
    return pd.concat(dict.fromkeys(enterprises, by_crop), names=["enterprise", "crop"])


def fertiliser_use() -> pd.DataFrame:
    """Fertiliser and lime for a unit harvested."""
    note = f"1998's mix, scaled to {100 * assumed('share_in_model')['mineral_nitrogen']:g} % of it"
    use, unit = _on_every_farm(_fertiliser()), "kg per kg or feed unit"
    return rows(use, unit, "calibrated", f"{ACCOUNTS}: mineral_nitrogen", note)


def fertiliser_price() -> pd.DataFrame:
    """The price at which that fertiliser costs what the accounts say."""
    share, use = assumed("share_in_model")["fertiliser_cost"], _fertiliser()
    price = (
        accounts("value")[FERTILISERS].sum()
        * share
        * 1e6
        / (use @ groups.national(land.harvests()))
    )
    figure, note = f"{ACCOUNTS}: {', '.join(FERTILISERS)}", f"{100 * share:g} % of their cost"
    return rows(
        _on_every_farm(pd.Series(price, use.index)), "NOK per kg", "calibrated", figure, note
    )
