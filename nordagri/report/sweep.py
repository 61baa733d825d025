"""The report of a sweep: the answer, its spread, the inputs that matter, and what was varied."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from nordagri.core.errors import Fault, InputError
from nordagri.core.folders import REPORT_PAGE, REPORT_WORKBOOK, whole_file
from nordagri.core.scenario import Change
from nordagri.report import charts, maps, provenance, sweep_charts
from nordagri.report.declared import largest
from nordagri.report.markup import write_html
from nordagri.report.page import Block, Fact, KeyFigure, Page, Plot, Section
from nordagri.report.workbook import write_workbook
from nordagri.studies.base_year import base_year_in
from nordagri.studies.names import Names
from nordagri.studies.sweep import SweepResults
from nordagri.studies.sweep.definition import GRID, LATIN_HYPERCUBE, SOBOL
from nordagri.studies.sweep.folder import read_record
from nordagri.studies.sweep.naming import headline, leading_index
from nordagri.studies.sweep.ranking import INDICES
from nordagri.studies.sweep.sentence import figure, figures, threshold
from nordagri.studies.sweep.views import QUANTILES, abatement_parts, caveats, effect_note
from nordagri.studies.wording import amount, capital, for_change, inline, number, rough, words

__all__ = ["plots", "save"]

_MOST_SERIES = 12
_MOST_INPUTS = 12
_MOST_BINS, _CASES_A_BIN = 8, 50
_DESIGNS = {GRID: "A grid", LATIN_HYPERCUBE: "A Latin hypercube", SOBOL: "A Sobol sample"}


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
    record, goal, names = results.record, results.goal, results._names
    marks, notes = caveats(results)
    every = list(zip(results._named, marks, strict=True))
    marked = [own for own in every[:_MOST_SERIES] if headline(own[0])["count"]] or every[:1]
    shown = [series for series, _ in marked]
    first, pair = shown[0], record.get("policy") or {}
    answer: list[Block] = [*(_goal_figures(first, goal) if goal else ())]
    answer += [_key_figure(series, record, goal)._replace(mark=mark) for series, mark in marked]
    spread = [plot for series in shown for plot in _spread(series, record, goal)]
    if pair and record["design"] in (LATIN_HYPERCUBE, SOBOL) and results._regional:
        spread.insert(1, _by_region(*results._regional, names))
    ranked: list[Block] = [plot for series in shown for plot in _ranking(series)]
    views = results.views

    def facts(entries: Sequence[Mapping[str, Any]]) -> list[Fact]:
        return provenance.policy_facts([Change(**entry) for entry in entries], names)

    return Page(
        f"{'Goal' if goal else 'Sweep'} {record['name']}",
        [
            Section(
                "", [*answer, *notes, provenance.assumed_share(record.get("input_status"), names)]
            ),
            Section("Results", [*_abatement(first, names), *spread]),
            Section("Which inputs matter", [*ranked, *filter(None, [first.attrs["ranking"]])]),
            Section("The policy", [*facts(pair["changes"]), effect_note(record)] if pair else ()),
            Section("What only the base has", facts(pair.get("base_changes", ()))),
            Section("What was varied", list(_varied(record, first, names))),
            Section("What was changed in every case", facts(record["changes"])),
            Section("Tables", views),
        ],
        kind=names.title,
        lead=record["description"],
        answer=results._sentences,
        basis=base_year_in(record.get("base_year"), record.get("own_base_year")),
        warnings=[*map(names.in_text, () if goal else _warnings(first)), *record.get("notes", ())],
        sheets={"summary": results.summary, "tables": pd.concat(view.tidy() for view in views)},
    )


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


def _goal_figures(series: xr.Dataset, goal: Mapping[str, Any]) -> Iterator[KeyFigure]:
    name, unit = capital(series["input"].item()), series["input_unit"].item()
    sides = {"above": "or more", "below": "or less", "between": "both ends meet the goal"}
    yield KeyFigure(name, threshold(goal), unit, sides.get(goal.get("holds", ""), "meets the goal"))
    if ends := goal.get("today_range"):
        yield KeyFigure(f"{name}, today", " to ".join(dict.fromkeys(map(figure, ends))), unit)


def _key_figure(
    series: xr.Dataset, record: Mapping[str, Any], goal: Mapping[str, Any] | None
) -> KeyFigure:
    is_effect = bool(record.get("policy"))
    if goal:
        values, unit = headline(series)["value"].to_numpy(), series["value"].attrs["units"]
        texts = [number(rough(value), signed=is_effect) for value in values]
        today = "" if goal.get("today_sample") is None else f"; today {texts[goal['today_sample']]}"
        return KeyFigure(series.title, texts[goal["sample"]], unit, f"at that value{today}")
    band, unit = figures(series, is_effect=is_effect)
    if record["design"] == GRID:
        return KeyFigure(series.title, f"{band[0.0]} to {band[1.0]}", unit, "over the grid")
    detail = f"median; 90 % of cases lie from {band[0.05]} to {band[0.95]}"
    return KeyFigure(series.title, band[0.5], unit, detail)


def _by_region(series: xr.Dataset, bands: pd.DataFrame, names: Names) -> Plot:
    """Each region's median effect, on a map if the model has one."""
    name, declared = f"{_name(series)}: regions", maps.map_of(names.page, list(bands.index))
    tone = names.tone(series.attrs["variable"])
    bands = bands.sort_values(0.5, ascending=bool(bands[0.5].sum() < 0))
    factor, unit = for_change(bands[0.5].abs().max(), series["value"].attrs["units"])
    note = f"The median of the cases. {names.page.regional_caveat}".strip()
    if declared is None:
        values = largest(factor * bands[0.5].rename(names.label), series.title)
        return Plot(name, charts.bars(*values, unit, signed=True, tone=tone), note)
    places = [
        maps.Place(region, names.label(region), factor * x, amount(factor * x, "", signed=True)[0])
        for region, x in bands[0.5].items()
    ]
    drawn = maps.region_map(declared, places, series.title, unit, tone=tone)
    return Plot(name, drawn, f"{note} {declared.credit}".strip())


def _abatement(series: xr.Dataset, names: Names) -> Iterator[Plot]:
    if "abatement" in series and (known := series["abatement"].notnull().to_numpy()).any():
        cut, tax = series["abatement"], series["input_value"].to_numpy()[known, 0]
        name = f"cut in {inline(series.title)} ({series['value'].attrs['units']})"
        unit = series["input_unit"].item()
        drawn = sweep_charts.abatement_curve(cut.to_numpy()[known], tax, name, unit)
        note = "Each point is a run. The shaded area is the cost of the cut, without the tax paid."
        yield Plot("abatement", drawn, note)
        if "abatement_by_part" in series:
            parts = abatement_parts(series, names)[known]
            drawn = sweep_charts.abatement_parts(parts, tax, name, unit)
            note = "At each tax, the width of a band is that part of the cut."
            yield Plot("abatement by part", drawn, note)


def _spread(
    series: xr.Dataset, record: Mapping[str, Any], goal: Mapping[str, Any] | None
) -> Iterator[Plot]:
    """A fan over the years; or else the result against the input that matters most."""
    chosen, unit, name = headline(series), series["value"].attrs["units"], _name(series)
    design, is_effect = record["design"], bool(record.get("policy"))
    is_curve = goal is not None or (design == GRID and series.sizes["input"] == 1)
    if series.sizes.get("year", 1) > 1 and not goal:
        title = series["value"].attrs["long_name"]
        bands = series["band"].to_pandas().T
        drawn = sweep_charts.fan(bands, title, unit, whole=design == GRID, effect=is_effect)
        yield Plot(f"{name}: fan", drawn)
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
        drawn = sweep_charts.response(
            values, series.title, unit, across, joined=joined, marked=marked
        )
        yield Plot(
            f"{name}: response", drawn, ("Each point is a run of the search." if goal else "")
        )
        return
    frame = values.dropna().rename("y").rename_axis("x").reset_index()
    is_few = design == GRID or frame["x"].nunique() <= _MOST_BINS
    groups = frame.groupby(frame["x"] if is_few else pd.qcut(frame["x"], bins, duplicates="drop"))
    bands = groups["y"].quantile(np.array(list(QUANTILES))).unstack()
    bands = bands.set_axis(groups["x"].median()).dropna()
    note = "The width is due to the other inputs" + (
        ", and to the grouping of cases" if not is_few else ""
    )
    drawn = sweep_charts.fan(
        bands, series.title, unit, across=across, whole=design == GRID, effect=is_effect
    )
    yield Plot(f"{name}: fan", drawn, f"{note}.")


def _ranking(series: xr.Dataset) -> Iterator[Plot]:
    chosen = headline(series)
    if "first_order" in chosen and chosen["first_order"].notnull().all():
        shares = pd.DataFrame({key: chosen[key].to_pandas() for key in INDICES if key in chosen})
        top = shares.sort_values(leading_index(chosen), ascending=False).head(_MOST_INPUTS)
        note = f"The {len(top)} largest of {len(shares)}." if len(shares) > len(top) else ""
        yield Plot(f"{_name(series)}: ranking", sweep_charts.ranking(top, series.title), note)


def _varied(record: Mapping[str, Any], series: xr.Dataset, names: Names) -> Iterator[Fact]:
    shape = "uniform" if record["goal"] is None else "searched"
    for varied, (name, unit) in zip(
        record["vary"], series["input_unit"].to_series().items(), strict=True
    ):
        yield provenance.varied_fact(varied, unit, names, shape)._replace(term=name)
    seed = "" if record["seed"] is None else f", seed {record['seed']}"
    design = _DESIGNS.get(record["design"], "A Brent search")
    note = "Only these inputs vary. The rest, and the model's form, are taken as certain."
    yield Fact("Design", f"{design} of {series.sizes['sample']:,} cases{seed}", note)
