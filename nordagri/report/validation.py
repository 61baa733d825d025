"""The page and the folder of a validation: each model's figures beside the published ones."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from nordagri.core.csv_output import write_csv
from nordagri.core.folders import FolderKind, whole_folder
from nordagri.core.views import View, joined
from nordagri.report import charts
from nordagri.report.declared import largest
from nordagri.report.files import write_report
from nordagri.report.page import Block, KeyFigure, Page, Plot, Section
from nordagri.studies.names import Names
from nordagri.studies.wording import number

Validation = Mapping[str, Sequence[View]]
"""Each model's tables, by its name."""

_TABLE = "validation.csv"
_COLUMNS = ("model", "table", "row", "column", "value", "text")
VALIDATION = FolderKind("validation", _TABLE, _COLUMNS)
_ERROR = "error, %"
_PAIRS = (("ours", "paper"), ("ours", "published"), ("calibrated", "known"))
_MOST_BARS = 10
_NO_ERROR = 0.01  # per cent
_LEAD = (
    "Errors are in per cent of the reference figure, so one near 0 can show a large error and one "
    "that is 0 has none. Some figures were targets of a calibration, and so are no test of it; the "
    "tables say which."
)


def errors(view: View) -> pd.Series:
    """Per cent errors: a table's own, or those of columns such as 'ours 2022' and 'paper 2022'."""
    frame = view.frame.set_axis([joined(label) for label in view.frame.index])
    if _ERROR in frame:
        return frame[_ERROR].astype(float).dropna()
    found = []
    for ours, theirs in _PAIRS:
        for column in map(str, frame.columns):
            case = column.removeprefix(ours)
            if column.startswith(ours) and theirs + case in frame:
                own, known = (pd.to_numeric(frame[c + case], "coerce") for c in (ours, theirs))
                error = 100 * (own - known) / known.abs().where(known != 0)
                found.append(error.dropna().add_suffix(case))
    return pd.concat(found) if found else pd.Series(dtype=float)


def tidy(validation: Validation) -> pd.DataFrame:
    """Every cell of every table."""
    cells = [v.tidy().assign(model=model) for model, views in validation.items() for v in views]
    columns = list(_COLUMNS)
    return pd.concat(cells)[columns] if cells else pd.DataFrame(columns=columns)


def validation_page(validation: Validation) -> Page:
    """The typical and the largest error of each table that has errors, then the tables."""
    figures, sections = [], []
    for model, views in validation.items():
        plots = []
        for view in views:
            if (found := errors(view)).empty:
                continue
            size = found.abs()
            detail = f"{len(size)} figures; the largest is {_percent(size.max())}"
            label = f"{model}: {view.title}"
            figures.append(KeyFigure(label, _percent(size.median()), "median error", detail))
            if size.max() >= _NO_ERROR:
                shown, unit = largest(found, "error in per cent", _MOST_BARS)
                plots.append(Plot(label, charts.bars(shown, view.title, unit, signed=True)))
        content: list[Block] = [*plots, *views] or ["The model has nothing to be set beside."]
        sections.append(Section(Names(model).title, content))
    return Page(
        "Our figures beside the published ones",
        [Section("", figures), *sections],
        kind=f"Validation of {', '.join(validation)}",
        lead=_LEAD if figures else "",
        sheets={"validation": tidy(validation)},
    )


def _percent(size: float) -> str:
    return (
        f"{number(size, size=max(size, 1))}\u00a0%"
        if size >= _NO_ERROR
        else f"< {_NO_ERROR}\u00a0%"
    )


def save_validation(validation: Validation, folder: Path, *, overwrite: bool, report: bool) -> None:
    """Write the folder, whole or not at all."""
    with whole_folder(folder, overwrite=overwrite, kind=VALIDATION) as scratch:
        write_csv(tidy(validation), scratch / _TABLE)
        if report:
            write_report(validation_page(validation), scratch)
