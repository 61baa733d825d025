"""Solving for the equilibrium. A compiled model is kept, and gets only the numbers that changed."""

from dataclasses import dataclass
from functools import cached_property
from threading import Lock
from typing import Any

import numpy as np

from nordagri.core.solvers import Problem, Solution, assign
from nordagri.jordmod.inputs.layout import Layout
from nordagri.jordmod.inputs.reuse import reused
from nordagri.jordmod.submodels import equations
from nordagri.jordmod.submodels.emissions import Emissions, EmissionTax
from nordagri.jordmod.submodels.farms import Costs, Factors, Farms
from nordagri.jordmod.submodels.limits import Limits, Target
from nordagri.jordmod.submodels.markets import Dairy, Demand, Industry, Trade
from nordagri.jordmod.submodels.support import Support
from nordagri.methods.pmp import QuadraticCosts

Arrays = dict[str, np.ndarray]


@dataclass(frozen=True, eq=False)
class Sector:
    """The whole sector before it adjusts: technology, demand and policy."""

    layout: Layout
    farms: Farms
    factors: Factors
    costs: Costs
    schemes: Support
    rates: Support
    emissions: Emissions
    tax: EmissionTax
    demand: Demand
    industry: Industry
    trade: Trade
    dairy: Dairy
    limits: Limits
    targets: tuple[Target, ...]

    @cached_property
    def marketing(self) -> np.ndarray:
        """NOK a farm for slaughtering and packing its output."""
        return self.farms.production @ self.industry.marketing_cost


@dataclass(frozen=True, eq=False)
class Activities:
    """PMP's activities, as (location, activity), with their weights by farm and their costs.

    ``activity - share * national activity`` lies between ``low`` and ``high``. ``fixed_cost``, in
    million NOK, cancels the rent that rising costs would give at the observed activity.
    """

    keys: tuple[tuple[str, str], ...]
    weights: np.ndarray
    costs: QuadraticCosts
    share: np.ndarray
    low: np.ndarray
    high: np.ndarray
    fixed_cost: float = 0.0

    @classmethod
    def none(cls, layout: Layout) -> "Activities":
        """The report's model, which has no such costs."""
        empty = np.zeros(0)
        weights = np.zeros((0, len(layout.farms)))
        return cls((), weights, QuadraticCosts(empty, empty), empty, empty, empty)


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """Levels and duals, in the units of ``equations``. ``value`` is by demand area and product.

    Rents are positive, and so is the dual of a floor; that of a ceiling is negative.
    """

    farms: np.ndarray
    processing: np.ndarray
    shipments: np.ndarray
    consumption: np.ndarray
    imports: np.ndarray
    quota_imports: np.ndarray
    exports: np.ndarray
    value: np.ndarray
    land_rent: np.ndarray
    spreading_rent: np.ndarray
    quota_rent: np.ndarray
    target_dual: np.ndarray
    unobserved_cost: np.ndarray
    solver: dict[str, Any]


def solve_equilibrium(sector: Sector, activities: Activities, solver: str | None) -> Equilibrium:
    """The quantities and prices at which markets clear and no activity makes a profit."""
    coefficients, numbers = _coefficients(sector, activities), _numbers(sector, activities)
    present = {name: array != 0 for name, array in coefficients.items()}
    present |= {name: np.ones(array.shape, dtype=bool) for name, array in numbers.items()}
    structure = equations.Structure(
        sector.layout,
        sector.industry.routes.tobytes(),
        tuple((target.kind, target.group, target.product) for target in sector.targets),
        activities.keys,
        tuple((name, flags.shape, flags.tobytes()) for name, flags in present.items()),
    )
    upper = {
        "farms": np.where(sector.limits.allowed, np.inf, 0),
        "imports": np.where(sector.trade.traded, np.inf, 0),
        "quota_imports": sector.trade.import_quota,
        "exports": sector.trade.export_limit,
    }
    values = {name: array[present[name]] for name, array in (coefficients | numbers).items()}
    programme = _programme(structure)
    return _read(programme.model, programme.solve(values, upper, solver), sector)


def _coefficients(sector: Sector, activities: Activities) -> Arrays:
    """The parameters that exist only where they are not zero."""
    farms, targets, demand = sector.farms, sector.targets, sector.demand
    slope = demand.national.slope / demand.share[:, None, None]
    monopoly = np.outer(sector.dairy.monopoly, sector.dairy.monopoly)
    return {
        "net_output": farms.net_output / 1000,
        "land_need": farms.land / 1000,
        "spare_area": farms.spare_spreading_area / 1000,
        "recipe": sector.industry.recipe,
        "slope": slope,
        "curvature": slope * (1 + monopoly),
        "farm_weight": np.array([target.farms for target in targets]),
        "process_weight": np.array([target.processes for target in targets]),
        "import_weight": np.array([target.imports for target in targets]),
        "activity_weight": activities.weights,
    }


def _numbers(sector: Sector, activities: Activities) -> Arrays:
    trade, industry = sector.trade, sector.industry
    support = sector.schemes.total + sector.rates.total
    return {
        "farm_cost": (sector.costs.total + sector.marketing + sector.tax.total - support) / 1000,
        "process_cost": industry.cost - industry.support,
        "freight": industry.freight,
        "import_price": trade.world_price + trade.tariff,
        "quota_price": trade.world_price + trade.quota_tariff,
        "export_price": trade.export_price,
        "choke_price": sector.demand.national.choke_price,
        "choke_above_cap": sector.demand.national.choke_price - sector.dairy.cap,
        "land": sector.limits.land,
        "quota": sector.limits.milk_quota,
        "target": np.array([target.bound for target in sector.targets]),
        "pmp_intercept": activities.costs.intercept,
        "pmp_slope": activities.costs.slope,
        "observed_share": activities.share,
        "observed_low": activities.low,
        "observed_high": activities.high,
    }


class _Programme:
    """A compiled model, and the numbers that it now holds."""

    def __init__(self, structure: equations.Structure) -> None:
        self.model = equations.build(structure)
        self._problem = Problem(self.model, policies=equations.POLICIES)
        self._held: Arrays = {}
        self._lock = Lock()

    def solve(self, values: Arrays, upper: Arrays, solver: str | None) -> Solution:
        with self._lock:
            for name, array in (values | upper).items():
                # Forgotten while it is written, so that an interrupt cannot leave it half true.
                held = self._held.pop(name, None)
                if held is None or not np.array_equal(held, array):
                    (_bound if name in upper else assign)(self.model.component(name), array)
                self._held[name] = array
            return self._problem.solve(solver)


def _bound(variable: Any, upper: np.ndarray) -> None:
    for data, high in zip(variable.values(), upper.tolist(), strict=True):
        data.setub(high)


@reused
def _programme(structure: equations.Structure) -> _Programme:
    return _Programme(structure)


def _read(m: Any, solution: Solution, sector: Sector) -> Equilibrium:
    areas = len(sector.demand.share)
    value, dual = solution.value, solution.dual
    target_duals = [
        -dual(m.component(t.kind)[(t.group, t.product) if t.product else t.group])
        for t in sector.targets
    ]
    return Equilibrium(
        farms=value(m.farms),
        processing=value(m.processing).reshape(areas, -1),
        shipments=value(m.shipment),
        consumption=value(m.consumption).reshape(areas, -1),
        imports=value(m.imports),
        quota_imports=value(m.quota_imports),
        exports=value(m.exports),
        value=_clean(-dual(m.market_balance)).reshape(areas, -1),
        land_rent=_clean(dual(m.land_limit)).reshape(sector.limits.land.shape),
        spreading_rent=_clean(-dual(m.spreading_area)),
        quota_rent=_clean(dual(m.milk_quota)),
        target_dual=_clean(np.array(target_duals)),
        unobserved_cost=dual(m.activity_sum),
        solver=solution.record(),
    )


def _clean(duals: np.ndarray) -> np.ndarray:
    """Interior-point solvers leave a trace of a dual on a limit that does not bind."""
    return np.where(np.abs(duals) < 1e-6, 0.0, duals)
