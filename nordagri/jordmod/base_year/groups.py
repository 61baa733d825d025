"""The model farms of 2024: the mean farm of each observed group, with all its enterprises."""

from collections.abc import Mapping

import numpy as np

from nordagri.core.errors import Fault, InputError, unknown
from nordagri.core.sets import LabelSet
from nordagri.core.tables import Table
from nordagri.jordmod.inputs.checks import refuse
from nordagri.jordmod.inputs.layout import Layout, by_group, find_layout
from nordagri.jordmod.inputs.reuse import reused
from nordagri.jordmod.inputs.sets import BOOKED_ASSETS, CROPS, HARVESTS
from nordagri.jordmod.submodels.farms import LABOUR, Factors, Farms, Herds, manure_units
from nordagri.jordmod.submodels.quotas import Livestock
from nordagri.methods.balancing import ratio


def group_layout(sets: Mapping[str, LabelSet], farm_count: Table, family_wage: Table) -> Layout:
    """The model farms: one for each row of farm_count."""
    layout = find_layout(sets, farm_count)
    if differing := family_wage.rows.keys() ^ farm_count.rows.keys():
        farm = min(differing)
        cause = f"it must have the same groups as farm_count, and differs in {', '.join(farm)}"
        raise refuse(family_wage, cause)
    return layout


@reused
def group_livestock(
    layout: Layout, farm_herd: Table, farm_output: Table, farm_area: Table
) -> Livestock:
    """The observed herds, deliveries and land of each group's mean farm."""
    return Livestock(*(by_group(layout, table) for table in (farm_herd, farm_output, farm_area)))


@reused
def before_changes(
    layout: Layout, base_farm_herd: Table, base_farm_output: Table, base_farm_area: Table
) -> Livestock:
    """The same, without the scenario's changes."""
    return group_livestock(layout, base_farm_herd, base_farm_output, base_farm_area)


def _grown(
    layout: Layout, land: np.ndarray, yields: Table, relative: Table
) -> dict[str, np.ndarray]:
    grown = _by_harvest(land * yields.array()[layout.of["region"]])
    grown["roughage"] *= relative.array(1)[layout.of["farm_type"]]
    return grown


@reused
def group_farms(
    layout: Layout,
    livestock: Livestock,
    crop_yield: Table,
    relative_yield: Table,
    base_crop_yield: Table,
    base_relative_yield: Table,
    response: Table,
    herd_input: Table,
    roughage_need: Table,
    manure_unit: Table,
    farm_norm: Table,
) -> Farms:
    """Animals, land, output and purchases of each group's mean farm."""
    animals, land = livestock.animals, livestock.land
    decares, output = _by_harvest(land), livestock.output.copy()
    grown = _grown(layout, land, crop_yield, relative_yield)
    for name in ("feed_grain", "food_grain", "potatoes"):
        output[:, layout.at("output", name)] += grown[name]
    area, harvest = _by_crop(decares), _by_crop(grown)
    size = _enterprise_sizes(layout, animals, output, area)
    inputs, feed = size @ herd_input.array(), herd_input.array()
    cattle_feed = layout.at("product", "cattle_feed")

    # A farm's land is given, so a poorer yield is made up with concentrates and brings no more
    # area payment. A better one saves concentrates as far as animals can eat it; the rest is sold.
    need, kg = size * roughage_need.array(), farm_norm["concentrate_for_roughage"]
    needed = need.sum(axis=1)
    normal = inputs[:, cattle_feed] / kg
    usual = _grown(layout, land, base_crop_yield, base_relative_yield)["roughage"]
    least = np.maximum(normal + needed - usual, 0) * (1 - response["grass_for_concentrates"])
    short = np.maximum(needed - grown["roughage"], least - normal)
    inputs[:, cattle_feed] += short * kg
    replaced = ratio(need, needed[:, None]) * short[:, None]
    herds = Herds(size, size * feed.sum(axis=1) + replaced * kg, need - replaced)

    scale = size[np.arange(len(size)), layout.of["enterprise"]]
    wheat, eaten, units = decares["food_grain"], needed - short, manure_units(animals, manure_unit)
    return Farms(layout, scale, animals, area, wheat, harvest, eaten, output, inputs, units, herds)


def _by_harvest(values: np.ndarray) -> dict[str, np.ndarray]:
    return dict(zip(HARVESTS, values.T, strict=True))


def _by_crop(harvests: Mapping[str, np.ndarray]) -> np.ndarray:
    crops = {**harvests, "grain": harvests["feed_grain"] + harvests["food_grain"]}
    return np.column_stack([crops[crop] for crop in CROPS])


def _enterprise_sizes(
    layout: Layout, animals: np.ndarray, output: np.ndarray, area: np.ndarray
) -> np.ndarray:
    """Each farm's head, output or decares in every enterprise."""
    names = (*layout.labels("animal"), *layout.labels("output"), *CROPS)
    known = dict(zip(names, np.hstack([animals, output, area]).T, strict=True))
    counted = layout.sets["enterprise"].columns["counted_by"].values()
    for name in counted:
        if name not in known:
            cause = unknown("animal, output or crop", name, known)
            raise InputError(Fault(cause, "enterprise.csv", column="counted_by"))
    return np.column_stack([known[name] for name in counted])


@reused
def group_factors(
    farms: Farms,
    livestock: Livestock,
    unchanged: Livestock,
    first_year: bool,
    base_crop_yield: Table,
    base_relative_yield: Table,
    factor_use: Table,
    overhead: Table,
    regional_use: Table,
    fertiliser_use: Table,
    farm_norm: Table,
    response: Table,
) -> Factors:
    """Labour, capital and other inputs: a constant for the farm, and a rate in each enterprise.

    A farm that keeps fewer animals or sells less can shed none of them in the first year,
    and has bought its fertiliser for the usual yields.
    """
    layout, size, harvest = farms.layout, farms.herds.size, farms.harvest
    if first_year:
        had = _enterprise_sizes(layout, unchanged.animals, unchanged.output, farms.area)
        size = np.maximum(size, had)
        harvest = _by_crop(_grown(layout, unchanged.land, base_crop_yield, base_relative_yield))
    main, (constant, rate) = layout.of["enterprise"], np.moveaxis(factor_use.array(), -1, 0)
    share = overhead.array(1)[layout.of["farm_type"], layout.of["size"]]
    amounts = constant[main] * share[:, None] + size @ rate
    amounts *= regional_use.array(1)[layout.of["farm_type"], layout.of["region"]]
    use = dict(zip(layout.labels("factor"), amounts.T, strict=True))
    for name in (*LABOUR, *BOOKED_ASSETS):
        layout.at("factor", name)
    family, hired = (use.pop(name) / farm_norm["person_year"] for name in LABOUR)
    # Land is paid its rent, and so bears no interest.
    capital = np.column_stack([*(use.pop(name) for name in BOOKED_ASSETS), np.zeros(len(main))])
    # What a better yield adds to the grass for sale meets no more buyers, and fetches less.
    grass = farms.harvest_of("roughage")
    usual = _grown(layout, livestock.land, base_crop_yield, base_relative_yield)["roughage"]
    sold = grass - farms.roughage_need
    glut = np.maximum(np.minimum(grass - usual, sold), 0)
    use["fodder_sold"] = (glut * (1 - response["surplus_grass"]) - sold) * farm_norm["fodder_price"]
    return Factors(family, hired, capital, harvest * fertiliser_use.array()[main], use)
