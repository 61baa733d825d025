"""The calls that draw and save a run, a comparison or a study."""

from pathlib import Path

from matplotlib.figure import Figure

from nordagri.core.errors import Fault, InputError
from nordagri.core.folders import write_file
from nordagri.core.results import Results
from nordagri.report.comparison import comparison_page
from nordagri.report.files import write_report, write_reports
from nordagri.report.markup import html_of
from nordagri.report.page import Page
from nordagri.report.run import run_page
from nordagri.report.study import study_page
from nordagri.report.workbook import workbook_of
from nordagri.studies import Comparison
from nordagri.studies.linked import Study


def page_of(subject: Results | Comparison, lang: str = "en") -> Page:
    """The page of a run in ``lang``, or of a comparison in its own language."""
    if isinstance(subject, Comparison):
        return comparison_page(subject)
    if isinstance(subject, Results):
        return run_page(subject, lang)
    raise InputError(
        f"a report is of a run or a comparison, not a {type(subject).__name__}; "
        "nordagri.load_run opens a run folder"
    )


def plots(subject: Results | Comparison) -> dict[str, Figure]:
    """The report's plots by name, as new matplotlib figures. pyplot is not used."""
    return {plot.name: plot.figure for plot in page_of(subject).plots}


def to_html(subject: Results | Comparison) -> str:
    """The report's page."""
    return html_of(page_of(subject))


def to_excel(subject: Results | Comparison, file: str | Path, *, overwrite: bool = False) -> Path:
    """Write the report's workbook, whole or not at all."""
    if Path(file).suffix.casefold() != ".xlsx":
        raise InputError(Fault("a workbook's name ends in .xlsx", str(file)))
    return write_file(workbook_of(page_of(subject)), Path(file), overwrite=overwrite)


def save(
    subject: Results | Comparison | Study, folder: str | Path, *, overwrite: bool = False
) -> Path:
    """Write the folder with its ``report.html`` and ``results.xlsx``, whole or not at all."""
    if isinstance(subject, Study):
        pages = {name: run_page(results) for name, results in subject.runs.items()}
        index = study_page(subject, pages)
        return subject.save(
            folder, overwrite=overwrite, extra=lambda part: write_reports(pages, index, part)
        )
    page = page_of(subject)
    return subject.save(folder, overwrite=overwrite, extra=lambda part: write_report(page, part))
