"""The table of levels observed after the base year. Its labels are those of a run's summary."""

from collections.abc import Mapping

import numpy as np

from nordagri.core.sets import LabelSet
from nordagri.core.tables import Measure, TableSpec
from nordagri.kram.inputs.schema.measures import positive

DENMARK = "DK"
"""The region of a figure for the whole country."""
NATIONAL = ("nitrogen", "catch_crops", "adoption")
"""These variables cannot be anchored by region."""
_VARIABLES = {
    "area": positive("ha"),
    "animals": positive("head"),
    "production": positive("t"),
    "farms": positive("holdings"),
    "nitrogen": positive("thousand tonnes"),
    "catch_crops": positive("ha"),
    "adoption": Measure("share", 1e-6, 1),
}


def items_of(sets: Mapping[str, LabelSet]) -> dict[str, dict[str, np.ndarray]]:
    """By variable and item: whether each crop, animal, farm type or measure counts in it."""

    def each(name: str) -> dict[str, np.ndarray]:
        return dict(zip(sets[name], np.eye(len(sets[name]), dtype=bool), strict=True))

    def sums(name: str, parent: str) -> dict[str, np.ndarray]:
        members = sets[name].membership(sets[parent]).astype(bool)
        return dict(zip(sets[parent], members, strict=True))

    alone, all_farms = np.ones(1, dtype=bool), np.ones(len(sets["farm_type"]), dtype=bool)
    return {
        "area": sums("crop", "crop_kind") | each("crop"),
        "animals": sums("animal", "species") | each("animal"),
        "production": {"milk": alone},
        "farms": {"total": all_farms} | sums("farm_type", "farm_class") | each("farm_type"),
        "nitrogen": {"mineral": alone},
        "catch_crops": {"total": alone},
        "adoption": each("measure"),
    }


class _LevelSpec(TableSpec):
    def key_sets(self, sets: Mapping[str, LabelSet]) -> dict[str, LabelSet]:
        """The regions with the country, and the items of all variables."""
        labels = {
            "region": (*sets["region"], DENMARK),
            "item": [item for items in items_of(sets).values() for item in items],
            "variable": _VARIABLES,
        }
        return {key: LabelSet(key, tuple(dict.fromkeys(own))) for key, own in labels.items()}


OBSERVED_LEVEL = _LevelSpec(
    "observed_level",
    "Areas, herds, milk, farms, nitrogen and uptake after the base year, for an anchored run.",
    ("region", "item", "year", "variable"),
    _VARIABLES,
    sparse=True,
    optional=True,
)
