"""Output that appears whole or not at all, and replaces nothing of the user's."""

import os
import shutil
import tempfile
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from nordagri.core.errors import Fault, InputError
from nordagri.core.folder_kinds import (
    INDEX_PAGE,
    REPORT_PAGE,
    REPORT_WORKBOOK,
    RUN,
    FolderKind,
    contents,
)
from nordagri.core.paths import AnyPath, files_read

__all__ = ["INDEX_PAGE", "REPORT_PAGE", "REPORT_WORKBOOK", "RUN", "FolderKind"]

_IS_INPUT = "is an input of this command, and would be lost; choose another name"


class _KeptElsewhere(InputError):
    """The results are whole, but not where they were wanted."""


def check_target(target: Path, *, overwrite: bool, kind: FolderKind | None = None) -> None:
    """Refuse a folder that cannot be made, or that holds anything but our own output of a kind."""
    with writing(target):
        final = Path(os.path.realpath(target))
        if final.is_dir() and Path.cwd().resolve().is_relative_to(final):
            cause = "is the folder you are working in; name one inside it"
            raise InputError(Fault(cause, str(final)))
        if final.is_dir() and contents(final):
            if strangers := kind.strangers(final) if kind else contents(final):
                example = strangers[0].relative_to(final)
                cause = f"exists, and holds files that would be lost, such as {example}"
                raise InputError(Fault(f"{cause}; choose a new folder", str(target)))
            if kind and not overwrite:
                cause = f"holds an earlier {kind.name}; choose a new folder, or replace it"
                raise InputError(Fault(f"{cause} with --overwrite", str(target)))
            check_replaceable(contents(final))
        elif os.path.lexists(final) and not final.is_dir():
            cause = "is a file, which would be lost; choose a new folder"
            raise InputError(Fault(cause, str(target)))
        _try_place(final)


def check_file(
    target: Path,
    *,
    overwrite: bool,
    inputs: Iterable[AnyPath | None] = (),
    content: bytes | None = None,
) -> None:
    """Refuse a file that cannot be written, or is an input, or exists with other ``content``.

    What the command has read so far counts as its input. ``inputs`` adds what it has yet to read.
    """
    with writing(target):
        # A path such as absent/../in.csv names a file, though it does not exist as written.
        final = target if target.exists() else Path(os.path.realpath(target))
        if final.is_dir():
            raise InputError(Fault("is a folder, not a file", str(target)))
        if final.is_file():
            check_replaceable([final], inputs)
            if not overwrite and final.read_bytes() != content:
                cause = "exists; choose another name, or replace it with --overwrite"
                raise InputError(Fault(cause, str(target)))
        elif not final.exists():
            _try_place(final)


def check_replaceable(paths: Iterable[Path], inputs: Iterable[AnyPath | None] = ()) -> None:
    """Refuse files that are inputs under any name, or that another program holds open."""
    read = [Path(path) for path in (*inputs, *files_read()) if path and Path(path).exists()]
    for path in paths:
        if path.is_dir():
            check_replaceable(contents(path), read)
        elif path.is_file():
            if any(map(path.samefile, read)):
                raise InputError(Fault(_IS_INPUT, str(path)))
            try:
                path.open("r+b").close()
            except PermissionError:
                cause = "cannot be written: it is open in another program, or write-protected"
                raise InputError(Fault(cause, str(path))) from None


@contextmanager
def writing(target: Path) -> Iterator[None]:
    """Turn the system's refusal, such as a full disk, into one line that names the target."""
    try:
        yield
    except OSError as error:
        cause = f"cannot be written: {error.strerror or error}"
        raise InputError(Fault(cause, str(target))) from None


@contextmanager
def whole_folder(
    target: Path, *, overwrite: bool = False, kind: FolderKind | None = None
) -> Iterator[Path]:
    """Yield a scratch folder beside the target, and move it into place if all goes well.

    If only the move fails, the finished folder is kept, and the error says where.
    """
    check_target(target, overwrite=overwrite, kind=kind)
    final = Path(os.path.realpath(target))
    scratch = _scratch(final)
    try:
        with writing(target):
            scratch.mkdir(parents=True)
            yield scratch
        try:
            check_target(target, overwrite=overwrite, kind=kind)
            with writing(target):
                _swap(scratch, final)
        except InputError as error:
            kept = scratch
            with suppress(OSError):
                kept = scratch.rename(_free_name(final))
            raise _kept(error, kept) from None
    except BaseException as error:
        if not isinstance(error, _KeptElsewhere):
            shutil.rmtree(scratch, ignore_errors=True)
        raise


@contextmanager
def whole_file(target: Path) -> Iterator[Path]:
    """Yield a scratch path, and move it into place if all goes well."""
    scratch = target.with_name(f"{target.name}.part")
    try:
        yield scratch
        with scratch.open("r+b") as written:
            os.fsync(written.fileno())
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def write_file(
    content: str | bytes, target: Path, *, overwrite: bool, inputs: Iterable[AnyPath | None] = ()
) -> Path:
    """Write one file, whole or not at all, after ``check_file``. Text is written as UTF-8."""
    raw = content.encode("utf-8") if isinstance(content, str) else content
    check_file(target, overwrite=overwrite, inputs=inputs, content=raw)
    with writing(target):
        if target.exists() and not target.is_file():
            # A pipe or a device must be written to, not replaced.
            target.write_bytes(raw)
            return target
        final = Path(os.path.realpath(target))
        final.parent.mkdir(parents=True, exist_ok=True)
        with whole_file(final) as scratch:
            scratch.write_bytes(raw)
    return target


def save_or_keep(target: Path, *ways: Callable[[Path], object]) -> None:
    """Save in the first way. If that fails, save among the temporary files, and say where.

    Later ``ways`` are smaller ones, such as without a report, for when the first fails there too.
    """
    try:
        ways[0](target)
    except _KeptElsewhere:
        raise
    except InputError as error:
        for save in ways:
            with suppress(OSError):
                spare = Path(tempfile.mkdtemp(prefix="nordagri-"))
                try:
                    save(spare / "results")
                except InputError:
                    shutil.rmtree(spare)
                else:
                    raise _kept(error, spare / "results") from None
        raise


def _kept(error: InputError, place: Path) -> InputError:
    return _KeptElsewhere(f"{error}. The results are kept in {place}")


def _scratch(final: Path) -> Path:
    return final.with_name(f".{final.name[:20]}.{uuid.uuid4().hex[:8]}.part")


def _free_name(final: Path) -> Path:
    names = (final.with_name(f"{final.name}-{number}") for number in count(2))
    return next(name for name in names if not os.path.lexists(name))


def _try_place(final: Path) -> None:
    """Make the missing folders under a scratch name: only trying shows what a disk allows."""
    existing = next((parent for parent in final.parents if os.path.lexists(parent)), None)
    if existing is None:
        raise InputError(Fault("cannot be written: there is no such drive", str(final)))
    trial = _scratch(existing / "trial")
    try:
        (trial / final.relative_to(existing)).mkdir(parents=True)
    finally:
        shutil.rmtree(trial, ignore_errors=True)


def _swap(scratch: Path, final: Path) -> None:
    """Windows cannot rename onto a folder, so the old one steps aside first."""
    earlier = scratch.with_suffix(".old")
    if final.exists():
        final.rename(earlier)
    try:
        scratch.rename(final)
    except BaseException:
        if earlier.exists():
            earlier.rename(final)
        raise
    shutil.rmtree(earlier, ignore_errors=True)
