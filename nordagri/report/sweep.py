"""The report of a sweep: the answer, its spread, the inputs that matter, and what was varied."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from nordagri.core.errors import Fault, InputError
from nordagri.core.folders import REPORT_PAGE, REPORT_WORKBOOK, whole_file
from nordagri.core.scenario import Change
from nordagri.report import provenance, sweep_charts
from nordagri.report.markup import write_html
from nordagri.report.page import Block, Fact, KeyFigure, Page, Plot, Section
from nordagri.report.workbook import write_workbook
from nordagri.studies.comparison.changes import policies
from nordagri.studies.names import Names
from nordagri.studies.sweep import SweepResults
from nordagri.studies.sweep.definition import GRID, LATIN_HYPERCUBE, SOBOL
from nordagri.studies.sweep.folder import read_record
from nordagri.studies.sweep.ranking import INDICES
from nordagri.studies.sweep.views import QUANTILES, headline, leading_index
from nordagri.studies.wording import number, rough, words

__all__ = ["plots", "save"]

_MOST_SERIES = 12
_MOST_INPUTS = 12
_MOST_BINS, _CASES_A_BIN = 8, 50
_DESIGNS = {GRID: "A grid", LATIN_HYPERCUBE: "A Latin hypercube", SOBOL: "A Sobol sample"}
_VERBS = {"set": "set to", "multiply": "multiplied by", "add": "raised by"}


def plots(results: SweepResults) -> dict[str, Figure]:
    """The report's plots by name, as new matplotlib figures."""
    return {plot.name: plot.figure for plot in sweep_page(results).plots}


def save(results: SweepResults, folder: str | Path) -> None:
    """Write ``report.html`` and ``results.xlsx`` into the sweep's own folder."""
    if read_record(Path(folder)) != results.record:
        raise InputError(Fault("holds another sweep than this one", str(folder)))
    page = sweep_page(results)
    for name, write in ((REPORT_PAGE, write_html), (REPORT_WORKBOOK, write_workbook)):
        try:
            with whole_file(Path(folder) / name) as scratch:
                write(page, scratch)
        except OSError as error:
            cause = f"cannot be written: {error.strerror}. The results are kept in {folder}"
            raise InputError(Fault(cause, name)) from None


def sweep_page(results: SweepResults) -> Page:
    """The page of any model's sweep."""
    record, goal = results.record, results.goal
    shown = [s for s in results.shown[:_MOST_SERIES] if headline(s)["count"]] or results.shown[:1]
    names = Names(record["model"], record.get("edition"))
    shown = [_named(series, names) for series in shown]
    first = shown[0]
    figures = [_key_figure(series, record["design"], goal) for series in shown]
    if goal:
        unit, detail = first["input_unit"].item(), f"meets the target of {goal['target']:g}"
        figures.insert(0, KeyFigure(goal["input"], f"{goal['value']:,.5g}", unit, detail))
    spread = [plot for series in shown for plot in _spread(series, record["design"], goal)]
    ranked: list[Block] = [plot for series in shown for plot in _ranking(series)]
    views = results.views
    fixed = provenance.policy_facts([Change(**entry) for entry in record["changes"]], names)
    return Page(
        f"Sweep {record['name']}",
        [
            Section("", [*figures, provenance.assumed_share(record, names)]),
            Section("Results", [*_abatement(first), *spread]),
            Section("Which inputs matter", [*ranked, *filter(None, [first.attrs["ranking"]])]),
            Section("What was varied", list(_varied(record, first))),
            Section("What was changed in every case", fixed),
            Section("Tables", views),
        ],
        kind=names.title,
        lead=record["description"],
        warnings=list(_warnings(first)),
        sheets={"summary": results.summary, "tables": pd.concat(view.tidy() for view in views)},
    )


def _named(series: xr.Dataset, names: Names) -> xr.Dataset:
    """A result with the name and unit that people use, and a title that has its year."""
    variable, *rest = series["value"].attrs["long_name"].split(", ")
    place = f" in {names.label(rest.pop())}" if rest and rest[-1] in names.regions else ""
    item, year = ", ".join(rest), series.attrs.get("shown_year")
    name, unit = names.series(variable, item) + place, series["value"].attrs["units"]
    value = series["value"].assign_attrs(long_name=name, units=names.unit(unit, item))
    return series.assign(value=value).assign_attrs(title=name + f", {year}" * bool(year))


def _name(series: xr.Dataset) -> str:
    """The start of a plot's name in Python."""
    return words(headline(series)["output"].item())


def _warnings(series: xr.Dataset) -> Iterator[str]:
    solved = series["solved"].to_numpy()
    if failed := (~solved).sum():
        yield f"{failed:,} of {len(solved):,} cases failed and are left out; see the tables."
    messages = set(series["message"].to_numpy()[solved])
    if len(messages) == 1:
        yield from filter(None, map(str, messages))


def _key_figure(series: xr.Dataset, design: str, goal: Mapping[str, Any] | None) -> KeyFigure:
    chosen, unit = headline(series), series["value"].attrs["units"]
    if goal:
        return KeyFigure(series.title, number(rough(chosen["value"][goal["sample"]].item())), unit)
    band = chosen["band"].to_series().map(rough).map(number)
    if design == GRID:
        return KeyFigure(series.title, f"{band[0.0]} to {band[1.0]}", unit, "over the grid")
    detail = f"median; 90 % of cases lie from {band[0.05]} to {band[0.95]}"
    return KeyFigure(series.title, band[0.5], unit, detail)


def _abatement(series: xr.Dataset) -> Iterator[Plot]:
    if "abatement" in series and (known := series["abatement"].notnull().to_numpy()).any():
        cut, tax = series["abatement"], series["input_value"].to_numpy()[known, 0]
        name = f"cut in {words(cut.attrs['long_name'])} ({cut.attrs['units']})"
        unit = series["input_unit"].item()
        figure = sweep_charts.abatement_curve(cut.to_numpy()[known], tax, name, unit)
        note = "Each point is a run. The shaded area is the cost of the cut, without the tax paid."
        yield Plot("abatement", figure, note)


def _spread(series: xr.Dataset, design: str, goal: Mapping[str, Any] | None) -> Iterator[Plot]:
    """A fan over the years; or else the result against the input that matters most."""
    chosen, unit, name = headline(series), series["value"].attrs["units"], _name(series)
    is_curve = goal is not None or (design == GRID and series.sizes["input"] == 1)
    if series.sizes.get("year", 1) > 1 and not goal:
        title = series["value"].attrs["long_name"]
        bands = series["band"].to_pandas().T
        yield Plot(f"{name}: fan", sweep_charts.fan(bands, title, unit, whole=design == GRID))
        if not is_curve:
            return
    leading = 0
    if "first_order" in chosen:
        leading = int(chosen[leading_index(chosen)].fillna(0).to_numpy().argmax())
    along = chosen.isel(input=leading)
    across = f"{along['input'].item()} ({along['input_unit'].item()})"
    values = pd.Series(chosen["value"].to_numpy(), along["input_value"].to_numpy())
    # Of a Sobol block's cases only two are independent.
    independent = values.count() * 2 // (series.sizes["input"] + 2 if design == SOBOL else 2)
    bins = min(_MOST_BINS, independent // _CASES_A_BIN)
    if is_curve or (design != GRID and bins < 3):
        marked = goal["value"] if goal else None
        joined = is_curve and not goal
        figure = sweep_charts.response(
            values, series.title, unit, across, joined=joined, marked=marked
        )
        yield Plot(f"{name}: response", figure, "Each point is a run of the search." * bool(goal))
        return
    frame = values.dropna().rename("y").rename_axis("x").reset_index()
    is_few = design == GRID or frame["x"].nunique() <= _MOST_BINS
    groups = frame.groupby(frame["x"] if is_few else pd.qcut(frame["x"], bins, duplicates="drop"))
    bands = groups["y"].quantile(np.array(list(QUANTILES))).unstack()
    bands = bands.set_axis(groups["x"].median()).dropna()
    note = "The width is due to the other inputs" + ", and to the grouping of cases" * (not is_few)
    figure = sweep_charts.fan(bands, series.title, unit, across=across, whole=design == GRID)
    yield Plot(f"{name}: fan", figure, f"{note}.")


def _ranking(series: xr.Dataset) -> Iterator[Plot]:
    chosen = headline(series)
    if "first_order" in chosen and chosen["first_order"].notnull().all():
        shares = pd.DataFrame({key: chosen[key].to_pandas() for key in INDICES if key in chosen})
        largest = shares.sort_values(leading_index(chosen), ascending=False).head(_MOST_INPUTS)
        note = f"The {len(largest)} largest of {len(shares)}." * (len(shares) > len(largest))
        yield Plot(f"{_name(series)}: ranking", sweep_charts.ranking(largest, series.title), note)


def _varied(record: Mapping[str, Any], series: xr.Dataset) -> Iterator[Fact]:
    for varied, unit in zip(record["vary"], series["input_unit"].to_numpy(), strict=True):
        operation = next(key for key in _VERBS if key in varied)
        spread = varied[operation]
        shape = "uniform" if record["goal"] is None else "searched"
        if "values" in spread:
            shape = f"{len(spread['values']):,} values"
        elif "mode" in spread:
            shape = f"triangular with its peak at {spread['mode']:g}"
        elif "sd" in spread:
            shape = f"normal with mean {spread['mean']:g} and standard deviation {spread['sd']:g}"
        amounts = f"{spread['low']:g} to {spread['high']:g}" + f" ({unit})" * (unit != "factor")
        text = f"{_VERBS[operation]} {amounts}, {shape}"
        (rows,) = policies([Change(varied["table"], varied["where"], set=0)])
        years = "".join(
            f", {words(k)} {varied[k]}" for k in ("from_year", "to_year") if k in varied
        )
        yield Fact(varied["name"], text, f"Table {rows}{years}")
    seed = "" if record["seed"] is None else f", seed {record['seed']}"
    design = _DESIGNS.get(record["design"], "A Brent search")
    note = "Only these inputs vary. The rest, and the model's form, are taken as certain."
    yield Fact("Design", f"{design} of {series.sizes['sample']:,} cases{seed}", note)
