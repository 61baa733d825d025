"""KRAM's CPU time and memory, and whether its warm starts change an answer.

    python benchmarks/kram.py RELEASE [--quick] [--only PART ...]

RELEASE is a checkout of commit 67a01a9, as from ``git worktree add RELEASE 67a01a9``. The whole
takes under six minutes, and ``--quick``, which is the part ``speed`` alone, takes one. The part
``stock`` takes one more, and runs only when named.

Each timing runs in a fresh process, from the call to the results. Memory is read from the
operating system (not on Windows).
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

HERE = Path(__file__).resolve().parents[1]
STOCK_YEARS = 2
DIAGNOSTICS = ("loop", "residual", "balance_gap")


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

    from nordagri.core.solvers import assign
    from nordagri.kram import model
    from nordagri.kram.submodels import sector
    from nordagri.kram.submodels.sector import programme

    class Stock:
        seconds = 0.0

        def __init__(self, model: Any, *_: Any, **__: Any) -> None:
            model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
            self.model = model

        def solve(self, *_: Any, numbers: dict[str, np.ndarray], **__: Any) -> "Stock":
            for parameter, values in numbers.items():
                assign(self.model.component(parameter), values)
            pyo.assert_optimal_termination(solver.solve(self.model))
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

    model.SUBMODELS = tuple(
        replace(s, solve=rebuilt) if s.name == "sector" else s for s in model.SUBMODELS
    )


def cpu() -> float:
    """Seconds so far, with those of a solver that runs as a program of its own."""
    return time.process_time() + sum(os.times()[2:4])


def time_piqp() -> list[float]:
    """A list that gets the seconds of each call to PIQP itself."""
    import piqp

    calls, bare = [], piqp.SparseSolver

    def timed(method: Any) -> Any:
        def call(*arguments: Any) -> Any:
            started = cpu()
            answer = method(*arguments)
            calls.append(cpu() - started)
            return answer

        return call

    methods = {name: timed(getattr(bare, name)) for name in ("setup", "solve")}
    piqp.SparseSolver = type("Timed", (bare,), methods)
    return calls


def one_case(case: str) -> dict[str, Any]:
    """One run in this process. The release runs this too, so it uses only released names."""
    import resource

    from nordagri import kram

    in_piqp = time_piqp()
    if case == "stock":
        use_stock_interface("pounce")
    with tempfile.TemporaryDirectory() as folder:
        many_sizes(Path(folder), 840)
        options = {
            "baseline": {},
            "cold": {"solver": "piqp"},
            "large": {"scenario": Path(folder) / "large.toml", "data": folder},
            "short": {"years": STOCK_YEARS},
            "stock": {"years": STOCK_YEARS},
        }[case]
        started = cpu()
        results = kram.run(**options)
        seconds = cpu() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {
        "code": kram.__file__,
        "seconds": seconds,
        "in_piqp": sum(in_piqp),
        "megabytes": peak / (2**20 if sys.platform == "darwin" else 2**10),
        "groups": results["farms"].sizes["group"],
        "solves": results.record["solver"]["solves"],
        "income": results["income"][-1].sum().item(),
    }


def in_process(case: str, checkout: Path) -> dict[str, Any]:
    """What a new process finds, with the code of this checkout."""
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    done = subprocess.run(
        [sys.executable, Path(__file__).resolve(), checkout, "--case", case],
        stdout=subprocess.PIPE,
        check=True,
        env=os.environ | threads | {"PYTHONPATH": str(checkout)},
    )
    return json.loads(done.stdout.splitlines()[-1])


def fresh(case: str, checkout: Path = HERE) -> dict[str, Any]:
    """One run in a new process, on the code of a checkout."""
    found = in_process(case, checkout)
    if not Path(found["code"]).resolve().is_relative_to(checkout):
        sys.exit(f"Python ran {found['code']}, and not the code in {checkout}")
    print(
        f"  {case if checkout == HERE else 'release':<9}{found['seconds']:6.1f} s, "
        f"{found['in_piqp']:.1f} s in PIQP, {found['megabytes']:.0f} MB, {found['groups']} groups, "
        f"solves {found['solves']}, last income {found['income']:,.1f}",
        flush=True,
    )
    return found


def speed(release: Path) -> None:
    """The ten-year baseline against the release, and against bare PIQP on its own programmes."""
    ours, released = [fresh("baseline")["seconds"]], []
    for _ in range(2):  # in turns, so that a busy spell falls on both
        released.append(fresh("baseline", release)["seconds"])
        ours.append(fresh("baseline")["seconds"])
    bare, now, then = fresh("cold")["in_piqp"], *map(statistics.median, (ours, released))
    print(f"{now:.1f} s is {now / then:.2f} of the release's {then:.1f} s (at most 1.25)")
    print(f"{now:.1f} s is {now / bare:.2f} of bare PIQP's {bare:.1f} s (target under 1)")


def time_policies() -> dict[str, float]:
    """Policies from 2027, each on a solved projection. It uses only released names."""
    from nordagri import Change, Scenario, kram

    changes = {
        "livestock tax": Change("tax", {"indicator": "livestock_co2e"}, set=300),
        "nitrogen levy": Change("tax", {"indicator": "mineral_nitrogen"}, set=5),
        "milk price": Change("world_price", {"product": "milk"}, multiply=0.9),
    }
    found = {}
    started = cpu()
    kram.run("projection")
    found["the projection, cold"] = cpu() - started
    for name, change in changes.items():
        started = cpu()
        kram.run(Scenario([replace(change, from_year=2027)], extends="projection"))
        found[name] = cpu() - started
    return found


def policies(release: Path) -> None:
    """The projection to 2035, and policies from 2027 once it is solved, against the release."""
    now, then = (in_process("policies", checkout) for checkout in (HERE, release))
    for name, seconds in now.items():
        print(f"  {name:<21}{seconds:5.1f} s, {seconds / then[name]:.2f} of the release's")


def size(_: Path) -> None:
    """Ten times the groups, for ten years."""
    small, large = fresh("baseline"), fresh("large")
    seconds, memory = (large[name] / small[name] for name in ("seconds", "megabytes"))
    print(f"{seconds:.1f} times the time (target 12), {memory:.1f} times the memory (target 10)")


def stock(_: Path) -> None:
    """The baseline's first years through Pyomo's own interface to POUNCE."""
    ours, theirs = fresh("short"), fresh("stock")
    print(f"{theirs['seconds'] / ours['seconds']:.1f} times the time (target at least 5)")


def sharing(_: Path) -> None:
    """The carbon tax from 2030 and its base, for 16 years, in a process that has run KRAM."""
    from nordagri import kram
    from nordagri.kram.api import LAST_RUN
    from nordagri.kram.model import LAST_FIT

    def seconds(scenario: str) -> float:
        started = cpu()
        kram.run(scenario, years=16)
        return cpu() - started

    kram.run("frozen", years=1)
    LAST_RUN.forget()
    base, after = seconds("projection"), seconds("livestock_carbon_tax")
    LAST_RUN.forget()
    LAST_FIT.forget()
    alone = seconds("livestock_carbon_tax")
    print(f"the base {base:.1f} s; the tax {alone:.1f} s alone, and {after:.1f} s after its base")


def _largest_gaps(warm: Any, cold: Any) -> tuple[tuple[float, str], tuple[float, str]]:
    """In the summary, a figure is measured against itself, or 1 of its unit if that is more.

    In the arrays by group, it is measured against its variable's mean size if that is more still.
    """

    def gap(ours: Any, theirs: Any, least: float) -> float:
        ours, theirs = np.asarray(ours), np.asarray(theirs)
        if not np.array_equal(np.isnan(ours), np.isnan(theirs)):
            return np.inf
        return float(np.nanmax(abs(ours - theirs) / np.fmax(abs(theirs), least), initial=0.0))

    both = warm.summary.merge(cold.summary, "outer", ["variable", "item", "region", "year"])
    rows = [
        (gap(part["value_x"], part["value_y"], 1.0), name)
        for name, part in both.groupby("variable")
        if name not in DIAGNOSTICS
    ]
    arrays = [
        (gap(warm[name], array, max(1.0, abs(array).mean().item())), name)
        for name, array in cold.data.items()
        if name not in DIAGNOSTICS
    ]
    return max(rows), max(arrays)


def agreement(_: Path) -> None:
    """Warm against cold runs of every bundled scenario: the largest relative gap (target 1e-5)."""
    from nordagri import kram
    from nordagri.kram.inputs.schema import SCHEMA

    names = sorted(path.stem for path in (SCHEMA.folder / "scenarios").glob("*.toml"))
    warm = {name: kram.run(name) for name in names}
    for name in names:
        rows, arrays = _largest_gaps(warm[name], kram.run(name, solver="piqp"))
        print(
            f"  {name:<22}summary {rows[0]:.0e} ({rows[1]}), by group {arrays[0]:.0e} "
            f"({arrays[1]}), solves {warm[name].record['solver']['solves']}",
            flush=True,
        )


PARTS = {part.__name__: part for part in (speed, policies, size, sharing, agreement, stock)}


def main() -> None:
    """Run the parts that are asked for."""
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("release", type=Path, help="a checkout of commit 67a01a9")
    usual = [name for name in PARTS if name != "stock"]
    parser.add_argument("--only", nargs="+", choices=PARTS, default=usual, metavar="PART")
    parser.add_argument("--quick", action="store_const", dest="only", const=["speed"])
    parser.add_argument("--case", help=argparse.SUPPRESS)
    asked = parser.parse_args()
    if not (asked.release / "nordagri" / "kram").is_dir():
        parser.error(f"{asked.release} is not a checkout of nordagri")
    warnings.simplefilter("ignore", UserWarning)
    if asked.case:
        print(json.dumps(time_policies() if asked.case == "policies" else one_case(asked.case)))
        return
    started = cpu()
    for name in asked.only:
        print(f"\n{name}: {PARTS[name].__doc__}", flush=True)
        PARTS[name](asked.release.resolve())
    print(f"\n{cpu() - started:.0f} CPU seconds in all")


if __name__ == "__main__":
    main()
