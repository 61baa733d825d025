"""Time the CES calibration on a generated table of 117 industries, and on the real accounts.

    python benchmarks/ces.py [FOLDER]

FOLDER holds real accounts in the tidy layout. Each calibration runs in a process of its own, so
that its peak memory is not the generator's. Times include reading the files, but not the imports.
"""

import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

SECONDS_REAL, SECONDS_LARGE, MEGABYTES_LARGE = 1, 10, 1000


def write_large_table(folder: str) -> None:
    from nordagri.ces_calib.inputs.example import generate

    sectors = {"010000": "agriculture"}
    sectors |= dict.fromkeys(("100010", "100030", "100040", "100050"), "food")
    sectors |= {f"{900000 + number}": "other" for number in range(117 - len(sectors))}
    example = generate(sectors, range(1966, 2023))
    example.write(Path(folder), labelled=False)
    print(f"117 × 117 × 57 years: {len(example.frames['io']):,} rows in io.csv")


def peak_megabytes() -> float:
    if sys.platform == "win32":
        return float("nan")
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def measure(folder: str, seconds: str, megabytes: str = "inf") -> None:
    from nordagri import ces_calib

    start = time.process_time()
    record = ces_calib.calibrate(data=folder).record
    spent, peak = time.process_time() - start, peak_megabytes()
    print(
        f"  {spent:.2f} CPU seconds (limit {seconds}), peak memory {peak:.0f} MB, "
        f"years {record['system_years']}, forward error {record['replication_error']:.0e}"
    )
    sys.exit(spent >= float(seconds) or peak >= float(megabytes))


def in_new_process(job: str, *arguments: object) -> int:
    return subprocess.call([sys.executable, __file__, job, *map(str, arguments)])


if __name__ == "__main__":
    jobs = {"--write": write_large_table, "--measure": measure}
    if sys.argv[1:] and sys.argv[1] in jobs:
        sys.exit(jobs[sys.argv[1]](*sys.argv[2:]))
    with TemporaryDirectory() as scratch:
        failed = in_new_process("--write", scratch)
        failed |= in_new_process("--measure", scratch, SECONDS_LARGE, MEGABYTES_LARGE)
    for real in sys.argv[1:]:
        print("Real accounts", flush=True)
        failed |= in_new_process("--measure", real, SECONDS_REAL)
    sys.exit(failed)
