"""The abatement submodel: how far farms take up each measure, at the prices on their emissions.

A measure's cost and its effect both grow with the source that it treats. So the best uptake does
not depend on herds or hectares, and is found source by source, outside the sector programme.
The other submodels get emission factors net of it, and its cost.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from nordagri.core.errors import SolveError
from nordagri.kram.inputs.abatement import Measures
from nordagri.kram.inputs.schema.sets import INDICATORS
from nordagri.kram.submodels.accounts import environment
from nordagri.kram.submodels.accounts.environment import Drivers
from nordagri.kram.submodels.conditions import Conditions
from nordagri.methods.balancing import ratio
from nordagri.methods.roots import rising_root

CO2E = list(INDICATORS).index("co2e")
_TOLERANCE = 1e-11
_MAX_ITERATIONS = 500
_LEAST_OWN_SHARE = 1e-3  # of the cost; a free measure would leave the uptake undecided
_PRICE_STEP = 0.05  # of a cap's price, for the slope of the uptake


class Adoption(NamedTuple):
    """By planning year, group, measure and source. Money is DKK a unit of the source."""

    uptake: np.ndarray
    cut: np.ndarray  # share of each gas, of the base year's factor
    cost: np.ndarray
    grant: np.ndarray
    subsidy: np.ndarray  # DKK a kg of each gas before the cut


@dataclass(frozen=True, eq=False)
class Abatement:
    """What the measures do to the other submodels' numbers, by planning year and group.

    ``changes`` and ``costs`` are per unit of the drivers that measures act on. ``response`` is how
    much more they would take off a capped total for each DKK in its price, and ``span`` how far
    that holds, downward and upward. With no adoption, all is as in the base year.
    """

    gross: Drivers
    adoption: Adoption | None = None
    changes: Mapping[str, np.ndarray] = field(default_factory=dict)
    costs: Mapping[str, np.ndarray] = field(default_factory=dict)
    response: np.ndarray | float = 0.0
    span: tuple[np.ndarray | float, np.ndarray | float] = (0.0, 0.0)

    @property
    def loads(self) -> Drivers:
        """Each indicator per unit of each driver. Some start with the year and the group."""
        net = {name: getattr(self.gross, name) + c for name, c in self.changes.items()}
        return self.gross._replace(**net)

    def charges(self, price: np.ndarray) -> Drivers:
        """DKK per unit of each driver, for what it still emits at these prices and for measures."""
        gross = environment.charges(self.gross, price)
        net = {
            name: getattr(gross, name)
            + np.einsum("tg...i,tgi->tg...", change, price)
            + self.costs[name]
            for name, change in self.changes.items()
        }
        return gross._replace(**net)


def cuts(measures: Measures, uptake: np.ndarray) -> np.ndarray:
    """Each measure's part of the fall in each gas. It acts on what earlier measures leave.

    The base year's factors are net of its uptake, so only the change counts.
    """
    cut, rivals = measures.cut, measures.rivals * 1.0
    in_base = 1 - np.einsum("bm,msk,ms->bsk", rivals, cut, measures.base_uptake)
    own = cut / in_base[rivals.argmax(axis=0)] * (uptake - measures.base_uptake)[..., None]
    left = 1 - (rivals @ own.reshape(*own.shape[:-2], -1)).reshape(*own.shape[:-3], *in_base.shape)
    reaches = np.cumprod(left, axis=-3) / left
    return own * reaches[..., rivals.argmax(axis=0), :, :]


def marginal_cost(measures: Measures) -> tuple[np.ndarray, np.ndarray]:
    """The cost of the first new unit, and its rise with uptake: a straight line to the ceiling."""
    spread = measures.cost * measures.cost_spread
    return measures.cost - spread, ratio(2 * spread, measures.ceiling - measures.base_uptake)


def limits(measures: Measures, policy: Mapping[str, np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """The least and most uptake. Rivals that are required share what is still untreated."""
    allowed, rivals = 1 - policy["ban"][..., None], measures.rivals * 1.0
    kept = allowed * measures.base_uptake
    more = (allowed * policy["requirement"][..., None] * measures.ceiling - kept).clip(min=0)
    fits = ratio(1 - rivals @ kept, rivals @ more).clip(max=1)
    return kept + more * (rivals.T @ fits), allowed * measures.ceiling


def best_uptake(
    measures: Measures, worth: np.ndarray, policy: Mapping[str, np.ndarray]
) -> np.ndarray:
    """Adopt until the last unit costs what it earns, one set of rivals at a time.

    ``worth`` is the DKK that a measure would earn on a unit of a source by cutting all of a gas.
    """
    own_share = np.maximum(1 - policy["grant"], _LEAST_OWN_SHARE)[..., None]
    first, slope = (own_share * part for part in marginal_cost(measures))
    gives, shape = ratio(1, slope), worth.shape[:-1]
    low, high = (np.broadcast_to(end, shape) for end in limits(measures, policy))
    uptake, steps = low.copy(), np.eye(shape[-2])[:, None, None, :, None]

    def earned(at: np.ndarray) -> np.ndarray:
        return np.einsum("...trmsk,trmsk->...trs", cuts(measures, at), worth)

    for _ in range(_MAX_ITERATIONS):
        before = uptake.copy()
        for members in measures.rivals:
            # Earnings are linear in the uptake of any one set of rivals.
            uptake[..., members, :] = 0
            gain = np.moveaxis(earned(uptake + steps[members]) - earned(uptake), 0, -2)
            wanted = measures.base_uptake[members] + (
                (gain - first[..., members, :]) * gives[..., members, :]
            )
            uptake[..., members, :] = _shared(
                wanted, *(part[..., members, :] for part in (gives, low, high))
            )
        if np.abs(uptake - before).max() < _TOLERANCE:
            return uptake
    raise SolveError("the uptake of measures did not settle")


def _shared(wanted: np.ndarray, gives: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Rivals that want more than the whole source give way, as if they paid a rent for it."""

    def at(rent: np.ndarray) -> np.ndarray:
        return np.clip(wanted - rent[..., None, :] * gives, low, high)

    most = ratio(wanted - low, gives).max(axis=-2).clip(min=0)
    most *= at(0 * most).sum(axis=-2) > 1
    return at(rising_root(lambda rent: 1 - at(rent).sum(axis=-2), 0 * most, most, _TOLERANCE / 10))


def _typical(conditions: Conditions) -> tuple[np.ndarray, np.ndarray]:
    """The base year's sources on their norms: sizes by region, and kg of each gas a unit."""
    norms, groups = conditions.norms, conditions.groups
    herd, animal = groups.in_region @ groups.herd, norms.animal
    manure = (herd * animal["excreted_nitrogen"]) @ norms.manure_share
    manure *= 1 - norms.manure["storage_loss"]
    needed = groups.in_region @ groups.area @ norms.crop["nitrogen_norm"]
    drivers = conditions.units._replace(
        concentrate=herd * animal["concentrate"],
        roughage=herd * animal["roughage"],
        excreted=herd * animal["excreted_nitrogen"],
        manure=manure[..., None],
        mineral_nitrogen=(needed - manure @ norms.manure["required_utilisation"]).clip(min=0),
    )
    size, gases = environment.treated(drivers, norms), environment.emitted(drivers, norms)
    return size, ratio(gases.sum(axis=0), size.sum(axis=0)[:, None])


def solve(conditions: Conditions, cap_price: np.ndarray) -> dict[str, Abatement]:
    """Take up each measure as far as taxes, caps, subsidies and rules make it pay."""
    gross, policy = conditions.loads, conditions.measure_policy
    tax = np.stack([norms.tax for norms in conditions.ahead])
    caps = cap_price[:, :-1] + cap_price[:, -1:]
    acts = (gross.abated != 0).any(axis=(0, 1))
    if not ((tax + caps)[..., acts].any() or any(values.any() for values in policy.values())):
        return {"abatement": Abatement(gross)}
    known, key = conditions.last_abatement, cap_price.tobytes()
    if key not in known:
        known.clear()
        known[key] = _abate(conditions, tax, caps * acts)
    return {"abatement": known[key]}


def _abate(conditions: Conditions, tax: np.ndarray, caps: np.ndarray) -> Abatement:
    norms, policy, region = conditions.norms, conditions.measure_policy, conditions.groups.region
    measures, per_kg = norms.measures, -conditions.loads.abated
    size, intensity = _typical(conditions)
    rate = (policy["subsidy"] * (1 - policy["ban"]))[..., None, None] * per_kg[..., CO2E]

    def uptake_at(price: np.ndarray) -> np.ndarray:
        value = np.einsum("ski,tri->trsk", per_kg, price)[:, :, None] + rate
        return best_uptake(measures, value * intensity, policy)

    uptake = uptake_at(tax + caps)
    cut, more = cuts(measures, uptake), uptake - measures.base_uptake
    first, slope = marginal_cost(measures)
    cost = first * more.clip(min=0) + slope * more**2 / 2
    adoption = Adoption(
        uptake, cut, cost, policy["grant"][..., None] * cost * (more > 0), rate * cut
    )

    units = conditions.units
    sizes, gases = environment.treated(units, norms), environment.emitted(units, norms)
    change = -np.tensordot(cut.sum(axis=2)[..., None] * per_kg, gases, ((2, 3), (1, 2)))
    net_cost = (cost - adoption.grant).sum(axis=2) @ sizes.T
    net_cost -= np.tensordot(adoption.subsidy.sum(axis=2), gases, ((2, 3), (1, 2)))

    def taken_off(price: np.ndarray) -> np.ndarray:
        fall = cuts(measures, uptake_at(price)) - cut
        return np.einsum("trsk,rs,ski->tri", fall.sum(axis=2), size, intensity[..., None] * per_kg)

    return Abatement(
        conditions.loads,
        Adoption(*(part[:, region] for part in adoption)),
        {
            name: np.einsum("tri...->tr...i", part)[:, region]
            for name, part in _by_driver(change, units).items()
        },
        {name: part[:, region] for name, part in _by_driver(net_cost, units).items()},
        *_response(taken_off, tax, caps),
    )


def _by_driver(values: np.ndarray, units: Drivers) -> dict[str, np.ndarray]:
    """Values whose last axis runs over ``units``, for the drivers that measures act on."""
    return {name: np.tensordot(values, getattr(units, name), 1) for name in environment.TREATED}


def _response(
    taken_off: Callable[[np.ndarray], np.ndarray], tax: np.ndarray, caps: np.ndarray
) -> tuple[np.ndarray, tuple[np.ndarray, np.ndarray]]:
    """The slope of abatement in each cap's price, and its span, by territory.

    Uptake is S-shaped in the price, so a tangent alone would make the loop cycle. The slope is
    the steeper of the tangent and the chord from a price of zero.
    """
    down, up = np.zeros((2, *caps.shape))
    for i in np.flatnonzero(caps.any(axis=(0, 1))):
        own = caps * (np.arange(caps.shape[-1]) == i)
        down[..., i] = -taken_off(tax + caps - own)[..., i]
        up[..., i] = taken_off(tax + caps + _PRICE_STEP * own)[..., i] / _PRICE_STEP
    slope, down, up = (
        np.concatenate([part, part.sum(axis=1, keepdims=True)], axis=1).clip(min=0)
        for part in (ratio(np.maximum(down, up), caps), down, up)
    )
    return slope, (down, up)
