"""The sweep folder: its record, its lock, and whether a sweep may be resumed in it."""

import errno
import json
import sys
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import IO, Any

from nordagri.core.errors import Fault, InputError
from nordagri.core.folder_kinds import REPORT_PAGE, REPORT_WORKBOOK, FolderKind, contents
from nordagri.core.folders import check_replaceable, whole_file
from nordagri.studies.sweep.journal import Journal

FORMAT_VERSION = 1
RECORD, JOURNAL, RESULTS = "sweep.json", "cases.log", "results.nc"
SUMMARY, CASES = "summary.csv", "cases.csv"
_LOCK = ".lock"
# results.nc marks a finished sweep, so it is the first to go and the last to come.
_DERIVED = (RESULTS, SUMMARY, CASES, REPORT_PAGE, REPORT_WORKBOOK)
_HARMLESS = {_LOCK, f"{RECORD}.part"}
_SWEEP = FolderKind("sweep", RECORD, ("versions", "design", "sample_hash"))

_MUST_MATCH = {
    "model": "the model",
    "versions": "the installed release",
    "changes": "the scenario",
    "tables": "the table",
    "data_hash": "the data",
    "design": "the design",
    "samples": "the number of samples",
    "seed": "the seed",
    "vary": "the varied inputs",
    "goal": "the goal",
    "sample_hash": "the drawn sample",
}
_ADDED_LATER = {"policy": "the policy", "years": "the number of years"}


def read_record(folder: Path) -> dict[str, Any]:
    """The record of a sweep folder written by this or any earlier release."""
    file = folder / RECORD
    if not file.is_file():
        raise InputError(Fault(f"not a sweep folder: it has no {RECORD}", str(folder)))
    try:
        record = json.loads(file.read_text(encoding="utf-8-sig"))
        if record["format_version"] > FORMAT_VERSION:
            raise InputError(Fault("written by a newer nordagri; upgrade to open it", str(file)))
        if absent := [key for key in _MUST_MATCH if key not in record]:
            raise ValueError(f"it has no '{absent[0]}'")
    except (OSError, ValueError, KeyError, TypeError, RecursionError) as error:
        raise InputError(Fault(f"damaged or edited: {error}", str(file))) from None
    return record


def clear_results(folder: Path) -> None:
    """Remove what was made from the journal, before the journal changes."""
    for name in _DERIVED:
        (folder / name).unlink(missing_ok=True)


@contextmanager
def claim(
    folder: Path, record: Mapping[str, Any], cases: int, *, overwrite: bool, is_kept: bool = True
) -> Iterator[Journal]:
    """Hold a new folder, or one with the same sweep in it, and open its journal."""
    text = json.dumps({"format_version": FORMAT_VERSION, **record}, indent=2, ensure_ascii=False)
    opened = None
    try:
        _check_folder(folder, overwrite)
        folder.mkdir(parents=True, exist_ok=True)
        with (folder / _LOCK).open("ab") as lock:
            _lock(lock, folder)
            journal = folder / JOURNAL
            if overwrite:
                clear_results(folder)
                journal.unlink(missing_ok=True)
            elif (folder / RESULTS).exists() or (journal.exists() and journal.stat().st_size):
                _refuse_changes(read_record(folder), json.loads(text), folder)
            with whole_file(folder / RECORD) as scratch:
                scratch.write_text(text + "\n", encoding="utf-8", newline="\n")
            with closing(Journal(journal, cases)) as opened:
                yield opened
    except OSError as error:
        cause = f"cannot be written: {error.strerror or error}"
        if opened and (finished := int(opened.finished.sum())) and is_kept:
            again = "the same command" + (" without --overwrite" if overwrite else "")
            cause += f". Its {finished:,} finished cases are kept in {folder}; {again} resumes"
        raise InputError(Fault(cause, str(error.filename or folder))) from None


def _check_folder(folder: Path, overwrite: bool) -> None:
    """A user's files may stand beside a sweep's own, since a sweep removes only what it made."""
    if not folder.exists():
        return
    names = {path.name for path in contents(folder)} - _HARMLESS if folder.is_dir() else {""}
    # A record that was copied here without its cases says nothing of the files beside it.
    is_stray = not overwrite and names & {*_DERIVED} and not names & {JOURNAL, RESULTS}
    if names and (is_stray or _SWEEP.read(folder) is None):
        cause = "exists, and holds something other than a sweep; choose a new folder"
        raise InputError(Fault(cause, str(folder)))
    check_replaceable(folder / name for name in _DERIVED)


def _lock(file: IO[bytes], folder: Path) -> None:
    """The system frees this lock when the process ends, so a killed sweep leaves none behind."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        cause = "another sweep is running in this folder"
        if error.errno not in (errno.EACCES, errno.EAGAIN):
            cause = f"its file system has no locks ({error.strerror}); choose another disk"
        raise InputError(Fault(cause, str(folder))) from None


def _refuse_changes(earlier: Mapping[str, Any], now: Mapping[str, Any], folder: Path) -> None:
    changed: list[str] = []
    for key, words in (_ADDED_LATER | _MUST_MATCH).items():
        old, new = earlier.get(key), now[key]
        # A hash says little when a plainer difference already explains it.
        if old == new or (changed and (key.endswith("_hash") or earlier["model"] != now["model"])):
            continue
        if key in ("tables", "versions") and isinstance(old, dict):
            names = [name for name in {**old, **new} if old.get(name) != new.get(name)]
            words += f" ({', '.join(names)})"
        changed.append(words)
    if changed:
        cause = (
            f"holds a sweep that differs from this one in {', '.join(changed)}, so it cannot be "
            "resumed; choose a new folder, or start again with --overwrite"
        )
        raise InputError(Fault(cause, str(folder)))
