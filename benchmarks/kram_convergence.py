"""Seeded KRAM scenarios that mix prices, taxes, caps and other rules, and then the bundled ones.

    python benchmarks/kram_convergence.py [CASES [FIRST_SEED]]

Each seeded run has four years, with its policy from the second. It must converge, or be refused
with the limits that conflict. The exit status is 1 if any does neither.
"""

import sys
import time
import warnings
from collections import Counter

import numpy as np

from nordagri import Change, InfeasibleError, ModelWarning, Scenario, SolveError, kram
from nordagri.kram.inputs.schema import SCHEMA

TAXES = {
    "co2e": 1500,
    "livestock_co2e": 1500,
    "mineral_nitrogen": 20,
    "nitrogen_surplus": 15,
    "leached_nitrogen": 80,
    "ammonia": 60,
    "phosphorus_surplus": 50,
}
# Near the base year's national totals.
CAPS = {"co2e": 11.6, "livestock_co2e": 8.3, "mineral_nitrogen": 250, "leached_nitrogen": 157}
RULES = (
    ("policy", "instrument", "set_aside", 0.04, 0.3),
    ("policy", "instrument", "green_cover", 0.5, 0.85),
    ("policy", "instrument", "manure_limit", 90, 160),
    ("policy", "instrument", "quota_cut", 0.1, 0.5),
    ("policy", "instrument", "quota_levy", 15, 100),
    ("policy", "instrument", "area_payment", 0, 3000),
    ("catch_crop", "parameter", "requirement", 0.1, 0.4),
)
SUPPORT = {"subsidy": 1500, "grant": 1, "requirement": 1}
OTHERS = (
    ("policy", {"instrument": "livestock_deduction"}, 0.4, 1),
    ("national_policy", {"instrument": "pesticide_cut"}, 0.1, 1),
    ("national_policy", {"instrument": "payment_ceiling"}, 1e5, 1e6),
    ("national_policy", {"instrument": "fertiliser_subsidy"}, 0, 2000),
    ("export_policy", {"product": "piglets", "instrument": "cut"}, 0.1, 1),
    ("capital_parameter", {"parameter": "interest_paid"}, 0, 0.06),
)
RETIRED = {"rewetted": 200_000, "forest": 300_000}


def mixed_scenario(seed: int) -> Scenario:
    """All prices move by up to 30 %, with taxes, caps, rules, support for a measure and targets."""
    rng, inputs = np.random.default_rng(seed), SCHEMA.load()
    changes = [
        Change(table, {key: label}, multiply=rng.uniform(0.7, 1.3), from_year=2021)
        for table, key in (("world_price", "product"), ("factor_price", "factor"))
        for label in inputs.table(table).labels(key)
    ]

    def add(table: str, value: float, **where: str) -> None:
        changes.append(Change(table, where, set=value, from_year=2021))

    for name in rng.choice(list(TAXES), rng.integers(3), replace=False).tolist():
        add("tax", rng.uniform(0, TAXES[name]), indicator=name)
    if rng.random() < 0.6:
        name = str(rng.choice(list(CAPS)))
        add("national_cap", rng.uniform(0.65, 0.95) * CAPS[name], indicator=name)
    if rng.random() < 0.3:
        add("regional_cap", rng.uniform(20, 32), region="DK05", indicator="leached_nitrogen")
    for i in rng.choice(len(RULES), rng.integers(1, 5), replace=False):
        table, key, label, low, high = RULES[i]
        add(table, rng.uniform(low, high), **{key: label})
    if rng.random() < 0.4:
        measure, instrument = (
            str(rng.choice(inputs.sets["measure"].labels)),
            str(rng.choice(list(SUPPORT))),
        )
        add(
            "measure_policy",
            rng.uniform(0, SUPPORT[instrument]),
            measure=measure,
            instrument=instrument,
        )
    for use, most in RETIRED.items():
        if rng.random() < 0.3:
            add("land_target", rng.uniform(0, most), use=use)
    for i in rng.choice(len(OTHERS), rng.integers(3), replace=False):
        table, where, low, high = OTHERS[i]
        add(table, rng.uniform(low, high), **where)
    return Scenario(changes, extends="baseline", name=f"seed {seed}")


def outcome(scenario: Scenario | str, years: int | None) -> tuple[str, int]:
    """How a run ended, and its most iterations in a year. It prints a line."""
    started, iterations = time.process_time(), 0
    try:
        results = kram.run(scenario, years=years)
    except InfeasibleError as error:
        named = sorted({conflict.constraint for conflict in error.conflicts})
        kind, detail = "conflict" if named else "failed", ", ".join(named)
    except SolveError as error:
        kind, detail = "failed", str(error)
    else:
        iterations = int(results["residual"].count("iteration").max())
        gap = results["balance_gap"].max().item()
        kind, detail = "converged", f"{iterations:>3} iterations, balances to {gap:.0e}"
    name, seconds = getattr(scenario, "name", scenario), time.process_time() - started
    print(f"{name:<22}{seconds:>5.1f} s  {kind:<10}{detail}", flush=True)
    return kind, iterations


def main(cases: int = 100, first: int = 0) -> int:
    warnings.simplefilter("ignore", ModelWarning)
    found = [outcome(mixed_scenario(seed), 4) for seed in range(first, first + cases)]
    iterations = [count for _, count in found if count] or [0]
    print(dict(Counter(kind for kind, _ in found)))
    print(f"Most iterations in a year: median {np.median(iterations):.0f}, worst {max(iterations)}")
    for file in sorted((SCHEMA.folder / "scenarios").glob("*.toml")):
        found.append(outcome(file.stem, None))
    return int(any(kind == "failed" for kind, _ in found))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
