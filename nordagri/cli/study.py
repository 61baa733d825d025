"""``nordagri study``."""

from pathlib import Path
from typing import Annotated

import typer

from nordagri.cli import options
from nordagri.cli.display import progress_bar, save_and_show
from nordagri.core.errors import InputError
from nordagri.core.folders import INDEX_PAGE
from nordagri.core.paths import InputPath


@options.grouped
def study(
    file: Annotated[
        str, typer.Argument(metavar="STUDY", help="A bundled study's name, or a .toml file.")
    ],
    data: Annotated[
        list[str] | None,
        typer.Option(metavar="RUN=DIR", help="Your own tables for one run. May be repeated."),
    ] = None,
    *,
    saving: options.Saving,
    reading: options.Reading,
) -> None:
    """Run several models in a chain, where one's results become the next one's inputs."""
    from nordagri.studies import linked
    from nordagri.studies.linked.result import STUDY

    folders: dict[str, InputPath] = {}
    for entry in data or ():
        run, _, folder = entry.partition("=")
        if not (run and folder):
            raise InputError(f"--data names a run and its folder, as RUN=DIR, not '{entry}'")
        if run in folders:
            raise InputError(f"--data names the run '{run}' twice")
        folders[run] = reading.path(Path(folder).expanduser())
    saving.check(STUDY)
    with progress_bar("study") as progress:
        finished = linked.run(file, data=folders, progress=progress)
    save_and_show(finished, saving, INDEX_PAGE)
