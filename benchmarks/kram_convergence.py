"""Every bundled KRAM scenario, and seeded ones with all prices moved by up to 30 %.

python benchmarks/kram_convergence.py [CASES]
"""

import sys

import numpy as np

from nordagri import Change, Scenario, kram
from nordagri.kram.inputs.schema import SCHEMA


def random_scenario(seed: int) -> Scenario:
    """Each product's and factor's price gets its own shock, from 2021."""
    rng, inputs = np.random.default_rng(seed), SCHEMA.load()
    changes = [
        Change(table, {key: label}, multiply=rng.uniform(0.7, 1.3), from_year=2021)
        for table, key in (("world_price", "product"), ("factor_price", "factor"))
        for label in inputs.table(table).labels(key)
    ]
    return Scenario(changes, extends="baseline", name=f"seed {seed}")


def main(cases: int) -> None:
    bundled = sorted(path.stem for path in (SCHEMA.folder / "scenarios").glob("*.toml"))
    print(f"{'scenario':<22}{'iterations':>11}{'residual':>10}{'balance gap':>13}")
    for scenario in (*map(random_scenario, range(cases)), *bundled):
        results = kram.run(scenario)
        loop = results.summary.query("variable == 'loop'").groupby("item")["value"].max()
        name, gap = results.record["scenario"]["name"], results["balance_gap"].max().item()
        print(
            f"{name:<22}{loop['iterations']:>11.0f}{loop['residual']:>10.1e}{gap:>13.1e}",
            flush=True,
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 30)
