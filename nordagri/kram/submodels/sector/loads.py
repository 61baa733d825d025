"""Each indicator per unit of the sector submodel's variables, for its taxes and caps."""

from typing import NamedTuple

import numpy as np

from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.exchanges import Fields, Rations


class Loads(NamedTuple):
    """The last axis is the indicator."""

    area: np.ndarray
    animals: np.ndarray
    spread: np.ndarray
    extra_feed: np.ndarray


def animal_loads(conditions: Conditions, rations: Rations) -> np.ndarray:
    """Per head, on these rations."""
    unit = conditions.loads
    return (
        rations.concentrate[..., None] * unit.concentrate
        + rations.roughage[..., None] * unit.roughage
        + rations.excreted[..., None] * unit.excreted
    )


def activity_loads(conditions: Conditions, rations: Rations, fields: Fields) -> Loads:
    """Per hectare, head, kg of manure nitrogen and tonne of extra dairy concentrate."""
    unit, norms, cows = conditions.loads, conditions.norms, conditions.layout.dairy_cows
    animal = {name: values[cows] for name, values in norms.animal.items()}
    excreted = (
        animal["concentrate_nitrogen"]
        - animal["roughage_saved"] * norms.parameter["roughage_nitrogen"]
        - animal["product_nitrogen"] * rations.marginal_output[..., cows, None]
    )
    feed = unit.concentrate[cows] - animal["roughage_saved"] * unit.roughage[cows]
    fertiliser = fields.mineral_nitrogen[..., None] * unit.mineral_nitrogen
    return Loads(
        area=unit.area + fields.crop_yield[..., None] * unit.harvest + fertiliser,
        animals=animal_loads(conditions, rations),
        spread=np.einsum("tgmk,mki->tgmi", fields.technique_share, unit.manure),
        extra_feed=feed + excreted * unit.excreted[cows],
    )
