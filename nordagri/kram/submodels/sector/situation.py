"""Everything that one solve of the sector submodel takes as given."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nordagri.kram.base_year.fitted import Base, HiddenCost
from nordagri.kram.submodels.abatement import Abatement
from nordagri.kram.submodels.coastal_quotas import Quotas
from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.exchanges import Fields, Rations, Stocks, Structure
from nordagri.kram.submodels.sector.hidden_costs import hidden_costs_now
from nordagri.kram.submodels.sector.loads import Loads, activity_loads


@dataclass(frozen=True, eq=False)
class Situation:
    """Boxes S1 to S7. ``herd`` and the prices of limits are those behind the process vectors."""

    conditions: Conditions
    base: Base
    abatement: Abatement
    rations: Rations
    fields: Fields
    herd: np.ndarray
    cap_price: np.ndarray
    price_before_news: np.ndarray
    structure: Structure
    stocks: Stocks
    quotas: Quotas | None = None
    coast_price: np.ndarray | float = 0.0

    @cached_property
    def loads(self) -> Loads:
        """Each indicator per unit of activity."""
        return activity_loads(self.conditions, self.abatement.loads, self.rations, self.fields)

    @cached_property
    def price(self) -> np.ndarray:
        """The expected prices of products, revised by this year's news."""
        return self.price_before_news * self.conditions.news

    @cached_property
    def hidden_costs(self) -> dict[str, HiddenCost]:
        """This year's PMP terms."""
        if not self.base.hidden_costs:
            return {}
        # They are the same in every iteration of a year.
        known = self.conditions.known_hidden_costs
        if not known or known[0] is not self.base or known[1] is not self.structure:
            terms = hidden_costs_now(self.conditions, self.base, self.structure)
            known[:] = self.base, self.structure, terms
        return known[2]
