"""Phosphorus and potassium: when they are dear, farmers draw on the soil's reserves."""

from typing import NamedTuple

import numpy as np

from nordagri.kram.inputs.exogenous import Norms

NUTRIENTS = ("phosphorus", "potassium")


class SoilReserves(NamedTuple):
    """By planning year, group and nutrient."""

    bought_share: np.ndarray  # of what manure leaves the crops short of
    cost: np.ndarray  # of leaving out the rest, in DKK for each kg that is bought


def drawn_on(now: Norms, base: Norms, phosphorus_tax: np.ndarray) -> SoilReserves:
    """Purchases fall as ``(price with tax / base price) ** -nutrient_elasticity``.

    A poorer soil is a hidden cost, of later yields or later purchases. Each kg that is left out
    costs the price at which farmers chose to leave it out.
    """
    price, normal = (np.array([n.factor_price[name] for name in NUTRIENTS]) for n in (now, base))
    price = price + phosphorus_tax[..., None] * (np.array(NUTRIENTS) == "phosphorus")
    elasticity = base.parameter["nutrient_elasticity"]
    bought = (price / normal) ** -elasticity
    left_out = (price * bought - normal) * elasticity / (1 - elasticity)
    return SoilReserves(bought, left_out / bought)
