"""The Markov chain over farm groups, built on one estimated for the census's farm classes."""

import numpy as np

from nordagri.kram.base_year.groups import Groups
from nordagri.kram.inputs.assumptions import Assumptions
from nordagri.methods import markov
from nordagri.methods.balancing import ratio


def _class_chain(assumptions: Assumptions) -> markov.Chain:
    """Yearly moves between farm classes, from each region's counts in every census."""
    years, counts = assumptions.observed.census_years, assumptions.observed.holdings.copy(order="K")
    parameter = assumptions.before_policy.parameter
    if assumptions.settings.census_break:
        # From the base year on, the counts have new definitions. Keep their composition, at the
        # level of the old trend.
        total, new = counts.sum(axis=(0, 2)), years.index(assumptions.settings.base_year)
        old = new - 1
        spans = (np.array(years[new:]) - years[old]) / (years[old] - years[0])
        counts[:, new:] *= (total[old] * (total[old] / total[0]) ** spans / total[new:])[:, None]
    classes = counts.shape[-1]
    moves = np.full((classes, classes), parameter["prior_switch"])
    np.fill_diagonal(moves, 1 - parameter["prior_exit"] - (classes - 1) * parameter["prior_switch"])
    prior = markov.Chain(moves, parameter["prior_entry"] * counts.sum(axis=(0, 1)) / counts.sum())
    return markov.estimate(counts, years, prior, prior_spread=parameter["prior_spread"])


def group_chain(assumptions: Assumptions, groups: Groups) -> markov.Chain:
    """Spread each class's moves over its groups. Small farms come and go more often than large."""
    classes, layout = _class_chain(assumptions), assumptions.layout
    class_of = layout.sets["farm_type"].membership(layout.sets["farm_class"]).argmax(axis=0)
    own = class_of[groups.farm_type]
    neighbours = groups.region[:, None] == groups.region
    peers = neighbours & (own[:, None] == own)
    restless = groups.holdings * groups.turnover
    arrival_share = ratio(restless, peers @ restless)
    leaving_rate = groups.turnover * ratio(peers @ groups.holdings, peers @ restless)

    moves = (
        classes.moves[own][:, own] * (neighbours & ~peers) * np.outer(leaving_rate, arrival_share)
    )
    same_type = neighbours & (groups.farm_type[:, None] == groups.farm_type)
    growth = assumptions.before_policy.parameter["size_growth"]
    moves += growth * (same_type * np.eye(len(own), k=1))
    np.fill_diagonal(moves, 1 - moves.sum(axis=1) - classes.exit[own] * leaving_rate)
    region_share = (neighbours @ groups.holdings) / groups.holdings.sum()
    return markov.Chain(moves, classes.entry[own] * arrival_share * region_share)
