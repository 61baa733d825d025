"""``nordagri harvest``: the hostkor estimates and ADAM's agriculture block."""

import re
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from nordagri.cli import options
from nordagri.cli.display import progress_bar, say, show
from nordagri.cli.side_files import SideFile, run_with_files
from nordagri.core.csv_output import csv_text
from nordagri.core.folders import check_file, write_file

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
        typer.Argument(metavar="FILE", help="Columns year, vhst, fxa_veg and perhaps fxa."),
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
    from nordagri.statistics import StatBank

    if [from_statbank, from_exports is not None, file is not None].count(True) > 1:
        raise InputError("give only one of FILE, --from-statbank and --from-exports")
    tables = reading.path(data)
    exports = reading.path(from_exports)
    official = None
    with progress_bar("harvest") as progress:
        source = StatBank(language="da", progress=progress) if from_statbank else exports
        if source is not None:
            official = adam_harvest.official_series(source, data=tables)
    files = _gekko_file(gekko, saving)
    if official is not None:
        series = csv_text(official.reset_index()).encode()
        files.append(SideFile(save_series, lambda _: series, "The series are in", saving.overwrite))
        for text in official.attrs["warnings"]:
            # They have just been shown, and the estimate issues them again as its own.
            warnings.filterwarnings("ignore", re.escape(text))

    def job(_: "Progress") -> "Results":
        return adam_harvest.estimate(
            reading.path(file, sheet) if official is None else official,
            first_year=first_year,
            last_year=last_year,
            smoothing=smoothing,
            coefficient=coefficient,
            data=tables,
        )

    run_with_files("harvest", job, saving, files)


@app.command("shock", help="The same as run.")
@app.command()
@options.grouped
def run(
    scenario: Annotated[
        str | None,
        typer.Argument(metavar="SCENARIO", help="A bundled scenario's name, or a .toml file."),
    ] = None,
    years: options.Years = None,
    gekko: Gekko = None,
    data: options.Data = None,
    *,
    saving: options.Saving,
    reading: options.Reading,
) -> None:
    """Send a harvest through ADAM's agriculture block."""
    from nordagri import adam_harvest

    def job(_: "Progress") -> "Results":
        return adam_harvest.run(scenario, years=years, data=reading.path(data))

    run_with_files("harvest", job, saving, _gekko_file(gekko, saving))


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
    from nordagri.core.views import View

    file = None if out is None else out / "fitted.csv"
    if file is not None:
        check_file(file, overwrite=True)
    with progress_bar("harvest"):
        table = adam_harvest.fit(data=reading.path(data))
    frame = table.set_index("parameter")[["value", "unit"]]
    if file is not None:
        write_file(csv_text(table), file, overwrite=overwrite)
    show([View("Fitted to tables 2 and 3", frame, "These values are ours, not ADAM's.")])
    if file is not None:
        say(f"Saved in {file}")


def _gekko_file(path: Path | None, saving: options.Saving) -> list[SideFile]:
    from nordagri.adam_harvest.outputs.gekko import gekko_commands

    if path is None:
        return []
    return [SideFile(path, lambda r: gekko_commands(r).encode(), "hostkor is in", saving.overwrite)]
