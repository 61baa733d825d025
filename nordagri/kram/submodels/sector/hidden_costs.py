"""The PMP terms in a given year: the base year's, moved by structure, trends and idle land."""

from collections.abc import Mapping

import numpy as np

from nordagri.kram.base_year.fitted import Base, Flow, HiddenCost
from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.exchanges import Structure
from nordagri.methods.balancing import ratio
from nordagri.methods.roots import rising_root

_LEAST_HAULAGE = 0.01  # of the base year's rate; free haulage would leave the trade undecided


def _sizes(base: Base) -> dict[str, Flow]:
    """What each PMP term but those of crops and herds grows with."""
    groups, norms = base.groups, base.norms

    def same(by_crop: np.ndarray | float, by_animal: np.ndarray | float) -> Flow:
        crops, animals = np.ones(groups.area.shape), np.ones(groups.herd.shape)
        return Flow((crops * by_crop)[..., None], (animals * by_animal)[..., None])

    return {
        "baled": same(norms.crop["straw"], 0.0),
        "remix": same(0.0, norms.animal["roughage"]),
        "extra_catch_crop": same(1.0, 0.0),
        "sold": base.flows.goods,
        "manure_sold": base.flows.manure,
    }


def hidden_costs_now(
    conditions: Conditions, base: Base, structure: Structure
) -> dict[str, HiddenCost]:
    """Each term at the group's present size."""
    groups = base.groups
    area = structure.pattern * structure.land[:, None]
    herd = structure.housing * base.norms.response["housing_use"]
    scales = {"area": ratio(area, groups.area), "animals": ratio(herd, groups.herd)}
    for name, flow in _sizes(base).items():
        scales[name] = ratio(flow.at(area, herd), flow.at(groups.area, groups.herd))
    scales["baled"] = scales["baled"][:, 0]

    now = {name: curve._replace(scale=scales[name]) for name, curve in base.hidden_costs.items()}
    for name, drift in conditions.drift.items():
        now[name] = now[name]._replace(at_normal_level=now[name].at_normal_level + drift)
    now["area"] = _with_idle_land(conditions, base, now["area"], area)

    rate, then, manure = (
        conditions.norms.manure["haulage"],
        base.norms.manure["haulage"],
        now["manure_sold"],
    )
    dearer = np.maximum(np.where(then > 0, ratio(rate, then), 1.0), _LEAST_HAULAGE)
    now["manure_sold"] = manure._replace(
        slope=dearer * manure.slope, at_normal_level=dearer * manure.at_normal_level
    )
    return now


def _with_idle_land(
    conditions: Conditions, base: Base, crops: HiddenCost, area: np.ndarray
) -> HiddenCost:
    """Give fallow its knee, and take land that must be set aside off the crops' normal areas.

    Fallow's hidden cost rises until a hectare of it earns nothing, and is constant from there on.
    So idling one more hectare then costs its rent. Set-aside comes from cash crops, most from those
    whose area responds most, and only then from the fodder that the herds need.
    """
    fallow, arable = conditions.layout.is_fallow, conditions.norms.crop["arable"]
    paid = conditions.area_payment.average[..., None] + conditions.coupled_payment["crop"]
    used_to = (
        base.norms.policy["area_payment"][base.groups.region, None] + base.norms.crop["payment"]
    )
    rent = (base.land_rent[:, None] - (used_to - paid).clip(min=0)).clip(min=0)
    knee = crops.level + ratio(rent, crops.slope)
    crops = crops._replace(knee=knee, slope_beyond_knee=np.where(fallow, 0.0, crops.slope))

    idled = (set_aside_rate(conditions, area) * (area @ arable) - area @ fallow).clip(min=0)
    if not idled.any():
        return crops
    response, left = ratio(crops.scale, crops.slope) * arable * ~fallow, area
    is_fodder = conditions.layout.grows_roughage
    for kind in (~is_fodder, is_fodder):
        taken = _given_up(left * kind, response * kind, idled)
        left, idled = left - taken, (idled - taken.sum(axis=-1)).clip(min=0)
    return crops._replace(level=ratio(left, crops.scale))


def set_aside_rate(conditions: Conditions, normal_area: np.ndarray) -> np.ndarray:
    """The share of a group's arable land that lies fallow when each of its farms meets the rule.

    Left to themselves, its farms idle anything from none to twice the group's mean, evenly spread.
    So a new rule binds on some farms even where the mean is above it.
    """
    rule, arable = conditions.policy["set_aside"], conditions.norms.crop["arable"]
    mean = ratio(normal_area @ conditions.layout.is_fallow, normal_area @ arable)
    is_new = conditions.before.policy["set_aside"][conditions.groups.region] == 0
    return np.where(is_new & (rule > 0) & (rule < 2 * mean), mean + ratio(rule**2, 4 * mean), rule)


def _given_up(area: np.ndarray, response: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Hectares of each crop, in step with its response, that make up as much as can be had."""

    def taken(pressure: np.ndarray) -> np.ndarray:
        return np.minimum(pressure[..., None] * response, area)

    none = np.zeros(wanted.shape)
    most = none + ratio(area, response).max(axis=-1)
    return taken(rising_root(lambda p: taken(p).sum(axis=-1) - wanted, none, most, 1e-7))


def value_of_size(
    base: Base, hidden_costs: Mapping[str, HiddenCost], levels: Mapping[str, np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """The hidden costs that one more normal hectare of each crop would save, and one more head."""
    groups = base.groups
    value = {name: curve.value_of_scale(levels[name]) for name, curve in hidden_costs.items()}
    value["baled"] = value["baled"][..., None]
    for name in ("remix", "extra_catch_crop"):
        value[name] = value[name].sum(axis=-1, keepdims=True)
    hectare, head = ratio(value["area"], groups.area), ratio(value["animals"], groups.herd)
    for name, flow in _sizes(base).items():
        per_unit = ratio(value[name], flow.at(groups.area, groups.herd))
        hectare = hectare + np.einsum("tgq,gcq->tgc", per_unit, flow.per_hectare)
        head = head + np.einsum("tgq,gaq->tga", per_unit, flow.per_head)
    return hectare, head
