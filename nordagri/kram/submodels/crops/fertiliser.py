"""One farm's nitrogen problem, solved for many farms at once.

A dressing ``d`` is the nitrogen in manure that a crop of full efficiency would utilise. For a
hectare of its land, a farm chooses each crop's dressing and mineral nitrogen, and each manure's
shares of the techniques, to maximise

    the harvest's value, less any charge on leaching, which is a parabola in the dose
    - price * mineral nitrogen
    - the cost of spreading and haulage
    - dressing_slope * d² / 2                  heavy dressings are used less well
    - technique_spread * share² / 2            for each kg; not all fields suit one technique
    - a rising penalty on overdressing         manure that no crop has room for
    - the levy above the quota                 it phases in over ``ramp``

All manure is spread, and no crop gets more than its norm.

That is a convex quadratic programme. Given two prices, that of a dressing and that of the nitrogen
quota, every crop and every manure has a closed-form optimum. Newton's method finds the prices at
which all manure is spread and the quota's levy is consistent.

With dear fertiliser, the value of manure falls in steps as a farm gets more of it, and a loop that
handed the farm a fixed amount would jump from step to step. So the farm may depart from the sector
submodel's manure trade along that trade's own slopes. It does not once the two agree on the prices.
"""

from typing import NamedTuple

import numpy as np

from nordagri.methods.balancing import ratio
from nordagri.methods.roots import newton_root

_BANNED = -1e6
_TOLERANCE = 1e-10  # kg N/ha
_LEVY_TOLERANCE = 1e-7  # DKK/kg N


class NitrogenProblem(NamedTuple):
    """The data of each farm, per hectare of its land. The first axis is the farm."""

    share: np.ndarray  # of the land, by crop
    room: np.ndarray  # kg N/ha from the pre-crop credit up to the ceiling
    first_value: np.ndarray  # DKK for the first kg of that room
    value_slope: np.ndarray  # fall in that value with each kg
    efficiency: np.ndarray  # share of a dressing that the crop utilises
    dressing_slope: np.ndarray  # rise in a dressing's marginal cost with each kg
    manure: np.ndarray  # kg N/ha, by manure
    utilisation: np.ndarray  # by manure and technique; 0 where not allowed
    cost: np.ndarray  # DKK/kg N, by manure and technique
    price: np.ndarray  # DKK/kg of mineral N
    quota: np.ndarray  # kg/ha of mineral N free of levy
    levy: np.ndarray  # DKK/kg above the quota
    ramp: np.ndarray  # kg/ha over which the levy phases in
    technique_spread: np.ndarray  # DKK/kg N
    overdressing_cost: np.ndarray  # DKK/kg for the first kg above the ceilings
    overdressing_response: np.ndarray  # kg/ha more for each DKK beyond that


class ManureTrade(NamedTuple):
    """The sector submodel's two prices, and how a farm's manure trade would answer others."""

    value: np.ndarray
    quota_price: np.ndarray
    own: np.ndarray  # kg/ha more of dressing for each DKK more in its value
    cross: np.ndarray  # kg/ha more of quota used for the same
    quota: np.ndarray  # kg/ha less of quota used for each DKK more in its price

    def dressing(self, value: np.ndarray, quota_price: np.ndarray) -> np.ndarray:
        """Kg/ha more of dressing that the farm would buy."""
        return self.own * (value - self.value) - self.cross * (quota_price - self.quota_price)

    def quota_used(self, value: np.ndarray, quota_price: np.ndarray) -> np.ndarray:
        """Kg/ha of the quota which that manure would take."""
        return self.cross * (value - self.value) - self.quota * (quota_price - self.quota_price)


class Choice(NamedTuple):
    """What each farm does at given prices, per hectare."""

    mineral: np.ndarray
    dressing: np.ndarray
    technique_share: np.ndarray
    overdressing: np.ndarray
    unspread: np.ndarray
    dressing_response: np.ndarray  # kg more of dressing for each DKK less in its value
    mineral_saved: np.ndarray  # kg less of mineral nitrogen for the same
    mineral_cut: np.ndarray  # kg less of mineral nitrogen for each DKK more in its price

    @property
    def displacement(self) -> np.ndarray:
        """Kg of mineral nitrogen that one more kg of dressing replaces."""
        return self.mineral_saved / np.maximum(self.dressing_response, 1e-12)

    @property
    def mineral_response(self) -> np.ndarray:
        """As ``mineral_cut``, when the value of manure moves so that all is still spread."""
        return self.mineral_cut - self.mineral_saved * self.displacement


def _technique_shares(farms: NitrogenProblem, value: np.ndarray) -> np.ndarray:
    """Techniques gain share in step with their advantage: a projection onto the simplex."""
    gain = value[:, None, None] * farms.utilisation - farms.cost
    gain = np.where(farms.utilisation > 0, gain / farms.technique_spread[:, None, None], _BANNED)
    best_first = -np.sort(-gain, axis=-1)
    levels = (best_first.cumsum(axis=-1) - 1) / np.arange(1, gain.shape[-1] + 1)
    return np.maximum(gain - levels.max(axis=-1, keepdims=True), 0)


def choose(farms: NitrogenProblem, value: np.ndarray, quota_price: np.ndarray) -> Choice:
    """Each farm's best choice, where a kg of dressing is worth ``value``.

    A crop is fertilised until its last kg is worth what mineral nitrogen costs, with the quota's
    price: ``first_value - value_slope * kg = price``. It gets manure until one more kg of dressing
    costs what it saves: ``value + dressing_slope * dressing = efficiency * price``. Mineral
    nitrogen fills the gap. Where there is no gap, manure alone is weighed against the yield.
    """
    price, worth = (farms.price + quota_price)[:, None], value[:, None]
    efficiency = farms.efficiency
    wanted = np.clip((farms.first_value - price) / farms.value_slope, 0, farms.room)
    beside_mineral = np.maximum(efficiency * price - worth, 0) / farms.dressing_slope
    slope_alone = farms.dressing_slope + efficiency**2 * farms.value_slope
    most = farms.room / np.maximum(efficiency, 1e-9)
    alone = np.clip((efficiency * farms.first_value - worth) / slope_alone, 0, most)
    buys = efficiency * beside_mineral < wanted
    dressing = np.where(efficiency > 0, np.where(buys, beside_mineral, alone), 0.0)
    shares = _technique_shares(farms, value)
    over = np.maximum(-value - farms.overdressing_cost, 0) * farms.overdressing_response
    supply = np.einsum("fm,fmk,fmk->f", farms.manure, shares, farms.utilisation)

    def per_hectare(by_crop: np.ndarray) -> np.ndarray:
        return np.einsum("fc,fc->f", farms.share, by_crop)

    # The slopes of those choices, in kg for each DKK, for Newton's method and the sector programme.
    in_place_of_mineral = (buys & (dressing > 0)) / farms.dressing_slope
    for_more_yield = (~buys & (dressing > 0) & (dressing < most)) / slope_alone
    used = farms.utilisation * (shares > 0)
    unequal = (used**2).sum(axis=-1) - used.sum(axis=-1) ** 2 / (shares > 0).sum(axis=-1)
    by_technique = np.einsum("fm,fm->f", farms.manure, unequal) / farms.technique_spread
    by_overdressing = np.where(over > 0, farms.overdressing_response, 0.0)
    lower_dose = (buys & (wanted < farms.room)) / farms.value_slope
    by_crops = per_hectare(in_place_of_mineral + for_more_yield)
    return Choice(
        mineral=np.maximum(wanted - efficiency * dressing, 0),
        dressing=dressing,
        technique_share=shares,
        overdressing=over,
        unspread=supply - per_hectare(dressing) - over,
        dressing_response=by_crops + by_technique + by_overdressing,
        mineral_saved=per_hectare(efficiency * in_place_of_mineral),
        mineral_cut=per_hectare(efficiency**2 * in_place_of_mineral + lower_dose),
    )


def mineral_use(farms: NitrogenProblem, choice: Choice) -> np.ndarray:
    """Kg of mineral nitrogen per hectare of the whole farm."""
    return np.einsum("fc,fc->f", farms.share, choice.mineral)


def _spread_all(
    farms: NitrogenProblem, trade: ManureTrade, quota_price: np.ndarray, start: np.ndarray
) -> tuple[np.ndarray, Choice]:
    """The value of a dressing at which all manure is spread. It is negative in a glut."""
    tried = []

    def unspread(value: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        tried.append(choose(farms, value, quota_price))
        return tried[-1].unspread + trade.dressing(value, quota_price), tried[
            -1
        ].dressing_response + trade.own

    glut = -farms.overdressing_cost - farms.manure.sum(axis=1) / farms.overdressing_response
    price = (farms.price + quota_price)[:, None]
    first_kg = (farms.efficiency * np.minimum(farms.first_value, price)).max(axis=1).clip(min=0)
    no_trade = ratio(-trade.dressing(0 * glut, quota_price), trade.own)
    low, high = np.minimum(glut, no_trade), np.maximum(first_kg, no_trade)
    return newton_root(unspread, low, high, start, _TOLERANCE), tried[-1]


def optimum(farms: NitrogenProblem, trade: ManureTrade) -> tuple[np.ndarray, np.ndarray]:
    """The value of a dressing and the quota's shadow price, for each farm."""
    value, at_price, steep = trade.value, trade.quota_price, farms.levy / farms.ramp
    follows = np.zeros(len(value))

    def above_marginal_levy(price: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        nonlocal value, at_price, follows
        value, choice = _spread_all(farms, trade, price, value + follows * (price - at_price))
        # Dearer fertiliser raises the value of manure.
        mineral_saved = choice.mineral_saved + trade.cross
        at_price, follows = price, ratio(mineral_saved, choice.dressing_response + trade.own)
        excess = mineral_use(farms, choice) + trade.quota_used(value, price) - farms.quota
        return price - steep * excess, 1 + steep * (
            choice.mineral_cut + trade.quota - follows * mineral_saved
        )

    free = np.zeros(len(value))
    quota_price = newton_root(above_marginal_levy, free, farms.levy, at_price, _LEVY_TOLERANCE)
    return value, quota_price
