"""``nordagri harvest``: the hostkor estimates and ADAM's agriculture block."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from nordagri.cli import options
from nordagri.cli.display import progress_bar, run_and_report, say, show

if TYPE_CHECKING:
    from nordagri.core.plugins import Progress
    from nordagri.core.results import Results

app = typer.Typer(help="ADAM's harvest correction and agriculture block.", no_args_is_help=True)

Gekko = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Write hostkor as a Gekko command file (.gcm).")
]


@app.command()
@options.grouped
def estimate(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="Columns year, vhst, fxa_veg and perhaps fxa."),
    ] = None,
    from_statbank: Annotated[
        bool, typer.Option("--from-statbank", help="Download the paper's official tables.")
    ] = False,
    from_exports: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The same tables, saved as HST77.xlsx etc.")
    ] = None,
    save_series: Annotated[
        Path, typer.Option(metavar="FILE", help="Where series from official tables are saved.")
    ] = Path("harvest_series.csv"),
    first_year: Annotated[
        int | None, typer.Option(metavar="YEAR", help="The first year of the regressions.")
    ] = None,
    last_year: Annotated[
        int | None, typer.Option(metavar="YEAR", help="The last year of regressions and filter.")
    ] = None,
    smoothing: Annotated[
        float | None,
        typer.Option("--smoothing", "--lambda", metavar="NUMBER", help="The HP filter's λ."),
    ] = None,
    coefficient: Annotated[
        float | None,
        typer.Option(metavar="NUMBER", help="DKK/kg in hostkor, in place of the estimate."),
    ] = None,
    gekko: Gekko = None,
    data: options.Data = None,
    sheet: options.Sheet = None,
    *,
    saving: options.Saving,
    reading: options.Reading,
) -> None:
    """Estimate what a harvest is worth, and compute hostkor."""
    from nordagri import InputError, adam_harvest
    from nordagri.adam_harvest.outputs.gekko import write_file
    from nordagri.statistics import StatBank

    if from_statbank + (from_exports is not None) + (file is not None) > 1:
        raise InputError("give only one of FILE, --from-statbank and --from-exports")
    tables = reading.path(data)
    exports = reading.path(from_exports)
    official = None
    with progress_bar("harvest") as progress:
        source = StatBank(language="da", progress=progress) if from_statbank else exports
        if source is not None:
            official = adam_harvest.official_series(source, data=tables)

    def job(_: "Progress") -> "Results":
        return adam_harvest.estimate(
            reading.path(file, sheet) if official is None else official,
            first_year=first_year,
            last_year=last_year,
            smoothing=smoothing,
            coefficient=coefficient,
            data=tables,
        )

    _run(job, gekko, saving)
    if official is not None:
        text = official.to_csv(lineterminator="\n")
        say(f"The series are in {write_file(text, save_series, overwrite=saving.overwrite)}")


@app.command()
@options.grouped
def shock(
    scenario: options.ScenarioName,
    years: Annotated[int | None, typer.Option(metavar="N", help="How many years to run.")] = None,
    gekko: Gekko = None,
    data: options.Data = None,
    *,
    saving: options.Saving,
    reading: options.Reading,
) -> None:
    """Send a harvest through ADAM's agriculture block."""
    from nordagri import adam_harvest

    tables = reading.path(data)
    _run(lambda _: adam_harvest.shock(scenario, years=years, data=tables), gekko, saving)


@app.command()
@options.grouped
def fit(
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write fitted.csv here, to use with --data.")
    ] = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace a fitted.csv in --out.")
    ] = False,
    data: options.Data = None,
    *,
    reading: options.Reading,
) -> None:
    """Fit the block's unpublished coefficients to the paper's tables 2 and 3."""
    from nordagri import adam_harvest
    from nordagri.adam_harvest.outputs.gekko import write_file
    from nordagri.core.views import View

    with progress_bar("harvest"):
        table = adam_harvest.fit(data=reading.path(data))
    frame = table.set_index("parameter")[["value", "unit"]]
    show([View("Fitted to tables 2 and 3", frame, "These values are ours, not ADAM's.")])
    if out is not None:
        text = table.to_csv(index=False, lineterminator="\n")
        say(f"Saved in {write_file(text, out / 'fitted.csv', overwrite=overwrite)}")


def _run(
    job: Callable[["Progress"], "Results"], gekko: Path | None, saving: options.Saving
) -> None:
    from nordagri.adam_harvest import write_gekko

    results = run_and_report("harvest", job, saving)
    if gekko is not None:
        say(f"hostkor is in {write_gekko(results, gekko, overwrite=saving.overwrite)}")
