"""A checked answer, read by the Pyomo model's own variables and constraints."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from nordagri.core.solvers.compiled import Compiled

ZERO = 1e-7
"""Interior-point solvers leave tiny false activities; a value below this is reported as zero."""


@dataclass(frozen=True, eq=False)
class Solution:
    """Values and duals. Indexed components give arrays in the order of their ``keys()``.

    A dual is the change in the optimal objective, as the model states it, per unit rise in the
    constraint's constant side.
    """

    objective: float
    solver: str
    optimality_error: float
    seconds: float
    _compiled: Compiled = field(repr=False)
    _x: np.ndarray = field(repr=False)
    _duals: np.ndarray = field(repr=False)
    _reduced_costs: np.ndarray = field(repr=False)

    def value(self, variable: Any) -> Any:
        """A variable's value. One that occurs in no expression is zero."""
        cleaned = np.where(np.abs(self._x) < ZERO, 0.0, self._x)
        return _pick(variable, self._compiled.columns, cleaned)

    def dual(self, constraint: Any) -> Any:
        """A constraint's dual. An inactive constraint's is zero."""
        return _pick(constraint, self._compiled.rows, self._duals)

    def reduced_cost(self, variable: Any) -> Any:
        """The change in the objective per unit rise in the bound that a variable rests on."""
        return _pick(variable, self._compiled.columns, self._reduced_costs)

    def load(self) -> None:
        """Write the values into the Pyomo variables, so that ``pyo.value`` works on expressions."""
        for variable, value in zip(self._compiled.variables, self._x.tolist(), strict=True):
            if not variable.fixed:
                variable.set_value(0.0 if abs(value) < ZERO else value, skip_validation=True)

    def record(self) -> dict[str, Any]:
        """The solve as a run folder keeps it."""
        return {"name": self.solver, "optimality_error": self.optimality_error}


def _pick(component: Any, positions: Mapping[int, int], values: np.ndarray) -> Any:
    if not component.is_indexed():
        return float(values[positions[id(component)]]) if id(component) in positions else 0.0
    found = np.array([positions.get(id(data), -1) for data in component.values()], dtype=np.int64)
    return np.append(values, 0.0)[found]
