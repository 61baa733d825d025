"""Farm groups: the base year's regional statistics, divided by farm type and size."""

from dataclasses import dataclass

import numpy as np

from nordagri.core.errors import Fault, InputError
from nordagri.core.inputs import Inputs
from nordagri.kram.layout import Layout
from nordagri.kram.norms import by_last_key
from nordagri.methods.balancing import ras, ratio


@dataclass(frozen=True, eq=False)
class Groups:
    """The base year by group. ``region`` and ``farm_type`` are positions in their sets."""

    labels: tuple[str, ...]
    region: np.ndarray
    farm_type: np.ndarray
    turnover: np.ndarray
    holdings: np.ndarray
    family_hours: np.ndarray
    area: np.ndarray
    herd: np.ndarray
    milk_yield: np.ndarray
    mean_milk_yield: float
    in_region: np.ndarray

    @property
    def land(self) -> np.ndarray:
        """Hectares."""
        return self.area.sum(axis=1)

    def share_out(self, totals: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """Each region's totals, divided among its groups in proportion to the weights."""
        return weights * ratio(totals, self.in_region @ weights)[self.region]


def form_groups(inputs: Inputs, layout: Layout) -> Groups:
    """Allocate crops and animals to region × type × size so that every regional total is met."""
    census = _census_of(inputs, int(inputs.table("setting")["base_year"]))
    herds = _regional_herds(inputs, layout)
    by_type = [
        _divide_region(inputs, layout, r, {item: v[r] for item, v in census.items()}, herds[r])
        for r in range(len(layout.regions))
    ]
    holdings, work, area, herd = (np.stack(part) for part in zip(*by_type, strict=True))

    size = by_last_key(inputs.table("size_parameter"))
    count, activity = (size[n] / size[n].sum() for n in ("holdings_share", "activity_share"))
    cells = _merge_thin_cells(holdings, count, int(inputs.table("setting")["groups"]))
    region, farm_type = (np.array([cell[i] for cell in cells]) for i in (0, 1))
    count_share = np.array([count[sizes].sum() for _, _, sizes in cells])
    activity_share = np.array([activity[sizes].sum() for _, _, sizes in cells])
    turnover = np.array([np.average(size["turnover"][s], weights=count[s]) for _, _, s in cells])

    parameter = inputs.table("parameter")
    group_holdings = holdings[region, farm_type] * count_share
    family = np.minimum(
        parameter["family_work_units"] * group_holdings, work[region, farm_type] * activity_share
    )
    milk, cows = by_last_key(inputs.table("base_herd"))["milk"], herds[:, layout.dairy_cows]
    return Groups(
        labels=tuple(_label(layout, *cell) for cell in cells),
        region=region,
        farm_type=farm_type,
        turnover=turnover,
        holdings=group_holdings,
        family_hours=family * parameter["hours_per_work_unit"],
        area=area[region, farm_type] * activity_share[:, None],
        herd=herd[region, farm_type] * activity_share[:, None],
        milk_yield=ratio(milk, cows)[region],
        mean_milk_yield=float(ratio(milk.sum(), cows.sum())),
        in_region=np.eye(len(layout.regions))[:, region],
    )


def _census_of(inputs: Inputs, year: int) -> dict[str, np.ndarray]:
    """One year's census, by item, region and farm class."""
    table = inputs.table("census")
    years = table.labels("year")
    if year not in years:
        listed = ", ".join(map(str, years))
        raise InputError(Fault(f"the base year {year} is missing; it has {listed}", table.file))
    items = {item: v[..., years.index(year)] for item, v in by_last_key(table, np.nan).items()}
    for item, values in items.items():
        for r, k in np.argwhere(np.isnan(values))[:1]:
            key = (table.labels("region")[r], table.labels("farm_class")[k], year, item)
            raise InputError(Fault(f"no row for {table.describe(key)}", table.file))
    return items


def _regional_herds(inputs: Inputs, layout: Layout) -> np.ndarray:
    """Head by region and animal: those counted, and the rest of each species split by shares."""
    table = inputs.table("base_herd")
    counted, split = by_last_key(table), inputs.table("herd_split").array()
    none = np.zeros(len(layout.regions))
    herds = np.column_stack([counted.get(animal, none) for animal in layout.animals])
    species = layout.sets["species"]
    for name, members in zip(species, layout.animals.membership(species), strict=True):
        rest = counted.get(name, none) - herds @ members
        for r in np.flatnonzero(rest < 0)[:1]:
            cause = f"{layout.regions.labels[r]} has fewer {name} than the animals counted in them"
            raise InputError(Fault(cause, table.file))
        herds += np.outer(rest, ratio(split * members, split @ members))
    return herds


def _divide_region(
    inputs: Inputs, layout: Layout, r: int, census: dict[str, np.ndarray], head: np.ndarray
) -> tuple[np.ndarray, ...]:
    """Holdings, work units, crop areas and herds by farm type."""
    in_class = layout.sets["farm_type"].membership(layout.sets["farm_class"])
    class_of = in_class.argmax(axis=0)
    affinity = inputs.table("animal_affinity").array()
    units = by_last_key(inputs.unchanged("animal_parameter"))["livestock_units"]
    area = inputs.table("base_area").array()[r]

    def balanced(name: str, prior: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        try:
            return ras(prior * columns, rows * ratio(columns.sum(), rows.sum()), columns)
        except InputError as error:
            cause = f"in {layout.regions.labels[r]}, {error}"
            raise InputError(Fault(cause, inputs.table(name).file)) from None

    # The census knows classes, so animals are balanced by class and then split among its types.
    class_affinity = in_class @ affinity
    class_units = census["livestock_units"] * class_affinity.any(axis=1)
    by_class = balanced("animal_affinity", class_affinity, class_units, head * units)
    type_units = by_class[class_of] * ratio(affinity, class_affinity[class_of])
    size = np.where(class_units[class_of] > 0, type_units.sum(axis=1), 1.0)

    def divided(item: str, weight: np.ndarray | float) -> np.ndarray:
        return census[item][class_of] * ratio(size * weight, (in_class @ (size * weight))[class_of])

    weights = by_last_key(inputs.table("type_parameter"))
    land = divided("land", weights["land_weight"])
    crops = balanced("crop_affinity", inputs.table("crop_affinity").array(), land, area)
    holdings = divided("holdings", weights["holdings_weight"])
    for k in np.flatnonzero((holdings > 0) != (land > 0))[:1]:
        place = f"{layout.regions.labels[r]}, {layout.sets['farm_class'].labels[class_of[k]]}"
        raise InputError(
            Fault(f"{place} needs both holdings and land", inputs.table("census").file)
        )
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
    for _ in range(most - wanted):
        _, key, i = min(
            (holdings[key] * size_shares[sizes].sum(), key, i)
            for key, classes in cells.items()
            if len(classes) > 1
            for i, sizes in enumerate(classes)
        )
        classes = cells[key]
        neighbours = [j for j in (i - 1, i + 1) if 0 <= j < len(classes)]
        first = min(i, min((size_shares[classes[j]].sum(), j) for j in neighbours)[1])
        classes[first : first + 2] = [classes[first] + classes[first + 1]]
    return [(*key, sizes) for key, classes in cells.items() for sizes in classes]


def _label(layout: Layout, region: int, farm_type: int, sizes: list[int]) -> str:
    names = layout.sets["size"].labels
    size = names[sizes[0]] if len(sizes) == 1 else f"{names[sizes[0]]}-{names[sizes[-1]]}"
    return f"{layout.regions.labels[region]} {layout.sets['farm_type'].labels[farm_type]} {size}"
