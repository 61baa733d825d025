"""Our figures beside the report's, and then those of 2024 beside the statistics."""

import warnings
from collections.abc import Mapping

import numpy as np
import pandas as pd

from nordagri.core.errors import ModelWarning
from nordagri.core.plugins import Progress
from nordagri.core.results import Results
from nordagri.core.views import View
from nordagri.jordmod import model
from nordagri.jordmod.base_year import published
from nordagri.jordmod.base_year.calibration import FITTED, farm_errors
from nordagri.jordmod.inputs.schema import SCHEMA
from nordagri.jordmod.outputs import validation_2024, validation_structure

_CLOSE = 5000
_EXPLAINED = {
    ("capital", "livestock"): "Equation 5 gives 15,387 NOK a cow; table 2.2 has 15,162.",
}


def _compared(ours: Mapping, printed: Mapping, names: list[str]) -> pd.DataFrame:
    index = pd.MultiIndex.from_tuples(list(printed), names=names)
    frame = pd.DataFrame(
        {"printed": printed.values(), "ours": [ours[key] for key in printed]}, index
    )
    base = frame["printed"].abs()
    # A printed zero is met by anything that rounds to it, and has no relative error otherwise.
    error = (100 * (frame["ours"] - frame["printed"]) / base).where(base > 0)
    return frame.assign(**{"error, %": error.mask((base == 0) & (frame["ours"].abs() < 0.05), 0)})


def farm_account() -> pd.DataFrame:
    """Every quantity and value in table 2.2, at that table's prices."""
    table = published.farm_account()
    prices = table["price"].dropna().droplevel("section").to_dict()
    ours = model.farm_account("dairy_beef", "s", "west", prices=prices)
    columns = ["quantity", "value"]
    printed = table[columns].stack().dropna().to_dict()
    return _compared(ours[columns].stack().to_dict(), printed, ["section", "line", "column"])


def farm_results() -> pd.DataFrame:
    """The errors of the model farms' results, in NOK, by farm type and for all."""
    values = model.solve_farms(SCHEMA.load())
    errors = pd.Series(np.abs(farm_errors(values)), [farm[0] for farm in values["layout"].farms])
    parts = dict(list(errors.groupby(level=0, sort=False))) | {"all": errors}
    rows = {
        name: (len(part), int((part <= _CLOSE).sum()), round(part.mean()), round(part.max()))
        for name, part in parts.items()
    }
    columns = ["farms", f"within {_CLOSE:,} NOK", "mean error", "largest error"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("farm_type")


def _run(name: str) -> Results:
    """The report's own runs lie on corners, which is no news to one who checks them."""
    with warnings.catch_warnings(action="ignore", category=ModelWarning):
        return model.run(name)


def scenario(name: str) -> pd.DataFrame:
    """Every printed figure of a run, and whether the calibration aimed at it."""
    ours = _run(name).summary.set_index(["variable", "item"])["value"]
    frame = _compared(ours.to_dict(), published.runs()[name], ["variable", "item"])
    return frame.assign(calibrated=["yes" if key[0] in FITTED else "" for key in frame.index])


def regions() -> pd.DataFrame:
    """The base run's regional figures, by variable, item and region."""
    data = _run("base").data
    sums = data.sum("farm_type")
    ours = {
        "land_rent": data["land_rent"].transpose("land_class", "region"),
        "employment": sums["employment"].expand_dims(item=["total"]),
        "land_use": sums["land_use"].sum("crop").expand_dims(item=["total"]),
        "production": sums["farm_production"].transpose("product", "region"),
    }
    values = pd.concat({name: array.to_series() for name, array in ours.items()}).to_dict()
    return _compared(values, published.regions().to_dict(), ["variable", "item", "region"])


def misplaced(by_region: pd.DataFrame) -> pd.DataFrame:
    """How much of each total would have to change region to match the printed pattern."""
    rows = {}
    for key, part in by_region.drop("land_rent", level=0).groupby(level=[0, 1], sort=False):
        figures = part[["printed", "ours"]].droplevel([0, 1])
        shares = figures / figures.sum()
        gap = (shares["ours"] - shares["printed"]).abs()
        rows[key] = (50 * gap.sum(), gap.idxmax(), *figures.loc[gap.idxmax()])
    index = pd.MultiIndex.from_tuples(rows, names=["variable", "item"])
    return pd.DataFrame(rows.values(), index, ["misplaced, %", "worst region", "printed", "ours"])


def _regional_views() -> list[View]:
    found = regions()
    rents = found.loc["land_rent"].rename_axis(["land class", "region"])
    unaimed = "The calibration aimed at none of these."
    return [
        View(
            "Land rents in base, NOK a decare, table V9.6",
            rents[(rents["printed"] > 0) | (rents["ours"] >= 0.5)],
            f"The fifteen printed rents, and those that only we have. {unaimed}",
        ),
        View(
            "Employment and land by region in base, table V9.7",
            found.loc[["employment", "land_use"]].droplevel("item").sort_index(level=0),
            f"1000 person-years and million decares. {unaimed}",
        ),
        View(
            "Regional errors in base, tables V9.7 and V9.8",
            misplaced(found),
            "Misplaced is the share of the total that lies in another region than the report's.",
        ),
    ]


def observed_split() -> pd.DataFrame:
    """The rural share of each activity in table 4.4, without and with PMP."""
    observed = SCHEMA.load().table("observed_activity").series().unstack("location", sort=False)
    shares = {"observed": observed["rural"] / observed.sum(axis=1)}
    for name in ("base", "observed_base"):
        data = _run(name).data.sum("farm_type")
        levels = data["farm_production"].to_pandas().T
        levels.loc["grain"] = levels.loc["food_grain"] + levels.loc["feed_grain"]
        levels.loc["employment"] = data["employment"].to_numpy()
        levels.loc["land_use"] = data["land_use"].sum("crop").to_numpy()
        levels = levels.loc[observed.index]
        rural = data["location"].to_numpy() == "rural"
        shares[name] = levels.loc[:, rural].sum(axis=1) / levels.sum(axis=1)
    return 100 * pd.DataFrame(shares)


def _overview(runs: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    rows = {}
    for name, frame in runs.items():
        error = frame["error, %"].abs().fillna(np.inf)
        totals = [(variable, "total") for variable in ("employment", "land_use", "capital")]
        totals += [("support", "budget"), ("support", "border"), ("welfare", "economic_surplus")]
        groups = {"production": error["production"], "price": error["price"]}
        for group, part in (groups | {"totals": error[totals]}).items():
            rows[name, group] = (len(part), part.mean(), part.max())
    index = pd.MultiIndex.from_tuples(rows, names=["scenario", "figures"])
    return pd.DataFrame(rows.values(), index, ["count", "mean error, %", "largest error, %"])


def validate(progress: Progress) -> list[View]:
    """The farm of table 2.2, the farm results, the printed runs, the fitted numbers and 2024."""
    runs = {}
    for done, name in enumerate(published.runs()):
        progress(done, len(published.runs()), name)
        runs[name] = scenario(name)
    account = farm_account()
    off = account.index[~(account["error, %"].abs() <= 1)]
    why = [f"{' '.join(k[:2])}: {_EXPLAINED.get(k[:2], 'unexplained.')}" for k in off]
    calibration = SCHEMA.load().table("calibration").frame().set_index("parameter")
    calibration = calibration[calibration["status"] == "calibrated"]
    return [
        View(
            "The farm of table 2.2", account, "Off by more than 1 %: " + (" ".join(why) or "none")
        ),
        View("Farm results, table V9.10", farm_results(), "The calibration aimed at these."),
        *(View(f"Scenario {name}", frame) for name, frame in runs.items()),
        View(
            "The runs in brief",
            _overview(runs),
            "Totals are employment, land, capital, budget and border support, and economic surplus;"
            " the calibration aimed at none of them.",
        ),
        *_regional_views(),
        View("Rural share, %, table 4.4", observed_split(), "observed_base is calibrated to it."),
        View(f"The {len(calibration)} calibrated numbers", calibration[["value", "unit"]]),
        *validation_2024.views(),
        *validation_structure.views(),
    ]
