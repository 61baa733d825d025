"""The tables that a KRAM run prints."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from nordagri.core.errors import year_list
from nordagri.core.scenario import Scenario
from nordagri.core.views import View
from nordagri.kram.outputs import coast

_MOST_COLUMNS = 6
_HEADLINES = (
    ("Wheat, 1000 ha", "area", ("wheat",), 1e-3),
    ("Barley, 1000 ha", "area", ("barley",), 1e-3),
    ("Rape, 1000 ha", "area", ("rape",), 1e-3),
    ("Maize, grass, 1000 ha", "area", ("maize", "rotation_grass", "permanent_grass"), 1e-3),
    ("Dairy cows, 1000", "animals", ("dairy_cows",), 1e-3),
    ("Pigs, 1000", "animals", ("pigs",), 1e-3),
    ("Milk, 1000 t", "production", ("milk",), 1e-3),
    ("Milk price, DKK/t", "price", ("milk",), 1),
    ("Farms", "farms", ("total",), 1),
    ("Income, million DKK", "income", ("total",), 1),
    ("Operating result, million DKK", "operating_result", ("total",), 1),
    ("Land rent, DKK/ha", "land_rent", ("average",), 1),
    ("Mineral N, 1000 t", "nitrogen", ("mineral",), 1),
    ("Leached N, 1000 t", "nitrogen", ("leached",), 1),
    ("CO2e, million t", "emissions", ("co2e",), 1),
    ("Peat and forest, million t", "emissions", ("land_co2e",), 1),
    ("Land retired, 1000 ha", "land_retired", ("total",), 1e-3),
)


def views(rows: pd.DataFrame, scenario: Scenario, observed: Sequence[int] = ()) -> list[View]:
    """The country over time, in a few years that span the run. ``observed`` had those prices."""
    every = rows.pivot(
        index=["region", "variable", "item"], columns="year", values="value"
    ).sort_index()
    country = every.loc[""]
    picks = np.unique(np.linspace(0, every.shape[1] - 1, _MOST_COLUMNS).round().astype(int))
    table = pd.DataFrame(
        {
            label: scale * country.reindex([(variable, item) for item in items]).sum()
            for label, variable, items, scale in _HEADLINES
        }
    ).T.iloc[:, picks]
    iterations, residual = country.loc[("loop", "iterations")], country.loc[("loop", "residual")]
    notes = [
        f"The loop took at most {iterations.max():.0f} iterations in a year, to a residual of "
        f"{residual.max():.0e} or less."
    ]
    for key, words in (
        ("culled", "animals were culled early"),
        ("emergency_fodder", "t of fodder were bought in an emergency"),
    ):
        if (used := country.loc[(key, "total")].sum()) >= 1:
            notes.append(f"{used:,.0f} {words}.")
    if observed:
        notes.append(
            f"Prices in {year_list(observed)} are as observed; other money is the base year's."
        )
    last = every.columns[-1]
    # A path is one change a year, and starts with the first.
    starts: dict[str, int] = {}
    for change in scenario.changes:
        if change.from_year:
            starts.setdefault(f"{change.table} {change.where}", change.from_year)
    if late := [year for year in starts.values() if year > last]:
        notes.append(f"The run ends in {last}, before a change that starts in {min(late)}.")
    found = [View(f"KRAM, scenario {scenario.name}: Denmark", table, " ".join(notes))]
    limits = rows[rows["variable"] == "shadow_price"]
    if len(limits):
        named = limits.assign(region=limits["region"].replace("", "all"))
        prices = named.pivot(index=["item", "unit", "region"], columns="year", values="value")
        found.append(View("Shadow prices of quotas, caps and targets", prices.iloc[:, picks]))
    return [*found, *coast.view(rows)]
