"""Differences in levels and per cent, of the summary and of the measure of who gains."""

import pandas as pd

from nordagri.core.errors import InputError
from nordagri.core.page import Gains, ModelPage
from nordagri.core.results import Results
from nordagri.studies.names import Names

KEYS = ["variable", "item", "region", "year", "unit"]
# Below this share of its variable's largest value, a number is a solver's rounding of zero.
_ROUNDING = 1e-9
# A difference below this share of the base is within what the models are solved to.
_NOISE = 5e-5


def is_clear(difference: float, base: float) -> bool:
    """Whether a difference is more than a solver's rounding."""
    return abs(difference) > max(_NOISE * abs(base), _ROUNDING)


def keyed(results: Results, name: str) -> pd.DataFrame:
    """The summary, checked to have one row for each key, and with one unit for each item."""
    rows = Names.of(results).with_units(results.summary)
    repeated = rows[rows.duplicated(KEYS)]
    if len(repeated):
        raise InputError(f"the summary of '{name}' has two rows for {row_name(repeated.iloc[0])}")
    return rows


def row_name(row: pd.Series) -> str:
    """A row of a summary, for a message."""
    return " ".join(str(row[key]) for key in KEYS[:-1] if pd.notna(row[key]) and row[key] != "")


def of_run(rows: pd.DataFrame, name: str) -> pd.DataFrame:
    """One run's rows of a comparison's table."""
    return rows[rows["run"] == name]


def years_of(rows: pd.DataFrame) -> set[int]:
    """The years that occur."""
    return set(rows["year"].dropna().unique().tolist())


def with_difference(rows: pd.DataFrame, size: pd.Series | float | None = None) -> pd.DataFrame:
    """Add ``difference`` and ``percent``, which has the same sign and is missing at a base of 0."""
    base, difference = rows["base"].abs(), rows["value"] - rows["base"]
    floor = _ROUNDING * (base.max() if size is None else size)
    return rows.assign(difference=difference, percent=100 * difference / base.where(base > floor))


def differences(base: pd.DataFrame, run: pd.DataFrame) -> pd.DataFrame:
    """Two summaries side by side, in the years that both cover.

    A row that only one has, such as the shadow price of a new cap, is kept with no difference.
    """
    years = years_of(base) & years_of(run)
    base, run = (rows[rows["year"].isna() | rows["year"].isin(years)] for rows in (base, run))
    # An outer merge would sort the rows, and the model's own order reads better.
    keys = pd.concat([base[KEYS], run[KEYS]]).drop_duplicates()
    rows = keys.merge(base.rename(columns={"value": "base"}), how="left", on=KEYS)
    rows = rows.merge(run, how="left", on=KEYS)
    largest = rows[["base", "value"]].abs().max(axis=1)
    return with_difference(rows, largest.groupby([rows["variable"], rows["unit"]]).transform("max"))


def measure_of(base: Results, run: Results, page: ModelPage) -> Gains | None:
    """The first of the model's measures of who gains that both runs have."""
    for measure in page.gains:
        name = measure.variable
        if all(name in r and set(measure.by) <= set(r[name].coords) for r in (base, run)):
            return measure
    return None


def gains(base: Results, run: Results, page: ModelPage) -> pd.DataFrame:
    """The measure of who gains, by its groups; empty if the model has none.

    A group that one of the runs lacks earns nothing there.
    """
    measure = measure_of(base, run, page)
    keys = [*(measure.by if measure else ("region", "farm_type")), "year", "unit"]
    if measure is None:
        return pd.DataFrame(columns=[*keys, "base", "value", "difference", "percent"])
    frames = []
    for results, column in ((base, "base"), (run, "value")):
        array = results[measure.variable]
        rows = array.to_dataframe(column).reset_index()
        year = pd.array(rows.get("year", [None] * len(rows)), dtype="Int64")
        frames.append(rows.assign(year=year, unit=array.attrs["units"]))
    rows = pd.concat(frames)
    rows = rows[rows["year"].isna() | rows["year"].isin(years_of(frames[0]) & years_of(frames[1]))]
    summed = rows.groupby(keys, sort=False, dropna=False)[["base", "value"]].sum()
    return with_difference(summed.reset_index())


def gains_by(rows: pd.DataFrame, group: str, year: int | None) -> pd.DataFrame:
    """One run's gains in a year, summed by one group, with the largest loss first."""
    rows = rows if year is None else rows[rows["year"] == year]
    summed = rows.groupby(group)[["base", "value"]].sum()
    size = summed.abs().max(axis=1)
    return with_difference(summed[size > _ROUNDING * size.max()]).sort_values("difference")
