"""One farm's nitrogen problem, solved for many farms at once.

The problem is a convex quadratic programme with one row a farm. Given two prices, that of a
dressing and that of the nitrogen quota, every crop and every manure has a closed-form optimum. Two
nested searches find the prices at which all manure is spread and the quota's levy is consistent.
"""

from typing import NamedTuple

import numpy as np

from nordagri.methods.roots import rising_root

_BANNED = -1e6
_TOLERANCE = 1e-10  # kg N/ha
_LEVY_TOLERANCE = 1e-7  # DKK/kg N


class Farms(NamedTuple):
    """The data of each farm, per hectare of its land. The first axis is the farm."""

    share: np.ndarray  # of the land, by crop
    room: np.ndarray  # kg N/ha from the pre-crop credit up to the ceiling
    first_value: np.ndarray  # DKK for the first kg of that room
    bend: np.ndarray  # fall in that value with each kg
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
    overdressing_slope: np.ndarray  # kg/ha more for each DKK beyond that


class Choice(NamedTuple):
    """What each farm does at given prices, per hectare."""

    mineral: np.ndarray
    dressing: np.ndarray
    technique_share: np.ndarray
    overdressing: np.ndarray
    unspread: np.ndarray


def _technique_shares(farms: Farms, value: np.ndarray) -> np.ndarray:
    """Techniques gain share in step with their advantage: a projection onto the simplex."""
    gain = value[:, None, None] * farms.utilisation - farms.cost
    gain = np.where(farms.utilisation > 0, gain / farms.technique_spread[:, None, None], _BANNED)
    best_first = -np.sort(-gain, axis=-1)
    levels = (best_first.cumsum(axis=-1) - 1) / np.arange(1, gain.shape[-1] + 1)
    return np.maximum(gain - levels.max(axis=-1, keepdims=True), 0)


def choose(farms: Farms, value: np.ndarray, quota_price: np.ndarray) -> Choice:
    """Each farm's best choice, where a kg of dressing is worth ``value``."""
    price, worth, e = (farms.price + quota_price)[:, None], value[:, None], farms.efficiency
    wanted = np.clip((farms.first_value - price) / farms.bend, 0, farms.room)
    beside_mineral = np.maximum(e * price - worth, 0) / farms.dressing_slope
    alone = (e * farms.first_value - worth) / (farms.dressing_slope + e**2 * farms.bend)
    alone = np.clip(alone, 0, farms.room / np.maximum(e, 1e-9))
    dressing = np.where(e * beside_mineral < wanted, beside_mineral, alone) * (e > 0)
    shares = _technique_shares(farms, value)
    over = np.maximum(-value - farms.overdressing_cost, 0) * farms.overdressing_slope
    supply = np.einsum("fm,fmk,fmk->f", farms.manure, shares, farms.utilisation)
    unspread = supply - np.einsum("fc,fc->f", farms.share, dressing) - over
    return Choice(np.maximum(wanted - e * dressing, 0), dressing, shares, over, unspread)


def mineral_use(farms: Farms, choice: Choice) -> np.ndarray:
    """Kg of mineral nitrogen per hectare of the whole farm."""
    return np.einsum("fc,fc->f", farms.share, choice.mineral)


def _dressing_value(
    farms: Farms, quota_price: np.ndarray, low: np.ndarray, high: np.ndarray
) -> np.ndarray:
    """The value of a dressing at which all manure is spread. It is negative in a glut."""
    return rising_root(lambda v: choose(farms, v, quota_price).unspread, low, high, _TOLERANCE)


def optimum(farms: Farms) -> tuple[np.ndarray, np.ndarray]:
    """The value of a dressing and the quota's shadow price, for each farm."""
    quota_price = np.zeros(len(farms.price))
    glut = -farms.overdressing_cost - farms.manure.sum(axis=1) / farms.overdressing_slope
    first_kg = farms.efficiency * np.minimum(farms.first_value, farms.price[:, None])
    value = _dressing_value(farms, quota_price, glut, first_kg.max(axis=1).clip(min=0))
    over = mineral_use(farms, choose(farms, value, quota_price)) > farms.quota
    if not over.any():
        return value, quota_price
    some, unrationed = Farms(*(field[over] for field in farms)), value[over]

    def value_at(price: np.ndarray) -> np.ndarray:
        # Dearer fertiliser raises the value of manure, by no more than its own rise.
        return _dressing_value(some, price, unrationed, unrationed + price)

    def above_marginal_levy(price: np.ndarray) -> np.ndarray:
        excess = mineral_use(some, choose(some, value_at(price), price)) - some.quota
        return price - some.levy * excess / some.ramp

    quota_price[over] = rising_root(
        above_marginal_levy, quota_price[over], some.levy, _LEVY_TOLERANCE
    )
    value[over] = value_at(quota_price[over])
    return value, quota_price
