"""Output folders that appear whole or not at all."""

import shutil
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from nordagri.core.errors import Fault, InputError

IsOurs = Callable[[Path], bool]

REPORT_PAGE, REPORT_WORKBOOK, INDEX_PAGE = "report.html", "results.xlsx", "index.html"
DESKTOP_FILES = (".DS_Store", "Thumbs.db", "desktop.ini")


def holds_only(folder: Path, marker: str, others: Iterable[str] = ()) -> bool:
    """Whether the folder has the marker file, and beside it only the others and a report."""
    known = {marker, *others, REPORT_PAGE, REPORT_WORKBOOK, *DESKTOP_FILES}
    paths = list(folder.iterdir())
    return folder / marker in paths and all(p.name in known and p.is_file() for p in paths)


def check_target(target: Path, *, overwrite: bool, replaceable: IsOurs | None = None) -> None:
    """Refuse a target that holds something, unless it is our own output and may be replaced."""
    try:
        if not target.exists() or (target.is_dir() and not any(target.iterdir())):
            return
        ours = replaceable is not None and target.is_dir() and replaceable(target)
    except OSError as error:
        raise InputError(Fault(f"cannot be written: {error.strerror}", str(target))) from None
    if not ours:
        cause = "exists, and holds files that would be lost; choose a new folder"
        raise InputError(Fault(cause, str(target)))
    if not overwrite:
        cause = "holds an earlier run; choose a new folder, or replace it with --overwrite"
        raise InputError(Fault(cause, str(target)))


@contextmanager
def whole_folder(
    target: Path, *, overwrite: bool = False, replaceable: IsOurs | None = None
) -> Iterator[Path]:
    """Yield a scratch folder beside the target, and move it into place if all goes well."""
    check_target(target, overwrite=overwrite, replaceable=replaceable)
    final = target.resolve()
    if Path.cwd().resolve().is_relative_to(final):
        raise InputError(Fault("is the folder you are working in; name one inside it", str(final)))
    scratch = final.with_name(f".{final.name}.{uuid.uuid4().hex[:8]}.part")
    earlier = scratch.with_suffix(".old")
    try:
        scratch.mkdir(parents=True)
        yield scratch
        check_target(target, overwrite=overwrite, replaceable=replaceable)
        # Windows cannot rename onto a folder, so the old one steps aside first.
        if final.exists():
            final.rename(earlier)
        try:
            scratch.rename(final)
        except BaseException:
            if earlier.exists():
                earlier.rename(final)
            raise
        shutil.rmtree(earlier, ignore_errors=True)
    except OSError as error:
        cause = f"cannot be written: {error.strerror or error}"
        raise InputError(Fault(cause, str(target))) from None
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
