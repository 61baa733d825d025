"""Pages as the files of reports."""

from collections.abc import Mapping
from pathlib import Path

from nordagri.core.folders import INDEX_PAGE, REPORT_PAGE, REPORT_WORKBOOK
from nordagri.report.markup import write_html
from nordagri.report.page import Page
from nordagri.report.workbook import write_workbook


def write_report(page: Page, folder: Path) -> None:
    """Write ``report.html`` and ``results.xlsx`` into a folder that ``whole_folder`` is making."""
    write_html(page, folder / REPORT_PAGE)
    write_workbook(page, folder / REPORT_WORKBOOK)


def write_reports(pages: Mapping[str, Page], index: Page, folder: Path) -> None:
    """Write each page's report into the subfolder of its name, and the index page above them."""
    for name, page in pages.items():
        write_report(page, folder / name)
    write_html(index, folder / INDEX_PAGE)
