"""The Norwegian share of food energy, and floors on it.

People eat the same energy in every run. Foods outside the model make up what the model's do not,
and have a fixed Norwegian share. So the share is linear in consumption and imports.
"""

from dataclasses import dataclass

import numpy as np

from nordagri.core.tables import Table
from nordagri.jordmod.inputs.layout import Layout
from nordagri.jordmod.inputs.reuse import reused
from nordagri.jordmod.submodels.limits import NATIONAL, Target


@dataclass(frozen=True, eq=False)
class FoodBalance:
    """Percentage points: with no food from the model, and for a million units of each product."""

    constant: float
    consumed: np.ndarray
    imported: dict[str, np.ndarray]

    def shares(self, consumption: np.ndarray, imports: np.ndarray) -> dict[str, float]:
        """Each measure, from national consumption by final product and imports by product."""
        eaten = self.constant + self.consumed @ consumption
        return {name: float(eaten + lost @ imports) for name, lost in self.imported.items()}


@reused
def food_balance(
    layout: Layout, food_energy: Table, feed_energy: Table, diet: Table
) -> FoodBalance:
    """What is eaten and not imported is Norwegian. Exports do not count."""
    points = 100 / (1000 * diet["food_energy"])
    food, feed = food_energy.array() * points, feed_energy.array() * points
    other = diet["other_norwegian_share"]
    imported = {"total": -food, "on_norwegian_feed": -food - feed}
    return FoodBalance(100 * other, (1 - other) * food[layout.final], imported)


@reused
def with_self_sufficiency(
    layout: Layout,
    farm_targets: tuple[Target, ...],
    ceilings: tuple[Target, ...],
    balance: FoodBalance,
    self_sufficiency_floor: Table,
) -> tuple[Target, ...]:
    """The other targets and these floors, which are met by a levy on imports and a food subsidy."""
    nothing = np.zeros(len(layout.farms)), np.zeros(len(layout.sets["process"]))

    def target(kind: str, measure: str, share: float, imported: np.ndarray) -> Target:
        bound, unit = share - balance.constant, "million NOK per percentage point"
        return Target(
            kind, NATIONAL, measure, bound, *nothing, imported, unit, consumed=balance.consumed
        )

    floors = [
        target("self_sufficiency_floor", measure, share, balance.imported[measure])
        for measure, share in self_sufficiency_floor.items()
    ]
    if floors:
        # Or else any floor could be met by eating more than all food there is.
        floors.append(target("diet_ceiling", "", 100, np.zeros(len(layout.sets["product"]))))
    return (*farm_targets, *ceilings, *floors)
