"""A page as the two files of a report."""

from pathlib import Path

from nordagri.core.folders import REPORT_PAGE, REPORT_WORKBOOK
from nordagri.report.markup import write_html
from nordagri.report.page import Page
from nordagri.report.workbook import write_workbook


def write_report(page: Page, folder: Path) -> None:
    """Write ``report.html`` and ``results.xlsx`` into a folder that ``whole_folder`` is making."""
    write_html(page, folder / REPORT_PAGE)
    write_workbook(page, folder / REPORT_WORKBOOK)
