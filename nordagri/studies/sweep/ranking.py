"""Which inputs matter: each one's share of the variance of a result."""

import warnings

import numpy as np

from nordagri.studies.sweep.definition import GRID, LATIN_HYPERCUBE, SOBOL, Sweep
from nordagri.studies.sweep.designs import unit_problem

INDICES = {
    "first_order": "share of the variance that the input explains alone",
    "total_order": "share of the variance that involves the input",
    "first_order_margin": "half the width of a 95 % bootstrap interval",
    "total_order_margin": "half the width of a 95 % bootstrap interval",
}
_FEWEST_CASES = 40
_FEWEST_BLOCKS = 16
_RESAMPLES = 100
# Solvers leave noise of this size, which has a variance too.
_RELATIVE_NOISE, _ABSOLUTE_NOISE = 1e-6, 1e-9


def varies(values: np.ndarray) -> bool:
    """Whether the values are all known, and differ by more than a solver's noise."""
    return bool(np.ptp(values) > _RELATIVE_NOISE * np.abs(values).max() + _ABSOLUTE_NOISE)


class Ranking:
    """The method that suits the design. ``note`` says what it is, or why there is none."""

    def __init__(self, sweep: Sweep, inputs: np.ndarray, solved: np.ndarray) -> None:
        self._sweep, self._inputs, self._used = sweep, inputs, solved
        self.indices: tuple[str, ...] = ()
        self.note = ""
        count, failed = len(sweep.varied), int((~solved).sum())
        bias = " Failed cases are seldom a random few, so the ranking may be biased." * bool(failed)
        if count == 1:
            return
        if sweep.design == GRID and failed:
            self.note = "The inputs are not ranked, since that needs every case of the grid."
        elif sweep.design == GRID:
            self.indices = ("first_order", "total_order")
            self.note = "Exact shares of the variance over the grid, each point counting equally."
        elif sweep.design == LATIN_HYPERCUBE and solved.sum() < _FEWEST_CASES:
            self.note = f"The inputs are not ranked, since that needs {_FEWEST_CASES} solved cases."
        elif sweep.design == LATIN_HYPERCUBE:
            self.indices = ("first_order",)
            self.note = (
                f"First-order indices by RBD-FAST (SALib) from {solved.sum():,} cases. Shares "
                f"under about {100 * noise_floor(solved.sum()):.0f} % may be noise, and the "
                "shares can add to more than 100. Interactions are left out; a Sobol design has "
                f"them.{bias}"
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
        from SALib.analyze import rbd_fast, sobol

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if self._sweep.design == SOBOL:
                found = sobol.analyze(
                    unit_problem(count), values, False, num_resamples=_RESAMPLES, seed=1
                )
                return np.array([found[key] for key in ("S1", "ST", "S1_conf", "ST_conf")])
            # SALib's bootstrap for this method would cost more than the cases; it is cut short.
            harmonics = _harmonics(len(values))
            inputs = self._inputs[self._used]
            found = rbd_fast.analyze(
                unit_problem(count), inputs, values, M=harmonics, num_resamples=2, seed=1
            )
            return np.array([found["S1"]])


def _harmonics(cases: int) -> int:
    """Each harmonic catches more of a response's shape but adds noise, so few cases get few."""
    return int(np.clip(cases // 25, 3, 10))


def noise_floor(cases: int) -> float:
    """The RBD-FAST index that an input with no effect exceeds one time in twenty.

    Its harmonics then hold a beta-distributed share of the spectrum, and SALib removes the mean.
    """
    from scipy.stats import beta

    harmonics = _harmonics(cases)
    share, bias = beta.ppf(0.95, harmonics, (cases - 1) / 2 - harmonics), 2 * harmonics / cases
    return float((share - bias) / (1 - bias))


def _on_grid(cube: np.ndarray) -> np.ndarray:
    """Var(E[y | x]) and E[Var(y | all but x)], over Var(y)."""
    axes = range(cube.ndim)
    first = [cube.mean(axis=tuple(a for a in axes if a != axis)).var() for axis in axes]
    total = [cube.var(axis=axis).mean() for axis in axes]
    return np.array([first, total]) / cube.var()
