"""A sweep's tables for people to read."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import xarray as xr

from nordagri.core.errors import Caveat
from nordagri.core.views import View, format_cell
from nordagri.studies.base_year import base_year_in
from nordagri.studies.headlines import Note, beside
from nordagri.studies.names import Names
from nordagri.studies.sweep.definition import GRID, TARGET, Output
from nordagri.studies.sweep.naming import headline, leading_index
from nordagri.studies.wording import inline

if TYPE_CHECKING:
    from nordagri.studies.sweep.results import SweepResults

QUANTILES = {
    0.0: "min",
    0.05: "p05",
    0.25: "p25",
    0.5: "median",
    0.75: "p75",
    0.95: "p95",
    1.0: "max",
}
_MOST_ROWS = 25
_MOST_MESSAGES = 5


def _with_unit(series: xr.Dataset) -> str:
    return f"{series.title} ({series['value'].attrs['units']})"


def caveats(results: "SweepResults") -> tuple[list[str], list[Note]]:
    """The marks of the shown results; the model's caveats; and what a goal's answer warned of."""
    shown, names, goal = results._named, results._names, results.goal
    said = shown[0]["message"].to_numpy()[goal["sample"]] if goal else ""
    warned = [Caveat(names.in_text(said))] if said else []
    return beside([series.attrs["variable"] for series in shown], warned, names.page.caveats)


def band_table(data: xr.Dataset) -> pd.DataFrame:
    """One row a result."""
    columns = {key: data[key].to_numpy() for key in (*Output._fields, "count", "mean")}
    columns |= dict(zip(QUANTILES.values(), data["band"].to_numpy(), strict=True))
    return pd.DataFrame(columns).astype({"year": "Int64"})


def case_table(shown: Sequence[xr.Dataset]) -> pd.DataFrame:
    """One row a case."""
    first = shown[0]
    frame = first["input_value"].to_pandas().rename_axis(columns=None)
    results = {s["output"].item(): s["value"].to_numpy() for s in map(headline, shown)}
    status = np.where(first["solved"], "solved", "failed")
    rest = pd.DataFrame(results | {"status": status, "message": first["message"].to_numpy()})
    return pd.concat([frame, rest], axis=1).rename_axis("sample")


def sweep_views(results: "SweepResults") -> Iterator[View]:
    """The answer first, then what qualifies it."""
    record, goal, (marks, notes) = results.record, results.goal, caveats(results)
    shown = [
        series.assign_attrs(title=series.title + (f" [{mark}]" if mark else ""))
        for series, mark in zip(results._named, marks, strict=True)
    ]
    first = shown[0]
    solved = first["solved"].to_numpy()
    count = f"{solved.sum():,} of {len(solved):,} cases solved"
    title = f"Sweep {record['name']} ({record['model']}): {count}"
    if goal:
        answer = _goal(record, shown, goal)
    elif "abatement" in first:
        answer = _abatement(title, first)
    elif record["design"] == GRID and first.sizes["input"] == 1 and len(solved) <= _MOST_ROWS:
        frame = pd.DataFrame({s.title: headline(s)["value"].to_numpy() for s in shown})
        units = "; ".join(series["value"].attrs["units"] for series in shown)
        answer = View(title, frame.set_axis(_input_index(first)), f"Units: {units}.")
    else:
        answer = _bands(title, shown, record["design"])
    stated = base_year_in(record.get("base_year"), record.get("own_base_year"))
    lines = [answer.note, *filter(None, [effect_note(record), stated]), *record.get("notes", ())]
    note = "\n".join([*lines, *map(str, notes)])
    yield replace(answer, lead=" ".join(results._sentences), note=note)
    if "abatement_by_part" in first:
        parts = abatement_parts(first, results._names).set_axis(_input_index(first))
        unit = first["abatement_by_part"].attrs["units"]
        yield View(f"The cut by part ({unit})", _some_rows(parts).T)
    if results._regional and "abatement" not in first:
        yield _regions(*results._regional, results._names, record["design"])
    if "first_order" in first:
        yield _ranking(results._named)
    elif first.attrs["ranking"]:
        why = pd.DataFrame({"why": [first.attrs["ranking"]]}, index=["none"])
        yield View("Ranking of the inputs", why)
    if not goal:
        yield from _messages(first, results._names)


def effect_note(record: Mapping[str, Any]) -> str:
    """What the differences are between, if the values are differences."""
    if not (pair := record.get("policy")):
        return ""
    policy = f"the policy {pair['name']}" if pair["name"] not in ("", "policy") else "the policy"
    return f"Each case was run with and without {policy}, against {pair['base']}."


def _columns(design: str) -> dict[float, str]:
    if design == GRID:
        return {0.0: "least", 0.5: "median", 1.0: "greatest"}
    return {0.05: "5 %", 0.25: "25 %", 0.5: "median", 0.75: "75 %", 0.95: "95 %"}


def _regions(series: xr.Dataset, frame: pd.DataFrame, names: Names, design: str) -> View:
    shown = frame.filter(["solution", "today"])
    if shown.columns.empty:
        shown = frame[list(_columns(design))].rename(columns=_columns(design))
    note = f"{names.page.regional_caveat} summary.csv has every result by region.".strip()
    return View(f"{_with_unit(series)}, by region", shown.rename(index=names.label), note)


def _input_index(series: xr.Dataset) -> pd.Index:
    name = f"{series['input'].item()} ({series['input_unit'].item()})"
    return pd.Index([f"{x:.10g}" for x in series["input_value"].to_numpy()[:, 0]], name=name)


def _goal(record: Mapping[str, Any], shown: Sequence[xr.Dataset], goal: Mapping[str, Any]) -> View:
    samples = {"low end": 0, "solution": goal["sample"], "high end": 1}
    if goal.get("today_sample") is not None:
        samples["today"] = goal["today_sample"]
    picks, inputs = list(samples.values()), _input_index(shown[0])
    rows = {inputs.name: shown[0]["input_value"].to_numpy()[picks, 0]}
    rows |= {_with_unit(series): headline(series)["value"].to_numpy()[picks] for series in shown}
    is_hit = goal.get("kind", TARGET) == TARGET and goal.get("jumps_from") is None
    target = f"; the target is {goal['target']:g} ± {goal['tolerance']:.2g}" if is_hit else ""
    unit = shown[0]["value"].attrs["units"]
    note = f"It gives {goal['reached']:.7g} {unit}{target}. Found in {goal['trials']} runs."
    name = inline(shown[0]["input"].item())
    title = f"Goal {record['name']} ({record['model']}): {name} = {goal['value']:.6g}"
    return View(title, pd.DataFrame(rows, index=list(samples)).T, note)


def _abatement(title: str, series: xr.Dataset) -> View:
    cut, average = series["abatement"], series["average_abatement_cost"]
    emissions = headline(series)["value"].to_numpy()
    start = emissions[~np.isnan(emissions)][0]
    columns = {
        "emissions": emissions,
        "cut": cut.to_numpy(),
        "cut, %": 100 * cut.to_numpy() / (start or np.nan),
        "average cost": average.to_numpy(),
    }
    note = (
        f"Result: {_with_unit(series)}. The tax is the marginal cost of the cut. The average "
        f"cost, in {average.attrs['units']}, is the area under the curve divided by the cut."
    )
    return View(title, _some_rows(pd.DataFrame(columns, index=_input_index(series))), note)


def _some_rows(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.iloc[np.unique(np.linspace(0, len(frame) - 1, _MOST_ROWS).round().astype(int))]


def abatement_parts(series: xr.Dataset, names: Names) -> pd.DataFrame:
    """The cut with a row a case, and a column a part."""
    labels = [names.label(part) for part in series["part"].to_numpy()]
    return pd.DataFrame(series["abatement_by_part"].to_numpy(), columns=labels)


def _bands(title: str, shown: Sequence[xr.Dataset], design: str) -> View:
    columns = _columns(design)
    note = "The spread over the grid's points; these are not probabilities."
    if design != GRID:
        note = "Quantiles, given the stated ranges of the inputs, drawn independently."
    rows = {}
    for series in map(headline, shown):
        rows[_with_unit(series)] = series["band"].sel(quantile=list(columns)).to_numpy()
        if (count := int(series["count"])) < series["solved"].sum():
            note += f" {series.title} has a value in only {count:,} cases."
    frame = pd.DataFrame.from_dict(rows, orient="index", columns=list(columns.values()))
    return View(title, frame, note)


def _ranking(shown: Sequence[xr.Dataset]) -> View:
    index = leading_index(shown[0])
    # An estimate can stray beyond what a share can be; the dataset keeps it as it came.
    shares = {s.title: (100 * headline(s)[index].to_pandas().clip(0, 1)).round() for s in shown}
    frame = pd.DataFrame(shares).T.rename_axis(columns=None)
    frame = frame[frame.mean().sort_values(ascending=False, kind="stable").index]
    kind = "with its interactions" if index == "total_order" else "alone"
    note = shown[0].attrs["ranking"]
    if frame.isna().any(axis=None):
        note += " An empty row is a result that is constant, or absent from some cases."
    return View(f"Share of the variance due to each input, {kind} (%)", frame, note)


def _messages(series: xr.Dataset, names: Names) -> Iterator[View]:
    """The commonest messages, each with the first case that gave it."""
    solved, messages = series["solved"].to_numpy(), series["message"].to_numpy()
    for title, chosen, note in (
        ("Failed cases", ~solved, "They are left out of every band and mean. "),
        ("Cases with warnings", solved & (messages != ""), ""),
    ):
        counts, rows = Counter(messages[chosen]), {}
        for message, count in counts.most_common(_MOST_MESSAGES):
            sample = np.flatnonzero(chosen & (messages == message))[0]
            values = series["input_value"][sample].to_pandas().items()
            inputs = ", ".join(f"{name} = {format_cell(value)}" for name, value in values)
            rows[sample] = count, names.in_text(" ".join(message.split())), inputs
        if rows:
            columns = ["cases", "message", "inputs of the first"]
            frame = pd.DataFrame.from_dict(rows, orient="index", columns=columns)
            note += "cases.csv has every message." if len(counts) > len(rows) else ""
            yield View(f"{title}: {counts.total():,}", frame.rename_axis("first"), note.strip())
