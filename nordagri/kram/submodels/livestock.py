"""The livestock submodel: the feed per animal that gives the best margin."""

from collections.abc import Mapping

import numpy as np

from nordagri.kram.base_year.fitted import Base, Feeding, MilkFit
from nordagri.kram.inputs.exogenous import Norms
from nordagri.kram.inputs.layout import over_horizon
from nordagri.kram.submodels.abatement import Abatement
from nordagri.kram.submodels.accounts.environment import Drivers
from nordagri.kram.submodels.conditions import Conditions, rears_young_stock
from nordagri.kram.submodels.exchanges import Rations, Stocks
from nordagri.methods.balancing import ratio

_DAYS = 365
_LEAST_PRICE = 1.0  # DKK/t; a worthless product still needs a best ration


def daily_milk(
    concentrate: np.ndarray,
    capacity: np.ndarray,
    efficiency: np.ndarray | float,
    milk: Mapping[str, float],
) -> np.ndarray:
    """Eq. 1: kg of milk a day, from kg of concentrate dry matter a day and yearly capacity."""
    k, q = concentrate, milk["roughage_digestibility"]
    feeding = (
        milk["constant"]
        + milk["digestibility"] * q
        + (milk["concentrate"] + milk["interaction"] * q) * k
        + milk["concentrate_squared"] * k**2
    )
    genetics = (capacity - milk["capacity_reference"]) / milk["capacity_divisor"]
    return efficiency + feeding * milk["strategy_factor"] + genetics


def _milk_slope(concentrate: np.ndarray | float, milk: Mapping[str, float]) -> np.ndarray | float:
    """Kg of milk for one more kg of concentrate dry matter: the derivative of eq. 1."""
    linear = milk["concentrate"] + milk["interaction"] * milk["roughage_digestibility"]
    return (linear + 2 * milk["concentrate_squared"] * concentrate) * milk["strategy_factor"]


def _extra_dairy_concentrate(extra_milk: np.ndarray, milk: Mapping[str, float]) -> np.ndarray:
    """Tonnes a year that a cow eats more for tonnes of higher yield."""
    return milk["intake_per_yield"] * extra_milk * _DAYS / milk["dry_matter"]


def ingredients(norms: Norms) -> np.ndarray:
    """Tonnes of each product in a tonne of each animal's concentrate."""
    grain = np.outer(norms.animal["grain_share"], norms.product["grain_mix"])
    return grain + np.outer(norms.animal["protein_share"], norms.product["protein_mix"])


def margins(
    conditions: Conditions,
    price: np.ndarray,
    charge: Drivers,
    roughage_price: np.ndarray,
    milk_quota_rent: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The value of a tonne more output, and the net cost of a tonne more concentrate, in DKK."""
    norms, layout, animal = conditions.norms, conditions.layout, conditions.norms.animal
    # Nitrogen that leaves in the product is not excreted, and so is not charged.
    value = (price @ layout.fed_for.T)[:, None] + charge.excreted * animal["product_nitrogen"]
    value[..., layout.dairy_cows] -= milk_quota_rent
    concentrate = (price @ ingredients(norms).T + animal["feed_margin"])[:, None]
    concentrate = (
        concentrate + charge.concentrate + charge.excreted * animal["concentrate_nitrogen"]
    )
    roughage = roughage_price[..., None] + charge.roughage
    roughage = roughage + charge.excreted * norms.parameter["roughage_nitrogen"]
    return value, concentrate - animal["roughage_saved"] * roughage


def _feeding_now(
    conditions: Conditions, fitted: Feeding, fit: MilkFit, base_norms: Norms
) -> Feeding:
    """The feeding functions at this year's technology."""
    norms, layout, milk = conditions.norms, conditions.layout, conditions.norms.milk
    cows = layout.dairy_cows
    listed, listed_in_base = (
        (n.animal_output * layout.fed_for).sum(axis=1) for n in (norms, base_norms)
    )
    output = (fitted.output + listed - listed_in_base) * conditions.animal_level
    norm = fitted.norm + norms.animal["concentrate"] - base_norms.animal["concentrate"]
    slope, curve = fitted.slope.copy(), fitted.curve.copy()

    # Breeding raises the cow's capacity, and her appetite with it.
    progress = output[:, cows] - fitted.output[:, cows]
    capacity = 1000 * (fitted.output[:, cows] + progress * milk["capacity_divisor"] / _DAYS)
    k, dry = fit.productive_concentrate, milk["dry_matter"]
    norm[:, cows] += _extra_dairy_concentrate(progress, milk)
    output[:, cows] = daily_milk(k, capacity, fit.efficiency, milk) * _DAYS / 1000
    slope[:, cows] = _milk_slope(k, milk) * dry
    curve[:, cows] = milk["concentrate_squared"] * milk["strategy_factor"] * dry**2 * 1000 / _DAYS
    return Feeding(norm, output, slope, curve)


def solve(
    conditions: Conditions,
    base: Base,
    abatement: Abatement,
    herd: np.ndarray,
    fresh_roughage: np.ndarray,
    roughage_price: np.ndarray,
    milk_quota_rent: np.ndarray,
    cap_price: np.ndarray,
    last_expected_price: np.ndarray,
    last_stocks: Stocks,
) -> dict[str, Rations]:
    """Feed until a tonne more concentrate costs what it yields, for each of three years.

    In the first year the herd cannot eat more roughage than the store and the season's own cuts.
    """
    layout, animal, cows = conditions.layout, conditions.norms.animal, conditions.layout.dairy_cows
    feeding = _feeding_now(conditions, base.feeding, base.milk_fit, base.norms)
    prices = (
        last_expected_price * conditions.news,
        abatement.charges(conditions.emission_price(cap_price)),
        roughage_price,
    )
    value, cost = margins(conditions, *prices, milk_quota_rent)
    value = np.maximum(value, _LEAST_PRICE)
    change = ratio(cost / value - feeding.slope, 2 * feeding.curve)

    available = last_stocks.store[:, layout.is_roughage].sum(axis=1) + fresh_roughage
    lacking = herd[0] @ animal["roughage"] - available
    saved = herd[0, :, cows] * animal["roughage_saved"][cows]
    can_save = saved > 0
    change[0, can_save, cows] = np.maximum(change[0, :, cows], ratio(lacking, saved))[can_save]
    return {"rations": _rations_at(conditions, feeding, change, value)}


def _rations_at(
    conditions: Conditions, feeding: Feeding, change: np.ndarray, value: np.ndarray
) -> Rations:
    """The process vectors when concentrate is the norm plus ``change``, within its range."""
    norms, layout, animal = conditions.norms, conditions.layout, conditions.norms.animal
    room = over_horizon(norms.parameter["feeding_range"] * feeding.norm)
    change = np.clip(change, -room, room)
    concentrate = feeding.norm + change
    roughage = animal["roughage"] - animal["roughage_saved"] * change
    output = feeding.output + feeding.slope * change + feeding.curve * change**2

    # The excretion norm belongs to the average animal; a ration's own nitrogen balance moves it.
    average_output = (norms.animal_output * layout.fed_for).sum(axis=1)
    average_output[layout.dairy_cows] = conditions.groups.mean_milk_yield
    excreted = (
        animal["excreted_nitrogen"]
        + animal["concentrate_nitrogen"] * (concentrate - animal["concentrate"])
        + norms.parameter["roughage_nitrogen"] * (roughage - animal["roughage"])
        - animal["product_nitrogen"] * (output - average_output)
    ).clip(min=0)
    culls = (animal["replacement"] * animal["cull_weight"])[:, None] * layout.culled_as
    net_output = (
        norms.animal_output * (1 - layout.fed_for) + culls + output[..., None] * layout.fed_for
    )
    return Rations(
        concentrate=concentrate,
        roughage=roughage,
        main_output=output,
        net_output=net_output - concentrate[..., None] * ingredients(norms),
        excreted=excreted,
        manure=excreted[..., None] * norms.manure_share * (1 - norms.manure["storage_loss"]),
        marginal_output=feeding.slope + 2 * feeding.curve * change,
        profit_curvature=-2 * feeding.curve * value,
        least_concentrate=feeding.norm - room,
        most_concentrate=feeding.norm + room,
    )


def progress_gain(conditions: Conditions, feeding: Feeding) -> np.ndarray:
    """DKK a head for 100 % more output at base prices, less the feed that it takes."""
    norms, layout, cows = conditions.norms, conditions.layout, conditions.layout.dairy_cows
    price = norms.world_price
    gain = feeding.output * (layout.fed_for @ price)
    gain += (norms.animal_output * rears_young_stock(layout)) @ price
    feed = ingredients(norms)[cows] @ price + norms.animal["feed_margin"][cows]
    gain[:, cows] -= feed * _extra_dairy_concentrate(feeding.output[:, cows], norms.milk)
    return gain


def calibrate(
    conditions: Conditions, charge: Drivers, roughage_price: np.ndarray
) -> tuple[Feeding, MilkFit, Rations]:
    """Make the norm the best ration at base prices, and the milk yields the observed ones."""
    norms, layout, groups = conditions.norms, conditions.layout, conditions.groups
    milk, cows = norms.milk, layout.dairy_cows
    prices = over_horizon(norms.world_price), charge, over_horizon(roughage_price)
    value, cost = margins(conditions, *prices, np.zeros(1))
    ones = np.ones((len(groups.labels), 1))
    norm = ones * norms.animal["concentrate"]
    output = ones * (norms.animal_output * layout.fed_for).sum(axis=1)
    output[:, cows] = groups.milk_yield
    norm[:, cows] += _extra_dairy_concentrate(groups.milk_yield - groups.mean_milk_yield, milk)
    slope = ratio(cost[0], value[0] * layout.fed_for.any(axis=1))
    curve = -ratio(slope, 2 * norms.response["feed_elasticity"] * norm)

    bend = 2 * milk["concentrate_squared"] * milk["strategy_factor"]
    productive = (slope[:, cows] / milk["dry_matter"] - _milk_slope(0.0, milk)) / bend
    yearly = 1000 * groups.milk_yield
    fit = MilkFit(yearly / _DAYS - daily_milk(productive, yearly, 0.0, milk), productive)
    feeding = _feeding_now(conditions, Feeding(norm, output, slope, curve), fit, norms)
    return feeding, fit, _rations_at(conditions, feeding, np.zeros(value.shape), value)
