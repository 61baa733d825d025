"""The answer of a sweep in plain sentences. Each series here has been through ``named``."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xarray as xr

from nordagri.core.language import format_number
from nordagri.studies.sweep.definition import AT_MOST, GRID, TARGET
from nordagri.studies.sweep.naming import headline, leading_index
from nordagri.studies.uncertainty import coverage
from nordagri.studies.wording import (
    amount,
    capital,
    for_change,
    inline,
    number,
    percent,
    rescaled,
    rough,
)

_WORTH_NAMING = 0.25  # of the variance


def sentences(
    record: Mapping[str, Any], series: xr.Dataset, goal: Mapping[str, Any] | None
) -> list[str]:
    """What a goal takes, or how far the first result spreads and why."""
    if goal:
        return _goal(record, series, goal)
    chosen = headline(series)
    if not chosen["count"]:
        return []
    when = f"in {series.shown_year}, " if "year" in series.dims else ""
    band, unit = figures(series, is_effect=bool(record.get("policy")))
    name = inline(series["value"].attrs["long_name"])
    name = f"the {name}" if record.get("policy") else name
    if band[0.0] == band[1.0]:
        return [capital(f"{when}every case puts {name} at {band[0.5]} {unit}.")]
    if record["design"] == GRID:
        first = f"{when}the grid takes {name} from {band[0.0]} to {band[1.0]} {unit}."
    else:
        share = percent(100 * coverage(int(chosen["count"])), signed=False, digits=0)
        first = (
            f"{when}{share} of the cases put {name} between {band[0.05]} and {band[0.95]} "
            f"{unit}, with a median of {band[0.5]}."
        )
    found = [capital(first)]
    if "first_order" in chosen and (shares := chosen[leading_index(chosen)]).max() > _WORTH_NAMING:
        top = shares.isel(input=int(shares.to_numpy().argmax()))
        share = f"{100 * min(top.item(), 1):.0f}\u00a0% of the variance"
        found.append(f"The input that matters most is {top['input_phrase'].item()} ({share}).")
    return found


def figures(series: xr.Dataset, *, is_effect: bool) -> tuple[dict[float, str], str]:
    """A result's quantiles as text, in one unit that suits them."""
    band, unit = headline(series)["band"].to_series(), series["value"].attrs["units"]
    factor, unit = (for_change if is_effect else rescaled)(band.abs().max(), unit)
    return {q: number(rough(factor * x), signed=is_effect) for q, x in band.items()}, unit


def threshold(goal: Mapping[str, Any]) -> str:
    """The answer to four digits. At a jump it is rounded to the side on which the goal is met."""
    value = goal["value"]
    if value and goal.get("jumps_from") is not None:
        step = 10 ** (math.floor(math.log10(abs(value))) - 3)
        value = step * (math.ceil if goal["holds"] == "above" else math.floor)(value / step)
    return figure(value)


def figure(value: float, digits: int = 4) -> str:
    """A number with no more digits than it needs."""
    return format_number(float(f"{value:.{digits}g}"), ".12g")


def _goal(record: Mapping[str, Any], series: xr.Dataset, goal: Mapping[str, Any]) -> list[str]:
    unit, results = series["value"].attrs["units"], headline(series)["value"].to_numpy()
    name = ("the " if record.get("policy") else "") + inline(series["value"].attrs["long_name"])
    name += f" in {series.shown_year}" if "year" in series.dims else ""
    lever, (varied,) = series["input_phrase"].item(), record["vary"]
    own_unit = "" if "multiply" in varied else f" {series['input_unit'].item()}"
    kind, holds, jump = goal.get("kind", TARGET), goal.get("holds"), goal.get("jumps_from")
    is_cap = kind == AT_MOST or (kind == TARGET and goal["reached"] < goal["target"])
    target = f"{figure(goal['target'], 12)} {unit}"
    limit = f"{target} or {'less' if is_cap else 'more'}"
    if holds == "between":
        low, high = map(figure, series["input_value"].to_numpy()[:2, 0])
        found = [
            f"Both ends of the range for {lever}, {low} and {high}{own_unit}, keep {name} at "
            f"{limit}, so no threshold was found between them."
        ]
    else:
        verb = "set {} to" if "set" in varied else "add to {}" if "add" in varied else ""
        verb = (verb or "multiply {} by").replace("{}", lever)
        side = {"above": "at least ", "below": "at most "}.get(holds or "", "")
        aim = f"keep {name} at {limit}" if holds else f"bring {name} to {target}"
        found = [f"To {aim}, {verb} {side}{threshold(goal)}{own_unit}."]
    if "today" in goal:
        found.append(_today(record, goal, own_unit))
        if goal["today_sample"] is not None:
            found[-1] += f", which gives {' '.join(amount(results[goal['today_sample']], unit))}"
        found[-1] += "."
    if jump is not None:
        ends = f"{figure(jump, 3)} to {figure(goal['reached'], 3)} {unit}"
        found.append(
            f"At the threshold the result jumps from {ends}, so no value gives exactly "
            f"{figure(goal['target'], 12)}."
        )
    return found


def _today(record: Mapping[str, Any], goal: Mapping[str, Any], unit: str) -> str:
    (varied,), ends = record["vary"], goal["today_range"]
    scenario = record["extends"] and f"scenario {Path(record['extends']).stem}"
    which = ", ".join(
        filter(None, (scenario, record["edition"] and f"data of {record['edition']}"))
    )
    start = "Today" + (f" ({which})" if which else "")
    if "set" not in varied:
        return f"{start} {'the factor is 1' if 'multiply' in varied else 'nothing is added'}"
    if ends is None:
        return f"{start} there is none"
    return f"{start} it is {' to '.join(dict.fromkeys(map(figure, ends)))}{unit}"
