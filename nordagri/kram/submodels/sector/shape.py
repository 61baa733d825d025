"""Which crops, animals and goods each group has. That is fixed by the base year."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from nordagri.kram.base_year.fitted import Base
from nordagri.kram.inputs.exogenous import Norms
from nordagri.kram.inputs.layout import HORIZON, over_horizon
from nordagri.kram.inputs.schema.leaching import COVERS
from nordagri.kram.inputs.schema.sets import INDICATORS
from nordagri.kram.submodels.abatement import STEPS

YEARS = tuple(f"year {t + 1}" for t in range(HORIZON))
NUTRIENTS = ("phosphorus", "potassium")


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
    capped = np.isfinite(np.min([norms.cap for norms in years], axis=0))
    return capped, np.max([norms.crop["rotation_years"] for norms in years], axis=0) > 0


class Shape:
    """The programme's index sets. Nearly all begin with the planning year and the group."""

    def __init__(self, base: Base, planned: Sequence[Norms], cover_room: np.ndarray) -> None:
        layout, groups, flows = base.layout, base.groups, base.flows
        self.layout = layout
        # A rule that holds in any year gets rows, which are switched off in the other years.
        self._rules = capped, rotated = _rules_in((base.norms, *planned))
        crops, animals, products = (
            layout.crops.labels,
            layout.animals.labels,
            layout.products.labels,
        )
        manures, territories = layout.manures.labels, layout.territories
        self.groups_in = {
            name: [g for g, inside in zip(groups.labels, row, strict=True) if inside]
            for name, row in zip(territories, groups.territories.members, strict=True)
        }

        def by_group(mask: ArrayLike, *axes: Sequence[str]) -> Index:
            return Index(over_horizon(np.asarray(mask)), YEARS, groups.labels, *axes)

        grown, kept = groups.area > 0, groups.herd > 0
        everyone = np.ones(len(groups.labels), dtype=bool)
        self.farm = by_group(everyone)
        self.field = by_group(grown, crops)
        self.fodder_field = by_group(grown & layout.grows_roughage, crops)
        self.fallow_field = by_group(grown & layout.is_fallow, crops)
        covered = groups.area @ cover_room > 0
        self.cover = by_group(covered, COVERS)
        self.covered_farm = by_group(covered.any(axis=1))
        self.crop_cover = Index(cover_room > 0, crops, COVERS)
        self.rotation = by_group(grown & rotated, crops)
        self.beet_farm = by_group(grown[:, layout.sugar_beet])
        self.straw_farm = by_group(flows.baled > 0)
        self.herd = by_group(kept, animals)
        self.breeding = by_group(kept & layout.is_breeding, animals)
        self.dairy_farm = by_group(kept[:, layout.dairy_cows])
        self.cattle_farm = by_group(flows.ration_share.any(axis=1))
        self.ration = by_group(flows.ration_share > 0, products)
        self.nutrient = by_group(np.column_stack([everyone] * len(NUTRIENTS)), NUTRIENTS)

        traded = flows.goods.at(groups.area, groups.herd) > 0
        self.good = by_group(traded, products)
        self.fodder = by_group(traded & layout.is_fodder, products)
        self.young_stock = by_group(traded & layout.is_young_stock, products)
        markets = flows.market_supply > 0
        self.market = Index(over_horizon(markets), YEARS, territories, products)
        self.fodder_market = Index(
            over_horizon(markets & layout.is_fodder), YEARS, territories, products
        )

        handled = flows.manure.at(groups.area, groups.herd) > 0
        self.manure = by_group(handled, manures)
        self.manured_farm = by_group(handled.any(axis=1))
        self.excretion = Index(base.norms.manure_share > 0, animals, manures)
        in_region = over_horizon(groups.in_region @ handled > 0)
        self.manure_market = Index(in_region, YEARS, layout.regions.labels, manures)

        names, any_cap = tuple(INDICATORS), capped.any(axis=0)
        self.cap = Index(over_horizon(capped), YEARS, territories, names)
        steps = [f"step {k}" for k in range(1, len(STEPS))]
        self.cap_step = Index(
            np.stack([self.cap.mask] * len(steps), -1), YEARS, territories, names, steps
        )
        self.farm_load = by_group(everyone[:, None] & any_cap, names)
        self.field_load = by_group(grown[..., None] & any_cap, crops, names)
        self.cover_load = by_group(covered[..., None] & any_cap, COVERS, names)
        self.herd_load = by_group(kept[..., None] & any_cap, animals, names)
        self.manure_load = by_group(handled[..., None] & any_cap, manures, names)

        self.flow = Index((base.norms.animal_output != 0) & ~layout.is_market, animals, products)
        self.planning_year = Index(np.ones(HORIZON, dtype=bool), YEARS)
        self.crop = Index(np.ones(len(crops), dtype=bool), crops)
        self.animal = Index(np.ones(len(animals), dtype=bool), animals)
        self.product = Index(np.ones(len(products), dtype=bool), products)
        self.manure_kind = Index(np.ones(len(manures), dtype=bool), manures)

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
