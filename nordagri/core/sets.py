"""Labelled sets, and the mappings from a label to its parents."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from nordagri.core.errors import Fault, InputError, raise_faults, unknown
from nordagri.core.files import Source, read_records

__all__ = ["LabelSet", "SetSpec"]


@dataclass(frozen=True)
class SetSpec:
    """A set: fixed by ``labels``, or else read from the file that bears its name.

    The file has a column for the set, one for each parent set and one for each attribute.
    A parent is declared before its child.
    """

    name: str
    labels: tuple[str, ...] = ()
    parents: tuple[str, ...] = ()
    attributes: tuple[str, ...] = ()


@dataclass(frozen=True)
class LabelSet:
    """Ordered labels. ``columns`` maps each parent or attribute to its text for every label."""

    name: str
    labels: tuple[str, ...]
    columns: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    def __iter__(self) -> Iterator[str]:
        return iter(self.labels)

    def __len__(self) -> int:
        return len(self.labels)

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {label.casefold(): position for position, label in enumerate(self.labels)}

    def find(self, text: str) -> str | None:
        """The label that the text names, in any letter case."""
        position = self._positions.get(text.casefold())
        return None if position is None else self.labels[position]

    def position(self, label: str) -> int:
        """Where a label stands in the set."""
        if label.casefold() not in self._positions:
            raise InputError(unknown(self.name, label, self.labels))
        return self._positions[label.casefold()]

    def where(self, column: str, value: str) -> tuple[str, ...]:
        """The labels that have this parent or attribute."""
        return tuple(label for label in self.labels if self.columns[column][label] == value)

    def membership(self, parent: "LabelSet") -> np.ndarray:
        """A 0/1 matrix, parent by label, that sums this set's values to the parent's."""
        own = [self.columns[parent.name][label] for label in self.labels]
        return np.array([[float(p == label) for p in own] for label in parent.labels])


def read_set(spec: SetSpec, path: Source, sets: Mapping[str, LabelSet]) -> LabelSet:
    """Read a set's file, and check its labels against the parent sets."""
    records = read_records(path, (spec.name, *spec.parents, *spec.attributes), ("description",))
    labels = tuple(records.columns[spec.name])
    faults = [] if labels else [Fault("the set has no labels", records.file)]
    seen: set[str] = set()
    for row, label in zip(records.rows, labels, strict=True):
        if not label or label.casefold() in seen:
            cause = f"'{label}' occurs twice" if label else "the label is empty"
            faults.append(Fault(cause, records.file, row, spec.name))
        seen.add(label.casefold())
    columns = {
        name: dict(zip(labels, cells, strict=True))
        for name, cells in records.columns.items()
        if name != spec.name
    }
    for parent in spec.parents:
        for row, label, text in zip(records.rows, labels, records.columns[parent], strict=True):
            found = sets[parent].find(text)
            if found is None:
                faults.append(Fault(unknown(parent, text, sets[parent]), records.file, row, parent))
            columns[parent][label] = found or text
    raise_faults(faults)
    return LabelSet(spec.name, labels, columns)
