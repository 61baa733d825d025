"""The schemes of 2024 that levers move: by a per cent, or by a sum to spend.

A scheme's ceilings move with its rates, so its cost at given volumes moves in proportion.
"""

from collections.abc import Mapping
from typing import Any

from nordagri.core.errors import InputError
from nordagri.core.run_inputs import Inputs
from nordagri.core.scenario import Change
from nordagri.jordmod import model

_MOST_PASSES, _WITHIN = 40, 1e-3  # million NOK
_MOST_TAKEN_BACK = 5
"""Times the rise in rates without a ceiling. Beyond it the sum goes to a few small herds."""
_GRAINS = ("feed_grain", "food_grain")
_RATES = {
    "area_payments": ("area_rate", "landscape_rate"),
    "headage_payments": ("headage_rate",),
    "operating_grants": ("dairy_operating_rate", "suckler_operating_rate", "small_dairy_rate"),
    "grazing_payments": ("pasture_rate", "outfield_rate"),
    "relief_payments": ("relief_rate",),
    "price_support": ("basic_support", "regional_support"),
}
SUPPORT = (*(table for tables in _RATES.values() for table in tables), "other_support")
"""Every table of rates. At zero they leave no budget support."""
_RELIEF_LIMITS = ("relief_ceiling", "relief_minimum")
_LIMITS = {
    "all_support": ("headage_ceiling", "deduction", *_RELIEF_LIMITS),
    "headage_payments": ("headage_ceiling",),
    "relief_payments": _RELIEF_LIMITS,
}


def _scaled(scheme: str, factor: float, inputs: Inputs, *, with_grain: bool) -> list[Change]:
    where: dict[str, Mapping[str, Any]] = {}
    if not with_grain:
        outputs = [name for name, _ in inputs.table("basic_support").items() if name not in _GRAINS]
        where["basic_support"] = {"output": outputs}
    tables = list(SUPPORT if scheme == "all_support" else _RATES[scheme])
    if limits := [x for x in _LIMITS.get(scheme, ()) if x in inputs.table("payment_limit")]:
        tables.append("payment_limit")
        where["payment_limit"] = {"limit": limits}
    paid = [table for table in tables if len(inputs.table(table))]
    return [Change(table, where.get(table, {}), multiply=factor) for table in paid]


def by_percent(scheme: str, percent: float, inputs: Inputs, _: int | None = None) -> list[Change]:
    """A scheme's rates and ceilings, changed by a per cent."""
    return _scaled(scheme, 1 + percent / 100, inputs, with_grain=scheme == "all_support")


def by_spending(scheme: str, million: float, inputs: Inputs, _: int | None = None) -> list[Change]:
    """The rates at which a scheme costs so many million NOK more, at the base's volumes."""
    base = model.solve(inputs.with_only(c for c in inputs.scenario.changes if not c.lever))
    accounts = base["accounts"]
    if scheme == "grain_write_down":
        # Imports are written down as much, by a lower tariff or from the budget.
        grain = accounts.sector.layout.at("product", "feed_grain")
        bought = accounts.production[:, grain].sum() + accounts.imports[grain]
        return [Change("basic_support", {"output": "feed_grain"}, add=million / float(bought))]
    before = model.solve_farms(inputs)["schemes"].total

    def cost(factor: float) -> float:
        scaled = inputs.with_changes(_scaled(scheme, factor, inputs, with_grain=False))
        return accounts.total(model.solve_farms(scaled)["schemes"].total - before)

    paid = 0.0 - cost(0)
    if paid <= max(-million, 0):
        raise InputError(
            f"the lever '{scheme}_spending' cannot move {million:,.0f} million NOK, since the "
            f"scheme pays only {paid:,.0f} million"
        )
    # The first guess is exact, unless a ceiling on a farm's whole support takes some of it back.
    rise = million / paid
    for _ in range(_MOST_PASSES):
        if abs(rise) > _MOST_TAKEN_BACK * abs(million / paid):
            break
        spent = cost(1 + rise)
        if abs(spent - million) < _WITHIN:
            return _scaled(scheme, 1 + rise, inputs, with_grain=False)
        rise = max(rise * million / spent, -1) if spent else rise
    raise InputError(
        f"the lever '{scheme}_spending' cannot move {million:,.0f} million NOK, since the ceiling "
        "on a farm's support takes back most of what the rates would add"
    )
