"""``nordagri ces``: the CES calibration."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated

import typer

from nordagri.cli import options
from nordagri.cli.display import run_and_report, say

if TYPE_CHECKING:
    from nordagri.core.plugins import Progress
    from nordagri.core.results import Results

app = typer.Typer(help="Productivity and markups from the national accounts.", no_args_is_help=True)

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


@app.command()
@options.grouped
def calibrate(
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
            return ces_calib.calibrate(scenario, data=reading.path(data))
        with TemporaryDirectory() as scratch:
            folder = data or Path(scratch)
            ces_calib.download_accounts(folder, client=StatBank(progress=progress))
            return ces_calib.calibrate(scenario, data=reading.path(folder))

    if figure is not None:
        from nordagri.report.ces import check_figure_file, plot_productivity, save_figure

        check_figure_file(figure)
    results = run_and_report("ces", job, saving)
    if figure is not None:
        save_figure(plot_productivity(results, credit=credit), figure)
        say(f"Drew {figure}")
