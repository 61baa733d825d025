"""What the market prices of 2024 do not show: growers' prices, and the first year's swings."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from nordagri.core.inputs import Inputs
from nordagri.core.results import SummaryRow
from nordagri.jordmod.outputs.summary import PRICE
from nordagri.jordmod.submodels.accounts import SectorAccounts


def growers_rows(inputs: Inputs, accounts: SectorAccounts) -> list[SummaryRow]:
    """Growers get what mills pay for grain, and the write-down."""
    if "write_down" not in inputs.table_names:
        return []
    layout, support = accounts.sector.layout, inputs.table("basic_support")
    mills = dict(zip(layout.labels("product"), accounts.price[layout.port].tolist(), strict=True))
    return [
        ("growers_price", grain, "", None, mills[grain] + support.get(grain), PRICE)
        for grain, is_written_down in inputs.table("write_down").items()
        if is_written_down
    ]


def swing_rows(inputs: Inputs, held: Mapping[str, Any]) -> list[SummaryRow]:
    """Of the farm prices that clear a market at fixed supply, the one furthest from 2024's.

    Agreed prices and the target prices of grain are set, and so left out.
    """
    accounts, base = held["accounts"], held["base_year"]
    layout = accounts.sector.layout
    clears = layout.has("product", "stage", "final") & base.sector.farms.production.any(axis=0)
    clears[layout.at("product", "cow_milk")] = True
    clears &= inputs.table("agreed_price").array() == 0
    index = np.nan_to_num(100 * accounts.price[layout.port, clears] / base.price[clears], nan=100)
    furthest = max(index.tolist(), key=lambda x: abs(x - 100), default=100.0)
    return [("price_swing", "first_year", "", None, round(furthest, 1), "% of the price in 2024")]
