"""A user's file or folder, with the options that settle how it is read."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from nordagri.core.errors import InputError

__all__ = ["InputPath"]

_READ: ContextVar[set[Path]] = ContextVar("files_read")


@dataclass(frozen=True)
class InputPath:
    """Stands in for a plain path wherever a file could be read in two ways.

    ``decimal`` is ``"."`` or ``","``. ``encoding`` is a Python codec name. ``sheet`` names
    the sheet to read, where the file is a workbook. Given for a folder, ``decimal`` and
    ``encoding`` apply only to those of its files that leave them in doubt.
    """

    path: str | Path
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark is '.' or ',', not '{self.decimal}'")

    def __fspath__(self) -> str:
        return str(self.path)

    def __str__(self) -> str:
        return str(self.path)

    def __truediv__(self, name: str) -> "InputPath":
        return _FolderFile(Path(self.path) / name, self.decimal, self.encoding, sheet=self.sheet)


class _FolderFile(InputPath):
    """A file whose options were given for its whole folder."""


AnyPath = str | Path | InputPath


def input_path(path: AnyPath) -> InputPath:
    """Give a plain path the default options."""
    return path if isinstance(path, InputPath) else InputPath(path)


def options_bind(path: InputPath) -> bool:
    """Whether the options were given for this very file, and so overrule what it shows.

    A folder often holds one file saved from Excel among untouched copies of the bundled ones.
    """
    return not isinstance(path, _FolderFile)


@contextmanager
def guarding_inputs() -> Iterator[None]:
    """Remember the files that one command reads, so that none of its outputs replaces them."""
    token = _READ.set(set())
    try:
        yield
    finally:
        _READ.reset(token)


def files_read() -> set[Path]:
    """The files read so far under ``guarding_inputs``. A reader adds to them."""
    return _READ.get(set())
