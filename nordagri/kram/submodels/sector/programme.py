"""The sector submodel's Pyomo model. It is built once, and given new numbers for each solve.

Callers speak in hectares, head, tonnes, kilograms and DKK. Inside, every quantity is in thousands
and money in millions, which keeps the solver's numbers near 1.
"""

from collections.abc import Callable, Mapping
from copy import copy
from threading import local
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC

from nordagri.core.extension import Extend, Extension
from nordagri.core.solvers import Problem, Solution, WarmStart, assign
from nordagri.kram.inputs.layout import HORIZON
from nordagri.kram.inputs.schema.sets import INDICATORS
from nordagri.kram.submodels.sector.constraints import FAMILIES
from nordagri.kram.submodels.sector.own_rules import Rule, rules_of
from nordagri.kram.submodels.sector.shape import Index, Shape
from nordagri.kram.submodels.sector.symbols import AMOUNTS, PARAMETERS, VARIABLES

_THOUSAND = 1000.0
_NO_DUAL = 1e-7  # what an interior-point solver leaves on a row that does not bind
_POLICIES = tuple(name for name, family in FAMILIES.items() if family.is_policy)
Numbers = np.ndarray | float


class Variable(NamedTuple):
    """What a family of variables earns, ``gain * x - slope * x² / 2`` DKK a year, and its bounds.

    The gain is the sum of the ``terms``, which are named as in ``profit.TERMS``.
    """

    terms: Mapping[str, Numbers] = {}
    slope: Numbers | None = None
    low: Numbers | None = 0.0
    high: Numbers | None = None

    @property
    def gain(self) -> Numbers:
        """DKK for the first unit."""
        return sum(self.terms.values(), 0.0)


class Programme:
    """All groups and three years in one quadratic programme."""

    def __init__(self, shape: Shape, discount_factor: float, solver: str | None = None) -> None:
        self.shape, self.solver = shape, solver
        self.key = (shape.digest, discount_factor, solver)
        self.solves: list[dict[str, Any]] = []
        self.extension: Extension | None = None
        self.own_rules: list[Rule] = []
        self._warm = WarmStart()
        self._discount = discount_factor ** np.arange(HORIZON)
        self._model = pyo.ConcreteModel(name="the sector submodel")
        self._problem: Problem | None = None
        self._indexes: dict[str, Index] = {}
        self._over: dict[str, str] = {}
        self._numbers: dict[str, np.ndarray] = {}

    def load(self, variables: Mapping[str, Variable], parameters: Mapping[str, Numbers]) -> None:
        """Give each declared symbol its numbers. The first call also builds the model."""
        for name, symbol in PARAMETERS.items():
            values = parameters[name]
            self._set(name, symbol.axes, values / _THOUSAND if name in AMOUNTS else values)
        for name, symbol in VARIABLES.items():
            variable, over = variables[name], symbol.axes
            discount = self._discounts(getattr(self.shape, over))
            self._set(f"{name}_gain", over, variable.gain * discount / _THOUSAND)
            if variable.slope is not None:
                self._set(f"{name}_square", over, -0.5 * variable.slope * discount)
            for side, bound in (("low", variable.low), ("high", variable.high)):
                if isinstance(bound, np.ndarray):
                    self._set(f"{name}_{side}", over, bound / _THOUSAND)
        if self._problem is None:
            with PauseGC():
                self._build(variables)
                self._problem = Problem(self._model, _POLICIES, sealed=True)

    def afresh(self) -> "Programme":
        """The same built model, with no memory of earlier solves to affect a run's numbers."""
        programme = self.continued()
        programme.solves, programme._warm = [], WarmStart()
        return programme

    def continued(self) -> "Programme":
        """A copy that carries on from this one's last answer, and leaves this one as it is."""
        programme = copy(self)
        programme.solves, programme._warm = list(self.solves), self._warm.branch()
        programme._numbers = dict(self._numbers)
        return programme

    def extend(self, function: Extend) -> None:
        """Let a modeller add to the built model. The new rows count as policy in a conflict."""
        for name, values in self._numbers.items():
            assign(self._model.component(name), values)
        self.extension = added = Extension.apply(function, self._model, reserved=INDICATORS)
        self.own_rules = [r for family in added.constraints for r in rules_of(family, self.shape)]
        self._problem = Problem(self._model, (*_POLICIES, *added.names))

    def _discounts(self, index: Index) -> np.ndarray:
        return self._discount.reshape(-1, *[1] * (index.mask.ndim - 1))

    def _keys(self, index: str) -> Any:
        name = f"{index}_keys"
        if self._model.component(name) is None:
            found = getattr(self.shape, index)
            self._model.add_component(name, pyo.Set(initialize=found.keys, dimen=found.mask.ndim))
        return self._model.component(name)

    def _set(self, name: str, index: str, values: Numbers) -> None:
        packed = getattr(self.shape, index).pack(values)
        if self.extension and not np.array_equal(packed, self._numbers[name]):
            assign(self._model.component(name), packed)
        self._numbers[name], self._over[name] = packed, index

    def _build(self, variables: Mapping[str, Variable]) -> None:
        m, shape = self._model, self.shape
        for name, index in self._over.items():
            zeros = pyo.Param(self._keys(index), initialize=0.0, mutable=True, within=pyo.Any)
            m.add_component(name, zeros)
        terms = []
        for name, (over, unit, meaning) in VARIABLES.items():
            variable, family = (
                variables[name],
                pyo.Var(self._keys(over), doc=f"{meaning}; 1000 {unit}"),
            )
            m.add_component(name, family)
            self._indexes[name] = getattr(shape, over)
            gain, square, low, high = (
                m.component(f"{name}_{part}") for part in ("gain", "square", "low", "high")
            )
            for key, x in family.items():
                x.lower = variable.low if low is None else low[key]
                x.upper = variable.high if high is None else high[key]
                terms.append(gain[key] * x)
                if square is not None:
                    terms.append(square[key] * x * x)
        m.profit = pyo.Objective(expr=pyo.quicksum(terms), sense=pyo.maximize)
        for name, (rule, (index, unit, _), _) in FAMILIES.items():
            rows = pyo.Constraint(self._keys(index), rule=_with_shape(rule, shape), doc=unit)
            m.add_component(name, rows)
            self._indexes[name] = getattr(shape, index)

    @property
    def problem(self) -> Problem:
        """The compiled model."""
        if self._problem is None:
            raise RuntimeError("the programme has no numbers yet")
        return self._problem

    @property
    def _given(self) -> dict[str, np.ndarray]:
        """A modeller's rules may read or change anything, so then the model holds the numbers."""
        return {} if self.extension else self._numbers

    def solve(self) -> "SectorSolution":
        """Solve with the numbers last loaded; with no solver named, from this run's last answer."""
        solution = self.problem.solve(self.solver, warm=self._warm, numbers=self._given)
        self.solves.append(solution.record() | {"seconds": solution.seconds})
        return SectorSolution(self, solution)

    def priced(self, prices: Mapping[str, Numbers]) -> "SectorSolution":
        """What the first unit of each variable would earn, were the rows priced so."""
        duals = []
        for name, price in prices.items():
            index = self._indexes[name]
            duals.append(
                (
                    self._model.component(name),
                    index.pack(price * self._discounts(index) / _THOUSAND),
                )
            )
        return SectorSolution(self, self.problem.priced(duals, self._given))


class _Built(local):
    def __init__(self) -> None:
        self.programmes: list[Programme] = []


_built = _Built()


def programme_for(shape: Shape, discount_factor: float, solver: str | None) -> Programme:
    """A programme with no past. This thread's last two are kept, so a sweep builds each once.

    Two are needed because a cap has rows that its base lacks.
    """
    programme = Programme(shape, discount_factor, solver)
    built = [other for other in _built.programmes if other._problem is not None]
    programme = next((p.afresh() for p in built if p.key == programme.key), programme)
    _built.programmes = [programme, *(p for p in built if p.key != programme.key)][:2]
    return programme


class SectorSolution:
    """A solution as full arrays, in natural units and each year's own money."""

    def __init__(self, programme: Programme, solution: Solution) -> None:
        self._programme, self._solution = programme, solution
        self.has_own_rules = programme.extension is not None
        self._known: dict[str, np.ndarray] = {}

    def _read(self, name: str, read: Callable[[Any], np.ndarray]) -> np.ndarray:
        programme = self._programme
        return programme._indexes[name].unpack(read(programme._model.component(name))) * _THOUSAND

    def _undiscounted(self, name: str, read: Callable[[Any], np.ndarray]) -> np.ndarray:
        return self._read(name, read) / self._programme._discounts(self._programme._indexes[name])

    def level(self, variable: str) -> np.ndarray:
        """A family's values."""
        if variable not in self._known:
            self._known[variable] = self._read(variable, self._solution.value)
        return self._known[variable]

    def price(self, constraint: str) -> np.ndarray:
        """A family's shadow prices, in DKK a unit."""
        if constraint not in self._known:
            self._known[constraint] = self._undiscounted(constraint, self._solution.dual)
        return self._known[constraint]

    def rule_prices(self) -> np.ndarray:
        """The shadow price of each of the modeller's own rules, in that rule's unit."""
        duals = [(self._solution.dual(r.row), r.scale) for r in self._programme.own_rules]
        return np.array([dual * scale if abs(dual) > _NO_DUAL else 0.0 for dual, scale in duals])

    def reduced_cost(self, variable: str) -> np.ndarray:
        """What one more unit would earn after paying for the rows it uses, in DKK."""
        return self._undiscounted(variable, self._solution.reduced_cost)


def _with_shape(rule: Callable[..., Any], shape: Shape) -> Callable[..., Any]:
    return lambda m, *key: rule(m, shape, *key)
