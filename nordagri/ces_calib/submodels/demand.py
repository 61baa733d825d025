"""The forward direction: from prices and output to unit cost and the demand for every input."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from nordagri.ces_calib.inputs.assumptions import Assumptions
from nordagri.ces_calib.inputs.tree import Tree
from nordagri.core.errors import InputError, SolveError, unknown
from nordagri.core.results import Results
from nordagri.methods import ces

Array = np.ndarray
Ratio = float | xr.DataArray
# Rounding alone stays far below this, even with E close to 1.
_REPLICATION_LIMIT = 1e-7


@dataclass(frozen=True, eq=False)
class System:
    """A calibrated demand system."""

    tree: Tree
    elasticity: Array
    share: Array
    scale: Array

    def solve(
        self, price: Array, volume: Array, efficiency: Array | float = 1.0
    ) -> tuple[Array, Array]:
        """Every node's price and quantity, from the leaves' prices and the root's volume.

        In a year that covers only part of the tree, the highest nest covered takes its quantity
        from ``volume``. ``efficiency`` multiplies the productivity of the leaves.
        """
        nests, leaves = self.tree.nests, self.tree.leaves
        level, quantity = np.full((2, *price.shape), np.nan)
        level[:, leaves] = (price / efficiency)[:, leaves]
        for nest, inputs in reversed(nests.items()):
            e, scale = self.elasticity[:, [nest], None], self.scale[:, [nest]]
            level[:, [nest]] = ces.unit_cost(
                self.share[:, inputs], level[:, inputs], e, scale=scale
            )
        for nest, inputs in nests.items():
            is_highest = np.isnan(self.share[:, nest])
            quantity[:, nest] = np.where(is_highest, volume[:, nest], quantity[:, nest])
            quantity[:, inputs] = ces.demand(
                self.share[:, inputs],
                level[:, inputs],
                level[:, [nest]],
                quantity[:, [nest]],
                self.elasticity[:, [nest], None],
            )
        return level * efficiency, quantity / efficiency


def replicate(
    tree: Tree, elasticity: Array, share: Array, scale: Array, price: Array, quantity: Array
) -> dict[str, Any]:
    """Solve at observed prices and output, and insist on the observed inputs."""
    system = System(tree, elasticity, share, scale)
    observed, solved = (q[:, tree.leaves] for q in (quantity, system.solve(price, quantity)[1]))
    misses = np.abs(solved - observed) / np.where(observed > 0, observed, 1.0)
    # A year is covered for the goods alone, or else for everything.
    error = float(np.max(misses[np.isfinite(observed)], initial=0.0))
    if not error < _REPLICATION_LIMIT:
        raise SolveError(
            f"the calibrated system misses an observed input by a share of {error:.1e}"
        )
    return {"system": system, "replication_error": error}


def counterfactual(
    assumptions: Assumptions, system: System, covered: Array, price: Array, quantity: Array
) -> dict[str, Any]:
    """Demand and unit cost under the tables goods_price, factor_price, efficiency and output."""
    tree, shocks = system.tree, assumptions.shocks
    price_ratio, efficiency, volume_ratio = np.ones((3, *price.shape))
    for origin, ratio in shocks.goods_price.items():
        price_ratio[:, tree.of_kind(origin)] = ratio
    for factor, ratio in shocks.factor_price.items():
        price_ratio[:, tree.of_kind(factor)] = ratio[:, None]
    for name, ratio in shocks.efficiency.items():
        efficiency[:, tree.of_kind(name)] = ratio[:, None]
    volume_ratio[:, 0] = shocks.output
    if all((ratio == 1).all() for ratio in (price_ratio, efficiency, volume_ratio)):
        return {"counterfactual_price": None, "counterfactual_quantity": None}
    if not covered.any():
        raise InputError("a counterfactual needs the whole system, and so capital.csv")
    solved = system.solve(price * price_ratio, quantity * volume_ratio, efficiency)
    level, demand = np.where(covered, solved, np.nan)
    return {"counterfactual_price": level, "counterfactual_quantity": demand}


def solve_demand(
    results: Results,
    *,
    price: Mapping[str, Ratio] | None = None,
    efficiency: Mapping[str, Ratio] | None = None,
    output: Ratio = 1.0,
) -> xr.Dataset:
    """Solve a calibrated system for other prices, productivity or output.

    Each argument is a ratio to what was calibrated: a number, or an array by ``industry``,
    ``year`` or both, where labels left out keep a ratio of 1. ``price`` and ``efficiency`` name
    inputs, such as ``"labour"``, ``"imported"`` or ``"domestic:010000"``. The answer has each
    node's ``price`` and ``quantity`` in the years of the whole system; the price of the top node
    is unit cost.
    """
    data = results.data
    if results.model != "ces" or "tfp" not in data:
        raise InputError("solve_demand needs a CES calibration of the whole system")
    data = data.sel(year=data["tfp"].notnull().all("industry"))
    tree = Tree(*(tuple(map(str, data[name].values)) for name in ("node", "parent")))
    system = System(tree, *(data[name].values for name in ("elasticity", "share", "scale")))
    volume = data["quantity"].values.copy()
    volume[:, 0] *= _spread(output, data["output"], "output")
    prices = data["price"].values * _by_node(price or {}, tree, data)
    level, demand = system.solve(prices, volume, _by_node(efficiency or {}, tree, data))
    solved = {
        "price": data["price"].copy(data=level),
        "quantity": data["quantity"].copy(data=demand),
    }
    return xr.Dataset(solved, attrs=data.attrs)


def _by_node(ratios: Mapping[str, Ratio], tree: Tree, data: xr.Dataset) -> Array:
    combined = np.ones(data["price"].shape)
    for name, ratio in ratios.items():
        chosen = [i for i in tree.leaves if name in (tree.nodes[i], tree.kinds[i])]
        if not chosen:
            valid = [names[i] for names in (tree.kinds, tree.nodes) for i in tree.leaves]
            raise InputError(unknown("input", name, valid))
        combined[:, chosen] *= _spread(ratio, data["output"], name)[:, None]
    return combined


def _spread(ratio: Ratio, like: xr.DataArray, name: str) -> Array:
    """A ratio by industry and year."""
    if isinstance(ratio, xr.DataArray):
        for dimension in ratio.dims:
            if dimension not in like.dims or dimension not in ratio.coords:
                raise InputError(
                    f"the ratio for '{name}' may be labelled by industry and year only"
                )
            valid = like[dimension].values.tolist()
            if strays := [
                label for label in ratio[dimension].values.tolist() if label not in valid
            ]:
                raise InputError(unknown(str(dimension), strays[0], valid))
        ratio = ratio.reindex_like(like, fill_value=1.0)
    elif not isinstance(ratio, int | float | np.number):
        raise InputError(f"the ratio for '{name}' must be a number or an xarray DataArray")
    values = (xr.ones_like(like) * ratio).transpose(*like.dims).values
    if not np.all(np.isfinite(values) & (values > 0)):
        raise InputError(f"the ratio for '{name}' must be above zero")
    return values
