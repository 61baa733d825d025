"""The account of peat, new forest and the land that has left farming."""

from typing import NamedTuple

import numpy as np

from nordagri.kram.base_year.groups import Groups
from nordagri.kram.inputs.abatement import LandUse
from nordagri.kram.inputs.layout import Layout
from nordagri.kram.inputs.schema.abatement import REWETTED, USES


class Retired(NamedTuple):
    """By region, at the start of a year. Money is DKK a year, fixed when the land left."""

    area: np.ndarray  # ha, by use
    planted: np.ndarray  # ha of forest; the first axis is its age
    payments: np.ndarray  # from the state
    leases: np.ndarray  # from those who put the land to other uses
    costs: np.ndarray
    own_value: np.ndarray  # what these hectares were worth above as many average ones
    price: np.ndarray  # DKK/ha that the targets need, by territory and use

    @classmethod
    def none(cls, layout: Layout) -> "Retired":
        """As in the base year."""
        regions, zeros = len(layout.regions), np.zeros(len(layout.regions))
        area, prices = (np.zeros((n, len(USES))) for n in (regions, len(layout.territories)))
        return cls(area, np.zeros((0, regions)), zeros, zeros, zeros, zeros, prices)


class LandAccount(NamedTuple):
    """A year, by group. Groups share their region's peat and retired land as its farmland."""

    retired: np.ndarray  # ha, by use
    co2e: dict[str, np.ndarray]  # t
    leached: np.ndarray  # kg N
    payments: np.ndarray  # DKK
    leases: np.ndarray
    costs: np.ndarray
    own_value: np.ndarray
    peat_tax: np.ndarray


def land_account(use: LandUse, groups: Groups, land: np.ndarray, retired: Retired) -> LandAccount:
    """Lowland is rewetted with its margins, so only a share of it is peat."""
    factor, share = use.factor, groups.share_out(np.ones(len(use.peat)), land)

    def shared(by_region: np.ndarray) -> np.ndarray:
        return share * by_region[groups.region]

    wet = factor["peat_share"] * retired.area[:, REWETTED]
    drained = (use.peat - wet) * use.peat_emission("drained")
    grown = (np.arange(1, len(retired.planted) + 1) / factor["forest_ramp"]).clip(max=1)
    return LandAccount(
        retired=share[:, None] * retired.area[groups.region],
        co2e={
            "drained_peat": shared(drained),
            "rewetted_peat": shared(wet * use.peat_emission("rewetted")),
            "forest": shared(0 - factor["forest_uptake"] * grown @ retired.planted),
        },
        leached=shared(retired.area @ use.retired["leaching"]),
        payments=shared(retired.payments),
        leases=shared(retired.leases),
        costs=shared(retired.costs),
        own_value=shared(retired.own_value),
        peat_tax=shared(drained * use.peat_tax),
    )
