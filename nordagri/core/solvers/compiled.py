"""A Pyomo model compiled once, from which the matrices follow for any parameter values."""

from operator import is_
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC
from scipy import sparse

from nordagri.core.errors import SolveError
from nordagri.core.solvers.form import Form
from nordagri.core.solvers.numbers import BoundReader, ParameterReader
from nordagri.core.solvers.polynomial import Coefficients, Expander

_Entry = tuple[int, int, float, tuple[int, ...]]


def _active(model: Any, kind: Any) -> list[Any]:
    # Much quicker than component_data_objects, and this runs before every solve.
    found = model.component_objects(kind, active=True)
    return [data for part in found for data in part.values() if getattr(data, "active", True)]


def _structure(model: Any) -> list[Any]:
    """The objects that would differ if anything but a number had changed."""
    parts = [
        data
        for kind in (pyo.Objective, pyo.Constraint, pyo.Expression)
        for data in _active(model, kind)
    ]
    return parts + [part.expr for part in parts]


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
        if discrete := [v.name for v in self.variables if not v.is_continuous()]:
            raise SolveError(f"variable {discrete[0]} is not continuous")

    @property
    def sign(self) -> float:
        """What turns the model's objective into one to minimise."""
        return -1.0 if self._objective.sense == pyo.maximize else 1.0

    def is_current(self) -> bool:
        """Whether only numbers have changed since the model was compiled."""
        now, then = _structure(self._model), self._compiled_from
        return len(now) == len(then) and all(map(is_, now, then))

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

    def evaluate(self) -> tuple[Form, float]:
        """The minimisation at today's parameter values and bounds, and its constant term."""
        try:
            values = self._parameters.read()
            low, high = self._bounds.read()
        except (ArithmeticError, TypeError, ValueError) as error:
            raise SolveError(f"a parameter of {self._model.name} has no value: {error}") from None
        n, m = len(self.variables), len(self.constraints)
        quadratic, matrix = self._quadratic, self._matrix
        half = sparse.csc_matrix(
            (self.sign * quadratic.values(values), (quadratic.rows, quadratic.columns)), (n, n)
        )
        form = Form(
            P=(half + half.T).tocsc(),
            c=self.sign * self._linear.vector(values, n),
            A=sparse.csr_matrix((matrix.values(values), (matrix.rows, matrix.columns)), (m, n)),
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
