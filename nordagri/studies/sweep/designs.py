"""The cases of a sweep: one row a case, one column an input."""

import numpy as np

from nordagri.studies.sweep.definition import GOAL, GRID, SOBOL, Spread, Sweep


def draw(sweep: Sweep) -> np.ndarray:
    """Every case, in an order that the ranking relies on. A goal starts from its two ends."""
    spreads = [varied.spread for varied in sweep.varied]
    if sweep.design == GOAL:
        return np.array([[spreads[0].low], [spreads[0].high]])
    if sweep.design == GRID:
        axes = np.meshgrid(*(spread.values for spread in spreads), indexing="ij")
        return np.column_stack([axis.ravel() for axis in axes])
    if sweep.design == SOBOL:
        from SALib.sample import sobol

        cube = unit_problem(len(spreads))
        shares = sobol.sample(cube, sweep.samples, calc_second_order=False, seed=sweep.seed)
    else:
        from scipy.stats import qmc

        shares = qmc.LatinHypercube(len(spreads), seed=sweep.seed).random(sweep.samples)
    return np.column_stack([quantile(s, u) for s, u in zip(spreads, shares.T, strict=True)])


def unit_problem(inputs: int) -> dict[str, object]:
    """The unit cube, as SALib describes it."""
    names = [f"x{number}" for number in range(inputs)]
    return {"num_vars": inputs, "names": names, "bounds": [[0.0, 1.0]] * inputs}


def quantile(spread: Spread, share: np.ndarray) -> np.ndarray:
    """The values below which these shares of the distribution lie."""
    from scipy import stats

    low, high = spread.low, spread.high
    if spread.values:
        count = len(spread.values)
        return np.array(spread.values)[np.minimum((share * count).astype(int), count - 1)]
    if spread.mode is not None:
        values = stats.triang.ppf(share, (spread.mode - low) / (high - low), low, high - low)
    elif spread.mean is not None and spread.sd is not None:
        ends = (low - spread.mean) / spread.sd, (high - spread.mean) / spread.sd
        values = stats.truncnorm.ppf(share, *ends, spread.mean, spread.sd)
    else:
        values = low + share * (high - low)
    return np.clip(values, low, high)
