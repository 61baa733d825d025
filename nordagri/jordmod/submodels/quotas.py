"""What milk quotas and limits on size do to a farm, of which a group's mean tells only part."""

from dataclasses import dataclass

import numpy as np

from nordagri.core.tables import Table
from nordagri.jordmod.inputs.checks import refuse
from nordagri.jordmod.inputs.layout import Layout, by_group
from nordagri.jordmod.inputs.reuse import reused
from nordagri.jordmod.submodels.support import share_within
from nordagri.methods.balancing import ratio

_MILKS = ("cow_milk", "goat_milk")
CONCESSIONS = {"slaughter_pig": "pork", "broiler": "poultry_meat", "hen": "eggs"}
"""Each animal that the law limits, and its output."""


@dataclass(frozen=True, eq=False)
class Livestock:
    """Each farm's head by animal, its kg or litres by output, and its decares by harvest."""

    animals: np.ndarray
    output: np.ndarray
    land: np.ndarray

    def shrunk(self, kept: np.ndarray) -> "Livestock":
        """Each whole farm at a share of its size, so that more farms bring no more side lines."""
        return Livestock(*(part * kept[:, None] for part in (self.animals, self.output, self.land)))


def quota_deliveries(quota: np.ndarray, base_quota: np.ndarray, response: Table) -> np.ndarray:
    """A region's deliveries at the base year's quota rent, as a factor on the base year's.

    Many farms are at their own quota while others leave theirs unfilled. So deliveries follow a
    cut by the share ``quota_cut``, and a rise by the smaller share ``quota_rise``.
    """
    known = np.isfinite(quota) & np.isfinite(base_quota) & (base_quota > 0)
    change = np.divide(quota, base_quota, out=np.ones(len(quota)), where=known) - 1
    return 1 + change * np.where(change < 0, response["quota_cut"], response["quota_rise"])


@reused
def within_quotas(
    layout: Layout,
    observed: Livestock,
    unchanged: Livestock,
    farm_count: Table,
    milk_quota: Table,
    base_milk_quota: Table,
    quota_ceiling: Table,
    response: Table,
    first_year: bool,
) -> Livestock:
    """A farm above the ceiling sells less milk, and in the long run it is divided.

    In the first year a change of the quotas moves each cow's deliveries, which can rise only
    so far, and better cows deliver no more than the quotas allow. In the long run it moves the
    number of farms, in the equilibrium.
    """
    output = observed.output.copy()
    farm = Livestock(observed.animals, output, observed.land)
    if first_year:
        milk, quota = layout.at("output", "cow_milk"), milk_quota.array(np.inf)
        farms = by_group(layout, farm_count)
        delivered = layout.total("region", farms * output[:, milk]) / 1e6
        before, most = base_milk_quota.array(np.inf), 1 + response["first_year_rise"]
        follows = quota_deliveries(quota, before, response)
        factor = np.minimum(follows, most)
        factor[np.isinf(quota) & np.isfinite(before)] = most
        used = layout.total("region", farms * unchanged.output[:, milk]) / 1e6
        allowed = np.where(np.isfinite(quota + before), np.minimum(quota, used * follows), quota)
        output[:, milk] *= np.minimum(factor, ratio(allowed, delivered))[layout.of["region"]]
    for name, ceiling in quota_ceiling.items():
        if name not in _MILKS:
            raise refuse(quota_ceiling, f"{name} has no quota; only {' and '.join(_MILKS)} have")
        milk = layout.at("output", name)
        kept = share_within(farm.output[:, milk], ceiling, response["size_spread"])
        if first_year:
            output[:, milk] *= kept
        else:
            farm = farm.shrunk(kept)
    return farm


@reused
def within_concessions(
    layout: Layout,
    under_quotas: Livestock,
    herd_limit: Table,
    base_herd_limit: Table,
    response: Table,
    first_year: bool,
) -> Livestock:
    """Under a lower limit on pigs or poultry, the farms above it shrink. That takes time.

    Some farms are above today's limit by a concession, and keep what they have beyond it in
    proportion. No farm grows into a higher limit.
    """
    farm = under_quotas
    for name, limit in herd_limit.items():
        if name not in CONCESSIONS:
            raise refuse(herd_limit, f"{name} has no limit; only {', '.join(CONCESSIONS)} have")
        head, spread = farm.animals[:, layout.at("animal", name)], response["size_spread"]
        today = base_herd_limit.get(name) or np.inf
        if limit < today and not first_year:
            kept = share_within(head, limit, spread) / share_within(head, today, spread)
            farm = farm.shrunk(kept)
    return farm
