"""Reading and writing a Pyomo model's present numbers quickly.

Pyomo's public accessors check every value, which for a large model takes longer than a warm
solve. These use the stored attributes, and the accessors if a Pyomo release lacks them.
"""

from collections.abc import Mapping, Sequence
from itertools import chain
from operator import attrgetter, is_
from typing import Any

import numpy as np
import pyomo.environ as pyo

Numbers = Mapping[str, Any]
"""Arrays by the name of a mutable parameter, each in the order of its keys."""

_STORED_VALUE = attrgetter("_value")
_STORED_BOUNDS = attrgetter("_lb", "_ub", "_fixed", "_domain")
_BOUNDS = attrgetter("lower", "upper", "fixed", "domain")
_STORED_RULE, _STORED_ACTIVE = attrgetter("_expr"), attrgetter("_active")
_CONSTANT = (type(None), int, float)


def members(component: Any) -> list[Any]:
    """A component's members, in the order in which they are stored."""
    stored = getattr(component, "_data", None)
    return list((stored if isinstance(stored, dict) else component).values())


def rules(component: Any) -> list[Any]:
    """The members of a constraint or objective, what each says, and whether it is active."""
    parts = members(component)
    try:
        return [*parts, *map(_STORED_RULE, parts), *map(_STORED_ACTIVE, parts)]
    except AttributeError:
        return [x for part in parts for x in (part, part.expr, getattr(part, "active", True))]


def assign(parameter: Any, values: Any) -> None:
    """Give a mutable indexed Pyomo parameter an array of values, in the order of its keys."""
    numbers, keys = np.asarray(values, dtype=float).ravel().tolist(), list(parameter.index_set())
    if len(numbers) != len(keys):
        raise ValueError(f"{parameter.name} takes {len(keys)} values, not {len(numbers)}")
    stored = getattr(parameter, "_data", {})
    if list(stored) == keys and hasattr(next(iter(stored.values()), None), "_value"):
        for data, number in zip(stored.values(), numbers, strict=True):
            data._value = number
    else:
        parameter.store_values(dict(zip(keys, numbers, strict=True)), check=False)


class ParameterReader:
    """Parameters, and functions of parameters, as an array with a last 1 that pads short terms."""

    def __init__(self, parameters: Sequence[Any]) -> None:
        stored = np.array([p.is_parameter_type() and hasattr(p, "_value") for p in parameters])
        self.parameters = parameters
        self._stored, self._computed = np.flatnonzero(stored), np.flatnonzero(stored == 0)
        self._plain = [parameters[i] for i in self._stored.tolist()]
        self._functions = [parameters[i] for i in self._computed.tolist()]

    def read(self) -> np.ndarray:
        """The present values."""
        values = np.ones(len(self.parameters) + 1)
        values[self._stored] = np.fromiter(map(_STORED_VALUE, self._plain), float, len(self._plain))
        values[self._computed] = [function() for function in self._functions]
        return values


class BoundReader:
    """Variables' bounds. Only those that can have moved since the last reading are read again."""

    def __init__(self, variables: Sequence[Any]) -> None:
        self._variables = variables
        self._seen: list[Any] | None = None
        self._limits = np.empty((len(variables), 2))

    def read(self) -> tuple[np.ndarray, np.ndarray]:
        """The lower and the upper bounds. A fixed variable has its value as both."""
        try:
            stored = list(chain.from_iterable(map(_STORED_BOUNDS, self._variables)))
        except AttributeError:
            stored = None
        if stored is None or self._seen is None or not all(map(is_, stored, self._seen)):
            self._seen = None
            self._ask(list(range(len(self._variables))))
            self._sort(stored or list(chain.from_iterable(map(_BOUNDS, self._variables))))
            self._seen = stored
        else:
            values = self._parameters.read()[:-1]
            self._limits[self._columns, self._sides] = values
            # Pyomo has the word on a bound that is no number, or infinite on the wrong side.
            odd = ~np.isfinite(values) & (values != np.where(self._sides, np.inf, -np.inf))
            self._ask(self._asked + self._columns[odd].tolist())
        low, high = self._limits.T
        return np.where(np.isnan(low), -np.inf, low), np.where(np.isnan(high), np.inf, high)

    def moving(self) -> tuple[tuple[np.ndarray, np.ndarray], ParameterReader]:
        """The columns and sides of the bounds that were parameters when read, and their reader."""
        for variable in map(self._variables.__getitem__, self._asked):
            if not variable.fixed:
                raise ValueError(f"{variable.name} has a parameter as a bound, so make it Reals")
        return (self._columns, self._sides), self._parameters

    def _sort(self, stored: list[Any]) -> None:
        """Find the bounds that are just parameters, and the other ones that can move."""
        self._asked: list[int] = []
        places, parameters = [], []
        for i, (low, high, fixed, domain) in enumerate(zip(*[iter(stored)] * 4, strict=True)):
            if not fixed and isinstance(low, _CONSTANT) and isinstance(high, _CONSTANT):
                continue
            if fixed or domain is not pyo.Reals:
                self._asked.append(i)
                continue
            for side, bound in enumerate((low, high)):
                if hasattr(bound, "is_parameter_type"):
                    places.append((i, side))
                    parameters.append(bound)
        self._columns, self._sides = np.array(places, dtype=np.int64).reshape(-1, 2).T
        self._parameters = ParameterReader(parameters)

    def _ask(self, positions: list[int]) -> None:
        chosen = map(self._variables.__getitem__, positions)
        limits = [(float(v.value),) * 2 if v.fixed else v.bounds for v in chosen]
        self._limits[positions] = np.array(limits, dtype=float).reshape(-1, 2)
