"""One CES nest: x = μ (p / P)^(-E) Q, with P Q = Σ p x.

Inputs run along the second-last axis and time along the last. Whatever belongs to the nest as a
whole (P, Q, E) has length one along the inputs' axis, or is a plain number.
"""

import numpy as np

__all__ = ["demand", "log_productivity", "share_parameters", "unit_cost"]

Array = np.ndarray
Level = Array | float


def share_parameters(
    prices: Array, quantities: Array, nest_price: Level, nest_quantity: Level, elasticity: Level
) -> Array:
    """μ = (x / Q) (p / P)^E. It is zero for every input of a nest that is not used."""
    divisor = np.where(np.equal(nest_quantity, 0), 1.0, nest_quantity)
    return quantities / divisor * (prices / nest_price) ** elasticity


def unit_cost(shares: Array, prices: Array, elasticity: Level, *, scale: Level = 1.0) -> Array:
    """P = (Σ μ p^(1-E))^(1/(1-E)), and ``scale`` × Π p^μ at E = 1.

    At E = 1 the μ are cost shares and say nothing of the level of cost, hence the scale. A nest
    whose μ are all zero costs ``scale`` too.
    """
    total = shares.sum(axis=-2, keepdims=True)
    is_limit = np.equal(elasticity, 1) | (total == 0)
    power = np.where(is_limit, 1.0, np.subtract(1, elasticity))
    general = (shares * prices**power).sum(axis=-2, keepdims=True) ** (1 / power)
    exponents = np.where(is_limit, shares, 0.0)
    cobb_douglas = scale * np.prod(prices**exponents, axis=-2, keepdims=True)
    return np.where(is_limit & ~np.isnan(general), cobb_douglas, general)


def demand(
    shares: Array, prices: Array, nest_price: Level, nest_quantity: Level, elasticity: Level
) -> Array:
    """x = μ (p / P)^(-E) Q."""
    return shares * (nest_price / prices) ** elasticity * nest_quantity


def log_productivity(shares: Array, elasticity: Level) -> Array:
    """ln θ, where θ = μ^(1/(E-1)) is the efficiency of a unit of the input.

    NaN at E = 1, where efficiency leaves no trace in cost shares, and for an input that is not
    used. Logarithms, because θ itself overflows near E = 1.
    """
    exponent = np.where(np.equal(elasticity, 1), np.nan, np.subtract(elasticity, 1))
    return np.log(np.where(shares > 0, shares, np.nan)) / exponent
