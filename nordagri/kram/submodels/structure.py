"""The structure and investment submodel: next year's farms, land, housing and quota."""

from typing import Any

import numpy as np

from nordagri.kram.base_year.fitted import Base
from nordagri.kram.base_year.groups import Groups
from nordagri.kram.inputs.layout import NEXT_YEAR
from nordagri.kram.submodels.accounts.income import FarmAccounts
from nordagri.kram.submodels.accounts.land_use import Retired
from nordagri.kram.submodels.exchanges import Harvest, Market, Plan, Stocks, Structure
from nordagri.kram.submodels.land_supply import cheapness, is_sown_fodder
from nordagri.kram.submodels.regional_path import corrected
from nordagri.kram.submodels.retirement import giving_way
from nordagri.methods.adjustment import PartialAdjustment
from nordagri.methods.balancing import ras, ratio

_WIDEST_GAP = 1.0  # returns beyond ±100 % move investment no further
_LEAST_HOUSING = 0.01  # of the normal; a herd with none could never come back


def solve(
    year: int,
    base: Base,
    plan: Plan,
    harvest: Harvest,
    market: Market,
    accounts: FarmAccounts,
    area: np.ndarray,
    herd: np.ndarray,
    straw_ploughed: np.ndarray,
    milk_quota_rent: np.ndarray,
    expected_price: np.ndarray,
    passing_margin: np.ndarray,
    retired: Retired,
    compensation: np.ndarray,
    last_structure: Structure,
    last_retired: Retired,
) -> dict[str, Any]:
    """Farms move along the Markov chain, then invest; stocks follow the land and the housing."""
    groups, now, years = base.groups, last_structure, year - base.year
    leaving = retired.total - last_retired.total
    if base.settings.hold_structure and not leaving.any():
        return {
            "structure": now,
            "stocks": Stocks(area[0], herd[0], harvest.store, straw_ploughed[0]),
            "correction": None,
        }
    moved = after = now
    if not base.settings.hold_structure:
        earnings = accounts.ledger.earnings(expected_price[0] * market.scarcity) + compensation
        gain = _gain(base, years, earnings)
        moved = _move(base, now, base.norms.parameter["profit_response"] * gain)
        anchored = base.trends.farms(years + 1) / base.trends.farms(years)
        moved = moved._replace(holdings=moved.holdings * anchored)
        quota_return = milk_quota_rent[NEXT_YEAR] / expected_price[0, base.layout.milk]
        passing = passing_margin * base.norms.response["housing_use"]
        lasting_return = plan.housing_return[NEXT_YEAR] - passing
        after = _renew(base, _trade(base, moved, plan, quota_return), lasting_return, years)
        after = after._replace(land=_in_pairs(groups, after.land, now.land))
    after = _give_up(base, after, plan, leaving)
    correction = None
    if base.path and not base.settings.hold_structure:
        after, correction = corrected(groups, after, base.path)
    pattern = _pattern(base, after, base.trends.elapsed(years + 1), retired.total)
    after = after._replace(pattern=pattern)

    land_growth = (after.land / now.land)[:, None]
    housing_growth = ratio(moved.housing, now.housing)
    young = np.maximum(base.norms.animal_output, 0)
    rearing_growth = ratio((herd[0] * housing_growth) @ young, herd[0] @ young)
    store_growth = np.where(base.layout.is_young_stock, rearing_growth, land_growth)
    stocks = Stocks(
        area=area[0] * land_growth,
        herd=_regroup(groups, herd[0], herd[0] * housing_growth),
        store=_regroup(groups, harvest.store, harvest.store * store_growth),
        straw_ploughed=straw_ploughed[0] * land_growth[:, 0],
    )
    return {"structure": after, "stocks": stocks, "correction": correction}


def _in_pairs(groups: Groups, land: np.ndarray, before: np.ndarray) -> np.ndarray:
    """A field keeps its retention when it is sold, so the halves of a type gain or lose alike."""
    pair = groups.pair
    return np.bincount(pair, land)[pair] * (before / np.bincount(pair, before)[pair])


def _regroup(groups: Groups, amounts: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Each district keeps its total, held by its groups in new proportions."""
    return groups.share_out(groups.in_district @ amounts, weights)


def _gain(base: Base, years: int, earnings: np.ndarray) -> np.ndarray:
    """Expected income above normal, as a share of normal output.

    Normal is what the group would be had nothing changed but the chain and the trends. No policy
    moves that, so whatever lowers a group's income lowers its gain.
    """
    groups, normal = base.groups, base.structure
    for _ in range(years):
        normal = _move(base, normal, np.zeros(len(earnings)))
    crops = (groups.area * base.progress_gain["area"]).sum(axis=1)
    herds = groups.herd * base.revenue_per_head
    grown = ratio(normal.housing, base.structure.housing) * base.trends.herd(years)
    output = crops * normal.land / groups.land + (herds * grown).sum(axis=1)
    share = ratio(earnings, output) - ratio(base.earnings, crops + herds.sum(axis=1))
    return share.clip(-_WIDEST_GAP, _WIDEST_GAP)


def _move(base: Base, now: Structure, gain: np.ndarray) -> Structure:
    """Farms that keep their type take their land, housing and quota along.

    One that changes type gets the mean area of its new group: a dairy farm that turns to beef
    does not stay as large. What is given up goes to those who stay in the district.
    """
    groups, (moves, entry) = base.groups, base.chain.retaining(gain)
    within_type = moves * (groups.farm_type[:, None] == groups.farm_type)
    entering = entry * now.holdings.sum()
    newcomers = now.holdings @ (moves - within_type) + entering
    return now._replace(
        holdings=now.holdings @ moves + entering,
        land=_regroup(
            groups, now.land, now.land @ within_type + newcomers * now.land / now.holdings
        ),
        housing=_regroup(groups, now.housing, within_type.T @ now.housing),
        milk_quota_base=_regroup(groups, now.milk_quota_base, now.milk_quota_base @ within_type),
    )


def _premium(base: Base, now: Structure, plan: Plan) -> np.ndarray:
    """Each group's rent above its district's, as a share of the base year's.

    A buyer gets the seller's permits and not those that the new use needs, so permits do not count.
    """
    rent = (plan.land_rent - plan.permit_value)[NEXT_YEAR]
    premium = (rent - base.groups.district_mean(rent, now.land)) / base.land_rent
    return premium.clip(-_WIDEST_GAP, _WIDEST_GAP)


def _give_up(base: Base, now: Structure, plan: Plan, leaving: np.ndarray) -> Structure:
    """The hectares that leave a district's farming come most from low rents and cheap crops."""
    in_district = base.groups.in_district
    ease = (
        in_district
        * np.exp(-_premium(base, now, plan))
        * (now.pattern * cheapness(base)).sum(axis=1)
    )
    return now._replace(land=giving_way(in_district * now.land, ease, leaving).sum(axis=0))


def _trade(base: Base, now: Structure, plan: Plan, quota_return: np.ndarray) -> Structure:
    """Land and quota change hands, toward the groups in which they are worth most."""
    groups, parameter = base.groups, base.norms.parameter

    def adjusted(elasticity: float, expansion: np.ndarray, gap: np.ndarray) -> np.ndarray:
        rule = PartialAdjustment(parameter["land_speed"], elasticity)
        return rule.step(expansion, gap.clip(-_WIDEST_GAP, _WIDEST_GAP))

    land = adjusted(parameter["land_elasticity"], now.land_expansion, _premium(base, now, plan))
    quota = adjusted(parameter["quota_elasticity"], now.quota_expansion, quota_return)
    held = now.milk_quota_base
    return now._replace(
        land=_regroup(groups, now.land, now.land * np.exp(land - now.land_expansion)),
        milk_quota_base=_regroup(groups, held, held * np.exp(quota - now.quota_expansion)),
        land_expansion=land,
        quota_expansion=quota,
    )


def _renew(base: Base, now: Structure, extra_return: np.ndarray, years: int) -> Structure:
    """Each year a share of the houses wears out, and those that pay are built again.

    Houses differ in cost, and in the base year the last one just pays. An extra return makes more
    worth building, and a loss fewer. A loss that leaves none also closes houses that still stand.
    """
    response = base.norms.response
    wear, elasticity = response["investment_speed"], response["investment_elasticity"]
    per_place = base.revenue_per_head * response["housing_use"]
    extra = ratio(extra_return, per_place).clip(-_WIDEST_GAP, _WIDEST_GAP)
    standing = np.exp(now.housing_expansion)
    renewed = 1 + PartialAdjustment(wear, elasticity).step(standing - 1, extra)
    renewed = renewed.clip(min=_LEAST_HOUSING)

    # The houses that this year's choice adds or closes would have earned half of the extra return.
    chosen = renewed - 1 - (1 - wear) * (standing - 1)
    trend = base.trends.herd(years + 1) / base.trends.herd(years)
    return now._replace(
        housing=now.housing * trend * renewed / standing,
        housing_expansion=np.log(renewed),
        renewal_cost=(1 - wear) * now.renewal_cost + ratio(chosen**2, 2 * wear * elasticity),
    )


def _pattern(base: Base, now: Structure, years: int, retired: np.ndarray) -> np.ndarray:
    """Each group's normal shares of crops. Land that changes hands keeps its use.

    A district's crops follow their trends, and its sown fodder what the cattle's houses need. The
    hectares ``retired`` come off its other crops, most from those that yield least in money.
    """
    groups, norms, sown_fodder = base.groups, base.norms, is_sown_fodder(base)
    eats = norms.response["housing_use"] * norms.animal["roughage"]
    need, then = now.housing @ eats, base.structure.housing @ eats
    land = now.land / groups.land
    own = np.where(then > 0, ratio(need, then), land)
    prior = groups.area * np.where(sown_fodder, own[:, None], land[:, None])
    regional = groups.district_mean(own, np.where(then > 0, then, 1e-9))
    fodder = regional[:, None] / (1 + norms.crop_progress) ** years
    wanted = groups.area * base.trends.area(years) * np.where(sown_fodder, fodder, 1.0)
    wanted = groups.in_district @ wanted
    wanted *= ((groups.in_district @ now.land + retired) / wanted.sum(axis=1))[:, None]
    wanted = giving_way(wanted, groups.in_district @ cheapness(base), retired)
    for members, columns in zip(groups.in_district.astype(bool), wanted, strict=True):
        rows = now.land[members]
        prior[members] = ras(prior[members], rows, columns * rows.sum() / columns.sum())
    return prior / prior.sum(axis=1, keepdims=True)
