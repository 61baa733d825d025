"""What a policy at the coast asks of the sector programme in each planning year.

A catchment's target is the base's load less the cut. Each group gets a share of it as its quota,
by what its hectares load in the base. Wetlands and retired land add to all quotas in the catchment.

They take a year to make, so the programme chooses them for its second and third year, and
``retirement`` carries out the second year's. Until then their land is still farmed, so the
programme counts its rent and its load as the loop's last pass found them.
"""

from typing import NamedTuple

import numpy as np

from nordagri.kram.base_year.fitted import Base
from nordagri.kram.base_year.retention import LAND_PROJECTS, Coast
from nordagri.kram.inputs.exogenous import Norms
from nordagri.kram.inputs.layout import over_horizon
from nordagri.kram.inputs.territories import COUNTRY, by_territory
from nordagri.kram.submodels.accounts.land_use import Retired
from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.exchanges import Structure, Unregulated
from nordagri.kram.submodels.land_supply import LandSupply, land_supply, wetland_supply
from nordagri.methods.balancing import ratio


class Projects(NamedTuple):
    """Hectares of lowland, forest and each wetland, by planning year, district and project."""

    first_cost: np.ndarray  # DKK a year for the first hectare, with its rent
    slope: np.ndarray  # the rise in that cost with each hectare
    least: np.ndarray
    most: np.ndarray
    cut: np.ndarray  # kg at the coast for each hectare
    floor: np.ndarray  # ha that land targets ask for, by planning year, territory and project


class Quotas(NamedTuple):
    """By planning year, and then by catchment unless it says otherwise. Loads are at the coast."""

    is_priced: np.ndarray  # whether there is a target or a levy
    cut: np.ndarray  # kg that the target asks for, and 0 where there is none
    target: np.ndarray  # kg free of levy
    levy: np.ndarray  # DKK/kg
    tradable: np.ndarray  # kg that each group may buy or sell
    room: np.ndarray  # kg for the groups to share, before the projects' part
    share: np.ndarray  # of that, by group
    reaching: np.ndarray  # share of one more kg leached, by group
    projects: Projects


def solve(
    conditions: Conditions,
    base: Base,
    unregulated: Unregulated | None,
    last_structure: Structure,
    last_retired: Retired,
    delivered: np.ndarray,
    projects: np.ndarray,
    site_rent: np.ndarray,
    site_cut: np.ndarray,
) -> dict[str, Quotas | None]:
    """Turn the targets and levies that are announced into quotas and projects."""
    coast, policies = base.coast, [norms.coast for norms in conditions.ahead]
    if coast is None or unregulated is None:
        return {"quotas": None}
    target, share_cut, levy, _, trade, _ = map(np.array, zip(*policies, strict=True))
    base_load = unregulated.at_coast @ coast.groups_in.T
    cut = target * coast.catchments.need + share_cut * base_load
    is_priced = ((cut > 0) | (levy > 0)) & coast.groups_in.any(axis=1)

    built = last_retired.projects
    expected = np.maximum(projects, built)
    expected[0] = built
    passing = coast.passing(expected)
    in_district = passing @ coast.districts_in
    flowing = (delivered + coast.background) @ coast.districts_in
    cleaned = (in_district * flowing)[..., None] * coast.cleaning
    not_leached = in_district[..., None] * site_cut
    counted = (not_leached * built + cleaned * expected).sum(axis=-1) @ coast.districts_in.T

    free = np.where(cut > 0, base_load - cut, 0.0)
    claim = unregulated.at_coast.clip(min=0) * last_structure.land / unregulated.land
    quotas = Quotas(
        is_priced=is_priced,
        cut=cut,
        target=free,
        levy=levy,
        tradable=np.where(trade[:, None] < 1, trade[:, None] * claim, np.inf),
        room=free + coast.background * (1 - passing) - counted,
        share=ratio(claim, claim @ coast.groups_in.T @ coast.groups_in),
        reaching=coast.delivery * (passing @ coast.groups_in),
        projects=_projects(
            conditions, base, coast, built, is_priced, site_rent, not_leached + cleaned
        ),
    )
    return {"quotas": quotas}


def _projects(
    conditions: Conditions,
    base: Base,
    coast: Coast,
    built: np.ndarray,
    is_priced: np.ndarray,
    rent: np.ndarray,
    cut: np.ndarray,
) -> Projects:
    """A project is open where the load has a price, or where a land target calls for it."""
    by_year = [_supply(norms, base, coast) for norms in conditions.ahead]
    supply = LandSupply(*map(np.stack, zip(*by_year, strict=True)))
    floor = np.stack([_floor(norms, base, built.shape[1]) for norms in conditions.ahead])
    districts_in = base.groups.territories.members @ base.groups.in_district.T > 0
    # Land is converted for good, so a price that is known to end calls for none.
    is_open = ((is_priced & is_priced[-1]) @ coast.districts_in > 0)[..., None] | (
        districts_in.T @ (floor > 0)
    )
    is_open[0], floor[0] = False, 0.0
    return Projects(
        first_cost=rent[..., None] + supply.first + supply.cost - supply.offered,
        slope=supply.slope,
        least=over_horizon(built),
        most=np.maximum.accumulate(np.maximum(built, supply.room * is_open)),
        cut=cut,
        floor=floor,
    )


def _supply(norms: Norms, base: Base, coast: Coast) -> LandSupply:
    both = zip(land_supply(norms, base), wetland_supply(norms, coast), strict=True)
    return LandSupply(*(np.hstack([land[:, LAND_PROJECTS], wet]) for land, wet in both))


def _floor(norms: Norms, base: Base, projects: int) -> np.ndarray:
    use, layout = norms.land_use, base.layout
    targets = dict(zip(layout.regions, use.regional_target, strict=True))
    floor = by_territory(layout.territories, targets | {COUNTRY: use.national_target}, 0.0)
    return np.pad(floor[:, LAND_PROJECTS], ((0, 0), (0, projects - len(LAND_PROJECTS))))
