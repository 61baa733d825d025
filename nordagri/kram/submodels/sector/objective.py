"""The sector submodel's objective: the terms of ``profit``, their hidden costs, and trade."""

import numpy as np

from nordagri.kram.base_year.fitted import HiddenCost
from nordagri.kram.submodels.sector import coast, profit
from nordagri.kram.submodels.sector.departures import departures
from nordagri.kram.submodels.sector.programme import Variable
from nordagri.kram.submodels.sector.situation import Situation
from nordagri.methods.balancing import ratio

LAST_HOURS = 0.02  # of the family's; at a plain step in the wage, the solver's guesses go astray


def variables(x: Situation) -> dict[str, Variable]:
    """What each family of variables earns, and its bounds."""
    terms, levy = profit.per_unit(x, x.conditions.norms), x.conditions.policy["quota_levy"]
    families = {name: Variable(own) for name, own in terms.items()}
    families |= {name: Variable(low=None) for name in ("roughage", "remix", "sold", "manure_sold")}
    families |= {
        **_family_work(x, terms["family"]),
        "levy_full": Variable(terms["levy_full"], high=np.where(levy > 0, np.inf, 0.0)),
        "levy_phased": Variable(
            slope=levy / x.fields.levy_ramp, high=np.where(levy > 0, x.fields.levy_ramp, 0.0)
        ),
    }
    for name in ("area", "animals", "baled", "extra_catch_crop", "remix", "sold", "manure_sold"):
        families[name] = _with_hidden_cost(families[name], x.hidden_costs.get(name))
    for name in ("area", "animals"):
        families[f"{name}_steep"] = _steep_part(x.hidden_costs.get(name))
    return families | _outside_trade(x) | coast.variables(x) | departures(x)


def _with_hidden_cost(variable: Variable, curve: HiddenCost | None) -> Variable:
    """Add the PMP term, which there is none of until the calibration has found it.

    Its marginal cost is ``at_normal_level + slope * (x / scale - level)``. A curve with a knee
    enters here with its gentle slope, and ``_steep_part`` adds the rest before the knee.
    """
    if curve is None:
        return variable._replace(slope=0.0)
    first_unit = curve.at_normal_level - curve.slope * curve.level + curve.slope_drop * curve.knee
    return variable._replace(
        terms={**variable.terms, "pmp": -first_unit},
        slope=ratio(curve.slope - curve.slope_drop, curve.scale),
    )


def _steep_part(curve: HiddenCost | None) -> Variable:
    """A curve with a knee is its gentle part, plus the square of the way along the steep part."""
    steep = np.zeros(()) if curve is None else ratio(curve.slope_drop, curve.scale)
    return Variable(slope=np.where(steep > 0, steep, 1.0), low=None)


def _family_work(x: Situation, terms: profit.Terms) -> dict[str, Variable]:
    """The cost of the family's last hours rises to the hired wage, so the wage never jumps."""
    wage, most = x.conditions.norms.factor_price, _family_hours(x)
    step, last = wage["hired_labour"] - wage["family_labour"], LAST_HOURS * most
    # The curve's own slope ends the last hours at both sides, unless hiring is cheaper anyway.
    reach = np.full(last.shape, np.inf if step > 0 else 0.0)
    return {
        "family": Variable(terms, high=most - last),
        "family_last": Variable(terms, ratio(max(step, 0.0), last), -reach, reach),
    }


def _family_hours(x: Situation) -> np.ndarray:
    """The most that a group's families can work: so many hours for each holding."""
    groups, norms = x.base.groups, x.base.norms
    if (path := x.base.path) and not x.base.layout.keeps_sizes:
        return x.structure.holdings * path.family_hours[groups.region, groups.farm_type]
    by_crop, by_place = norms.crop["labour"], norms.animal["labour"] * norms.response["housing_use"]
    work, then = (
        s.pattern @ by_crop * s.land + s.housing @ by_place for s in (x.structure, x.base.structure)
    )
    # Families with time to spare keep it as their farms merge; they work less off the farm.
    spare = np.where(groups.family_hours > then, ratio(work, then), 0.0)
    return groups.family_hours * np.maximum(x.structure.holdings / groups.holdings, spare)


def demand_slope(x: Situation) -> np.ndarray:
    """Outside demand is linear, and takes the base quantity at the expected price."""
    response = x.conditions.norms.product["outside_response"]
    return ratio(x.price[:, None], response * x.base.flows.market_supply)


def _outside_trade(x: Situation) -> dict[str, Variable]:
    """Young stock can be imported along the demand curve, but fodder only at a premium."""
    price, slope = x.price[:, None], demand_slope(x)
    first_unit = price + slope * x.base.flows.outside_demand
    least = np.where(x.conditions.layout.is_fodder, 0.0, -np.inf)
    most = x.conditions.export_limit[:, None]
    premium = x.conditions.norms.parameter["emergency_premium"]
    return {
        "outside": Variable({"outside_demand": first_unit}, slope, least, most),
        "emergency": Variable({"emergency_fodder": -premium * price}),
    }
