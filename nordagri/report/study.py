"""The index page of a linked study."""

from collections.abc import Mapping

from nordagri.core.folders import REPORT_PAGE
from nordagri.report import effect_plots, first_page
from nordagri.report.index import index_page
from nordagri.report.page import Block, KeyFigure, Link, Page, Plot, Section
from nordagri.report.structure import graph_figure
from nordagri.studies.comparison.views import basis
from nordagri.studies.headlines import Note
from nordagri.studies.linked.result import Study, link_views


def study_page(study: Study, pages: Mapping[str, Page]) -> Page:
    """It opens on the effects along the chain, or else on the last run's answer."""
    *_, last = pages.values()
    title, lead, warnings = f"Study {study.name}", study.description, last.warnings
    graph = Plot("graph", graph_figure(study.graph, "Runs and links in solving order"))
    linking = Section("How the runs are linked", [*link_views(study), graph])
    if not study.effects:
        figures = [b for b in last.sections[0].blocks if isinstance(b, KeyFigure | Note)]
        first = [Section("", figures), linking]
        return index_page(title, pages, lead=lead, first=first, warnings=warnings)
    said, sections = list[str](), list[Section]()
    for name, comparison in study.effects.items():
        run = list(comparison.runs)[1]
        answer = comparison._answer(run)
        said += comparison._sentences(run)[:1]
        plots = [p._replace(name=f"{name}/{p.name}") for p in effect_plots.over_time({run: answer})]
        scorecard = [first_page.key_figure(answer, row) for row in answer.scorecard]
        notes = first_page.notes_of([answer])
        blocks: list[Block] = [
            *first_page.aim_figures(answer),
            *scorecard,
            basis(comparison),
            *notes,
            *plots,
        ]
        sections.append(Section(answer.names.title if sections else "", blocks))
    # The runs' own figures are levels in their last year, and here would be read as the answer.
    links = [Link(f"{name} ({own.kind})", f"{name}/{REPORT_PAGE}") for name, own in pages.items()]
    sections += [linking, Section("Each run's report", links)]
    return Page(title, sections, lead=lead, answer=said, warnings=warnings)
