"""The tables of measures and of land use, as arrays."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from nordagri.core.errors import Fault, raise_faults
from nordagri.core.tables import Table
from nordagri.kram.inputs.layout import by_last_key
from nordagri.kram.inputs.schema.abatement import GASES, MEASURES, USES
from nordagri.methods.abatement import Measures, Plant, rival_sets

_NEEDED = ("cost", "cost_spread", "ceiling")


class LandUse(NamedTuple):
    """Peat, and the terms on which land leaves farming."""

    peat: np.ndarray  # ha, by region
    factor: Mapping[str, float]
    retired: Mapping[str, np.ndarray]  # by parameter: use
    payment: np.ndarray  # DKK/ha a year, by region and use
    peat_tax: np.ndarray  # DKK/t, by region
    lime_tax: np.ndarray
    regional_target: np.ndarray  # ha, by region and use
    national_target: np.ndarray  # ha, by use

    def peat_emission(self, state: str) -> float:
        """Tonnes of CO2e from a hectare of peat that is ``drained`` or ``rewetted``."""
        return sum(self.factor[f"{state}_{gas}"] for gas in ("co2", "methane", "nitrous_oxide"))

    def room(self, land: np.ndarray) -> np.ndarray:
        """Hectares that could be converted, by region and use, out of the base year's ``land``."""
        lowland = self.peat / self.factor["peat_share"]
        room = {
            use: self.factor[f"{use}_room"] * (land - lowland) for use in ("forest", "other_uses")
        }
        room["rewetted"] = lowland
        return np.column_stack([room[use] for use in USES])


def read_measures(table: Callable[[str], Table]) -> Measures:
    """The sources are animals, manure stores, manure spread and fertiliser, a table each."""
    tables = [table(spec.name) for spec in MEASURES]
    labels = tables[0].sets["measure"]
    rivals = rival_sets([labels.columns["rivals"][m] for m in labels])
    raise_faults([fault for part in tables for fault in _faults(part, rivals)])
    parts = [by_last_key(part) for part in tables]

    def joined(name: str) -> np.ndarray:
        return np.column_stack([part.get(name, 0 * part["cost"]) for part in parts])

    uptake = joined("base_uptake")
    return Measures(
        cut=np.stack([joined(f"{gas}_cut") for gas in GASES], axis=-1),
        cost=joined("cost"),
        cost_spread=joined("cost_spread"),
        base_uptake=uptake,
        ceiling=np.maximum(joined("ceiling"), uptake),
        rivals=rivals,
        plant=_plant(table("measure_plant")),
    )


def _plant(table: Table) -> Plant:
    rows = by_last_key(table, np.nan)
    given = ~np.isnan([*rows.values()])
    raise_faults(
        [
            Fault(f"{table.labels('measure')[m]} needs rows for {', '.join(rows)}", table.file)
            for m in np.flatnonzero(given.any(axis=0) & ~given.all(axis=0))
        ]
    )
    build, life = (np.nan_to_num(rows[name], nan=1.0) for name in ("build_years", "life"))
    return Plant(~np.isnan(rows["life"]), build, life, np.nan_to_num(rows["capital_share"]))


def _faults(table: Table, rivals: np.ndarray) -> Iterator[Fault]:
    given: dict[tuple[str, ...], set[str]] = {}
    for key in table.rows:
        given.setdefault(key[:-1], set()).add(key[-1])
    for head, names in given.items():
        lacks = [name for name in _NEEDED if name not in names]
        if not any(name.endswith("_cut") for name in names):
            lacks.append("a gas that it cuts")
        if lacks:
            yield Fault(f"{' on '.join(head)} has no row for {', '.join(lacks)}", table.file)
    measures = np.array(table.labels("measure"))
    for row in np.unique(np.nonzero(rivals @ by_last_key(table)["base_uptake"] > 1 + 1e-9)[0]):
        named = ", ".join(measures[rivals[row]])
        yield Fault(f"{named} are rivals, but their base_uptake sums to more than 1", table.file)


def read_land_use(table: Callable[[str], Table]) -> LandUse:
    """The six tables of land."""
    policy = by_last_key(table("land_policy"))
    return LandUse(
        peat=table("peat_area").array(),
        factor=dict(table("land_factor").items()),
        retired=by_last_key(table("retired_land")),
        payment=np.column_stack([policy[f"{use}_payment"] for use in USES]),
        peat_tax=policy["peat_tax"],
        lime_tax=policy["lime_tax"],
        regional_target=table("regional_land_target").array(),
        national_target=table("land_target").array(),
    )
