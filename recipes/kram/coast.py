"""The 37 groups of coastal waters that the local plans have goals for, as KRAM's catchments."""

from collections.abc import Iterator

import pandas as pd

from recipes.kram.figures import THOUSAND, figures
from recipes.rows import rows

_OUTLINES = "Miljøstyrelsen's catchments, cut by Klimadatastyrelsen's municipalities"
_PLANS = "MARS (SGAV and Danmarks Miljøportal), 2026"
_SPECIES = {"cattle_units": "cattle", "pig_units": "pigs", "other_units": "poultry"}
_WETLANDS = {"nitrogen wetland": "nitrogen_wetland", "mini-wetland": "mini_wetland"}


def tables() -> Iterator[tuple[str, pd.DataFrame]]:
    """Each table's file, and its rows."""
    for recipe in (
        catchment,
        catchment_land,
        catchment_livestock,
        catchment_load,
        wetland_room,
        wetland_parameter,
        coastal_parameter,
    ):
        yield f"{recipe.__name__}.csv", recipe()


def _labelled(name: str) -> pd.DataFrame:
    """A source file, with the label of each row's group as its catchment."""
    frame = figures(name).rename(columns={"catchment": "water"})
    return frame.assign(catchment="C" + frame["group"].astype(str))


def _constant(name: str) -> float:
    return float(figures("coastal_constants").set_index("name")["value"][name])


def _pieces() -> pd.DataFrame:
    """The parts of each coastal water's land that lie in each region."""
    pieces = figures("coastal_waters_by_region").rename(columns={"catchment": "water"})
    return pieces.merge(_labelled("coastal_waters"), on="water").sort_values(["group", "region"])


def _summed(pieces: pd.DataFrame, columns: dict[str, str], key: str) -> pd.Series:
    sums = pieces.groupby(["catchment", "region"], sort=False)[list(columns)].sum()
    values = sums.rename(columns=columns).rename_axis(columns=key).stack().round()
    return values[values > 0]


def catchment() -> pd.DataFrame:
    """A group has the number and the name of its outermost water."""
    return _labelled("coastal_groups").rename(columns={"name": "description"})[
        ["catchment", "description"]
    ]


def catchment_land() -> pd.DataFrame:
    """Both kinds of land are taken to lie evenly within a municipality."""
    columns = {"farmland_ha_est": "farmland", "carbon_rich_soil_ha_est": "carbon_rich_soil"}
    land = _summed(_pieces(), columns, "item")
    maps = {
        "farmland": f"Statistics Denmark's land cover of 2021, in {_OUTLINES}",
        "carbon_rich_soil": f"DCA's carbon map of 2022, in {_OUTLINES}",
    }
    source = pd.Series(land.index.get_level_values("item").map(maps), land.index)
    return rows(land, "ha", "derived", source, digits=7)


def catchment_livestock() -> pd.DataFrame:
    """A water's livestock is split between regions by its farmland.

    Where the register withholds a species, the rest of the total has the country's mix.
    """
    pieces = _pieces()
    known, waters = pieces[list(_SPECIES)], pieces.groupby("water")["farmland_ha_est"]
    withheld = known.isna() * figures("coastal_waters")[list(_SPECIES)].sum()
    rest = (pieces["livestock_units_2024"] - known.sum(axis=1)).clip(lower=0)
    units = known.fillna(withheld.div(withheld.sum(axis=1), axis=0).mul(rest, axis=0))
    pieces[list(_SPECIES)] = units.mul(pieces["farmland_ha_est"] / waters.transform("sum"), axis=0)
    units = _summed(pieces, _SPECIES, "species")
    is_other = pd.Series(units.index.get_level_values("species") == "poultry", units.index)
    note = is_other.map({True: "all animals but cattle and pigs", False: ""})
    source = "The livestock register of 2024, by coastal water"
    return rows(units, "animal units", "derived", source, note, digits=7)


def catchment_load() -> pd.DataFrame:
    """Farming has the same share of every load, but for one that is mostly sewage.

    That one gets the others' mean for each farmed hectare. The country's share is then met.
    """
    groups = _labelled("coastal_groups").set_index("catchment")
    land = _pieces().groupby("catchment")["farmland_ha_est"].sum().reindex(groups.index)
    whole, land = groups["status_load_t"][land > 0], land[land > 0]
    is_sewage = THOUSAND * whole / land > _constant("highest_farm_load")
    weight = whole.mask(is_sewage, land * whole[~is_sewage].sum() / land[~is_sewage].sum())
    load = weight / weight.sum() * whole.sum() * _constant("farming_share") / 100
    note = is_sewage.map(
        {
            True: "mostly sewage, so farming gets the country's mean for each hectare",
            False: f"net of background and sewage: {(load / weight).mean():.1%} of the whole",
        }
    )
    plans = "Vandområdeplanerne 2021-2027 efter genbesøget (2026), annex 1.1"
    need = groups["official_n_goal_t"]
    table = pd.concat(
        [
            rows(load, "t N", "derived", plans, note).assign(item="load"),
            rows(need, "t N", "published", _PLANS, "the local plans' goal").assign(item="need"),
        ]
    )
    table = table.sort_values("catchment", key=lambda c: c.map(groups["group"]), kind="stable")
    return table[["catchment", "item", "value", "unit", "status", "source", "note"]]


def wetland_room() -> pd.DataFrame:
    """All the projects that have been sketched."""
    sketches = _labelled("sketched_measures")
    sketches = sketches.assign(wetland=sketches["measure"].map(_WETLANDS)).dropna(subset="wetland")
    area = sketches.set_index(["catchment", "wetland"])["area_ha"]
    return rows(area, "ha", "derived", _PLANS, "sketches, which may overlap", digits=6)


def _cut_per_hectare() -> pd.Series:
    sums = figures("sketched_measures").groupby("measure")[["n_cut_t", "area_ha"]].sum()
    return THOUSAND * sums["n_cut_t"] / sums["area_ha"]


def wetland_parameter() -> pd.DataFrame:
    """The cut is the sketches' mean, and the costs are assumed."""
    cut = _cut_per_hectare()[list(_WETLANDS)].rename(_WETLANDS).rename_axis("wetland")
    note = "at the coast; the mean of the sketched projects"
    derived = rows(cut, "kg N/ha", "derived", _PLANS, note, digits=3).assign(parameter="cut")
    table = pd.concat([figures("given/wetland_parameter"), derived])
    return table.sort_values("wetland", ascending=False, kind="stable")


def coastal_parameter() -> pd.DataFrame:
    """Two figures are derived, and the rest given."""

    def row(name: str, value: float, unit: str, source: str, note: str) -> pd.DataFrame:
        values = pd.Series({name: value}).rename_axis("parameter")
        return rows(values, unit, "derived", source, note, digits=3)

    return pd.concat(
        [
            figures("given/coastal_parameter"),
            row(
                "background",
                _constant("background_share") / _constant("farming_share"),
                "ratio",
                "Papers on Denmark's nitrogen rules (2024-2026) at second hand",
                "the natural load over farming's; wetlands clean both",
            ),
            row(
                "lowland_cut",
                _cut_per_hectare()["lowland project"],
                "kg N/ha",
                _PLANS,
                "at the coast, with the end of farming; the mean of the sketched projects",
            ),
        ]
    )
