"""The abatement submodel: how far farms take up each measure, at the prices on their emissions.

A measure's cost and its effect both grow with the source that it treats. So the best uptake does
not depend on herds or hectares, and is found source by source, outside the sector programme.
The other submodels get emission factors net of it, and its cost.

A feed additive can start and stop with the year's price. A plant is built only for the part of a
price that is announced to last. It takes years to finish, and then runs until it is worn out.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from nordagri.kram.inputs.exogenous import Lasting
from nordagri.kram.inputs.schema.sets import CO2E, LIVESTOCK_CO2E
from nordagri.kram.inputs.territories import Zones
from nordagri.kram.submodels.accounts import environment
from nordagri.kram.submodels.accounts.environment import Drivers
from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.deduction import unrewarded
from nordagri.methods.abatement import best_uptake, cost_of, cuts
from nordagri.methods.balancing import ratio

_TOKEN_PRICE = 1e-6  # DKK
STEPS = np.array([-1, -0.7, -0.45, -0.25, -0.05, 0.05, 0.25, 0.6, 1.2, 3])
"""Relative changes in a cap's price. Between them the programme sees abatement as linear."""


class Curve(NamedTuple):
    """By planning year, territory and indicator: each step's change of price, and what it cuts.

    Uptake is S-shaped in the price, so a single slope would make the loop cycle or creep.
    """

    shift: np.ndarray
    amount: np.ndarray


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

    ``changes``, ``costs`` and ``lost_deduction`` are per unit of the drivers that measures act on.
    With no adoption, all is as in the base year.
    """

    gross: Drivers
    curve: Curve
    adoption: Adoption | None = None
    changes: Mapping[str, np.ndarray] = field(default_factory=dict)
    costs: Mapping[str, np.ndarray] = field(default_factory=dict)
    lost_deduction: Mapping[str, np.ndarray] = field(default_factory=dict)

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
            + self.lost_deduction[name]
            for name, change in self.changes.items()
        }
        return gross._replace(**net)


def _typical(conditions: Conditions) -> tuple[np.ndarray, np.ndarray]:
    """The base year's sources on their norms: sizes by zone, and kg of each gas a unit."""
    norms, groups = conditions.norms, conditions.groups
    in_zone = groups.territories.zones.members
    drivers = environment.on_norms(in_zone @ groups.herd, conditions.units, norms)
    needed = in_zone @ groups.area @ norms.crop["nitrogen_norm"]
    from_manure = drivers.manure.sum(axis=-1) @ norms.manure["required_utilisation"]
    drivers = drivers._replace(mineral_nitrogen=(needed - from_manure).clip(min=0))
    size, gases = environment.treated(drivers, norms), environment.emitted(drivers, norms)
    return size, ratio(gases.sum(axis=0), size.sum(axis=0)[:, None])


def solve(
    conditions: Conditions, cap_price: np.ndarray, last_abatement: Abatement | None
) -> dict[str, Abatement]:
    """Take up each measure as far as taxes, caps, subsidies and rules make it pay."""
    gross, policy, measures = conditions.loads, conditions.measure_policy, conditions.norms.measures
    zones = conditions.groups.territories.zones
    standing = np.stack([measures.base_uptake] * len(zones.members))
    if last_abatement is not None and last_abatement.adoption is not None:
        standing = last_abatement.adoption.uptake[0, zones.first_group]
    acts = (gross.abated != 0).any(axis=(0, 1))
    capped = np.isfinite(conditions.cap).any(axis=(0, 1)) & acts
    is_priced = capped.any() or conditions.tax[..., acts].any()
    has_plants = (standing > measures.base_uptake)[:, measures.plant.is_needed].any()
    if not (is_priced or has_plants or any(rows.any() for rows in policy.values())):
        flat = np.zeros((*cap_price.shape, len(STEPS)))
        return {"abatement": Abatement(gross, Curve(flat, flat[..., 1:]))}
    known, key = conditions.known_abatement, cap_price[..., capped].tobytes()
    if key not in known:
        known.clear()
        known[key] = _abate(conditions, cap_price * capped, capped, standing)
    return {"abatement": known[key]}


def _abate(
    conditions: Conditions, cap_price: np.ndarray, capped: np.ndarray, standing: np.ndarray
) -> Abatement:
    """The uptake by zone, and what it does to each driver's emissions and costs."""
    measures, policy = conditions.capital_price.measures, conditions.measure_policy
    zones, per_kg = conditions.groups.territories.zones, -conditions.loads.abated
    size, intensity = _typical(conditions)
    caps, lost = zones.in_territory.T @ cap_price, unrewarded(conditions, standing)
    tax, subsidy, cap_counts, terms = _counted_on(conditions, cap_price)
    worth = np.einsum("ski,tzmi->tzmsk", per_kg, tax) + subsidy[..., None, None] * per_kg[..., CO2E]
    worth -= (tax[..., LIVESTOCK_CO2E, None] * lost)[..., None] * per_kg[..., LIVESTOCK_CO2E]

    def uptake_at(on_caps: np.ndarray) -> np.ndarray:
        permits = np.tensordot(on_caps[..., None, :] * cap_counts, per_kg, (-1, -1))
        return best_uptake(measures, (worth + permits) * intensity, terms, standing)

    uptake = uptake_at(caps)
    cut, more = cuts(measures, uptake), uptake - measures.base_uptake
    cost = cost_of(measures, uptake)
    grant = np.where(more > 0, policy["grant"][..., None] * cost.clip(min=0), 0.0)
    rate = (policy["subsidy"] * (1 - policy["ban"]))[..., None, None] * per_kg[..., CO2E]
    adoption = Adoption(uptake, cut, cost, grant, rate * cut)

    units, norms = conditions.units, conditions.norms
    sizes, gases = environment.treated(units, norms), environment.emitted(units, norms)

    def on_drivers(by_gas: np.ndarray) -> np.ndarray:
        return np.tensordot(by_gas.sum(axis=2), gases, ((2, 3), (1, 2)))

    change = -on_drivers(cut[..., None] * per_kg)
    net_cost = (cost - grant).sum(axis=2) @ sizes.T - on_drivers(adoption.subsidy)
    untaxed = on_drivers(lost[..., None] * cut.clip(min=0) * per_kg[..., LIVESTOCK_CO2E])
    lost_deduction = conditions.tax[:, zones.first_group, LIVESTOCK_CO2E, None] * untaxed

    per_unit = intensity[..., None] * per_kg

    def taken_off(on_caps: np.ndarray) -> np.ndarray:
        fall = cuts(measures, uptake_at(on_caps)).sum(axis=-3)
        return np.tensordot(fall * size[..., None], per_unit, 2)

    def by_group(values: np.ndarray) -> dict[str, np.ndarray]:
        return {name: part[:, zones.of_group] for name, part in _by_driver(values, units).items()}

    # Until a cap has a price, its steps are laid around the mean cost of what measures can cut.
    room = (measures.ceiling - measures.base_uptake) * size.sum(axis=0)
    can_cut = np.einsum("ms,msk,ski->msi", room, measures.cut, per_unit)
    usual = ratio(np.tensordot(room * measures.cost, can_cut > 0, 2), can_cut.sum(axis=(0, 1)))
    return Abatement(
        conditions.loads,
        _curve(taken_off, caps, usual * capped, zones),
        Adoption(*(part[:, zones.of_group] for part in adoption)),
        {name: np.einsum("tgi...->tg...i", part) for name, part in by_group(change).items()},
        by_group(net_cost),
        by_group(lost_deduction),
    )


def _counted_on(
    conditions: Conditions, cap_price: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, dict[str, np.ndarray]]:
    """The policy that each measure is decided on: all of it, or for a plant the part that lasts.

    These are the taxes, the subsidy, the share of the caps' prices and the other instruments, by
    planning year, zone and measure.
    """
    groups, policy = conditions.groups, conditions.measure_policy
    zones, is_plant = groups.territories.zones, conditions.norms.measures.plant.is_needed
    lasting = Lasting(*map(np.stack, zip(*(n.lasting for n in conditions.ahead), strict=True)))

    def by_measure(lasts: np.ndarray, now: np.ndarray) -> np.ndarray:
        return np.where(is_plant[:, None], lasts[:, :, None], now[:, :, None])

    first = zones.first_group
    tax = by_measure(lasting.tax[:, groups.region[first]], conditions.tax[:, first])
    # A cap with no price yet counts by a token weight, so that its curve has the right slope.
    weight = np.where(np.isfinite(conditions.cap), cap_price + _TOKEN_PRICE, 0.0)
    lasts = ratio(*(zones.in_territory.T @ w for w in (weight * lasting.is_capped, weight)))
    subsidy, grant = (
        np.where(is_plant, getattr(lasting, name)[:, None], policy[name])
        for name in ("subsidy", "grant")
    )
    cap_counts = by_measure(lasts, np.ones(lasts.shape))
    return tax, subsidy * (1 - policy["ban"]), cap_counts, {**policy, "grant": grant}


def _by_driver(values: np.ndarray, units: Drivers) -> dict[str, np.ndarray]:
    """Values whose last axis runs over ``units``, for the drivers that measures act on."""
    return {name: np.tensordot(values, getattr(units, name), 1) for name in environment.TREATED}


def _curve(
    taken_off: Callable[[np.ndarray], np.ndarray],
    caps: np.ndarray,
    usual_price: np.ndarray,
    zones: Zones,
) -> Curve:
    """How abatement answers each cap's price, for the indicators with a ``usual_price``."""
    scale = np.where(caps > 0, caps, usual_price)
    amount = np.zeros((*caps.shape, len(STEPS) - 1))
    for i in np.flatnonzero(usual_price):
        shifts = np.multiply.outer(STEPS, scale * (np.arange(caps.shape[-1]) == i))
        totals = taken_off((caps + shifts).clip(min=0))[..., i]
        amount[:, :, i] = np.moveaxis(np.diff(totals, axis=0), 0, -1).clip(min=0)
    inside = zones.in_territory
    mean_scale = ratio(inside @ scale, inside.sum(axis=1, keepdims=True))
    return Curve(mean_scale[..., None] * STEPS, np.einsum("rz,tzik->trik", inside, amount))
