"""The tables that an estimate prints."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import xarray as xr

from nordagri.adam_harvest.outputs.published import published_estimates
from nordagri.adam_harvest.submodels.regressions import EQUATIONS
from nordagri.core.views import View

_HEADINGS = {
    "beta": "β",
    "beta_se": "s.e.",
    "beta_se_robust": "robust s.e.",
    "beta_t": "t",
    "r2": "R²",
    "see": "SEE",
    "dw": "DW",
    "observations": "n",
}
_OPEN_SERIES = (
    "Ours use open substitutes for the paper's series (Eurostat, FAOSTAT, national accounts), with "
    "fodder imputed before 2015: this is agreement on other data, not a replication."
)
_REVISED_YEARS = 6


def estimation_views(
    results: xr.Dataset, record: Mapping[str, Any], *, open_series: bool
) -> list[View]:
    """The regressions beside the paper's, hostkor by year, and its revisions."""
    origin = f"Ours use {record['series']}; the paper's use StatBank as it stood in 2023."
    views = [_regressions(results, _OPEN_SERIES if open_series else origin)]
    views.append(_hostkor(results, record))
    if results["hostkor_revision"].notnull().any():
        views.append(_revisions(results))
    if "selection" in record:
        taken = pd.Series(record["selection"], name="labels").rename_axis("table").to_frame()
        views.append(View("Taken from the official tables", taken))
    return views


def _regressions(results: xr.Dataset, origin: str) -> View:
    ours = results[[*_HEADINGS, "first_year", "last_year"]].to_dataframe()
    paper = published_estimates()
    rows, legend = {}, []
    for name, row in ours.iterrows():
        number = name.removeprefix("equation_")
        rows[number, "ours"], rows[number, "paper"] = row, paper.loc[name]
        legend.append(f"{number}: {EQUATIONS[name]}, {row.first_year:.0f}–{row.last_year:.0f}.")
    frame = pd.DataFrame(rows).T[list(_HEADINGS)].rename(columns=_HEADINGS)
    title = "The effect of the harvest on output, β in DKK/kg"
    return View(title, frame.rename_axis(["equation", ""]), f"{' '.join(legend)}\n{origin}")


def _hostkor(results: xr.Dataset, record: Mapping[str, Any]) -> View:
    frame = results[["vhst", "normal", "harvest_percent", "hostkor"]].to_dataframe().dropna()
    frame = frame.round({"hostkor": 0}).rename(columns={"harvest_percent": "% from normal"})
    chosen = "the β of equation 1" if record["coefficient"] is None else "as chosen"
    note = (
        f"The coefficient is {chosen}, and λ is {record['smoothing']:g}. One per cent of the "
        f"normal harvest is worth {float(results['hostkor_per_percent']):,.0f} million DKK."
    )
    if (end := int(results["fxa_veg"].dropna("year")["year"][-1])) > record["sample"]["last"]:
        note += f" The data run to {end}; --last-year {end} takes them all in."
    coefficient = float(results["coefficient"])
    return View(f"hostkor = {coefficient:.3f} · (vhst - normal), million kg and DKK", frame, note)


def _revisions(results: xr.Dataset) -> View:
    vintages = results["hostkor_vintage"].to_pandas()
    revision = results["hostkor_revision"].to_series().dropna()
    newest = vintages.columns[-1]
    rows = {
        year: (vintages[year][year], vintages[year + 1][year], vintages[newest][year], change)
        for year, change in revision.tail(_REVISED_YEARS).items()
    }
    columns = ["at first", "a year later", f"in {newest}", "revision"]
    frame = pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("year")
    note = (
        f"Each new year moves the normal harvest of the years before. The mean absolute revision "
        f"since {revision.index[0]} is {revision.abs().mean():,.0f} million DKK."
    )
    return View("hostkor as data arrive, million DKK", frame.round(), note)
