"""Which crops, animals and goods each group has. That is fixed by the base year."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from nordagri.kram.base_year.fitted import Base
from nordagri.kram.base_year.retention import LAND_PROJECTS
from nordagri.kram.inputs.exogenous import Norms
from nordagri.kram.inputs.layout import HORIZON, Layout
from nordagri.kram.inputs.schema.abatement import USES
from nordagri.kram.inputs.schema.leaching import COVERS
from nordagri.kram.inputs.schema.sets import INDICATORS, LEACHED
from nordagri.kram.inputs.territories import COUNTRY
from nordagri.kram.submodels.abatement import STEPS
from nordagri.kram.submodels.sector.symbols import SETS
from nordagri.kram.submodels.soil_reserves import NUTRIENTS

YEARS = tuple(f"year {t + 1}" for t in range(HORIZON))
Masks = dict[str, np.ndarray]


class Index:
    """The entries of an array that exist in the programme, as labelled Pyomo keys."""

    def __init__(self, mask: np.ndarray, *axes: Sequence[str]) -> None:
        self.mask = mask
        self.keys = [
            tuple(axis[i] for axis, i in zip(axes, position, strict=True))
            for position in np.argwhere(mask).tolist()
        ]
        self._last: dict[tuple[str, ...], list[str]] = defaultdict(list)
        for *head, last in self.keys:
            self._last[tuple(head)].append(last)

    def of(self, *head: str) -> list[str]:
        """The labels of the last axis that go with the first ones."""
        return self._last.get(head, [])

    def pack(self, values: np.ndarray | float) -> np.ndarray:
        """An array's values in the order of the keys."""
        return np.broadcast_to(values, self.mask.shape)[self.mask]

    def unpack(self, values: np.ndarray) -> np.ndarray:
        """The full array, with zeros for the entries that do not exist."""
        full = np.zeros(self.mask.shape)
        full[self.mask] = values
        return full


def _rules_in(years: Sequence[Norms]) -> tuple[np.ndarray, np.ndarray]:
    """The caps and the rotations that hold in any of these years."""
    capped = np.any([norms.caps.hold for norms in years], axis=0)
    return capped, np.max([norms.crop["rotation_years"] for norms in years], axis=0) > 0


def _entries(base: Base, capped: np.ndarray, rotated: np.ndarray, cover_room: np.ndarray) -> Masks:
    """For each of ``SETS`` that does not hold every label, which entries it has."""
    layout, groups, flows = base.layout, base.groups, base.flows
    grown, kept, covered = groups.area > 0, groups.herd > 0, groups.area @ cover_room > 0
    traded = flows.goods.at(groups.area, groups.herd) > 0
    handled = flows.manure.at(groups.area, groups.herd) > 0
    markets, any_cap = flows.market_supply > 0, capped.any(axis=0)
    has_coast, projects = layout.catchments is not None, np.arange(len(_projects(layout)))
    any_cap = any_cap | (has_coast & (np.arange(len(INDICATORS)) == LEACHED))
    can_be_required = groups.territories.among([*layout.regions, COUNTRY]) & has_coast
    return {
        "coastal_farm": np.array(has_coast),
        "catchment": np.isin(layout.sets["catchment"].labels, list(_catchment_of(layout).values())),
        "site": np.array(has_coast),
        "land_target": np.outer(can_be_required, projects < len(LAND_PROJECTS)),
        "crop_cover": cover_room > 0,
        "excretion": base.norms.manure_share > 0,
        "flow": (base.norms.animal_output != 0) & ~layout.is_market,
        "field": grown,
        "fodder_field": grown & layout.grows_roughage,
        "fallow_field": grown & layout.is_fallow,
        "rotation": grown & rotated,
        "cover": covered,
        "covered_farm": covered.any(axis=1),
        "beet_farm": grown[:, layout.sugar_beet],
        "straw_farm": flows.baled > 0,
        "herd": kept,
        "breeding": kept & layout.is_breeding,
        "dairy_farm": kept[:, layout.dairy_cows],
        "cattle_farm": flows.ration_share.any(axis=1),
        "ration": flows.ration_share > 0,
        "good": traded,
        "fodder": traded & layout.is_fodder,
        "young_stock": traded & layout.is_young_stock,
        "market": markets,
        "fodder_market": markets & layout.is_fodder,
        "manure": handled,
        "manured_farm": handled.any(axis=1),
        "manure_market": groups.in_district @ handled > 0,
        "cap": capped,
        "cap_step": capped[..., None],
        "farm_load": any_cap,
        "field_load": grown[..., None] & any_cap,
        "cover_load": covered[..., None] & any_cap,
        "herd_load": kept[..., None] & any_cap,
        "manure_load": handled[..., None] & any_cap,
    }


def _projects(layout: Layout) -> list[str]:
    return [*(USES[use] for use in LAND_PROJECTS), *layout.sets["wetland"]]


def _catchment_of(layout: Layout) -> dict[str, str]:
    """By district."""
    if layout.catchments is None:
        return {}
    labels = np.array(layout.sets["catchment"].labels)[layout.catchments.catchment]
    return dict(zip(layout.districts, labels.tolist(), strict=True))


def _axes(base: Base) -> dict[str, Sequence[str]]:
    return {name: labels.labels for name, labels in base.layout.sets.items()} | {
        "horizon": YEARS,
        "group": base.groups.labels,
        "territory": base.layout.territories,
        "district": base.layout.districts,
        "project": _projects(base.layout),
        "cover": COVERS,
        "nutrient": NUTRIENTS,
        "indicator": tuple(INDICATORS),
        "step": [f"step {k}" for k in range(1, len(STEPS))],
    }


class Shape:
    """The programme's index sets, each an attribute named as in ``SETS``."""

    def __init__(self, base: Base, planned: Sequence[Norms], cover_room: np.ndarray) -> None:
        self.layout, territories = base.layout, base.groups.territories
        self.groups_in = {
            name: [g for g, inside in zip(base.groups.labels, row, strict=True) if inside]
            for name, row in zip(territories.labels, territories.members, strict=True)
        }
        self.catchment_of = _catchment_of(base.layout)
        self.district_of = {g: d for d in base.layout.districts for g in self.groups_in[d]}
        # A rule that holds in any year gets rows, which are switched off in the other years.
        self._rules = _rules_in((base.norms, *planned))
        entries, labels = _entries(base, *self._rules, cover_room), _axes(base)
        for name, symbol in SETS.items():
            axes = [labels[axis] for axis in symbol.axes.split()]
            mask = np.broadcast_to(entries.get(name, True), [len(axis) for axis in axes])
            setattr(self, name, Index(mask.copy(), *axes))

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Index: ...

    def has_rows_for(self, years: Sequence[Norms]) -> bool:
        """Whether every rule of these years is in the programme."""
        needed = zip(_rules_in(years), self._rules, strict=True)
        return not any((need & ~have).any() for need, have in needed)

    @property
    def digest(self) -> bytes:
        """Equal for two shapes that give the same Pyomo model."""
        keys = [
            (name, index.keys) for name, index in vars(self).items() if isinstance(index, Index)
        ]
        links = self.layout.crops.columns, self.layout.animals.columns, self.groups_in
        return hashlib.sha256(repr((keys, links)).encode()).digest()
