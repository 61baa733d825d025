"""The plots of a run: those that its model declares, or else one for each variable."""

from collections.abc import Iterator

import pandas as pd

from nordagri.core.page import Chart
from nordagri.core.results import Results
from nordagri.report import charts
from nordagri.report.page import Block, Plot, Section
from nordagri.studies.headlines import DIAGNOSTICS
from nordagri.studies.names import Names
from nordagri.studies.wording import capital

_MOST_PLOTS = 9
_MOST_BARS = 20


def largest(values: pd.Series, title: str, most: int = _MOST_BARS) -> tuple[pd.Series, str]:
    """As many of the largest values as a chart can hold, and a title that says so."""
    if len(values) <= most:
        return values, title
    keep = values.abs().rank(method="first", ascending=False) <= most
    return values[keep.to_numpy()], f"{title} (the {most} largest of {len(values)})"


def sections(results: Results, names: Names) -> list[Section]:
    """The model's charts under their headings."""
    rows = names.with_units(results.summary).dropna(subset="value")
    found: dict[str, list[Block]] = {}
    for entry in names.page.charts:
        for chart in [entry] if isinstance(entry, Chart) else entry(results):
            found.setdefault(chart.section, []).extend(_plots(chart, rows, names))
    if not any(found.values()):
        rows = rows[~rows["variable"].isin(DIAGNOSTICS)]
        counts = rows["variable"].value_counts(sort=False)
        variables = counts.index[counts > 1]
        own = [Chart(v, capital(names.label(v)), v) for v in variables[:_MOST_PLOTS]]
        found = {"Results": [plot for chart in own for plot in _plots(chart, rows, names)]}
        if len(variables) > _MOST_PLOTS:
            found["Results"].append(f"The workbook has all {len(counts)} variables.")
    return [Section(title, blocks) for title, blocks in found.items()]


def _plots(chart: Chart, rows: pd.DataFrame, names: Names) -> Iterator[Plot]:
    """A variable has a plot for each of its units, for the country if it has rows for that."""
    if not isinstance(chart.values, str):
        if not chart.values.empty:
            yield _plot(chart, chart.name, chart.values, chart.unit, names)
        return
    own = rows[rows["variable"] == chart.values]
    if chart.items:
        own = own[own["item"].isin(chart.items)]
    elif chart.kind == "areas":
        own = own[own["item"] != "total"]
    own = own[own["region"] == ""] if (own["region"] == "").any() else own
    for number, (unit, part) in enumerate(own.groupby("unit", sort=False)):
        pairs = zip(part["item"], part["region"], strict=True)
        labels = [", ".join(map(names.label, filter(None, pair))) or chart.title for pair in pairs]
        part, name = part.assign(item=labels), chart.name + (f", {unit}" if number > 0 else "")
        if part["year"].isna().any():
            values = part.drop_duplicates("item").set_index("item")["value"]
        else:
            values = part.pivot_table("value", "year", "item", aggfunc="first", sort=False)
            values = values.sort_index()
        yield _plot(chart, name, values, chart.unit or unit, names)


def _plot(
    chart: Chart, name: str, values: pd.Series | pd.DataFrame, unit: str, names: Names
) -> Plot:
    if isinstance(values, pd.Series):
        figure = charts.bars(*largest(values.rename(names.label), chart.title), unit)
    elif chart.kind == "bars" and not isinstance(chart.values, str):
        named = values.rename(index=names.label, columns=names.label)
        figure = charts.stacked_bars(named, chart.title, unit)
    else:
        draw = charts.areas if chart.kind == "areas" else charts.lines
        shown = values.iloc[-1:] if chart.kind == "bars" else values
        # A lone line has no legend, so the title says whose it is.
        place = names.regions.get(shown.columns[0]) if len(shown.columns) == 1 else None
        title = chart.title + (f", {place}" if place else "")
        figure = draw(shown.rename(columns=names.label), title, unit)
    return Plot(name, figure, chart.note)
