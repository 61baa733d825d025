"""Where each year's loop starts."""

import numpy as np

from nordagri.kram.inputs.layout import over_horizon
from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.exchanges import Signals, Stocks, Structure
from nordagri.methods.balancing import ratio

FIRST = {name: f"first_{name}" for name in Signals._fields}


def solve(
    conditions: Conditions, last_structure: Structure, last_stocks: Stocks, **last: np.ndarray
) -> dict[str, np.ndarray]:
    """Last year's crop plan, with roughage set to cover the herd and the other crops scaled.

    Prices and trade start where last year's loop ended.
    """
    earlier = Signals(*(last[f"last_{name}"] for name in Signals._fields))
    is_roughage, eats = conditions.layout.grows_roughage, conditions.norms.animal["roughage"]
    land, herd = last_structure.land, np.minimum(last_stocks.herd, last_structure.housing)

    fed_before = earlier.herd[0] @ eats
    growth = np.where(
        fed_before > 0, ratio(herd @ eats, fed_before), land / earlier.area[0].sum(axis=1)
    )
    roughage = earlier.area[0] * is_roughage * growth[:, None]
    roughage *= np.minimum(ratio(land, roughage.sum(axis=1)), 1)[:, None]
    others = earlier.area[0] * ~is_roughage
    others *= ratio(land - roughage.sum(axis=1), others.sum(axis=1))[:, None]

    start = earlier._replace(area=over_horizon(roughage + others), herd=over_horizon(herd))
    return dict(zip(FIRST.values(), start, strict=True))
