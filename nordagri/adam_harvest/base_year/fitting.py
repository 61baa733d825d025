"""Fitting the coefficients that ADAM does not publish to the paper's tables 2 and 3."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from nordagri.adam_harvest.inputs.parameters import Parameters
from nordagri.adam_harvest.inputs.schema import FITTED, PAPER, SCHEMA
from nordagri.adam_harvest.inputs.shocks import ShockPath, horizon, shock_path
from nordagri.adam_harvest.model import simulate
from nordagri.adam_harvest.outputs.published import SCENARIO_OF_TABLE, published_multipliers
from nordagri.core.errors import SolveError
from nordagri.core.inputs import Inputs
from nordagri.core.sources import Data

TOLERANCES = {"fXa": 25.0, "Xa_il": 10.0, "fE01": 70.0}
"""The misses, in million DKK, that weigh alike. The other nine variables follow from these."""


def fit(*, data: Data | None = None) -> pd.DataFrame:
    """Fit the table ``fitted`` afresh, and return it in the layout of its file."""
    published = published_multipliers()
    cases = [(SCHEMA.load(name, data), published[t]) for t, name in SCENARIO_OF_TABLE.items()]
    values = fit_to(cases)
    return pd.DataFrame(
        {
            "parameter": list(values),
            "value": np.round(list(values.values()), 4),
            "unit": [FITTED[name].unit for name in values],
            "status": "calibrated",
            "source": f"{PAPER}, tables 2 and 3",
            "note": "Fitted by nordagri; not ADAM's value",
        }
    )


def fit_to(cases: Sequence[tuple[Inputs, pd.DataFrame]]) -> dict[str, float]:
    """Weighted least squares over scenarios and their target multipliers, by year and variable.

    The search starts inside each coefficient's allowed range, and never from an earlier fit.
    """
    low, high = np.array([(measure.low, measure.high) for measure in FITTED.values()]).T

    def misses(guess: np.ndarray) -> np.ndarray:
        values = dict(zip(FITTED, guess.tolist(), strict=True))
        return np.concatenate([_misses(inputs, target, values) for inputs, target in cases])

    found = least_squares(misses, low + (high - low) / 3, bounds=(low, high), diff_step=1e-5)
    if not found.success:
        raise SolveError(f"the fit to the published multipliers failed: {found.message}")
    return dict(zip(FITTED, found.x.tolist(), strict=True))


def _misses(inputs: Inputs, target: pd.DataFrame, values: Mapping[str, Any]) -> np.ndarray:
    p = replace(Parameters.from_inputs(inputs), **values)
    years = range(horizon(inputs, None)[0], target.index[-1] + 1)
    runs = zip(
        simulate(p, shock_path(inputs, years), years), simulate(p, ShockPath(), years), strict=True
    )
    return np.array(
        [
            (shocked.values[name] - base.values[name] - target.at[base.year, name]) / tolerance
            for shocked, base in runs
            if base.year in target.index
            for name, tolerance in TOLERANCES.items()
        ]
    )
