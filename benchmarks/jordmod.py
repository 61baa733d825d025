"""CPU time of JORDMOD in a running process. Run with ``python benchmarks/jordmod.py``."""

import statistics
import time
from collections.abc import Callable

from nordagri import Change, Scenario, jordmod
from nordagri.core.solvers import problem
from nordagri.jordmod import equilibrium, model, outputs
from nordagri.jordmod.schema import SCHEMA

LIMIT = 0.5
SCENARIOS = (
    "base",
    "dairy_deregulation",
    "general_deregulation",
    "fixed_support",
    "targeted_support",
    "observed_base",
)
SWEPT = (
    ("tariff", {}),
    ("area_rate", {}),
    ("herd_output", {"output": "cow_milk"}),
    ("family_wage", {}),
)
CASES = 50


def cpu_seconds(job: Callable[[], object]) -> float:
    started = time.process_time()
    job()
    return time.process_time() - started


def built_and_solved(name: str) -> float:
    """From the scenario file to the results, with the Pyomo model built and compiled anew."""
    equilibrium._programme.cache_clear()
    return cpu_seconds(lambda: jordmod.run(name))


def sweep(table: str, where: dict[str, str]) -> tuple[float, float]:
    """Seconds a case from the changed table to the summary, and within the PIQP call."""
    piqp, inside = problem._ADAPTERS["piqp"], []

    def timed(*arguments: object) -> object:
        started = time.process_time()
        answer = piqp(*arguments)
        inside.append(time.process_time() - started)
        return answer

    def case(number: int) -> None:
        change = Change(table, where, multiply=0.9 + 0.2 * number / CASES)
        outputs.summary_rows(model.solve(SCHEMA.load(Scenario([change])))["accounts"])

    problem._ADAPTERS["piqp"] = timed
    try:
        whole = [cpu_seconds(lambda n=n: case(n)) for n in range(CASES)]
    finally:
        problem._ADAPTERS["piqp"] = piqp
    return statistics.median(whole), statistics.median(inside)


def main() -> None:
    jordmod.run()
    print(f"{'scenario':<22}{'built anew, s':>15}{'run again, s':>15}")
    slowest = 0.0
    for name in SCENARIOS:
        anew = statistics.median(built_and_solved(name) for _ in range(5))
        again = statistics.median(cpu_seconds(lambda n=name: jordmod.run(n)) for _ in range(5))
        slowest = max(slowest, anew)
        print(f"{name:<22}{anew:>15.3f}{again:>15.3f}")
    print(f"\n{'swept table':<22}{'a case, ms':>15}{'PIQP, ms':>15}{'ratio':>8}")
    for table, where in SWEPT:
        whole, inside = sweep(table, where)
        print(f"{table:<22}{1000 * whole:>15.1f}{1000 * inside:>15.1f}{whole / inside:>8.1f}")
    if slowest > LIMIT:
        raise SystemExit(f"a scenario took {slowest:.2f} s; the limit is {LIMIT} s")


if __name__ == "__main__":
    main()
