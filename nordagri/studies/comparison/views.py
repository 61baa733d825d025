"""The tables that a comparison prints."""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import pandas as pd

from nordagri.core.views import View
from nordagri.studies.comparison.differences import of_run
from nordagri.studies.comparison.findings import Effect, Findings
from nordagri.studies.headlines import Note, beside, example_labels
from nordagri.studies.wording import RELATIVE, for_change, inline, listed, rough

if TYPE_CHECKING:
    from nordagri.studies.comparison.result import Comparison

_MOST_INPUTS, _MOST_DRIVEN = 40, 3
FITTED = "The shares are from a fit to the cases, and are rough where these are few."


def run_views(comparison: "Comparison", name: str) -> Iterator[View]:
    """One run's answer, regions, inputs, gains and split."""
    answer = comparison._answer(name)
    if answer.leading:
        yield _answers(comparison, name)
    if answer.spread and (drivers := driven(answer)):
        shares = pd.DataFrame({answer.label(row): (100 * own).round() for row, own in drivers})
        yield View(
            "What drives the ranges, % of the variance", shares.iloc[:, :_MOST_DRIVEN], FITTED
        )
    measure = answer.measure
    for row in answer.stated:
        if regions := answer.regions(row):
            yield _by(answer, answer.label(row), "region", regions, with_ranges=True)
    is_shown = any(answer.is_measure(row) and answer.regions(row) for row in answer.stated)
    for group in measure.by if measure else ():
        if measure and (group != "region" or not is_shown):
            yield _by(answer, measure.label, group, answer.gains(group))

    inputs = of_run(comparison.inputs, name).set_index("input")[["base", "value"]]
    note = "" if len(inputs) else "The runs record the same inputs."
    if len(inputs) > _MOST_INPUTS:
        note = f"The first {_MOST_INPUTS} of {len(inputs):,}; inputs.csv has them all."
    inputs = inputs.head(_MOST_INPUTS).rename(index=answer.names.rows, columns={"value": "run"})
    yield View("Inputs that differ", inputs, note)

    if name in comparison.methods:
        found = answer_parts(comparison, name)
        parts = pd.DataFrame({answer.label(row): own for row, own in found})
        units = pd.DataFrame({answer.label(row): row.unit for row, _ in found}, ["unit"])
        table = pd.concat([units, parts, parts.sum().to_frame("all changes").T])
        yield View("The difference, by change", table, comparison.methods[name])


def driven(answer: Findings) -> list[tuple[Effect, pd.Series]]:
    """Each shown result that has a range, and the inputs' shares of its variance."""
    spread = answer.spread
    found = [(row, spread.shares(row)) for row in (*answer.leading, *answer.others) if spread]
    return [(row, shares) for row, shares in found if shares is not None]


def range_notes(answer: Findings) -> list[Note]:
    """What the ranges rest on."""
    if answer.spread is None:
        return []
    stated = answer.spread.uncertainties
    inputs = listed([inline(own.label) for own in stated])
    assumed = ", within assumed limits" if all(own.basis == "assumed" for own in stated) else ""
    return [Note(f"The ranges allow only for {inputs}{assumed}.")]


def _numbers(
    row: Effect, factor: float = 1.0, ends: tuple[float, float] | None = None
) -> dict[str, float]:
    share = row.percent if row.moves else abs(0 * row.percent)
    levels = {"base": row.base, "run": row.value, "difference": row.clear}
    levels |= dict(zip(("low", "high"), ends or (math.nan, math.nan), strict=True))
    return {name: factor * value for name, value in levels.items()} | {"%": share}


def _answers(comparison: "Comparison", name: str) -> View:
    answer = comparison._answer(name)
    rows = [*answer.leading, *answer.others]
    marks, notes = beside([row.variable for row in rows], answer.warnings, answer.caveats)
    cells = {}
    for row, mark in zip(rows, marks, strict=True):
        factor, unit = for_change(0, row.unit) if row.unit == RELATIVE else (1.0, row.unit)
        numbers = _numbers(row, factor, answer.range_of(row))
        label = answer.label(row) + (f" [{mark}]" if mark else "")
        cells[label] = {"unit": unit, "year": row.year} | numbers
    table = pd.DataFrame.from_dict(cells, orient="index").dropna(axis=1, how="all")
    lines = []
    for figure, value in answer.derived:
        ends = dict.fromkeys(f"{rough(end):,g}" for end in answer.derived_range(figure) or ())
        within = f" (range {' to '.join(ends)})" if len(ends) > 1 else ""
        lines.append(
            f"{figure.label}: {rough(value):,g} {figure.unit}{within}. {figure.note}".strip()
        )
    notes += range_notes(answer)
    lines += [*example_labels(comparison.runs.values()), *comparison.notes, *map(str, notes)]
    title = f"{name} against {next(iter(comparison.runs))}"
    if "year" in table and table["year"].nunique(dropna=False) == 1:
        title += f", in {table.pop('year').iloc[0]}"
    table = table.astype({"year": "Int64"} if "year" in table else {})
    said = (" ".join(comparison._sentences(name)), " ".join(answer.notices))
    return View(title, table, "\n".join(lines), "\n\nBeware: ".join(filter(None, said)))


def _by(
    answer: Findings, label: str, group: str, rows: Sequence[Effect], *, with_ranges: bool = False
) -> View:
    name = answer.names.label
    largest = max((abs(row.clear) for row in rows), default=0)
    factor, unit = for_change(largest, rows[0].unit if rows else "")
    cells = {
        name(row.region or row.item): _numbers(
            row, factor, answer.range_of(row) if with_ranges else None
        )
        for row in rows
    }
    when = ""
    if rows:
        when = f" in {rows[0].year}, {unit}" if rows[0].year else f", {unit}"
    title = f"{label} by {inline(name(group))}{when}"
    return View(title, pd.DataFrame.from_dict(cells, orient="index").dropna(axis=1, how="all"))


def answer_parts(comparison: "Comparison", name: str) -> list[tuple[Effect, pd.Series]]:
    """Each result that is shown, and its parts by change."""
    answer, parts, found = comparison._answer(name), of_run(comparison.parts, name), []
    for row in (*answer.leading, *answer.others):
        own = parts[(parts[["variable", "item", "region"]] == list(row[:3])).all(axis=1)]
        own = own[own["year"].isna() if row.year is None else own["year"] == row.year]
        if len(own):
            found.append((row, own.set_index("change")["part"].rename(answer.names.rows)))
    return found
