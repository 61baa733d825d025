"""The page of a comparison: one sheet to hand on, then the details, then a part for modellers."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import pandas as pd

from nordagri.core.language import current, phrase, translated
from nordagri.report import effect_plots, first_page, provenance
from nordagri.report.page import Block, Fact, Page, Plot, Section
from nordagri.studies import Comparison
from nordagri.studies.comparison.differences import of_run
from nordagri.studies.comparison.findings import Findings
from nordagri.studies.comparison.policy_words import measures, title_and_lead
from nordagri.studies.comparison.result import filled_tables
from nordagri.studies.comparison.views import (
    FITTED,
    answer_parts,
    basis,
    in_year,
    method_of,
    run_views,
)
from nordagri.studies.headlines import Note
from nordagri.studies.names import Names
from nordagri.studies.wording import for_anyone, listed, unit_name

_MOST_INPUTS, _MOST_ALERTS = 12, 2


def comparison_page(comparison: Comparison, sheet: Page | None = None) -> Page:
    """The whole report. ``sheet`` is its first page, if that has been made already."""
    sheet = sheet or first_sheet(comparison)
    with comparison._in_language():
        drawn = {plot.name for plot in sheet.plots}
        sections = [*sheet.sections, *_details(comparison, drawn), *_for_modellers(comparison)]
        tables = {"scorecard": _scorecard(comparison), **filled_tables(comparison)}
        return replace(sheet, sections=sections, sheets=tables)


def first_sheet(comparison: Comparison) -> Page:
    """The policy, the answer, the scorecard, a chart, a map and the weightiest notes."""
    with comparison._in_language():
        answers = _answers(comparison)
        first, last = next(iter(answers.values())), list(answers.values())[-1]
        alerts, notes, _ = _notes(comparison)
        plots = [effect_plots.first_chart(answers), effect_plots.first_map(last, _owner(answers))]
        closing = [
            Section("", list(filter(None, plots)), "sheet"),
            Section(phrase("Bear in mind"), notes, "sheet"),
        ]
        page = Page("", [], translated(first.names.title), warnings=alerts, basis=basis(comparison))
        if len(answers) > 1:
            tables = Section("", list(first_page.side_by_side(answers)), "sheet")
            title = phrase("{runs} side by side", runs=listed(list(answers)))
            return replace(page, title=title, sections=[tables, *closing])
        parts = measures(first.base, first.run, first.names)
        title, lead = title_and_lead(first.run, parts, first.names)
        scorecard = [first_page.key_figure(first, row) for row in first.scorecard]
        said = comparison._sentences(list(comparison.runs)[1])
        aims = phrase("Aims and other results") if scorecard else ""
        figures = [
            Section(in_year(phrase("Who gains and who pays"), first.year), scorecard, "sheet"),
            Section(aims, first_page.aim_figures(first), "sheet"),
            Section("", [" ".join(said[1:])] if said[1:] else [], "sheet"),
        ]
        return replace(
            page,
            title=title,
            lead=lead,
            policy=[Fact(*part) for part in parts if title != str(part)],
            answer=said[:1],
            sections=[*figures, *closing],
        )


def _answers(comparison: Comparison) -> dict[str, Findings]:
    """By the runs' titles, where those tell them apart."""
    names = list(comparison.runs)[1:]
    titles = [comparison._title(name) for name in names]
    shown = titles if len(set(titles)) == len(titles) else names
    return {title: comparison._answer(name) for title, name in zip(shown, names, strict=True)}


def _owner(answers: Mapping[str, Findings]) -> str:
    """Among several runs, the sheet's map is that of the last."""
    return list(answers)[-1] if len(answers) > 1 else ""


def _notes(comparison: Comparison) -> tuple[list[str], list[Note], list[Note]]:
    """What stands beside the sentence, at the foot of the sheet, and after it."""
    alerts = [Note(text, is_warning=True) for text in first_page.alerts(comparison)]
    notes = first_page.notes_of(list(_answers(comparison).values()))
    shown, later = first_page.on_sheet([*alerts, *notes], first_page.MOST_NOTES)
    count = min(len(first_page.on_sheet(alerts, len(alerts))[0]), _MOST_ALERTS)
    return [note.text for note in shown[:count]], shown[count:], later


def _details(comparison: Comparison, drawn: set[str]) -> Iterator[Section]:
    """Each run's years, regions, winners and causes, without the plots that the sheet has."""
    answers = _answers(comparison)
    yield Section(phrase("Further notes"), _notes(comparison)[2])
    yield Section(phrase("Base and policy"), list(effect_plots.over_time(answers, drawn)))
    for name, (title, answer) in zip(list(comparison.runs)[1:], answers.items(), strict=True):
        is_alone = len(answers) == 1
        shown = {row.key for row in (*answer.scorecard, *first_page.aims(answer))}
        rest = (row for row in (*answer.leading, *answer.others) if row.key not in shown)
        others = [first_page.key_figure(answer, row) for row in rest]
        where = list(effect_plots.where(answer, drawn if is_alone else ()))
        own = [
            Section(phrase("Where, and for whom"), where),
            Section(phrase("Other results"), others),
            Section(phrase("How sure it is"), _sureness(answer)),
            Section(phrase("The difference, by change"), _parts(comparison, name)),
            Section(phrase("What moves most"), list(effect_plots.movers(answer))),
        ]
        if not is_alone:
            yield Section(title, [" ".join(comparison._sentences(name))])
        yield from own if is_alone else (_of(name, title, section) for section in own)


def _of(name: str, title: str, section: Section) -> Section:
    """A section among several runs', whose heading and plots must say which run it is about."""
    blocks = [
        block._replace(name=f"{name}/{block.name}") if isinstance(block, Plot) else block
        for block in section.blocks
    ]
    return section._replace(title=f"{title}: {section.title.lower()}", blocks=blocks)


def _for_modellers(comparison: Comparison) -> Iterator[Section]:
    """The tables' names and labels are English, so other languages are referred to the files."""
    answers = _answers(comparison)
    alerts = [Note(text, is_warning=True) for text in first_page.alerts(comparison)]
    notes = [*alerts, *first_page.notes_of(list(answers.values()))]
    technical = [note for note in notes if for_anyone(note.text) != note.text]
    yield Section(phrase("The notes in full"), technical, "modellers")
    for name, (title, answer) in zip(list(comparison.runs)[1:], answers.items(), strict=True):
        inputs: list[Block] = [phrase("The workbook lists the inputs that differ.")]
        if current() == "en":
            inputs = [*_inputs(comparison, name), *_uncertain_inputs(answer)]
        tables = [view for view in run_views(comparison, name) if not view.lead]
        for heading, blocks in ((phrase("What differs"), inputs), (phrase("Tables"), tables)):
            section = Section(heading, blocks, "modellers")
            yield section if len(answers) == 1 else _of(name, title, section)
    assumed = [
        Fact(
            comparison._title(name),
            provenance.assumed_share(run.recorded("input_status"), Names.of(run)),
        )
        for name, run in comparison.runs.items()
    ]
    yield Section(phrase("How much is assumed"), assumed, "modellers")


def _scorecard(comparison: Comparison) -> pd.DataFrame:
    """The sheet's figures unrounded, with their names in the page's language."""
    rows = [
        (title, answer.label(row), row.year, row.difference, unit_name(row.unit))
        for title, answer in _answers(comparison).items()
        for row in (*answer.scorecard, *first_page.aims(answer))
    ]
    return pd.DataFrame(rows, columns=["run", "result", "year", "difference", "unit"])


def _sureness(answer: Findings) -> list[Block]:
    if (spread := answer.spread) is None:
        return []
    if plots := list(effect_plots.drivers(answer)):
        return [*plots, f"{translated(spread.method)} {translated(FITTED)}"]
    return [translated(spread.method)]


def _uncertain_inputs(answer: Findings) -> Iterator[Fact]:
    if (spread := answer.spread) is None:
        return
    for own, unit in zip(spread.uncertainties, spread.units, strict=True):
        fact = provenance.varied_fact(own.as_vary(), unit, answer.names)
        yield fact._replace(remark=f"{fact.remark}. Uncertain; limits: {own.basis}")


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
    return [method_of(comparison, name), *plots]
