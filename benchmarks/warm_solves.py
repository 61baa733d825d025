"""Warm solves against cold ones, on small programmes made to be degenerate.

    python benchmarks/warm_solves.py [WARM_ANSWERS] [SEED]

Whole numbers from a short range give ties, repeated rows and limits of zero. Each programme has a
few sets of numbers, which are solved cold once, and then warm in a random order.
"""

import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import pyomo.environ as pyo

from nordagri import SolveError
from nordagri.core.solvers import Problem, Solution, WarmStart

SETS, SOLVES = 12, 120
TOLERANCE = 1e-4


def programme(rng: np.random.Generator) -> Any:
    """Activities that use resources, some at rising costs. A row may be a floor or an equation."""
    matrix = rng.integers(0, 3, rng.integers(2, 6, 2))
    matrix[rng.integers(len(matrix)), ~matrix.any(axis=0)] = 1
    matrix[~matrix.any(axis=1), 0] = 1
    rows, columns = map(range, matrix.shape)
    curvature = rng.choice([0, 0, 1, 2]) * rng.integers(0, 2, len(columns))
    kinds = rng.choice(["ceiling"] * 8 + ["floor", "equation"], len(rows))
    m = pyo.ConcreteModel()
    m.limit = pyo.Param(rows, initialize=1.0, mutable=True)
    m.margin = pyo.Param(columns, initialize=1.0, mutable=True)
    m.x = pyo.Var(columns, bounds=(0, None))

    def row(m: Any, i: int) -> Any:
        use = sum(float(matrix[i, j]) * m.x[j] for j in columns)
        if kinds[i] == "equation":
            return use == m.limit[i]
        return use >= m.limit[i] if kinds[i] == "floor" else use <= m.limit[i]

    m.row = pyo.Constraint(rows, rule=row)
    costs = sum(float(curvature[j]) * m.x[j] ** 2 for j in columns if curvature[j])
    m.profit = pyo.Objective(
        expr=sum(m.margin[j] * m.x[j] for j in columns) - costs, sense=pyo.maximize
    )
    return m


def outcomes(seed: int, sets: int = SETS, solves: int = SOLVES) -> Iterator[tuple[str, bool]]:
    """For each solve of one programme: the method that answered, and whether it agrees."""
    rng = np.random.default_rng(seed)
    m = programme(rng)
    problem, warm, cases = Problem(m, sealed=True), WarmStart(), []

    def agree(*solutions: Solution) -> bool:
        one, other = (np.append(own.dual(m.row), own.objective) for own in solutions)
        return bool(np.allclose(one, other, rtol=0, atol=TOLERANCE))

    for _ in range(sets):
        numbers = {"limit": rng.integers(0, 4, len(m.row)), "margin": rng.integers(0, 6, len(m.x))}
        with suppress(SolveError):
            cases.append((numbers, problem.solve(numbers=numbers)))
    for case in rng.integers(len(cases), size=solves) if len(cases) > 1 else ():
        numbers, cold = cases[case]
        found = problem.solve(warm=warm, numbers=numbers)
        # On a degenerate corner an interior point stops further off, so an active set decides.
        agrees = agree(found, cold) or agree(found, problem.solve("highs", numbers=numbers))
        yield found.solver, agrees


def main(wanted: int = 100_000, seed: int = 0) -> None:
    counts: Counter[tuple[str, bool]] = Counter()
    while counts["warm", True] + counts["warm", False] < wanted:
        found = Counter(outcomes(seed))
        if not all(agrees for _, agrees in found):
            print(f"seed {seed}: {dict(found)}", flush=True)
        counts, seed = counts + found, seed + 1
    for (solver, agrees), count in sorted(counts.items()):
        print(f"{solver:9}{count:8,} {'agree' if agrees else 'DIFFER'}")
    print(f"{time.process_time():.0f} CPU seconds, up to seed {seed - 1}")
    sys.exit(not all(agrees for _, agrees in counts))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
