"""Making 2024 an equilibrium, by positive mathematical programming.

The markets are solved once on the unchanged tables, with every group held at its observed number
of farms. What a farm then earns beyond its costs and rents is its hidden cost. That cost rises with
the number of farms, so each group returns by itself, and gives way gradually to a policy.
"""

from dataclasses import dataclass, replace

import numpy as np

from nordagri.core.tables import Table
from nordagri.jordmod.inputs.checks import refuse
from nordagri.jordmod.inputs.layout import by_group
from nordagri.jordmod.inputs.reuse import reused
from nordagri.jordmod.inputs.sets import LAND_CLASSES, LIMITS
from nordagri.jordmod.submodels.accounts import SectorAccounts
from nordagri.jordmod.submodels.equilibrium import solve_equilibrium
from nordagri.jordmod.submodels.hidden_costs import HiddenCosts, Mixes
from nordagri.jordmod.submodels.limits import Limits
from nordagri.jordmod.submodels.objective import net_cost
from nordagri.jordmod.submodels.quotas import quota_deliveries
from nordagri.jordmod.submodels.sector import Sector
from nordagri.methods import pmp
from nordagri.methods.balancing import ratio

_MIX_STEPS = (-0.3, -0.2, -0.1, -0.05, 0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1)
"""The shares of an ingredient that a mix replaces: points on a smooth curve of costs."""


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
    unknown, idle = np.zeros(len(number)), np.where(np.isfinite(idle), idle, 0)
    guess = BaseYear(sector, number, unknown, unknown, used, idle, rent, np.zeros(0))

    in_use = _idle_costs(guess, guess.idle, tables["limit_elasticity"])
    held = replace(HiddenCosts.none(layout), idle=in_use, held=number)
    held = replace(held, processes=tables["rising_cost"].array())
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
    limits: Limits,
    supply_elasticity: Table,
    bearable_loss: Table,
    limit_elasticity: Table,
    rising_cost: Table,
    feed_substitute: Table,
    response: Table,
) -> HiddenCosts:
    """Costs that rise with each group's size, and with the use of land and quota."""
    base, layout = base_year, base_year.sector.layout
    elasticity = supply_elasticity.array()[layout.of["farm_type"]]
    slope = pmp.elasticity_slopes(base.farms, base.margin, elasticity)
    farms = pmp.calibrate(base.farms, base.hidden_cost, slope)
    normally_idle = _normally_idle(base, limits, response)
    idle = _idle_costs(base, normally_idle, limit_elasticity)
    switching, switch = _switching(base, response["grass_to_grain"])
    at_base = float(base.hidden_cost @ base.farms)
    return replace(
        HiddenCosts.none(layout),
        farms=farms,
        knee=base.hidden_cost - _bearable_fall(base, bearable_loss),
        closing_slope=slope / (response["closing_factor"] - 1),
        switching=switching,
        switch=switch,
        idle=idle,
        processes=rising_cost.array(),
        mixes=_mixes(base, feed_substitute, response["feed_mix"]),
        fixed_cost=at_base - farms.total(base.farms) - idle.total(normally_idle),
    )


def shrunk(hidden: HiddenCosts, base: BaseYear, capped: Sector) -> tuple[HiddenCosts, np.ndarray]:
    """The hidden costs, and a loss in NOK a farm, where ``capped`` is the base under size limits.

    A group's hidden cost follows its output, so new farms take over what the limit frees at no
    higher a hidden cost for each kg. What they lose is scale. Each farm chose its size, so that
    loss is at least the triangle under its own supply curve, whatever its accounts say.
    """
    price, rent = np.nan_to_num(base.price), base.rent[capped.layout.of["region"]]

    def profit(sector: Sector) -> np.ndarray:
        rents = (sector.farms.limit_use * rent).sum(axis=1)
        return (sector.farms.net_output @ price - net_cost(sector, "farms") - rents) / 1000

    kept = 1 - ratio(
        (base.sector.farms.production - capped.farms.production) @ price,
        base.sector.farms.production @ price,
    )
    triangle = hidden.farms.slope * base.farms * (1 - kept) ** 2 / 2
    loss = 1000 * np.maximum(profit(capped) - kept * profit(base.sector) + triangle, 0)
    smaller = replace(
        hidden,
        farms=pmp.QuadraticCosts(hidden.farms.intercept * kept, hidden.farms.slope * kept**2),
        knee=hidden.knee * kept,
        closing_slope=hidden.closing_slope * kept**2,
        switching=hidden.switching / kept,
    )
    return smaller, loss


def _bearable_fall(base: BaseYear, bearable_loss: Table) -> np.ndarray:
    """The fall in a farm's pay, in 1000 NOK, beyond which its group closes faster.

    Left to itself, a straight supply curve would keep farms that lose millions. Families give up
    when their pay is gone, unless that is so little today that they evidently farm for other
    reasons too. What those will bear is in proportion to the farm's margin.
    """
    layout = base.sector.layout
    pay = base.sector.costs.family_labour / 1000 + base.hidden_cost
    total, number = (layout.total("farm_type", x) for x in (base.margin * base.farms, base.farms))
    share = ratio(bearable_loss.array() / 1000 * number, total)
    return np.maximum(pay, share[layout.of["farm_type"]] * base.margin)


def _normally_idle(base: BaseYear, limits: Limits, response: Table) -> np.ndarray:
    """The land and quota that lie unused at the base year's rents, under the scenario's quotas."""
    idle, milk, quota = base.idle.copy(), LIMITS.index("milk_quota"), limits.milk_quota
    factor = quota_deliveries(quota, base.sector.limits.milk_quota, response)
    unfilled = np.maximum(quota - factor * base.used[:, milk], 0)
    idle[:, milk] = np.where(np.isfinite(quota), unfilled, idle[:, milk])
    return idle


def _idle_costs(base: BaseYear, idle: np.ndarray, limit_elasticity: Table) -> pmp.QuadraticCosts:
    """Leaving a unit idle saves what it costs to keep in use, which at the margin is its rent."""
    steepness = ratio(base.rent, base.used * _by_limit(limit_elasticity))
    return pmp.calibrate(idle, -base.rent * (steepness > 0), steepness)


def _switching(base: BaseYear, elasticity: float) -> tuple[np.ndarray, pmp.QuadraticCosts]:
    """Grass farms turn to grain, or back, in proportion to the land that each has in the region.

    With G decares on grain farms and R on grass farms, ``elasticity * G R / (G + R)`` decares
    change when the gap in their returns widens by grain's whole margin. So nothing changes where
    no grain is grown.
    """
    layout, farms = base.sector.layout, base.sector.farms
    region, main = layout.of["region"], layout.of["enterprise"]
    counted_by = np.array(list(layout.sets["enterprise"].columns["counted_by"].values()))[main]
    grazes = farms.herds.roughage[np.arange(len(main)), main] > 0
    on_grain = base.farms * (counted_by == "grain")
    on_grass = base.farms * (grazes | (counted_by == "roughage"))
    grain, grass = (
        layout.total("region", x * farms.total_area) / 1000 for x in (on_grain, on_grass)
    )
    movable = elasticity * ratio(grain * grass, grain + grass)
    gained = ratio(on_grain, grain[region]) - ratio(on_grass, grass[region])
    switching = gained * (movable > 0)[region]
    margin = ratio(layout.total("region", on_grain * base.margin), grain)
    first = layout.total("region", switching * base.hidden_cost)
    return switching, pmp.QuadraticCosts(first, ratio(margin, movable))


def _mixes(base: BaseYear, feed_substitute: Table, elasticity: float) -> Mixes:
    """A mix that replaces the share s of an ingredient, of which a kg of feed has a kg.

    At the base year's prices it saves nothing, and costs ``a p s^2 / (2 elasticity)`` more, where
    p is the ingredient's price.
    """
    layout, recipes = base.sector.layout, base.sector.industry.recipe
    processes, changes, costs = [], [], []
    for (product, substitute), kg in feed_substitute.items():
        old, new = layout.at("product", product), layout.at("product", substitute)
        if elasticity == 0 or np.isnan(base.price[[old, new]]).any():
            continue
        for process in np.flatnonzero((recipes[:, old] < 0) & (recipes[:, new] < 0)):
            for share in _MIX_STEPS:
                change = np.zeros(len(base.price))
                change[old] = -share * recipes[process, old]
                change[new] = -kg * change[old]
                if recipes[process, new] + change[new] <= 0:
                    saved = change[[old, new]] @ base.price[[old, new]]
                    processes.append(process)
                    changes.append(change)
                    costs.append(saved + base.price[old] * change[old] * share / (2 * elasticity))
    by_product = np.reshape(changes, (len(costs), len(base.price)))
    return Mixes(np.array(processes, dtype=int), by_product, np.array(costs))
