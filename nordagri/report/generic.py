"""Plots of any run, from its summary alone."""

import pandas as pd

from nordagri.core.results import Results
from nordagri.report import charts
from nordagri.report.page import Block, Plot, Section
from nordagri.studies.headlines import DIAGNOSTICS, words

_MOST_PLOTS = 9
_MOST_BARS = 20


def by_year(rows: pd.DataFrame, columns: str = "item", values: str = "value") -> pd.DataFrame:
    """Tidy rows as a year a row, with the columns in the order in which they come."""
    return rows.pivot_table(values, "year", columns, aggfunc="first", sort=False).sort_index()


def largest(values: pd.Series, title: str, most: int = _MOST_BARS) -> tuple[pd.Series, str]:
    """As many of the largest values as a chart can hold, and a title that says so."""
    if len(values) <= most:
        return values, title
    keep = values.abs().rank(method="first", ascending=False) <= most
    return values[keep.to_numpy()], f"{title} (the {most} largest of {len(values)})"


def sections(results: Results) -> list[Section]:
    """A plot for each variable: over time if it has years, and for the country if it has that."""
    rows = results.summary.dropna(subset="value")
    groups = rows[~rows["variable"].isin(DIAGNOSTICS)].groupby(["variable", "unit"], sort=False)
    found: dict[str, Plot] = {}
    for (variable, unit), own in list(groups)[:_MOST_PLOTS]:
        own = own[own["region"] == ""] if (own["region"] == "").any() else own
        names = zip(own["item"], own["region"], strict=True)
        own = own.assign(item=[words(", ".join(filter(None, n)) or variable) for n in names])
        if own["year"].nunique() > 1:
            figure = charts.lines(by_year(own), words(variable), unit)
        elif len(own) > 1:
            title = words(variable) + "".join(f", {y}" for y in own["year"].dropna().unique())
            figure = charts.bars(*largest(own.set_index("item")["value"], title), unit)
        else:
            continue
        name = f"{variable}, {unit}" if variable in found else variable
        found[name] = Plot(name, figure)
    blocks: list[Block] = list(found.values())
    if len(groups) > _MOST_PLOTS:
        blocks.append(f"The workbook has all {len(groups)} variables.")
    return [Section("Results", blocks)]
