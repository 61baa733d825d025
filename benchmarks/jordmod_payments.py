"""The payments command on 37,000 made-up applications, with a scenario, from start to saved files.

    python benchmarks/jordmod_payments.py

The exit status is 1 if it takes over 10 s of CPU or 1 GB.
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from nordagri.jordmod.applications.counting import FIELDS
from nordagri.jordmod.applications.rules import round_rules

APPLICATIONS, COLUMNS = 37_000, 230
MOST_SECONDS, MOST_MB = 10, 1000
SCENARIO = 'model = "jordmod"\n[[change]]\ntable = "headage_rate"\nmultiply = 1.1\n'


def write_applications(file: Path) -> None:
    """As wide as the published file, and with more of its cells filled."""
    rng = np.random.default_rng(0)
    names = [*FIELDS, *(f"p9{number:03}" for number in range(COLUMNS - len(FIELDS) - 4))]
    claims = rng.integers(1, 500, (APPLICATIONS, len(names))).astype(str)
    claims[rng.random(claims.shape) > 0.2] = ""
    head = {
        "soeknads_aar": 2024,
        "orgnr": 100_000_000 + np.arange(APPLICATIONS),
        "orgnavn": [f"GÅRD {number}" for number in range(APPLICATIONS)],
        "kommunenr": rng.choice(round_rules(2024).sets["municipality"].labels, APPLICATIONS),
    }
    frame = pd.DataFrame(head).join(pd.DataFrame(claims, columns=names))
    frame.to_csv(file, index=False, encoding="utf-8")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_applications(folder / "applications.csv")
        (folder / "more.toml").write_text(SCENARIO, encoding="utf-8")
        words = "-m nordagri jordmod payments applications.csv --scenario more.toml --out out"
        child = psutil.Popen(
            [sys.executable, *words.split()], cwd=folder, stdout=subprocess.DEVNULL
        )
        seconds = megabytes = 0.0
        while child.poll() is None:
            with suppress(psutil.Error):
                seconds = sum(child.cpu_times()[:2])
                megabytes = max(megabytes, child.memory_info().rss / 1e6)
            time.sleep(0.02)
        if child.returncode or len(pd.read_csv(folder / "out" / "payments.csv")) != APPLICATIONS:
            raise SystemExit("the command did not pay every application")
    print(f"{APPLICATIONS:,} applications: {seconds:.1f} s of CPU, and {megabytes:.0f} MB at most")
    if seconds > MOST_SECONDS or megabytes > MOST_MB:
        raise SystemExit(f"the limits are {MOST_SECONDS} s and {MOST_MB} MB")


if __name__ == "__main__":
    main()
