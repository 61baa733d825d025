"""The few rows of a run's summary that answer the question, for each model."""

from typing import NamedTuple

import pandas as pd

from nordagri.core.results import Results

MOST = 6
DIAGNOSTICS = ("loop", "example_data")
"""Variables of a summary that describe the run and not the economy."""


class Headline(NamedTuple):
    """A national row of the summary, and what to call it.

    The answer is its last year, unless it ``is_passing``, as the effect of one harvest is.
    """

    label: str
    variable: str
    item: str = ""
    is_passing: bool = False

    def pick(self, rows: pd.DataFrame, column: str) -> pd.Series:
        """The row that answers: the last, or for a passing effect the one that is largest."""
        return rows.iloc[rows[column].abs().argmax() if self.is_passing else -1]


_CHOSEN = {
    "kram": (
        Headline("Emissions, CO2e", "emissions", "co2e"),
        Headline("Farm income", "income", "total"),
        Headline("Dairy cows", "animals", "dairy_cows"),
        Headline("Pigs", "animals", "pigs"),
        Headline("Leached nitrogen", "nitrogen", "leached"),
        Headline("Land rent", "land_rent", "average"),
    ),
    "jordmod": (
        Headline("Economic surplus", "welfare", "economic_surplus"),
        Headline("Total support", "support", "total"),
        Headline("Farm income", "farm_income", "total"),
        Headline("Employment", "employment", "total"),
        Headline("Land in use", "land_use", "total"),
        Headline("Emissions, CO2e", "emissions", "co2e"),
        Headline("Farms", "farms", "total"),
    ),
    "harvest": (
        Headline("A kilo of harvest", "coefficient"),
        Headline("One per cent of the normal harvest", "hostkor_per_percent"),
        Headline("Harvest against normal", "harvest_percent"),
        Headline("hostkor", "hostkor"),
        Headline("Farm output, fXa", "multiplier", "fXa", is_passing=True),
        Headline("Stockbuilding, fIla", "multiplier", "fIla", is_passing=True),
        Headline("Food exports, fE01", "multiplier", "fE01", is_passing=True),
    ),
    "ces": (
        Headline("Total factor productivity in agriculture", "tfp", "010000"),
        Headline("Markup in agriculture", "markup", "010000"),
        Headline("Output of agriculture", "output", "010000"),
        Headline("Change in agriculture's unit cost", "unit_cost_change", "010000"),
    ),
}


def words(label: object) -> str:
    """A label as it reads in a sentence."""
    return str(label).replace("_", " ")


def national(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows for the whole country that have a value."""
    return rows[(rows["region"] == "") & rows["value"].notna()]


def select(rows: pd.DataFrame, headline: Headline) -> pd.DataFrame:
    """A headline's rows, earliest year first."""
    chosen = (rows["variable"] == headline.variable) & (rows["item"] == headline.item)
    return national(rows[chosen]).sort_values("year", kind="stable")


def headlines(results: Results) -> list[Headline]:
    """The model's own, or else each variable's total or first item, in the summary's order."""
    rows = national(results.summary)
    present = dict.fromkeys(zip(rows["variable"], rows["item"], strict=True))
    found = [h for h in _CHOSEN.get(results.model, ()) if (h.variable, h.item) in present]
    if not found:
        items: dict[str, str] = {}
        for variable, item in present:
            if variable not in DIAGNOSTICS and (variable not in items or item in ("", "total")):
                items[variable] = item
        found = [Headline(words(f"{v}, {i}" if i else v), v, i) for v, i in items.items()]
    return found[:MOST]
