"""The inputs that are least known and matter most, with the estimates' own standard errors."""

import pandas as pd

from nordagri.core.page import Uncertainty
from nordagri.kram.inputs.schema import SCHEMA

_RESPONSES = pd.read_csv(SCHEMA.folder / "estimated" / "responses.csv", index_col=[0, 1])
_HERDS = {"parameter": ("herd_elasticity", "investment_elasticity")}


def _estimated(label: str, table: str, where: dict[str, object], *series: str) -> Uncertainty:
    row = _RESPONSES.loc[series]
    error = round(float(row["elasticity_error"] / row["elasticity"]), 2)
    basis = f"one standard error of the estimate for {series[1].replace('_', ' ')}"
    return Uncertainty(label, table, where, low=1 - error, high=1 + error, basis=basis)


def _herd(label: str, series: str, **where: str) -> Uncertainty:
    return _estimated(label, "animal_response", {**_HERDS, **where}, "herd", series)


def _assumed(label: str, table: str, spread: float, **where: object) -> Uncertainty:
    return Uncertainty(label, table, where, low=1 - spread, mode=1, high=1 + spread)


UNCERTAINTIES = (
    _herd("Response of dairy cows", "dairy_cows", animal="dairy_cows"),
    _herd("Response of suckler cows", "suckler_cows", animal="suckler_cows"),
    _herd("Response of pigs", "pigs", species="pigs"),
    _estimated("Response of crops", "crop_elasticity", {}, "area", "wheat"),
    _assumed("Pace of house renewal", "animal_response", 0.4, parameter="investment_speed"),
    _assumed("Response of buyers abroad", "product_parameter", 0.5, parameter="outside_response"),
    _assumed("Cost of feed measures", "animal_measure", 0.6, parameter="cost"),
    _assumed("Effect of feed measures", "animal_measure", 0.3, parameter="methane_cut"),
    Uncertainty(
        "Cost of slurry measures",
        "manure_measure",
        {"parameter": "cost"},
        low=0.5,
        mode=1,
        high=2.5,
    ),
    Uncertainty(
        "Reach of slurry measures",
        "manure_measure",
        {"parameter": "ceiling"},
        low=0.5,
        mode=1,
        high=1.15,
    ),
    _assumed("Emissions of drained peat", "land_factor", 0.4, parameter="drained_co2"),
    _assumed("Uptake of new forest", "land_factor", 0.5, parameter="forest_uptake"),
    _assumed("Reluctance to give up land", "retired_land", 0.35, parameter="dearest"),
    Uncertainty(
        "Milk price",
        "world_price",
        {"product": "milk"},
        low=0.85,
        mode=1,
        high=1.15,
        from_year=2021,
    ),
)
