"""What farmers take as given in a year: technology, and the policy announced for three years."""

from collections.abc import Sequence
from copy import copy

import numpy as np

from nordagri.kram.base_year.fitted import Base
from nordagri.kram.base_year.groups import Groups
from nordagri.kram.inputs.assumptions import Assumptions
from nordagri.kram.inputs.exogenous import Norms
from nordagri.kram.inputs.layout import HORIZON, Layout
from nordagri.kram.submodels.accounts.environment import unit_loads


class Conditions:
    """This year's norms, with policy by planning year and group.

    ``years`` are the calendar years whose policy holds in each planning year.
    ``cap`` is by planning year, area and indicator; the areas are the regions and then the country.
    """

    def __init__(
        self,
        layout: Layout,
        groups: Groups,
        years: Sequence[int],
        ahead: Sequence[Norms],
        crop_level: np.ndarray | float = 1.0,
        animal_level: np.ndarray | float = 1.0,
    ) -> None:
        self.layout, self.groups, self.norms = layout, groups, ahead[0]
        self.years = np.array(years)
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


def solve(year: int, assumptions: Assumptions, base: Base) -> dict[str, Conditions]:
    """Look up the year's technology, and the policy announced.

    The base year was observed, so later policy is news that arrives after it.
    """
    since = [assumptions.in_year[y] for y in range(base.year + 1, year + 1)]
    crop_level = np.prod([1 + norms.crop_progress for norms in since], axis=0)
    animal_level = np.prod([1 + norms.animal_progress for norms in since], axis=0)
    years = range(year, year + HORIZON) if since else [year] * HORIZON
    ahead = [copy(assumptions.in_year[y]) for y in years]
    # An animal with no product of its own gains by bearing or rearing more young stock.
    rears = np.outer(~base.layout.fed_for.any(axis=1), base.layout.is_young_stock)
    gain = np.where(rears, np.reshape(animal_level, (-1, 1)), 1.0)
    ahead[0].animal_output = ahead[0].animal_output * gain
    return {
        "conditions": Conditions(base.layout, base.groups, years, ahead, crop_level, animal_level)
    }
