"""A Pyomo model compiled once, from which the matrices follow for any parameter values."""

from itertools import chain
from operator import is_
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC

from nordagri.core.errors import SolveError
from nordagri.core.solvers.form import Form, Pattern
from nordagri.core.solvers.numbers import (
    BoundReader,
    Numbers,
    ParameterReader,
    assign,
    members,
    rules,
)
from nordagri.core.solvers.polynomial import Coefficients, Expander

_Entry = tuple[int, int, float, tuple[int, ...]]


def _active(model: Any, kind: Any) -> list[Any]:
    found = model.component_objects(kind, active=True)
    return [data for part in found for data in part.values() if getattr(data, "active", True)]


def _structure(model: Any) -> list[Any]:
    """The objects that would differ if anything but a number had changed."""
    found = model.component_objects((pyo.Objective, pyo.Constraint, pyo.Expression), active=True)
    return list(chain.from_iterable(map(rules, found)))


def _same(now: list[Any], then: list[Any]) -> bool:
    return len(now) == len(then) and all(map(is_, now, then))


class Compiled:
    """The model's coefficients as functions of its mutable parameters."""

    def __init__(self, model: Any) -> None:
        objectives = _active(model, pyo.Objective)
        if len(objectives) != 1:
            raise SolveError(f"a model needs one active objective, and has {len(objectives)}")
        self._model = model
        self._compiled_from = _structure(model)
        self._objective = objectives[0]
        self._expander = Expander()
        self.constraints = _active(model, pyo.Constraint)
        self.rows = {id(constraint): row for row, constraint in enumerate(self.constraints)}
        with PauseGC():
            self._compile_objective()
            self._compile_constraints()
        self.variables = self._expander.variables
        self.columns = self._expander.columns
        self._parameters = ParameterReader(self._expander.parameters)
        self._bounds = BoundReader(self.variables)
        self._positions: dict[int, tuple[list[Any], np.ndarray]] = {}
        n, half = len(self.variables), self._quadratic
        both = np.concatenate([half.rows, half.columns]), np.concatenate([half.columns, half.rows])
        self._hessian = Pattern(*both, (n, n))
        self._jacobian = Pattern(self._matrix.rows, self._matrix.columns, (len(self.rows), n))
        self.families = np.array([row.parent_component().local_name for row in self.constraints])
        if discrete := [v.name for v in self.variables if not v.is_continuous()]:
            raise SolveError(f"variable {discrete[0]} is not continuous")

    @property
    def sign(self) -> float:
        """What turns the model's objective into one to minimise."""
        return -1.0 if self._objective.sense == pyo.maximize else 1.0

    def is_current(self) -> bool:
        """Whether only numbers have changed since the model was compiled."""
        return _same(_structure(self._model), self._compiled_from)

    def positions(self, component: Any) -> np.ndarray:
        """The columns or rows of an indexed component, with -1 for a member that has none."""
        now = members(component)
        then, found = self._positions.get(id(component), ([], np.empty(0, dtype=np.int64)))
        if not _same(now, then):
            places = self.columns if component.ctype is pyo.Var else self.rows
            found = np.array([places.get(id(data), -1) for data in component.values()], np.int64)
            self._positions[id(component)] = now, found
        return found

    def _compile_objective(self) -> None:
        by_degree: list[list[_Entry]] = [[], [], []]
        for number, slots, columns in self._expander.expand(self._objective.expr):
            if len(columns) > 2:
                raise SolveError("the objective is of higher degree than quadratic")
            row, column = (*columns, 0, 0)[:2]
            by_degree[len(columns)].append((row, column, number, slots))
        self._offset, self._linear, self._quadratic = map(Coefficients, by_degree)

    def _compile_constraints(self) -> None:
        matrix: list[_Entry] = []
        bounds: tuple[list[_Entry], list[_Entry]] = ([], [])
        for row, constraint in enumerate(self.constraints):
            low, body, high = constraint.to_bounded_expression()
            constants: list[_Entry] = []
            for number, slots, columns in self._expander.expand(body):
                if len(columns) > 1:
                    raise SolveError(f"constraint {constraint.name} is not linear")
                if columns:
                    matrix.append((row, columns[0], number, slots))
                else:
                    constants.append((row, 0, -number, slots))
            for entries, bound, none in zip(bounds, (low, high), (-np.inf, np.inf), strict=True):
                terms = self._expander.expand(none if bound is None else bound)
                if any(columns for _, _, columns in terms):
                    raise SolveError(f"a bound of constraint {constraint.name} holds a variable")
                entries += [(row, 0, number, slots) for number, slots, _ in terms] + constants
        self._matrix = Coefficients(matrix)
        self._row_low, self._row_high = map(Coefficients, bounds)

    def _read(self, numbers: Numbers) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The parameters' values, and the variables' lower and upper bounds."""
        for name, values in numbers.items():
            if (parameter := self._model.find_component(name)) is None:
                raise ValueError(f"there is no mutable parameter '{name}'")
            assign(parameter, values)
        return self._parameters.read(), *self._bounds.read()

    def evaluate(self, numbers: Numbers | None = None) -> tuple[Form, float]:
        """The minimisation at today's parameter values and bounds, and its constant term."""
        try:
            values, low, high = self._read(numbers or {})
        except (ArithmeticError, TypeError, ValueError) as error:
            raise SolveError(f"a parameter of {self._model.name} has no value: {error}") from None
        n, m = len(self.variables), len(self.constraints)
        form = Form(
            P=self._hessian.filled(np.tile(self.sign * self._quadratic.values(values), 2)).T,
            c=self.sign * self._linear.vector(values, n),
            A=self._jacobian.filled(self._matrix.values(values)),
            row_low=self._row_low.vector(values, m),
            row_high=self._row_high.vector(values, m),
            low=low,
            high=high,
        )
        self._refuse_non_finite(form)
        return form, self.sign * float(self._offset.vector(values, 1)[0])

    def _refuse_non_finite(self, form: Form) -> None:
        ones = np.ones(len(self.variables))
        columns = ~np.isfinite(form.c + abs(form.P) @ ones)
        rows = ~np.isfinite(abs(form.A) @ ones) | np.isnan(form.row_low) | np.isnan(form.row_high)
        for broken, parts in ((columns, self.variables), (rows, self.constraints)):
            if broken.any():
                name = parts[int(np.argmax(broken))].name
                raise SolveError(f"a coefficient of {name} is not a finite number")
