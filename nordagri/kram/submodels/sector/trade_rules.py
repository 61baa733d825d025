"""Who pays for a modeller's own rule on trade between groups.

Such a rule drives a wedge between a market's price and the price at which a group trades. The
wedge is the rule's dual times its coefficient. It is read here from the group's own margin, so the
rule may take any form.

A wedge that all of a market's groups meet is a limit at the border: the home price moves by it, and
the rent goes to those who trade abroad. Any other wedge moves the price among the groups that it
covers, and its rent stays with those of them that the rule holds back.
"""

from typing import NamedTuple

import numpy as np

from nordagri.kram.submodels.sector.programme import SectorSolution
from nordagri.kram.submodels.sector.situation import Situation
from nordagri.methods.balancing import ratio


class Wedges(NamedTuple):
    """By planning year."""

    at_border: np.ndarray  # DKK a unit off the home price, by territory and product
    transfer: np.ndarray  # DKK to each group, which sums to nothing


def wedges(x: Situation, answer: SectorSolution, internal_price: np.ndarray) -> Wedges:
    """The wedges in the markets for fodder, young stock and manure."""
    groups, flows, price = x.base.groups, x.base.flows, answer.price("trade")
    if not answer.has_own_rules:
        return Wedges(np.zeros(price.shape), np.zeros(internal_price.shape[:2]))
    sold, handed_on = answer.level("sold"), answer.level("manure_sold")
    on_goods = groups.territories.for_groups(price) - internal_price
    on_manure = answer.price("manure_trade")[:, groups.district] - answer.price("manure_balance")
    at_border, for_goods = split_wedge(
        on_goods - x.hidden_costs["sold"].marginal(sold),
        sold,
        groups.territories.members[..., None]
        * (flows.market_supply > 0)[:, None]
        * (flows.goods.at(groups.area, groups.herd) > 0),
    )
    _, for_manure = split_wedge(
        on_manure - x.hidden_costs["manure_sold"].marginal(handed_on),
        handed_on,
        groups.in_district[..., None] * (flows.manure.at(groups.area, groups.herd) > 0),
    )
    return Wedges(at_border, for_goods + for_manure)


def split_wedge(
    wedge: np.ndarray, sold: np.ndarray, trades: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each market's common wedge, and the transfers. ``trades`` is by market, group and good."""
    wedge, inside = wedge[:, None], trades > 0
    least = np.where(inside, wedge, np.inf).min(axis=2)
    most = np.where(inside, wedge, -np.inf).max(axis=2)
    least, most = (np.where(inside.any(axis=1), end, 0.0) for end in (least, most))
    common = np.maximum(least, 0) + np.minimum(most, 0)
    forgone = np.where(inside, (wedge - common[:, :, None]) * sold[:, None], 0.0)
    rent = forgone.sum(axis=2, keepdims=True)
    held_back = np.where(forgone * rent > 0, forgone, 0.0)
    returned = rent * ratio(held_back, held_back.sum(axis=2, keepdims=True))
    return common, (returned - forgone).sum(axis=(1, 3))
