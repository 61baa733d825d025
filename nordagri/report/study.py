"""The index page of a linked study."""

from collections.abc import Mapping

from nordagri.report.index import index_page
from nordagri.report.page import KeyFigure, Page, Plot, Section
from nordagri.report.structure import graph_figure
from nordagri.studies.headlines import Note
from nordagri.studies.linked.result import Study, link_views


def study_page(study: Study, pages: Mapping[str, Page]) -> Page:
    """It opens on the last run's answer, which is where the chain leads."""
    *_, last = pages.values()
    graph = Plot("graph", graph_figure(study.graph, "Runs and links in solving order"))
    first = [
        Section("", [b for b in last.sections[0].blocks if isinstance(b, KeyFigure | Note)]),
        Section("How the runs are linked", [*link_views(study), graph]),
    ]
    title = f"Study {study.name}"
    return index_page(title, pages, lead=study.description, first=first, warnings=last.warnings)
