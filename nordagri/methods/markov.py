"""Markov chains of farm numbers, with entry and exit, estimated from counts or from moves."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from nordagri.core.errors import InputError, SolveError

__all__ = ["Chain", "estimate", "from_moves"]

_STEP = 1e-5  # of log odds, for central differences


@dataclass(frozen=True, eq=False)
class Chain:
    """Yearly probabilities.

    ``moves[i, j]`` is that of going from state i to j; what a row lacks of 1 is exit. ``entry[j]``
    is the number of new farms in state j for each existing farm.
    """

    moves: np.ndarray
    entry: np.ndarray

    def __post_init__(self) -> None:
        if self.moves.shape != (len(self.entry),) * 2:
            raise InputError("a chain needs a square matrix of moves and an entry rate a state")
        if not ((self.moves >= 0).all() and (self.entry >= 0).all() and (self.exit > -1e-9).all()):
            raise InputError("a chain's probabilities are 0 or more, and a row sums to 1 at most")

    @property
    def exit(self) -> np.ndarray:
        """Each state's probability of leaving farming."""
        return 1 - self.moves.sum(axis=1)

    def project(self, counts: ArrayLike, years: int = 1) -> np.ndarray:
        """The expected counts some years on. The last axis is the state."""
        return np.asarray(counts) @ np.linalg.matrix_power(self.moves + self.entry, years)

    def responding(self, gain: ArrayLike) -> "Chain":
        """The chain when each state's attraction, in log odds against exit, rises by ``gain``."""
        pull = np.exp(np.asarray(gain, dtype=float))
        weights = self.moves * pull
        return Chain(weights / (weights.sum(axis=1) + self.exit)[:, None], self.entry * pull)

    def retaining(self, gain: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """The moves and entry rates when each state's log odds of keeping a farm rise by ``gain``.

        A gain holds back those who would leave farming. A loss raises the odds of leaving the
        state, and all whom it drives out leave farming. So, unlike in ``responding``, a loss in one
        state raises the count of none.
        """
        pull = np.exp(np.asarray(gain, dtype=float))
        leaving = np.where(pull < 1, 1 - np.diag(self.moves), self.exit)
        return self.moves / (1 - leaving + leaving / pull), self.entry * pull


def from_moves(moves: ArrayLike, weight: float) -> list[Chain]:
    """A chain for each sample, from its counted moves, drawn toward the chain of all samples.

    ``moves`` is by sample, the state left and the state reached, with entry as a last row and exit
    as a last column. All samples together count as ``weight`` farms more in each sample's state.
    """
    counted = np.asarray(moves, dtype=float)
    if counted.ndim != 3 or counted.shape[1] != counted.shape[2] or not (counted >= 0).all():
        raise InputError("moves must be counts of 0 or more, in a square table for each sample")
    went, entered = counted[:, :-1, :-1], counted[:, -1, :-1]
    farms = counted[:, :-1].sum(axis=2)
    if not (farms.any(axis=0).all() and weight > 0):
        raise InputError("a chain needs farms in every state, and a weight above 0")
    common = went.sum(axis=0) / farms.sum(axis=0)[:, None]
    shares = (went + weight * common) / (farms + weight)[..., None]
    entry = entered + weight * entered.sum(axis=0) / farms.sum()
    entry /= farms.sum(axis=1, keepdims=True) + weight
    return [Chain(*parts) for parts in zip(shares, entry, strict=True)]


def estimate(
    counts: ArrayLike,
    years: Sequence[int],
    prior: Chain,
    *,
    prior_spread: float = 1.0,
    noise: float = 0.03,
) -> Chain:
    """The posterior mode of a yearly chain, from counts by sample, census year and state.

    Censuses may be unevenly spaced. The log odds of each move against staying, and the log entry
    rates, have a normal prior with standard deviation ``prior_spread``; what the prior rules out
    stays impossible. A projected count errs by the share ``noise``, plus Poisson noise.
    """
    observed = np.asarray(counts, dtype=float)
    observed = observed[None] if observed.ndim == 2 else observed
    gaps = np.diff(years)
    if observed.shape[1:] != (len(years), len(prior.entry)) or not len(gaps) or gaps.min() < 1:
        raise InputError("a chain needs counts of every state in two or more rising census years")
    stay = np.diag(prior.moves)
    if not ((observed >= 0).all() and stay.all()):
        raise InputError("counts must be 0 or more, and the prior must let each state stay")
    odds = np.column_stack([prior.moves, prior.exit.clip(min=0)]) / stay[:, None]
    free = (odds > 1e-12) & (np.eye(*odds.shape) == 0)
    enters = prior.entry > 0
    start = np.log(np.concatenate([odds[free], prior.entry[enters]]))
    error = np.sqrt((noise * observed[:, 1:]) ** 2 + observed[:, 1:] + 1)

    def probabilities(trials: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        weights = np.tile(np.eye(*odds.shape), (len(trials), 1, 1))
        entry = np.zeros((len(trials), len(stay)))
        weights[:, free], entry[:, enters] = np.split(np.exp(trials), [free.sum()], axis=1)
        return weights[..., :-1] / weights.sum(axis=-1, keepdims=True), entry

    def residuals(trials: np.ndarray) -> np.ndarray:
        """A row for each row of parameters, so that one call gives all the slopes."""
        moves, entry = probabilities(trials)
        powers = [np.linalg.matrix_power(moves + entry[:, None], gap) for gap in gaps.tolist()]
        projected = np.stack([observed[:, i] @ power for i, power in enumerate(powers)], axis=2)
        misfit = ((projected - observed[:, 1:]) / error).reshape(len(trials), -1)
        return np.hstack([misfit, (trials - start) / prior_spread])

    def slopes(parameters: np.ndarray) -> np.ndarray:
        steps = _STEP * np.eye(len(parameters))
        return (residuals(parameters + steps) - residuals(parameters - steps)).T / (2 * _STEP)

    limits = {"bounds": (-40, 10), "xtol": 1e-12, "ftol": 1e-12, "max_nfev": 2000}
    fit = least_squares(lambda parameters: residuals(parameters[None])[0], start, slopes, **limits)
    if not fit.success:
        raise SolveError(f"the Markov chain could not be estimated: {fit.message}")
    moves, entry = probabilities(fit.x[None])
    return Chain(moves[0], entry[0])
