"""How the sector programme may depart from the other submodels' answers.

Rations, doses and the uptake of measures come with the slopes of the problems that gave them. Five
variables let the programme move along those slopes. They are zero once the loop has settled, so
they are no part of any result. Until then they keep the shadow prices from jumping.
"""

import numpy as np

from nordagri.kram.submodels import livestock
from nordagri.kram.submodels.sector.programme import Variable
from nordagri.kram.submodels.sector.situation import Situation
from nordagri.methods.balancing import ratio

_LEAST_HERD = 1.0  # head; an empty herd would make its feeding infinitely stiff
_LEAST_RESPONSE = 1.0  # t or kg for each DKK; likewise for an indicator that techniques hardly move


def departures(x: Situation) -> dict[str, Variable]:
    """The five families."""
    return {
        "extra_feed": _feed(x),
        "extra_dressing": _dressing(x),
        "extra_nitrogen": _nitrogen(x),
        "technique_cut": _techniques(x),
        "extra_abatement": _measures(x),
    }


def _feed(x: Situation) -> Variable:
    """A tonne more of concentrate to the dairy herd earns its milk, less its price."""
    conditions, rations, cows = x.conditions, x.rations, (..., x.conditions.layout.dairy_cows)
    herd, nothing = np.maximum(x.herd[cows], _LEAST_HERD), np.zeros(1)
    charge = x.abatement.charges(conditions.tax)
    value, cost = livestock.margins(conditions, x.price, charge, nothing, nothing)
    return Variable(
        {"departure": (value * rations.marginal_output - cost)[cows]},
        slope=rations.profit_curvature[cows] / herd,
        low=herd * (rations.least_concentrate - rations.concentrate)[cows],
        high=herd * (rations.most_concentrate - rations.concentrate)[cows],
    )


def _permits(x: Situation, load: np.ndarray) -> np.ndarray:
    """The crop submodel paid for caps, as for the quota. Here rows charge for them instead."""
    return (x.conditions.permit_price(x.cap_price, x.coast_price) * load).sum(axis=-1)


def _dressing(x: Situation) -> Variable:
    fields = x.fields
    value = fields.dressing_value - fields.displacement * fields.quota_price
    gain = value + _permits(x, x.loads.extra_dressing)
    return Variable({"departure": gain}, slope=1 / fields.dressing_response, low=None)


def _nitrogen(x: Situation) -> Variable:
    fields, groups = x.fields, x.base.groups
    in_use = (groups.area / groups.land[:, None] * fields.mineral_nitrogen).sum(axis=-1)
    return Variable(
        {"departure": fields.quota_price + _permits(x, x.loads.extra_nitrogen)},
        slope=1 / fields.mineral_response,
        low=-in_use * x.structure.land - fields.levy_ramp,
    )


def _techniques(x: Situation) -> Variable:
    """What other ways of spreading, and less phosphorus, would take off each capped total."""
    norms, fields, load = x.conditions.norms, x.fields, x.conditions.loads.manure
    allowed = (norms.spreading["allowed"] * norms.spreading["utilisation"] > 0)[..., None]
    options = np.where(allowed, load, np.nan)
    now = np.einsum("tgmk,mki->tgmi", fields.technique_share, load)

    def total(per_kg: np.ndarray) -> np.ndarray:
        kg = (fields.manure_spread[..., None] * per_kg).sum(axis=2)
        return x.base.groups.territories.total(kg)

    unequal = np.nanvar(options, axis=1) * allowed.sum(axis=1)
    least, most = (total(now - end(options, axis=1)) for end in (np.nanmax, np.nanmin))
    response = total(unequal) / norms.parameter["technique_spread"]

    per_kg, by_territory = x.conditions.loads.mineral_phosphorus, x.base.groups.territories.total
    bought = by_territory(fields.mineral_phosphorus[..., None] * per_kg)
    least, most = least - bought, most + bought
    response += by_territory(fields.phosphorus_response[..., None] * per_kg**2)
    response = np.maximum(response, _LEAST_RESPONSE)
    bounds = np.minimum(least, 0).round(), np.maximum(most, 0).round()
    return Variable({"departure": -x.cap_price}, 1 / response, *bounds)


def _measures(x: Situation) -> Variable:
    """What more or less uptake of measures would take off each capped total, step by step."""
    shift, amount = x.abatement.curve.shift, x.abatement.curve.amount.round()
    start, end = shift[..., :-1], shift[..., 1:]
    # Each step is measured from its point nearest the present price.
    nearest, width = np.clip(0, start, end), end - start
    slope = np.where(amount > 0, ratio(width, amount), 1.0)
    low, high = (amount * ratio(side - nearest, width) for side in (start, end))
    return Variable({"departure": -x.cap_price[..., None] - nearest}, slope, low, high)
