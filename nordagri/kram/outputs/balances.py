"""A check of the solved year, made from the exchanges and not from the programme's own rows."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from nordagri.core.results import Results
from nordagri.kram.base_year.flows import by_market
from nordagri.kram.submodels.exchanges import Stocks, Structure


def _gap(use: np.ndarray, supply: np.ndarray, spare_allowed: np.ndarray | bool = False) -> float:
    """The largest imbalance, relative to its own flow or, if that is small, to the mean flow."""
    size = np.maximum(np.abs(use), np.abs(supply))
    miss = np.where(spare_allowed, np.maximum(use - supply, 0), np.abs(use - supply))
    return float((miss / np.maximum(size, size.mean() + 1)).max(initial=0.0))


def money_identities(results: Results) -> dict[str, tuple[float, float]]:
    """Million DKK in the last year, as the farms book it and as their buyers pay it."""
    year = results.data.isel(year=-1)
    books = year["account"].sum("group").to_series()
    paid = (year["home_demand"] + year["net_exports"] + year["unsold"]) * year["real_price"] / 1e6
    by_role = paid.groupby("product_role").sum().to_series()
    return {
        "sales less feed": (books["sales"] + books["feed_ingredients"], by_role["market"]),
        "sales of young stock": (books["young_stock"], by_role["young_stock"]),
    }


def gaps(values: Mapping[str, Any], structure: Structure, stocks: Stocks) -> dict[str, float]:
    """How far each balance is from closing, given what the year began with."""
    conditions, plan, fields, rations = (
        values[n] for n in ("conditions", "plan", "fields", "rations")
    )
    layout, norms, groups = conditions.layout, conditions.norms, conditions.groups
    area, herd, harvest, market = (
        values["area"][0],
        values["herd"][0],
        values["harvest"],
        values["market"],
    )

    supply = stocks.store + harvest.production - harvest.store + harvest.fodder_shortfall
    entering = plan.entrants[0] @ layout.replaced_by
    use = plan.fed[0] + herd @ np.maximum(-norms.animal_output, 0) + entering + plan.sold[0]
    worthless = plan.internal_price[0] < 1e-3

    def goods(kind: np.ndarray) -> float:
        return _gap(use[:, kind], supply[:, kind], worthless[:, kind])

    produced = np.einsum("ga,gam->gm", herd, rations.manure[0])
    utilised = (fields.manure_spread[0] * fields.utilisation[0]).sum(axis=1)
    kept = (1 - norms.animal["replacement"]) * stocks.herd + plan.entrants[0] - plan.culled[0]
    bought = market.home_demand + market.net_exports + market.unsold + harvest.feed_use.sum(axis=0)
    return {
        "land": _gap(area.sum(axis=1), structure.land),
        "feed": max(
            goods(layout.is_fodder),
            _gap((herd * rations.roughage[0]).sum(axis=1), plan.fed[0].sum(axis=1)),
        ),
        "manure": max(
            _gap(fields.manure_spread[0], produced + values["manure_bought"][0]),
            _gap(groups.in_district @ fields.manure_spread[0], groups.in_district @ produced),
            _gap((area * fields.dressing[0]).sum(axis=1) + fields.overdressing[0], utilised),
        ),
        "animals": max(
            goods(layout.is_young_stock),
            _gap(herd[:, layout.is_breeding], kept[:, layout.is_breeding]),
            _gap(herd, structure.housing, True),
        ),
        "trade": max(
            _gap(
                plan.outside_demand[0], by_market(plan.sold[0], layout, groups) + plan.emergency[0]
            ),
            _gap(bought[layout.is_market], harvest.production.sum(axis=0)[layout.is_market]),
        ),
    }
