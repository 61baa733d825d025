"""What farmers take as given in a year: technology, and the policy announced for three years."""

from collections.abc import Sequence

import numpy as np

from nordagri.core.inputs import Inputs
from nordagri.kram.base import Base
from nordagri.kram.environment import unit_loads
from nordagri.kram.groups import Groups
from nordagri.kram.layout import HORIZON, Layout
from nordagri.kram.norms import Norms


class Conditions:
    """This year's norms, with policy by planning year and group.

    ``cap`` is by planning year, area and indicator; the areas are the regions and then the country.
    """

    def __init__(
        self,
        layout: Layout,
        groups: Groups,
        ahead: Sequence[Norms],
        crop_level: np.ndarray | float = 1.0,
        animal_level: np.ndarray | float = 1.0,
    ) -> None:
        self.layout, self.groups, self.norms = layout, groups, ahead[0]
        self.crop_level, self.animal_level = crop_level, animal_level
        self.loads = unit_loads(self.norms, layout)
        self.policy = {
            name: np.stack([norms.policy[name][groups.region] for norms in ahead])
            for name in self.norms.policy
        }
        self.tax = np.stack([norms.tax[groups.region] for norms in ahead])
        self.quota = np.stack([norms.quota[groups.region] for norms in ahead])
        self.cap = np.stack([norms.cap for norms in ahead])

    def emission_price(self, cap_price: np.ndarray) -> np.ndarray:
        """Taxes, plus the shadow prices of the regional and national caps, by group."""
        return self.tax + cap_price[:, self.groups.region] + cap_price[:, -1:]


def solve(year: int, inputs: Inputs, base: Base) -> dict[str, Conditions]:
    """Look up a year's conditions.

    The base year was observed, so later policy is news that arrives after it.
    """
    later = range(base.year + 1, year + 1)

    def level(table: str) -> np.ndarray | float:
        return np.prod([1 + inputs.table(table, y).array() for y in later], axis=0)

    years = range(year, year + HORIZON) if later else [year] * HORIZON
    ahead = [Norms.in_year(inputs, y) for y in years]
    crop_level, animal_level = level("crop_progress"), level("animal_progress")
    # An animal with no product of its own gains by bearing or rearing more young stock.
    rears = np.outer(~base.layout.fed_for.any(axis=1), base.layout.is_young_stock)
    ahead[0].animal_output *= np.where(rears, np.reshape(animal_level, (-1, 1)), 1.0)
    return {"conditions": Conditions(base.layout, base.groups, ahead, crop_level, animal_level)}
