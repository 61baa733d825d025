"""Phosphorus and potassium: when they are dear, farmers draw on the soil's reserves."""

from typing import NamedTuple

import numpy as np

from nordagri.kram.inputs.exogenous import Norms

NUTRIENTS = ("phosphorus", "potassium")


class SoilReserves(NamedTuple):
    """By nutrient: the share of its shortfall that a farm buys, and the cost of the rest."""

    bought_share: np.ndarray
    cost: np.ndarray  # DKK for each kg that is bought


UNTOUCHED = SoilReserves(np.ones(len(NUTRIENTS)), np.zeros(len(NUTRIENTS)))


def drawn_on(now: Norms, base: Norms) -> SoilReserves:
    """Purchases fall as ``(price / base price) ** -nutrient_elasticity``.

    A poorer soil is a hidden cost, of later yields or later purchases. Each kg that is left out
    costs the price at which farmers chose to leave it out.
    """
    price, normal = (np.array([n.factor_price[name] for name in NUTRIENTS]) for n in (now, base))
    elasticity = base.parameter["nutrient_elasticity"]
    bought = (price / normal) ** -elasticity
    left_out = (price * bought - normal) * elasticity / (1 - elasticity)
    return SoilReserves(bought, left_out / bought)
