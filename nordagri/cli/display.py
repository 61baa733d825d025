"""Tables, warnings and progress on the terminal."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from nordagri.cli.options import Saving
from nordagri.core.folders import REPORT_PAGE, RUN, save_or_keep

if TYPE_CHECKING:
    from nordagri.core.plugins import Progress
    from nordagri.core.results import Results
    from nordagri.core.views import View
    from nordagri.studies import Comparison
    from nordagri.studies.linked import Study

_UNLIMITED = 10_000


def console(*, stderr: bool = False) -> Console:
    """A console that prints users' text as it is, never as markup."""
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)


def say(text: str, *, style: str = "", stderr: bool = False) -> None:
    """Print a message without breaking the paths in it across lines."""
    console(stderr=stderr).print(text, style=style, soft_wrap=True)


def show(views: Iterable["View"]) -> None:
    """Print tables. One too wide for the terminal overflows, since cut numbers would mislead."""
    out = console()
    for view in views:
        frame = view.frame
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
        for name in frame.index.names:
            table.add_column(Text(str(name or "")), no_wrap=True)
        prose = False
        for position, name in enumerate(frame.columns):
            cells = frame.iloc[:, position]
            wraps = any(isinstance(cell, str) and len(cell) > 30 for cell in cells)
            is_text = all(isinstance(cell, str) for cell in cells)
            prose |= wraps
            table.add_column(
                Text(str(name)),
                justify="left" if is_text else "right",
                overflow="fold",
                no_wrap=not wraps,
            )
        for labels, *values in view.cells.itertuples(name=None):
            keys = labels if frame.index.nlevels > 1 else (labels,)
            table.add_row(*(Text(str(k)) for k in keys), *map(Text, values))
        needed = out.measure(table, options=out.options.update_width(_UNLIMITED))
        out.print(view.title, style="bold")
        if view.lead:
            out.print(f"{view.lead}\n")
        wide = console()
        wide.width = max(out.width, needed.minimum if prose else needed.maximum)
        if len(frame):
            wide.print(table)
        if view.note:
            out.print(view.note, style="dim")
        out.print()


@contextmanager
def progress_bar(title: str) -> Iterator["Progress"]:
    """A bar on standard error, shown only on a terminal."""
    from rich import progress

    terminal = console(stderr=True)
    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TimeElapsedColumn(),
    )
    with progress.Progress(
        *columns, console=terminal, transient=True, disable=not terminal.is_terminal
    ) as bar:
        task = bar.add_task(title, total=None)

        def report(done: int, total: int, label: str) -> None:
            bar.update(task, completed=done, total=total, description=f"{title}: {label}")

        yield report


def run_and_report(title: str, job: Callable[["Progress"], "Results"], saving: Saving) -> "Results":
    """Run a job, print its tables and save it. An unusable folder is refused before the work."""
    saving.check(RUN)
    with progress_bar(title) as progress:
        results = job(progress)
    save_and_show(results, saving)
    return results


def save_and_show(
    subject: "Results | Comparison | Study", saving: Saving, page: str = REPORT_PAGE
) -> None:
    """Save a run, a comparison or a study if a folder is given, and print its tables."""
    if saving.out is None:
        _show_subject(subject)
        return
    ways: list[Callable[[Path], object]] = [partial(subject.save, overwrite=saving.overwrite)]
    if not saving.no_report:
        from nordagri import report

        ways.insert(0, partial(report.save, subject, overwrite=saving.overwrite))
    try:
        save_or_keep(saving.out, *ways)
    finally:
        # If no disk has room, the terminal is the last place for the answer.
        _show_subject(subject)
    say_saved(saving.out, saving.no_report, page)


def _show_subject(subject: "Results | Comparison | Study") -> None:
    """A run's tables get names that people use, and are followed by its model's caveats."""
    from nordagri.core.results import Results

    if not isinstance(subject, Results):
        show(subject.views)
        return
    from nordagri.studies.base_year import base_year_of
    from nordagri.studies.names import Names

    names, present = Names.of(subject), set(subject.summary["variable"])
    show(map(names.view, subject.views))
    if base_year := base_year_of([subject]):
        say(base_year)
    for caveat in names.page.caveats:
        about = [names.label(name) for name in caveat.variables if name in present]
        if about or not caveat.variables:
            console().print(f"On {', '.join(about) or 'all results'}: {caveat.text}", style="dim")


def say_saved(out: Path, no_report: bool, page: str = REPORT_PAGE) -> None:
    """End by naming the folder, and the page to open."""
    say(f"Saved in {out}" + ("" if no_report else f"\nOpen {out / page}"))
