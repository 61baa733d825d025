"""Changes in a scenario that cannot move any result, as when they lack the option they need."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from nordagri.core.changes import selected
from nordagri.core.errors import year_list
from nordagri.core.tables import Key

_NEEDS = {
    "interest_rate": ("market_interest", 0),
    "risk_premium": ("market_interest", 1),
    "inflation_weight": ("expected_inflation", 1),
    **dict.fromkeys(("corporate_tax", "debt_share", "tax_depreciation"), ("tax_adjusted", 1)),
    **dict.fromkeys(("holds_land", "area_subsidy_share"), ("land", 1)),
}
_BY_SECTOR = ("parameter", "elasticity", "goods_price", "factor_price", "efficiency", "output")


def idle_changes(values: Mapping[str, Any]) -> Iterator[str]:
    """A sentence for each change that selects only rows or years which this run does not read."""
    tables, years = values["tables"], values["accounts"].years
    for change in tables.scenario.changes:
        name = change.table.casefold()
        if name not in _BY_SECTOR or change.remove:
            continue
        # Parameters also set the wage and expected inflation before the whole system starts.
        read = years if name == "parameter" else years[values["covered"]]
        causes = [_why_unread(name, key, values) for key in selected(tables.table(name), change)]
        if change.is_dated and not any(map(change.covers, read)):
            causes = [f"the run reads that table for {year_list(read)}"]
        if causes and all(causes):
            yield f"A change to '{name}' has no effect: {'; '.join(dict.fromkeys(causes))}."


def _why_unread(table: str, key: Key, values: Mapping[str, Any]) -> str:
    """Empty if the row is read."""
    assumptions, tree = values["assumptions"], values["tree"]
    sector, label = key[0], key[-1]
    if sector not in assumptions.sectors:
        return f"no industry is in the sector '{sector}'"
    if table == "parameter" and label in _NEEDS:
        option, needed = _NEEDS[label]
        if getattr(assumptions.options, option) != needed:
            return f"{label} needs the option {option} = {needed}"
    if table == "elasticity" and label not in tree.kinds:
        return f"the nest '{label}' has too few inputs in use"
    if table in ("factor_price", "efficiency"):
        cost = values["cost"][np.array(assumptions.sectors) == sector][:, tree.of_kind(label)]
        if not (cost > 0).any():
            return f"the sector '{sector}' uses no {label}"
    return ""
