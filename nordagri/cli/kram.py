"""``nordagri kram``."""

from typing import Annotated

import typer

from nordagri.cli import options
from nordagri.cli.display import run_and_report, say

app = typer.Typer(help="KRAM: Danish farms, year by year.", no_args_is_help=True)


@app.command()
@options.grouped
def run(
    scenario: options.ScenarioName,
    years: Annotated[
        int | None,
        typer.Option(metavar="N", help="Years from the base year; ten unless the scenario says."),
    ] = None,
    data: options.Data = None,
    solver: options.Solver = None,
    verbose: Annotated[
        bool, typer.Option("--verbose", help="Show the residual of each iteration as it comes.")
    ] = False,
    *,
    saving: options.Saving,
    reading: options.Reading,
) -> None:
    """Run a scenario through all six submodels."""
    from nordagri import kram

    tables = reading.path(data)
    watch = (lambda iteration: say(str(iteration), stderr=True)) if verbose else None
    run_and_report(
        "kram",
        lambda bar: kram.run(
            scenario, years=years, data=tables, solver=solver, progress=bar, on_iteration=watch
        ),
        saving,
    )
