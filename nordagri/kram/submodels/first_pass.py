"""Where each year's loop starts."""

import numpy as np

from nordagri.kram.base_year.fitted import Base
from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.exchanges import Signals, Structure
from nordagri.kram.submodels.regional_path import first_guess
from nordagri.kram.submodels.sector.situation import Situation
from nordagri.methods.balancing import ratio

FIRST = {name: f"first_{name}" for name in Signals._fields}


def solve(
    conditions: Conditions,
    base: Base,
    last_situation: Situation,
    last_structure: Structure,
    **last: np.ndarray,
) -> dict[str, np.ndarray]:
    """Last year's plan, scaled to this year's houses and normal crops.

    So roughage covers the herd, and the other crops share the rest of the land. Trade in manure
    follows the herds and the land. Prices start where last year's loop ended, but dearer nitrogen
    first lowers the quota's price, and then raises that of manure.
    """
    earlier = Signals(*(last[f"last_{name}"] for name in Signals._fields))
    then, now = last_situation.structure, last_structure
    area = earlier.area * ratio(now.pattern, then.pattern)
    area *= (now.land / area.sum(axis=-1))[..., None]
    herd = earlier.herd * ratio(now.housing, then.housing)

    manure, eats = base.flows.manure, base.norms.animal["roughage"]
    handled = ratio(manure.at(area[0], herd[0]), manure.at(earlier.area[0], earlier.herd[0]))
    fed = earlier.herd[0] @ eats
    dearer = _nitrogen_price(conditions) - _nitrogen_price(last_situation.conditions)
    if base.path:
        dearer = dearer - base.path.dearer_nitrogen  # the path's own moves hold that part
    absorbed = np.minimum(dearer.clip(min=0), earlier.quota_levy_price)
    start = earlier._replace(
        quota_levy_price=earlier.quota_levy_price - absorbed,
        dressing_price=earlier.dressing_price
        + (dearer - absorbed) * last_situation.fields.displacement,
        area=area,
        herd=herd,
        manure_bought=earlier.manure_bought * handled,
        straw_ploughed=earlier.straw_ploughed * now.land / then.land,
        fresh_roughage=earlier.fresh_roughage * np.where(fed > 0, ratio(herd[0] @ eats, fed), 1.0),
    )
    if base.path:
        start = first_guess(base.groups, base.path, start, manure.at(area[0], herd[0]))
    return dict(zip(FIRST.values(), start, strict=True))


def _nitrogen_price(conditions: Conditions) -> np.ndarray:
    """DKK a kg of mineral nitrogen with its taxes, by planning year and group."""
    taxes = (conditions.tax * conditions.loads.mineral_nitrogen).sum(axis=-1)
    return conditions.norms.factor_price["nitrogen"] + taxes
