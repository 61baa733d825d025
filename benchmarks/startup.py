"""Time ``import nordagri`` and ``nordagri --help``, each in new processes.

python benchmarks/startup.py
"""

import subprocess
import sys
import time
from statistics import median

REPEATS = 11
COMMANDS = {
    "python alone": ("-c", "pass"),
    "import nordagri": ("-c", "import nordagri"),
    "nordagri --help": ("-m", "nordagri", "--help"),
}


def seconds(arguments: tuple[str, ...]) -> float:
    started = time.perf_counter()
    subprocess.run([sys.executable, *arguments], stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - started


if __name__ == "__main__":
    for name, arguments in COMMANDS.items():
        print(f"{name:<18}{median(seconds(arguments) for _ in range(REPEATS)):.3f} s")
