"""A year at the coast: the loads, what farms pay and get for them, and the outlook for projects."""

from typing import NamedTuple

import numpy as np

from nordagri.kram.base_year.retention import LAND_PROJECTS
from nordagri.kram.submodels.exchanges import CoastalOutlook, Plan
from nordagri.kram.submodels.land_supply import cheapness
from nordagri.kram.submodels.sector.situation import Situation
from nordagri.methods.balancing import ratio

_NO_LOAD = 1.0  # kg


class CoastalAccount(NamedTuple):
    """Loads are kg at the coast."""

    planned: np.ndarray  # by planning year and group
    asked: np.ndarray  # the cut that the target asks for, by catchment
    shortfall: np.ndarray
    price: np.ndarray  # DKK for the last kg
    money: dict[str, np.ndarray]  # DKK to each group, by entry


def coastal_account(x: Situation, plan: Plan) -> CoastalAccount | None:
    """Quota changes hands at its catchment's price."""
    if (coast := x.base.coast) is None:
        return None
    land = x.conditions.land_use
    planned = coast.at_coast(plan.leached + land.leached, land.projects)
    none, nobody = np.zeros(len(coast.load)), np.zeros(len(coast.delivery))
    if (quotas := x.quotas) is None:
        return CoastalAccount(
            planned, none, none, none, {"coastal_levy": nobody, "quota_trade": nobody}
        )
    above, bought = (plan.levels[name][0] for name in ("above_quota", "quota_bought"))
    price = coast.groups_in @ (quotas.share * x.coast_price / quotas.reaching)[0]
    money = {
        "coastal_levy": -above * (quotas.levy[0] @ coast.groups_in),
        "quota_trade": -bought * (price @ coast.groups_in),
    }
    shortfall = (coast.groups_in @ planned[0] - quotas.target[0]).clip(min=0)
    is_short = (quotas.cut[0] > 0) & (coast.groups_in @ above > _NO_LOAD)
    return CoastalAccount(planned, quotas.cut[0], shortfall * is_short, price, money)


def site_leaching(x: Situation, plan: Plan) -> np.ndarray:
    """Kg less leached for a hectare given up, by planning year and group. Cheap crops go first."""
    area, leaching = plan.levels["area"], x.fields.leaching

    def mean(weight: np.ndarray) -> np.ndarray:
        return ratio((weight * leaching).sum(axis=-1), weight.sum(axis=-1))

    return plan.field_leaching + mean(x.structure.pattern * cheapness(x.base)) - mean(area)


def outlook(situation: Situation, plan: Plan) -> dict[str, np.ndarray]:
    """What the plan shows of the land that projects would take.

    That is mostly the land whose rent is lowest once its load is paid for, as in ``structure``.
    """
    x, coast, groups = situation, situation.base.coast, situation.base.groups
    if coast is None:
        return dict.fromkeys(CoastalOutlook._fields, np.zeros(1))
    land, rent = x.structure.land, plan.land_rent - plan.permit_value
    premium = (rent - groups.district_mean(rent.T, land[:, None]).T) / x.base.land_rent
    weight = land * np.exp(-premium.clip(-1, 1)) * (x.structure.pattern * cheapness(x.base)).sum(1)

    def mean(by_group: np.ndarray) -> np.ndarray:
        return ratio((weight * by_group) @ groups.in_district.T, weight @ groups.in_district.T)

    after = x.conditions.norms.land_use.retired["leaching"][LAND_PROJECTS]
    after = np.pad(after, (0, coast.wetland_room.shape[1]))
    land_use = x.conditions.land_use
    outlook = CoastalOutlook(
        delivered=coast.delivered(plan.leached + land_use.leached),
        projects=np.maximum(plan.levels["project"], land_use.projects),
        site_rent=mean(rent + x.coast_price * plan.field_leaching),
        site_cut=mean(coast.delivery * site_leaching(x, plan))[..., None]
        - mean(coast.delivery)[..., None] * after,
    )
    return outlook._asdict()
