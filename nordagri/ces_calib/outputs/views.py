"""The tables that a calibration prints."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from nordagri.core.views import View

MAIN_INPUTS = ("materials", "capital", "labour", "land")


def build_views(data: xr.Dataset, record: Mapping[str, Any]) -> list[View]:
    """The main tables, each marked if the data are the example."""
    views = [_latest(data)]
    if len(set(record["system_years"])) == 2:
        first, last = record["system_years"]
        system = data.sel(year=slice(first, last))
        views += [_trends(system, f"{first}–{last}"), _growth(system), _sensitivity(system)]
    if "counterfactual_price" in data:
        views.append(_counterfactual(data.sel(year=record["system_years"][-1])))
    check = f"Solved forward, it returns every input to {record['replication_error']:.0e}."
    label = data.attrs["example"]
    closing = [views[-1].note, "", *record["notes"], check, label]
    views[-1] = replace(views[-1], note="\n".join(closing).strip())
    return [
        replace(view, title=f"{view.title} (example data)") if label else view for view in views
    ]


def _frame(data: xr.Dataset, columns: Mapping[str, xr.DataArray], times: float = 1) -> pd.DataFrame:
    index = pd.Index(data["industry"].values, name="industry")
    return pd.DataFrame({name: times * array.values for name, array in columns.items()}, index)


def _factors(data: xr.Dataset) -> list[str]:
    return [node for node in MAIN_INPUTS if node in data["node"]]


def _latest(data: xr.Dataset) -> View:
    last = data.isel(year=-1)
    columns = {
        "name": last["industry_name"],
        "output": last["output_value"],
        "output price": last["output_price"],
        "materials price": last["materials_price"],
    }
    frame = pd.DataFrame({k: v.values for k, v in columns.items()}, _frame(data, {}).index)
    note = f"Output in million DKK; prices are 1 in {data.attrs['base_year']}."
    return View(f"Industries in {int(last['year'])}", frame, note)


def _trends(data: xr.Dataset, span: str) -> View:
    columns = {"TFP": data["tfp_trend"]}
    columns |= {node: data["productivity_trend"].sel(node=node) for node in _factors(data)}
    columns |= {name: data[name].mean("year") for name in ("markup", "depreciation")}
    note = "Productivity growth in % a year; mean markup and depreciation in %."
    return View(f"Productivity and markups, {span}", _frame(data, columns, 100).round(2), note)


def _growth(data: xr.Dataset) -> View:
    later = data.isel(year=slice(1, None))
    parts = later["growth_contribution"].mean("year")
    columns = {
        "output": later["output_growth"].mean("year"),
        "domestic": parts.sel(source="domestic"),
        "imports": parts.sel(source=["imported", "unallocated_imports"]).sum("source"),
        **{name: parts.sel(source=name) for name in MAIN_INPUTS[1:] if name in data["node"]},
        "TFP": parts.sel(source="tfp"),
    }
    note = "Mean growth in % a year, and the percentage points that add up to it."
    return View("Sources of output growth", _frame(data, columns, 100).round(2), note)


def _sensitivity(data: xr.Dataset) -> View:
    first = data.isel(industry=0)
    rows = {}
    for node in _factors(data):
        trends = 100 * first["trend_sensitivity"].sel(node=node)
        nest = str(first["parent"].sel(node=node).item())
        rows[node, nest] = trends.sel(nest=nest).values
    frame = pd.DataFrame(
        np.array(list(rows.values())).round(2),
        pd.MultiIndex.from_tuples(rows, names=["input", "in the nest"]),
        [f"E = {value:g}" for value in data["case_elasticity"].values],
    )
    title = f"Productivity growth in {first['industry'].item()} at other elasticities"
    return View(title, frame, "% a year. TFP and markups do not depend on the elasticities.")


def _counterfactual(data: xr.Dataset) -> View:
    demand = data["counterfactual_quantity"] / data["quantity"] - 1
    columns = {"unit cost": (data["counterfactual_price"] / data["price"] - 1).isel(node=0)}
    for origin in ("domestic", "imported"):
        # Valued at observed prices, since chained volumes do not add.
        goods = data.sel(node=data["node"].str.startswith(f"{origin}:"))
        valued = (goods["price"] * goods["counterfactual_quantity"]).sum("node")
        columns[origin] = valued / goods["cost"].sum("node") - 1
    columns |= {node: demand.sel(node=node) for node in MAIN_INPUTS[1:] if node in data["node"]}
    title = f"Counterfactual, {int(data['year'])}"
    return View(title, _frame(data, columns, 100).round(2), "Change from what was observed, in %.")
