"""The abatement submodel: how far farms take up each measure, at the prices on their emissions.

A measure's cost and its effect both grow with the source that it treats. So the best uptake does
not depend on herds or hectares, and is found source by source, outside the sector programme.
The other submodels get emission factors net of it, and its cost.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from nordagri.kram.inputs.schema.sets import INDICATORS
from nordagri.kram.inputs.territories import Zones
from nordagri.kram.submodels.accounts import environment
from nordagri.kram.submodels.accounts.environment import Drivers
from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.uptake import best_uptake, cuts, marginal_cost
from nordagri.methods.balancing import ratio

CO2E = list(INDICATORS).index("co2e")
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

    ``changes`` and ``costs`` are per unit of the drivers that measures act on. With no
    adoption, all is as in the base year.
    """

    gross: Drivers
    curve: Curve
    adoption: Adoption | None = None
    changes: Mapping[str, np.ndarray] = field(default_factory=dict)
    costs: Mapping[str, np.ndarray] = field(default_factory=dict)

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


def _typical(conditions: Conditions) -> tuple[np.ndarray, np.ndarray]:
    """The base year's sources on their norms: sizes by zone, and kg of each gas a unit."""
    norms, groups = conditions.norms, conditions.groups
    in_zone, animal = groups.territories.zones.members, norms.animal
    herd = in_zone @ groups.herd
    manure = (herd * animal["excreted_nitrogen"]) @ norms.manure_share
    manure *= 1 - norms.manure["storage_loss"]
    needed = in_zone @ groups.area @ norms.crop["nitrogen_norm"]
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
    zones = conditions.groups.territories.zones
    tax, caps = conditions.tax[:, zones.first_group], zones.in_territory.T @ cap_price
    acts = (gross.abated != 0).any(axis=(0, 1))
    capped = np.isfinite(conditions.cap).any(axis=(0, 1)) & acts
    if not (capped.any() or tax[..., acts].any() or any(rows.any() for rows in policy.values())):
        flat = np.zeros((*cap_price.shape, len(STEPS)))
        return {"abatement": Abatement(gross, Curve(flat, flat[..., 1:]))}
    known, key = conditions.last_abatement, cap_price.tobytes()
    if key not in known:
        known.clear()
        known[key] = _abate(conditions, tax, caps, capped)
    return {"abatement": known[key]}


def _abate(
    conditions: Conditions, tax: np.ndarray, caps: np.ndarray, capped: np.ndarray
) -> Abatement:
    norms, policy = conditions.norms, conditions.measure_policy
    zones = conditions.groups.territories.zones
    measures, per_kg = norms.measures, -conditions.loads.abated
    size, intensity = _typical(conditions)
    rate = (policy["subsidy"] * (1 - policy["ban"]))[..., None, None] * per_kg[..., CO2E]

    def uptake_at(price: np.ndarray) -> np.ndarray:
        value = np.einsum("ski,...i->...sk", per_kg, price)[..., None, :, :] + rate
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

    per_unit = intensity[..., None] * per_kg

    def taken_off(on_caps: np.ndarray) -> np.ndarray:
        fall = cuts(measures, uptake_at(tax + on_caps)).sum(axis=-3)
        return np.tensordot(fall * size[..., None], per_unit, 2)

    # Until a cap has a price, its steps are laid around the mean cost of what measures can cut.
    room = (measures.ceiling - measures.base_uptake) * size.sum(axis=0)
    can_cut = np.einsum("ms,msk,ski->msi", room, measures.cut, per_unit)
    usual = ratio(np.tensordot(room * measures.cost, can_cut > 0, 2), can_cut.sum(axis=(0, 1)))
    return Abatement(
        conditions.loads,
        _curve(taken_off, caps, usual * capped, zones),
        Adoption(*(part[:, zones.of_group] for part in adoption)),
        {
            name: np.einsum("tri...->tr...i", part)[:, zones.of_group]
            for name, part in _by_driver(change, units).items()
        },
        {name: part[:, zones.of_group] for name, part in _by_driver(net_cost, units).items()},
    )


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
