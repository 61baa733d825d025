"""Capital and investment by industry, and depreciation from the accumulation equation (2.7).

Capital is published for coarser industries than output, so some of it has to be split. The arrays
here start a year before the accounts, since the first year opens with that year's closing stock.
"""

from typing import Any

import numpy as np
import pandas as pd

from nordagri.ces_calib.inputs import layout
from nordagri.ces_calib.inputs.accounts import NationalAccounts
from nordagri.ces_calib.inputs.assets import Asset, Capital, published_capital
from nordagri.ces_calib.inputs.assumptions import Assumptions
from nordagri.core.errors import Fault, InputError, year_list

Array = np.ndarray


def lag(values: Array) -> Array:
    """Last year's values."""
    return np.concatenate([np.full_like(values[..., :1], np.nan), values[..., :-1]], axis=-1)


def depreciation_rate(stock: Array, investment: Array) -> Array:
    """δ = (K(t-1) - K(t) + I(t)) / K(t-1), from (2.7)."""
    return (lag(stock) - stock + investment) / lag(stock)


def combine(parts: list[Asset], years: Array) -> Asset:
    """Add assets at previous-year prices and chain the sum, as chained volumes do not add."""
    if len(parts) == 1:
        return parts[0]
    current = np.sum([part.volume * part.price for part in parts], axis=0)
    previous = np.sum([part.volume * lag(part.price) for part in parts], axis=0)
    known = np.isfinite(current)
    if not known.any():
        return Asset(current, current)
    with np.errstate(divide="ignore", invalid="ignore"):
        price = np.where(known, np.nancumprod(current / previous), np.nan)
        # They do add in their reference year, which fixes the level.
        anchor = np.where(known, np.abs(years - layout.CHAINED_YEAR), np.inf).argmin()
        price *= current[anchor] / sum(part.volume[anchor] for part in parts) / price[anchor]
        return Asset(current / price, price)


def split(whole: Capital, share: Array, *, by_stock: bool) -> Capital:
    """A member's part: its share of investment, accumulated at the whole's depreciation rate.

    Splitting the stock itself turns every swing in the key into depreciation.
    """
    stock, investment = whole
    part = investment.times(share)
    if by_stock:
        return stock.times(np.concatenate([share[1:2], share[1:]])), part
    rate = depreciation_rate(stock.volume, investment.volume)
    volume = np.full_like(stock.volume, np.nan)
    covered = np.flatnonzero(np.isfinite(rate + part.volume))
    for t in covered:
        if t == covered[0]:
            volume[t - 1] = share[t] * stock.volume[t - 1]
        volume[t] = (1 - rate[t]) * volume[t - 1] + part.volume[t]
    return Asset(volume, stock.price), part


def _share(code: str, key: pd.DataFrame, accounts: NationalAccounts, needed: Array) -> Array | None:
    """A member's share of its capital industry by year, or None if it is all of it."""
    grouping, file = accounts.grouping, accounts.sheets["primary"].file
    whole = grouping.capital_of[code]
    siblings = [member for member in grouping.codes if grouping.capital_of[member] == whole]
    if whole in key.index:
        total = key.loc[whole]
    elif whole in grouping.hidden:
        cause = f"rows for {whole} are needed to split its capital, part of which is "
        raise InputError(Fault(cause + f"{grouping.remainder}'s", file))
    elif len(siblings) == 1:
        return None
    else:
        total = key.loc[siblings].sum(skipna=False)
    share = (key.loc[code] / total).to_numpy()
    if (wrong := needed & ~((share > 0) & (share <= 1 + 1e-9))).any():
        raise InputError(
            f"the key that splits the capital of {whole} gives {code} no share between 0 and 1 in "
            f"{year_list(accounts.years[wrong])}; choose other weights in capital_key, or check "
            f"the rows for both in {file}"
        )
    return np.concatenate([[np.nan], share])


def _by_industry(
    accounts: NationalAccounts, assumptions: Assumptions, years: Array
) -> list[Capital]:
    grouping, published = accounts.grouping, published_capital(accounts, years)
    weights = assumptions.capital_key
    if not weights:
        raise InputError("every weight in capital_key is zero")
    key: pd.DataFrame = sum(weight * accounts.items[item] for item, weight in weights.items())
    key = key[key.index.isin(grouping.codes) | key.notna().any(axis=1)]

    def of_member(code: str) -> Capital:
        if code in published:
            return published[code]
        if (whole := grouping.capital_of[code]) not in published:
            also = (
                f", nor for {grouping.total}"
                if grouping.industry_of[code] == grouping.remainder
                else ""
            )
            cause = f"there are no rows for {whole}{also}, so {code} has no capital"
            raise InputError(Fault(cause, accounts.sheets["capital"].file))
        share = _share(code, key, accounts, np.isfinite(published[whole][1].volume[1:]))
        if share is None:
            return published[whole]
        return split(published[whole], share, by_stock=assumptions.options.split_stock)

    def added(parts: list[Capital]) -> Capital:
        return combine([p[0] for p in parts], years), combine([p[1] for p in parts], years)

    rest = grouping.remainder if grouping.total in published else None
    found = {
        industry: added([of_member(code) for code in grouping.members(industry)])
        for industry in grouping.industries
        if industry != rest
    }
    if rest in grouping.industries:
        others = [(stock.times(-1), investment.times(-1)) for stock, investment in found.values()]
        found[rest] = added([published[str(grouping.total)], *others])
    return [found[industry] for industry in grouping.industries]


def capital(accounts: NationalAccounts, assumptions: Assumptions) -> dict[str, Any]:
    """K, I and p^I, δ, and the rate of change of asset prices. Volumes are chained million DKK."""
    years = np.arange(accounts.years[0] - 1, accounts.years[-1] + 1)
    unknown = Asset(np.full(len(years), np.nan), np.full(len(years), np.nan))
    parts = [(unknown, unknown)] * len(accounts.industries)
    if "capital" in accounts.sheets:
        parts = _by_industry(accounts, assumptions, years)
    stock, investment = (np.array([part[i].volume for part in parts]) for i in (0, 1))
    stock_price, price = (np.array([part[i].price for part in parts]) for i in (0, 1))
    empty = (stock <= 0) | (lag(stock) <= 0) | (stock_price <= 0) | (price <= 0)
    accounts.refuse(empty[:, 1:], "the capital stock or its price is not positive", "capital")
    # The stock's price reaches further back than investment's, and gives expectations a run-in.
    inflation = price / lag(price) - 1
    inflation = np.where(np.isnan(inflation), stock_price / lag(stock_price) - 1, inflation)
    series = {
        "capital_stock": stock,
        "capital_in_use": lag(stock) if assumptions.options.opening_capital else stock,
        "investment": investment,
        "investment_price": price,
        "asset_inflation": inflation,
        "depreciation": depreciation_rate(stock, investment),
    }
    return {name: values[:, 1:] for name, values in series.items()}
