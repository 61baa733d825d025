"""Writing the stored formats: ``results.nc``, ``summary.csv`` and ``run.json``."""

import io
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import pandas as pd
import xarray as xr

from nordagri.core.csv_output import write_csv
from nordagri.core.version import __version__

FORMAT_VERSION = 1
RUN_FILES = ("results.nc", "summary.csv", "run.json")


class _Spilling(io.RawIOBase):
    """A file that carries on in memory if the disk refuses a write, and keeps the error."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self.error: OSError | None = None

    def readinto(self, buffer: Any) -> int:
        data = self._stream.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return self._stream.seek(offset, whence)

    def write(self, data: Any) -> int:
        start, rest = self._stream.tell(), memoryview(data)
        try:
            while rest:
                rest = rest[self._stream.write(rest) :]
        except OSError as error:
            self._spill(error, start)
            self._stream.write(data)
        return len(data)

    def truncate(self, size: int | None = None) -> int:
        try:
            return self._stream.truncate(size)
        except OSError as error:
            self._spill(error, self._stream.tell())
            return self._stream.truncate(size)

    def _spill(self, error: OSError, position: int) -> None:
        self._stream.seek(0)
        self._stream, self.error = io.BytesIO(self._stream.read()), error
        self._stream.seek(position)


@contextmanager
def netcdf_stream(file: Path) -> Iterator[Any]:
    """A new file for HDF5, which crashes the process if it ever sees a write fail."""
    with file.open("w+b", buffering=0) as disk:
        stream = _Spilling(disk)
        try:
            yield stream
        finally:
            if stream.error:
                raise stream.error


def write_run(
    folder: Path, record: Mapping[str, Any], summary: pd.DataFrame, data: xr.Dataset
) -> None:
    """Write a run's three files into a folder."""
    write_record(record, folder / "run.json")
    write_csv(summary, folder / "summary.csv")
    with netcdf_stream(folder / "results.nc") as stream:
        data.to_netcdf(stream, engine="h5netcdf")


def write_record(record: Mapping[str, Any], file: Path) -> None:
    """Write JSON, headed by the versions of the format and the package."""
    head = {"format_version": FORMAT_VERSION, "nordagri_version": __version__}
    text = json.dumps({**head, **record}, indent=2, ensure_ascii=False, default=_plain)
    file.write_text(text + "\n", encoding="utf-8", newline="\n")


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else str(value)
