"""The plots of a run: those that its model declares, or else one for each variable."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from nordagri.core.language import phrase, translatable, translated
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
    return values[keep.to_numpy()], phrase(
        "{title} (the {shown} largest of {count})", title=title, shown=most, count=len(values)
    )


def sections(results: Results, names: Names) -> list[Section]:
    """The model's charts under their headings."""
    rows = names.with_units(results.summary).dropna(subset="value")
    found: dict[str, list[Block]] = {}
    for entry in names.page.charts:
        for chart in [entry] if isinstance(entry, Chart) else entry(results):
            local = replace(chart, title=names.text(chart.title), note=names.text(chart.note))
            found.setdefault(chart.section, []).extend(_plots(local, rows, names))
    if not any(found.values()):
        rows = rows[~rows["variable"].isin(DIAGNOSTICS)]
        counts = rows["variable"].value_counts(sort=False)
        variables = counts.index[counts > 1]
        own = [Chart(v, capital(names.label(v)), v) for v in variables[:_MOST_PLOTS]]
        found = {
            translatable("Results"): [plot for chart in own for plot in _plots(chart, rows, names)]
        }
        if len(variables) > _MOST_PLOTS:
            found["Results"].append(
                phrase("The workbook has all {count} variables.", count=len(counts))
            )
    return [Section(translated(title), blocks) for title, blocks in found.items()]


def _plots(chart: Chart, rows: pd.DataFrame, names: Names) -> Iterator[Plot]:
    """A variable has a plot for each of its units, for the country if it has rows for that."""
    if not isinstance(chart.values, str):
        if not chart.values.empty:
            yield _own_plot(chart, chart.values, names)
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
        yield _plot(chart, name, values, chart.unit or unit)


def _own_plot(chart: Chart, values: pd.Series | pd.DataFrame, names: Names) -> Plot:
    """A chart that brings its numbers, under labels that still need their names."""
    if isinstance(values, pd.Series):
        return _plot(chart, chart.name, values.rename(names.label), chart.unit)
    named = values.rename(columns=names.label)
    if chart.kind == "bars":
        figure = charts.stacked_bars(named.rename(index=names.label), chart.title, chart.unit)
        return Plot(chart.name, figure, chart.note)
    # A lone line has no legend, so the title says whose it is.
    if len(values.columns) == 1 and values.columns[0] in names.regions:
        chart = replace(chart, title=f"{chart.title}, {named.columns[0]}")
    return _plot(chart, chart.name, named, chart.unit)


def _plot(chart: Chart, name: str, values: pd.Series | pd.DataFrame, unit: str) -> Plot:
    if isinstance(values, pd.Series):
        figure = charts.bars(*largest(values, chart.title), unit)
    else:
        draw = charts.areas if chart.kind == "areas" else charts.lines
        figure = draw(values.iloc[-1:] if chart.kind == "bars" else values, chart.title, unit)
    return Plot(name, figure, chart.note)
