"""``nordagri ces``: the CES calibration."""

from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated

import typer

from nordagri.cli import options
from nordagri.cli.side_files import SideFile, run_with_files
from nordagri.core.errors import Fault, InputError

if TYPE_CHECKING:
    from nordagri.core.plugins import Progress
    from nordagri.core.results import Results

app = typer.Typer(help="Productivity and markups from the national accounts.", no_args_is_help=True)

_FORMATS = (".png", ".svg", ".pdf")

Data = Annotated[
    Path | None,
    typer.Option(
        metavar="DIR",
        help="National accounts and your own tables, or an input-output workbook. "
        "Without accounts, a generated example is used.",
    ),
]
FromStatBank = Annotated[
    bool,
    typer.Option("--from-statbank", help="Download the accounts; with --data, keep them there."),
]
FigureFile = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Draw productivity and markups: .png, .svg or .pdf."),
]
Credit = Annotated[
    str, typer.Option(metavar="TEXT", help="The source line of the figure.", show_default=False)
]


@app.command("calibrate", help="The same as run.")
@app.command()
@options.grouped
def run(
    scenario: options.ScenarioName = "base",
    data: Data = None,
    from_statbank: FromStatBank = False,
    figure: FigureFile = None,
    credit: Credit = "",
    *,
    saving: options.Saving,
    reading: options.Reading,
) -> None:
    """Calibrate every industry's CES demand system, year by year."""
    from nordagri import ces_calib
    from nordagri.statistics import StatBank

    def job(progress: "Progress") -> "Results":
        if not from_statbank:
            return ces_calib.run(scenario, data=reading.path(data))
        with TemporaryDirectory() as scratch:
            folder = data or Path(scratch)
            ces_calib.download_accounts(folder, client=StatBank(progress=progress))
            return ces_calib.run(scenario, data=reading.path(folder))

    run_with_files("ces", job, saving, [] if figure is None else [_figure_file(figure, credit)])


def _figure_file(path: Path, credit: str) -> SideFile:
    from nordagri.ces_calib.outputs.figure import plot_productivity

    if path.suffix.casefold() not in _FORMATS:
        raise InputError(Fault(f"a figure's name ends in one of {', '.join(_FORMATS)}", str(path)))

    def draw(results: "Results") -> bytes:
        drawn = BytesIO()
        plot_productivity(results, credit=credit).savefig(drawn, format=path.suffix[1:], dpi=130)
        return drawn.getvalue()

    return SideFile(path, draw, "Drew", overwrite=True)
