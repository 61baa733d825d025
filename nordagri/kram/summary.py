"""KRAM's main results: the tidy summary, and the tables that are printed."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from nordagri.core.results import SummaryRow
from nordagri.core.scenario import Scenario
from nordagri.core.views import View
from nordagri.kram.sector.shape import COUNTRY
from nordagri.methods.balancing import ratio

_MOST_COLUMNS = 6


def summary_rows(data: xr.Dataset) -> Iterator[SummaryRow]:
    """By year, for the country and each region."""
    years = data["year"].to_numpy().tolist()
    regions = data["region"].to_numpy()
    for region in ("", *dict.fromkeys(regions.tolist())):
        members = data.isel(group=regions == region) if region else data
        for variable, item, values, unit in _series(members, region):
            for year, value in zip(years, np.asarray(values).tolist(), strict=True):
                yield variable, item, region, year, value, unit


def _series(data: xr.Dataset, region: str) -> Iterator[tuple[str, str, Any, str]]:
    def summed(name: str) -> pd.DataFrame:
        labels = data[data[name].dims[-1]].to_numpy()
        return pd.DataFrame(data[name].to_numpy().sum(axis=1), columns=labels)

    def by(frame: pd.DataFrame, coordinate: str) -> pd.DataFrame:
        return frame.T.groupby(data[coordinate].to_numpy(), sort=False).sum().T

    def with_total(frame: pd.DataFrame) -> pd.DataFrame:
        return frame.assign(total=frame.sum(axis=1))

    herds = summed("animals")
    tables = {
        "area": (with_total(summed("area")), "ha"),
        "animals": (herds.join(by(herds, "species")), "head"),
        "farms": (with_total(by(data["farms"].to_pandas(), "farm_type")), "holdings"),
        "income": (with_total(by(data["income"].to_pandas(), "farm_type")), "million DKK"),
        "nitrogen": (summed("nitrogen"), "thousand tonnes"),
        "phosphorus": (summed("phosphorus"), "thousand tonnes"),
        "ammonia": (with_total(summed("ammonia")), "thousand tonnes N"),
        "methane": (with_total(summed("methane")), "thousand tonnes"),
        "nitrous_oxide": (with_total(summed("nitrous_oxide")), "thousand tonnes"),
        "culled": (herds.iloc[:, :0].assign(total=summed("culled").sum(axis=1)), "head"),
    }
    for variable, (frame, unit) in tables.items():
        yield from ((variable, str(item), values, unit) for item, values in frame.items())
    production, price = summed("production"), data["price"].to_pandas()
    for product, unit in data["product_unit"].to_series().items():
        yield "production", product, production[product], unit
        yield "price", product, price[product], f"DKK/{unit}"
    land = data["area"].to_numpy().sum(axis=-1)
    rent = ratio((data["land_rent"].to_numpy() * land).sum(axis=1), land.sum(axis=1))
    yield "land_rent", "average", rent.tolist(), "DKK/ha"
    yield "harvest", "total", data["fresh_harvest"].to_numpy().sum(axis=1), "million kg"
    for name in ("co2e", "livestock_co2e"):
        yield "emissions", name, data[name].to_numpy().sum(axis=1), "million tonnes"

    cap_price = data["cap_price"].sel(territory=region or COUNTRY).to_pandas()
    for indicator, unit in data["indicator_unit"].to_series().items():
        if cap_price[indicator].any():
            yield "shadow_price", indicator, cap_price[indicator], f"DKK/{unit}"
    for quota, made in (
        ("milk_quota", data["production"].sel(product="milk").to_numpy()),
        ("beet_quota", data["harvest"].sel(crop="sugar_beet").to_numpy()),
    ):
        if data[f"{quota}_rent"].any():
            paid = (data[f"{quota}_rent"].to_numpy() * made).sum(axis=1)
            yield "shadow_price", quota, ratio(paid, made.sum(axis=1)).tolist(), "DKK/t"
    if not region:
        residual = pd.DataFrame(data["residual"].to_numpy())
        yield "emergency_fodder", "total", data["emergency_fodder"].to_numpy().sum(axis=1), "t"
        yield "loop", "iterations", residual.count(axis=1), "iterations"
        yield "loop", "residual", residual.ffill(axis=1).iloc[:, -1], "relative"


_HEADLINES = (
    ("Wheat, 1000 ha", "area", ("wheat",), 1e-3),
    ("Barley, 1000 ha", "area", ("barley",), 1e-3),
    ("Rape, 1000 ha", "area", ("rape",), 1e-3),
    ("Maize, grass, 1000 ha", "area", ("maize", "rotation_grass", "permanent_grass"), 1e-3),
    ("Dairy cows, 1000", "animals", ("dairy_cows",), 1e-3),
    ("Pigs, 1000", "animals", ("pigs",), 1e-3),
    ("Milk, 1000 t", "production", ("milk",), 1e-3),
    ("Milk price, DKK/t", "price", ("milk",), 1),
    ("Farms", "farms", ("total",), 1),
    ("Income, million DKK", "income", ("total",), 1),
    ("Land rent, DKK/ha", "land_rent", ("average",), 1),
    ("Mineral N, 1000 t", "nitrogen", ("mineral",), 1),
    ("Leached N, 1000 t", "nitrogen", ("leached",), 1),
    ("CO2e, million t", "emissions", ("co2e",), 1),
)


def views(rows: pd.DataFrame, scenario: Scenario) -> list[View]:
    """The country over time, in a few years that span the run."""
    every = rows.pivot(
        index=["region", "variable", "item"], columns="year", values="value"
    ).sort_index()
    country = every.loc[""]
    picks = np.unique(np.linspace(0, every.shape[1] - 1, _MOST_COLUMNS).round().astype(int))
    table = pd.DataFrame(
        {
            label: scale * country.reindex([(variable, item) for item in items]).sum()
            for label, variable, items, scale in _HEADLINES
        }
    ).T.iloc[:, picks]
    iterations, residual = country.loc[("loop", "iterations")], country.loc[("loop", "residual")]
    notes = [
        f"The loop took at most {iterations.max():.0f} iterations in a year, to a residual of "
        f"{residual.max():.0e} or less. Income is before interest, depreciation and family labour."
    ]
    for key, words in (
        ("culled", "animals were culled early"),
        ("emergency_fodder", "t of fodder were bought in an emergency"),
    ):
        if (used := country.loc[(key, "total")].sum()) >= 1:
            notes.append(f"{used:,.0f} {words}.")
    last = every.columns[-1]
    if late := [c.from_year for c in scenario.changes if c.from_year and c.from_year > last]:
        notes.append(f"The run ends in {last}, before a change that starts in {min(late)}.")
    found = [View(f"KRAM, scenario {scenario.name}: Denmark", table, " ".join(notes))]
    limits = rows[rows["variable"] == "shadow_price"]
    if len(limits):
        named = limits.assign(region=limits["region"].replace("", "all"))
        prices = named.pivot(index=["item", "unit", "region"], columns="year", values="value")
        found.append(View("Shadow prices of quotas and caps", prices.iloc[:, picks]))
    return found
