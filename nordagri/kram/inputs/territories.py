"""Territories: the places that a cap, a target or a market can cover.

Territories may overlap. All that the submodels know of them is which groups lie in each, so no
code depends on their number or their order.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nordagri.core.tables import Table

COUNTRY = "the country"


class Zones(NamedTuple):
    """Groups that lie in the same territories, and so meet the same prices on their emissions."""

    members: np.ndarray  # zone × group, and 1 where the group is in the zone
    of_group: np.ndarray  # each group's zone
    first_group: np.ndarray  # a group that can stand for each zone
    in_territory: np.ndarray  # territory × zone


@dataclass(frozen=True, eq=False)
class Territories:
    """``members`` has a row for each territory and a column for each group: 1 if it lies there."""

    labels: tuple[str, ...]
    members: np.ndarray

    @classmethod
    def of(cls, labels: Sequence[str], groups_in: Mapping[str, np.ndarray]) -> "Territories":
        """From each territory's row of members."""
        return cls(tuple(labels), np.array([groups_in[label] for label in labels], dtype=float))

    def among(self, labels: Sequence[str]) -> np.ndarray:
        """For each territory, whether it is one of these."""
        return np.isin(self.labels, labels)

    def total(self, by_group: np.ndarray) -> np.ndarray:
        """Each territory's sum over its groups, which are the last axis but one."""
        return self.members @ by_group

    def for_groups(self, by_territory: np.ndarray) -> np.ndarray:
        """Each group's sum over the territories that it lies in, the last axis but one."""
        return self.members.T @ by_territory

    @cached_property
    def zones(self) -> Zones:
        """The pieces into which the territories cut the country."""
        _, first, of_group = np.unique(self.members, axis=1, return_index=True, return_inverse=True)
        of_group = of_group.ravel()
        return Zones(np.eye(len(first))[:, of_group], of_group, first, self.members[:, first])


def by_territory(labels: Sequence[str], rows: Mapping[str, np.ndarray], fill: float) -> np.ndarray:
    """The rows in the order of the territories. One that has no row gets ``fill``."""
    absent = np.full_like(next(iter(rows.values())), fill, dtype=float)
    return np.stack([rows.get(label, absent) for label in labels])


def rows_by_place(table: Table, fill: float) -> dict[str, np.ndarray]:
    """A table whose first key is a kind of territory, as one array for each of its labels."""
    return dict(zip(table.labels(table.spec.keys[0]), table.array(fill), strict=True))
