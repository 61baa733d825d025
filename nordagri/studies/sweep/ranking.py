"""Which inputs matter: each one's share of the variance of a result."""

import math
import warnings

import numpy as np

from nordagri.studies.sweep.definition import GRID, LATIN_HYPERCUBE, SOBOL, Sweep
from nordagri.studies.sweep.designs import unit_problem
from nordagri.studies.uncertainty import AdditiveFit, varies

INDICES = {
    "first_order": "share of the variance that the input explains alone",
    "total_order": "share of the variance that involves the input",
    "first_order_margin": "half the width of a 95 % bootstrap interval",
    "total_order_margin": "half the width of a 95 % bootstrap interval",
}
_FEWEST_BLOCKS = 16
_RESAMPLES = 100


class Ranking:
    """The method that suits the design. ``note`` says what it is, or why there is none."""

    def __init__(self, sweep: Sweep, inputs: np.ndarray, solved: np.ndarray) -> None:
        self._sweep, self._used = sweep, solved
        self.indices: tuple[str, ...] = ()
        self.note = ""
        count, failed = len(sweep.varied), int((~solved).sum())
        bias = (
            " Failed cases are seldom a random few, so the ranking may be biased." if failed else ""
        )
        if count == 1:
            return
        if sweep.design == GRID and failed:
            self.note = "The inputs are not ranked, since that needs every case of the grid."
        elif sweep.design == GRID:
            self.indices = ("first_order", "total_order")
            self.note = "Exact shares of the variance over the grid, each point counting equally."
        elif sweep.design == LATIN_HYPERCUBE:
            self._fit = AdditiveFit(inputs[solved])
            self.note = "The inputs are not ranked, since the solved cases are too few."
            if self._fit.is_possible:
                self.indices = ("first_order",)
                self.note = (
                    f"First-order indices from a fit of degree {self._fit.degree} in each input to "
                    f"{solved.sum():,} cases. Shares under about "
                    f"{math.ceil(100 * self._fit.noise_floor)} % may be noise. Interactions are "
                    f"left out; a Sobol design has them.{bias}"
                )
        elif sweep.design == SOBOL:
            # The estimator compares cases within a block, so one failure spoils its block.
            whole = np.asarray(solved.reshape(-1, count + 2).all(axis=1))
            self._used = np.repeat(whole, count + 2)
            blocks = f"{whole.sum():,} of {len(whole):,} blocks of {count + 2} cases"
            self.note = f"Sobol indices (SALib) from {blocks}, with 95 % margins.{bias}"
            self.indices = tuple(INDICES)
            if whole.sum() < _FEWEST_BLOCKS:
                self.indices = ()
                self.note = (
                    f"The inputs are not ranked: {blocks} are solved, and {_FEWEST_BLOCKS} needed."
                )

    def of(self, values: np.ndarray) -> np.ndarray:
        """Index by input. A result that is constant, or absent from a solved case, gets NaN."""
        values = values[self._used]
        count = len(self._sweep.varied)
        if not self.indices or not varies(values):
            return np.full((len(self.indices), count), np.nan)
        if self._sweep.design == GRID:
            return _on_grid(values.reshape([len(v.spread.values) for v in self._sweep.varied]))
        if self._sweep.design == LATIN_HYPERCUBE:
            shares = self._fit.shares(values)
            assert shares is not None
            return np.array([shares.of_inputs])
        from SALib.analyze import sobol

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            found = sobol.analyze(
                unit_problem(count), values, False, num_resamples=_RESAMPLES, seed=1
            )
        return np.array([found[key] for key in ("S1", "ST", "S1_conf", "ST_conf")])


def _on_grid(cube: np.ndarray) -> np.ndarray:
    """Var(E[y | x]) and E[Var(y | all but x)], over Var(y)."""
    axes = range(cube.ndim)
    first = [cube.mean(axis=tuple(a for a in axes if a != axis)).var() for axis in axes]
    total = [cube.var(axis=axis).mean() for axis in axes]
    return np.array([first, total]) / cube.var()
