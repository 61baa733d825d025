"""What a cut in pesticides does to yields.

With the share ``x`` of a crop's pesticides gone, it loses ``a x + (L - a) x²`` of its yield. ``L``
is the loss with none at all. The first treatments to go are those that pay least: ``a`` is the
crop's pesticide bill over its revenue in the base year, times what that last krone returns.
"""

import numpy as np

from nordagri.kram.base_year.fitted import Base
from nordagri.methods.balancing import ratio


def yield_left(base: Base, cut: np.ndarray) -> np.ndarray:
    """The share of the yield that is left under each year's ``cut``, by year, group and crop."""
    norms, cut = base.norms, cut[:, None, None]
    revenue = base.flows.crop_yield * (base.layout.harvested_as @ norms.world_price)
    first = norms.policy_parameter["pesticide_return"] * ratio(norms.pesticide_cost, revenue)
    # A crop is not sprayed at a loss, whatever the table says or lacks.
    with_none = np.maximum(norms.pesticide_loss, first)
    return (1 - first * cut - (with_none - first) * cut**2).clip(min=0)
