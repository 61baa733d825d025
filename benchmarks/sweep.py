"""Time ``nordagri sweep`` on JORDMOD, and watch its memory as the number of cases grows.

Usage: python benchmarks/sweep.py [CASES ...]. It needs psutil, which the extra ``cluster`` brings.
"""

import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from nordagri.core.plugins import load_model
from nordagri.studies import sweep

WORKERS = 2
MB = 2**20
HEAD = 'model = "jordmod"\nextends = "fixed_support"\ndesign = "latin_hypercube"\nseed = 1\n'


def measure(cases: int, folder: Path) -> str:
    """The whole command, from its start to its report, on a Latin hypercube of five inputs."""
    example = load_model("jordmod").schema.folder / "sweeps" / "support_uncertainty.toml"
    _, *inputs = example.read_text(encoding="utf-8").partition("[[vary]]")
    file, out = folder / "sweep.toml", folder / str(cases)
    file.write_text(HEAD + f"samples = {cases}\n" + "".join(inputs), encoding="utf-8")
    command = [sys.executable, "-m", "nordagri", "sweep", file, "--out", out]
    memory: dict[int, int] = {}
    cpu: dict[int, float] = {}
    start = time.perf_counter()
    with psutil.Popen([*command, "--workers", str(WORKERS)], stdout=subprocess.DEVNULL) as parent:
        while parent.poll() is None:
            with suppress(psutil.Error):
                for process in (parent, *parent.children()):
                    memory[process.pid] = max(memory.get(process.pid, 0), process.memory_info().rss)
                    cpu[process.pid] = sum(process.cpu_times()[:2])
            time.sleep(0.1)
    seconds = time.perf_counter() - start
    if parent.returncode:
        sys.exit(parent.returncode)
    solved = (sweep.load(out).cases["status"] == "solved").sum()
    own, worker = memory.pop(parent.pid) / MB, max(memory.values()) / MB
    return (
        f"{cases:>7}{solved:>8}{seconds:>8.1f}{sum(cpu.values()):>8.1f}{own:>10.0f}{worker:>11.0f}"
    )


if __name__ == "__main__":
    print(f"{WORKERS} workers on {psutil.cpu_count()} cores, {psutil.cpu_percent(1):.0f} % busy")
    print("  cases  solved  wall s   CPU s  sweep MB  worker MB")
    with TemporaryDirectory() as scratch:
        for count in map(int, sys.argv[1:] or (250, 1000, 4000)):
            print(measure(count, Path(scratch)), flush=True)
