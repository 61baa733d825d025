"""Replies on disk, each in a file named by a hash of its request."""

import hashlib
import json
import math
import time
import uuid
import warnings
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Cache:
    """Without a folder it keeps nothing. A fault in it never stops a download."""

    folder: Path | None

    def get(self, request: Any, max_age: float = math.inf) -> bytes | None:
        """The stored reply, if it is whole and at most ``max_age`` seconds old."""
        if self.folder is None:
            return None
        file = self.folder / _name(request)
        try:
            age = time.time() - file.stat().st_mtime
            digest, _, reply = file.read_bytes().partition(b"\n")
        except OSError:
            return None
        # BULK leaves out zeros, so a shortened file would read as a table with more of them.
        return reply if age <= max_age and digest == _digest(reply) else None

    def put(self, request: Any, reply: bytes) -> None:
        """Store a reply, whole or not at all."""
        if self.folder is None:
            return
        scratch = self.folder / f".{uuid.uuid4().hex}.part"
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            with scratch.open("wb") as stream:
                stream.writelines((_digest(reply), b"\n", reply))
            scratch.replace(self.folder / _name(request))
        except OSError as error:
            warnings.warn(
                f"cannot write the cache in {self.folder}: {error.strerror}", stacklevel=2
            )
        finally:
            with suppress(OSError):
                scratch.unlink()


def _digest(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest().encode("ascii")


def _name(request: Any) -> str:
    return f"{_digest(json.dumps(request).encode('ascii'))[:32].decode()}.reply"
