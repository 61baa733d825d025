"""The levels that a run is anchored to, and the part of its scenario that is history."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from nordagri.core.errors import Caveat, Fault, raise_faults, unknown
from nordagri.core.inputs import Inputs
from nordagri.core.language import message
from nordagri.core.scenario import Change
from nordagri.core.sets import LabelSet
from nordagri.kram.inputs.schema import SCHEMA
from nordagri.kram.inputs.schema.observed_level import DENMARK, NATIONAL, items_of

_PRICE_TABLES = ("observed_price", "observed_input_price", "observed_factor_price")


class Level(NamedTuple):
    """A row of ``observed_level``. ``regions`` and ``items`` say which labels it sums."""

    region: str
    item: str
    year: int
    variable: str
    value: float
    unit: str
    file: str
    regions: tuple[bool, ...]
    items: tuple[bool, ...]

    @property
    def cells(self) -> np.ndarray:
        """By region and item: 1 where it counts. A variable of the country has one row."""
        return np.outer([1.0] if self.variable in NATIONAL else self.regions, self.items) * 1.0

    @property
    def name(self) -> str:
        """The row in words, for a message."""
        return f"{self.variable} of {self.item} in {self.region}"


def read_levels(inputs: Inputs, base_year: int) -> tuple[Level, ...]:
    """The rows after the base year, which has tables of its own."""
    table, sets = inputs.table("observed_level"), inputs.sets
    items: Mapping[str, Mapping[str, np.ndarray]] = items_of(sets)
    levels, faults, has_other_regions = [], [], "region" in _own_sets(inputs)
    for key, row in table.rows.items():
        region, item, year, variable = key
        if item not in items[variable]:
            cause = unknown(f"item of {variable}:", item, items[variable])
            faults.append(Fault(f"{table.describe(key)}: {cause}", table.file, column="item"))
        elif variable in NATIONAL and region != DENMARK:
            cause = f"{variable} can be given for the whole country only, as {DENMARK}"
            faults.append(Fault(f"{table.describe(key)}: {cause}", table.file, column="region"))
        elif year > base_year and not (region == DENMARK and has_other_regions):
            unit = table.unit(key)
            where = _members(sets["region"], region), tuple(items[variable][item].tolist())
            levels.append(Level(region, item, year, variable, row.value, unit, table.file, *where))
    raise_faults(faults)
    return tuple(sorted(levels))


def _own_sets(inputs: Inputs) -> list[str]:
    """The sets that a user has changed while leaving the levels as they are bundled."""
    if any(edit.table.spec.name == "observed_level" for edit in inputs.edits):
        return []
    bundled = SCHEMA.load().sets
    names = ("region", "crop", "animal")
    return [name for name in names if set(inputs.sets[name]) != set(bundled[name])]


def borrowed_levels(inputs: Inputs) -> Iterator[Caveat]:
    """The bundled levels may not fit a user's own labels."""
    if _own_sets(inputs):
        yield Caveat(
            message(
                "Your regions, crops or animals differ from the bundled ones. The baseline is "
                "anchored to the bundled levels where the labels match, and to the country's "
                "totals only if the regions do. Give your own in `observed_level`."
            ),
            ("area", "animals"),
        )


def _members(regions: LabelSet, region: str) -> tuple[bool, ...]:
    return tuple(region in (label, DENMARK) for label in regions)


def history_of(inputs: Inputs) -> Inputs:
    """The inputs without the scenario's policy: what the observed levels came about under.

    History is the changes up to the last one that switches anchoring on. As in the base year, a
    later change counts too if its table is not dated, since it describes the model and no event.
    """
    changes = inputs.scenario.changes
    last = max((i for i, change in enumerate(changes) if _sets_anchor(change)), default=-1)

    def is_policy(change: Change) -> bool:
        name = change.table.casefold()
        return inputs.unchanged(name).spec.dated or name in _PRICE_TABLES

    return inputs.with_only(
        [change for i, change in enumerate(changes) if i <= last or not is_policy(change)]
    )


def _sets_anchor(change: Change) -> bool:
    named = [str(label).casefold() for own in change.where.values() for label in np.ravel(own)]
    return change.table.casefold() == "setting" and "anchor" in named
