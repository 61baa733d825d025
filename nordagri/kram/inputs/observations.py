"""The statistics that KRAM is calibrated to."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from nordagri.core.errors import Fault, InputError
from nordagri.core.inputs import Inputs
from nordagri.core.tables import Table
from nordagri.kram.inputs.exogenous import or_typical
from nordagri.kram.inputs.layout import Layout, by_last_key
from nordagri.kram.inputs.settings import Settings
from nordagri.methods.balancing import ratio


@dataclass(frozen=True, eq=False)
class Observations:
    """Arrays in set order, for the base year unless they say otherwise."""

    census: Mapping[str, np.ndarray]  # by item: region × farm class
    census_years: list[int]
    holdings: np.ndarray  # region × census year × farm class
    area: np.ndarray  # ha, region × crop
    crop_yield: np.ndarray  # t/ha, region × crop
    herd: np.ndarray  # head, region × animal
    milk: np.ndarray  # t, by region
    land_rent: np.ndarray  # DKK/ha, by region
    crop_affinity: np.ndarray  # farm type × crop
    animal_affinity: np.ndarray  # farm type × animal
    farm_type: Mapping[str, np.ndarray]  # by parameter
    size: Mapping[str, np.ndarray]  # by parameter
    price: np.ndarray  # by product, and NaN where there is none
    crop_trend: Mapping[str, np.ndarray]  # by parameter: region × crop
    herd_trend: Mapping[str, np.ndarray]  # by parameter: region × animal
    soil: Mapping[str, np.ndarray]  # by parameter: region
    nles5: Mapping[str, float]  # its coefficients, and the table leaching_parameter
    crop_class: Mapping[str, np.ndarray]  # by class of NLES5: crop
    catch_crop_room: np.ndarray  # crop × cover
    files: Mapping[str, str | None]  # where each table came from, for messages


def read_observations(inputs: Inputs, layout: Layout, settings: Settings) -> Observations:
    """Read the statistics, and refuse those that lack a year or a row that the run needs."""
    census = _census_of(inputs.table("census"), settings.base_year)
    census_years, holdings = _holdings(inputs.table("census"), settings)
    prices, soil = inputs.table("observed_price"), inputs.table("soil")
    return Observations(
        census=census,
        census_years=census_years,
        holdings=holdings,
        area=inputs.table("base_area").array(),
        crop_yield=inputs.table("base_yield").array(),
        herd=_regional_herds(inputs.table("base_herd"), inputs.table("herd_split").array(), layout),
        milk=by_last_key(inputs.table("base_herd"))["milk"],
        land_rent=inputs.table("base_land_rent").array(),
        crop_affinity=inputs.table("crop_affinity").array(),
        animal_affinity=inputs.table("animal_affinity").array(),
        farm_type=by_last_key(inputs.table("type_parameter")),
        size=by_last_key(inputs.table("size_parameter")),
        price=np.array([prices.get((p, settings.base_year), np.nan) for p in layout.products]),
        crop_trend=by_last_key(inputs.table("crop_trend")),
        herd_trend=by_last_key(inputs.table("herd_trend")),
        soil=or_typical(soil, *soil.labels("parameter")),
        nles5=dict(inputs.table("nles5_parameter").items())
        | dict(inputs.table("leaching_parameter").items()),
        crop_class=by_last_key(inputs.table("nles5_class")),
        catch_crop_room=inputs.table("catch_crop_room").array(),
        files={name: inputs.table(name).file for name in inputs.table_names},
    )


def _census_of(table: Table, year: int) -> dict[str, np.ndarray]:
    """One year's census, by item, region and farm class."""
    years = table.labels("year")
    if year not in years:
        listed = ", ".join(map(str, years))
        raise InputError(Fault(f"the base year {year} is missing; it has {listed}", table.file))
    items = {item: v[..., years.index(year)] for item, v in by_last_key(table, np.nan).items()}
    for item, values in items.items():
        if np.isnan(values).any():
            r, k = np.argwhere(np.isnan(values))[0]
            key = (table.labels("region")[r], table.labels("farm_class")[k], year, item)
            raise InputError(Fault(f"no row for {table.describe(key)}", table.file))
    return items


def _holdings(table: Table, settings: Settings) -> tuple[list[int], np.ndarray]:
    """The census years and their counts. One after the base year counts only if it is whole."""
    counts = by_last_key(table, np.nan)["holdings"].transpose(0, 2, 1)
    years = np.array(table.labels("year"))
    is_used = (years <= settings.base_year) | ~np.isnan(counts).any(axis=(0, 2))
    years, counts = years[is_used], counts[:, is_used]
    if np.isnan(counts).any():
        r, y, k = np.argwhere(np.isnan(counts))[0]
        key = (table.labels("region")[r], table.labels("farm_class")[k], years[y], "holdings")
        raise InputError(Fault(f"no row for {table.describe(key)}", table.file))
    if (years <= settings.base_year).sum() < 2 + settings.census_break:
        cause = "the Markov chain needs two censuses, and a third if 'census_break' is 1"
        raise InputError(Fault(cause, table.file))
    return years.tolist(), counts


def _regional_herds(table: Table, split: np.ndarray, layout: Layout) -> np.ndarray:
    """Head by region and animal: those counted, and the rest of each species split by shares."""
    counted, none = by_last_key(table), np.zeros(len(layout.regions))
    herds = np.column_stack([counted.get(animal, none) for animal in layout.animals])
    species = layout.sets["species"]
    for name, members in zip(species, layout.animals.membership(species), strict=True):
        rest = counted.get(name, none) - herds @ members
        if (rest < 0).any():
            r = (rest < 0).argmax()
            cause = f"{layout.regions.labels[r]} has fewer {name} than the animals counted in them"
            raise InputError(Fault(cause, table.file))
        herds += np.outer(rest, ratio(split * members, split @ members))
    return herds
