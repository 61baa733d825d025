"""Making 2024 an equilibrium, by positive mathematical programming.

The markets are solved once on the unchanged tables, with every group held at its observed number
of farms. What a farm then earns beyond its costs and rents is its hidden cost. That cost rises with
the number of farms, so each group returns by itself, and gives way gradually to a policy.
"""

from dataclasses import dataclass, replace

import numpy as np

from nordagri.core.tables import Table
from nordagri.jordmod.base_year.groups import by_group
from nordagri.jordmod.inputs.checks import refuse
from nordagri.jordmod.inputs.groups import RESPONSES
from nordagri.jordmod.inputs.reuse import reused
from nordagri.jordmod.inputs.sets import LAND_CLASSES, LIMITS
from nordagri.jordmod.submodels.accounts import SectorAccounts
from nordagri.jordmod.submodels.equilibrium import solve_equilibrium
from nordagri.jordmod.submodels.hidden_costs import HiddenCosts
from nordagri.jordmod.submodels.sector import Sector
from nordagri.methods import pmp
from nordagri.methods.balancing import ratio


@dataclass(frozen=True, eq=False)
class BaseYear:
    """What was observed, and what the farms earned there.

    ``farms`` is in thousands, and ``margin`` and ``hidden_cost`` in 1000 NOK a farm. ``used``,
    ``idle`` and ``rent`` are by region and limit. ``price`` is by product, at the port.
    """

    sector: Sector
    farms: np.ndarray
    margin: np.ndarray
    hidden_cost: np.ndarray
    used: np.ndarray
    idle: np.ndarray
    rent: np.ndarray
    price: np.ndarray


def observe(sector: Sector, tables: dict[str, Table]) -> BaseYear:
    """Find the hidden costs. ``sector`` and ``tables`` must be without the scenario's changes."""
    layout, farms, count = sector.layout, sector.farms, tables["farm_count"]
    number = by_group(layout, count) / 1000
    used = layout.total("region", farms.limit_use * number[:, None]) / 1000
    idle = sector.limits.available - used
    if (idle < 0).any():
        region, limit = np.argwhere(idle < 0)[0]
        table = tables["land" if LIMITS[limit] in LAND_CLASSES else "milk_quota"]
        cause = (
            f"the farms of {layout.labels('region')[region]} use {used[region, limit]:.4g} million "
            "in the base year, which is more than this table allows; to cut it, use a scenario"
        )
        raise refuse(table, cause)
    rent = _by_limit(tables["observed_rent"]) * np.isfinite(idle)
    ones, idle = np.ones(len(number)), np.where(np.isfinite(idle), idle, 0)
    guess = BaseYear(sector, number, ones, 0 * ones, used, idle, rent, np.zeros(0))

    held = replace(calibrated_costs(guess, *(tables[name] for name in RESPONSES)), held=number)
    found = SectorAccounts(sector, held, solve_equilibrium(sector, held, None))
    fodder = -sector.costs.other_inputs["fodder_sold"]
    margin = found.farm_sales + fodder + sum(found.farm_support.values())
    if (margin <= 0).any():
        group = ", ".join(layout.farms[np.argmax(margin <= 0)])
        raise refuse(count, f"the revenue of the group {group} does not cover its concentrates")
    price = found.price[layout.port]
    return replace(guess, margin=margin / 1000, hidden_cost=found.farm_profit / 1000, price=price)


def _by_limit(table: Table) -> np.ndarray:
    """Land for food grain has no rent of its own in the base year."""
    return np.insert(table.array(), LIMITS.index("food_grain"), 0, axis=-1)


@reused
def calibrated_costs(
    base_year: BaseYear,
    supply_elasticity: Table,
    bearable_loss: Table,
    limit_elasticity: Table,
    rising_cost: Table,
) -> HiddenCosts:
    """Costs that rise with each group's size, and with the use of land and quota."""
    base, layout = base_year, base_year.sector.layout
    elasticity = supply_elasticity.array()[layout.of["farm_type"]]
    slope = pmp.elasticity_slopes(base.farms, base.margin, elasticity)
    farms = pmp.calibrate(base.farms, base.hidden_cost, slope)
    # Left to itself, the line would keep farms that lose millions. A family stops when its pay is
    # gone, unless that is so little today that it evidently farms for other reasons too.
    pay = base.sector.costs.family_labour / 1000 + base.hidden_cost
    bearable = bearable_loss.array()[layout.of["farm_type"]] / 1000
    least = base.hidden_cost - np.maximum(pay, bearable)
    # Leaving a unit idle saves what it costs to keep in use, which at the margin is its rent.
    steepness = ratio(base.rent, base.used * _by_limit(limit_elasticity))
    idle = pmp.calibrate(base.idle, -base.rent * (steepness > 0), steepness)
    at_base = float(base.hidden_cost @ base.farms)
    return replace(
        HiddenCosts.none(layout),
        farms=farms,
        knee=least,
        idle=idle,
        processes=rising_cost.array(),
        fixed_cost=at_base - farms.total(base.farms) - idle.total(base.idle),
    )
