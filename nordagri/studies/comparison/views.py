"""The tables that a comparison prints."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import pandas as pd

from nordagri.core.views import View
from nordagri.studies.comparison.answer import Answer, Effect
from nordagri.studies.comparison.differences import of_run
from nordagri.studies.headlines import beside, example_labels
from nordagri.studies.wording import for_change, inline, rough

if TYPE_CHECKING:
    from nordagri.studies.comparison.result import Comparison

_MOST_INPUTS = 40


def run_views(comparison: "Comparison", name: str) -> Iterator[View]:
    """One run's answer, regions, inputs, gains and split."""
    answer = comparison._answer(name)
    if answer.leading:
        yield _answers(comparison, name)
    measure = answer.measure
    for row in answer.stated:
        if regions := answer.regions(row):
            yield _by(answer, answer.label(row), "region", regions)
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


def _numbers(row: Effect, factor: float = 1.0) -> dict[str, float]:
    share = row.percent if row.moves else abs(0 * row.percent)
    levels = {"base": row.base, "run": row.value, "difference": row.clear}
    return {name: factor * value for name, value in levels.items()} | {"%": share}


def _answers(comparison: "Comparison", name: str) -> View:
    answer = comparison._answer(name)
    rows = [*answer.leading, *answer.others]
    marks, notes = beside([row.variable for row in rows], answer.warnings, answer.caveats)
    cells = {
        answer.label(row) + f" [{mark}]" * bool(mark): {"unit": row.unit, "year": row.year}
        | _numbers(row)
        for row, mark in zip(rows, marks, strict=True)
    }
    table = pd.DataFrame.from_dict(cells, orient="index").dropna(axis=1, how="all")
    lines = [
        f"{figure.label}: {rough(value):,g} {figure.unit}. {figure.note}".strip()
        for figure, value in answer.derived
    ]
    lines += [*example_labels(comparison.runs.values()), *comparison.notes, *map(str, notes)]
    title = f"{name} against {next(iter(comparison.runs))}"
    if "year" in table and table["year"].nunique(dropna=False) == 1:
        title += f", in {table.pop('year').iloc[0]}"
    table = table.astype({"year": "Int64"} if "year" in table else {})
    return View(title, table, "\n".join(lines), " ".join(comparison._sentences(name)))


def _by(answer: Answer, label: str, group: str, rows: Sequence[Effect]) -> View:
    name = answer.names.label
    largest = max((abs(row.clear) for row in rows), default=0)
    factor, unit = for_change(largest, rows[0].unit if rows else "")
    cells = {name(row.region or row.item): _numbers(row, factor) for row in rows}
    when = "".join(f" in {row.year}" * bool(row.year) + f", {unit}" for row in rows[:1])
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
