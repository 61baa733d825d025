"""Today's production payments and relief, in NOK a year, for real farms and model farms alike."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from nordagri.core.tables import Table
from nordagri.jordmod.submodels.support import Support, relief_payment, share_within, tiered


@dataclass(frozen=True, eq=False)
class Holdings:
    """What the rules see of each farm. ``region`` and ``zone`` are positions in their sets.

    ``animals`` is by count, farm and animal: tiers apply to each count, and the results are
    averaged. ``area`` is the decares that qualify, by farm and ``paid_crop``. ``pasture`` and
    ``outfield`` are head by farm and ``grazer``. ``spread`` is that of a group around its mean.
    """

    region: np.ndarray
    zone: np.ndarray
    animals: np.ndarray
    area: np.ndarray
    pasture: np.ndarray
    outfield: np.ndarray
    spread: float = field(default=0.0, kw_only=True)


def production_payments(
    holdings: Holdings,
    headage_rate: Table,
    headage_tier: Table,
    area_rate: Table,
    area_tier: Table,
    landscape_rate: Table,
    dairy_operating_rate: Table,
    dairy_operating_tier: Table,
    suckler_operating_rate: Table,
    suckler_operating_tier: Table,
    small_dairy_rate: Table,
    small_dairy_tier: Table,
    pasture_rate: Table,
    outfield_rate: Table,
    relief_rate: Table,
    relief_tier: Table,
    payment_limit: Table,
) -> Support:
    """The nine largest schemes, and the deduction as a negative amount.

    A ceiling on their sum cuts each of them in proportion.
    """
    region, zone = holdings.region, holdings.zone

    def averaged(rule: Callable[[np.ndarray], np.ndarray], least: str = "") -> np.ndarray:
        counts = holdings.animals * (holdings.animals >= payment_limit.get(least))
        return np.mean([np.maximum(rule(count), 0) for count in counts], axis=0)

    headage = averaged(lambda n: tiered(n, headage_rate.array(), region, headage_tier))
    paid = {
        "headage": np.minimum(headage, payment_limit.get("headage_ceiling", np.inf)),
        "dairy_operating": averaged(
            lambda n: _one_grant(n, dairy_operating_rate.array(), zone, dairy_operating_tier)
        ),
        "small_dairy": averaged(
            lambda n: tiered(n, small_dairy_rate.array()[None], 0, small_dairy_tier),
            "small_dairy_minimum",
        ),
        "suckler_operating": averaged(
            lambda n: tiered(n, suckler_operating_rate.array(), zone, suckler_operating_tier),
            "suckler_minimum",
        ),
        "pasture": holdings.pasture @ pasture_rate.array(),
        "outfield": holdings.outfield @ outfield_rate.array(),
        "area": tiered(holdings.area, area_rate.array(), zone, area_tier),
        "landscape": holdings.area @ landscape_rate.array(),
    }
    # The deduction never becomes a charge, and leaves relief alone.
    deduction = np.minimum(payment_limit.get("deduction"), sum(paid.values()))
    relief = averaged(lambda n: tiered(n, relief_rate.array()[None], 0, relief_tier))
    paid |= {"relief": relief_payment(relief, payment_limit), "deduction": -deduction}
    ceiling = payment_limit.get("support_ceiling", np.inf)
    kept = share_within(Support(paid).total, ceiling, holdings.spread)
    return Support({scheme: amount * kept for scheme, amount in paid.items()})


def _one_grant(count: np.ndarray, rates: np.ndarray, zone: np.ndarray, tiers: Table) -> np.ndarray:
    """Cows and goats fill one grant between them, and the kind with the larger grant goes first."""
    ends = tiers.array(np.inf)
    last = np.where(rates.any(axis=0), ends, 0).max(axis=1)
    kinds = np.flatnonzero(last)
    if not len(kinds):
        return np.zeros(len(count))
    alone = np.eye(len(last))[kinds]
    paid = np.array([tiered(count * only, rates, zone, tiers) for only in alone])
    # A kind whose last tier has no end never fills the grant.
    filled = np.minimum(count[:, kinds] / last[kinds], 1).T
    whole = np.divide(paid, filled, out=np.zeros_like(paid), where=filled > 0)
    order = np.argsort(-whole, axis=0)
    paid, filled = (np.take_along_axis(x, order, axis=0) for x in (paid, filled))
    room = np.maximum(1 - (filled.cumsum(axis=0) - filled), 0)
    kept = np.divide(room, filled, out=np.ones_like(room), where=filled > room)
    return (paid * kept).sum(axis=0)
