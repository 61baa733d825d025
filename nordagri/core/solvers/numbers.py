"""Reading a Pyomo model's present numbers quickly.

Pyomo's public accessors check every value, which for a large model takes a third as long as the
solve. These read the stored attributes, and use the accessors if a Pyomo release lacks them.
"""

from collections.abc import Sequence
from itertools import chain
from operator import attrgetter, is_
from typing import Any

import numpy as np

_STORED_VALUE = attrgetter("_value")
_STORED_BOUNDS = attrgetter("_lb", "_ub", "_fixed", "_domain")
_CONSTANT = (type(None), int, float)


class ParameterReader:
    """Parameters, and functions of parameters, as an array with a last 1 that pads short terms."""

    def __init__(self, parameters: Sequence[Any]) -> None:
        stored = np.array([p.is_parameter_type() and hasattr(p, "_value") for p in parameters])
        self._size = len(parameters)
        self._stored, self._computed = np.flatnonzero(stored), np.flatnonzero(stored == 0)
        self._plain = [parameters[i] for i in self._stored.tolist()]
        self._functions = [parameters[i] for i in self._computed.tolist()]

    def read(self) -> np.ndarray:
        """The present values."""
        values = np.ones(self._size + 1)
        values[self._stored] = np.fromiter(map(_STORED_VALUE, self._plain), float, len(self._plain))
        values[self._computed] = [function() for function in self._functions]
        return values


class BoundReader:
    """Variables' bounds. Only those that can have moved since the last reading are read again."""

    def __init__(self, variables: Sequence[Any]) -> None:
        self._variables = variables
        self._seen: list[Any] | None = None
        self._moving: list[int] = []
        self._limits = np.empty((len(variables), 2))

    def read(self) -> tuple[np.ndarray, np.ndarray]:
        """The lower and the upper bounds. A fixed variable has its value as both."""
        try:
            stored = list(chain.from_iterable(map(_STORED_BOUNDS, self._variables)))
        except AttributeError:
            stored = None
        if stored is not None and self._seen is not None and all(map(is_, stored, self._seen)):
            self._update(self._moving)
        else:
            self._update(list(range(len(self._variables))))
            self._seen = stored
            self._moving = [
                i
                for i, (low, high, fixed, _) in enumerate(
                    zip(*[iter(stored or ())] * 4, strict=True)
                )
                if fixed or not (isinstance(low, _CONSTANT) and isinstance(high, _CONSTANT))
            ]
        low, high = self._limits.T
        return np.where(np.isnan(low), -np.inf, low), np.where(np.isnan(high), np.inf, high)

    def _update(self, positions: list[int]) -> None:
        chosen = map(self._variables.__getitem__, positions)
        limits = [(float(v.value),) * 2 if v.fixed else v.bounds for v in chosen]
        self._limits[positions] = np.array(limits, dtype=float).reshape(-1, 2)
