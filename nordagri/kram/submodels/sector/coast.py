"""The sector programme's numbers for a policy at the coast. With none, its rows are off."""

from functools import partial

import numpy as np

from nordagri.kram.inputs.layout import HORIZON
from nordagri.kram.submodels.sector.programme import Numbers, Variable
from nordagri.kram.submodels.sector.situation import Situation

# DKK/kg for trading the whole of one's load. Free trade would leave a spare quota undecided.
_FRICTION = 1.0
_LEAST_LOAD = 100.0  # kg
_NOTHING = np.zeros(())
_TERMS = {
    "quota_bought": (),
    "above_quota": ("coastal_levy", "unmet_target"),
    "coastal_quota": (),
    "project": ("projects",),
}


def variables(x: Situation) -> dict[str, Variable]:
    """Trade in quota, the load above it, each catchment's whole quota, and its projects."""
    coast, quotas = x.base.coast, x.quotas
    if coast is None or quotas is None:
        off = partial(Variable, slope=1.0, low=_NOTHING, high=_NOTHING)
        return {name: off(dict.fromkeys(terms, 0.0)) for name, terms in _TERMS.items()}
    is_priced, levy = quotas.is_priced @ coast.groups_in > 0, quotas.levy @ coast.groups_in
    traded = np.where(is_priced, quotas.tradable, 0.0)
    load = np.maximum(quotas.share * (coast.load @ coast.groups_in), _LEAST_LOAD)
    unmet = np.where(levy > 0, 0.0, coast.catchments.parameter["highest_cost"])
    above = {"coastal_levy": -levy, "unmet_target": -unmet}
    projects, free = quotas.projects, np.full(quotas.room.shape, np.inf)
    return {
        "quota_bought": Variable(slope=_FRICTION / load, low=-traded, high=traded),
        "above_quota": Variable(above, 0.0, _NOTHING, np.where(is_priced, np.inf, 0.0)),
        "coastal_quota": Variable(slope=0.0, low=-free, high=free),
        "project": Variable(
            {"projects": -projects.first_cost}, projects.slope, projects.least, projects.most
        ),
    }


def is_free(x: Situation) -> np.ndarray | bool:
    """By planning year and group: whether it is given a quota, and not only charged a levy."""
    if x.base.coast is None or x.quotas is None:
        return False
    return x.quotas.cut @ x.base.coast.groups_in > 0


def coefficients(x: Situation, given: np.ndarray) -> dict[str, Numbers]:
    """``given`` is the kg that each group leaches whatever the plan."""
    coast, quotas = x.base.coast, x.quotas
    if coast is None or quotas is None:
        bounds = ("leaching_bound", "quota_trade_bound", "project_bound", "land_floor")
        others = ("leached_per_kg", "quota_share", "project_cut", "coastal_room")
        return {**dict.fromkeys(bounds, np.inf), **dict.fromkeys(others, 0.0)}
    projects = quotas.projects
    may_trade = quotas.tradable.any(axis=1, keepdims=True)
    is_later = (np.arange(HORIZON) > 1)[:, None, None]
    return {
        "leaching_bound": np.where(quotas.is_priced @ coast.groups_in > 0, -given, np.inf),
        "leached_per_kg": 1 / quotas.reaching,
        "quota_share": quotas.share,
        "quota_trade_bound": np.where(quotas.is_priced & may_trade, 0.0, np.inf),
        "coastal_room": quotas.room,
        "project_cut": projects.cut,
        "project_bound": np.where(is_later & (projects.most > projects.least), 0.0, np.inf),
        "land_floor": np.where(projects.floor > 0, -projects.floor, np.inf),
    }
