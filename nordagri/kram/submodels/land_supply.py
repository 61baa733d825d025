"""The terms on which a district's owners give up land, to other uses or to wetlands."""

from typing import NamedTuple

import numpy as np

from nordagri.kram.base_year.fitted import Base
from nordagri.kram.base_year.retention import Coast
from nordagri.kram.inputs.exogenous import Norms
from nordagri.kram.inputs.schema.abatement import REWETTED
from nordagri.methods.balancing import ratio


class LandSupply(NamedTuple):
    """By district and use, in DKK a hectare and year.

    The owner of one more hectare asks ``rent + first + slope * area + cost - offered``.
    """

    first: np.ndarray  # what the first hectare is worth, or costs, above the mean
    slope: np.ndarray
    cost: np.ndarray  # of converting a hectare, and of its upkeep
    offered: np.ndarray  # payments, and the tax that it no longer bears
    room: np.ndarray  # ha


def is_sown_fodder(base: Base) -> np.ndarray:
    """By crop. Such land follows the cattle's houses, and is not given up."""
    return base.layout.grows_roughage & (base.norms.crop["arable"] > 0)


def cheapness(base: Base) -> np.ndarray:
    """How readily a hectare of each crop is given up: the less it yields in money, the more."""
    revenue = np.maximum(base.progress_gain["area"], base.land_rent[:, None])
    return ~is_sown_fodder(base) / revenue


def land_supply(norms: Norms, base: Base) -> LandSupply:
    """For the uses of retired land. The poorest hectares go first."""
    groups, use, region = base.groups, norms.land_use, base.groups.region_of_district
    terms, land = use.retired, groups.in_district @ groups.land
    room = use._replace(peat=use.peat[region] * groups.peat_share).room(land)
    usual = base.land_rent[groups.in_district.argmax(axis=1), None]
    cost = terms["upkeep"] + (1 - norms.parameter["discount_factor"]) * terms["conversion_cost"]
    offered = use.payment.copy()
    tonnes = use.factor["peat_share"] * use.peat_emission("drained")
    offered[:, REWETTED] += norms.lasting.peat_tax * tonnes
    return LandSupply(
        first=usual * (terms["poorest"] - 1),
        slope=ratio(usual * (terms["dearest"] - terms["poorest"]), room),
        cost=np.broadcast_to(cost, room.shape),
        offered=offered[region],
        room=room,
    )


def wetland_supply(norms: Norms, coast: Coast) -> LandSupply:
    """For wetlands. The sites that are cheapest to build on go first."""
    wetland, room = coast.catchments.wetland, coast.wetland_room
    discount = norms.parameter["discount_factor"]
    annuity = (
        (1 - discount) / (1 - discount ** wetland["life"]) if discount < 1 else 1 / wetland["life"]
    )
    cost = np.broadcast_to(wetland["upkeep"] + annuity * wetland["works"], room.shape)
    spread = wetland["cost_spread"] * cost
    return LandSupply(-spread, ratio(2 * spread, room), cost, 0 * room, room * norms.coast.wetlands)
