"""All that is tied to a group's hectares, and so what one more hectare is worth."""

from typing import NamedTuple

import numpy as np

from nordagri.kram.inputs.schema.sets import MINERAL_NITROGEN
from nordagri.kram.submodels.sector.programme import SectorSolution
from nordagri.kram.submodels.sector.situation import Situation
from nordagri.methods.balancing import ratio


class LandRule(NamedTuple):
    """A family of rows whose ``bound`` is so much a hectare, less what is ``taken`` already.

    An infinite one is switched off.
    """

    bound: str
    per_hectare: np.ndarray
    taken: np.ndarray | float = 0.0


def land_rules(x: Situation) -> dict[str, LandRule]:
    """By family. A rule that is listed here gets its bound, and counts in the rent."""
    policy, years = x.conditions.policy, x.conditions.norms.crop["rotation_years"]
    ones = np.ones(policy["set_aside"].shape)

    def at_least(share: np.ndarray) -> np.ndarray:
        return np.where(share > 0, -share, np.inf)

    rotation = ones[..., None] * np.where(years > 0, ratio(2, years), np.inf)
    last_year = np.zeros(rotation.shape)
    last_year[0] = x.stocks.area
    # Where last year's crop alone fills a new rotation, there is no room, however much land.
    is_full = last_year > rotation * x.structure.land[:, None]
    # Grass and other crops that have no room for a catch crop are exempt.
    liable = x.structure.pattern @ x.conditions.catch_crops.room.any(axis=1)
    catch_crops = at_least(x.conditions.catch_crops.requirement * liable)
    return {
        "land": LandRule("land_held", ones),
        "rotation": LandRule(
            "rotation_room", np.where(is_full, 0.0, rotation), last_year * ~is_full
        ),
        "green_cover": LandRule("green_bound", at_least(policy["green_cover"])),
        "catch_crop_requirement": LandRule("catch_crop_bound", catch_crops),
        "livestock_density": LandRule("manure_allowed", policy["manure_limit"]),
    }


def left_behind(x: Situation) -> tuple[np.ndarray, np.ndarray]:
    """DKK in the following year, from a hectare of each crop and a tonne of straw ploughed in."""
    norms, fields = x.conditions.norms, x.fields
    nitrogen = norms.crop["precrop_nitrogen"] * norms.crop["ploughed_share"]
    crops = fields.precrop_value[..., None] * nitrogen
    crops = crops - fields.cereal_loss[..., None] * x.conditions.layout.is_cereal
    return crops, fields.straw_value * norms.parameter["straw_credit"]


def in_the_fields(x: Situation, area: np.ndarray, ploughed: np.ndarray) -> np.ndarray:
    """What a new hectare adds in the crop submodel, which no row of the programme shows.

    It widens the span over which the nitrogen levy phases in. And it takes its share of what last
    year's crops left, which the other hectares then lack.
    """
    (crops, straw), fields = left_behind(x), x.fields
    levy = ratio(fields.quota_price**2 * fields.levy_ramp, 2 * x.conditions.policy["quota_levy"])
    return (levy - (area * crops).sum(axis=-1) - ploughed * straw) / x.structure.land


def rent(
    x: Situation, answer: SectorSolution, ploughed: np.ndarray, saved: np.ndarray
) -> np.ndarray:
    """The derivative of a group's surplus in its land, by planning year, with no more permits.

    ``saved`` is the hidden cost that one more normal hectare of each crop saves.
    """
    value = (saved * x.structure.pattern).sum(axis=-1) + in_the_fields(
        x, answer.level("area"), ploughed
    )
    value = value + x.conditions.area_payment.marginal - x.conditions.area_payment.average
    for name, rule in land_rules(x).items():
        worth = answer.price(name) * np.where(np.isfinite(rule.per_hectare), rule.per_hectare, 0)
        value = value + worth.reshape(*value.shape, -1).sum(axis=-1)
    return value


def field_loads(x: Situation, answer: SectorSolution) -> np.ndarray:
    """What a hectare adds to each indicator, and so the free permits that go with it.

    Fields count with the fertiliser that manure saves them. The manure's own load is the herd's.
    Of the mineral nitrogen that manure saves, ``manure_agreements`` leaves a part with the land.
    """
    area, loads = answer.level("area"), x.loads
    saved = loads.extra_dressing.copy()
    saved[..., MINERAL_NITROGEN] *= x.conditions.norms.parameter["manure_price_share"]
    used = (
        np.einsum("tgc,tgci->tgi", area, loads.area)
        + (answer.level("extra_catch_crop")[..., None] * loads.extra_catch_crop).sum(axis=2)
        - (area * x.fields.dressing).sum(axis=-1, keepdims=True) * saved
    )
    return used.clip(min=0) / x.structure.land[:, None]
