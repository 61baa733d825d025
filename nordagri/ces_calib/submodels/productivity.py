"""Productivity of each input, total factor productivity, and the sources of output growth."""

from typing import Any

import numpy as np

from nordagri.ces_calib.inputs.assumptions import Assumptions
from nordagri.ces_calib.inputs.schema import INPUTS
from nordagri.ces_calib.inputs.tree import Tree
from nordagri.ces_calib.submodels.capital import lag
from nordagri.methods import ces

Array = np.ndarray
SOURCES = (*INPUTS, "tfp")


def _down_the_tree(tree: Tree, own: Array) -> Array:
    """Add to each node what belongs to the nests above it."""
    total = own.copy()
    for nest, inputs in list(tree.nests.items())[1:]:
        total[:, inputs] += total[:, [nest]]
    return total


def _index(logarithm: Array) -> Array:
    """Near E = 1 an index can pass the range of a float; it is then missing, not 0 or infinite."""
    return np.exp(np.where(np.abs(logarithm) < np.log(np.finfo(float).max), logarithm, np.nan))


def _trend(logarithm: Array, covered: Array) -> Array:
    """Mean yearly change of a logarithm from the first year of the whole system to the last."""
    inside = logarithm[..., covered]
    if inside.shape[-1] < 2:
        return np.full(logarithm.shape[:-1], np.nan)
    return (inside[..., -1] - inside[..., 0]) / (inside.shape[-1] - 1)


def factor_productivity(
    tree: Tree, base: int, covered: Array, elasticity: Array, share: Array
) -> dict[str, Any]:
    """θ = μ^(1/(E-1)) within a nest, and its product from an input up to output.

    Only the product is the input's own productivity: a gain that all of a nest's inputs share
    is absent from their θ, and shows in the θ of the nest.
    """
    own = np.full(share.shape, np.nan)
    for nest, inputs in tree.nests.items():
        own[:, inputs] = ces.log_productivity(share[:, inputs], elasticity[:, [nest], None])
    total = _down_the_tree(tree, own)
    return {
        "theta": _index(own - own[..., [base]]),
        "productivity": _index(total - total[..., [base]]),
        "productivity_trend": _trend(total, covered),
    }


def sensitivity(
    assumptions: Assumptions,
    tree: Tree,
    covered: Array,
    elasticity: Array,
    price: Array,
    cost: Array,
) -> dict[str, Any]:
    """Productivity trends by industry, node, nest and case, with one kind of nest's E replaced.

    ln θ = ln(cost share) / (E - 1) + ln(p / P), and no price or cost depends on E.
    """
    share_trend, price_trend = np.full((2, *elasticity.shape), np.nan)
    above = np.zeros(len(tree.nodes), dtype=int)
    for nest, inputs in tree.nests.items():
        spent = np.log(np.where(cost[:, [nest, *inputs]] > 0, cost[:, [nest, *inputs]], np.nan))
        share_trend[:, inputs] = _trend(spent[:, 1:] - spent[:, :1], covered)
        price_trend[:, inputs] = _trend(np.log(price[:, inputs] / price[:, [nest]]), covered)
        above[inputs] = nest
    cases = assumptions.trial_elasticities
    kinds = list(dict.fromkeys(tree.kinds[nest] for nest in tree.nests))
    is_tried = np.array(tree.kinds)[above, None, None] == np.array(kinds)[:, None]
    tried = np.where(is_tried, cases, elasticity[:, above, None, None])
    own = share_trend[..., None, None] / np.where(tried == 1, np.nan, tried - 1)
    trends = _down_the_tree(tree, own + price_trend[..., None, None])
    return {"trend_sensitivity": trends, "nest_kinds": kinds}


def total_factor_productivity(
    base: int, covered: Array, all_inputs_price: Array, optimisation_price: Array
) -> dict[str, Any]:
    """Output over the chained volume of all inputs, which is their price over P^O.

    It does not depend on the elasticities.
    """
    level = all_inputs_price / optimisation_price
    tfp = level / level[:, [base]]
    return {"tfp": tfp, "tfp_trend": _trend(np.log(tfp), covered)}


def growth(
    assumptions: Assumptions, tree: Tree, price: Array, quantity: Array, output: Array, tfp: Array
) -> dict[str, Any]:
    """Output growth as the sum of each input's contribution and that of TFP.

    An input contributes its change in volume at last year's prices, over last year's cost. TFP
    contributes its own growth on this year's inputs, so nothing is left over.
    """
    p, x = price[:, tree.leaves], quantity[:, tree.leaves]
    weights = lag(p)
    if assumptions.options.fisher_index:
        # Van IJzeren's weights make a Fisher volume index additive.
        paasche, laspeyres = ((p * q).sum(1) / (lag(p) * q).sum(1) for q in (x, lag(x)))
        weights = lag(p) + p / np.sqrt(paasche * laspeyres)[:, None]
    parts = weights * (x - lag(x)) / (weights * lag(x)).sum(axis=1, keepdims=True)
    kinds = np.array(tree.kinds)[tree.leaves]
    of_inputs = [(parts * (kinds == kind)[:, None]).sum(axis=1) for kind in INPUTS]
    of_tfp = (tfp / lag(tfp) - 1) * (1 + parts.sum(axis=1))
    return {
        "output_growth": output / lag(output) - 1,
        "growth_contribution": np.stack([*of_inputs, of_tfp], axis=1),
    }
