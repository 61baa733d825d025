"""The levels after the base year that `projection` is anchored to."""

import pandas as pd

from nordagri.kram.inputs.schema import SCHEMA
from recipes.kram.base_year import counted, herds
from recipes.kram.figures import BASE_YEAR, COUNTRY, THOUSAND, cited, figures, joined
from recipes.kram.series import national_areas, regional_areas
from recipes.rows import read

KEYS = ["region", "item", "year", "variable"]
INVENTORY = "Klimastatus og -fremskrivning 2025"


def observed_level() -> pd.DataFrame:
    """Every year after the base year that the statistics cover."""
    herd = herds()
    is_milk = herd["item"] == "milk"
    farms = counted("holdings").drop(columns="item").rename(columns={"farm_class": "item"})
    parts = [
        _areas(),
        herd[~is_milk].assign(variable="animals"),
        _finishers(herd),
        herd[is_milk].assign(variable="production"),
        farms.assign(variable="farms"),
        _mineral_nitrogen(),
        _uptake(),
    ]
    columns = [*KEYS, "value", "unit", "status", "source", "note"]
    return pd.concat(joined(part[columns]) for part in parts).query(f"year > {BASE_YEAR}")


def _areas() -> pd.DataFrame:
    """Statistics Denmark's totals, which agree with the base year, in Eurostat's shares."""
    national, regional = national_areas(), regional_areas().query("crop != 'total'")
    totals = national[["crop", "year", "value"]].rename(columns={"value": "total"})
    scaled = regional.merge(totals, on=["crop", "year"])
    share = scaled["value"] / scaled.groupby(["crop", "year"])["value"].transform("sum")
    scaled = scaled.assign(
        value=(share * scaled["total"]).round(),
        status="derived",
        note="scaled to Statistics Denmark's total",
    )
    table = pd.concat([national, scaled, regional]).drop_duplicates(["region", "crop", "year"])
    return table.rename(columns={"crop": "item"}).assign(variable="area")


def _inventory() -> pd.DataFrame:
    """The years that the official projection reports as history, with a column for each item."""
    history = figures("official_projection").query("kind == 'history'")
    return history.pivot_table("value", "year", "item")


def _national(values: pd.Series, item: str, variable: str) -> pd.DataFrame:
    frame = values.dropna().rename("value").reset_index()
    return frame.assign(region=COUNTRY, item=item, variable=variable)


def _finishers(herd: pd.DataFrame) -> pd.DataFrame:
    """The survey counts all pigs together. The inventory shows that fewer of them are fattened."""
    names = {"sows": "sows", "piglets produced": "piglets", "finishers produced": "finishers"}
    kept = _inventory()[list(names)].rename(columns=names)
    split = read(SCHEMA.file("herd_split")).set_index("animal")["value"]
    places = kept / kept.loc[BASE_YEAR] * split[kept.columns]
    pigs = herd.query("item == 'pigs'").groupby("year")["value"].sum()
    head = (pigs * places["finishers"] / places.sum(axis=1)).round()
    source = f"Eurostat apro_mt_ls_r: pigs, {{year}}; {INVENTORY}: sows and pigs produced, {{year}}"
    note = "all pigs, times the finishers' share of the places"
    return cited(_national(head, "finishers", "animals"), KEYS, "head", "derived", source, note)


def _mineral_nitrogen() -> pd.DataFrame:
    used = figures("sector_series").set_index(["item", "year"])["value"]["mineral nitrogen"]
    source = "Eurostat, use of mineral fertiliser: nitrogen, {year}"
    frame = _national(used / THOUSAND, "mineral", "nitrogen")
    return cited(frame, KEYS, "thousand tonnes", "published", source)


def _uptake() -> pd.DataFrame:
    inventory = _inventory()
    catch_crops = _national(inventory["catch crops"], "total", "catch_crops")
    share = THOUSAND * inventory["slurry to biogas"] / inventory["liquid manure"]
    biogas = _national(share.round(3), "biogas", "adoption")
    of_biogas = f"{INVENTORY}: slurry to biogas over liquid manure, {{year}}"
    return pd.concat(
        [
            cited(catch_crops, KEYS, "ha", "published", f"{INVENTORY}: catch crops, {{year}}"),
            cited(biogas, KEYS, "share", "derived", of_biogas),
        ]
    )
