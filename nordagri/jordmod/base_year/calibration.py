"""Fitting the numbers that the report does not print, to the results that it does.

Least squares from the starting values in ``parameter.csv``: first on the printed farms alone,
which needs no equilibrium, and then on those and the printed runs together.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from nordagri.core.errors import Fault, InputError, SolveError
from nordagri.core.inputs import Inputs
from nordagri.core.plugins import Progress
from nordagri.core.scenario import Change
from nordagri.core.sources import Data
from nordagri.core.tables import Row
from nordagri.jordmod import model
from nordagri.jordmod.base_year import published
from nordagri.jordmod.inputs.schema import SCHEMA
from nordagri.jordmod.outputs.farm_results import results_before_rents
from nordagri.jordmod.submodels.markets import report_slip

# Errors that weigh the same: in a farm result (NOK), in a total, and in a parameter (relative).
_FARM_ERROR = 500.0
_RUN_ERROR = 0.003
_DRIFT = 2.0
_MOST_STEPS = 60
FITTED = ("production", "price", "net_import")
_HERD_GOODS = ("sheep_meat", "poultry_meat", "cattle_feed", "poultry_feed")
_SOURCE = "Least squares on SNF report 17/01: table V9.10 and the runs base, A and C"


def free_parameters(inputs: Inputs) -> list[str]:
    """Those to fit. The report's slip takes the place of fitted demand prices."""
    fills = inputs.sets["parameter"].columns["fills"]
    slip = report_slip(inputs, inputs.table("market_rule"))
    return [name for name in fills if not (slip and fills[name] == "demand_price")]


def _with_values(inputs: Inputs, values: np.ndarray) -> Inputs:
    pairs = zip(free_parameters(inputs), values.tolist(), strict=True)
    return inputs.with_changes(Change("calibration", {"parameter": n}, set=v) for n, v in pairs)


def farm_errors(values: Mapping[str, Any]) -> np.ndarray:
    """Our result less the printed one in NOK, by farm; missing where none is printed."""
    prices = values["account_price"].array()
    ours = results_before_rents(values["farms"], values["costs"], values["schemes"].total, prices)
    printed = published.farm_results()
    return ours - np.array([printed.get(farm, np.nan) for farm in values["layout"].farms])


def _herd_errors(values: Mapping[str, Any]) -> np.ndarray:
    """The printed farms must make the printed meat and eat the printed feed, wherever they are."""
    layout, printed = values["layout"], published.runs()["base"]
    one_of = {farm[:2]: f for f, farm in enumerate(layout.farms)}
    counts = published.active_farms().items()
    total = sum(
        n * values["farms"].net_output[one_of[kind]] for kind, n in counts if kind in one_of
    )
    ours = dict(zip(layout.labels("product"), np.abs(total) / 1e6, strict=True))
    return np.array([ours[product] / printed["production", product] - 1 for product in _HERD_GOODS])


def _smooth_errors(inputs: Inputs) -> np.ndarray:
    values = model.solve_farms(inputs)
    of_farms = np.nan_to_num(farm_errors(values)) / _FARM_ERROR
    return np.concatenate([of_farms, _herd_errors(values) / _RUN_ERROR])


def _run_errors(inputs: Inputs, printed: published.Figures) -> np.ndarray:
    """Relative errors of production, trade and prices; the other results are left as a check."""
    ours = {
        (name, item): value
        for name, item, region, _, value, _ in model.summarise(inputs)
        if not region
    }
    fitted = []
    for (variable, item), value in printed.items():
        # Trade is small or zero, so its error is taken relative to the whole market.
        size = abs(value) + (printed["production", item] if variable == "net_import" else 0)
        if variable in FITTED and size:
            fitted.append((ours.get((variable, item), np.nan) - value) / size)
    return np.nan_to_num(fitted, nan=1.0)


def _starting_values(inputs: Inputs) -> np.ndarray:
    """The ``start`` column of ``parameter.csv``."""
    texts = inputs.sets["parameter"].columns["start"]
    start = pd.to_numeric(pd.Series(texts)[free_parameters(inputs)], errors="coerce")
    if (is_unusable := ~np.isfinite(start) | (start == 0)).any():
        name = is_unusable.idxmax()
        cause = f"'{name}' needs a starting value other than 0, not '{texts[name]}'"
        raise InputError(Fault(cause, "parameter.csv", column="start"))
    return start.to_numpy(dtype=float)


def _fit(
    inputs: Inputs, errors: Callable[[np.ndarray], np.ndarray], guess: np.ndarray
) -> np.ndarray:
    """Minimise the errors, with a faint pull towards the start for what they leave open."""
    start = _starting_values(inputs)
    columns = inputs.sets["parameter"].columns
    ranges = [
        inputs.table(columns["fills"][name]).measure(tuple(columns["row"][name].split()))
        for name in free_parameters(inputs)
    ]
    size = np.abs(start)
    found = least_squares(
        lambda x: np.concatenate([errors(x * size), (x - start / size) / _DRIFT]),
        guess / size,
        bounds=([r.low for r in ranges] / size, [r.high for r in ranges] / size),
        x_scale="jac",
        diff_step=1e-4,
        ftol=1e-4,
        max_nfev=_MOST_STEPS,
    )
    if not np.isfinite(found.cost):
        raise SolveError("the calibration found no finite fit")
    if not found.success:
        raise SolveError(f"the calibration was still improving after {found.nfev} steps")
    return found.x * size


def fit_farms(inputs: Inputs) -> np.ndarray:
    """The first stage: every parameter, fitted to the farm results alone."""
    return _fit(inputs, lambda x: _smooth_errors(_with_values(inputs, x)), _starting_values(inputs))


def calibrate(*, data: Data | None = None, progress: Progress | None = None) -> pd.DataFrame:
    """Refit every calibrated number, and give the table ``calibration`` in its file's layout."""
    report = progress or (lambda *_: None)
    base = SCHEMA.load("base", data)
    runs = [(SCHEMA.load(name, data), printed) for name, printed in published.runs().items()]

    def errors(values: np.ndarray) -> np.ndarray:
        parts = [_run_errors(_with_values(i, values), printed) / _RUN_ERROR for i, printed in runs]
        return np.concatenate([_smooth_errors(_with_values(base, values)), *parts])

    report(0, 2, "farm results")
    guess = fit_farms(base)
    report(1, 2, "farm results and runs")
    fitted = dict(zip(free_parameters(base), _fit(base, errors, guess), strict=True))
    table = base.table("calibration")
    rows = {(name,): Row(float(f"{x:.5g}"), "calibrated", _SOURCE) for name, x in fitted.items()}
    return table.with_rows({**table.rows, **rows}).frame()
