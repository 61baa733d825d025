"""A table with one value for every combination of its dimensions' categories."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from nordagri.core.errors import Fault, InputError
from nordagri.core.files import limits

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Dimension:
    """Categories in order. ``title`` is the name in words, where ``name`` is a code."""

    name: str
    codes: Sequence[str]
    labels: Sequence[str]
    title: str = ""


@dataclass(frozen=True)
class Cube:
    """``values`` is flat, with the last dimension changing fastest, and NaN where missing.

    ``account`` names the format, and then says what a reader should know of how it was read.
    """

    file: str
    dimensions: Sequence[Dimension]
    values: np.ndarray
    about: Mapping[str, str] = field(default_factory=dict)
    account: Sequence[str] = ()

    def spread(self, axis: int, texts: Sequence[str]) -> np.ndarray:
        """One dimension's codes or labels, repeated to stand beside the values."""
        sizes = [len(dimension.codes) for dimension in self.dimensions]
        repeated = np.repeat(np.array(texts, dtype=object), math.prod(sizes[axis + 1 :]))
        return np.tile(repeated, math.prod(sizes[:axis]))

    def frame(self) -> "pd.DataFrame":
        """A column of codes for each dimension, then its labels where they differ."""
        columns = []
        for axis, dimension in enumerate(self.dimensions):
            columns.append((dimension.name, self.spread(axis, dimension.codes)))
            if list(dimension.labels) != list(dimension.codes):
                columns.append((f"{dimension.name}_label", self.spread(axis, dimension.labels)))
        return tidy_frame(columns, self.values, self.about)


def count_values(dimensions: Sequence[Dimension], file: str) -> int:
    """The size of a cube, if it is within the limits."""
    limits.check_size(len(dimensions), limits.MAX_DIMENSIONS, "dimensions", file)
    count = math.prod(len(dimension.codes) for dimension in dimensions)
    if not (dimensions and count):
        raise InputError(Fault("the table has no values", file))
    limits.check_size(count, limits.MAX_VALUES, "values", file)
    limits.check_size(count * len(dimensions), limits.MAX_CELLS, "cells", file)
    return count


def tidy_frame(
    labels: Sequence[tuple[str, Sequence[str] | np.ndarray]],
    values: np.ndarray,
    about: Mapping[str, str],
) -> "pd.DataFrame":
    """Columns of text and a last column ``value``. A name that is taken gets a number."""
    import pandas as pd

    columns = {}
    uses: dict[str, int] = {}
    for name, cells in labels:
        free = name
        while free in columns or free == "value":
            uses[name] = uses.get(name, 1) + 1
            free = f"{name}_{uses[name]}"
        columns[free] = pd.Series(cells, dtype=str)
    frame = pd.DataFrame({**columns, "value": values}, copy=False)
    frame.attrs.update({key: text for key, text in about.items() if text})
    return frame
