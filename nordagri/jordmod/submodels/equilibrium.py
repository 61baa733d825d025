"""Solving for the equilibrium. A compiled model is kept, and gets only the numbers that changed."""

from collections.abc import Iterator
from dataclasses import dataclass
from threading import Lock
from typing import Any

import numpy as np

from nordagri.core.errors import InputError
from nordagri.core.extension import Extend, Extension
from nordagri.core.solvers import Problem, Solution, assign
from nordagri.core.symbols import symbols_of
from nordagri.jordmod.inputs.reuse import reused
from nordagri.jordmod.submodels import equations
from nordagri.jordmod.submodels.hidden_costs import HiddenCosts
from nordagri.jordmod.submodels.parameters import Coefficients, Numbers, coefficients, numbers
from nordagri.jordmod.submodels.sector import Sector
from nordagri.jordmod.submodels.totals import add_totals

Arrays = dict[str, np.ndarray]
_PARAMETERS = symbols_of(Coefficients) | symbols_of(Numbers)


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """Levels and duals, in the units of ``equations``. ``value`` is by demand area and product.

    Rents are positive, and so is the dual of a floor; that of a ceiling is negative. ``rules``
    has the shadow price and unit of each constraint that the ``extension`` added. ``idle`` is by
    region and limit, and ``remixed`` by demand area and mix.
    """

    farms: np.ndarray
    processing: np.ndarray
    shipments: np.ndarray
    consumption: np.ndarray
    imports: np.ndarray
    quota_imports: np.ndarray
    exports: np.ndarray
    idle: np.ndarray
    switched: np.ndarray
    hauled: np.ndarray
    remixed: np.ndarray
    value: np.ndarray
    land_rent: np.ndarray
    spreading_rent: np.ndarray
    quota_rent: np.ndarray
    target_dual: np.ndarray
    unobserved_cost: np.ndarray
    rules: dict[str, tuple[float, str]]
    extension: Extension | None
    solver: dict[str, Any]

    @property
    def rent(self) -> np.ndarray:
        """The rents of land and quota, by region and limit."""
        return np.column_stack([self.land_rent, self.quota_rent])

    def national(self, variable: str) -> np.ndarray:
        """A variable's level in the whole country, in millions."""
        return {
            "farms": self.farms / 1000,
            "processing": self.processing.sum(axis=0),
            "hauled": self.hauled / 1000,
            "shipment": self.shipments,
            "imports": self.imports,
            "quota_imports": self.quota_imports,
            "exports": self.exports,
        }[variable]


def solve_equilibrium(
    sector: Sector, hidden: HiddenCosts, solver: str | None, extend: Extend | None = None
) -> Equilibrium:
    """The quantities and prices at which markets clear and no activity makes a profit."""
    sparse, dense = vars(coefficients(sector, hidden)), vars(numbers(sector, hidden))
    present = {name: array != 0 for name, array in sparse.items()}
    present |= {name: np.ones(array.shape, dtype=bool) for name, array in dense.items()}
    structure = equations.Structure(
        sector.layout,
        sector.industry.routes.tobytes(),
        tuple((target.kind, target.group, target.product) for target in sector.targets),
        hidden.activities.keys,
        tuple(hidden.mixes.process.tolist()),
        tuple((name, _PARAMETERS[name].axes, flags.tobytes()) for name, flags in present.items()),
    )
    bounds = _bounds(sector, hidden)
    values = {name: array[present[name]] for name, array in (sparse | dense).items()}
    if extend is None:
        programme = _programme(structure)
        solution = programme.solve(values, bounds, solver)
        return _read(programme.model, solution, sector, hidden, None)
    # A model of its own, so that nothing added to it reaches a later run.
    m = equations.build(structure)
    for name, array in (values | bounds).items():
        (_bound if name in bounds else assign)(m.component(name), array)
    add_totals(m, sector)
    objective, held = m.total_surplus.expr, {n: m.component(n).extract_values() for n in values}
    extension = Extension.apply(extend, m, [target.name for target in sector.targets])
    changed = [name for name in held if m.component(name).extract_values() != held[name]]
    if m.total_surplus.expr is not objective or not m.total_surplus.active:
        changed.append("the objective")
    if changed:
        raise InputError(
            f"extend changed {changed[0]}, which the run's accounts would not know of; "
            "add constraints with it, and change numbers in a scenario"
        )
    problem = Problem(m, policies=(*equations.POLICIES, *extension.names))
    return _read(m, problem.solve(solver), sector, hidden, extension)


def _bounds(sector: Sector, hidden: HiddenCosts) -> Arrays:
    """The least and the greatest levels of the variables that have bounds."""
    upper = {
        "farms": np.where(sector.limits.allowed, np.inf, 0),
        "imports": np.where(sector.trade.traded, np.inf, 0),
        "quota_imports": sector.trade.import_quota,
        "exports": sector.trade.export_limit,
    }
    bounds = {name: np.array([np.zeros(len(high)), high]) for name, high in upper.items()}
    held = hidden.held
    return bounds if held is None else bounds | {"farms": np.array([held, held])}


class _Programme:
    """A compiled model, and the numbers that it now holds."""

    def __init__(self, structure: equations.Structure) -> None:
        self.model = equations.build(structure)
        self._problem = Problem(self.model, policies=equations.POLICIES)
        self._held: Arrays = {}
        self._lock = Lock()

    def solve(self, values: Arrays, bounds: Arrays, solver: str | None) -> Solution:
        with self._lock:
            for name, array in (values | bounds).items():
                # Forgotten while it is written, so that an interrupt cannot leave it half true.
                held = self._held.pop(name, None)
                if held is None or not np.array_equal(held, array):
                    (_bound if name in bounds else assign)(self.model.component(name), array)
                self._held[name] = array
            return self._problem.solve(solver)


def _bound(variable: Any, bounds: np.ndarray) -> None:
    for data, low, high in zip(variable.values(), *bounds.tolist(), strict=True):
        data.setlb(low)
        data.setub(high)


@reused
def _programme(structure: equations.Structure) -> _Programme:
    return _Programme(structure)


def _read(
    m: Any, solution: Solution, sector: Sector, hidden: HiddenCosts, extension: Extension | None
) -> Equilibrium:
    areas = len(sector.demand.share)
    value, dual = solution.value, solution.dual
    target_duals = [
        -dual(m.component(t.kind)[(t.group, t.product) if t.product else t.group])
        for t in sector.targets
    ]

    def filled(variable: Any, exists: np.ndarray) -> np.ndarray:
        levels = np.zeros(exists.shape)
        levels[exists != 0] = value(variable)
        return levels

    return Equilibrium(
        farms=value(m.farms),
        processing=value(m.processing).reshape(areas, -1),
        shipments=value(m.shipment),
        consumption=value(m.consumption).reshape(areas, -1),
        imports=value(m.imports),
        quota_imports=value(m.quota_imports),
        exports=value(m.exports),
        idle=filled(m.idle, hidden.idle.slope),
        switched=filled(m.switched, hidden.switch.slope),
        hauled=filled(m.hauled, sector.manure.area_per_unit),
        remixed=value(m.remixed).reshape(areas, len(hidden.mixes.cost)),
        value=_clean(-dual(m.market_balance)).reshape(areas, -1),
        land_rent=_clean(dual(m.land_limit)).reshape(sector.limits.land.shape),
        spreading_rent=_clean(-dual(m.spreading_area)),
        quota_rent=_clean(dual(m.milk_quota)),
        target_dual=_clean(np.array(target_duals)),
        unobserved_cost=dual(m.activity_sum),
        rules=dict(_rule_prices(extension, solution)) if extension else {},
        extension=extension,
        solver=solution.record(),
    )


def _rule_prices(extension: Extension, solution: Solution) -> Iterator[tuple[str, Any]]:
    """The gain from easing a limit by a unit, or from raising an equality's constant side."""
    for family in extension.constraints:
        unit = f"million NOK per {family.doc or 'unit of the rule'}"
        for row in family.values():
            dual = float(_clean(solution.dual(row)))
            yield row.name, (dual if row.equality else abs(dual), unit)


def _clean(duals: np.ndarray) -> np.ndarray:
    """Interior-point solvers leave a trace of a dual on a limit that does not bind."""
    return np.where(np.abs(duals) < 1e-6, 0.0, duals)
