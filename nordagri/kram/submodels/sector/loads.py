"""Each indicator per unit of the sector submodel's variables, for its taxes and caps."""

from typing import NamedTuple

import numpy as np

from nordagri.kram.submodels.accounts.environment import Drivers
from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.exchanges import Fields, Rations


class Loads(NamedTuple):
    """The last axis is the indicator."""

    area: np.ndarray
    animals: np.ndarray
    spread: np.ndarray
    extra_feed: np.ndarray
    extra_nitrogen: np.ndarray
    extra_dressing: np.ndarray
    extra_catch_crop: np.ndarray
    overdressing: np.ndarray


def _grazing_leached(conditions: Conditions, rations: Rations) -> np.ndarray:
    grazed = rations.excreted * (1 - conditions.norms.manure_share.sum(axis=1))
    return grazed * conditions.leaching.grazing[:, None]


def leached(
    conditions: Conditions,
    rations: Rations,
    fields: Fields,
    area: np.ndarray,
    herd: np.ndarray,
    extra_catch_crop: np.ndarray | float,
) -> np.ndarray:
    """Kg of nitrogen, by planning year and group."""
    leaching = conditions.leaching
    return (
        (area * fields.leaching).sum(axis=-1)
        + (herd * _grazing_leached(conditions, rations)).sum(axis=-1)
        + fields.manure_spread.sum(axis=-1) * leaching.manure
        + fields.overdressing * leaching.overdressing
        - (extra_catch_crop * leaching.cut).sum(axis=-1)
    )


def animal_loads(conditions: Conditions, unit: Drivers, rations: Rations) -> np.ndarray:
    """Per head, on these rations."""
    return (
        rations.concentrate[..., None] * unit.concentrate
        + rations.roughage[..., None] * unit.roughage
        + rations.excreted[..., None] * unit.excreted
        + _grazing_leached(conditions, rations)[..., None] * unit.leached
    )


def activity_loads(
    conditions: Conditions, unit: Drivers, rations: Rations, fields: Fields
) -> Loads:
    """Per hectare, head, kg of nitrogen and tonne of extra dairy concentrate."""
    norms, cows = conditions.norms, conditions.layout.dairy_cows
    animal = {name: values[cows] for name, values in norms.animal.items()}
    excreted = (
        animal["concentrate_nitrogen"]
        - animal["roughage_saved"] * norms.parameter["roughage_nitrogen"]
        - animal["product_nitrogen"] * rations.marginal_output[..., cows, None]
    )
    feed = (unit.concentrate - animal["roughage_saved"] * unit.roughage)[..., cows, :]
    fertiliser = fields.mineral_nitrogen[..., None] * unit.mineral_nitrogen[..., None, :]
    leaching, displaced = conditions.leaching, fields.displacement[..., None]
    more_nitrogen = fields.marginal_leaching[..., None] * unit.leached
    fields_own = (
        fields.crop_yield[..., None] * unit.harvest + fields.leaching[..., None] * unit.leached
    )
    spreading = (fields.technique_share[..., None, :] @ unit.manure)[..., 0, :]
    return Loads(
        area=unit.area + fields_own + fertiliser,
        animals=animal_loads(conditions, unit, rations),
        spread=spreading + leaching.manure[:, None, None] * unit.leached,
        extra_feed=feed + excreted * unit.excreted[..., cows, :],
        extra_nitrogen=unit.mineral_nitrogen + more_nitrogen,
        extra_dressing=(1 - displaced) * more_nitrogen - displaced * unit.mineral_nitrogen,
        extra_catch_crop=-leaching.cut[None, ..., None] * unit.leached,
        overdressing=leaching.overdressing[:, None] * unit.leached,
    )
