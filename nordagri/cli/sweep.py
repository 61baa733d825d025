"""``nordagri sweep``."""

from pathlib import Path
from typing import Annotated

import typer

from nordagri.cli import options
from nordagri.cli.display import progress_bar, say, say_saved, show

INTERRUPTED = 130


@options.grouped
def sweep(
    file: Annotated[
        str, typer.Argument(metavar="SWEEP", help="A bundled sweep's name, or a .toml file.")
    ],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Save each case here; the same command resumes."),
    ] = None,
    years: options.Years = None,
    workers: options.Workers = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None,
    retry_failed: Annotated[
        bool, typer.Option("--retry-failed", help="On resuming, try the failed cases again.")
    ] = False,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Start again, instead of resuming in --out.")
    ] = False,
    no_report: options.NoReport = False,
    data: options.Data = None,
    *,
    reading: options.Reading,
) -> None:
    """Run a model over a grid or a sample of changes, or seek the change that meets a goal."""
    from nordagri.studies.sweep import run

    try:
        with progress_bar("sweep") as progress:
            results = run(
                file,
                out=out,
                data=reading.path(data),
                workers=workers,
                scheduler=scheduler,
                overwrite=overwrite,
                retry_failed=retry_failed,
                progress=progress,
                years=years,
            )
    except KeyboardInterrupt:
        again = "the same command" + (" without --overwrite" if overwrite else "")
        kept = f"Finished cases are in {out}; {again} resumes." if out else "Nothing was saved."
        say(f"Interrupted. {kept}", stderr=True)
        raise typer.Exit(INTERRUPTED) from None
    if out is not None and not no_report:
        from nordagri.report.sweep import save

        save(results, out)
    if description := results.record["description"]:
        say(f"{description}\n")
    show(results.views)
    if out is None:
        say("Nothing was saved; add --out DIR to keep the cases.")
    else:
        say_saved(out, no_report)
