"""The equilibrium as a Pyomo model: one function a family of constraints (section 2.1).

Farms are counted in thousands, products in millions, land in million decares and money in million
NOK. So a farm's coefficients are in tonnes, 1000 decares and 1000 NOK, and the duals in NOK per
kg, litre or decare. Every number is a mutable parameter; ``Structure`` says which ones exist.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.environ as pyo

from nordagri.jordmod.inputs.layout import Layout

_TARGET_UNITS = {
    "production_floor": "million kg, litres or head",
    "production_ceiling": "million kg, litres or head",
    "employment_floor": "thousand person-years",
    "land_use_floor": "million decares",
    "import_ceiling": "million kg, litres or head",
    "emission_cap": "million tonnes CO2e",
}
POLICIES = (*_TARGET_UNITS, "observed_level")


@dataclass(frozen=True)
class Structure:
    """All that shapes the model. ``patterns`` has each coefficient's name, shape and non-zeros."""

    layout: Layout
    routes: bytes
    targets: tuple[tuple[str, str, str], ...]
    observed: tuple[tuple[str, str], ...]
    patterns: tuple[tuple[str, tuple[int, ...], bytes], ...]


def build(structure: Structure) -> Any:
    """The model, with its parameters still to be filled."""
    m = pyo.ConcreteModel(name="JORDMOD")
    layout = structure.layout
    for name, shape, flags in structure.patterns:
        places = np.argwhere(np.frombuffer(flags, dtype=bool).reshape(shape))
        keys = [tuple(place) if len(shape) > 1 else place[0] for place in places.tolist()]
        m.add_component(name, pyo.Param(keys, mutable=True, initialize=0.0, within=pyo.Any))
    routes = np.frombuffer(structure.routes, dtype=int).reshape(-1, 3).tolist()
    areas, products = range(len(layout.sets["demand_area"])), range(len(layout.sets["product"]))
    m.farms = pyo.Var(range(len(layout.farms)), bounds=(0, None))
    m.processing = pyo.Var(areas, range(len(layout.sets["process"])), bounds=(0, None))
    m.shipment = pyo.Var(range(len(routes)), bounds=(0, None))
    m.consumption = pyo.Var(areas, range(len(layout.final)), bounds=(0, None))
    m.imports = pyo.Var(products, bounds=(0, None))
    m.quota_imports = pyo.Var(products, bounds=(0, None))
    m.exports = pyo.Var(products, bounds=(0, None))
    m.activity = pyo.Var(range(len(structure.observed)))

    market_balance(m, layout, routes)
    land_limit(m, layout)
    spreading_area(m, layout)
    milk_quota(m, layout)
    price_cap(m, layout)
    policy_targets(m, structure.targets)
    observed_activity(m, structure.observed)
    total_surplus(m)
    return m


def _labelled(rows: dict[Any, Any], unit: str) -> Any:
    """A family of constraints under the labels that an error message should show."""
    return pyo.Constraint(list(rows), rule=rows, doc=unit)


def market_balance(m: Any, layout: Layout, routes: list[list[int]]) -> None:
    """In each demand area, supply covers use. The dual is the market price."""
    net_supply = defaultdict(list)
    for (f, p), amount in m.net_output.items():
        net_supply[layout.of["demand_area"][f], p].append(amount * m.farms[f])
    for (j, p), amount in m.recipe.items():
        for a in range(len(layout.sets["demand_area"])):
            net_supply[a, p].append(amount * m.processing[a, j])
    for r, (p, origin, destination) in enumerate(routes):
        net_supply[origin, p].append(-m.shipment[r])
        net_supply[destination, p].append(m.shipment[r])
    for (a, k), bought in m.consumption.items():
        net_supply[a, layout.final[k]].append(-bought)
    for p in m.imports:
        net_supply[layout.port, p] += [m.imports[p], m.quota_imports[p], -m.exports[p]]
    rows = {
        (area, product): _total(m, net_supply[a, p]) >= 0
        for a, area in enumerate(layout.labels("demand_area"))
        for p, product in enumerate(layout.labels("product"))
    }
    m.market_balance = _labelled(rows, "million kg, litres or head")


def _total(m: Any, terms: list[Any]) -> Any:
    # Pyomo refuses a row with no variable, and the duals are read by position.
    return pyo.quicksum(terms) if terms else 0 * m.farms[0]


def _by_region(m: Any, layout: Layout, coefficients: Any) -> list[Any]:
    terms: list[list[Any]] = [[] for _ in layout.sets["region"]]
    for f, amount in coefficients:
        terms[layout.of["region"][f]].append(amount * m.farms[f])
    return [_total(m, regional) for regional in terms]


def land_limit(m: Any, layout: Layout) -> None:
    """A region's farms use no more of a land class than there is. The dual is its rent."""
    used = [
        _by_region(m, layout, ((f, need) for (f, k), need in m.land_need.items() if k == c))
        for c in range(len(layout.sets["land_class"]))
    ]
    rows = {
        (region, land_class): used[c][r] <= m.land[r, c]
        for r, region in enumerate(layout.labels("region"))
        for c, land_class in enumerate(layout.labels("land_class"))
    }
    m.land_limit = _labelled(rows, "million decares")


def spreading_area(m: Any, layout: Layout) -> None:
    """Farms short of land for their manure rent it within the region. The dual is that rent."""
    spare = _by_region(m, layout, m.spare_area.items())
    rows = {region: spare[r] >= 0 for r, region in enumerate(layout.labels("region"))}
    m.spreading_area = _labelled(rows, "million decares")


def milk_quota(m: Any, layout: Layout) -> None:
    """Quotas are traded within a region, not between regions. The dual is the quota rent."""
    milk = layout.at("product", "cow_milk")
    delivered = _by_region(m, layout, ((f, x) for (f, p), x in m.net_output.items() if p == milk))
    rows = {region: delivered[r] <= m.quota[r] for r, region in enumerate(layout.labels("region"))}
    m.milk_quota = _labelled(rows, "million litres")


def price_cap(m: Any, layout: Layout) -> None:
    """The dairy sells enough to bring the price down to its cap: a floor on quantity."""
    fall = defaultdict(list)
    for (a, j, k), slope in m.slope.items():
        fall[a, j].append(slope * m.consumption[a, k])
    rows = {
        (area, layout.labels("product")[p]): _total(m, fall[a, j]) >= m.choke_above_cap[a, j]
        for a, area in enumerate(layout.labels("demand_area"))
        for j, p in enumerate(layout.final)
    }
    m.price_cap = _labelled(rows, "NOK per kg or litre")


def policy_targets(m: Any, targets: tuple[tuple[str, str, str], ...]) -> None:
    """A total stays above its floor or below its ceiling. The dual is the support or levy."""
    terms = defaultdict(list)
    for (t, f), weight in m.farm_weight.items():
        terms[t].append(weight * m.farms[f])
    for (t, j), weight in m.process_weight.items():
        terms[t] += [weight * level for (_, k), level in m.processing.items() if k == j]
    for (t, p), weight in m.import_weight.items():
        terms[t] += [weight * m.imports[p], weight * m.quota_imports[p]]
    rows: dict[str, dict[Any, Any]] = {kind: {} for kind in _TARGET_UNITS}
    for t, (kind, group, product) in enumerate(targets):
        level, bound = _total(m, terms[t]), m.target[t]
        key = (group, product) if product else group
        rows[kind][key] = level >= bound if kind.endswith("floor") else level <= bound
    for kind, unit in _TARGET_UNITS.items():
        m.add_component(kind, _labelled(rows[kind], unit))


def observed_activity(m: Any, observed: tuple[tuple[str, str], ...]) -> None:
    """For PMP only: each location's activities, and their observed levels or national shares.

    The dual of an activity is its unobserved marginal cost. The levels bind only in PMP's first
    phase.
    """
    terms = defaultdict(list)
    for (o, f), weight in m.activity_weight.items():
        terms[o].append(weight * m.farms[f])
    sums, levels = {}, {}
    for o, key in enumerate(observed):
        national = sum(m.activity[i] for i, other in enumerate(observed) if other[1] == key[1])
        sums[key] = _total(m, terms[o]) - m.activity[o] == 0
        own = m.activity[o] - m.observed_share[o] * national
        levels[key] = (m.observed_low[o], own, m.observed_high[o])
    m.activity_sum = _labelled(sums, "")
    m.observed_level = _labelled(levels, "in the unit of observed_activity")


def total_surplus(m: Any) -> None:
    """Consumer, producer and importer surplus, with support as income and taxes as costs.

    For a monopolist's products ``curvature`` is twice the slope of demand, which turns the area
    under the curve into revenue.
    """
    q = m.consumption
    buyers = pyo.quicksum(m.choke_price[k] * q[a, k] for a, k in q) - pyo.quicksum(
        0.5 * bend * q[a, j] * q[a, k] for (a, j, k), bend in m.curvature.items()
    )
    farming = pyo.quicksum(m.farm_cost[f] * m.farms[f] for f in m.farms)
    industry = pyo.quicksum(m.process_cost[j] * m.processing[a, j] for a, j in m.processing)
    freight = pyo.quicksum(m.freight[r] * m.shipment[r] for r in m.shipment)
    trade = pyo.quicksum(
        m.import_price[p] * m.imports[p]
        + m.quota_price[p] * m.quota_imports[p]
        - m.export_price[p] * m.exports[p]
        for p in m.imports
    )
    unobserved = pyo.quicksum(
        m.pmp_intercept[o] * x + 0.5 * m.pmp_slope[o] * x * x for o, x in m.activity.items()
    )
    m.total_surplus = pyo.Objective(
        expr=buyers - farming - industry - freight - trade - unobserved, sense=pyo.maximize
    )
