"""The tables that a comparison prints."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from nordagri.core.language import current, format_number, phrase, translatable, translated
from nordagri.core.views import View
from nordagri.studies.base_year import base_year_of
from nordagri.studies.comparison.differences import of_run
from nordagri.studies.comparison.findings import Findings
from nordagri.studies.comparison.paths import Effect
from nordagri.studies.comparison.policy_words import measures
from nordagri.studies.headlines import Note, beside, example_labels
from nordagri.studies.wording import RELATIVE, for_change, inline, listed, rough, unit_name

if TYPE_CHECKING:
    from nordagri.studies.comparison.result import Comparison

_MOST_INPUTS, _MOST_DRIVEN, _MOST_NAMED = 40, 3, 6
FITTED = translatable("The shares are from a fit to the cases, and are rough where these are few.")


def run_views(comparison: "Comparison", name: str) -> Iterator[View]:
    """One run's answer, regions, inputs, gains and split."""
    answer = comparison._answer(name)
    if answer.leading:
        yield _answers(comparison, name)
    if answer.scorecard:
        yield _scorecard(answer)
    if answer.spread and (drivers := driven(answer)):
        shares = pd.DataFrame({answer.label(row): (100 * own).round() for row, own in drivers})
        title = phrase("What drives the ranges, % of the variance")
        shown = shares.iloc[:, :_MOST_DRIVEN].rename(index=translated)
        yield View(title, shown, translated(FITTED))
    measure = answer.measure
    for row in answer.stated:
        if regions := answer.regions(row):
            yield _by(answer, answer.label(row), "region", regions, with_ranges=True)
    is_shown = any(answer.is_measure(row) and answer.regions(row) for row in answer.stated)
    for group in measure.by if measure else ():
        if measure and (group != "region" or not is_shown):
            yield _by(answer, translated(measure.label), group, answer.gains(group))

    if current() == "en":
        yield _inputs(comparison, name)
    elif parts := measures(answer.base, answer.run, answer.names):
        frame = pd.DataFrame({"": [part.text for part in parts]}, [part.term for part in parts])
        yield View(phrase("The policy"), frame)

    if name in comparison.methods:
        found = answer_parts(comparison, name)
        split = pd.DataFrame({answer.label(row): own for row, own in found})
        units = {answer.label(row): unit_name(row.unit) for row, _ in found}
        whole = split.sum().to_frame(phrase("all changes")).T
        table = pd.concat([pd.DataFrame(units, [phrase("unit")]), split, whole])
        yield View(phrase("The difference, by change"), table, method_of(comparison, name))


def method_of(comparison: "Comparison", name: str) -> str:
    """How a run's effect was split."""
    method, joint, rest = comparison.methods[name].partition(" Left unsplit")
    return f"{translated(method)} {translated((joint + rest).strip())}".strip()


def _inputs(comparison: "Comparison", name: str) -> View:
    """The tables' own names and labels, which are not translated."""
    inputs = of_run(comparison.inputs, name).set_index("input")[["base", "value"]]
    note = "" if len(inputs) else "The runs record the same inputs."
    if len(inputs) > _MOST_INPUTS:
        note = f"The first {_MOST_INPUTS} of {len(inputs):,}; inputs.csv has them all."
    rows = comparison._answer(name).names.rows
    shown = inputs.head(_MOST_INPUTS).rename(index=rows, columns={"value": "run"})
    return View("Inputs that differ", shown, note)


def basis(comparison: "Comparison") -> str:
    """The base, the year and the prices that the figures hold for."""
    base, *runs = comparison.runs
    answer = comparison._answer(runs[0])
    said = [phrase("Compared with: {base}.", base=comparison._title(base))]
    if base_year := base_year_of(comparison.runs.values()):
        said.append(base_year)
    if answer.scorecard and answer.year:
        said.append(phrase("The figures are for the year {year}.", year=answer.year))
    elif answer.scorecard:
        said.append(phrase("The figures are for one year."))
    if comparison.price_year:
        said.append(phrase("Money is in {year} prices.", year=comparison.price_year))
    return " ".join(said)


def aim_notes(answer: Findings) -> list[Note]:
    """Why there is no cost for each tonne, or the like."""
    if not answer.has_several_aims:
        return []
    return [Note(phrase("The policy has several aims, so its cost is not charged to any one."))]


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
    inputs = listed([inline(translated(own.label)) for own in stated])
    if len(stated) > _MOST_NAMED:
        inputs = phrase("{count} of the model's inputs", count=len(stated))
    if all(own.basis == "assumed" for own in stated):
        text = phrase("The ranges allow only for {inputs}, within assumed limits.", inputs=inputs)
        return [Note(text)]
    return [Note(phrase("The ranges allow only for {inputs}.", inputs=inputs))]


def _table(cells: Mapping[str, Mapping[str, Any]]) -> pd.DataFrame:
    frame = pd.DataFrame.from_dict(cells, orient="index").dropna(axis=1, how="all")
    return frame.astype({"year": "Int64"} if "year" in frame else {}).rename(columns=translated)


def _scorecard(answer: Findings) -> View:
    cells = {}
    for row in answer.scorecard:
        factor, unit = for_change(row.clear, row.unit)
        numbers = _numbers(answer, row, factor, answer.range_of(row))
        kept = {name: numbers[name] for name in ("difference", "low", "high")}
        cells[answer.label(row)] = {"unit": unit_name(unit)} | kept
    return View(in_year(phrase("Who gains and who pays"), answer.year), _table(cells))


def in_year(title: str, year: int | None) -> str:
    """A title with its year, if it has one."""
    return title if year is None else phrase("{title} in {year}", title=title, year=year)


def _numbers(
    answer: Findings, row: Effect, factor: float = 1.0, ends: tuple[float, float] | None = None
) -> dict[str, float]:
    share = row.percent if row.moves else abs(0 * row.percent)
    levels = {"base": row.base, "run": row.value, "difference": row.clear}
    if row.variable in answer.page.without_percent:
        levels |= {"base": math.nan, "run": math.nan}
    levels |= dict(zip(("low", "high"), ends or (math.nan, math.nan), strict=True))
    return {name: factor * value for name, value in levels.items()} | {"%": share}


def _answers(comparison: "Comparison", name: str) -> View:
    answer = comparison._answer(name)
    rows = [*answer.leading, *answer.others]
    marks, notes = beside([row.variable for row in rows], answer.warnings, answer.caveats)
    cells, is_one_year = {}, len({row.year for row in rows}) == 1
    for row, mark in zip(rows, marks, strict=True):
        factor, unit = for_change(0, row.unit) if row.unit == RELATIVE else (1.0, row.unit)
        numbers = _numbers(answer, row, factor, answer.range_of(row))
        label = answer.label(row) + (f" [{mark}]" if mark else "")
        cells[label] = {
            "unit": unit_name(unit),
            "year": None if is_one_year else row.year,
        } | numbers
    lines = [basis(comparison)]
    for figure, value in answer.derived:
        size = f"{format_number(rough(value), 'g')} {unit_name(figure.unit)}"
        ends = [format_number(rough(end), "g") for end in answer.derived_range(figure) or ()]
        if len(set(ends)) > 1:
            size += f" ({phrase('range {low} to {high}', low=ends[0], high=ends[1])})"
        lines.append(f"{translated(figure.label)}: {size}. {translated(figure.note)}".strip())
    notes += [*aim_notes(answer), *range_notes(answer)]
    lines += example_labels(comparison.runs.values())
    lines += [*map(translated, comparison.notes), *map(str, notes)]
    run, base = name, next(iter(comparison.runs))
    if current() != "en":
        # The scenarios' own names are English.
        run, base = comparison._title(run), comparison._title(base)
    title = phrase("{run} against {base}", run=run, base=base)
    if is_one_year and rows[0].year:
        title = phrase("{title}, in {year}", title=title, year=rows[0].year)
    said = " ".join(comparison._sentences(name))
    if notices := " ".join(comparison._notices(name)):
        said += "\n\n" + phrase("Beware: {notices}", notices=notices)
    return View(title, _table(cells), "\n".join(lines), said)


def _by(
    answer: Findings, label: str, group: str, rows: Sequence[Effect], *, with_ranges: bool = False
) -> View:
    name = answer.names.label
    largest = max((abs(row.clear) for row in rows), default=0)
    factor, unit = for_change(largest, rows[0].unit if rows else "")
    cells = {
        name(row.region or row.item): _numbers(
            answer, row, factor, answer.range_of(row) if with_ranges else None
        )
        for row in rows
    }
    title = phrase("{result} by {group}", result=label, group=inline(name(group)))
    if rows:
        title = f"{in_year(title, rows[0].year)}, {unit_name(unit)}"
    return View(title, _table(cells))


def answer_parts(comparison: "Comparison", name: str) -> list[tuple[Effect, pd.Series]]:
    """Each result that is shown, and its parts by change."""
    answer, parts, found = comparison._answer(name), of_run(comparison.parts, name), []
    for row in (*answer.leading, *answer.others):
        own = parts[(parts[["variable", "item", "region"]] == list(row[:3])).all(axis=1)]
        own = own[own["year"].isna() if row.year is None else own["year"] == row.year]
        if len(own):
            found.append(
                (row, own.set_index("change")["part"].rename(answer.names.rows).rename(translated))
            )
    return found
