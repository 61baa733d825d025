"""The coastal targets on all 37 catchments, to 2030.

python benchmarks/coast.py speed    time, memory, and the base beside the regional model
python benchmarks/coast.py study    the cases of docs/studies/coastal-targets.md
python benchmarks/coast.py merging  the cost with sizes merged and kept, on few catchments
"""

import resource
import sys
import time
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

import nordagri
from nordagri import Change, Scenario, kram
from nordagri.core.results import Results
from nordagri.kram.coastal_levers import few_catchments
from nordagri.kram.inputs.catchments import WITH_CATCHMENTS
from nordagri.kram.inputs.schema import SCHEMA
from nordagri.kram.outputs.uncertainties import UNCERTAINTIES

YEARS, FIRST, LAST = 11, 2027, 2030
TARGET = {"coastal_target": {FIRST: 25, LAST: 100}}
NATIONAL = (
    *("income:total", "operating_result:total", "farms:total", "land_rent:average"),
    *("animals:dairy_cows", "animals:pigs", "production:milk", "production:pork"),
    *("area:wheat", "area:barley", "harvest:total", "catch_crops:total"),
    *("nitrogen:mineral", "nitrogen:leached", "ammonia:total", "emissions:total"),
)
SHOWN = (
    *("nitrogen:at_coast", "coastal_need:met", "coastal_need:shortfall", "coastal_price:last_kg"),
    *("welfare:producer_surplus", "welfare:budget", "welfare:consumer_surplus", "emissions:total"),
    *("wetlands:total", "land_retired:rewetted", "land_retired:forest", "area:fallow"),
    *("catch_crops:total", "nitrogen:mineral", "animals:dairy_cows", "animals:pigs"),
)
# The end of each stated range that makes the targets cheaper.
CHEAP_END = {
    "Spread of retention": "high",
    "Cost of wetlands": "low",
    "Room for wetlands": "high",
    "Nitrogen that lowland cuts": "high",
}


def national(run: Results) -> pd.DataFrame:
    """A row for each result, and a column a year."""
    rows = run.summary.query("region == ''")
    keys = rows["variable"] + ":" + rows["item"]
    return rows.assign(key=keys).pivot(index="key", columns="year", values="value")


def speed() -> None:
    """Print the time and memory, and how well the base meets its two references."""
    started, clock = time.process_time(), time.perf_counter()
    found = nordagri.effect(
        "coastal_targets", years=YEARS, progress=lambda *_: print(end=".", flush=True)
    )
    print(f"\n{found.sentence}")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**30 if sys.platform == "darwin" else 2**20
    )
    print(
        f"{time.process_time() - started:.0f} CPU s, {time.perf_counter() - clock:.0f} s in all, "
        f"{peak:.2f} GB, {found.base['farms'].sizes['group']} groups"
    )
    gap = 100 * (national(found.base) / national(kram.run("projection", years=YEARS)) - 1)
    print("Largest per cent from the regional model, in any year:")
    print(gap.loc[list(NATIONAL)].abs().max(axis=1).round(2).to_string())
    given = SCHEMA.load().table("catchment_load").series().xs("load", level="item")
    rows = found.base.summary.query("item == 'at_coast' and year == 2020").set_index("region")
    miss = (1000 * rows["value"] / given - 1).abs().max()
    print(f"Largest miss of a catchment's base load: {100 * miss:.2g} %")


def solve(
    changes: Sequence[Change], levers: Mapping[str, Any], extends: str = "projection"
) -> pd.Series:
    """The country in the last year."""
    run = kram.run(
        Scenario([WITH_CATCHMENTS, *changes], extends=extends), years=YEARS, levers=levers
    )
    print(end=".", flush=True)
    return national(run)[LAST]


def corner(is_cheap: bool) -> list[Change]:
    """Every coastal uncertainty at its cheap end, or at its dear one."""
    return [
        Change(
            u.table,
            u.where,
            multiply=u.high if (CHEAP_END[u.label] == "high") == is_cheap else u.low,
        )
        for u in UNCERTAINTIES
        if u.label in CHEAP_END
    ]


def show(effects: Mapping[str, pd.Series]) -> None:
    """Each case's differences, and its cost to society."""
    table = pd.DataFrame(effects).loc[list(SHOWN)]
    table.loc["cost, million DKK"] = -table.filter(like="welfare", axis=0).sum()
    table.loc["DKK a kg"] = -table.loc["cost, million DKK"] / table.loc["nitrogen:at_coast"]
    print("", table.round(2).to_string(), sep="\n")


def study() -> None:
    """Print each case against its own base."""
    base = solve([], {})
    share = base["coastal_need:official"] / (1000 * base["nitrogen:at_coast"])
    uniform = [Change("coastal_policy", {"instrument": "cut"}, set={FIRST: share / 4, LAST: share})]
    effects = {
        "targets": solve([], TARGET) - base,
        "no trade": solve([], TARGET | {"coastal_trade": 0}) - base,
        "no wetlands": solve([], TARGET | {"coastal_wetlands": 0}) - base,
        "uniform": solve(uniform, {"coastal_trade": 0}) - base,
    }
    agreement = solve([], {}, "green_tripartite")
    effects["agreement"] = agreement - base
    effects["after it"] = solve([], TARGET, "green_tripartite") - agreement
    for name, changes in (("cheap", corner(True)), ("dear", corner(False))):
        effects[name] = solve(changes, TARGET) - solve(changes, {})
    show(effects)


def merging() -> None:
    """Print the same targets with sizes merged and kept."""
    few, effects = list(few_catchments(SCHEMA.load())), {}
    for keep in (0, 1):
        changes = [*few, Change("coastal_parameter", {"parameter": "keep_sizes"}, set=keep)]
        effects[f"keep_sizes = {keep}"] = solve(changes, TARGET) - solve(changes, {})
    show(effects)


if __name__ == "__main__":
    warnings.simplefilter("ignore", nordagri.ModelWarning)
    {"speed": speed, "study": study, "merging": merging}[sys.argv[1] if sys.argv[1:] else "speed"]()
