"""Keeping a run with catchments on the path of the run by region and size that it stands for.

Its groups have their sizes merged. But small farms close more often than large ones, and their
families have hours to spare while large farms hire. So each year the base's farms, land and houses
are corrected to those of the regional run, by region and farm type. A policy gets the base's
corrections, and moves the groups from there.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from nordagri.kram.base_year.groups import Groups
from nordagri.kram.submodels.exchanges import Signals, Structure
from nordagri.methods.balancing import ratio

_TO_SPARE = 2.0  # times the hours worked, where no size hires; it only keeps the limit from binding
_PRICES = ("roughage_price", "fodder_price", "dressing_price", "quota_levy_price")


class Stock(NamedTuple):
    """What is corrected."""

    holdings: np.ndarray
    land: np.ndarray
    housing: np.ndarray


class RegionalPath(NamedTuple):
    """One year of the regional run, by region and farm type."""

    family_hours: np.ndarray  # for each holding
    handed_on: Stock
    moves: Mapping[str, np.ndarray]  # of some of the loop's signals, since the year before
    dearer_nitrogen: float  # DKK/kg, likewise
    correction: Stock | None = None  # the base's, by group, once that has been solved


def _by_type(groups: Groups, values: np.ndarray) -> np.ndarray:
    sums = np.zeros((len(groups.in_region), groups.farm_type.max() + 1, *values.shape[1:]))
    np.add.at(sums, (groups.region, groups.farm_type), values)
    return sums


def family_hours(groups: Groups, family: np.ndarray, hired: np.ndarray) -> np.ndarray:
    """By region and farm type: the families' limit that leaves as many hours to hire."""
    return _by_type(groups, family) * np.where(_by_type(groups, hired) > 1, 1.0, _TO_SPARE)


def of_year(values: Mapping[str, Any], before: Mapping[str, Any]) -> RegionalPath:
    """From a solved year of the regional run, and the one before it."""
    groups, plan, after = values["base"].groups, values["plan"], values["structure"]
    hours = family_hours(groups, plan.family_hours[0], plan.hired_hours[0])
    now, then = _signals(values), _signals(before)
    price, earlier_price = (
        v["conditions"].norms.factor_price["nitrogen"] for v in (values, before)
    )
    return RegionalPath(
        ratio(hours, _by_type(groups, values["situation"].structure.holdings)),
        Stock(*(_by_type(groups, getattr(after, name)) for name in Stock._fields)),
        {name: now[name] - then[name] for name in now},
        price - earlier_price,
    )


def _signals(values: Mapping[str, Any]) -> dict[str, np.ndarray]:
    """Mean prices, and the share of its manure that a group buys. The group's axes come first."""
    base = values["base"]
    by_group = {name: values[name].swapaxes(0, 1) for name in (*_PRICES, "manure_bought")}
    sizes = {name: np.ones(by_group[name].shape) for name in _PRICES}
    sizes["manure_bought"] = base.flows.manure.at(values["area"][0], values["herd"][0])[:, None]
    return {
        name: ratio(_by_type(base.groups, by_group[name]), _by_type(base.groups, size))
        for name, size in sizes.items()
    }


def first_guess(groups: Groups, path: RegionalPath, start: Signals, manure: np.ndarray) -> Signals:
    """Last year's answer, moved as the regional run's was. ``manure`` is what groups handle."""
    moves = {
        name: move[groups.region, groups.farm_type].swapaxes(0, 1)
        for name, move in path.moves.items()
    }
    moves["manure_bought"] = moves["manure_bought"] * manure
    start = start._replace(**{name: getattr(start, name) + move for name, move in moves.items()})
    return start._replace(quota_levy_price=start.quota_levy_price.clip(min=0))


def corrected(groups: Groups, now: Structure, path: RegionalPath) -> tuple[Structure, Stock]:
    """The structure on the path, and the factors that put it there. No land leaves its district."""
    cell = groups.region, groups.farm_type
    correction = path.correction or Stock(
        *(
            ratio(wanted, _by_type(groups, getattr(now, name)))[cell]
            for name, wanted in path.handed_on._asdict().items()
        )
    )
    after = now._replace(
        holdings=now.holdings * correction.holdings,
        land=groups.share_out(groups.in_district @ now.land, now.land * correction.land),
        housing=now.housing * correction.housing,
    )
    return after, correction
