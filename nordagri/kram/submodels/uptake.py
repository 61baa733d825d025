"""The best uptake of several measures on one source. The last axes are measure, source and gas."""

from collections.abc import Mapping

import numpy as np

from nordagri.core.errors import SolveError
from nordagri.kram.inputs.abatement import Measures
from nordagri.methods.balancing import ratio
from nordagri.methods.roots import rising_root

_TOLERANCE = 1e-11
_MAX_ITERATIONS = 500
_LEAST_OWN_SHARE = 1e-3  # of the cost; a free measure would leave the uptake undecided


def _of_what_is_left(measures: Measures) -> np.ndarray:
    """Each cut as a share of the base year's factor, which is net of that year's uptake."""
    used = np.einsum("bm,msk,ms->bsk", measures.rivals, measures.cut, measures.base_uptake)
    return measures.cut / (1 - used[measures.rivals.argmax(axis=0)])


def cuts(measures: Measures, uptake: np.ndarray) -> np.ndarray:
    """Each measure's part of the fall in each gas. It acts on what earlier measures leave."""
    own = _of_what_is_left(measures) * (uptake - measures.base_uptake)[..., None]
    left = 1 - np.einsum("bm,...msk->...bsk", measures.rivals * 1.0, own)
    reaches = np.cumprod(left, axis=-3) / left
    return own * reaches[..., measures.rivals.argmax(axis=0), :, :]


def marginal_cost(measures: Measures) -> tuple[np.ndarray, np.ndarray]:
    """The cost of the first new unit, and its rise with uptake: a straight line to the ceiling."""
    spread = measures.cost * measures.cost_spread
    return measures.cost - spread, ratio(2 * spread, measures.ceiling - measures.base_uptake)


def limits(measures: Measures, policy: Mapping[str, np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """The least and most uptake. Rivals that are required share what is still untreated."""
    allowed, rivals = 1 - policy["ban"][..., None], measures.rivals * 1.0
    kept = allowed * measures.base_uptake
    more = (allowed * policy["requirement"][..., None] * measures.ceiling - kept).clip(min=0)
    fits = ratio(1 - rivals @ kept, rivals @ more).clip(max=1)
    return kept + more * (rivals.T @ fits), allowed * measures.ceiling


def best_uptake(
    measures: Measures, worth: np.ndarray, policy: Mapping[str, np.ndarray]
) -> np.ndarray:
    """Adopt until the last unit costs what it earns, one set of rivals at a time.

    ``worth`` is the DKK that a measure would earn on a unit of a source by cutting all of a gas.
    """
    own_share = np.maximum(1 - policy["grant"], _LEAST_OWN_SHARE)[..., None]
    first, slope = (own_share * part for part in marginal_cost(measures))
    low, high = (np.broadcast_to(end, worth.shape[:-1]) for end in limits(measures, policy))
    response, uptake, rivals = ratio(1, slope), low.copy(), measures.rivals
    cut = _of_what_is_left(measures)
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
            uptake[these] = _shared(wanted, response[these], low[these], high[these])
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
