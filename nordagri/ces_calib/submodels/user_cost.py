"""What a year's use of capital and of land costs: (2.6), and its extensions. Rates are per year."""

from typing import Any

import numpy as np

from nordagri.ces_calib.inputs.accounts import NationalAccounts
from nordagri.ces_calib.inputs.assumptions import Assumptions
from nordagri.core.errors import InputError

Array = np.ndarray


def adaptive_expectation(observed: Array, weight: Array) -> Array:
    """π^e(t) = weight × π^e(t-1) + (1 - weight) π(t), starting at the first π observed."""
    expected = observed.copy()
    for t in range(1, observed.shape[-1]):
        earlier = np.where(np.isnan(expected[:, t - 1]), observed[:, t], expected[:, t - 1])
        expected[:, t] = weight[:, t] * earlier + (1 - weight[:, t]) * observed[:, t]
    return expected


def finance(accounts: NationalAccounts, assumptions: Assumptions) -> dict[str, Any]:
    """The corporate tax rate u, and the discount rate ρ = r (1 - u × debt share)."""
    interest = assumptions.parameters.interest_rate
    if assumptions.options.market_interest:
        interest = accounts.mortgage_rate() + assumptions.parameters.risk_premium
    tax = assumptions.options.tax_adjusted * assumptions.parameters.corporate_tax
    return {
        "corporate_tax": tax,
        "discount_rate": interest * (1 - tax * assumptions.parameters.debt_share),
    }


def user_cost(
    assumptions: Assumptions,
    accounts: NationalAccounts,
    investment_price: Array,
    depreciation: Array,
    asset_inflation: Array,
    discount_rate: Array,
    corporate_tax: Array,
) -> dict[str, Any]:
    """P^K = (ρ + δ - (1 - δ) π^e) (1 - u z) / (1 - u) × p^I, in DKK per chained DKK of capital.

    z = d / (ρ + d) is the present value of tax depreciation at the rate d. With no tax and no
    expected inflation this is (2.6): P^K = (r + δ) p^I.
    """
    gains = np.zeros_like(depreciation)
    if assumptions.options.expected_inflation:
        gains = adaptive_expectation(asset_inflation, assumptions.parameters.inflation_weight)
    written_off = assumptions.parameters.tax_depreciation
    is_deducted = (corporate_tax > 0) & (written_off > 0)
    cause = "the discount rate is so negative that tax depreciation has no present value"
    accounts.refuse(is_deducted & (discount_rate + written_off <= 0), cause)
    allowance = written_off / np.where(is_deducted, discount_rate + written_off, 1.0)
    tax_factor = (1 - corporate_tax * allowance) / (1 - corporate_tax)
    rate = (discount_rate + depreciation - (1 - depreciation) * gains) * tax_factor
    floor = assumptions.options.user_cost_floor or -np.inf
    return {
        "user_cost": np.maximum(rate, floor) * investment_price,
        "capital_at_floor": rate < floor,
    }


def land(
    accounts: NationalAccounts, assumptions: Assumptions, discount_rate: Array, corporate_tax: Array
) -> dict[str, Any]:
    """Million hectares, and their rent in DKK: ρ / (1 - u) × the price of land, less subsidy.

    Expected gains are left out: they would make the rent negative in a boom.
    """
    none = np.zeros_like(discount_rate)
    if not assumptions.options.land:
        return {
            "land_area": none,
            "land_rent": none + 1,
            "land_subsidy": none,
            "land_at_floor": none > 0,
        }
    holds = assumptions.parameters.holds_land == 1
    if (holds.sum(axis=0) != 1).any():
        raise InputError(
            "land.csv describes one industry, so exactly one must be in a sector with "
            "holds_land = 1 in the table 'parameter'"
        )
    area, price, subsidy = accounts.land()
    cause = "the area or the price of land is not positive"
    accounts.refuse(holds & ((area <= 0) | (price <= 0)), cause, "land")
    share = assumptions.parameters.area_subsidy_share
    netted = np.where(holds & (share > 0), share * subsidy, 0.0)
    rent = discount_rate / (1 - corporate_tax) * price - netted / area
    floor = (assumptions.options.user_cost_floor or -np.inf) * price
    return {
        "land_area": np.where(holds, area, 0.0),
        "land_rent": np.where(holds, np.maximum(rent, floor), 1.0),
        "land_at_floor": holds & (rent < floor),
        "land_subsidy": netted,
    }
