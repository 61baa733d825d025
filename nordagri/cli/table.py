"""``nordagri table``: any supported file as tidy CSV."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from nordagri.cli import options
from nordagri.cli.display import say


@options.grouped
def table(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", help="CSV, a workbook, JSON-stat or PC-Axis.", readable=False
        ),
    ],
    sheet: options.Sheet = None,
    labels: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMNS", help="Columns that hold labels, with commas between."),
    ] = None,
    values: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMNS", help="All the columns that hold values, likewise."),
    ] = None,
    *,
    reading: options.Reading,
) -> None:
    """Print a table as CSV, one row a value, with the number in the last column.

    Standard error says how the file was read.
    """
    from nordagri.core.files import read_frame
    from nordagri.core.files.tidy_csv import write_tidy

    source = replace(reading.path(file, sheet), labels=labels or (), values=values or ())
    write_tidy(read_frame(source, explain=lambda text: say(text, stderr=True)), sys.stdout)
