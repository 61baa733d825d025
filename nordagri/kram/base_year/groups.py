"""Farm groups: the base year's regional statistics, divided by farm type and size."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from nordagri.core.errors import Fault, InputError
from nordagri.kram.inputs.assumptions import Assumptions
from nordagri.kram.inputs.layout import Layout
from nordagri.kram.inputs.territories import COUNTRY, Territories
from nordagri.methods.balancing import ras, ratio


@dataclass(frozen=True, eq=False)
class Groups:
    """The base year by group. ``region``, ``district`` and ``farm_type`` are positions.

    Two groups with the same ``pair`` are the same farms, on land that differs in retention.
    """

    labels: tuple[str, ...]
    region: np.ndarray
    district: np.ndarray
    pair: np.ndarray
    farm_type: np.ndarray
    turnover: np.ndarray
    holdings: np.ndarray
    family_hours: np.ndarray
    area: np.ndarray
    herd: np.ndarray
    milk_yield: np.ndarray
    mean_milk_yield: float
    territories: Territories
    in_region: np.ndarray
    in_district: np.ndarray
    peat_share: np.ndarray  # of its region's, by district

    @property
    def land(self) -> np.ndarray:
        """Hectares."""
        return self.area.sum(axis=1)

    @property
    def region_of_district(self) -> np.ndarray:
        """Each district's position in the regions."""
        return self.region[self.in_district.argmax(axis=1)]

    def district_mean(self, values: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """For each group, the weighted mean of its district."""
        in_district = self.in_district
        return ratio(in_district @ (values * weights), in_district @ weights)[self.district]

    def share_out(self, totals: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """Each district's totals, divided among its groups in proportion to the weights."""
        return weights * ratio(totals, self.in_district @ weights)[self.district]


def membership(layout: Layout, region: np.ndarray, district: np.ndarray) -> dict[str, Any]:
    """The fields of ``Groups`` that say where each group lies."""
    in_region = np.eye(len(layout.regions))[:, region]
    in_district = np.eye(len(layout.districts))[:, district]
    groups_in = dict(
        zip((*layout.districts, *layout.regions), [*in_district, *in_region], strict=True)
    )
    return {
        "region": region,
        "district": district,
        "in_region": in_region,
        "in_district": in_district,
        "territories": Territories.of(
            layout.territories, groups_in | {COUNTRY: np.ones(len(region))}
        ),
    }


def form_groups(assumptions: Assumptions, number: int | None = None) -> Groups:
    """Allocate crops and animals to region × type × size so that every regional total is met."""
    layout, observed, size = assumptions.layout, assumptions.observed, assumptions.observed.size
    by_type = [_divide_region(assumptions, r) for r in range(len(layout.regions))]
    holdings, work, area, herd = (np.stack(part) for part in zip(*by_type, strict=True))

    count, activity = (size[n] / size[n].sum() for n in ("holdings_share", "activity_share"))
    cells = _merge_thin_cells(holdings, count, number or assumptions.settings.groups)
    region, farm_type = (np.array([cell[i] for cell in cells]) for i in (0, 1))
    count_share = np.array([count[sizes].sum() for _, _, sizes in cells])
    activity_share = np.array([activity[sizes].sum() for _, _, sizes in cells])
    turnover = np.array([np.average(size["turnover"][s], weights=count[s]) for _, _, s in cells])

    parameter = assumptions.before_policy.parameter
    group_holdings = holdings[region, farm_type] * count_share
    family = np.minimum(
        parameter["family_work_units"] * group_holdings, work[region, farm_type] * activity_share
    )
    milk, cows = observed.milk, observed.herd[:, layout.dairy_cows]
    return Groups(
        labels=tuple(_label(layout, *cell) for cell in cells),
        **membership(Layout(layout.sets), region, region),
        pair=np.arange(len(cells)),
        peat_share=np.ones(len(layout.regions)),
        farm_type=farm_type,
        turnover=turnover,
        holdings=group_holdings,
        family_hours=family * parameter["hours_per_work_unit"],
        area=area[region, farm_type] * activity_share[:, None],
        herd=herd[region, farm_type] * activity_share[:, None],
        milk_yield=ratio(milk, cows)[region],
        mean_milk_yield=float(ratio(milk.sum(), cows.sum())),
    )


def _divide_region(assumptions: Assumptions, r: int) -> tuple[np.ndarray, ...]:
    """Holdings, work units, crop areas and herds by farm type."""
    layout, observed = assumptions.layout, assumptions.observed
    in_class = layout.sets["farm_type"].membership(layout.sets["farm_class"])
    class_of = in_class.argmax(axis=0)
    census = {item: values[r] for item, values in observed.census.items()}
    affinity, area, head = observed.animal_affinity, observed.area[r], observed.herd[r]
    units = assumptions.before_policy.animal["livestock_units"]

    def balanced(name: str, prior: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        try:
            return ras(prior * columns, rows * ratio(columns.sum(), rows.sum()), columns)
        except InputError as error:
            cause = f"in {layout.regions.labels[r]}, {error}"
            raise InputError(Fault(cause, observed.files[name])) from None

    # The census knows classes, so animals are balanced by class and then split among its types.
    class_affinity = in_class @ affinity
    class_units = census["livestock_units"] * class_affinity.any(axis=1)
    by_class = balanced("animal_affinity", class_affinity, class_units, head * units)
    type_units = by_class[class_of] * ratio(affinity, class_affinity[class_of])
    size = np.where(class_units[class_of] > 0, type_units.sum(axis=1), 1.0)

    def divided(item: str, weight: np.ndarray | float) -> np.ndarray:
        return census[item][class_of] * ratio(size * weight, (in_class @ (size * weight))[class_of])

    weights = observed.farm_type
    land = divided("land", weights["land_weight"])
    crops = balanced("crop_affinity", observed.crop_affinity, land, area)
    holdings = divided("holdings", weights["holdings_weight"])
    if (lacks_one := (holdings > 0) != (land > 0)).any():
        k = lacks_one.argmax()
        place = f"{layout.regions.labels[r]}, {layout.sets['farm_class'].labels[class_of[k]]}"
        raise InputError(Fault(f"{place} needs both holdings and land", observed.files["census"]))
    return holdings, divided("work_units", 1.0), crops, head * ratio(type_units, head * units)


def _merge_thin_cells(
    holdings: np.ndarray, size_shares: np.ndarray, wanted: int
) -> list[tuple[int, int, list[int]]]:
    """Join the cell with the fewest holdings to its thinner neighbour in size until few remain."""
    cells = {
        (int(r), int(k)): [[s] for s in range(len(size_shares))]
        for r, k in np.argwhere(holdings > 0)
    }
    most = len(cells) * len(size_shares)
    if not len(cells) <= wanted <= most:
        raise InputError(f"the setting 'groups' must lie between {len(cells)} and {most} here")

    def thinnest(key: tuple[int, int]) -> tuple[float, tuple[int, int], int]:
        counts = [holdings[key] * size_shares[sizes].sum() for sizes in cells[key]]
        return min(counts) if len(counts) > 1 else np.inf, key, int(np.argmin(counts))

    candidates = {key: thinnest(key) for key in cells}
    for _ in range(most - wanted):
        _, key, i = min(candidates.values())
        classes = cells[key]
        neighbours = [j for j in (i - 1, i + 1) if 0 <= j < len(classes)]
        first = min(i, min((size_shares[classes[j]].sum(), j) for j in neighbours)[1])
        classes[first : first + 2] = [classes[first] + classes[first + 1]]
        candidates[key] = thinnest(key)
    return [(*key, sizes) for key, classes in cells.items() for sizes in classes]


def _label(layout: Layout, region: int, farm_type: int, sizes: list[int]) -> str:
    names = layout.sets["size"].labels
    size = names[sizes[0]] if len(sizes) == 1 else f"{names[sizes[0]]}-{names[sizes[-1]]}"
    return f"{layout.regions.labels[region]} {layout.sets['farm_type'].labels[farm_type]} {size}"
