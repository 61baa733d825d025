"""Move every lever of every base to small and large positions, and list what goes wrong.

python benchmarks/levers.py [MODEL [BASE [LEVER ...]]]
"""

import sys
import time

from nordagri.core.plugins import load_model, model_names
from nordagri.studies import check_levers
from nordagri.studies.lever_checks import SHARES, positions


def main(models: list[str], bases: list[str], names: list[str]) -> int:
    count = 0
    for name in models or model_names():
        model = load_model(name)
        for base in bases or [declared.scenario for declared in model.page.bases] or [None]:
            levers = [lever for lever in model.levers(base) if not names or lever.name in names]
            started, faults = time.process_time(), check_levers(model, base, names=names)
            tried = sum(len(positions(lever, SHARES)) for lever in levers)
            print(
                f"{name} on {base}: {len(levers)} levers in {tried} positions, {len(faults)} "
                f"faults, {time.process_time() - started:.0f} CPU seconds",
                *faults,
                sep="\n  ",
                flush=True,
            )
            count += len(faults)
    return count


if __name__ == "__main__":
    sys.exit(bool(main(sys.argv[1:2], sys.argv[2:3], sys.argv[3:])))
