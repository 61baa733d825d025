"""How much of the nitrogen that leaches reaches the coast, calibrated to each catchment's load."""

from dataclasses import dataclass

import numpy as np

from nordagri.core.errors import Fault, raise_faults
from nordagri.kram.base_year.groups import Groups
from nordagri.kram.inputs.assumptions import Assumptions
from nordagri.kram.inputs.catchments import Catchments
from nordagri.kram.inputs.schema.abatement import FOREST, REWETTED
from nordagri.methods.balancing import ratio

LAND_PROJECTS = [REWETTED, FOREST]
"""The uses of retired land that a coastal policy may call for. Wetlands follow them as projects."""
_WIDEST_SPREAD = (
    0.95  # leaves every field some load, so that a kg at the coast can be divided by it
)


@dataclass(frozen=True, eq=False)
class Coast:
    """The way from the root zone to the coast. Loads are kg of nitrogen a year.

    A share ``delivery`` of a group's leaching reaches the streams' mouths. There it is mixed with
    nature's own load, and each hectare of wetland takes out the same share of what still passes:

        load = (delivered + background) * exp(-sum(cleaning * hectares)) - background
    """

    catchments: Catchments
    groups_in: np.ndarray  # catchment × group, and 1 where the group drains to it
    districts_in: np.ndarray  # catchment × district
    delivery: np.ndarray  # by group
    load: np.ndarray  # farming's in the base year, by catchment
    background: np.ndarray
    cleaning: np.ndarray  # share of the load for each hectare, by district and project
    land_cut: np.ndarray  # kg less delivered from a base-year hectare that is converted, likewise
    wetland_room: np.ndarray  # ha, by district and wetland

    def passing(self, projects: np.ndarray) -> np.ndarray:
        """By catchment: the share of the load that passes these hectares of projects."""
        return np.exp(-(self.cleaning * projects).sum(axis=-1) @ self.districts_in.T)

    def delivered(self, leached: np.ndarray) -> np.ndarray:
        """By catchment, before any new wetland."""
        return (self.delivery * leached) @ self.groups_in.T

    def at_coast(self, leached: np.ndarray, projects: np.ndarray) -> np.ndarray:
        """By group. What wetlands take out is shared in proportion to the load."""
        delivered = self.delivered(leached)
        left = (delivered + self.background) * self.passing(projects) - self.background
        return self.delivery * leached * (ratio(left, delivered) @ self.groups_in)


def calibrate_retention(
    assumptions: Assumptions,
    groups: Groups,
    half: np.ndarray,
    leached: np.ndarray,
    given_up: np.ndarray,
) -> Coast:
    """From each group's leaching in the base year, and the kg on a hectare that it gives up."""
    catchments = assumptions.layout.catchments
    assert catchments is not None
    parameter, labels = catchments.parameter, assumptions.layout.sets["catchment"].labels
    districts_in = np.eye(len(labels))[:, catchments.catchment]
    groups_in, land = districts_in[:, groups.district], groups.in_district @ groups.land
    total = groups_in @ leached
    usual = (1 - parameter["usual_retention"]) * total
    load = np.where(np.isnan(catchments.load), usual, catchments.load)
    raise_faults(
        [
            Fault(
                f"{labels[c]} has a load of {load[c] / 1000:,.0f} t, but only "
                f"{total[c] / 1000:,.0f} t leach from its farmland",
                catchments.files["catchment_load"],
            )
            for c in np.flatnonzero(load > total)
        ]
    )
    mean = ratio(load, total)[catchments.catchment]

    # The halved groups carry the whole district's variance.
    halved = groups.in_district @ (groups.land * (half != 0)) / land
    spread = ratio(parameter["retention_spread"], np.sqrt(halved))
    spread = np.minimum(spread, 1 / mean - 1).clip(max=_WIDEST_SPREAD)

    # A project's stated cut holds the end of farming on its land. The rest is water that it cleans.
    after = assumptions.before_policy.land_use.retired["leaching"][LAND_PROJECTS]
    after = np.concatenate([after, 0 * catchments.wetland["cut"]])
    land_cut = mean[:, None] * np.subtract.outer(
        groups.in_district @ (given_up * groups.land) / land, after
    )
    stated = np.concatenate([[parameter["lowland_cut"], 0.0], catchments.wetland["cut"]])
    background = parameter["background"] * load
    flowing = (load + background)[catchments.catchment, None]
    share = land / (districts_in @ land)[catchments.catchment]
    return Coast(
        catchments=catchments,
        groups_in=groups_in,
        districts_in=districts_in,
        delivery=mean[groups.district] * (1 + half * spread[groups.district]),
        load=load,
        background=background,
        cleaning=(stated - land_cut).clip(min=0) * (stated > 0) / flowing,
        land_cut=land_cut,
        wetland_room=share[:, None] * catchments.wetland_room[catchments.catchment],
    )
