"""KRAM's ten years: time and memory, ten times the groups, and what a stock interface would take.

    python benchmarks/kram.py [--skip-stock] [--skip-large]

Each case runs in a process of its own. Memory is read from the operating system (not on Windows).
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np


def many_sizes(folder: Path, groups: int) -> None:
    """Tables that split every farm type into thirty size classes."""
    sizes = [f"size_{i}" for i in range(30)]
    activity = np.geomspace(1, 20, len(sizes))
    rows = ["size,parameter,value"]
    for size, share, turnover in zip(sizes, activity / activity.sum(), activity**-0.5, strict=True):
        rows += [
            f"{size},holdings_share,{1 / 30}",
            f"{size},activity_share,{share}",
            f"{size},turnover,{turnover}",
        ]
    (folder / "size.csv").write_text("\n".join(["size", *sizes]), encoding="utf-8")
    (folder / "size_parameter.csv").write_text("\n".join(rows), encoding="utf-8")
    scenario = f'[[change]]\ntable = "setting"\nwhere = {{ setting = "groups" }}\nset = {groups}\n'
    (folder / "large.toml").write_text(scenario, encoding="utf-8")


def use_stock_interface(name: str) -> None:
    """Rebuild the same Pyomo model for every solve, and hand it to Pyomo's own interface."""
    import pyomo.environ as pyo

    from nordagri.kram.submodels import sector
    from nordagri.kram.submodels.sector import programme

    class Stock:
        def __init__(self, model: Any, policies: Any) -> None:
            model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
            self.model = model

        def solve(self, _: Any, warm: Any) -> "Stock":
            started = time.perf_counter()
            pyo.assert_optimal_termination(solver.solve(self.model))
            self.seconds = time.perf_counter() - started
            return self

        def value(self, family: Any) -> np.ndarray:
            return np.array([x.value or 0.0 for x in family.values()])

        def dual(self, family: Any) -> np.ndarray:
            return np.array([self.model.dual.get(row, 0.0) for row in family.values()])

        def record(self) -> dict[str, Any]:
            return {"name": name, "optimality_error": 0.0}

    solver, solve, compiled = pyo.SolverFactory(name), sector.solve, programme.Problem

    def rebuilt(**values: Any) -> Any:
        programme.Problem = Stock
        shared = values["programme"]
        fresh = programme.Programme(shared.shape, values["base"].norms.parameter["discount_factor"])
        fresh.solves = shared.solves
        try:
            return solve(**values | {"programme": fresh})
        finally:
            programme.Problem = compiled

    from dataclasses import replace

    from nordagri.kram import model

    model.SUBMODELS = tuple(
        replace(s, solve=rebuilt) if s.name == "sector" else s for s in model.SUBMODELS
    )


def one_case(case: str) -> dict[str, float]:
    """Seconds from the call to the results, imports apart."""
    from nordagri import kram
    from nordagri.core.solvers import piqp_adapter

    inside = [0.0]

    class Timed(piqp_adapter.piqp.SparseSolver):
        def setup(self, *arguments: Any) -> None:
            inside[0] -= time.perf_counter()
            super().setup(*arguments)
            inside[0] += time.perf_counter()

        def solve(self) -> Any:
            inside[0] -= time.perf_counter()
            status = super().solve()
            inside[0] += time.perf_counter()
            return status

    piqp_adapter.piqp.SparseSolver = Timed
    with tempfile.TemporaryDirectory() as folder:
        many_sizes(Path(folder), 840)
        large = {"scenario": Path(folder) / "large.toml", "data": folder}
        if case == "stock":
            use_stock_interface("pounce")
        started = time.perf_counter()
        results = kram.run(**large) if case == "large" else kram.run("baseline")
        seconds = time.perf_counter() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )
    return {
        "groups": results["farms"].sizes["group"],
        "seconds": seconds,
        "in PIQP, %": 100 * inside[0] / seconds,
        "peak MB": peak,
        "iterations": results["residual"].count().item(),
        "last income": results["income"][-1].sum().item(),
    }


def main() -> None:
    if "--case" in sys.argv:
        print(json.dumps(one_case(sys.argv[-1])))
        return
    found = {}
    for case in ("ours", "large", "stock"):
        if f"--skip-{case}" not in sys.argv:
            done = subprocess.run(
                [sys.executable, __file__, "--case", case], stdout=subprocess.PIPE, check=True
            )
            found[case] = json.loads(done.stdout.splitlines()[-1])
            print(
                f"{case:<6}", ", ".join(f"{k} {v:,.1f}" for k, v in found[case].items()), flush=True
            )
    for case in found.keys() - {"ours"}:
        time_ratio, memory = (found[case][k] / found["ours"][k] for k in ("seconds", "peak MB"))
        print(f"{case} over ours: {time_ratio:.1f} times the time, {memory:.1f} times the memory")


if __name__ == "__main__":
    main()
