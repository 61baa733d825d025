"""The commands that work for every model."""

import os
from functools import partial
from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from nordagri.cli import options
from nordagri.cli.display import progress_bar, run_and_report, save_and_show, say, say_saved, show
from nordagri.cli.inputs import Edition, ModelName, of_edition
from nordagri.core.folders import (
    INDEX_PAGE,
    check_target,
    save_or_keep,
)
from nordagri.core.plugins import load_model, model_names

_DEMO = "nordagri-demo"

AnyModel = Annotated[str | None, typer.Argument(metavar="[MODEL]", help="One model; all if none.")]


def demo(
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help=f"Save the runs here; otherwise in a new {_DEMO}."),
    ] = None,
    overwrite: options.Overwrite = False,
    no_report: options.NoReport = False,
    lang: options.Lang = "en",
) -> None:
    """Ask every model one question, and write one page that leads to the answers."""
    from nordagri.core.results import Results
    from nordagri.report.demo import DEMO, in_order, opening_view, save_demo, showcase, title_of

    names = (Path(_DEMO + (f"-{number}" if number > 1 else "")) for number in count(1))
    folder = out or next(name for name in names if not os.path.lexists(name))
    check_target(folder, overwrite=overwrite, kind=DEMO)
    shown = {}
    for name in in_order():
        say(f"{title_of(name, lang)}\n", style="bold underline")
        with progress_bar(name) as progress:
            subject = shown[name] = showcase(name, progress, lang)
        if lang != "en" and isinstance(subject, Results):
            show([opening_view(subject, lang)])
        else:
            save_and_show(subject, options.Saving())
    save = partial(save_demo, shown, overwrite=overwrite, lang=lang)
    save_or_keep(folder, partial(save, report=not no_report), partial(save, report=False))
    say_saved(folder, no_report, INDEX_PAGE)


def scenarios(model: AnyModel = None) -> None:
    """List the bundled scenarios, sweeps and linked studies."""
    from nordagri.core.scenario_files import named_scenarios, scenario_files
    from nordagri.core.sources import SWEEP_FOLDER
    from nordagri.core.toml_files import read_toml
    from nordagri.studies.linked.file import bundled_studies

    def list_files(owner: str, files: dict[str, Path], kind: str = "") -> None:
        for name, path in files.items():
            say(f"{owner:<8} {name:<21} {kind}{read_toml(path).get('description', '')}")

    for name in [model] if model else model_names():
        schema = load_model(name).schema
        list_files(schema.model, named_scenarios(schema.folder))
        list_files(schema.model, scenario_files([schema.folder / SWEEP_FOLDER]), "(sweep) ")
    if not model:
        list_files("study", bundled_studies())


def graph(model: ModelName, edition: Edition = None) -> None:
    """Show a model's submodels in solving order, and what they exchange."""
    plugin = load_model(model)
    network = plugin.graph_of(of_edition(plugin.schema, edition).edition)
    say(plugin.title, style="bold")
    if not network.stages:
        say("The model declares no submodels.")
        return
    say(f"Given: {', '.join(network.given) or 'nothing'}\n")
    for number, stage in enumerate(network.stages, start=1):
        if feedback := network.feedback(stage):
            say(f"{number}. Loop, repeated until these settle: {', '.join(feedback)}", style="bold")
        for submodel in stage:
            say(
                f"{'  ' if feedback else f'{number}.'} {submodel.name}: {submodel.description}",
                style="bold",
            )
            for label, names in (
                ("reads", submodel.reads),
                ("reads last year's", submodel.reads_last_year),
                ("writes", submodel.writes),
            ):
                if names:
                    say(f"     {label}: {', '.join(names)}")


@options.grouped
def validate(model: AnyModel = None, *, saving: options.Saving) -> None:
    """Set the models' results beside the published figures."""
    if saving.out is not None:
        from nordagri.report.validation import VALIDATION, save_validation

        saving.check(VALIDATION)
    validation = {}
    for name in [model] if model else model_names():
        plugin = load_model(name)
        with progress_bar(name) as progress:
            validation[plugin.schema.model] = views = plugin.validate(progress)
        say(f"{plugin.title}\n", style="bold underline")
        show(views)
        if not views:
            say("The model has no published figures to be set beside.\n")
    if saving.out is not None:
        save = partial(save_validation, validation, overwrite=saving.overwrite)
        save_or_keep(saving.out, partial(save, report=not saving.no_report))
        say_saved(saving.out, saving.no_report)


def plugin_commands(name: str) -> typer.Typer:
    """``nordagri NAME run`` for a model from another package."""
    app = typer.Typer(help=f"The plug-in model {name}.", no_args_is_help=True)

    @app.command()
    @options.grouped
    def run(
        scenario: Annotated[
            str | None,
            typer.Argument(
                metavar="SCENARIO", help="A name or a file; else the tables as they are."
            ),
        ] = None,
        data: options.Data = None,
        *,
        saving: options.Saving,
        reading: options.Reading,
    ) -> None:
        """Run a scenario."""
        tables = reading.path(data)
        run_and_report(name, lambda _: load_model(name).run(scenario, data=tables), saving)

    return app
