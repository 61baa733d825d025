"""Files that a command writes beside its run folder, such as a figure."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from nordagri.cli.display import run_and_report, say
from nordagri.cli.options import Saving
from nordagri.core.errors import Fault, InputError
from nordagri.core.folders import check_file, write_file

if TYPE_CHECKING:
    from nordagri.core.plugins import Progress
    from nordagri.core.results import Results


class SideFile(NamedTuple):
    """Where a file goes, how it is made, and the words that come before its name when it is."""

    path: Path
    content: Callable[["Results"], bytes]
    announcement: str
    overwrite: bool


def run_with_files(
    title: str, job: Callable[["Progress"], "Results"], saving: Saving, files: Sequence[SideFile]
) -> None:
    """Run, save and print. If a file is refused, as when it is an input, nothing is written."""
    taken = [] if saving.out is None else [saving.out.resolve()]
    for file in files:
        # What it would replace can be judged only when its content is known.
        check_file(file.path, overwrite=True)
        if file.path.resolve() in taken:
            raise InputError(Fault("is named for two outputs; give each its own", str(file.path)))
        taken.append(file.path.resolve())
    ready: list[tuple[SideFile, bytes]] = []

    def checked_job(progress: "Progress") -> "Results":
        results = job(progress)
        made = [(file, file.content(results)) for file in files]
        for file, content in made:
            check_file(file.path, overwrite=file.overwrite, content=content)
        ready.extend(made)
        return results

    try:
        run_and_report(title, checked_job, saving)
    finally:
        # A file may lie in the run folder, so it comes after that; and a closed pipe, which ends
        # the printing, must not cost it.
        for file, content in ready:
            write_file(content, file.path, overwrite=file.overwrite)
    for file in files:
        say(f"{file.announcement} {file.path}")
