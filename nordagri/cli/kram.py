"""``nordagri kram``."""

from pathlib import Path
from typing import Annotated

import typer

from nordagri.cli import options
from nordagri.cli.display import run_and_report, say, show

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


@app.command()
@options.grouped
def estimate(
    series: Annotated[
        Path | None,
        typer.Argument(metavar="DIR", help="Your own series; those that it lacks are bundled."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the tables here, to use with --data.")
    ] = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace those tables in --out.")
    ] = False,
    data: options.Data = None,
    *,
    reading: options.Reading,
) -> None:
    """Estimate supply responses and trends on yearly series by region."""
    from nordagri import kram

    estimates = kram.estimate(reading.path(series), data=reading.path(data))
    if out is not None:
        estimates.save(out, overwrite=overwrite)
    show(estimates.views)
    if out is not None:
        say(f"Saved in {out}")
