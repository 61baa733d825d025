"""The structure and investment submodel: next year's farms, land, housing and quota."""

from typing import Any

import numpy as np

from nordagri.kram.base_year.fitted import Base
from nordagri.kram.base_year.groups import Groups
from nordagri.kram.submodels.accounts.income import Accounts
from nordagri.kram.submodels.exchanges import Harvest, Plan, Stocks, Structure
from nordagri.methods.adjustment import PartialAdjustment
from nordagri.methods.balancing import ratio

_NEXT_YEAR = 1  # in the plan's horizon
_WIDEST_GAP = 1.0  # returns beyond ±100 % move investment no further


def solve(
    base: Base,
    plan: Plan,
    harvest: Harvest,
    accounts: Accounts,
    area: np.ndarray,
    herd: np.ndarray,
    straw_ploughed: np.ndarray,
    milk_quota_rent: np.ndarray,
    expected_price: np.ndarray,
    last_structure: Structure,
) -> dict[str, Any]:
    """Farms move along the Markov chain, then invest; stocks follow the land and the housing."""
    groups, now = base.groups, last_structure
    if base.settings.hold_structure:
        return {
            "structure": now,
            "stocks": Stocks(area[0], herd[0], harvest.store, straw_ploughed[0]),
        }
    gain = accounts.ledger.profitability(expected_price[0]) - base.profitability
    moved = _move(
        base, now, base.norms.parameter["profit_response"] * gain.clip(-_WIDEST_GAP, _WIDEST_GAP)
    )
    after = _invest(
        base, moved, plan, milk_quota_rent[_NEXT_YEAR] / expected_price[0, base.layout.milk]
    )

    land_growth = (after.land / now.land)[:, None]
    housing_growth = ratio(moved.housing, now.housing)
    gives = np.maximum(base.norms.animal_output, 0)
    rearing_growth = ratio((herd[0] * housing_growth) @ gives, herd[0] @ gives)
    store_growth = np.where(base.layout.is_young_stock, rearing_growth, land_growth)
    stocks = Stocks(
        area=area[0] * land_growth,
        herd=_regroup(groups, herd[0], herd[0] * housing_growth),
        store=_regroup(groups, harvest.store, harvest.store * store_growth),
        straw_ploughed=straw_ploughed[0] * land_growth[:, 0],
    )
    return {"structure": after, "stocks": stocks}


def _regroup(groups: Groups, amounts: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Each region keeps its total, held by its groups in new proportions."""
    return groups.share_out(groups.in_region @ amounts, weights)


def _move(base: Base, now: Structure, gain: np.ndarray) -> Structure:
    """Farms take their land along, and their housing and quota if they keep their type.

    What leavers give up goes to those who stay in the region.
    """
    groups, chain = base.groups, base.chain.responding(gain)
    within_type = chain.moves * (groups.farm_type[:, None] == groups.farm_type)
    entering = chain.entry * now.holdings.sum()
    return now._replace(
        holdings=chain.project(now.holdings),
        land=_regroup(
            groups, now.land, now.land @ chain.moves + entering * now.land / now.holdings
        ),
        housing=_regroup(groups, now.housing, within_type.T @ now.housing),
        milk_quota_base=_regroup(groups, now.milk_quota_base, now.milk_quota_base @ within_type),
    )


def _invest(base: Base, now: Structure, plan: Plan, quota_return: np.ndarray) -> Structure:
    """Housing grows or decays with its return. Land and quota only change hands."""
    groups, parameter, response = base.groups, base.norms.parameter, base.norms.response

    def adjusted(rule: PartialAdjustment, expansion: np.ndarray, gap: np.ndarray) -> np.ndarray:
        return rule.step(expansion, gap.clip(-_WIDEST_GAP, _WIDEST_GAP))

    building = PartialAdjustment(response["investment_speed"], response["investment_elasticity"])
    per_place = base.revenue_per_head * response["housing_use"]
    housing = adjusted(
        building, now.housing_expansion, ratio(plan.housing_return[_NEXT_YEAR], per_place)
    )

    rent = plan.land_rent[_NEXT_YEAR]
    mean_rent = ratio(groups.in_region @ (rent * now.land), groups.in_region @ now.land)[
        groups.region
    ]
    buying = PartialAdjustment(parameter["land_speed"], parameter["land_elasticity"])
    land = adjusted(buying, now.land_expansion, (rent - mean_rent) / base.land_rent)
    quota_buying = PartialAdjustment(parameter["land_speed"], parameter["quota_elasticity"])
    quota = adjusted(quota_buying, now.quota_expansion, quota_return)

    held = now.milk_quota_base
    return Structure(
        holdings=now.holdings,
        land=_regroup(groups, now.land, now.land * np.exp(land - now.land_expansion)),
        housing=now.housing * np.exp(housing - now.housing_expansion),
        milk_quota_base=_regroup(groups, held, held * np.exp(quota - now.quota_expansion)),
        land_expansion=land,
        housing_expansion=housing,
        quota_expansion=quota,
    )
