"""The journal of finished cases: one line each, appended at once, with a checksum.

A line is eight hexadecimal digits, the CRC-32 of the rest, then a space and a JSON object. It holds
either a case or a ``layout``: the names of the values, written once for all cases that share them.
"""

import hashlib
import json
import math
import os
import time
import zlib
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from nordagri.studies.sweep.definition import Output
from nordagri.studies.sweep.job import Outcome

_SYNC_SECONDS = 1.0
_ABSENT = -1


class Journal:
    """Keeps in memory only where each case stands in the file. A later line replaces an earlier."""

    def __init__(self, path: Path, cases: int) -> None:
        self._file = path.open("a+b")
        self._offsets = np.full(cases, _ABSENT)
        self._layouts: dict[str, int] = {}
        self._synced = time.monotonic()
        self._outputs = lru_cache(maxsize=8)(self._read_layout)
        self.solved = np.zeros(cases, dtype=bool)
        self.damaged = 0
        self._scan()

    @property
    def finished(self) -> np.ndarray:
        """For each case, whether it has an outcome."""
        return self._offsets != _ABSENT

    def add(self, outcome: Outcome) -> None:
        """Once this returns, the case survives the death of the process."""
        entry: dict[str, Any] = {
            "case": outcome.number,
            "inputs": outcome.inputs,
            "solved": outcome.solved,
            "message": outcome.message,
        }
        if outcome.solved:
            layout = hashlib.sha256(json.dumps(outcome.outputs).encode()).hexdigest()[:16]
            if layout not in self._layouts:
                self._layouts[layout] = self._append({"layout": layout, "outputs": outcome.outputs})
            entry["layout"] = layout
            entry["values"] = [None if math.isnan(value) else value for value in outcome.values]
        self._offsets[outcome.number] = self._append(entry)
        self.solved[outcome.number] = outcome.solved
        # Against a power cut. Doing so for every quick case would leave the workers waiting.
        if time.monotonic() - self._synced > _SYNC_SECONDS:
            os.fsync(self._file.fileno())
            self._synced = time.monotonic()

    def read(self, number: int) -> Outcome:
        """A finished case."""
        entry = self._entry(int(self._offsets[number]))
        head = number, tuple(entry["inputs"]), entry["solved"], entry["message"]
        if not entry["solved"]:
            return Outcome(*head)
        values = [math.nan if value is None else value for value in entry["values"]]
        return Outcome(*head, self._outputs(entry["layout"]), values)

    def close(self) -> None:
        """Write out, and let go of the file."""
        with self._file:
            os.fsync(self._file.fileno())

    def _read_layout(self, layout: str) -> tuple[Output, ...]:
        return tuple(Output(*row) for row in self._entry(self._layouts[layout])["outputs"])

    def _entry(self, offset: int) -> Any:
        self._file.seek(offset)
        return _decode(self._file.readline())

    def _append(self, entry: dict[str, Any]) -> int:
        body = json.dumps(entry, separators=(",", ":")).encode()
        offset = self._file.seek(0, os.SEEK_END)
        self._file.write(b"%08x %s\n" % (zlib.crc32(body), body))
        self._file.flush()
        return offset

    def _scan(self) -> None:
        self._file.seek(0)
        offset = 0
        for line in self._file:
            if not line.endswith(b"\n"):
                self.damaged += 1
                self._file.truncate(offset)
                break
            entry = _decode(line)
            if entry is None:
                self.damaged += 1
            elif "outputs" in entry:
                self._layouts[entry["layout"]] = offset
            elif entry["case"] < len(self.solved) and (
                not entry["solved"] or entry["layout"] in self._layouts
            ):
                self._offsets[entry["case"]] = offset
                self.solved[entry["case"]] = entry["solved"]
            offset += len(line)


def _decode(line: bytes) -> Any:
    checksum, _, body = line.rstrip(b"\r\n").partition(b" ")
    return json.loads(body) if body and checksum == b"%08x" % zlib.crc32(body) else None
