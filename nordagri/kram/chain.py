"""The Markov chain over farm groups, built on one estimated for the census's farm classes."""

import numpy as np

from nordagri.core.errors import Fault, InputError
from nordagri.core.inputs import Inputs
from nordagri.kram.groups import Groups
from nordagri.kram.layout import Layout
from nordagri.kram.norms import by_last_key
from nordagri.methods import markov
from nordagri.methods.balancing import ratio


def _class_chain(inputs: Inputs) -> markov.Chain:
    """Yearly moves between farm classes, from each region's counts up to the base year."""
    table, parameter, setting = (inputs.table(n) for n in ("census", "parameter", "setting"))
    years = [year for year in table.labels("year") if year <= setting["base_year"]]
    counts = by_last_key(table, np.nan)["holdings"][..., : len(years)].transpose(0, 2, 1)
    for r, y, k in np.argwhere(np.isnan(counts))[:1]:
        key = (table.labels("region")[r], table.labels("farm_class")[k], years[y], "holdings")
        raise InputError(Fault(f"no row for {table.describe(key)}", table.file))
    if len(years) < 2 + setting["census_break"]:
        cause = "the Markov chain needs two censuses, and a third if 'census_break' is 1"
        raise InputError(Fault(cause, table.file))
    if setting["census_break"]:
        # The last count has a new definition. Keep its composition, at the level of the old trend.
        total = counts.sum(axis=(0, 2))
        trend = (total[-2] / total[0]) ** ((years[-1] - years[-2]) / (years[-2] - years[0]))
        counts[:, -1] *= total[-2] * trend / total[-1]
    classes = counts.shape[-1]
    moves = np.full((classes, classes), parameter["prior_switch"])
    np.fill_diagonal(moves, 1 - parameter["prior_exit"] - (classes - 1) * parameter["prior_switch"])
    prior = markov.Chain(moves, parameter["prior_entry"] * counts.sum(axis=(0, 1)) / counts.sum())
    return markov.estimate(counts, years, prior, prior_spread=parameter["prior_spread"])


def group_chain(inputs: Inputs, layout: Layout, groups: Groups) -> markov.Chain:
    """Spread each class's moves over its groups. Small farms come and go more often than large."""
    classes = _class_chain(inputs)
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
    moves += inputs.table("parameter")["size_growth"] * (same_type * np.eye(len(own), k=1))
    np.fill_diagonal(moves, 1 - moves.sum(axis=1) - classes.exit[own] * leaving_rate)
    region_share = (neighbours @ groups.holdings) / groups.holdings.sum()
    return markov.Chain(moves, classes.entry[own] * arrival_share * region_share)
