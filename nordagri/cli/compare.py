"""``nordagri compare``."""

from pathlib import Path
from typing import Annotated

import typer

from nordagri.cli import options
from nordagri.cli.display import progress_bar, save_and_show

Lead = Annotated[
    list[str] | None,
    typer.Option(metavar="RESULT", help="A result to open with, as area:wheat. May be repeated."),
]
Split = Annotated[
    bool, typer.Option("--split", help="Share the effect out among the changes, by running again.")
]


@options.grouped
def compare(
    runs: Annotated[
        list[Path], typer.Argument(metavar="RUN RUN...", help="Run folders; the first is the base.")
    ],
    lead: Lead = None,
    split: Split = False,
    max_runs: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            min=1,
            help="Shapley values take 2^changes runs. Beyond N, or 32, two orders are averaged.",
        ),
    ] = None,
    data: Annotated[
        Path | None, typer.Option(metavar="DIR", help="For --split: the tables of the runs.")
    ] = None,
    lang: options.Lang = "en",
    price_year: options.PriceYear = None,
    *,
    saving: options.Saving,
    reading: options.Reading,
) -> None:
    """Set runs beside a base: what differs, and who gains and loses."""
    from nordagri import studies
    from nordagri.studies.comparison.result import COMPARISON
    from nordagri.studies.comparison.split import MAX_RUNS

    saving.check(COMPARISON)
    with progress_bar("compare") as progress:
        comparison = studies.compare(
            *runs,
            split=split,
            max_runs=max_runs or MAX_RUNS,
            data=reading.path(data),
            progress=progress,
            lead=lead or (),
            lang=lang,
            price_year=price_year,
        )
    save_and_show(comparison, saving)
