"""What the state pays to make up for a policy at the coast."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from nordagri.kram.base_year.fitted import Base
from nordagri.kram.submodels.accounts.welfare import Welfare
from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.exchanges import Unregulated
from nordagri.methods.balancing import ratio


def solve(
    conditions: Conditions, base: Base, welfare: Welfare, unregulated: Unregulated | None
) -> dict[str, np.ndarray]:
    """A share of what a catchment's farms lose together goes to those of them that lose.

    It is a lump sum, so it changes no plan, but it keeps farms from closing.
    """
    if base.coast is None or unregulated is None or unregulated.surplus is None:
        return {"compensation": np.zeros(len(base.groups.labels))}
    policy, groups_in = conditions.norms.coast, base.coast.groups_in
    loss = unregulated.surplus - sum(welfare.producer_surplus.values())
    is_regulated = policy.target * base.coast.catchments.need + policy.cut + policy.levy > 0
    owed = policy.compensation * is_regulated * (groups_in @ loss).clip(min=0)
    loss = loss.clip(min=0)
    return {"compensation": loss * (ratio(owed, groups_in @ loss) @ groups_in)}


def booked(values: Mapping[str, Any]) -> Mapping[str, Any]:
    """A solved year with the compensation in its accounts, which had to be closed before it."""
    accounts, welfare, paid = (values[name] for name in ("accounts", "welfare", "compensation"))
    if accounts.coast is None:
        return values
    producers = welfare.producer_surplus
    return {
        **values,
        "accounts": accounts._replace(money=accounts.money | {"compensation": paid}),
        "welfare": welfare._replace(
            producer_surplus=producers | {"income": producers["income"] + paid},
            budget=welfare.budget | {"compensation": -paid},
        ),
    }
