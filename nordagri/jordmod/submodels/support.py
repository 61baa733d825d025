"""Budget support to each model farm, in NOK a year (sections 2.6 and 3.17)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nordagri.core.tables import Table
from nordagri.jordmod.inputs.checks import refuse
from nordagri.jordmod.inputs.reuse import reused
from nordagri.jordmod.submodels.farms import Factors, Farms, quantities
from nordagri.methods.balancing import ratio


@dataclass(frozen=True, eq=False)
class Support:
    """Each scheme's payment, by farm. The flat rates are net of the taxes in ``levied``."""

    schemes: dict[str, np.ndarray]
    levied: np.ndarray | float = 0.0

    @cached_property
    def total(self) -> np.ndarray:
        """All schemes together."""
        return np.sum(list(self.schemes.values()), axis=0)


@reused
def payment_schemes(
    farms: Farms,
    basic_support: Table,
    regional_support: Table,
    milk_support: Table,
    milk_support_limit: Table,
    headage_rate: Table,
    headage_tier: Table,
    area_rate: Table,
    area_tier: Table,
    relief_rate: Table,
    relief_tier: Table,
    payment_limit: Table,
) -> Support:
    """The six schemes of 1998, with their tiers, ceilings and deduction (tables 3.26 to 3.31)."""
    region, zone = farms.layout.of["region"], farms.layout.of["payment_zone"]
    first_litres = np.minimum(farms.output, milk_support_limit.array(np.inf))

    headage = tiered(farms.animals, headage_rate.array(), region, headage_tier)
    headage = np.minimum(headage, payment_limit["headage_ceiling"])
    area = tiered(farms.area, area_rate.array(), zone, area_tier)
    # One deduction falls on the two together, pro rata, and never turns them into a charge.
    both = headage + area
    left = np.maximum(both - payment_limit["deduction"], 0)
    kept = np.divide(left, both, out=np.zeros_like(both), where=both > 0)

    relief = tiered(farms.animals, relief_rate.array()[None], 0, relief_tier)
    return Support(
        {
            **price_support(farms, basic_support, regional_support),
            "milk": _paid(first_litres, milk_support.array()[region]),
            "headage": headage * kept,
            "area": area * kept,
            "relief": relief_payment(relief, payment_limit),
        }
    )


def price_support(farms: Farms, basic: Table, regional: Table) -> dict[str, np.ndarray]:
    """The national and the regional rates on output."""
    by_region = regional.array()[farms.layout.of["region"]]
    return {"basic": farms.output @ basic.array(), "regional": _paid(farms.output, by_region)}


def relief_payment(by_rates: np.ndarray, payment_limit: Table) -> np.ndarray:
    """Relief is paid from a least amount, and up to a ceiling."""
    capped = np.minimum(by_rates, payment_limit.get("relief_ceiling", np.inf))
    return capped * (by_rates >= payment_limit.get("relief_minimum"))


def tiered(
    count: np.ndarray, rates: np.ndarray, place: np.ndarray | int, tiers: Table
) -> np.ndarray:
    """Each tier's rate is paid on the units that fall in it. A tier with no end is the last.

    ``rates`` is by place, item and tier, and ``place`` says where each farm lies.
    """
    ends = tiers.array(np.inf)
    if (out_of_order := np.diff(np.nan_to_num(ends)) < 0).any():
        item, tier = np.argwhere(out_of_order)[0]
        label = tiers.labels(tiers.spec.keys[0])[item]
        raise refuse(tiers, f"tier {tier + 2} of {label} ends before tier {tier + 1} does")
    items, paid = np.nonzero(rates.any(axis=0))
    starts, units = np.where(paid > 0, ends[items, paid - 1], 0), count[:, items]
    in_tier = np.minimum(units, ends[items, paid]) - np.minimum(units, starts)
    return _paid(in_tier, rates[:, items, paid][place])


def share_within(amount: np.ndarray, ceiling: float, spread: float) -> np.ndarray:
    """The share of an amount that a ceiling leaves, where it is the mean of many farms.

    They lie evenly from ``1 - spread`` to ``1 + spread`` times the mean.
    """
    low, high = amount * (1 - spread), amount * (1 + spread)
    start = np.clip(ceiling, low, high)
    lost = ratio((high - start) ** 2, 2 * (high - low)) + np.maximum(low - ceiling, 0)
    return 1 - ratio(lost, amount)


def _paid(units: np.ndarray, rates: np.ndarray) -> np.ndarray:
    return np.einsum("...i,...i->...", units, rates)


def bases(farms: Farms, factors: Factors) -> np.ndarray:
    """Each farm's quantity of all that a flat rate can be paid on."""
    special = {
        "farm": np.ones(len(farms.scale)),
        "decare": farms.total_area,
        "person_year": factors.labour,
    }
    return quantities(farms, "basis", special)


@reused
def fixed_rates(
    farms: Farms,
    factors: Factors,
    support_rate: Table,
    support_limit: Table,
    support_by_region: Table,
    support_by_size: Table,
) -> Support:
    """Rates per farm, decare, person-year, animal or kg, by region and size."""
    paid_units = np.minimum(bases(farms, factors), support_limit.array(np.inf))
    by_region = support_by_region.array(1).T[farms.layout.of["region"]]
    by_size = support_by_size.array(1).T[farms.layout.of["size"]]
    units, rates = paid_units * by_region * by_size, support_rate.array()
    return Support({"fixed_rates": units @ rates}, levied=units @ np.maximum(-rates, 0))
