"""``nordagri kram``."""

from typing import Annotated

import typer

from nordagri.cli import options
from nordagri.cli.display import run_and_report

app = typer.Typer(help="KRAM: Danish farms, year by year.", no_args_is_help=True)


@app.command()
def run(
    scenario: options.ScenarioName,
    years: Annotated[
        int | None,
        typer.Option(metavar="N", help="Years from the base year; ten unless the scenario says."),
    ] = None,
    out: options.Out = None,
    overwrite: options.Overwrite = False,
    no_report: options.NoReport = False,
    data: options.Data = None,
    solver: options.Solver = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
) -> None:
    """Run a scenario through all six submodels."""
    from nordagri import kram

    tables = options.user_path(data, decimal, encoding)
    run_and_report(
        "kram",
        lambda bar: kram.run(scenario, years=years, data=tables, solver=solver, progress=bar),
        out,
        overwrite,
        no_report,
    )
