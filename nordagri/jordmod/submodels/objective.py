"""The money in the objective, as named terms. The accounts add up the same terms.

A new tax, payment or cost is one more entry in ``TERMS``.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from nordagri.jordmod.submodels.sector import Sector


class Term(NamedTuple):
    """What one unit of a variable costs, in NOK a farm, kg or manure unit. An income is below zero.

    A ``resource`` is a cost to society too. A ``transfer`` goes to or from the state.
    """

    variables: tuple[str, ...]
    kind: Literal["resource", "transfer"]
    meaning: str
    cost: Callable[[Sector], np.ndarray]


# fmt: off
TERMS = {
    "farm_inputs": Term(
        ("farms",), "resource",
        "Family and hired labour, interest, depreciation, fertiliser and other inputs.",
        lambda sector: sector.costs.total),
    "marketing": Term(
        ("farms",), "resource", "Slaughtering and packing the farm's output.",
        lambda sector: sector.marketing),
    "hauling_nearby": Term(
        ("farms",), "resource",
        "Hauling to neighbours what a stricter rule displaces, less what the base year paid.",
        lambda sector: sector.manure.nearby_cost),
    "hauling_away": Term(
        ("hauled",), "resource", "Hauling manure out of a region that has no room for it.",
        lambda sector: sector.manure.away_cost),
    "farm_support": Term(
        ("farms",), "transfer", "All payments to the farm: the schemes and any flat rates.",
        lambda sector: -(sector.schemes.total + sector.rates.total)),
    "emission_tax": Term(
        ("farms",), "transfer", "The tax on the farm's greenhouse gases.",
        lambda sector: sector.tax.total),
    "processing_inputs": Term(
        ("processing",), "resource", "The costs of dairies and mills, beyond milk and grain.",
        lambda sector: sector.industry.cost),
    "processing_support": Term(
        ("processing",), "transfer", "Support to dairies and mills.",
        lambda sector: -sector.industry.support),
    "freight": Term(
        ("shipment",), "resource", "Transport between demand areas.",
        lambda sector: sector.industry.freight),
    "import_bill": Term(
        ("imports", "quota_imports"), "resource", "Imports at world prices.",
        lambda sector: sector.trade.world_price),
    "tariffs": Term(
        ("imports",), "transfer", "The ordinary tariff.",
        lambda sector: sector.trade.tariff),
    "quota_tariffs": Term(
        ("quota_imports",), "transfer", "The tariff within an import quota.",
        lambda sector: sector.trade.quota_tariff),
    "export_sales": Term(
        ("exports",), "resource", "Exports at the prices paid abroad.",
        lambda sector: sector.trade.stock_loss - sector.trade.export_price),
    "stocks": Term(
        ("exports",), "transfer", "What a first year's stocks cost beyond their worth abroad.",
        lambda sector: -sector.trade.stock_loss),
    "marketing_levy": Term(
        ("farms",), "transfer", "What farms pay to cover that loss, on goods other than grain.",
        lambda sector: sector.farms.production @ sector.trade.levy),
}
# fmt: on


def net_cost(sector: Sector, variable: str) -> np.ndarray:
    """All the terms on one variable together, as those who choose it see them."""
    return np.sum([t.cost(sector) for t in TERMS.values() if variable in t.variables], axis=0)
