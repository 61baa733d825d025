"""A later year than the base year: its population, yields, wages and rules, and its farms.

Prices and rates of support stay in the base year's NOK, and so keep their real value.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from nordagri.core.inputs import Inputs
from nordagri.core.scenario import Change
from nordagri.core.tables import Table
from nordagri.jordmod.base_year.group_calibration import BaseYear
from nordagri.jordmod.inputs.checks import refuse
from nordagri.jordmod.inputs.outlook import GROWING
from nordagri.jordmod.inputs.sets import LIMITS
from nordagri.jordmod.submodels.farms import Farms
from nordagri.methods.balancing import ratio
from nordagri.methods.markov import Chain

_Rows = dict[str, tuple[tuple[str, dict[str, Any]], ...]]

# The rows that grow with each quantity. The state sets milk quotas each year to fit the market.
# A farm's milk is that of its size, so more from each cow leaves it fewer cows and calves.
_GROWS: _Rows = {
    "population": (("consumption", {}), ("diet", {"figure": "food_energy"}), ("milk_quota", {})),
    "wage": (("factor_price", {"price": "hired_wage"}), ("family_wage", {})),
    "grain_yield": (("crop_yield", {"harvest": ["feed_grain", "food_grain"]}),),
    "potato_yield": (("crop_yield", {"harvest": "potatoes"}),),
    "grass_yield": (("crop_yield", {"harvest": "roughage"}),),
}
_SHRINKS: _Rows = {
    "milk_yield": (
        ("farm_herd", {"farm_type": "dairy", "animal": ["dairy_cow", "young_cattle"]}),
        ("farm_output", {"farm_type": "dairy", "output": "beef"}),
    )
}
GROWN = tuple(rows for grown in (*_GROWS.values(), *_SHRINKS.values()) for rows in grown)
"""Each table, and the rows of it, that growth has changed by the year that is solved."""


def years_ahead(inputs: Inputs) -> int:
    """From the base year to the year that is solved. 1998 has no outlook."""
    if "outlook" not in inputs.table_names:
        return 0
    return int(inputs.table("outlook")["year"]) - int(inputs.edition)


def in_its_year(inputs: Inputs) -> Inputs:
    """The tables of the year that is solved. A scenario's changes come after growth and rules."""
    if not (years := years_ahead(inputs)):
        return inputs
    if inputs.table("horizon")["first_year"]:
        cause = "a first year starts from the farms of the base year, and cannot be a later year's"
        raise refuse(inputs.table("outlook"), cause)
    decided = _decided(inputs.table("decided_phosphorus_limit"), int(inputs.edition) + years)
    return inputs.with_only([*_grown(inputs), *decided, *inputs.scenario.changes])


def _in_force(path: dict[int, float], year: int) -> float | None:
    begun = [start for start in path if start <= year]
    return path[max(begun)] if begun else None


def growth_factor(inputs: Inputs, quantity: str) -> float:
    """What a quantity comes to in the year that is solved, over the base year."""
    path = {int(year): x for (year, name), x in inputs.table("growth").items() if name == quantity}
    years = range(int(inputs.edition), int(inputs.edition) + years_ahead(inputs))
    return float(np.prod([1 + (_in_force(path, year) or 0) / 100 for year in years]))


def _grown(inputs: Inputs) -> Iterator[Change]:
    for quantity in GROWING:
        if (factor := growth_factor(inputs, quantity)) != 1:
            yield from (Change(*rows, multiply=factor) for rows in _GROWS.get(quantity, ()))
            yield from (Change(*rows, multiply=1 / factor) for rows in _SHRINKS.get(quantity, ()))


def _decided(limits: Table, year: int) -> Iterator[Change]:
    for region in limits.labels("region"):
        path = {int(start): limit for (name, start), limit in limits.items() if name == region}
        if (limit := _in_force(path, year)) is not None:
            yield Change("phosphorus_limit", {"region": region}, set=limit)


def normal_year(
    observed_year: BaseYear,
    inputs: Inputs,
    outlook: Table,
    size_move: Table,
    size_entry: Table,
    size_start: Table,
) -> BaseYear:
    """The farms and quotas from which a policy starts, in the year that is solved."""
    base, years = observed_year, years_ahead(inputs)
    if not years:
        return base
    farms = base.farms
    if outlook["moves"]:
        farms = normal_farms(base.sector.farms, farms, years, size_move, size_entry, size_start)
    # Quotas that grow with the market are filled as today's are, unlike a policy's rise.
    people = growth_factor(inputs, "population")
    grown = np.where(np.array(LIMITS) == "milk_quota", people, 1)
    limits = replace(base.sector.limits, milk_quota=base.sector.limits.milk_quota * people)
    sector = replace(base.sector, limits=limits)
    return replace(base, sector=sector, farms=farms, used=base.used * grown, idle=base.idle * grown)


def normal_farms(
    farms: Farms, observed: np.ndarray, years: int, move: Table, entry: Table, start: Table
) -> np.ndarray:
    """The number of farms that each group would have at the base year's pay.

    The chain counts all who deliver a product, so each group grows as its size class does there.
    """
    layout, counted = farms.layout, start.array()
    moves, entries, ahead = move.array(), entry.array(), counted.copy()
    for kind, region in np.argwhere(moves.any(axis=(2, 3))):
        if (moves[kind, region].sum(axis=1) > 1 + 1e-9).any():
            names = layout.labels("farm_type")[kind], layout.labels("region")[region]
            raise refuse(move, f"the shares of a size of {' in '.join(names)} sum to more than 1")
        chain = Chain(moves[kind, region], entries[kind, region])
        ahead[kind, region] = chain.project(counted[kind, region], years)
    growth = np.where((counted > 0) & (ahead > 0), ratio(ahead, counted), 1)
    normal = observed * growth[layout.of["farm_type"], layout.of["region"], layout.of["size"]]
    # The chain forecasts sizes well and output badly, so the herds and areas stay as they were.
    place = layout.of["farm_type"] * len(layout.sets["region"]) + layout.of["region"]
    was, now = (np.bincount(place, number * farms.scale) for number in (observed, normal))
    return normal * np.where(now > 0, ratio(was, now), 1)[place]
