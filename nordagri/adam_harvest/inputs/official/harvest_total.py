"""The whole harvest from HST77, whose list of crops mixes subtotals with their parts."""

import re
import warnings
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from nordagri.core.errors import Fault, InputError, year_list

_CODE = re.compile(r"H(\d)(\d\d)\b")
_ROUNDING = 0.5
"""How far a printed value may be from the true one, in million kg."""
_MINOR_SHARE = 0.01


def total_harvest(crops: pd.DataFrame, is_subtotal: Callable[[str], bool], table: str) -> pd.Series:
    """Sum a column a crop, counting each kilogram once, and never a missing value as zero."""
    crops = crops.loc[:, crops.fillna(0).any()].dropna(how="all")
    if crops.empty:
        raise InputError(Fault("the table has no values of the harvest", table))
    if all(_CODE.match(label) for label in crops):
        crops = crops.sort_index(axis="columns")
    top = crops[_top_level(crops.fillna(0), is_subtotal, table)]
    size = top.mean().sum()
    for label in top.columns[top.isna().any()]:
        absent = f"{table}: '{label}' is missing for {year_list(top.index[top[label].isna()])}"
        if top[label].mean() < _MINOR_SHARE * size:
            warnings.warn(f"{absent}; it is minor, and left out of all years", stacklevel=2)
            top = top.drop(columns=label)
        else:
            warnings.warn(f"{absent}, and so is the total", stacklevel=2)
    return top.sum(axis="columns", skipna=False)


def _top_level(crops: pd.DataFrame, is_subtotal: Callable[[str], bool], table: str) -> list[str]:
    """Fold parts into the subtotal above them, from the last row up, so inner groups go first."""
    *others, last = crops.columns
    if is_subtotal(last) and len(others) > 1:
        above = _top_level(crops[others], is_subtotal, table)
        if _parts_adding_up(crops[last], crops[above]) == len(above):
            return [last]
    top: list[str] = []
    for label in reversed(crops.columns):
        parts = _parts_adding_up(crops[label], crops[top])
        if is_subtotal(label):
            parts = parts or _parts_by_code(label, top)
            if not parts and top and _could_be_part(top[0], label, crops, is_subtotal):
                cause = (
                    f"the crops under '{label}' do not add up to it, so some could be counted "
                    "twice; export the table with all its crops, or with their codes"
                )
                raise InputError(Fault(cause, table))
        elif parts == 1:
            parts = 0
        top = [label, *top[parts:]]
    return top


def _parts_adding_up(total: pd.Series, following: pd.DataFrame) -> int:
    """How many of the following columns sum to the total in every year; 0 if no run does."""
    if following.empty:
        return 0
    misses = following.cumsum(axis="columns").sub(total, axis="index").abs().max().to_numpy()
    count = int(np.argmin(misses)) + 1
    return count if misses[count - 1] <= _ROUNDING * (count + 1) else 0


def _parts_by_code(label: str, following: Sequence[str]) -> int:
    """H110 and H120 belong to H100, whether or not they make up the whole of it."""
    code = _CODE.match(label)
    if code is None or code[2] != "00":
        return 0
    return sum(other.startswith(f"H{code[1]}") for other in following)


def _could_be_part(
    crop: str, subtotal: str, crops: pd.DataFrame, is_subtotal: Callable[[str], bool]
) -> bool:
    code = _CODE.match(subtotal)
    if (code and code[2] == "00" and code[1] != "0") or is_subtotal(crop):
        return False
    return bool((crops[crop] <= crops[subtotal]).all())
