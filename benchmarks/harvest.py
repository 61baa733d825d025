"""Time the harvest model, and test its fit on years that it was not shown."""

import time
from collections.abc import Callable

import pandas as pd

from nordagri import Change, Scenario, adam_harvest
from nordagri.adam_harvest.base_year.fitting import TOLERANCES, fit_to
from nordagri.adam_harvest.inputs.schema import SCHEMA
from nordagri.adam_harvest.outputs.published import SCENARIO_OF_TABLE, published_multipliers


def cpu_seconds(job: Callable[[], object]) -> float:
    start = time.process_time()
    job()
    return time.process_time() - start


def misses_when_left_out() -> pd.DataFrame:
    """Refit without one year of one table, and predict that year."""
    paper = published_multipliers()
    misses = {}
    for table, scenario in SCENARIO_OF_TABLE.items():
        for year in paper[table].index:
            shown = paper | {table: paper[table].drop(year)}
            values = fit_to([(SCHEMA.load(SCENARIO_OF_TABLE[t]), shown[t]) for t in shown])
            changes = [Change("fitted", {"parameter": n}, set=v) for n, v in values.items()]
            ours = adam_harvest.shock(Scenario(changes, extends=scenario))["multiplier"]
            miss = ours.sel(year=year).to_series() - paper[table].loc[year]
            misses[f"table {table}, {year}"] = miss[list(TOLERANCES)]
    return pd.DataFrame(misses).T


if __name__ == "__main__":
    jobs = {
        "estimate": adam_harvest.estimate,
        "shock, 50 years": lambda: adam_harvest.shock("original", years=50),
        "fit": adam_harvest.fit,
    }
    for name, job in jobs.items():
        print(f"{name}: {cpu_seconds(job):.2f} CPU seconds")
    print("\nMisses on a year left out of the fit, million DKK")
    print(misses_when_left_out().round(1))
