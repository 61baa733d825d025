"""The page of a comparison: the sentence, the figures, and the effects by year and region."""

import pandas as pd

from nordagri.report import effect_plots, provenance
from nordagri.report.page import Block, Fact, KeyFigure, Page, Plot, Section
from nordagri.studies import Comparison
from nordagri.studies.comparison.differences import of_run
from nordagri.studies.comparison.findings import Effect, Findings
from nordagri.studies.comparison.result import filled_tables
from nordagri.studies.comparison.views import FITTED, answer_parts, range_notes, run_views
from nordagri.studies.headlines import beside, example_labels
from nordagri.studies.names import Names
from nordagri.studies.wording import amount, for_change, number, percent, rescaled, rough

_MOST_INPUTS = 12
_MOST_REGIONS = 5


def comparison_page(comparison: Comparison) -> Page:
    """The answer for every run first, then each run's regions, winners, causes and tables."""
    base, *runs = comparison.runs
    answers = {name: comparison._answer(name) for name in runs}
    is_alone, first = len(runs) == 1, answers[runs[0]]
    over_time = list(effect_plots.over_time(answers))
    sections, others = [], {}
    for name, answer in answers.items():
        # Where the years come before the maps, the regions are in the figures too.
        figures, others[name] = key_figures(answer, with_regions=is_alone and bool(over_time))
        said = [] if is_alone else [" ".join(comparison._sentences(name))]
        sections.append(Section("" if is_alone else name, [*said, *figures]))
    sections.append(Section("" if is_alone else "Beside each other", over_time))
    for name, answer in answers.items():
        where = list(effect_plots.where(answer))
        own = [
            Section("Where, and for whom" if over_time or not is_alone else "", where),
            Section("Other results", others[name]),
            Section("How sure it is", _sureness(answer)),
            Section("What differs", _inputs(comparison, name)),
            Section("The difference, by change", _parts(comparison, name)),
            Section("What moves most", list(effect_plots.movers(answer))),
            Section("Tables", [v for v in run_views(comparison, name) if not v.lead]),
        ]
        sections += own if is_alone else [_of(name, section) for section in own]
    assumed = [
        Fact(name, provenance.assumed_share(run.record, Names.of(run)))
        for name, run in comparison.runs.items()
    ]
    scenario = first.run.record.get("scenario", {})
    return Page(
        f"{', '.join(runs)} against {base}",
        [*sections, Section("How much is assumed", assumed)],
        kind=first.names.title,
        lead=scenario.get("description", "") if is_alone else "",
        answer=comparison._sentences(runs[0]) if is_alone else (),
        warnings=[
            *comparison.notices,
            *example_labels(comparison.runs.values()),
            *comparison.notes,
        ],
        sheets=filled_tables(comparison),
    )


def _of(name: str, section: Section) -> Section:
    """A section among several runs', whose heading and plots must say which run it is about."""
    blocks = [
        block._replace(name=f"{name}/{block.name}") if isinstance(block, Plot) else block
        for block in section.blocks
    ]
    return Section(f"{name}: {section.title.lower()}", blocks)


def key_figures(answer: Findings, *, with_regions: bool) -> tuple[list[Block], list[Block]]:
    """The leading figures and the other ones. A note stands under the first that it concerns."""
    rows, count = [*answer.leading, *answer.others], len(answer.leading)
    marks, notes = beside([row.variable for row in rows], answer.warnings, answer.caveats)
    figures = [
        _key_figure(answer, row, with_regions and place < count)._replace(mark=mark)
        for place, (row, mark) in enumerate(zip(rows, marks, strict=True))
    ]
    derived = []
    for figure, value in answer.derived:
        factor = rescaled(value, figure.unit)[0]
        within = _range(answer, answer.derived_range(figure), factor, signed=False)
        derived += [KeyFigure(figure.label, *amount(value, figure.unit), figure.note, range=within)]
    notes += range_notes(answer)
    early = {"", *",".join(marks[:count]).split(",")}
    return (
        [*figures[:count], *derived, *(note for note in notes if note.mark in early)],
        [*figures[count:], *(note for note in notes if note.mark not in early)],
    )


def _key_figure(answer: Findings, row: Effect, with_regions: bool) -> KeyFigure:
    factor, unit = for_change(row.clear, row.unit)
    share = "" if pd.isna(row.percent) else percent(row.percent * row.moves)
    when = share + (f" in {row.year}" if row.year is not None else "")
    detail = "; ".join(
        filter(None, (when.strip(), f"base\u00a0{number(rough(factor * row.base))}"))
    )
    regions = answer.regions(row) if with_regions and row.moves else []
    size = factor * max((abs(region.clear) for region in regions), default=0)
    parts = tuple(
        (answer.names.label(r.region), number(rough(factor * r.clear), signed=True, size=size))
        for r in regions
        if len(regions) <= _MOST_REGIONS
    )
    value = number(rough(factor * row.clear), signed=True)
    within = _range(answer, answer.range_of(row), factor, signed=True)
    return KeyFigure(answer.label(row), value, unit, detail, parts=parts, range=within)


def _range(
    answer: Findings, ends: tuple[float, float] | None, factor: float, *, signed: bool
) -> str:
    if ends is None or answer.spread is None:
        return ""
    low, high = (number(rough(factor * end), signed=signed) for end in ends)
    return "The same in all cases" if low == high else f"Range {low} to\u00a0{high}"


def _sureness(answer: Findings) -> list[Block]:
    if (spread := answer.spread) is None:
        return []
    blocks: list[Block] = [*effect_plots.drivers(answer)]
    blocks.append(spread.method + (f" {FITTED}" if blocks else ""))
    for own, unit in zip(spread.uncertainties, spread.units, strict=True):
        fact = provenance.varied_fact(own.as_vary(), unit, answer.names)
        blocks.append(fact._replace(remark=f"{fact.remark}. Limits: {own.basis}"))
    return blocks


def _inputs(comparison: Comparison, name: str) -> list[Block]:
    base, names = next(iter(comparison.runs)), comparison._answer(name).names
    rows, facts = of_run(comparison.inputs, name), list[Block]()
    for row in rows.head(_MOST_INPUTS).itertuples():
        text = row.value if row.base == "unchanged" else f"{row.value}; in {base}: {row.base}"
        meaning = names.meanings.get(row.input.partition(":")[0].casefold(), "")
        facts.append(Fact(names.rows(row.input), text, meaning))
    if len(rows) > _MOST_INPUTS:
        facts.append(f"These are the first {_MOST_INPUTS} of {len(rows):,}; the workbook has all.")
    return facts or ["The runs record the same inputs."]


def _parts(comparison: Comparison, name: str) -> list[Block]:
    if name not in comparison.methods:
        return []
    plots = effect_plots.by_change(comparison._answer(name), answer_parts(comparison, name))
    return [comparison.methods[name], *plots]
