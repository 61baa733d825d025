"""Prices of output and of purchases, with duty and product taxes (the prices in 2.4).

Arrays run by user, supplier and year, or by industry and year. Price levels start at 1 in the
first year; ``nests`` moves them to the base year.
"""

from typing import Any

import numpy as np

from nordagri.ces_calib.inputs.accounts import NationalAccounts
from nordagri.ces_calib.inputs.assumptions import Assumptions
from nordagri.ces_calib.inputs.flows import Values
from nordagri.ces_calib.inputs.layout import PRIMARY_ITEMS
from nordagri.methods.index_numbers import chain, chained_price

Array = np.ndarray


def _ratio(top: Array, bottom: Array, otherwise: Array | float = 0.0) -> Array:
    """``top / bottom``, and ``otherwise`` where the divisor is zero."""
    return np.where(bottom == 0, otherwise, top / np.where(bottom == 0, 1.0, bottom))


def _links(values: Values, otherwise: Array | float = 1.0) -> Array:
    """Paasche links. A flow of zero has no price of its own, and follows ``otherwise``."""
    current, previous = values.current[..., 1:], values.previous[..., 1:]
    return _ratio(current, np.where((current > 0) & (previous > 0), previous, 0.0), otherwise)


def output(accounts: NationalAccounts) -> dict[str, Any]:
    """The value of output, and its chained Paasche price p."""
    values = accounts.flows.output
    return {
        "output_value": values.current,
        "basic_price": chained_price(values.current, values.previous),
    }


def _duty_rate(duty: Values, imports: Values, known: Array, hold: bool) -> Array:
    rate = _ratio(duty.current, imports.current - duty.current)
    if not (hold and known.any()):
        return rate
    # Zero before duty is published would look like a jump in import prices when it starts.
    positions = np.flatnonzero(known)
    distance = np.abs(np.arange(len(known))[:, None] - positions)
    return rate[..., positions[distance.argmin(axis=1)]]


def taxes(accounts: NationalAccounts, assumptions: Assumptions) -> dict[str, Any]:
    """Duty rates, and τ^MD and τ^MF: 1 + τ^MF = (1 + duty)(1 + product tax).

    Product taxes are known by user only, so each user pays one rate on everything it buys.
    """
    flows = accounts.flows
    on_imports = assumptions.options.tax_imports
    paid = accounts.item("product_taxes") + assumptions.options.include_vat * accounts.item("vat")
    base = (flows.domestic.current + on_imports * flows.imported.current).sum(axis=1)
    accounts.refuse((base == 0) & (paid != 0), "product taxes but no purchases to bear them", "io")
    rate = _ratio(paid, base)
    accounts.refuse(rate <= -1, "product subsidies exceed the purchases they fall on", "primary")
    hold = assumptions.options.hold_duty_rate
    duty = _duty_rate(flows.duty, flows.imported, flows.has_duty, hold)
    accounts.refuse(duty.min(axis=1) <= -1, "duty exceeds the imports that include it", "io")
    average = _duty_rate(flows.total_duty, flows.total_imports, flows.has_duty, hold)
    return {
        "duty_rate": duty,
        "average_duty_rate": np.where(average > -1, average, 0.0),
        "domestic_tax_rate": np.broadcast_to(rate[:, None], duty.shape),
        "import_tax_rate": (1 + duty) * (1 + on_imports * rate[:, None]) - 1,
    }


def purchases(
    accounts: NationalAccounts,
    assumptions: Assumptions,
    basic_price: Array,
    duty_rate: Array,
    average_duty_rate: Array,
    domestic_tax_rate: Array,
    import_tax_rate: Array,
) -> dict[str, Any]:
    """(1 + τ^MD) p and (1 + τ^MF) p^F, and what is spent at those prices."""
    flows = accounts.flows
    import_links = _links(flows.total_imports)
    # The series that includes duty is the unbroken one, so p^F is derived from it.
    domestic, imported = basic_price, chain(import_links) / (1 + average_duty_rate)
    if assumptions.options.cell_prices:
        domestic = chain(_links(flows.domestic, _links(flows.output)))
        imported = chain(_links(flows.imported, import_links)) / (1 + duty_rate)
    return {
        "domestic_price": (1 + domestic_tax_rate) * domestic,
        "domestic_cost": (1 + domestic_tax_rate) * flows.domestic.current,
        "imported_price": (1 + import_tax_rate) * imported,
        "imported_cost": (1 + import_tax_rate) * flows.imported.current / (1 + duty_rate),
    }


def unallocated_imports(accounts: NationalAccounts, assumptions: Assumptions) -> dict[str, Any]:
    """Imports of no known supplier, such as ships' expenses abroad.

    Left out, they would count as profit. In a year without data they are what is missing from the
    industry's account, priced like imports at large. ``account_gap`` is that shortfall over output.
    """
    flows = accounts.flows
    bought = (flows.domestic.current + flows.imported.current).sum(axis=1)
    gap = flows.output.current - bought - flows.unallocated.current
    gap = gap - sum(accounts.item(name) for name in PRIMARY_ITEMS.values())
    inferred = assumptions.options.close_columns * ~flows.has_unallocated * np.maximum(gap, 0)
    # What is left of a balanced account is rounding, not a purchase.
    inferred = np.where(inferred > 1e-9 * flows.output.current, inferred, 0.0)
    imports = flows.total_imports
    at_large = _links(Values(imports.current.sum(axis=0), imports.previous.sum(axis=0)))
    return {
        "unallocated_price": chain(_links(flows.unallocated, at_large)),
        "unallocated_cost": flows.unallocated.current + inferred,
        "account_gap": gap / flows.output.current,
    }
