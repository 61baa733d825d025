"""The equilibrium as a Pyomo model: one function a family of constraints (section 2.1).

Farms are counted in thousands, products in millions, land in million decares and money in million
NOK. So a farm's coefficients are in tonnes, 1000 decares and 1000 NOK, and the duals in NOK per
kg, litre or decare. Every number is a mutable parameter; ``Structure`` says which ones exist.
Everything is indexed by labels, and a farm by three: its type, size and region.
"""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.environ as pyo

from nordagri.core.symbols import Symbol
from nordagri.jordmod.inputs.layout import Layout
from nordagri.jordmod.inputs.sets import LIMITS

TARGET_UNITS = {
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
POLICIES = (*TARGET_UNITS, "observed_level")
Key = tuple[str, ...]
Rows = dict[Any, Any]
_UNITS = "million kg, litres or head"

# fmt: off
VARIABLES = {
    "farms": Symbol("farm", "1000 farms", "The number of farms of each kind."),
    "processing": Symbol("demand_area process", _UNITS, "The level of each dairy and mill."),
    "shipment": Symbol("route", _UNITS, "Goods sent from one demand area to another."),
    "consumption": Symbol("demand_area final", _UNITS, "What is bought."),
    "imports": Symbol("product", _UNITS, "Imports at the ordinary tariff."),
    "quota_imports": Symbol("product", _UNITS, "Imports within a quota, at most import_quota."),
    "exports": Symbol("product", _UNITS, "Exports, at most export_limit."),
    "activity": Symbol("observed", "its own", "An activity that observed_base is calibrated to."),
    "closed": Symbol("farm", "1000 farms",
                     "Farms that have given up beyond what the group's elasticity says."),
    "switched": Symbol("region", "million decares",
                       "Land that goes from grass farms to grain farms; below zero the other way."),
    "hauled": Symbol("region", "1000 manure units", "Manure that is hauled out of a region."),
    "remixed": Symbol("demand_area mix", _UNITS, "Feed that is made by another mix."),
    "idle": Symbol("region limit", "million decares or litres", "Land and quota left unused."),
}
# fmt: on
_EITHER_SIGN = ("activity", "switched")
_ONLY_WHERE = {
    "closed": "closing_slope",
    "switched": "switch_slope",
    "hauled": "haul_area",
    "idle": "idle_slope",
}
"""The variables that exist only where a parameter does."""


@dataclass(frozen=True)
class Structure:
    """All that shapes the model. ``patterns`` has each parameter's name, axes and non-zeros."""

    layout: Layout
    routes: bytes
    targets: tuple[tuple[str, str, str], ...]
    observed: tuple[Key, ...]
    mixes: tuple[int, ...]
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
            "limit": [(limit,) for limit in LIMITS],
            "target": list(self.targets),
            "mix": [(layout.labels("process")[j], str(n)) for n, j in enumerate(self.mixes)],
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
    for name, symbol in VARIABLES.items():
        if name in _ONLY_WHERE:
            keys = list(m.component(_ONLY_WHERE[name]))
        else:
            keys = [
                sum(key, ())
                for key in itertools.product(*(axes[axis] for axis in symbol.axes.split()))
            ]
        least = None if name in _EITHER_SIGN else 0
        m.add_component(name, pyo.Var(keys, bounds=(least, None), doc=symbol.unit))
    for rule, (_, unit) in CONSTRAINTS.items():
        if rule is not policy_targets:
            m.add_component(rule.__name__, _family(rule(m, layout), unit))
    rows = policy_targets(m, layout)
    for kind, unit in TARGET_UNITS.items():
        m.add_component(kind, _family(rows[kind], unit))
    m.total_surplus = pyo.Objective(expr=total_surplus(m), sense=pyo.maximize)
    return m


def _family(rows: Rows, unit: str) -> Any:
    return pyo.Constraint(list(rows), rule=rows, doc=unit)


def _total(m: Any, terms: list[Any]) -> Any:
    # Pyomo refuses a row with no variable, and the duals are read by position.
    return pyo.quicksum(terms) if terms else 0 * next(iter(m.farms.values()))


def _by_region(m: Any, coefficients: Iterable[tuple[Key, Any]]) -> dict[Key, list[Any]]:
    """Terms by region, and by any label that follows the farm's in a coefficient's key."""
    terms = defaultdict(list)
    for (kind, size, region, *rest), amount in coefficients:
        terms[region, *rest].append(amount * m.farms[kind, size, region])
    return terms


def market_balance(m: Any, layout: Layout) -> Rows:
    """In each demand area, supply covers use. The dual is the market price."""
    areas, area_of = layout.labels("demand_area"), layout.sets["region"].columns["demand_area"]
    net_supply = defaultdict(list)
    for (kind, size, region, product), amount in m.net_output.items():
        net_supply[area_of[region], product].append(amount * m.farms[kind, size, region])
    for (process, product), amount in m.recipe.items():
        for area in areas:
            net_supply[area, product].append(amount * m.processing[area, process])
    for (process, mix, product), saved in m.mix_change.items():
        for area in areas:
            net_supply[area, product].append(saved * m.remixed[area, process, mix])
    for (product, origin, destination), sent in m.shipment.items():
        net_supply[origin, product].append(-sent)
        net_supply[destination, product].append(sent)
    for key, bought in m.consumption.items():
        net_supply[key].append(-bought)
    for p in m.imports:
        net_supply[areas[layout.port], p] += [m.imports[p], m.quota_imports[p], -m.exports[p]]
    return {(area, p): _total(m, net_supply[area, p]) >= 0 for area in areas for p in m.imports}


def _idle(m: Any, key: Key) -> list[Any]:
    """In 2024 some of a limit lies unused, and the less so the higher its rent."""
    return [m.idle[key]] if key in m.idle else []


def land_limit(m: Any, layout: Layout) -> Rows:
    """A region's farms use no more of a land class than there is. The dual is its rent."""
    used = _by_region(m, m.land_need.items())
    return {key: _total(m, used[key] + _idle(m, key)) <= land for key, land in m.land.items()}


def spreading_area(m: Any, layout: Layout) -> Rows:
    """Farms short of land for their manure rent it within the region, or haul the manure away.

    The dual is that rent.
    """
    spare = _by_region(m, m.spare_area.items())
    for region, freed in m.haul_area.items():
        spare[region,].append(freed * m.hauled[region])
    return {region: _total(m, spare[region,]) >= 0 for region in layout.labels("region")}


def milk_quota(m: Any, layout: Layout) -> Rows:
    """Quotas are traded within a region, not between regions. The dual is the quota rent."""
    milk = _by_region(m, ((key, x) for key, x in m.net_output.items() if "cow_milk" in key))
    return {
        r: _total(m, milk[r, "cow_milk"] + _idle(m, (r, "milk_quota"))) <= quota
        for r, quota in m.quota.items()
    }


def feed_mix(m: Any, layout: Layout) -> Rows:
    """A mill makes no more by other mixes than it makes in all. The dual is what they save."""
    remixed = defaultdict(list)
    for (area, process, _), level in m.remixed.items():
        remixed[area, process].append(level)
    return {key: pyo.quicksum(levels) - m.processing[key] <= 0 for key, levels in remixed.items()}


def price_cap(m: Any, layout: Layout) -> Rows:
    """The dairy sells enough to bring the price down to its cap: a floor on quantity."""
    fall = defaultdict(list)
    for (area, product, other), slope in m.slope.items():
        fall[area, product].append(slope * m.consumption[area, other])
    return {key: _total(m, fall[key]) >= gap for key, gap in m.choke_above_cap.items()}


def policy_targets(m: Any, layout: Layout) -> Rows:
    """A total stays above its floor or below its ceiling. The dual is the support or levy."""
    terms = defaultdict(list)
    areas = layout.labels("demand_area")
    for (*target, kind, size, region), weight in m.farm_weight.items():
        terms[*target].append(weight * m.farms[kind, size, region])
    for (*target, process), weight in m.process_weight.items():
        terms[*target] += [weight * m.processing[area, process] for area in areas]
    for (*target, good), weight in m.import_weight.items():
        terms[*target] += [weight * m.imports[good], weight * m.quota_imports[good]]
    for (*target, good), weight in m.consumed_weight.items():
        terms[*target] += [weight * m.consumption[area, good] for area in areas]
    rows: Rows = {kind: {} for kind in TARGET_UNITS}
    for (kind, group, product), bound in m.target.items():
        level = _total(m, terms[kind, group, product])
        key = (group, product) if product else group
        rows[kind][key] = level >= bound if kind.endswith("floor") else level <= bound
    return rows


def activity_sum(m: Any, layout: Layout) -> Rows:
    """An observed activity is the sum over its location's farms. The dual is its hidden cost."""
    terms = defaultdict(list)
    for (location, item, *farm), weight in m.activity_weight.items():
        terms[location, item].append(weight * m.farms[*farm])
    return {key: _total(m, terms[key]) - level == 0 for key, level in m.activity.items()}


def observed_level(m: Any, layout: Layout) -> Rows:
    """An activity meets its observed level or national share. It binds only while calibrating."""
    rows = {}
    for key, level in m.activity.items():
        _, item = key
        national = sum(m.activity[location, item] for location in layout.labels("location"))
        own = level - m.observed_share[key] * national
        rows[key] = (m.observed_low[key], own, m.observed_high[key])
    return rows


CONSTRAINTS: dict[Callable[[Any, Layout], Rows], tuple[str, str]] = {
    market_balance: ("demand_area product", _UNITS),
    land_limit: ("region land_class", "million decares"),
    spreading_area: ("region", "million decares"),
    milk_quota: ("region", "million litres"),
    feed_mix: ("demand_area process", "million kg"),
    price_cap: ("demand_area final", "NOK per kg or litre"),
    policy_targets: ("target", "the target's"),
    activity_sum: ("observed", ""),
    observed_level: ("observed", "in the unit of observed_activity"),
}
"""Each family's axes and unit."""


def total_surplus(m: Any) -> Any:
    """Consumer, producer and importer surplus, with support as income and taxes as costs.

    For a monopolist's products ``curvature`` is twice the slope of demand, which turns the area
    under the curve into revenue. The costs and prices are sums of ``objective.TERMS``.
    """
    q = m.consumption
    worth_to_buyers = pyo.quicksum(m.choke_price[k] * q[a, k] for a, k in q) - pyo.quicksum(
        0.5 * bend * q[a, j] * q[a, k] for (a, j, k), bend in m.curvature.items()
    )
    farming = pyo.quicksum(m.farm_cost[f] * m.farms[f] for f in m.farms)
    industry = pyo.quicksum(m.process_cost[j] * m.processing[a, j] for a, j in m.processing)
    freight = pyo.quicksum(m.freight[r] * m.shipment[r] for r in m.shipment)
    freight += pyo.quicksum(m.haul_cost[r] * x for r, x in m.hauled.items())
    imports = pyo.quicksum(
        m.import_price[p] * m.imports[p] + m.quota_price[p] * m.quota_imports[p] for p in m.imports
    )
    exports = pyo.quicksum(m.export_price[p] * m.exports[p] for p in m.exports)
    return worth_to_buyers + exports - imports - farming - industry - freight - rising_costs(m)


def rising_costs(m: Any) -> Any:
    """The hidden costs of groups, of land and quota in use, and of activities and processes.

    A group's cost rises with its ``rank``: its farms, less those that came by a change of crop,
    plus those that have ``closed`` because their losses passed what they would bear.
    """
    rank = {f: m.farms[f] for f in m.farm_slope}
    costs = []
    for f, closed in m.closed.items():
        rank[f] = rank[f] + closed
        costs.append(m.closing_cost[f] * closed + 0.5 * m.closing_slope[f] * closed * closed)
    for (kind, size, region), gained in m.switching.items():
        rank[kind, size, region] = rank[kind, size, region] - gained * m.switched[region]
    costs += [0.5 * slope * rank[f] * rank[f] for f, slope in m.farm_slope.items()]
    for variable, first, slope in (
        (m.switched, m.switch_cost, m.switch_slope),
        (m.idle, m.idle_cost, m.idle_slope),
        (m.activity, m.pmp_intercept, m.pmp_slope),
    ):
        costs += [first[k] * x + 0.5 * slope[k] * x * x for k, x in variable.items()]
    costs += [m.mix_cost[process, mix] * x for (_, process, mix), x in m.remixed.items()]
    for process, slope in m.process_slope.items():
        levels = list(m.processing[:, process])
        costs += [0.5 * slope * a * b for a in levels for b in levels]
    return pyo.quicksum(costs)
