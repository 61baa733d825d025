"""The equilibrium as a Pyomo model: one function a family of constraints (section 2.1).

Farms are counted in thousands, products in millions, land in million decares and money in million
NOK. So a farm's coefficients are in tonnes, 1000 decares and 1000 NOK, and the duals in NOK per
kg, litre or decare. Every number is a mutable parameter; ``Structure`` says which ones exist.
Everything is indexed by labels, and a farm by three: its type, size and region.
"""

from collections import defaultdict
from collections.abc import Iterable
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
    "process_ceiling": "million kg or litres",
    "self_sufficiency_floor": "percentage points",
    "diet_ceiling": "percentage points",
}
POLICIES = (*_TARGET_UNITS, "observed_level")
Key = tuple[str, ...]


@dataclass(frozen=True)
class Structure:
    """All that shapes the model. ``patterns`` has each parameter's name, axes and non-zeros."""

    layout: Layout
    routes: bytes
    targets: tuple[tuple[str, str, str], ...]
    observed: tuple[Key, ...]
    patterns: tuple[tuple[str, str, bytes], ...]

    def axes(self) -> dict[str, list[Key]]:
        """The keys along each axis that a parameter may have."""
        layout = self.layout
        products, areas = layout.labels("product"), layout.labels("demand_area")
        routes = np.frombuffer(self.routes, dtype=int).reshape(-1, 3).tolist()
        plain: dict[str, list[Key]] = {name: [(x,) for x in s] for name, s in layout.sets.items()}
        return plain | {
            "farm": list(layout.farms),
            "final": [(products[p],) for p in layout.final],
            "route": [(products[p], areas[start], areas[end]) for p, start, end in routes],
            "limit": [*plain["land_class"], ("milk_quota",)],
            "target": list(self.targets),
            "observed": list(self.observed),
        }


def build(structure: Structure) -> Any:
    """The model, with its parameters still to be filled."""
    m = pyo.ConcreteModel(name="JORDMOD")
    layout, axes = structure.layout, structure.axes()
    for name, along, flags in structure.patterns:
        lists = [axes[axis] for axis in along.split()]
        present = np.frombuffer(flags, dtype=bool).reshape([len(keys) for keys in lists])
        places = np.argwhere(present).tolist()
        keys = [sum(map(list.__getitem__, lists, place), ()) for place in places]
        m.add_component(name, pyo.Param(keys, mutable=True, initialize=0.0, within=pyo.Any))
    areas, products = layout.labels("demand_area"), layout.labels("product")
    m.farms = pyo.Var(axes["farm"], bounds=(0, None))
    m.processing = pyo.Var(areas, layout.labels("process"), bounds=(0, None))
    m.shipment = pyo.Var(axes["route"], bounds=(0, None))
    m.consumption = pyo.Var(areas, [products[p] for p in layout.final], bounds=(0, None))
    m.imports = pyo.Var(products, bounds=(0, None))
    m.quota_imports = pyo.Var(products, bounds=(0, None))
    m.exports = pyo.Var(products, bounds=(0, None))
    m.activity = pyo.Var(axes["observed"])
    m.closed = pyo.Var(list(m.closing_cost), bounds=(0, None))
    m.idle = pyo.Var(list(m.idle_slope), bounds=(0, None))

    market_balance(m, layout)
    land_limit(m)
    spreading_area(m, layout)
    milk_quota(m)
    price_cap(m)
    policy_targets(m, layout)
    observed_activity(m)
    total_surplus(m)
    return m


def _family(rows: dict[Any, Any], unit: str) -> Any:
    return pyo.Constraint(list(rows), rule=rows, doc=unit)


def _total(m: Any, terms: list[Any]) -> Any:
    # Pyomo refuses a row with no variable, and the duals are read by position.
    return pyo.quicksum(terms) if terms else 0 * next(iter(m.farms.values()))


def _by_region(m: Any, coefficients: Iterable[tuple[Key, Any]]) -> dict[Key, list[Any]]:
    """Terms by region, and by any label that follows the farm's in a coefficient's key."""
    terms = defaultdict(list)
    for key, amount in coefficients:
        terms[key[2:]].append(amount * m.farms[key[:3]])
    return terms


def market_balance(m: Any, layout: Layout) -> None:
    """In each demand area, supply covers use. The dual is the market price."""
    areas, area_of = layout.labels("demand_area"), layout.sets["region"].columns["demand_area"]
    net_supply = defaultdict(list)
    for (kind, size, region, product), amount in m.net_output.items():
        net_supply[area_of[region], product].append(amount * m.farms[kind, size, region])
    for (process, product), amount in m.recipe.items():
        for area in areas:
            net_supply[area, product].append(amount * m.processing[area, process])
    for (product, origin, destination), sent in m.shipment.items():
        net_supply[origin, product].append(-sent)
        net_supply[destination, product].append(sent)
    for key, bought in m.consumption.items():
        net_supply[key].append(-bought)
    for p in m.imports:
        net_supply[areas[layout.port], p] += [m.imports[p], m.quota_imports[p], -m.exports[p]]
    rows = {(area, p): _total(m, net_supply[area, p]) >= 0 for area in areas for p in m.imports}
    m.market_balance = _family(rows, "million kg, litres or head")


def _idle(m: Any, key: Key) -> list[Any]:
    """In 2024 some of a limit lies unused, and the less so the higher its rent."""
    return [m.idle[key]] if key in m.idle else []


def land_limit(m: Any) -> None:
    """A region's farms use no more of a land class than there is. The dual is its rent."""
    used = _by_region(m, m.land_need.items())
    rows = {key: _total(m, used[key] + _idle(m, key)) <= land for key, land in m.land.items()}
    m.land_limit = _family(rows, "million decares")


def spreading_area(m: Any, layout: Layout) -> None:
    """Farms short of land for their manure rent it within the region. The dual is that rent."""
    spare = _by_region(m, m.spare_area.items())
    rows = {region: _total(m, spare[region,]) >= 0 for region in layout.labels("region")}
    m.spreading_area = _family(rows, "million decares")


def milk_quota(m: Any) -> None:
    """Quotas are traded within a region, not between regions. The dual is the quota rent."""
    milk = _by_region(m, (item for item in m.net_output.items() if item[0][3] == "cow_milk"))
    rows = {
        r: _total(m, milk[r, "cow_milk"] + _idle(m, (r, "milk_quota"))) <= quota
        for r, quota in m.quota.items()
    }
    m.milk_quota = _family(rows, "million litres")


def price_cap(m: Any) -> None:
    """The dairy sells enough to bring the price down to its cap: a floor on quantity."""
    fall = defaultdict(list)
    for (area, product, other), slope in m.slope.items():
        fall[area, product].append(slope * m.consumption[area, other])
    rows = {key: _total(m, fall[key]) >= gap for key, gap in m.choke_above_cap.items()}
    m.price_cap = _family(rows, "NOK per kg or litre")


def policy_targets(m: Any, layout: Layout) -> None:
    """A total stays above its floor or below its ceiling. The dual is the support or levy."""
    terms = defaultdict(list)
    for key, weight in m.farm_weight.items():
        terms[key[:3]].append(weight * m.farms[key[3:]])
    for key, weight in m.process_weight.items():
        terms[key[:3]] += [weight * m.processing[a, key[3]] for a in layout.labels("demand_area")]
    for key, weight in m.import_weight.items():
        terms[key[:3]] += [weight * m.imports[key[3]], weight * m.quota_imports[key[3]]]
    for key, weight in m.consumed_weight.items():
        terms[key[:3]] += [weight * m.consumption[a, key[3]] for a in layout.labels("demand_area")]
    rows: dict[str, dict[Any, Any]] = {kind: {} for kind in _TARGET_UNITS}
    for (kind, group, product), bound in m.target.items():
        level = _total(m, terms[kind, group, product])
        key = (group, product) if product else group
        rows[kind][key] = level >= bound if kind.endswith("floor") else level <= bound
    for kind, unit in _TARGET_UNITS.items():
        m.add_component(kind, _family(rows[kind], unit))


def observed_activity(m: Any) -> None:
    """For PMP only: each place's activities, and their observed levels or national shares.

    The dual of an activity is its unobserved marginal cost. The levels bind only in PMP's first
    phase.
    """
    terms, national = defaultdict(list), defaultdict(list)
    for key, weight in m.activity_weight.items():
        terms[key[:-3]].append(weight * m.farms[key[-3:]])
    for key, level in m.activity.items():
        national[key[1:]].append(level)
    sums, levels = {}, {}
    for key, level in m.activity.items():
        sums[key] = _total(m, terms[key]) - level == 0
        own = level - m.observed_share[key] * sum(national[key[1:]])
        levels[key] = (m.observed_low[key], own, m.observed_high[key])
    m.activity_sum = _family(sums, "")
    m.observed_level = _family(levels, "in the unit of observed_activity")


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
    costs = farming + industry + freight + trade + unobserved + rising_costs(m)
    m.total_surplus = pyo.Objective(expr=buyers - costs, sense=pyo.maximize)


def rising_costs(m: Any) -> Any:
    """Of 2024's groups, of its land and quota in use, and of a process in the whole country.

    Farms that have ``closed`` at the least pay that any accepts hold a group's marginal cost there.
    """
    areas = list(dict.fromkeys(area for area, _ in m.processing))
    gone = dict(m.closed.items())
    rank = {f: m.farms[f] + gone.get(f, 0) for f in m.farm_slope}
    farms = (0.5 * slope * rank[f] * rank[f] for f, slope in m.farm_slope.items())
    closed = (m.closing_cost[f] * x for f, x in gone.items())
    idle = (m.idle_cost[k] * x + 0.5 * m.idle_slope[k] * x * x for k, x in m.idle.items())
    processes = (
        0.5 * slope * m.processing[a, j] * m.processing[b, j]
        for j, slope in m.process_slope.items()
        for a in areas
        for b in areas
    )
    return pyo.quicksum([*farms, *closed, *idle, *processes])
