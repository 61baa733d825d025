"""The capital stock and investment as they are published: volumes and prices by code and year."""

from dataclasses import dataclass

import numpy as np

from nordagri.ces_calib.inputs import layout
from nordagri.ces_calib.inputs.accounts import NationalAccounts, by_code
from nordagri.core.errors import Fault, raise_faults, year_list

Array = np.ndarray


@dataclass(frozen=True, eq=False)
class Asset:
    """A stock or a flow of investment: its chained volume and its price, by year."""

    volume: Array
    price: Array

    def times(self, share: Array | float) -> "Asset":
        """A part of the asset, at the same price."""
        return Asset(self.volume * share, self.price)


Capital = tuple[Asset, Asset]
"""The closing stock, and investment."""


def published_capital(accounts: NationalAccounts, years: Array) -> dict[str, Capital]:
    """The capital that the grouping needs. Oddities in other industries' rows do no harm."""
    grouping, sheet = accounts.grouping, accounts.sheets["capital"]
    rest = grouping.remainder if (sheet.frame["industry"] == grouping.total).any() else None
    members = [code for code in grouping.codes if grouping.industry_of[code] != rest]
    needed = [grouping.total, *members, *(grouping.capital_of[code] for code in members)]
    frame = sheet.frame[sheet.frame["industry"].isin(needed)]
    sheet = layout.Sheet(sheet.file, frame)
    signs = frame["current"] * frame[layout.CHAINED]
    unpriced = (signs <= 0) & ((frame["current"] != 0) | (frame[layout.CHAINED] != 0))
    raise_faults(sheet.faults(unpriced, layout.CHAINED, "{} gives no positive price"))
    codes = list(frame["industry"].unique())
    assets = []
    for item in (layout.STOCK, layout.INVESTMENT):
        rows = frame[frame["item"] == item]
        current, volume = (by_code(rows, c, years, codes) for c in layout.VALUES["capital"])
        # A year of no investment has no price, and keeps that of the nearest earlier year.
        price = (current / volume).ffill(axis=1).bfill(axis=1).where(volume.notna())
        known = volume.notna().to_numpy()
        inside = np.maximum.accumulate(known, 1) & np.maximum.accumulate(known[:, ::-1], 1)[:, ::-1]
        raise_faults(
            [
                Fault(f"there is no {item} value for {code} in {year_list(years[gap])}", sheet.file)
                for code, gap in zip(codes, inside & ~known, strict=True)
                if gap.any()
            ]
        )
        assets.append(map(Asset, volume.to_numpy(), price.to_numpy()))
    return dict(zip(codes, zip(*assets, strict=True), strict=True))
