"""JORDMOD's speed: a scenario built anew, a case in a sweep, and a thousand cases on two cores.

    python benchmarks/jordmod.py [--skip-thousand]

Built anew, a scenario of 2024 is calibrated too.

A case runs from the changed table to the summary. It is timed in turn with the same case through
Pyomo's stock HiGHS interface, and with the bare PIQP call on its matrices. Times are CPU times,
except the wall time of the thousand. The exit status is 1 if a limit is missed.
"""

import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import cache, partial
from multiprocessing import get_context
from statistics import median
from typing import Any
from unittest.mock import patch

import numpy as np
import piqp
import pyomo.environ as pyo

from nordagri import Change, jordmod
from nordagri.core.inputs import Inputs
from nordagri.jordmod.inputs import reuse
from nordagri.jordmod.plugin import MODEL
from nordagri.jordmod.submodels import equilibrium

MOST_SECONDS_ANEW = 0.5
LEAST_GAIN_ON_STOCK = 10
MOST_TIMES_PIQP = 4
MOST_SECONDS_A_THOUSAND = 30
SCENARIOS = (
    "base",
    "dairy_deregulation",
    "general_deregulation",
    "fixed_support",
    "targeted_support",
    "observed_base",
    "base_2024",
    "self_sufficiency_2024",
    "less_red_meat_2024",
    "carbon_tax_2024",
)
TABLES = ("tariff", "area_rate", "headage_rate", "regional_support", "herd_input", "family_wage")
SWEPT = [(base, table) for base in ("base", "base_2024") for table in TABLES]
STOCK_SECONDS = 1  # its active-set method can cycle
ROUNDS, CASES_A_ROUND = 3, 10


def cpu_seconds(job: Callable[[], object]) -> float:
    started = time.process_time()
    job()
    return time.process_time() - started


@cache
def loaded(base: str) -> Inputs:
    return MODEL.schema.load(base)


def case(base: str, table: str, factor: float) -> list[float]:
    rows = MODEL.summarise(loaded(base).with_changes([Change(table, multiply=factor)]))
    return [row[4] for row in rows if not row[2] and row[1] not in ("central", "rural")]


class Stock:
    """In place of a compiled problem: the model goes to Pyomo's own interface to HiGHS."""

    def __init__(self, model: Any, policies: Any) -> None:
        self.model = model

    def solve(self, _: Any) -> "Stock":
        self.model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        highs = pyo.SolverFactory("highs")
        found = highs.solve(self.model, timelimit=STOCK_SECONDS, load_solutions=False)
        if not pyo.check_optimal_termination(found):
            raise TimeoutError
        self.model.solutions.load_from(found)
        return self

    def value(self, family: Any) -> np.ndarray:
        return np.array([variable.value or 0.0 for variable in family.values()])

    def dual(self, family: Any) -> Any:
        if not family.is_indexed():
            return self.model.dual[family]
        return np.array([self.model.dual[row] for row in family.values()])

    def record(self) -> dict[str, Any]:
        return {}


def stock_case(base: str, table: str, factor: float) -> float:
    """Seconds with the Pyomo model rebuilt. The model farms are reused, as in our own case."""
    found: list[float] = []
    started = time.process_time()
    with (
        patch.object(equilibrium, "Problem", Stock),
        patch.object(equilibrium, "_programme", equilibrium._Programme),
        suppress(TimeoutError),
    ):
        found = case(base, table, factor)
    seconds = time.process_time() - started
    if not found:
        print(f"  HiGHS did not solve the next row's case; its {seconds:.2f} s are a lower bound")
        return seconds
    np.testing.assert_allclose(found, case(base, table, factor), rtol=1e-3, atol=1e-2)
    return seconds


def bare_piqp(base: str, table: str, factor: float) -> float:
    """Seconds inside PIQP itself, setting up and solving the case's ready matrices."""
    inside: list[float] = []

    def timed(method: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any, **options: Any) -> Any:
            started = time.process_time()
            answer = method(*arguments, **options)
            inside.append(time.process_time() - started)
            return answer

        return call

    methods = {name: timed(getattr(piqp.SparseSolver, name)) for name in ("setup", "solve")}
    with patch.object(piqp, "SparseSolver", type("Timed", (piqp.SparseSolver,), methods)):
        case(base, table, factor)
    if len(inside) != len(methods):
        raise SystemExit(f"PIQP was called {len(inside)} times, not set up and solved once")
    return sum(inside)


def scenarios() -> Iterator[str]:
    print(f"{'scenario':<22}{'built anew, s':>15}{'run again, s':>15}")
    for name in SCENARIOS:
        anew, again = [], []
        for _ in range(ROUNDS):
            reuse.forget()
            anew.append(cpu_seconds(partial(jordmod.run, name)))
            again.append(cpu_seconds(partial(jordmod.run, name)))
        print(f"{name:<22}{median(anew):>15.3f}{median(again):>15.3f}")
        if median(anew) > MOST_SECONDS_ANEW:
            yield f"{name} takes over {MOST_SECONDS_ANEW} s to build and solve"


def sweeps(factors: Iterator[float]) -> Iterator[str]:
    heads = ("a case, ms", "stock, ms", "PIQP, ms", "stock/case", "case/PIQP")
    print(f"\n{'base and swept table':<28}" + "".join(f"{head:>12}" for head in heads))
    for base, table in SWEPT:
        case(base, table, 1)
        name = f"{base} {table}"
        times: tuple[list[float], ...] = ([], [], [])
        for _ in range(ROUNDS):
            times[1].append(stock_case(base, table, next(factors)))
            for _, factor in zip(range(CASES_A_ROUND), factors, strict=False):
                times[0].append(cpu_seconds(partial(case, base, table, factor)))
                times[2].append(bare_piqp(base, table, factor))
        ours, stock, bare = (1000 * median(seconds) for seconds in times)
        cells = (ours, stock, bare, stock / ours, ours / bare)
        print(f"{name:<28}" + "".join(f"{cell:>12.1f}" for cell in cells))
        if stock / ours < LEAST_GAIN_ON_STOCK:
            yield f"{name} is not {LEAST_GAIN_ON_STOCK} times as fast as the stock interface"
        if ours / bare > MOST_TIMES_PIQP:
            yield f"{name} takes over {MOST_TIMES_PIQP} times the PIQP call"


def half_of_the_thousand(table: str) -> float:
    """The CPU seconds of a new process, imports and reading included."""
    for factor in np.linspace(0.5, 1.2, 500).tolist():
        case("base", table, factor)
    return time.process_time()


def thousand() -> Iterator[str]:
    started = time.perf_counter()
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        cpu = list(pool.map(half_of_the_thousand, ("tariff", "area_rate")))
    wall = time.perf_counter() - started
    print(f"\n1,000 cases in two new processes: {wall:.1f} s, and {sum(cpu):.1f} s of CPU in all")
    if wall > MOST_SECONDS_A_THOUSAND:
        yield f"1,000 cases take over {MOST_SECONDS_A_THOUSAND} s"


def main() -> None:
    jordmod.run()
    # No factor comes twice, so that no case is timed on what an earlier one left behind.
    factors = iter(np.random.default_rng(0).uniform(0.7, 1.05, 1000).tolist())
    missed = [*scenarios(), *sweeps(factors)]
    if "--skip-thousand" not in sys.argv:
        missed += thousand()
    if missed:
        raise SystemExit("\n".join(missed))


if __name__ == "__main__":
    main()
