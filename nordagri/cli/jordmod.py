"""``nordagri jordmod``."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from nordagri.cli import options
from nordagri.cli.display import progress_bar, run_and_report, say, show
from nordagri.core.csv_output import write_csv

if TYPE_CHECKING:
    import pandas as pd

app = typer.Typer(help="JORDMOD: Norwegian agriculture in equilibrium.", no_args_is_help=True)

TablesOut = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Save the tables in a new folder, for --data.")
]


@app.command()
@options.grouped
def run(
    scenario: options.ScenarioName,
    data: options.Data = None,
    solver: options.Solver = None,
    *,
    saving: options.Saving,
    reading: options.Reading,
) -> None:
    """Solve a scenario."""
    from nordagri import jordmod

    tables = reading.path(data)
    run_and_report("jordmod", lambda _: jordmod.run(scenario, data=tables, solver=solver), saving)


@app.command()
@options.grouped
def farm(
    farm_type: Annotated[str, typer.Argument(help="Such as dairy or suckler.")],
    size: Annotated[str, typer.Argument(help="xs, s, m, l, xl or xxl.")],
    region: Annotated[str, typer.Argument(help="Such as west.")],
    scenario: Annotated[
        str, typer.Option(metavar="NAME", help="Such as base_2024, or a file.")
    ] = "base",
    data: options.Data = None,
    *,
    reading: options.Reading,
) -> None:
    """Print a model farm's account for a year."""
    from nordagri import jordmod
    from nordagri.core.views import View

    tables = reading.path(data)
    account = jordmod.farm_account(farm_type, size, region, scenario=scenario, data=tables)
    note = "NOK, at the farm-gate prices of the table account_price, before land and quota rents."
    show([View(f"{farm_type}, size {size}, in {region}", account, note)])


@app.command()
@options.grouped
def payments(
    file: Annotated[Path, typer.Argument(help="Landbruksdirektoratet's file of applications.")],
    scenario: Annotated[
        str | None, typer.Option(metavar="FILE", help="New rates, to compare with the round's.")
    ] = None,
    levers: options.Levers = None,
    year: Annotated[
        int | None, typer.Option(metavar="ROUND", help="Whose rules to apply, if not the file's.")
    ] = None,
    out: options.Out = None,
    overwrite: options.Overwrite = False,
    data: options.Data = None,
    sheet: options.Sheet = None,
    *,
    reading: options.Reading,
) -> None:
    """Apply the payment rules to real applications."""
    from nordagri import jordmod
    from nordagri.core.folders import check_target, save_or_keep
    from nordagri.jordmod.applications.result import FOLDER

    if out is not None:
        check_target(out, overwrite=overwrite, kind=FOLDER)
    source = reading.path(file, sheet)
    result = jordmod.payments(
        source, scenario, data=reading.path(data), year=year, levers=options.positions(levers)
    )
    if out is not None:
        save_or_keep(out, lambda folder: result.save(folder, overwrite=overwrite))
    show(result.views)
    say(f"Saved in {out}" if out else "Nothing was saved; add --out DIR for each farm's payments.")


@app.command()
@options.grouped
def calibrate(
    out: TablesOut = None, data: options.Data = None, *, reading: options.Reading
) -> None:
    """Refit the numbers that the report does not print."""
    from nordagri import jordmod
    from nordagri.core.views import View

    tables = reading.path(data)
    with progress_bar("jordmod") as progress:
        made = _saved(
            out, lambda: {"calibration": jordmod.calibrate(data=tables, progress=progress)}
        )
    show(
        [View("Calibrated numbers", made["calibration"].set_index("parameter")[["value", "unit"]])]
    )
    say(f"Saved in {out}" if out else "Nothing was saved; add --out DIR to keep the table.")


@app.command()
@options.grouped
def estimate(
    file: Annotated[Path, typer.Argument(help="Farm accounts, a row for each farm and year.")],
    enterprise: Annotated[str, typer.Argument(help="Whose functions they are, such as goat.")],
    out: TablesOut = None,
    estimator: Annotated[
        str, typer.Option(metavar="NAME", help="fgls, fgls_own_rho or white.")
    ] = "fgls",
    control: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN", help="A side production; may be repeated.")
    ] = None,
    price_indices: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Indices by year, a column a factor.")
    ] = None,
    price_year: Annotated[
        int | None, typer.Option(metavar="YEAR", help="The year whose prices are wanted.")
    ] = None,
    trim_percentile: Annotated[
        float, typer.Option(metavar="P", help="Drop accounts with a factor below this percentile.")
    ] = 1.0,
    data: options.Data = None,
    *,
    reading: options.Reading,
) -> None:
    """Estimate factor-use functions from your own farm accounts."""
    from nordagri import jordmod
    from nordagri.core.views import View

    made = _saved(
        out,
        lambda: jordmod.estimate(
            reading.path(file),
            enterprise,
            estimator=estimator,
            controls=control or (),
            price_indices=reading.path(price_indices),
            price_year=price_year,
            trim_percentile=trim_percentile,
            data=reading.path(data),
        ),
    )
    functions = made["factor_use"]
    own = functions[functions["enterprise"] == enterprise.casefold()].set_index(["factor", "term"])
    show([View(f"Functions of {enterprise}", own[["value", "unit", "status", "note"]])])
    say(f"Saved in {out}" if out else "Nothing was saved; add --out DIR to keep the tables.")


@app.command()
@options.grouped
def structure(
    file: Annotated[
        Path | None, typer.Argument(help="Farms' moves between size classes; bundled by default.")
    ] = None,
    out: TablesOut = None,
    until: Annotated[
        int | None, typer.Option(metavar="YEAR", help="The last year whose moves are used.")
    ] = None,
    years: Annotated[int, typer.Option(metavar="N", help="How many yearly moves are used.")] = 6,
    weight: Annotated[
        float,
        typer.Option(metavar="FARMS", help="The weight of the country's chain in a region's."),
    ] = 50,
    *,
    reading: options.Reading,
) -> None:
    """Estimate how farms move between sizes, for the outlook, and test it on years left out."""
    from nordagri import jordmod
    from nordagri.jordmod.outputs.validation_structure import views

    path = reading.path(file)
    _saved(out, lambda: jordmod.estimate_structure(path, until=until, years=years, weight=weight))
    show(views(path, years=years, weight=weight))
    say(f"Saved in {out}" if out else "Nothing was saved; add --out DIR to keep the tables.")


def _saved(
    out: Path | None, job: Callable[[], Mapping[str, "pd.DataFrame"]]
) -> Mapping[str, "pd.DataFrame"]:
    """Make tables and write them. An unusable folder is refused before the work."""
    from nordagri.core.folders import whole_folder

    if out is None:
        return job()
    with whole_folder(out) as scratch:
        tables = job()
        for name, frame in tables.items():
            write_csv(frame, scratch / f"{name}.csv")
    return tables
