"""Labelled sets, and the mappings from a label to its parents."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from nordagri.core.errors import Fault, InputError, raise_faults, unknown
from nordagri.core.files import Records, Source, read_records

__all__ = ["LabelSet", "SetSpec"]


@dataclass(frozen=True)
class SetSpec:
    """A set: fixed by ``labels``, or else read from the file that bears its name.

    The file has a column for the set, one for each parent set and one for each attribute.
    A parent is declared before its child. A new label of a ``complete`` set is refused unless it
    has the rows that its like have. ``amounts`` names the tables whose rows a copy of a label
    shares with it, such as hectares; it repeats those of all others.
    """

    name: str
    labels: tuple[str, ...] = ()
    parents: tuple[str, ...] = ()
    attributes: tuple[str, ...] = ()
    complete: bool = field(default=False, kw_only=True)
    amounts: tuple[str, ...] = field(default=(), kw_only=True)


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

    @cached_property
    def digest(self) -> bytes:
        """SHA-256 of the labels, parents and attributes, whatever their order."""
        columns = sorted(name for name in self.columns if name != "description")
        content = sorted((x, *(self.columns[name][x] for name in columns)) for x in self.labels)
        return hashlib.sha256(repr((self.name, columns, content)).encode()).digest()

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


def read_set(spec: SetSpec, path: Source | Records, sets: Mapping[str, LabelSet]) -> LabelSet:
    """Read a set's file, and check its labels against the parent sets."""
    required = (spec.name, *spec.parents, *spec.attributes)
    records = path if isinstance(path, Records) else read_records(path, required, ("description",))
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
