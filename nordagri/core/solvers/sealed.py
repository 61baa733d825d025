"""A compiled model that is never looked at again, and takes its numbers as arrays."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from nordagri.core.errors import SolveError
from nordagri.core.solvers.compiled import Compiled
from nordagri.core.solvers.numbers import Numbers, ParameterReader


class Sealed(Compiled):
    """Walking a large model's objects takes longer than a warm solve, so this does it once."""

    def __init__(self, model: Any) -> None:
        super().__init__(model)
        try:
            values, self._low, self._high = super()._read({})
            self._moving, parameters = self._bounds.moving()
        except (ArithmeticError, TypeError, ValueError) as error:
            raise SolveError(f"{model.name} cannot be sealed: {error}") from None
        self._coefficients = _Slots(model, self._parameters, values)
        self._limits = _Slots(model, parameters, parameters.read())

    def is_current(self) -> bool:
        """Later changes to the model do not count."""
        return True

    def positions(self, component: Any) -> np.ndarray:
        """As they were when first asked for."""
        known = self._positions.get(id(component))
        return known[1] if known else super().positions(component)

    def _read(self, numbers: Numbers) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        limits = np.stack([self._low, self._high], axis=1)
        limits[self._moving] = self._limits.filled(numbers)[:-1]
        if np.isnan(limits).any():
            column = np.isnan(limits).any(axis=1).argmax()
            raise ValueError(f"a bound of {self.variables[column].name} is not a number")
        low, high = limits.T.copy()
        return self._coefficients.filled(numbers), low, high


class _Slots:
    """Where the members of each mutable parameter stand among a reader's values."""

    def __init__(self, model: Any, reader: ParameterReader, values: np.ndarray) -> None:
        self._values = values
        self._places: dict[str, tuple[int, np.ndarray, np.ndarray]] = {}
        families = [family for family in model.component_objects(pyo.Param) if family.mutable]
        members = [id(family[key]) for family in families for key in family.index_set()]
        number = dict(zip(members, range(len(members)), strict=True))
        found = np.array([number.get(id(p), -1) for p in reader.parameters], dtype=np.int64)
        if (found < 0).any():
            slot = int(found.argmin())
            raise SolveError(
                f"a sealed problem can add and multiply parameters, but not compute "
                f"{str(reader.parameters[slot])[:80]}; give that a parameter of its own"
            )
        start = 0
        for family in families:
            size = len(family.index_set())
            slots = np.flatnonzero((start <= found) & (found < start + size))
            self._places[family.name] = size, slots, found[slots] - start
            start += size

    def filled(self, numbers: Numbers) -> np.ndarray:
        values = self._values.copy()
        for name, given in numbers.items():
            if name not in self._places:
                raise ValueError(f"there is no mutable parameter '{name}'")
            size, slots, members = self._places[name]
            if np.size(given) != size:
                raise ValueError(f"{name} takes {size} values, not {np.size(given)}")
            values[slots] = np.ravel(given)[members]
        return values
