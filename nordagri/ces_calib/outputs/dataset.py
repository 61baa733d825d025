"""The solved graph as labelled results: arrays with units, the summary and the record."""

import hashlib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr

from nordagri.ces_calib.inputs.layout import CHAINED_YEAR
from nordagri.ces_calib.outputs import remarks
from nordagri.ces_calib.outputs.idle_changes import idle_changes
from nordagri.ces_calib.outputs.views import MAIN_INPUTS, build_views
from nordagri.ces_calib.submodels.productivity import SOURCES
from nordagri.core.errors import Caveat
from nordagri.core.results import Results, SummaryRow, summary_frame

_SERIES = ("industry", "year")
_PURCHASES = ("industry", "supplier", "year")
_NODES = ("industry", "node", "year")
_INDEX = "index, {base} = 1"
_VOLUME = "million DKK, chained {base} prices"
_CAPITAL = f"million DKK, chained {CHAINED_YEAR} prices"
_TREND = "log change per year"

VARIABLES = {
    "output_value": (_SERIES, "million DKK", "Output at current basic prices"),
    "output": (_SERIES, _VOLUME, "Output volume Y"),
    "output_price": (_SERIES, _INDEX, "Output price p"),
    "materials_price": (_SERIES, _INDEX, "Purchasers' price of all suppliers' goods"),
    "optimisation_price": (_SERIES, "DKK per {base} DKK of output", "Unit cost P^O"),
    "markup": (_SERIES, "share of cost", "Markup m"),
    "production_tax_rate": (_SERIES, "share of output", "Production-tax wedge t"),
    "depreciation": (_SERIES, "per year", "Depreciation rate"),
    "user_cost": (_SERIES, f"DKK per {CHAINED_YEAR} DKK of capital", "User cost P^K"),
    "capital_stock": (_SERIES, _CAPITAL, "Closing capital stock K"),
    "investment": (_SERIES, _CAPITAL, "Investment I"),
    "investment_price": (_SERIES, f"index, {CHAINED_YEAR} = 1", "Investment price p^I"),
    "hours": (_SERIES, "million hours", "Hours worked L"),
    "wage": (_SERIES, "DKK per hour", "Cost of an hour w"),
    "account_gap": (_SERIES, "share of output", "Output less all that the accounts charge to it"),
    "tfp": (_SERIES, _INDEX, "Total factor productivity"),
    "tfp_trend": (("industry",), _TREND, "Mean growth of total factor productivity"),
    "output_growth": (_SERIES, "per year", "Growth of output volume"),
    "growth_contribution": (("industry", "source", "year"), "per year", "Parts of output growth"),
    "duty_rate": (_PURCHASES, "share of import value", "Import duty"),
    "domestic_tax_rate": (_PURCHASES, "share of basic value", "Tax on domestic goods"),
    "import_tax_rate": (_PURCHASES, "share of import value", "Tax and duty on imports"),
    "price": (_NODES, _INDEX + "; P^O at the top", "Price of each input and nest"),
    "quantity": (_NODES, _VOLUME, "Quantity of each input and nest"),
    "cost": (_NODES, "million DKK", "Cost of each input and nest"),
    "elasticity": (("industry", "node"), "elasticity", "Elasticity of substitution in a nest"),
    "share": (_NODES, "ratio", "Share parameter in the nest above"),
    "scale": (_NODES, "ratio", "Level of a Cobb-Douglas or unused nest's price; otherwise 1"),
    "theta": (_NODES, _INDEX, "Productivity within the nest above"),
    "productivity": (_NODES, _INDEX, "Factor-augmenting productivity"),
    "productivity_trend": (("industry", "node"), _TREND, "Mean growth of productivity"),
    "trend_sensitivity": (
        ("industry", "node", "nest", "case"),
        _TREND,
        "Mean growth of productivity with one nest's elasticity replaced",
    ),
    "counterfactual_price": (_NODES, _INDEX + "; P^O at the top", "Prices under the shocks"),
    "counterfactual_quantity": (_NODES, _VOLUME, "Demand under the shocks"),
}
_SUMMARY = (
    "output_value",
    "output",
    "output_price",
    "materials_price",
    "optimisation_price",
    "markup",
    "depreciation",
    "user_cost",
    "tfp",
    "tfp_trend",
)
_MISSING = "NaN marks a year that the data do not cover, or a value that is undefined; see 'notes'"


def build_results(values: Mapping[str, Any]) -> Results:
    """Label what the graph wrote. Without capital, the variables that need it are left out."""
    data = _dataset(values)
    doubts = remarks.doubts(values)
    notes = [*remarks.notes(values), *idle_changes(values), *doubts]
    accounts, tables = values["accounts"], values["tables"]
    data.attrs = {
        "title": "CES calibration",
        "example": remarks.example_label(accounts),
        "base_year": int(accounts.years[values["base"]]),
        "missing": _MISSING,
        "notes": "\n".join(notes),
    }
    digest = accounts.digest()
    record = {
        "input_hash": hashlib.sha256((tables.record()["input_hash"] + digest).encode()).hexdigest(),
        "accounts_hash": digest,
        "example": data.attrs["example"] or False,
        "base_year": data.attrs["base_year"],
        "materials_years": _span(accounts.years),
        "system_years": _span(accounts.years[values["covered"]]),
        "options": dict(tables.table("option").items()),
        "replication_error": values["replication_error"],
        "notes": notes,
    }
    return Results.of(
        tables,
        data,
        summary_frame(_summary(data)),
        record=record,
        views=build_views(data, record),
        warnings=map(Caveat, doubts),
    )


def _span(years: np.ndarray) -> list[int]:
    return [int(years[0]), int(years[-1])] if years.size else []


def _dataset(values: Mapping[str, Any]) -> xr.Dataset:
    accounts, tables, tree = values["accounts"], values["tables"], values["tree"]
    base = accounts.years[values["base"]]
    industries, cases = list(accounts.industries), tables.table("sensitivity")
    names = tables.sets["industry"].columns.get("description", {})
    return xr.Dataset(
        {
            name: (
                dims,
                np.array(values[name]),
                {"units": unit.format(base=base), "long_name": text},
            )
            for name, (dims, unit, text) in VARIABLES.items()
            if values[name] is not None
            and (values["covered"].any() or not np.isnan(values[name]).all())
        },
        coords={
            "industry": industries,
            "industry_name": ("industry", [names.get(code) or code for code in industries]),
            "supplier": industries,
            "year": accounts.years,
            "node": list(tree.nodes),
            "parent": ("node", list(tree.parents)),
            "source": list(SOURCES),
            "nest": values["nest_kinds"],
            "case": list(cases.labels("case")),
            "case_elasticity": ("case", cases.array()),
        },
    )


def _summary(data: xr.Dataset) -> Iterator[SummaryRow]:
    """The main series by industry. A value that is missing has no row."""
    if data.attrs["example"]:
        yield "example_data", "", "", None, 1.0, data.attrs["example"]
    series = {name: data[name] for name in _SUMMARY if name in data}
    wholes = [n for n in map(str, data["node"].values[1:]) if ":" not in n]
    if "tfp" in data:
        for node in MAIN_INPUTS:
            if node in wholes:
                series[f"{node}_productivity"] = data["productivity"].sel(node=node)
                series[f"{node}_productivity_trend"] = data["productivity_trend"].sel(node=node)
    if "counterfactual_price" in data:
        cost = data["counterfactual_price"] / data["price"] - 1
        demand = data["counterfactual_quantity"] / data["quantity"] - 1
        changes = {"unit_cost_change": cost.isel(node=0)}
        changes |= {f"{n}_change": demand.sel(node=n) for n in wholes}
        series |= {name: array.assign_attrs(units="share") for name, array in changes.items()}
    for name, array in series.items():
        years = data["year"].values.tolist() if "year" in array.dims else [None]
        rows = array.values.reshape(-1, len(years)).tolist()
        for industry, row in zip(data["industry"].values.tolist(), rows, strict=True):
            for year, value in zip(years, row, strict=True):
                if not np.isnan(value):
                    yield name, industry, "", year, value, array.attrs["units"]
