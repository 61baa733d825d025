"""The best uptake of abatement measures. The last axes are measure, source and gas."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from nordagri.core.errors import SolveError
from nordagri.methods.balancing import ratio
from nordagri.methods.roots import rising_root

_TOLERANCE = 1e-11
_MAX_ITERATIONS = 500
_YEARS = -4  # the axis of an uptake, before those of place, measure and source
_LEAST_OWN_SHARE = 1e-3  # of the cost; a free measure would leave the uptake undecided


class Plant(NamedTuple):
    """By measure. One that needs no plant is built in a year and lasts a year."""

    is_needed: np.ndarray
    build_years: np.ndarray
    life: np.ndarray
    capital_share: np.ndarray  # of the measure's cost


class Measures(NamedTuple):
    """By measure and source, such as a kind of animal or of manure.

    ``cost`` is the mean over those who could still adopt. ``rivals`` has a row for each set of
    measures that exclude each other, in the order of the measures.
    """

    cut: np.ndarray  # share, with the gas as a last axis
    cost: np.ndarray  # money a unit treated
    cost_spread: np.ndarray
    base_uptake: np.ndarray
    ceiling: np.ndarray
    rivals: np.ndarray
    plant: Plant = Plant(*np.zeros((4, 0)))  # needed only for a path over years
    saving: np.ndarray | float = 0.0  # money a unit treated, which comes off the cost


def rival_sets(names: Sequence[str]) -> np.ndarray:
    """``Measures.rivals``, from the name of each measure's set. One with no name stands alone."""
    keys = [name.casefold() or place for place, name in enumerate(names)]
    return np.array([[own == key for own in keys] for key in dict.fromkeys(keys)])


def of_what_is_left(measures: Measures) -> np.ndarray:
    """Each cut as a share of the base year's factor, which is net of that year's uptake."""
    used = np.einsum("bm,msk,ms->bsk", measures.rivals, measures.cut, measures.base_uptake)
    return measures.cut / (1 - used[measures.rivals.argmax(axis=0)])


def cuts(measures: Measures, uptake: np.ndarray) -> np.ndarray:
    """Each measure's part of the fall in each gas. It acts on what earlier measures leave."""
    own = of_what_is_left(measures) * (uptake - measures.base_uptake)[..., None]
    left = 1 - np.einsum("bm,...msk->...bsk", measures.rivals * 1.0, own)
    reaches = np.cumprod(left, axis=-3) / left
    return own * reaches[..., measures.rivals.argmax(axis=0), :, :]


def marginal_cost(measures: Measures) -> tuple[np.ndarray, np.ndarray]:
    """The cost of the first new unit, and its rise with uptake: a straight line to the ceiling."""
    spread = measures.cost * measures.cost_spread
    first = measures.cost - spread - measures.saving
    return first, ratio(2 * spread, measures.ceiling - measures.base_uptake)


def cost_of(measures: Measures, uptake: np.ndarray) -> np.ndarray:
    """What an uptake costs beyond the base year's, for each unit of the source."""
    (first, slope), more = marginal_cost(measures), uptake - measures.base_uptake
    return first * more.clip(min=0) + slope * more**2 / 2


def limits(
    measures: Measures, policy: Mapping[str, np.ndarray], in_use: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """The least and most uptake. Rivals that are required share what is not ``in_use`` anyway."""
    allowed, rivals = 1 - policy["ban"][..., None], measures.rivals * 1.0
    kept = allowed * (measures.base_uptake if in_use is None else in_use)
    more = (allowed * policy["requirement"][..., None] * measures.ceiling - kept).clip(min=0)
    fits = ratio(1 - rivals @ kept, rivals @ more).clip(min=0, max=1)
    return kept + more * (rivals.T @ fits), np.maximum(allowed * measures.ceiling, kept)


def _not_worn_out(measures: Measures, standing: np.ndarray, years: int) -> np.ndarray:
    """The uptake that plants already built still give in each of the coming years."""
    left = np.power.outer(1 - 1 / measures.plant.life, np.arange(1, years + 1)).T
    new = (standing - measures.base_uptake).clip(min=0)
    return measures.base_uptake + left[:, None, :, None] * new


def _built(wanted: np.ndarray, standing: np.ndarray, build_years: np.ndarray) -> np.ndarray:
    """Year by year, a share of the plants that are wanted but lacking gets finished."""
    path = [standing]
    for goal in np.moveaxis(wanted, _YEARS, 0):
        path.append(np.minimum(goal, path[-1] + (goal - path[-1]) / build_years[:, None]))
    return np.stack(path[1:], axis=_YEARS)


def best_uptake(
    measures: Measures,
    worth: np.ndarray,
    policy: Mapping[str, np.ndarray],
    standing: np.ndarray | None = None,
) -> np.ndarray:
    """Adopt until the last unit costs what it earns, one set of rivals at a time.

    ``worth`` is the money that a measure would earn on a unit of a source by cutting all of a gas.
    Alone, that gives the long run. Given the uptake ``standing`` from last year, by place, plants
    take time to build and then last; ``worth`` then has the coming years as the axis before places.
    """
    own_share = np.maximum(1 - policy["grant"], _LEAST_OWN_SHARE)[..., None]
    first, slope = (own_share * part for part in marginal_cost(measures))
    if "payment" in policy:  # money for each unit treated
        first = first - policy["payment"][..., None]
    in_use = None
    if standing is not None:
        in_use = _not_worn_out(measures, standing, worth.shape[_YEARS - 1])
    low, high = (np.broadcast_to(end, worth.shape[:-1]) for end in limits(measures, policy, in_use))
    response, uptake, rivals = ratio(1, slope), low.copy(), measures.rivals
    cut = of_what_is_left(measures)
    for _ in range(_MAX_ITERATIONS):
        before = uptake.copy()
        own = cut * (uptake - measures.base_uptake)[..., None]
        # A gas that these rivals cut is no longer there for the later measures to earn on.
        later = [np.zeros(())]
        for members in rivals[:0:-1]:
            gained = own[..., members, :, :] * (worth[..., members, :, :] - later[0])
            later.insert(0, later[0] + gained.sum(axis=-3, keepdims=True))
        reaches = np.ones(())
        for members, forgone in zip(rivals, later, strict=True):
            these, base = (..., members, slice(None)), measures.base_uptake[members]
            gain = (reaches * cut[members] * (worth[..., members, :, :] - forgone)).sum(axis=-1)
            wanted = base + (gain - first[these]) * response[these]
            wanted = _shared(wanted, response[these], low[these], high[these])
            if standing is not None and measures.plant.is_needed[members].any():
                built = _built(wanted, standing[these], measures.plant.build_years[members])
                wanted = np.maximum(built, low[these])
            uptake[these] = wanted
            taken = cut[members] * (uptake[these] - base)[..., None]
            reaches = reaches * (1 - taken.sum(axis=-3, keepdims=True))
        if np.abs(uptake - before).max() < _TOLERANCE:
            return uptake
    raise SolveError("the uptake of measures did not settle")


def _shared(
    wanted: np.ndarray, response: np.ndarray, low: np.ndarray, high: np.ndarray
) -> np.ndarray:
    """Rivals that want more than the whole source give way, as if they paid a rent for it."""

    def at(rent: np.ndarray) -> np.ndarray:
        return np.clip(wanted - rent[..., None, :] * response, low, high)

    if not (is_full := (free := np.clip(wanted, low, high)).sum(axis=-2) > 1).any():
        return free
    most = ratio(wanted - low, response).max(axis=-2).clip(min=0) * is_full
    return at(rising_root(lambda rent: 1 - at(rent).sum(axis=-2), 0 * most, most, _TOLERANCE / 10))
