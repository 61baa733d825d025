"""KRAM's main results, as the rows of the tidy summary."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from nordagri.core.results import SummaryRow
from nordagri.kram.inputs.territories import COUNTRY
from nordagri.kram.outputs import coast
from nordagri.kram.submodels.accounts.welfare import Welfare
from nordagri.methods.balancing import ratio

_Items = dict[str, np.ndarray]
_TRADED = {"home_demand": ("market",), "net_exports": ("market", "young_stock")}


def summary_rows(data: xr.Dataset) -> Iterator[SummaryRow]:
    """By year, for the country and each region."""
    years = data["year"].to_numpy().tolist()
    regions = data["region"].to_numpy()
    for region in ("", *dict.fromkeys(regions.tolist())):
        members = data.isel(group=regions == region) if region else data
        for variable, item, values, unit in _series(members, region):
            for year, value in zip(years, np.asarray(values).tolist(), strict=True):
                yield variable, item, region, year, value, unit
    yield from coast.summary_rows(data)


def _series(data: xr.Dataset, region: str) -> Iterator[tuple[str, str, Any, str]]:
    def summed(name: str) -> _Items:
        values = data.variables[name]
        labels = data.variables[str(values.dims[-1])].values.tolist()
        return dict(zip(labels, values.values.sum(axis=1).T, strict=True))

    def by(name: str, coordinate: str) -> _Items:
        values, labels = data.variables[name].values, data.variables[coordinate].values
        if values.ndim == 3:
            values = values.sum(axis=1)
        return {label: values @ (labels == label) for label in dict.fromkeys(labels.tolist())}

    def with_total(items: _Items) -> _Items:
        return items | {"total": np.sum([*items.values()], axis=0)}

    reach = data["measure_reach"].to_numpy()
    adopted = ratio((data["adoption"].to_numpy() * reach).sum(axis=1), reach.sum(axis=1))
    tables = {
        "area": (with_total(summed("area")), "ha"),
        "animals": (summed("animals") | by("animals", "species"), "head"),
        "farms": (with_total(by("farms", "farm_type")), "holdings"),
        "income": (with_total(by("income", "farm_type")), "million DKK"),
        "operating_result": (
            with_total(by("operating_result", "farm_type")),
            "million DKK",
        ),
        "welfare": (
            {name: data[name].to_numpy().sum(axis=1) for name in Welfare._fields},
            "million DKK",
        ),
        "buyers_surplus": (summed("consumer_surplus_account"), "million DKK"),
        "housing": (summed("housing"), "places"),
        "catch_crops": (with_total(summed("catch_crop")), "ha"),
        "land_retired": (with_total(summed("land_retired")), "ha"),
        "land_emissions": (summed("land_emissions"), "million tonnes"),
        "adoption": (dict(zip(data["measure"].values, adopted.T, strict=True)), "share"),
        "abatement": (with_total(summed("abatement")), "million tonnes"),
        "measure_cost": (with_total(summed("measure_cost")), "million DKK"),
        "nitrogen": (summed("nitrogen"), "thousand tonnes"),
        "phosphorus": (summed("phosphorus"), "thousand tonnes"),
        "ammonia": (with_total(summed("ammonia")), "thousand tonnes N"),
        "methane": (with_total(summed("methane")), "thousand tonnes"),
        "nitrous_oxide": (with_total(summed("nitrous_oxide")), "thousand tonnes"),
        "culled": ({"total": data["culled"].to_numpy().sum(axis=(1, 2))}, "head"),
    }
    for variable, (items, unit) in tables.items():
        yield from ((variable, str(item), values, unit) for item, values in items.items())
    production, price = summed("production"), data["price"].to_pandas()
    for product, unit in data["product_unit"].to_series().items():
        yield "production", product, production[product], unit
        yield "price", product, price[product], f"DKK/{unit}"
    land = data["area"].to_numpy().sum(axis=-1)
    rent = ratio((data["land_rent"].to_numpy() * land).sum(axis=1), land.sum(axis=1))
    yield "land_rent", "average", rent.tolist(), "DKK/ha"
    yield "pesticides", "total", data["pesticides"].to_numpy().sum(axis=1), "million DKK"
    yield "harvest", "total", data["fresh_harvest"].to_numpy().sum(axis=1), "million kg"
    gases = {
        name: data[name].to_numpy().sum(axis=1) for name in ("co2e", "land_co2e", "liming_co2")
    }
    gases |= {
        "total": sum(gases.values()),
        "livestock_co2e": data["livestock_co2e"].to_numpy().sum(axis=1),
    }
    yield from (("emissions", name, values, "million tonnes") for name, values in gases.items())

    cap_price = data["cap_price"].sel(territory=region or COUNTRY).to_pandas()
    for indicator, unit in data["indicator_unit"].to_series().items():
        if cap_price[indicator].any():
            yield "shadow_price", indicator, cap_price[indicator], f"DKK/{unit}"
    for use, price in (
        data["land_target_price"].sel(territory=region or COUNTRY).to_pandas().items()
    ):
        if price.any():
            yield "shadow_price", str(use), price, "DKK/ha"
    for quota, made in (
        ("milk_quota", data["production"].sel(product="milk").to_numpy()),
        ("beet_quota", data["harvest"].sel(crop="sugar_beet").to_numpy()),
    ):
        if data[f"{quota}_rent"].any():
            paid = (data[f"{quota}_rent"].to_numpy() * made).sum(axis=1)
            yield "shadow_price", quota, ratio(paid, made.sum(axis=1)).tolist(), "DKK/t"
    if "rule_price" in data:
        for i in np.flatnonzero(data["rule_territory"] == (region or COUNTRY)):
            rule = data["rule_price"].isel(rule=i)
            yield "shadow_price", rule["rule_item"].item(), rule, rule["rule_unit"].item()
    if not region:
        units, role = data["product_unit"].to_series(), data["product_role"].to_series()
        for name, roles in _TRADED.items():
            traded = data[name].to_pandas()
            yield from ((name, p, traded[p], unit) for p, unit in units[role.isin(roles)].items())
        residual = pd.DataFrame(data["residual"].to_numpy())
        yield "emergency_fodder", "total", data["emergency_fodder"].to_numpy().sum(axis=1), "t"
        yield "loop", "iterations", residual.count(axis=1), "iterations"
        yield "loop", "residual", residual.ffill(axis=1).iloc[:, -1], "relative"
