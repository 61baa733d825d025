"""``nordagri table``: any supported file as tidy CSV."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from nordagri.cli import options
from nordagri.core.paths import InputPath


@options.grouped
def table(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="CSV, xlsx, JSON-stat or PC-Axis.", readable=False),
    ],
    sheet: options.Sheet = None,
    *,
    reading: options.Reading,
) -> None:
    """Print a table as CSV, one row a value, with the number in the last column."""
    from nordagri.core.files import read_frame
    from nordagri.core.files.tidy_csv import write_tidy

    write_tidy(
        read_frame(InputPath(file, reading.decimal, reading.encoding, sheet=sheet)), sys.stdout
    )
