"""One page over several reports, each in a folder beside it."""

from collections.abc import Mapping, Sequence

from nordagri.core.folders import REPORT_PAGE, REPORT_WORKBOOK
from nordagri.core.language import phrase
from nordagri.report.page import Block, Link, Page, Section

_PLOTS_SHOWN = 3


def index_page(
    title: str,
    pages: Mapping[str, Page],
    *,
    lead: str = "",
    first: Sequence[Section] = (),
    warnings: Sequence[str] = (),
) -> Page:
    """Each page's answer and first plots, with links. ``pages`` is keyed by their folders' names.

    ``first`` comes before them, for what holds of the runs together.
    """
    sections = list(first)
    for folder, page in pages.items():
        blocks: list[Block] = [
            ". ".join(t.rstrip(".") for t in (page.title, page.lead, *page.warnings) if t) + ".",
            " ".join(filter(None, (*page.answer, page.basis))),
            Link(phrase("Open the report"), f"{folder}/{REPORT_PAGE}"),
            Link(phrase("Workbook"), f"{folder}/{REPORT_WORKBOOK}"),
            *page.opening,
            *page.plots[:_PLOTS_SHOWN],
        ]
        sections.append(Section(page.kind or folder, blocks))
    return Page(title, sections, lead=lead, warnings=warnings)
