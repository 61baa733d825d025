"""Differences in levels and per cent, of the summary and of farm incomes."""

import pandas as pd

from nordagri.core.errors import InputError
from nordagri.core.results import Results

KEYS = ["variable", "item", "region", "year", "unit"]
GROUPS = ["region", "farm_type"]
_INCOMES = ("income", "farm_income")
# Below this share of its variable's largest value, a number is a solver's rounding of zero.
_ROUNDING = 1e-9


def keyed(results: Results, name: str) -> pd.DataFrame:
    """The summary, checked to have one row for each key."""
    rows = results.summary
    repeated = rows[rows.duplicated(KEYS)]
    if len(repeated):
        raise InputError(f"the summary of '{name}' has two rows for {row_name(repeated.iloc[0])}")
    return rows


def row_name(row: pd.Series) -> str:
    """A row of a summary, for a message."""
    return " ".join(str(row[key]) for key in KEYS[:-1] if pd.notna(row[key]) and row[key] != "")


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


def _incomes(results: Results) -> pd.DataFrame | None:
    for name in _INCOMES:
        if name in results and set(GROUPS) <= set((income := results[name]).coords):
            rows = income.to_dataframe("value").reset_index()
            year = pd.array(rows.get("year", [None] * len(rows)), dtype="Int64")
            rows = rows.assign(year=year, unit=income.attrs["units"])
            by = rows.groupby([*GROUPS, "year", "unit"], sort=False, dropna=False)
            return by["value"].sum().reset_index()
    return None


def gains(base: Results, run: Results) -> pd.DataFrame:
    """Farm income by region and farm type; empty if the model has none.

    A group that one of the runs lacks earns nothing there.
    """
    keys = [*GROUPS, "year", "unit"]
    before, after = _incomes(base), _incomes(run)
    if before is None or after is None:
        return pd.DataFrame(columns=[*keys, "base", "value", "difference", "percent"])
    rows = pd.concat([before.rename(columns={"value": "base"}), after])
    rows = rows[rows["year"].isna() | rows["year"].isin(years_of(before) & years_of(after))]
    summed = rows.groupby(keys, sort=False, dropna=False)[["base", "value"]].sum()
    return with_difference(summed.reset_index())


def gains_by(rows: pd.DataFrame, group: str) -> pd.DataFrame:
    """One run's gains in the last year, summed by region or by farm type, largest first."""
    summed = with_difference(last_year(rows).groupby(group)[["base", "value"]].sum())
    return summed[summed.ne(0)[["base", "value"]].any(axis=1)].sort_values(
        "difference", ascending=False
    )


def last_year(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows of the last year, and those that have no year."""
    return rows[rows["year"].isna() | rows["year"].isin([max(years_of(rows), default=0)])]


def in_year(rows: pd.DataFrame) -> str:
    """The last year, to end a title with."""
    return f" in {max(years)}" if (years := years_of(rows)) else ""
