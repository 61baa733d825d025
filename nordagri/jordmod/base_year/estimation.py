"""Factor-use functions from a user's own farm accounts (sections 3.1 to 3.3, appendices 1, 2)."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from nordagri.core.errors import Fault, InputError, raise_faults, unknown
from nordagri.core.files import read_records
from nordagri.core.inputs import Inputs
from nordagri.core.paths import AnyPath
from nordagri.core.prices import deflate
from nordagri.core.sets import LabelSet
from nordagri.core.sources import Data
from nordagri.core.tables import parse_year
from nordagri.jordmod.inputs.schema import SCHEMA
from nordagri.methods import panel
from nordagri.methods.revaluation import revaluation_factor

ESTIMATORS = ("fgls", "fgls_own_rho", "white")


def estimate(
    accounts: AnyPath,
    enterprise: str,
    *,
    estimator: str = "fgls",
    controls: Sequence[str] = (),
    price_indices: AnyPath | None = None,
    price_year: int | None = None,
    trim_percentile: float = 1.0,
    data: Data | None = None,
) -> dict[str, pd.DataFrame]:
    """Estimate an enterprise's functions, and give the tables that hold them, by name.

    ``accounts`` has the columns ``farm`` and ``year``, perhaps ``region``, and any of the model's
    factors and terms. ``controls`` names further columns, for side productions. ``price_indices``
    has ``year`` and a column for each factor that is to be put in the prices of ``price_year``,
    by default the last year of the accounts.
    """
    inputs = SCHEMA.load(None, data)
    enterprise = inputs.sets["enterprise"].labels[inputs.sets["enterprise"].position(enterprise)]
    if estimator not in ESTIMATORS:
        raise InputError(unknown("estimator", estimator, ESTIMATORS))
    if any(key[0] == enterprise for key in inputs.table("farm_budget").rows):
        raise InputError(
            f"{enterprise} rests on the table farm_budget; remove its rows there first"
        )
    terms = [term for term in inputs.sets["term"] if term != "constant"]
    numeric = (*inputs.sets["factor"], *terms)
    frame = _read_accounts(accounts, ("farm", "year", *controls), numeric, inputs.sets["region"])
    factors = [name for name in inputs.sets["factor"] if name in frame]
    terms = [name for name in terms if name in frame]
    if not (factors and terms):
        cause = "needs a column for a factor, such as machinery, and one for a term, such as scale"
        raise InputError(Fault(cause, str(accounts)))
    if price_indices is not None:
        frame = _at_fixed_prices(frame, price_indices, price_year, inputs)
    frame = panel.trim(frame, factors, percentile=trim_percentile)

    # The last year and the first region are the references, so the constant is the last year's.
    years = pd.get_dummies(frame["year"], prefix="year").iloc[:, :-1]
    regions = pd.get_dummies(frame["region"]).iloc[:, 1:] if "region" in frame else frame[[]]
    regressors = pd.concat([years, regions, frame[[*terms, *controls]]], axis=1)
    regressors.insert(0, "constant", 1.0)
    try:
        fits = {name: _regress(frame, name, regressors, estimator) for name in factors}
    except InputError as error:
        raise InputError(Fault(str(error), str(accounts))) from None
    source = f"Estimated from {Path(accounts).name} ({estimator})"
    kept = {"factor_use": ["constant", *terms], "factor_use_region": list(regions)}
    return {
        name: _with_estimates(inputs, name, enterprise, fits, labels, source)
        for name, labels in kept.items()
    }


def _read_accounts(
    path: AnyPath, required: Sequence[str], numeric: Sequence[str], regions: LabelSet
) -> pd.DataFrame:
    records = read_records(path, required, (*numeric, "region"))
    faults: list[Fault] = []
    columns: dict[str, object] = {}
    readers: dict[str, Callable[[str], Any]] = {
        "farm": str,
        "year": parse_year,
        "region": regions.find,
    }
    for name, cells in records.columns.items():
        if name not in readers:
            columns[name] = records.numbers(name, faults)
            continue
        labels = []
        for row, cell in zip(records.rows, map(str, cells), strict=True):
            label = readers[name](cell)
            if not label:
                is_region = name == "region"
                cause = unknown(name, cell, regions) if is_region else f"'{cell}' is not a {name}"
                faults.append(Fault(cause, records.file, row, name))
            labels.append(label)
        columns[name] = labels
    raise_faults(faults)
    frame = pd.DataFrame(columns, index=list(records.rows))
    repeated = frame.index[frame.duplicated(["farm", "year"])]
    raise_faults(
        [Fault("the farm has this year twice", records.file, row, "year") for row in repeated]
    )
    if frame.empty:
        raise InputError(Fault("the table has no rows", records.file))
    return frame


def _at_fixed_prices(
    frame: pd.DataFrame, path: AnyPath, price_year: int | None, inputs: Inputs
) -> pd.DataFrame:
    """Deflate costs, and revalue the opening balances of assets that wear out."""
    in_money = inputs.sets["factor"].where("unit", "NOK")
    records = read_records(path, ("year",), in_money)
    faults: list[Fault] = []
    years = records.numbers("year", faults)
    present = [name for name in records.columns if name != "year" and name in frame]
    indices = {name: records.numbers(name, faults, missing_ok=True) for name in present}
    raise_faults(faults)
    if len(set(years)) < len(years):
        raise InputError(Fault("a year occurs twice", records.file, column="year"))
    life, fixed = inputs.table("asset_life"), frame.copy()
    base = price_year or int(frame["year"].max())
    for name, levels in indices.items():
        index = pd.Series(levels, years.astype(int))
        values = frame[name].set_axis(frame["year"])
        try:
            if name in life:
                factor = {y: revaluation_factor(index, life[name], y) for y in set(values.index)}
                replacement = (values * values.index.map(factor)).set_axis(values.index - 1)
                # The model multiplies every function by the factor in its own table.
                values = deflate(replacement, index, base - 1) / inputs.table("revaluation")[name]
            else:
                values = deflate(values, index, base)
        except InputError as error:
            raise InputError(Fault(str(error), records.file, column=name)) from None
        fixed[name] = values.to_numpy()
    return fixed


def _regress(
    frame: pd.DataFrame, factor: str, regressors: pd.DataFrame, estimator: str
) -> panel.Estimate:
    if estimator == "white":
        return panel.white(frame[factor], regressors, frame["farm"])
    common = estimator == "fgls"
    keys = frame["farm"], frame["year"]
    return panel.fgls(frame[factor], regressors, *keys, heteroskedastic=common, common_rho=common)


def _with_estimates(
    inputs: Inputs,
    name: str,
    enterprise: str,
    fits: Mapping[str, panel.Estimate],
    labels: Sequence[str],
    source: str,
) -> pd.DataFrame:
    """The model's table, with the enterprise's rows for the estimated factors replaced."""
    table, fitted = inputs.table(name), inputs.table("calibration").rows.values()
    # A copy of a calibrated row would hide later changes to the table calibration.
    old = table.with_rows({k: row for k, row in table.rows.items() if row not in fitted}).frame()
    rows = old[~((old["enterprise"] == enterprise) & old["factor"].isin(fits))].to_numpy().tolist()
    for factor, fit in fits.items():
        for label in labels:
            key = (enterprise, factor, label)
            note = f"standard error {fit.standard_errors[label]:.3g}; {fit.observations} accounts"
            rows.append([*key, fit.coefficients[label], table.unit(key), "derived", source, note])
    return pd.DataFrame(rows, columns=old.columns)
