"""The farms' land and its yields. Areas are known by region, and are spread over the groups."""

from functools import cache

import pandas as pd

from recipes.jordmod import groups
from recipes.jordmod.figures import (
    ACCOUNTS,
    AGENCY,
    HARVEST_YEARS,
    PERIOD,
    SECOND_HAND,
    accounts,
    assumed,
    figures,
    kept,
    labels,
    regions,
    source,
    values,
)
from recipes.rows import rows

GRASS = [
    "cultivated_grass_grazed",
    "cultivated_grass_mown",
    "surface_cultivated_grazed",
    "surface_cultivated_mown",
    "infield_pasture",
]
WHEAT, PULSES = ["feed_wheat", "food_wheat"], ["peas", "oilseeds"]
GRAIN = [*WHEAT, *PULSES, "barley", "oats", "feed_rye", "food_rye", "other_grain"]
AREAS = f"Crop areas by region, {PERIOD}, {SECOND_HAND}"


def _area(crops: list[str]) -> pd.Series:
    return groups.crop_areas()[crops].sum(axis=1)


def in_region(mean_farm: pd.DataFrame | pd.Series) -> pd.DataFrame | pd.Series:
    """The sum over the farms of each region."""
    return mean_farm.mul(groups.counts(), axis=0).groupby("region").sum().reindex(regions())


def _roughage_need() -> pd.Series:
    """The feed units that the mean farm's herds eat."""
    need = values(kept("roughage_need"))
    animal = kept("enterprise").set_index("enterprise")["counted_by"]
    return groups.herds()[animal[need.index]] @ need.to_numpy()


def _relative_yields() -> pd.Series:
    """Sheep farms get less from a decare than dairy farms. Real applications tell how much less."""
    sample = source("roughage_per_animal").set_index("farm_type")["ratio_of_sums_weighted"]
    animal = kept("enterprise").set_index("enterprise")["counted_by"][sample.index]
    need = (_roughage_need() * groups.counts()).groupby("farm_type").sum()[sample.index]
    head = groups.herds().mul(groups.counts(), axis=0).groupby("farm_type").sum()
    area = sample * [head.loc[kind, name] for kind, name in animal.items()]
    return need / area / (need.sum() / area.sum())


def _grass_need() -> pd.Series:
    """The herds' need, as feed units that their land would give at the region's yield."""
    return _roughage_need() / labels(groups.counts(), "farm_type").map(_relative_yields()).fillna(1)


def _grass_for_sale() -> pd.Series:
    sells = labels(groups.counts(), "farm_type") == "roughage"
    return sells * assumed("grass_for_sale")["roughage"]


@cache
def yields() -> pd.DataFrame:
    """By region: grass yields what herds eat, and crops keep 1998's pattern between regions."""
    then = values(kept("crop_yield", 1998)).unstack().reindex(regions())
    harvest, grain = groups.regional_grain(), then[list(groups.GRAINS)].copy()
    grain["food_grain"] = grain["food_grain"].where(grain["food_grain"] > 0, grain["feed_grain"])
    grain = grain.astype(float).where(harvest > 0, 0)
    # The areas and the deliveries draw some regions differently, but agree by demand area.
    demand_area = kept("region").set_index("region")["demand_area"]
    needed = (harvest / grain).sum(axis=1).groupby(demand_area).transform("sum")
    grain = grain.mul(needed / _area(GRAIN).groupby(demand_area).transform("sum"), axis=0)

    grass = in_region(_grass_need()) / (_area(GRASS) - in_region(_grass_for_sale()))
    potatoes = accounts("quantity")["potatoes"] * 1000 / (then["potatoes"] @ _area(["potatoes"]))
    found = grain.assign(roughage=grass, potatoes=then["potatoes"] * potatoes)
    return found[["roughage", "feed_grain", "food_grain", "potatoes"]]


@cache
def areas() -> pd.DataFrame:
    """The mean farm's decares by harvest."""
    counts = groups.counts()
    harvest = groups.grain().assign(roughage=_grass_need())
    land = (harvest / yields().reindex(counts.index, level="region")).fillna(0)
    land["roughage"] += _grass_for_sale()
    growers = counts[labels(counts, "farm_type") == "potato"]
    land["potatoes"] = _area(["potatoes"]).reindex(growers.index, level="region") / growers
    return land.fillna(0)[yields().columns]


def farm_area() -> pd.DataFrame:
    """The mean farm's land."""
    land = groups.listed(areas(), "harvest")
    crop = dict.fromkeys(groups.GRAINS, "grain") | {"roughage": "grass", "potatoes": "potatoes"}
    return rows(land, "decare", "derived", f"{AREAS}: " + labels(land, "harvest").map(crop))


def crop_yield() -> pd.DataFrame:
    """Yields by region."""
    found = yields().rename_axis(columns="harvest").stack()
    years = f"{HARVEST_YEARS[0]} to {HARVEST_YEARS[-1]}"
    grain = "kg", f"{AGENCY}: grain delivered in {years}", "over the area; seed grain is left out"
    texts = dict.fromkeys(groups.GRAINS, grain) | {
        "roughage": ("feed unit", f"{AREAS}: grass", "the herds' need over their area"),
        "potatoes": (
            "kg",
            f"{ACCOUNTS}: potatoes",
            "1998's regional pattern, scaled to the harvest",
        ),
    }
    text = labels(found, "harvest").map(texts).str
    return rows(found, text[0] + " per decare", "derived", text[1], text[2])


def relative_yield() -> pd.DataFrame:
    """A type's yield of roughage over its region's."""
    figure = f"{AGENCY}: roughage area for each animal in a sample of applications"
    return rows(_relative_yields(), "factor", "derived", figure, "the herds' need over that area")


def harvests() -> pd.DataFrame:
    """The mean farm's feed units of roughage, and kg of grain and potatoes."""
    grown = areas() * yields().reindex(areas().index, level="region")
    grown["roughage"] *= labels(groups.counts(), "farm_type").map(_relative_yields()).fillna(1)
    grown["grain"] = grown["feed_grain"] + grown["food_grain"]
    return grown[["roughage", "grain", "potatoes"]]


def land() -> pd.DataFrame:
    """The most land of each class that could be farmed."""
    used, reserve = in_region(areas()) / 1e6, assumed("land_in_reserve")
    arable = used.drop(columns="roughage").sum(axis=1)
    classes = pd.DataFrame(
        {"all": used.sum(axis=1), "arable": arable, "food_grain": used["food_grain"]}
    )
    most = (classes * reserve).rename_axis(columns="land_class").stack()
    note = labels(most, "land_class").map(reserve).map("{:g} times what is in use".format)
    return rows(most, "million decares", "assumed", note=note)


def paid_area() -> pd.DataFrame:
    """The part of each harvest's area that is paid as a crop."""
    used, weight = in_region(areas()), figures("counting_rules", "rule")["infield_weight"]
    grass = 1 - (1 - weight) * _area(["infield_pasture"]) / _area(GRASS)
    wheat = _area(WHEAT) / _area(GRAIN) * (used["feed_grain"] + used["food_grain"])
    feed_wheat = (wheat - used["food_grain"]).clip(lower=0) / used["feed_grain"]
    derived = [
        ("roughage", "roughage", grass, "grass", f"infield pasture counts {weight:g}"),
        ("wheat", "feed_grain", feed_wheat, "wheat", "the wheat that is not sold for food"),
        ("pulses", "feed_grain", _area(PULSES) / _area(GRAIN), "peas and oilseeds", ""),
    ]
    whole = [
        ("grain", "feed_grain"),
        ("grain", "food_grain"),
        ("potatoes", "potatoes"),
        ("wheat", "food_grain"),
    ]
    parts = [
        rows(share, "share", "derived", f"{AREAS}: {figure}", note).assign(
            crop=crop, harvest=harvest
        )
        for crop, harvest, share, figure, note in derived
    ]
    ones = rows(pd.Series(1.0, regions()), "share", "assumed")
    parts += [ones.assign(crop=crop, harvest=harvest) for crop, harvest in whole]
    return (
        pd.concat(parts)
        .sort_index(kind="stable")
        .set_index(["region", "crop", "harvest"])
        .reset_index()
    )


def spreading_share() -> pd.DataFrame:
    """The part of the grass that counts as land to spread manure on."""
    limit = figures("phosphorus_limits", "land", region="norway")
    weight = limit["approved_infield_pasture"] / limit["cultivated_with_documented_balance"]
    approved = assumed("approved_for_manure")["infield_pasture"]
    share = 1 - (1 - approved * weight) * _area(["infield_pasture"]) / _area(GRASS)
    note = f"an assumed {approved:g} of it is approved, and counts {weight:.2f} by the 2025 limits"
    return rows(share, "share", "derived", f"{AREAS}: infield pasture", note)


def zone_share() -> pd.DataFrame:
    """How a region's municipalities lie in the zones of the area payment."""
    places = source("municipality_zones").rename(columns={"area_zone": "payment_zone"})
    share = places.groupby("region")["payment_zone"].value_counts(normalize=True)
    # Versions of pandas put equal shares in different orders.
    share = share.sort_index().sort_values(kind="stable").iloc[::-1].loc[regions()]
    figure = f"The area zone of each municipality, {SECOND_HAND}"
    return rows(share, "share", "derived", figure, "the share of the region's municipalities")


def municipality() -> pd.DataFrame:
    """Each municipality's region and zone, under its present and its former number."""
    places = source("municipality_zones").rename(columns={"area_zone": "payment_zone"})
    now = places.assign(municipality=places["municipality_2024"], description="")
    now = now.set_index("municipality")[["region", "payment_zone", "description"]]
    now.update(source("municipality_exceptions").set_index("municipality"))
    number = places.dropna(subset="municipality_2020").set_index("municipality_2020")
    renamed = number["municipality_2024"][~number.index.isin(now.index)]
    before = now.loc[renamed].assign(description=[f"{new} from 2024" for new in renamed])
    both = pd.concat([now, before.set_axis(renamed.index)]).sort_index()
    return both.rename(lambda code: f"{code:04.0f}").rename_axis("municipality").reset_index()
