"""The base year's farms, crops, herds and rents."""

import pandas as pd

from recipes.kram.figures import BASE_YEAR, COUNTRY, THOUSAND, cited, figures, joined

FARM_CLASSES = {
    "field_crops": ["FT1", "FT6", "FT9"],
    "horticulture": ["FT2", "FT3"],
    "grazing_livestock": ["FT4"],
    "granivores": ["FT5"],
    "mixed": ["FT7", "FT8"],
}
CENSUS_ITEMS = {
    "holdings": ("holdings", "holdings"),
    "land": ("uaa_ha", "ha"),
    "livestock_units": ("lsu", "LSU"),
    "work_units": ("awu", "AWU"),
}
CROP_CODES = {
    "wheat": ["C1110"],
    "barley": ["C1300"],
    "rye": ["C1200"],
    "oats": ["C1400"],
    "other_cereals": ["C1500", "C1600_1700_1900"],
    "rape": ["I1110"],
    "pulses": ["P0000"],
    "potatoes": ["R1000"],
    "sugar_beet": ["R2000"],
    "seed": ["E0000"],
    "fodder_beet": ["R9000"],
    "maize": ["G3000"],
    "whole_crop": ["G9000"],
    "rotation_grass": ["G1000"],
    "permanent_grass": ["J0000"],
    "fallow": ["Q0000"],
}
YEARS_IN_A_MEAN_YIELD = 4


def _sums(
    frame: pd.DataFrame, by: str, column: str, key: str, codes: dict[str, list[str]]
) -> pd.DataFrame:
    """For each label of `key`, the sum of its codes by region and year."""
    parts = []
    for label, own in codes.items():
        sums = frame[frame[by].isin(own)].groupby(["region", "year"])[column].sum()
        status = "published" if len(own) == 1 else "derived"
        part = sums.rename("value").reset_index()
        parts.append(part.assign(**{key: label}, code=" + ".join(own), status=status))
    return pd.concat(parts)


def counted(item: str) -> pd.DataFrame:
    """One item of every farm census, by region and farm class."""
    column, unit = CENSUS_ITEMS[item]
    sums = _sums(figures("farms_by_type"), "farm_type", column, "farm_class", FARM_CLASSES)
    keys = ["region", "farm_class", "year", "item"]
    source = "Eurostat ef_m_farmleg: {item} of {code}, {region}, {year}"
    return cited(sums.assign(item=item), keys, unit, "{status}", source)


def census() -> pd.DataFrame:
    """Holdings in each census, and the other items in the base year."""
    table = joined(*map(counted, CENSUS_ITEMS))
    return table[(table["item"] == "holdings") | (table["year"] == BASE_YEAR)]


def base_area() -> pd.DataFrame:
    """The census's crops. What is left of the utilised area is `other_crops`."""
    areas = figures("census_crops").query(f"year == {BASE_YEAR} and region != '{COUNTRY}'")
    named = _sums(areas, "code", "ha", "crop", CROP_CODES)
    rest = _sums(areas, "code", "ha", "crop", {"other_crops": ["UAA"]})
    rest["value"] -= rest["region"].map(named.groupby("region")["value"].sum())
    keys, source = ["region", "crop"], "Eurostat ef_lus_allcrops: {code}, {region}, {year}"
    return joined(
        cited(named, keys, "ha", "{status}", source),
        cited(rest, keys, "ha", "derived", source, "utilised area less the other crops"),
    )


def crop_yields() -> pd.DataFrame:
    """Tonnes a hectare, by region and year, where the harvest is given."""
    crops = figures("crops_by_region").query("yield_t_ha > 0 and code != 'C0000'")
    return crops.rename(columns={"yield_t_ha": "value"})


def base_yield() -> pd.DataFrame:
    """The base year's yields. A crop whose harvest is missing gets its mean of the years before."""
    yields, first = crop_yields(), BASE_YEAR - YEARS_IN_A_MEAN_YIELD
    before = yields[yields["year"].between(first, BASE_YEAR - 1)]
    means = before.groupby(["region", "crop", "code"])["value"].mean().round(2).reset_index()
    keys, source = ["region", "crop"], "Eurostat apro_cpshr: {code}, {region}, "
    observed = yields[yields["year"] == BASE_YEAR]
    return joined(
        cited(observed, keys, "t/ha", "derived", source + "{year}", "production over area"),
        cited(means, keys, "t/ha", "derived", f"{source}{first}-{BASE_YEAR - 1}", "the mean"),
        figures("given/base_yield"),
    )


def herds() -> pd.DataFrame:
    """Head, and tonnes of milk, by region and year."""
    frame = figures("herds_by_region")
    is_milk = frame["item"] == "milk"
    frame = frame.assign(
        name=frame["item"],
        item=frame["item"].replace("other_cows", "suckler_cows"),
        value=frame["value"] * THOUSAND,
        unit=is_milk.map({True: "t", False: "head"}),
        code=is_milk.map({True: "agr_r_milkpr", False: "apro_mt_ls_r"}),
    )
    source = "Eurostat {code}: {name}, {region}, {year}"
    return cited(frame, ["region", "item", "year"], "{unit}", "published", source)


def base_herd() -> pd.DataFrame:
    """Cattle, pigs and milk from the yearly surveys, and poultry from the census."""
    poultry = figures("census_poultry").query(f"year == {BASE_YEAR}").assign(item="poultry")
    regions = poultry[poultry["region"] != COUNTRY]
    rest = poultry.set_index("region")["value"][COUNTRY] - regions["value"].sum()
    hidden = regions[regions["value"].isna()].assign(value=rest)
    keys, source = ["region", "item"], "Eurostat ef_lsk_main: {code}, {region}, {year}"
    return joined(
        herds().query(f"year == {BASE_YEAR}").drop(columns="year"),
        cited(hidden, keys, "head", "derived", source, "the country less the other regions"),
        cited(regions, keys, "head", "published", source),
    )


def base_land_rent() -> pd.DataFrame:
    """The rent of arable land and permanent grass together."""
    rents = figures("land_rents").query(f"year == {BASE_YEAR} and region != '{COUNTRY}'")
    source = "Eurostat apri_lrnt: {land}, {region}, {year}"
    return cited(rents, ["region"], "DKK/ha", "published", source, "arable and permanent grass")
