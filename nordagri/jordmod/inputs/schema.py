"""JORDMOD's schema: the report's tables for 1998, and an edition for 2024, each in its own NOK."""

from functools import cache

import pandas as pd

from nordagri.core.inputs import Fill, Inputs, Schema, package_folder
from nordagri.core.prices import Prices
from nordagri.jordmod.inputs import (
    calibration,
    climate_measures,
    emissions,
    farms,
    groups,
    instruments,
    limits,
    markets,
    outlook,
    payments,
    support,
)
from nordagri.jordmod.inputs.sets import SETS

TODAY = "2024"
_FOLDER = package_folder("nordagri", "data", "jordmod")
_THEMES = (farms, support, markets, limits, emissions, calibration)

# What 2024 keeps of the report's farms and support. It has all of the other themes.
_KEPT = (
    *("herd_input", "crop_yield", "family_wage", "asset_life", "fertiliser_use"),
    *("fertiliser_price", "manure_unit", "factor_price", "account_price"),
    *("basic_support", "regional_support", "processing_support"),
    *("support_rate", "support_limit", "support_by_region", "support_by_size"),
)
_NOT_KEPT = ("enterprise", "farm_type", "grain_crop", "term", "parameter")


@cache
def _price_level() -> pd.Series:
    file = _FOLDER / "published" / "price_level.csv"
    return pd.read_csv(file, encoding="utf-8", index_col="year")["value"]


def _money(inputs: Inputs) -> Prices:
    """NOK of the base year. The price index does not reach back to 1998."""
    year, index = int(inputs.edition), _price_level()
    return Prices.of_money("NOK", year, index if year in index else None)


_TODAY = Schema(
    "jordmod",
    _FOLDER / TODAY,
    (
        *(spec for spec in SETS if spec.name not in _NOT_KEPT),
        *groups.SETS,
        *payments.SETS,
        *climate_measures.SETS,
    ),
    (
        *payments.TABLES,
        *(table for table in (*support.TABLES, *farms.TABLES) if table.name in _KEPT),
        *(
            table
            for theme in (
                markets,
                limits,
                emissions,
                groups,
                instruments,
                outlook,
                climate_measures,
            )
            for table in theme.TABLES
        ),
    ),
    edition=TODAY,
    money=_money,
    calibrated=True,
)

SCHEMA = Schema(
    "jordmod",
    _FOLDER,
    SETS,
    tuple(table for theme in _THEMES for table in theme.TABLES),
    fill=Fill("calibration", calibration.calibrated_rows),
    edition="1998",
    table_folder=_FOLDER / "1998",
    editions=(_TODAY,),
    money=_money,
)
