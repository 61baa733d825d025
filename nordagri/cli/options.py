"""The options that commands share."""

from pathlib import Path
from typing import Annotated

import typer

from nordagri.core.paths import InputPath

ScenarioName = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A bundled scenario's name, or a .toml file.")
]
Out = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Save the run here; otherwise it is only printed."),
]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace an earlier run in --out.")]
NoReport = Annotated[
    bool, typer.Option("--no-report", help="Leave report.html and results.xlsx out of --out.")
]
Data = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Your own tables; the rest stay as bundled.")
]
Decimal = Annotated[
    str | None, typer.Option(metavar="MARK", help="The decimal mark in your files: '.' or ','.")
]
Encoding = Annotated[
    str | None, typer.Option(metavar="NAME", help="The encoding of your files, such as cp865.")
]
Sheet = Annotated[
    str | None, typer.Option(metavar="NAME", help="The sheet to read, if a workbook has several.")
]
Solver = Annotated[
    str | None, typer.Option(metavar="NAME", help="piqp, clarabel, highs or a Pyomo solver.")
]


def user_path(
    path: Path | None, decimal: str | None, encoding: str | None, sheet: str | None = None
) -> InputPath | None:
    """A file or folder from the command line, with the options for reading it."""
    return None if path is None else InputPath(path, decimal, encoding, sheet=sheet)
