"""A model farm's result at given prices, before any rent (table 2.2 and table V9.10)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from nordagri.core.errors import InputError, unknown
from nordagri.jordmod.inputs.sets import ASSETS, CROPS
from nordagri.jordmod.submodels.farms import Costs, Farms


def results_before_rents(
    farms: Farms, costs: Costs, support: np.ndarray, prices: np.ndarray
) -> np.ndarray:
    """NOK a farm at farm-gate prices by product; missing if a price that it needs is."""
    sales = np.where(farms.net_output != 0, farms.net_output * prices, 0).sum(axis=1)
    return sales + support - costs.total


def account(
    values: Mapping[str, Any], farm: tuple[str, str, str], prices: Mapping[str, float]
) -> pd.DataFrame:
    """One farm's lines, from the variables of the graph."""
    layout, farms, factors, costs = (values[n] for n in ("layout", "farms", "factors", "costs"))
    keys = zip(("farm_type", "size", "region"), farm, strict=True)
    key = tuple(layout.labels(name)[layout.at(name, str(label))] for name, label in keys)
    if key not in layout.farms:
        raise InputError(f"there is no {key[0]} farm of size {key[1]} in {key[2]}")
    f = layout.farms.index(key)
    price = values["account_price"].array(np.nan)
    for product, given in prices.items():
        if product not in layout.labels("product"):
            raise InputError(unknown("product", product, layout.labels("product")))
        if not isinstance(given, int | float) or not 0 <= given < np.inf:
            raise InputError(f"the price of {product} must be a number from 0 up, not {given!r}")
        price[layout.at("product", product)] = given
    lines: dict[tuple[str, str], tuple[float, str, float, float]] = {}

    def add(
        section: str, line: str, amount: float = np.nan, unit: str = "", value: float = np.nan
    ) -> None:
        lines[section, line] = (amount, unit, value / amount if amount else np.nan, value)

    def goods(section: str, name: str, amounts: np.ndarray, unit_prices: np.ndarray) -> None:
        for label, amount, each in zip(layout.labels(name), amounts, unit_prices, strict=True):
            if amount:
                unit = layout.sets[name].columns["unit"][label]
                add(section, label, amount, unit, value=amount * each)

    def amounts(section: str, parts: Mapping[str, np.ndarray]) -> None:
        for line, by_farm in parts.items():
            if by_farm[f]:
                add(section, line, value=by_farm[f])
        add(section, "total", value=sum(by_farm[f] for by_farm in parts.values()))

    goods("output", "output", farms.output[f], price[layout.parents("output", "product")])
    add("output", "spreading_area", values["manure"].spare_area[f], "decare")
    for crop, area in zip(CROPS, farms.area[f], strict=True):
        if area:
            add("land", crop, area, "decare")
    add("labour", "family", factors.family_labour[f], "person-year", value=costs.family_labour[f])
    add("labour", "hired", factors.hired_labour[f], "person-year", value=costs.hired_labour[f])
    for asset, stock in zip(ASSETS, factors.capital[f], strict=True):
        add("capital", asset, stock, "NOK")
    add("capital", "total", factors.capital[f].sum(), "NOK", value=costs.interest[f])
    amounts("depreciation", dict(zip(ASSETS, costs.depreciation.T, strict=True)))
    goods("inputs", "product", farms.inputs[f], price)
    amounts("other_inputs", costs.other_inputs)
    amounts("support", values["schemes"].schemes | values["rates"].schemes)
    if tax := values["tax"].total[f]:
        add("tax", "emissions", value=tax)
    support = values["schemes"].total + values["rates"].total - values["tax"].total
    add("result", "total", value=results_before_rents(farms, costs, support, price)[f])
    index = pd.MultiIndex.from_tuples(lines, names=["section", "line"])
    return pd.DataFrame(lines.values(), index, ["quantity", "unit", "price", "value"])
