"""The account of peat, new forest and the land that has left farming."""

from typing import NamedTuple

import numpy as np

from nordagri.kram.base_year.groups import Groups
from nordagri.kram.base_year.retention import LAND_PROJECTS
from nordagri.kram.inputs.abatement import LandUse
from nordagri.kram.inputs.layout import Layout
from nordagri.kram.inputs.schema.abatement import REWETTED, USES


class Retired(NamedTuple):
    """By district, at the start of a year. Money is DKK a year, fixed when the land left."""

    area: np.ndarray  # ha, by use
    wetlands: np.ndarray  # ha, by kind
    planted: np.ndarray  # ha of forest; the first axis is its age
    payments: np.ndarray  # from the state
    leases: np.ndarray  # from those who put the land to other uses
    costs: np.ndarray
    own_value: np.ndarray  # what these hectares were worth above as many average ones
    price: np.ndarray  # DKK/ha that the targets need, by territory and use

    @classmethod
    def none(cls, layout: Layout) -> "Retired":
        """As in the base year."""
        districts, zeros = len(layout.districts), np.zeros(len(layout.districts))
        area, prices = (np.zeros((n, len(USES))) for n in (districts, len(layout.territories)))
        wetlands = np.zeros((districts, len(layout.sets["wetland"])))
        return cls(area, wetlands, np.zeros((0, districts)), zeros, zeros, zeros, zeros, prices)

    @property
    def total(self) -> np.ndarray:
        """All the hectares that have left farming."""
        return self.area.sum(axis=1) + self.wetlands.sum(axis=1)

    @property
    def projects(self) -> np.ndarray:
        """The hectares that a policy at the coast may add to."""
        return np.hstack([self.area[:, LAND_PROJECTS], self.wetlands])


class LandAccount(NamedTuple):
    """A year, by group. Groups share their district's peat and retired land as its farmland."""

    retired: np.ndarray  # ha, by use
    wetlands: np.ndarray  # ha, by kind
    projects: np.ndarray  # ha, by district and project
    co2e: dict[str, np.ndarray]  # t
    leached: np.ndarray  # kg N
    payments: np.ndarray  # DKK
    leases: np.ndarray
    costs: np.ndarray
    own_value: np.ndarray
    peat_tax: np.ndarray


def land_account(use: LandUse, groups: Groups, land: np.ndarray, retired: Retired) -> LandAccount:
    """Lowland is rewetted with its margins, so only a share of it is peat."""
    factor, share = use.factor, groups.share_out(np.ones(len(retired.area)), land)

    def shared(by_district: np.ndarray) -> np.ndarray:
        return share * by_district[groups.district]

    wet = factor["peat_share"] * retired.area[:, REWETTED]
    drained = (use.peat[groups.region_of_district] * groups.peat_share - wet) * use.peat_emission(
        "drained"
    )
    grown = (np.arange(1, len(retired.planted) + 1) / factor["forest_ramp"]).clip(max=1)
    return LandAccount(
        retired=share[:, None] * retired.area[groups.district],
        wetlands=share[:, None] * retired.wetlands[groups.district],
        projects=retired.projects,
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
        peat_tax=shared(drained * use.peat_tax[groups.region_of_district]),
    )
