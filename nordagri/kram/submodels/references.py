"""The levels that a cut is measured from: those of the last year that had no such cut."""

import numpy as np

from nordagri.kram.submodels.accounts.income import FarmAccounts
from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.exchanges import Plan, References


def of_year(conditions: Conditions, plan: Plan, accounts: FarmAccounts) -> References:
    """A year's own levels."""
    loads = conditions.groups.territories.total(accounts.indicators)
    in_manure = plan.levels["spread"][0] @ conditions.norms.manure["required_utilisation"]
    dose = (accounts.flows["nitrogen"]["mineral"] + in_manure) / plan.levels["area"][0].sum(axis=1)
    return References(loads, plan.outside_demand[0].sum(axis=0).clip(min=0), dose)


def solve(
    conditions: Conditions, plan: Plan, accounts: FarmAccounts, last_references: References
) -> dict[str, References]:
    """Take this year's level, unless a cut holds it down."""
    now, norms = of_year(conditions, plan, accounts), conditions.norms
    is_held_back = norms.exports["cut"] > 0
    is_subsidised = norms.national["fertiliser_subsidy"] > 0
    references = References(
        loads=np.where(norms.caps.cut > 0, last_references.loads, now.loads),
        exports=np.where(is_held_back, last_references.exports, now.exports),
        nitrogen=np.where(is_subsidised, last_references.nitrogen, now.nitrogen),
    )
    return {"references": references}
