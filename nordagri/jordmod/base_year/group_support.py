"""Budget support to the groups of 2024, by the rules that real applications are paid by."""

from dataclasses import dataclass

import numpy as np

from nordagri.core.tables import Table
from nordagri.jordmod.inputs.checks import refuse
from nordagri.jordmod.inputs.reuse import reused
from nordagri.jordmod.submodels.farms import Factors, Farms
from nordagri.jordmod.submodels.payments import Holdings
from nordagri.jordmod.submodels.quotas import Livestock
from nordagri.jordmod.submodels.support import Support, bases, price_support


@dataclass(frozen=True, eq=False)
class GroupHoldings(Holdings):
    """A holding for each model farm in each zone of its region, with its share of the group."""

    farm: np.ndarray
    share: np.ndarray


@reused
def group_holdings(
    farms: Farms,
    livestock: Livestock,
    zone_share: Table,
    paid_area: Table,
    grazing: Table,
    response: Table,
) -> GroupHoldings:
    """What the payment rules see of each model farm."""
    layout, shares = farms.layout, zone_share.array()
    region, whole = layout.of["region"], shares.sum(axis=1)
    if (is_off := np.abs(whole - 1) > 0.01).any():
        r = int(np.argmax(is_off))
        cause = f"the shares of {layout.labels('region')[r]} add up to {whole[r]:g}, not to 1"
        raise refuse(zone_share, cause)
    farm, zone = np.nonzero(shares[region])
    area = np.einsum("fh,fch->fc", livestock.land, paid_area.array()[region])
    pasture, outfield = np.einsum("fa,agk->kfg", farms.animals[farm], grazing.array())
    share = (shares / whole[:, None])[region[farm], zone]
    animals = farms.animals[None, farm]
    return GroupHoldings(
        region[farm],
        zone,
        animals,
        area[farm],
        pasture,
        outfield,
        farm,
        share,
        spread=response["size_spread"],
    )


@reused
def group_schemes(
    farms: Farms,
    factors: Factors,
    holdings: GroupHoldings,
    payments: Support,
    basic_support: Table,
    regional_support: Table,
    other_support: Table,
) -> Support:
    """Price support, the production payments averaged over zones, and the smaller schemes."""
    averaged = {
        scheme: np.bincount(holdings.farm, holdings.share * paid)
        for scheme, paid in payments.schemes.items()
    }
    other = bases(farms, factors) @ other_support.array()
    return Support(
        price_support(farms, basic_support, regional_support) | averaged | {"other": other}
    )
