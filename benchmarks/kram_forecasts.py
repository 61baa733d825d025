"""KRAM's errors from rolling origins: `python benchmarks/kram_forecasts.py`.

From each origin, the model is estimated on the years up to it and anchored to them. It then runs
on, unanchored, with the prices and policy that came.
"""

import warnings

import pandas as pd

from nordagri import Change, ModelWarning, Scenario, kram
from nordagri.kram.outputs.forecasts import errors_after, mean_errors

TABLES = kram.tables()
BASE_YEAR = int(TABLES["setting"].set_index("setting")["value"]["base_year"])
LAST_YEAR = int(TABLES["observed_level"]["year"].max())


def errors_from(origin: int, series: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Per cent errors in the later years, of a model that knows no quantity after the origin."""

    def known(table: pd.DataFrame) -> pd.DataFrame:
        return table[table["year"] <= origin]

    data = dict(kram.estimate({name: known(table) for name, table in series.items()}).tables)
    data |= {name: known(TABLES[name]) for name in ("census", "observed_level")}
    trends_end = Change("parameter", {"parameter": "trend_years"}, set=origin - BASE_YEAR)
    scenario = Scenario(trends_end, extends="projection")
    return errors_after(
        kram.run(scenario, years=LAST_YEAR - BASE_YEAR + 1, data=data).summary, origin
    )


def main() -> None:
    """Print the mean errors by series, and by the number of years ahead."""
    warnings.simplefilter("ignore", ModelWarning)
    series = {n: s for n, s in kram.estimate().series.items() if n in ("area", "herd", "yield")}
    origins = range(BASE_YEAR, LAST_YEAR)
    errors = pd.concat({o: errors_from(o, series) for o in origins}, names=["origin"])
    print(mean_errors(errors).round(1).to_string())
    ahead = errors.index.get_level_values("year") - errors.index.get_level_values("origin")
    print(errors.abs().groupby(ahead.rename("years ahead")).mean().round(1).to_string())
    print(errors.abs().mean().round(1).to_string())


if __name__ == "__main__":
    main()
