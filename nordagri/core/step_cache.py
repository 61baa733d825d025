"""Taking over the steps that a run has in common with the run before it."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from threading import local
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")
_PLAIN = (type(None), str, bytes, int, float, range, np.generic)


class LastRun(local):
    """The steps of a model's last run in each thread. It never holds more than that one run."""

    def __init__(self) -> None:
        self.steps: dict[bytes, Any] = {}

    def forget(self) -> None:
        """Free the memory. The next run then solves everything itself."""
        self.steps = {}


class StepCache:
    """One run's steps, such as its calibration and then each year.

    A step is taken from ``last`` if that run read the same in this step and in all before it. So a
    step must depend on nothing but what it ``reads`` and the earlier steps, and nothing may change
    its result afterwards. A run's numbers are then the same whatever ran before it.
    """

    def __init__(self, last: LastRun | None = None) -> None:
        self._last = last or LastRun()
        self._steps: dict[bytes, Any] = {}
        self._key = b""

    def step(self, reads: object, solve: Callable[[], T]) -> T:
        """The next step's result. ``reads`` may nest arrays, numbers, text and plain objects."""
        content: list[bytes] = []
        _write((self._key, reads), content)
        self._key = key = hashlib.sha256(b"".join(content)).digest()
        if key in self._last.steps:
            self._steps[key] = self._last.steps[key]
        else:
            # The runs part here, so the other's later steps can go before ours take up room.
            self._last.steps = self._steps
            self._steps[key] = solve()
        return self._steps[key]

    def detach(self) -> None:
        """Take steps from the run that is now the last, but leave that run in its place."""
        steps, self._last = self._last.steps, LastRun()
        self._last.steps = steps


def _write(value: Any, content: list[bytes]) -> None:
    """Add bytes that differ if the values do. Unlike a pickle, they ignore what is shared."""
    if isinstance(value, _PLAIN):
        content.append(f"{value!r},".encode())
    elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
        content += (f"{value.dtype.str}{value.shape}".encode(), value.tobytes())
    else:
        content.append(f"{type(value).__name__}(".encode())
        for part in _parts(value):
            _write(part, content)
        content.append(b")")


def _parts(value: Any) -> list[Any]:
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, Mapping):
        return [part for item in value.items() for part in item]
    if is_dataclass(value):
        return [getattr(value, field.name) for field in fields(value)]
    if callable(value) or not getattr(value, "__dict__", None):
        raise TypeError(f"a step cannot be recognised by a {type(value).__name__}")
    return _parts(vars(value))
