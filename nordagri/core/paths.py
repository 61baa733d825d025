"""A user's file or folder, with the options that settle how it is read."""

from collections.abc import Iterator, Sequence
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
    the sheet to read, where the file is a workbook. ``dash`` says what ``-`` means among the
    values: ``"zero"`` or ``"missing"``. ``labels`` and ``values`` name columns for ``read_frame``.
    Given for a folder, the options hold for each of its files.
    """

    path: str | Path
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = field(default=None, kw_only=True)
    dash: str | None = field(default=None, kw_only=True)
    labels: Sequence[str] = field(default=(), kw_only=True)
    values: Sequence[str] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark is '.' or ',', not '{self.decimal}'")
        if self.dash not in (None, "zero", "missing"):
            raise InputError(f"a dash means 'zero' or 'missing', not '{self.dash}'")
        for option in ("labels", "values"):
            names = getattr(self, option)
            names = [names] if isinstance(names, str) else names
            object.__setattr__(self, option, tuple(map(str, names)))

    def __fspath__(self) -> str:
        return str(self.path)

    def __str__(self) -> str:
        return str(self.path)

    def __truediv__(self, name: str) -> "InputPath":
        return _FolderFile(**vars(self) | {"path": Path(self.path) / name})


class _FolderFile(InputPath):
    """A file whose options were given for its whole folder."""


AnyPath = str | Path | InputPath


def input_path(path: AnyPath) -> InputPath:
    """Give a plain path the default options."""
    return path if isinstance(path, InputPath) else InputPath(path)


def options_bind(path: InputPath) -> bool:
    """Whether the options were given for this very file.

    A folder often holds one file saved from Excel among untouched copies of the bundled ones.
    Its options then spare those: UTF-8 text, and commas between cells with plain decimal points.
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
