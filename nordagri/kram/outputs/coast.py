"""What a run with catchments adds: variables, rows of the summary, and warnings."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from nordagri.core.errors import Caveat
from nordagri.core.graph import Step
from nordagri.core.language import message
from nordagri.core.results import SummaryRow
from nordagri.core.roles import Slack
from nordagri.core.views import View
from nordagri.kram.base_year.fitted import Base
from nordagri.kram.base_year.retention import LAND_PROJECTS, Coast
from nordagri.kram.model import Setup
from nordagri.kram.submodels.accounts.welfare import Welfare
from nordagri.kram.submodels.land_supply import land_supply
from nordagri.methods.balancing import ratio

_KG = 1000.0  # in a tonne
_NEEDS = ("official", "met", "asked", "shortfall", "covered_by_agreement")
_COLUMNS = {
    ("nitrogen", "at_coast"): "Load, 1000 t",
    ("coastal_need", "asked"): "Cut asked, t",
    ("coastal_need", "shortfall"): "Shortfall, t",
    ("coastal_price", "last_kg"): "Last kg, DKK",
    ("land_taken_out", "share"): "Land out, %",
}


def coordinates(base: Base) -> dict[str, Any]:
    """A group also carries its catchment, to select and sum by."""
    if (coast := base.coast) is None:
        return {}
    catchments = base.layout.sets["catchment"]
    return {
        "water": list(catchments),
        "catchment": (
            "group",
            np.array(catchments.labels)[coast.groups_in.argmax(axis=0)].tolist(),
        ),
        "wetland": list(base.layout.sets["wetland"]),
        "need": list(_NEEDS),
    }


def variables(setup: Setup, step: Step) -> dict[str, tuple[str, Any, str]]:
    """One year, as ``name: (axes, values, unit)``. The axis ``water`` runs over the catchments."""
    base, account = step.values["base"], step.values["accounts"].coast
    if account is None:
        return {}
    coast, plan = base.coast, step.values["plan"]
    need, before = coast.catchments.need, setup.unregulated.get(step.values["year"])
    cut = coast.groups_in @ (before.at_coast - account.planned)[0] if before else 0 * need
    covered = np.minimum(_agreed_cut(base, coast), account.asked)
    needs = need, cut.clip(0, need), account.asked, account.shortfall, covered
    return {
        "retention": ("group", 1 - coast.delivery, "share"),
        "wetlands": ("group wetland", step.values["conditions"].land_use.wetlands, "ha"),
        "quota_bought": ("group", plan.levels["quota_bought"][0] / _KG, "t N"),
        "coastal_need": ("water need", np.column_stack(needs) / _KG, "t N"),
        "coastal_price": ("water", account.price, "DKK/kg N"),
    }


def _agreed_cut(base: Base, coast: Coast) -> np.ndarray:
    """Kg that the green agreement's lowland and forest would cut in the base year, by catchment.

    The land is placed as the room for it is, with no thought of the coast.
    """
    parameter, room = (
        coast.catchments.parameter,
        land_supply(base.norms, base).room[:, LAND_PROJECTS],
    )
    agreed = np.array([parameter["agreed_rewetted"], parameter["agreed_forest"]])
    area = room * ratio(agreed, room.sum(axis=0)).clip(max=1)
    area = np.hstack([area, 0 * coast.wetland_room])
    flowing = coast.load + coast.background
    left = (flowing - coast.districts_in @ (area * coast.land_cut).sum(axis=1)) * coast.passing(
        area
    )
    return flowing - left


def summary_rows(data: xr.Dataset) -> Iterator[SummaryRow]:
    """The country's and the regions' wetlands, and the main results of each catchment."""
    if "coastal_need" not in data:
        return
    years, waters = data["year"].to_numpy().tolist(), data["water"].to_numpy()

    def rows(variable: str, item: str, unit: str, places: Any, values: Any) -> Iterator[SummaryRow]:
        for place, series in zip(places, np.transpose(values).tolist(), strict=True):
            for year, value in zip(years, series, strict=True):
                yield variable, item, str(place), year, value, unit

    in_water = data["catchment"].to_numpy()[:, None] == waters
    regions = list(dict.fromkeys(data["region"].to_numpy().tolist()))
    in_region = data["region"].to_numpy()[:, None] == np.array(regions)
    places = ["", *regions, *waters]
    in_place = np.column_stack([np.ones(len(in_water)), in_region, in_water])

    for variable, item, by_group, unit in _sums(data):
        yield from rows(variable, item, unit, waters, by_group.to_numpy() @ in_water)
    wetlands = data["wetlands"].sum("wetland")
    for item, by_group in (*data["wetlands"].groupby("wetland"), ("total", wetlands)):
        yield from rows(
            "wetlands",
            str(item),
            "ha",
            places,
            by_group.to_numpy().reshape(len(years), -1) @ in_place,
        )
    gone = (wetlands + data["land_retired"].sum("use")).to_numpy()
    land = (gone + data["area"].sum("crop").to_numpy()) @ in_place
    idle = data["area"].isel(crop=data["crop_kind"] == "fallow").sum("crop").to_numpy()
    yield from rows(
        "land_taken_out", "share", "%", places, 100 * ratio((gone + idle) @ in_place, land)
    )

    needs = dict(zip(_NEEDS, np.moveaxis(data["coastal_need"].to_numpy(), -1, 0), strict=True))
    for item, tonnes in needs.items():
        with_country = np.column_stack([tonnes.sum(axis=1), tonnes])
        yield from rows("coastal_need", item, "tonnes N", ["", *waters], with_country)
    price = data["coastal_price"].to_numpy()
    # The country's is the mean over the tonnes that are asked for or, under a levy alone, loaded.
    load = data["nitrogen"].sel(nitrogen_flow="at_coast").to_numpy() @ in_water
    weight = np.where(needs["asked"].any(axis=1, keepdims=True), needs["asked"], load)
    with_country = np.column_stack([ratio((price * weight).sum(axis=1), weight.sum(axis=1)), price])
    yield from rows("coastal_price", "last_kg", "DKK/kg N", ["", *waters], with_country)


def _sums(data: xr.Dataset) -> Iterator[tuple[str, str, xr.DataArray, str]]:
    """Those of the regions' rows that catchments get too, by year and group."""
    for flow in ("at_coast", "leached", "mineral", "manure"):
        yield "nitrogen", flow, data["nitrogen"].sel(nitrogen_flow=flow), "thousand tonnes"
    for party in Welfare._fields[:2]:
        yield "welfare", party, data[party], "million DKK"
    yield "income", "total", data["income"], "million DKK"
    yield "farms", "total", data["farms"], "holdings"
    gases = data["co2e"] + data["land_co2e"] + data["liming_co2"]
    yield "emissions", "total", gases, "million tonnes"
    yield "area", "total", data["area"].sum("crop"), "ha"
    yield "catch_crops", "total", data["catch_crop"].sum("cover"), "ha"
    yield "land_retired", "total", data["land_retired"].sum("use"), "ha"
    for use in data["use"].to_numpy().tolist():
        yield "land_retired", use, data["land_retired"].sel(use=use), "ha"
    yield "animals", "dairy_cows", data["animals"].sel(animal="dairy_cows"), "head"
    for species in dict.fromkeys(data["species"].to_numpy().tolist()):
        herds = data["animals"].isel(animal=data["species"] == species)
        yield "animals", species, herds.sum("animal"), "head"


def doubts(setup: Setup, data: xr.Dataset) -> Iterator[Caveat]:
    """Each target that is missed, in the last year that it is; and what merged sizes spoil."""
    if "coastal_need" not in data:
        return
    catchments = setup.base.layout.sets["catchment"]
    asked, short = (data["coastal_need"].sel(need=n).to_numpy() for n in ("asked", "shortfall"))
    for c in np.flatnonzero(short.any(axis=0)):
        t, label = np.flatnonzero(short[:, c])[-1], catchments.labels[c]
        text = message(
            "The target for {water} is not met in {year}: {short:,.1f} of the {asked:,.1f} tonnes "
            "are missing, although the last kg costs {price:,.0f} DKK.",
            water=catchments.columns.get("description", {}).get(label) or label,
            year=setup.years[t],
            short=short[t, c],
            asked=asked[t, c],
            price=float(data["coastal_price"][t, c]),
        )
        yield Caveat(text, ("nitrogen", "coastal_need"))
    base = setup.base
    in_year = [setup.assumptions.in_year[year].national for year in setup.years]
    limits_payments = any(
        np.isfinite(n["payment_ceiling"]) or n["payment_degression"] for n in in_year
    )
    if limits_payments and not base.layout.keeps_sizes:
        text = message(
            "Farm sizes are merged in a run with catchments, so a limit on each farm's payments "
            "takes too little. Set `keep_sizes` in the table `coastal_parameter`."
        )
        yield Caveat(text, ("income", "welfare"))


def slack(steps: Sequence[Step]) -> Iterator[Slack]:
    """Rules with nothing to act on, and targets that other policies meet."""
    accounts = [step.values["accounts"].coast for step in steps]
    if accounts[0] is None or any(account.price.any() for account in accounts):
        return
    text = message("There is no target or levy at the coast in these years.")
    where = {"instrument": ("compensation", "trade", "wetlands")}
    if any(account.asked.any() for account in accounts):
        text = message("The coastal targets do not bind, since other policies meet them.")
        yield Slack("catchment_policy", {}, text)
        where = {}
    yield Slack("coastal_policy", where, text)


def view(rows: pd.DataFrame) -> Iterator[View]:
    """The catchments that something is asked of, in the last year."""
    last = rows[rows["year"] == rows["year"].max()]
    table = last.pivot(index="region", columns=["variable", "item"], values="value")
    if ("coastal_price", "last_kg") not in table:
        return
    table = table.reindex(columns=list(_COLUMNS)).set_axis(list(_COLUMNS.values()), axis=1)
    table = table[table["Last kg, DKK"] > 0].rename(index={"": "all"})
    if len(table):
        title = f"Nitrogen at the coast in {last['year'].iloc[0]}"
        yield View(
            title, table.sort_values("Load, 1000 t", ascending=False).rename_axis("catchment")
        )
