"""KRAM's sets as array axes, and the links between crops, animals and products."""

from collections.abc import Mapping

import numpy as np

from nordagri.core.errors import Fault, InputError, raise_faults, unknown
from nordagri.core.sets import LabelSet
from nordagri.core.tables import Table
from nordagri.kram.inputs.catchments import Catchments
from nordagri.kram.inputs.territories import COUNTRY

HORIZON = 3
"""Farmers plan this year and the two that follow."""
NEXT_YEAR = 1
"""Its place in a plan's horizon. This year's is 0."""


class Layout:
    """Positions and 0/1 matrices that say which crop or animal gives which product.

    Land, manure and roughage change hands within a district. In a run without ``catchments``, the
    districts are the regions.
    """

    def __init__(self, sets: Mapping[str, LabelSet], catchments: Catchments | None = None) -> None:
        self.sets, self.catchments = sets, catchments
        self.regions, self.crops, self.animals = sets["region"], sets["crop"], sets["animal"]
        self.products, self.manures = sets["product"], sets["manure"]
        self.keeps_sizes = catchments is None or bool(catchments.parameter["keep_sizes"])
        self.districts = catchments.districts if catchments else self.regions.labels
        self.territories = (*dict.fromkeys((*self.regions, *self.districts)), COUNTRY)
        self.harvested_as = self._link(self.crops, "harvested_as")
        self.fed_for = self._link(self.animals, "fed_for")
        self.replaced_by = self._link(self.animals, "replaced_by")
        self.culled_as = self._link(self.animals, "culled_as")
        self.follows = self._link(self.products, "follows")

        role = _kinds(self.products, sets["role"])
        self.is_market, self.is_young_stock = role["market"], role["young_stock"]
        self.is_roughage, self.is_straw = role["roughage"], role["straw"]
        self.is_fodder = self.is_roughage | self.is_straw
        kind = _kinds(self.crops, sets["crop_kind"])
        self.is_cereal, self.is_fallow = kind["cereal"], kind["fallow"]
        self.grows_roughage = kind["roughage"]
        self.is_breeding = self.replaced_by.any(axis=1)

        self.dairy_cows = _required(self.animals, "dairy_cows")
        self.milk = _required(self.products, "milk")
        self.straw = _required(self.products, "straw")
        self.sugar_beet = _required(self.crops, "sugar_beet")

    def _link(self, labels: LabelSet, column: str) -> np.ndarray:
        matrix = np.zeros((len(labels), len(self.products)))
        faults = []
        for position, label in enumerate(labels):
            if text := labels.columns[column][label]:
                if self.products.find(text) is None:
                    cause = f"{label}: {unknown('product', text, self.products)}"
                    faults.append(Fault(cause, f"{labels.name}.csv", column=column))
                else:
                    matrix[position, self.products.position(text)] = 1
        raise_faults(faults)
        return matrix


def _kinds(labels: LabelSet, kinds: LabelSet) -> dict[str, np.ndarray]:
    return dict(zip(kinds, labels.membership(kinds).astype(bool), strict=True))


def _required(labels: LabelSet, label: str) -> int:
    if labels.find(label) is None:
        raise InputError(Fault(f"KRAM needs the {labels.name} '{label}'", f"{labels.name}.csv"))
    return labels.position(label)


def by_last_key(table: Table, fill: float = 0.0) -> dict[str, np.ndarray]:
    """One array for each label of a table's last key."""
    labels = table.labels(table.spec.keys[-1])
    return dict(zip(labels, np.moveaxis(table.array(fill), -1, 0), strict=True))


def over_horizon(values: np.ndarray) -> np.ndarray:
    """The same values in every planning year."""
    return np.stack([values] * HORIZON)


def year_before(opening: np.ndarray, planned: np.ndarray) -> np.ndarray:
    """For each planning year, the value of the year before it."""
    return np.concatenate([opening[None], planned[:-1]])
