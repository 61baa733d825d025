"""How far farms take up each climate measure, and what that does to emissions, costs and support.

A measure's cost and its effect both grow with what it treats, so each farm's best uptake is found
before the equilibrium. It adopts until the last unit costs what it earns in tax or permits saved
and in subsidy, or as far as a rule requires.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import brentq

from nordagri.core.errors import InfeasibleError, SolveError
from nordagri.core.tables import Table
from nordagri.jordmod.inputs.checks import refuse
from nordagri.jordmod.inputs.climate_measures import GASES, TREATABLE
from nordagri.jordmod.inputs.layout import Layout
from nordagri.jordmod.inputs.reuse import reused
from nordagri.jordmod.inputs.sets import INDICATORS
from nordagri.jordmod.submodels.emissions import Emissions, Treated
from nordagri.jordmod.submodels.farms import Costs
from nordagri.jordmod.submodels.support import Support
from nordagri.methods import abatement

_CO2E = INDICATORS.index("co2e")
_BEYOND_ANY_COST = 1e6  # NOK a tonne
_SETTLED = 1e-3  # NOK a tonne
_MAX_ROUNDS = 50


def _columns(table: Table) -> dict[str, np.ndarray]:
    return dict(zip(table.labels(table.spec.keys[-1]), table.array().T, strict=True))


def _measures(layout: Layout, effect: Table) -> abatement.Measures:
    for name in dict.fromkeys(key[0] for key in effect.rows):
        if lacks := [x for x in ("cost", "cost_spread", "ceiling") if (name, x) not in effect.rows]:
            raise refuse(effect, f"{name} has no row for {', '.join(lacks)}")
    names, given = layout.sets["climate_measure"], _columns(effect)
    treats = names.membership(layout.sets["treats"]).T
    cost, spread, ceiling = (treats * given[x][:, None] for x in ("cost", "cost_spread", "ceiling"))
    cut = treats[..., None] * np.column_stack([given[f"{gas}_cut"] for gas in GASES])[:, None]
    rivals = abatement.rival_sets(list(names.columns["rivals"].values()))
    return abatement.Measures(cut, cost, spread, 0 * cost, ceiling, rivals)


def emission_prices(
    layout: Layout,
    emission_tax: Table,
    emission_cap: Table,
    group_member: Table,
    cap_prices: tuple[float, ...],
) -> tuple[float, ...]:
    """The NOK that a tonne costs, in tax and permits: by region and indicator, laid end to end."""
    price, members = emission_tax.array().copy(), group_member.array() > 0
    for (group, indicator), permit in zip(emission_cap.rows, cap_prices, strict=False):
        price[members[layout.at("group", group)], INDICATORS.index(indicator)] += permit
    return tuple(price.ravel().tolist())


@reused
def take_up(
    layout: Layout,
    untreated: Emissions,
    costs_before_measures: Costs,
    flat_rates: Support,
    emission_prices: tuple[float, ...],
    first_year: bool,
    measure_effect: Table,
    measure_policy: Table,
) -> dict[str, Any]:
    """Emissions, costs and flat rates with the measures. In the first year only rules act."""
    measures, policy = _measures(layout, measure_effect), _columns(measure_policy)
    size = np.column_stack([untreated.treatable[name].size for name in TREATABLE])
    # Tonnes by farm, what is treated, gas and indicator.
    tonnes = np.stack([untreated.tonnes_of(name) for name in TREATABLE], axis=1)
    price = np.reshape(emission_prices, (-1, len(INDICATORS)))[layout.of["region"]]
    saved = np.einsum("fski,fi->fsk", tonnes, price)[:, None]
    earned = saved + policy["subsidy"][:, None, None] * tonnes[:, None, ..., _CO2E]
    per_unit = earned / np.where(size > 0, size, np.inf)[:, None, :, None]
    free = 0.0 if first_year else 1.0
    rules = policy | {"grant": 0 * policy["ban"], "payment": free * policy["payment"]}
    uptake = abatement.best_uptake(measures, free * per_unit, rules)

    cut = abatement.cuts(measures, uptake)
    amount, avoided = (
        np.einsum("fms,fs->fm", uptake, size),
        np.einsum("fmsk,fsk->fm", cut, tonnes[..., _CO2E]),
    )
    cost = np.einsum("fms,fs->fm", abatement.cost_of(measures, uptake), size)
    stored = amount * _columns(measure_effect)["soil_carbon"] / 1000
    whole = size @ layout.sets["climate_measure"].membership(layout.sets["treats"])
    parts = np.stack([whole, amount, cost, avoided, stored]).transpose(2, 0, 1)
    treated = {
        name: Treated(*x) for name, x in zip(layout.labels("climate_measure"), parts, strict=True)
    }
    paid = avoided @ policy["subsidy"] + amount @ policy["payment"]
    others = costs_before_measures.other_inputs | {"climate_measures": cost.sum(axis=1)}
    return {
        "emissions": untreated.less(cut.sum(axis=1), treated),
        "costs": replace(costs_before_measures, other_inputs=others),
        "rates": replace(flat_rates, schemes=flat_rates.schemes | {"climate_measures": paid}),
    }


def settled_cap_prices(
    shadow_prices: Callable[[tuple[float, ...]], np.ndarray], caps: int
) -> tuple[float, ...]:
    """The prices of permits at which farms' measures leave each cap with that shadow price.

    More measures lower a shadow price, so each cap's lies between zero and its value with none.
    """
    prices = [0.0] * caps

    def gap(price: float, cap: int) -> float:
        try:
            found = shadow_prices((*prices[:cap], price, *prices[cap + 1 :]))[cap]
        except InfeasibleError:
            if price >= _BEYOND_ANY_COST:
                raise
            found = _BEYOND_ANY_COST
        return min(found, _BEYOND_ANY_COST) - price

    for _ in range(_MAX_ROUNDS):
        before = prices.copy()
        for cap in range(caps):
            most = gap(0, cap)
            is_met = most < _SETTLED or gap(most, cap) > -_SETTLED
            prices[cap] = most if is_met else brentq(gap, 0, most, (cap,), xtol=_SETTLED)
        if caps == 1 or np.allclose(prices, before, atol=100 * _SETTLED, rtol=0):
            return tuple(prices)
    raise SolveError("the prices of the caps on emissions did not settle")
