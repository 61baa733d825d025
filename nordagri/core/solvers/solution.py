"""A checked answer, read by the Pyomo model's own variables and constraints."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from nordagri.core.solvers.compiled import Compiled
from nordagri.core.solvers.form import ZERO


@dataclass(frozen=True, eq=False)
class Solution:
    """Values and duals. Indexed components give arrays in the order of their ``keys()``.

    A dual is the change in the optimal objective, as the model states it, per unit rise in the
    constraint's constant side. Where it is not unique, it is the one nearest zero.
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
        return self._pick(variable, self._compiled.columns, self._cleaned)

    def dual(self, constraint: Any) -> Any:
        """A constraint's dual. An inactive constraint's is zero."""
        return self._pick(constraint, self._compiled.rows, self._duals)

    def reduced_cost(self, variable: Any) -> Any:
        """The change in the objective per unit rise in the bound that a variable rests on."""
        return self._pick(variable, self._compiled.columns, self._reduced_costs)

    def load(self) -> None:
        """Write the values into the Pyomo variables, so that ``pyo.value`` works on expressions."""
        for variable, value in zip(self._compiled.variables, self._x.tolist(), strict=True):
            if not variable.fixed:
                variable.set_value(0.0 if abs(value) < ZERO else value, skip_validation=True)

    def record(self) -> dict[str, Any]:
        """The solve as a run folder keeps it."""
        return {"name": self.solver, "optimality_error": self.optimality_error}

    @cached_property
    def _cleaned(self) -> np.ndarray:
        return np.where(np.abs(self._x) < ZERO, 0.0, self._x)

    def _pick(self, component: Any, places: dict[int, int], values: np.ndarray) -> Any:
        if not component.is_indexed():
            return float(values[places[id(component)]]) if id(component) in places else 0.0
        return np.append(values, 0.0)[self._compiled.positions(component)]
