"""What capital costs beyond what it did in the base year, whose cost is in the hidden costs.

An asset that lasts ``n`` years costs its price times the annuity ``r / (1 - (1 + r)^-n)`` a year.
The rate ``r`` is that of the farmers' discount factor, plus the rise in the interest that they pay.
"""

from typing import NamedTuple

import numpy as np

from nordagri.kram.inputs.exogenous import Norms
from nordagri.methods.abatement import Measures

_LEAST_RATE = 1e-6  # the annuity's formula has no value at a rate of zero


class CapitalPrice(NamedTuple):
    """The first two are DKK a year above the base year's."""

    house: np.ndarray  # for each head, in a house that is built now
    machinery: np.ndarray  # for each hectare of a crop
    measures: Measures  # with their plants at this year's interest


def annuity(rate: float, life: np.ndarray | float) -> np.ndarray:
    """The share of an asset's price that pays its interest and wear in each year of its life."""
    rate = rate if abs(rate) > _LEAST_RATE else _LEAST_RATE
    return rate / (1 - (1 + rate) ** -np.asarray(life))


def capital_price(now: Norms, before: Norms) -> CapitalPrice:
    """``before`` has the base year's prices and interest."""
    usual = 1 / before.parameter["discount_factor"] - 1
    rise = now.capital["interest_paid"] - before.capital["interest_paid"]
    house = now.animal_capital * annuity(usual + rise, now.capital["housing_life"])
    house -= before.animal_capital * annuity(usual, before.capital["housing_life"])
    half_worn = now.crop_capital * now.capital["machinery_life"] / 2
    plant = now.measures.plant
    dearer = annuity(usual + rise, plant.life) / annuity(usual, plant.life) - 1
    cost = now.measures.cost * (1 + plant.capital_share * dearer)[:, None]
    return CapitalPrice(house, rise * half_worn, now.measures._replace(cost=cost))
