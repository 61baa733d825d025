"""The green agreement in KRAM beside the official projection, which includes it. Nothing is fitted.

python benchmarks/kram_official_projection.py
"""

from pathlib import Path

import pandas as pd

from nordagri import kram
from nordagri.methods.greenhouse import WarmingPotentials

OFFICIAL = Path(__file__).parents[1] / "recipes" / "kram" / "sources" / "official_projection.csv"
YEARS = [2025, 2030, 2035]


def ours() -> pd.DataFrame:
    """KRAM's results under the official projection's names and in its units."""
    rows = kram.run("green_tripartite").summary.query("region == ''")
    run = rows.pivot(index="year", columns=["variable", "item"], values="value")
    tables, gases = kram.tables(), WarmingPotentials.of_report(5)
    peat_share = tables["land_factor"].set_index("parameter")["value"]["peat_share"]
    peat = tables["peat_area"]["value"].sum() - peat_share * run["land_retired", "rewetted"]
    stored = run["nitrous_oxide", "storage"]
    return pd.DataFrame(
        {
            "dairy cows": run["animals", "dairy_cows"],
            "suckler cows": run["animals", "suckler_cows"],
            "sows": run["animals", "sows"],
            "emissions: digestion": gases.co2e(run["methane", "digestion"], 0),
            "emissions: manure": gases.co2e(run["methane", "manure"], stored),
            "emissions: soils": gases.co2e(0, run["nitrous_oxide", "total"] - stored),
            "mineral nitrogen": run["nitrogen", "mineral"],
            "biogas, % of slurry": 100 * run["adoption", "biogas"],
            "catch crops": run["catch_crops", "total"],
            "farmed peat": peat / 1000,
        }
    )


def main() -> None:
    rows = pd.read_csv(OFFICIAL, encoding="utf-8")
    official = rows.pivot(index="year", columns="item", values="value")
    official["biogas, % of slurry"] = 1e5 * official["slurry to biogas"] / official["liquid manure"]
    found = ours()
    both = {"official": official.loc[YEARS, found.columns].T, "KRAM": found.loc[YEARS].T}
    print(pd.concat(both, axis=1).to_string(float_format="{:,.2f}".format))


if __name__ == "__main__":
    main()
