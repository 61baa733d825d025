"""Each nest's chained price and quantity, the markup, and the share parameters: (2.1) to (2.5)."""

from typing import Any

import numpy as np

from nordagri.ces_calib.inputs.accounts import NationalAccounts
from nordagri.ces_calib.inputs.assumptions import Assumptions
from nordagri.ces_calib.inputs.tree import Tree
from nordagri.methods import ces
from nordagri.methods.index_numbers import chain, price_links

Array = np.ndarray


def _nest_price(price: Array, cost: Array, base: int, assumptions: Assumptions) -> Array:
    """The chained price of some inputs, by industry and year.

    In a year in which none is bought it follows their plain mean, so that the chain holds.
    """
    formula = "fisher" if assumptions.options.fisher_index else "paasche"
    links = price_links(price, cost / price, formula=formula)
    unweighted = np.exp(np.diff(np.log(price)).mean(axis=1))
    index = chain(np.where(np.isnan(links), unweighted, links), base=base)
    return np.where(np.isnan(cost.sum(axis=1)), np.nan, index)


def aggregate_nests(
    assumptions: Assumptions,
    tree: Tree,
    base: int,
    input_price: Array,
    input_cost: Array,
    output_value: Array,
    basic_price: Array,
) -> dict[str, Any]:
    """P Q = Σ p x in every nest. At the top Q is output, so P is the optimisation price P^O."""
    price, cost = input_price.copy(), input_cost.copy()
    for nest, inputs in reversed(tree.nests.items()):
        cost[:, nest] = cost[:, inputs].sum(axis=1)
        price[:, nest] = _nest_price(price[:, inputs], cost[:, inputs], base, assumptions)
    all_inputs_price = _nest_price(price[:, tree.leaves], cost[:, tree.leaves], base, assumptions)
    output_price = basic_price / basic_price[:, [base]]
    output = output_value / output_price
    price[:, 0] = cost[:, 0] / output
    quantity = cost / price
    quantity[:, 0] = output
    goods = tree.of_kind("domestic", "imported")
    return {
        "price": price,
        "quantity": quantity,
        "cost": cost,
        "output": output,
        "output_price": output_price,
        "optimisation_price": price[:, 0],
        "all_inputs_price": all_inputs_price,
        "materials_price": _nest_price(price[:, goods], cost[:, goods], base, assumptions),
    }


def markup(
    accounts: NationalAccounts,
    assumptions: Assumptions,
    cost: Array,
    output_value: Array,
    land_subsidy: Array,
) -> dict[str, Any]:
    """(1 - t) p = (1 + m) P^O, which is (2.2) when the production-tax wedge t is left out.

    t is other production taxes less subsidies, over output. A subsidy already set against the rent
    of land is not counted again.
    """
    taxes = accounts.item("production_taxes") + land_subsidy
    wedge = assumptions.options.production_taxes * taxes / output_value
    return {"production_tax_rate": wedge, "markup": (1 - wedge) * output_value / cost[:, 0] - 1}


def shares(tree: Tree, elasticity: Array, price: Array, quantity: Array) -> dict[str, Any]:
    """Each node's μ in the nest above it, and the scale that a Cobb-Douglas nest needs as well."""
    share, scale = np.full((2, *price.shape), np.nan)
    for nest, inputs in tree.nests.items():
        level, volume, e = price[:, [nest]], quantity[:, [nest]], elasticity[:, [nest], None]
        share[:, inputs] = ces.share_parameters(
            price[:, inputs], quantity[:, inputs], level, volume, e
        )
        # Anywhere else the μ must give the price by themselves, which the forward solution tests.
        unscaled = ces.unit_cost(share[:, inputs], price[:, inputs], e)
        scale[:, [nest]] = np.where((e == 1) | (volume == 0), level / unscaled, 1.0)
    return {"share": share, "scale": scale}
