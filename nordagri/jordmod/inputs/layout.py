"""Which model farms exist, and where each label stands in the arrays."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from nordagri.core.errors import Fault, InputError
from nordagri.core.sets import LabelSet
from nordagri.core.tables import Table
from nordagri.jordmod.inputs.checks import refuse
from nordagri.jordmod.inputs.reuse import reused


@dataclass(frozen=True, eq=False)
class Layout:
    """``farms`` lists (farm type, size, region); arrays by farm follow its order."""

    sets: Mapping[str, LabelSet]
    farms: tuple[tuple[str, ...], ...]

    def labels(self, name: str) -> tuple[str, ...]:
        """The labels of a set."""
        return self.sets[name].labels

    def at(self, name: str, label: str) -> int:
        """Where a label stands in its set."""
        return self.sets[name].position(label)

    def has(self, name: str, column: str, value: str) -> np.ndarray:
        """Which labels of a set have this parent or attribute."""
        return np.array([text == value for text in self.sets[name].columns[column].values()])

    def parents(self, name: str, parent: str) -> np.ndarray:
        """The position of each label's parent."""
        return np.array([self.at(parent, p) for p in self.sets[name].columns[parent].values()])

    @cached_property
    def of(self) -> dict[str, np.ndarray]:
        """Each farm's position in a set: ``table.array()[layout.of["region"]]`` is by farm."""
        found = {
            name: np.array([self.at(name, farm[i]) for farm in self.farms])
            for i, name in enumerate(("farm_type", "size", "region"))
        }
        for name in ("farm_type", "region"):
            for parent in self.sets[name].columns.keys() & self.sets.keys():
                found[parent] = self.parents(name, parent)[found[name]]
        return found

    @cached_property
    def port(self) -> int:
        """The demand area through which foreign trade passes."""
        ports = np.flatnonzero(self.has("demand_area", "role", "port"))
        if len(ports) != 1:
            cause = "exactly one demand area must have the role 'port'"
            raise InputError(Fault(cause, "demand_area.csv", column="role"))
        return int(ports[0])

    @cached_property
    def final(self) -> np.ndarray:
        """The positions of the final products."""
        return np.flatnonzero(self.has("product", "stage", "final"))

    @cached_property
    def _members(self) -> dict[str, np.ndarray]:
        return {name: np.eye(len(self.sets[name]))[:, at] for name, at in self.of.items()}

    def total(self, by: str, values: np.ndarray) -> np.ndarray:
        """Sum an array by farm to a set that farms belong to."""
        return self._members[by] @ values


@dataclass(frozen=True)
class _Content:
    farms: frozenset[tuple[str, ...]]
    sets: Mapping[str, LabelSet] = field(hash=False)


def find_layout(sets: Mapping[str, LabelSet], family_wage: Table) -> Layout:
    """The model farms: one for each row of the table.

    Equal content gives the same object, so that what was computed for it can be reused.
    """
    if not len(family_wage):
        raise refuse(family_wage, "the table has no rows, so there are no farms")
    return _layout(_Content(frozenset(family_wage.rows), sets))


@reused
def _layout(content: _Content) -> Layout:
    sets = content.sets
    keys = [sets[name] for name in ("farm_type", "size", "region")]
    order = sorted(content.farms, key=lambda farm: tuple(map(LabelSet.position, keys, farm)))
    return Layout(sets, tuple(order))


@reused
def by_group(layout: Layout, table: Table) -> np.ndarray:
    """A table whose first keys are farm type, size and region, as an array by farm."""
    if strays := {key[:3] for key in table.rows} - set(layout.farms):
        raise refuse(table, f"farm_count has no group {', '.join(min(strays))}")
    return table.array()[layout.of["farm_type"], layout.of["size"], layout.of["region"]]
