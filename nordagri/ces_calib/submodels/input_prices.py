"""Every input's price and quantity, placed in the tree, for the years that the data cover.

From here on, arrays run by industry, node and year. NaN marks a year that is not covered.
"""

from typing import Any

import numpy as np

from nordagri.ces_calib.inputs.accounts import NationalAccounts
from nordagri.ces_calib.inputs.assumptions import Assumptions
from nordagri.ces_calib.inputs.schema import ORIGINS
from nordagri.ces_calib.inputs.tree import build_tree, elasticities
from nordagri.core.errors import InputError, year_list

Array = np.ndarray


def coverage(
    accounts: NationalAccounts,
    assumptions: Assumptions,
    user_cost: Array,
    wage: Array,
    land_rent: Array,
) -> dict[str, Any]:
    """The years of the whole system, and the position of the base year among all years.

    A base year outside them gives way to the nearest year inside.
    """
    years = accounts.years
    prices = {"capital": user_cost, "hours": wage, "land": land_rent}
    known = {name: np.isfinite(price).all(axis=0) for name, price in prices.items()}
    first, last = assumptions.options.first_year, assumptions.options.last_year or np.inf
    covered = np.all(list(known.values()), axis=0) & (years >= first) & (years <= last)
    inside = np.flatnonzero(covered)
    if "capital" in accounts.sheets and (not inside.size or (np.diff(inside) > 1).any()):
        spans = (f"{name} for {year_list(years[k])}" for name, k in known.items())
        raise InputError(
            "the whole system needs an unbroken run of years from first_year to last_year, but "
            f"the data give the cost of {'; '.join(spans)}"
        )
    for name, price in (("capital", user_cost), ("land", land_rent)):
        accounts.refuse(
            covered & (price <= 0),
            f"the user cost of {name} is not positive, and no CES demand exists at such a price; "
            "raise the interest rate or inflation_weight, or set the option user_cost_floor",
        )
    candidates = inside if inside.size else np.arange(len(years))
    base = candidates[np.abs(years[candidates] - assumptions.options.base_year).argmin()]
    return {"covered": covered, "base": int(base)}


def place_inputs(
    assumptions: Assumptions,
    covered: Array,
    base: int,
    domestic_price: Array,
    domestic_cost: Array,
    imported_price: Array,
    imported_cost: Array,
    unallocated_price: Array,
    unallocated_cost: Array,
    user_cost: Array,
    capital_in_use: Array,
    wage: Array,
    hours: Array,
    land_rent: Array,
    land_area: Array,
) -> dict[str, Any]:
    """The tree, and the price (1 in the base year) and cost (million DKK) of each of its leaves."""
    goods = {
        "domestic": (domestic_price, domestic_cost),
        "imported": (imported_price, imported_cost),
    }
    factors = {
        "capital": (user_cost, user_cost * capital_in_use),
        "labour": (wage, wage * hours),
        "land": (land_rent, land_rent * land_area),
        "unallocated_imports": (unallocated_price, unallocated_cost),
    }
    used = [*ORIGINS, *(name for name, (_, cost) in factors.items() if np.any(cost != 0))]
    tree = build_tree(assumptions.nodes, assumptions.industries, used)
    prices, costs = np.full((2, len(wage), len(tree.nodes), len(covered)), np.nan)
    for name, (price, cost) in goods.items():
        prices[:, tree.of_kind(name)], costs[:, tree.of_kind(name)] = price, cost
    for name, series in factors.items():
        price, cost = np.where(covered, series, np.nan)[:, :, None]
        prices[:, tree.of_kind(name)], costs[:, tree.of_kind(name)] = price, cost
    return {
        "tree": tree,
        "elasticity": elasticities(tree, assumptions),
        "input_price": prices / prices[..., [base]],
        "input_cost": costs,
    }
