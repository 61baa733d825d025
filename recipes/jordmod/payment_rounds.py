"""The rules of each round of production payments.

`payment_rates.csv` has the rates that many farms' payments confirm. `payment_rates_added.csv`
has the same layout, and fills or corrects them with rates found on few farms, and assumed ones.
`payment_rates_2025.csv` has rates as published, which no payment has tested yet.
A rate that none gives is carried from the round before.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any

import pandas as pd

from recipes.jordmod.figures import AGENCY, YEAR, assumed_rows, figures, kept, regions, source
from recipes.jordmod.groups import ANIMALS
from recipes.rows import rows

KEYS = {
    "area_rate": ("payment_zone", "crop", "tier"),
    "landscape_rate": ("crop",),
    "headage_rate": ("region", "animal", "tier"),
    "small_dairy_rate": ("animal", "tier"),
    "dairy_operating_rate": ("payment_zone", "animal", "tier"),
    "suckler_operating_rate": ("payment_zone", "animal", "tier"),
    "relief_rate": ("animal", "tier"),
    "pasture_rate": ("grazer",),
    "outfield_rate": ("grazer",),
    "payment_limit": ("limit",),
}
TIERED = ("area", "headage", "small_dairy", "dairy_operating", "suckler_operating")
NORMS = {"roughage_norm": "stock", "infield_norm": "stock", "fodder_norm": "fodder"}
# The model's labels for the source's objects; any other object is a label itself.
LABELS = {theirs: ours for ours, theirs in ANIMALS.items()} | {
    "pigs_slaughtered": "slaughter_pig",
    "broilers_slaughtered": "broiler",
    "turkeys_slaughtered": "turkey",
    "horses": "horse",
    "bee_colonies": "bee_colony",
    "cattle_horses_on_pasture": "large",
    "cattle_horses_on_outfield": "large",
    "sheep_goats_on_pasture": "small",
    "sheep_goats_on_outfield": "small",
    "roughage_area": "roughage",
    "grain_area": "grain",
    "potato_area": "potatoes",
    "vegetable_area": "vegetables",
    "fruit_area": "fruit",
    "berry_area": "berries",
    "wheat_area_supplement": "wheat",
    "pulse_area_supplement": "pulses",
    "eligible_area": "roughage grain potatoes vegetables fruit berries green_manure",
}
LIMITS = {
    ("headage", "ceiling"): "headage_ceiling",
    ("relief", "ceiling"): "relief_ceiling",
    ("relief", "minimum"): "relief_minimum",
    ("deduction", "holding"): "deduction",
    ("suckler_operating", "minimum"): "suckler_minimum",
    ("small_dairy", "minimum"): "small_dairy_minimum",
}
RECOVERED = f"Recovered from {AGENCY} on payments"
CREDIT = {
    "LDIR-PT": RECOVERED,
    "JM-RATES": "Today's Jordmod (K. Mittenzwei), after the agricultural agreement",
    "JM-RATES; LDIR-PT": f"Today's Jordmod (K. Mittenzwei), tested on {AGENCY} on payments",
    "LDIR-RATES25": "Landbruksdirektoratet's final rates",
    "LDIR-RATES25-PLACED": "Landbruksdirektoratet's final rates",
    "DERIVED": "What ends the grant at 51 cows, by Landbruksdirektoratet's final rates",
}
UNTESTED = {
    "LDIR-RATES25": ("published", "not tested on real payments"),
    "LDIR-RATES25-PLACED": ("published", "placed in this row by inference; not tested"),
    "DERIVED": ("derived", "not tested on real payments"),
}
"""The status and note of a rate that no farm is known to have been paid."""
WEAK = 5
"""A rate that fewer farms confirm is marked."""
_TEXTS = ["value", "unit", "status", "source", "note"]


@cache
def _rates() -> pd.DataFrame:
    """The files together, each row with its status, its source in words, and its note."""
    rates, added = source("payment_rates"), source("payment_rates_added")
    tested = rates["farms_tested"].map(" of {:.0f}".format, na_action="ignore").fillna("")
    note = rates["farms_matched"].map("met on {:.0f}".format) + tested + " farms"
    note[rates["farms_matched"] < WEAK] += "; weakly supported"
    new = source("payment_rates_2025")
    new = new.assign(
        status=new["source"].map(UNTESTED).str[0], note=new["source"].map(UNTESTED).str[1]
    )
    rates = pd.concat([rates.assign(note=note), added, new], ignore_index=True)
    rates["tested"] = rates["status"].isna()
    figure = rates["year"].astype(str) + ", " + rates["scheme"] + ", " + rates["object"]
    return rates.assign(
        status=rates["status"].fillna(
            rates["source"].notna().map({True: "derived", False: "assumed"})
        ),
        source=rates["source"].map(CREDIT) + ": " + figure,
        unit=rates["unit"].str.replace("holding", "farm"),
        label=rates["object"].replace(LABELS),
    )


@cache
def _tiers(scheme: str, label: str) -> list[float]:
    """Where each tier starts. All rounds share them, so a round may pay two tiers alike."""
    rates = _rates()
    return sorted(set(rates["tier_from"][(rates["scheme"] == scheme) & (rates["label"] == label)]))


def _places(key: str, zones: Any) -> list[str]:
    """The zones or regions that a rate is for: all, where it names none."""
    if key == "payment_zone":
        return zones.split() if isinstance(zones, str) else list(kept(key)[key])
    zone = {"north_norway": "north", "jaeren": "jaeren"}
    return [r for r in regions() if not isinstance(zones, str) or zone.get(r, "south") in zones]


def _cells(rate: Any) -> Iterator[tuple[str, tuple[Any, ...]]]:
    """The table and the keys that a source row fills."""
    if (rate.scheme, rate.object) in LIMITS:
        yield "payment_limit", (LIMITS[rate.scheme, rate.object],)
        return
    table = f"{rate.scheme}_rate"
    keys = KEYS[table]
    for label in rate.label.split():
        own = [(label, tier) for tier in _tiers_paid(rate, label)] if "tier" in keys else [(label,)]
        for key in own:
            if len(key) == len(keys):
                yield table, key
            else:
                yield from ((table, (place, *key)) for place in _places(keys[0], rate.zone))


def _tiers_paid(rate: Any, label: str) -> list[int]:
    """A published rate may span tiers that earlier rounds paid differently."""
    starts = _tiers(rate.scheme, label)
    if rate.tested:
        return [starts.index(rate.tier_from) + 1]
    inside = [start >= rate.tier_from and not start >= rate.tier_to for start in starts]
    return [tier for tier, is_paid in enumerate(inside, start=1) if is_paid]


@cache
def _round(year: int) -> dict[tuple[str, tuple[Any, ...]], tuple[Any, ...]]:
    """The value and texts of each cell of a round's tables."""
    rates, cells = _rates(), {}
    if year > rates["year"].min():
        for cell, (value, unit, status, credit, note) in _round(year - 1).items():
            if cell[1][0].endswith("_minimum"):  # a rule, and not a rate that each round sets
                cells[cell] = value, unit, status, credit, note
            elif cell[0] != "payment_limit":  # a ceiling that no farm shows is taken to be gone
                carried = note if str(note).startswith("carried") else f"carried from {year - 1}"
                cells[cell] = value, unit, "assumed", "", carried
    for rate in rates[rates["year"] == year].itertuples():
        cells |= dict.fromkeys(_cells(rate), tuple(getattr(rate, name) for name in _TEXTS))
    return cells


def rate_table(name: str, year: int) -> pd.DataFrame:
    """One table of a round."""
    found = [(*key, *texts) for (table, key), texts in _round(year).items() if table == name]
    keys = list(KEYS[name])
    table = pd.DataFrame(found, columns=[*keys, *_TEXTS])
    order = {key: list(dict.fromkeys(table[key])) for key in keys}
    order |= {key: list(kept(key)[key]) for key in ("region", "payment_zone", "animal")}
    return table.sort_values(keys, key=lambda column: column.map(order[column.name].index))


def tier_table(scheme: str) -> pd.DataFrame:
    """Where each tier of a scheme ends."""
    key, rates = KEYS[f"{scheme}_rate"][-2], _rates()
    rates = rates[(rates["scheme"] == scheme) & (rates["status"] == "derived") & rates["tested"]]
    ends = rates.dropna(subset="tier_to").groupby(["label", "tier_from"]).tail(1)
    ends = ends.sort_values(["label", "tier_from"]).rename(columns={"label": key})
    table = ends.assign(
        tier=ends.groupby(key).cumcount() + 1,
        value=ends["tier_to"],
        unit=ends["unit"].str.removeprefix("NOK per "),
    )
    guessed = assumed_rows(f"{scheme}_tier", key).assign(tier=1)
    return pd.concat([table, guessed])[[key, "tier", *_TEXTS]]


def norm_table(name: str) -> pd.DataFrame:
    """A norm that limits the roughage area paid for, with a row for each zone."""
    norms = source("area_norms").query("norm == @name")
    norms = norms.assign(payment_zone=norms["zone"].str.split()).explode("payment_zone")
    table = norms.rename(columns={"object": NORMS[name]}).sort_values("payment_zone", kind="stable")
    figure = f"{RECOVERED}: farms at the limit in 2020, 2023 and 2024"
    table["source"] = table["status"].map({"derived": figure})
    return table[["payment_zone", NORMS[name], *_TEXTS]]


def counting_rule() -> pd.DataFrame:
    """The weights of infield pasture, and of animals let out on the outfield."""
    figure = f"{RECOVERED}: the area and outfield payments"
    return rows(figures("counting_rules", "rule"), "share", "derived", figure)


def tables() -> Iterator[tuple[str, pd.DataFrame]]:
    """The base year's round among its tables, and each other round in a folder of its own."""
    for year in sorted(set(_rates()["year"])):
        for name in KEYS:
            folder = str(YEAR) if year == YEAR else f"rounds/{year}"
            yield f"{folder}/{name}.csv", rate_table(name, year)
    for scheme in TIERED:
        yield f"{YEAR}/{scheme}_tier.csv", tier_table(scheme)
    for name in NORMS:
        yield f"{YEAR}/{name}.csv", norm_table(name)
