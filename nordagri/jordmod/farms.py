"""What each model farm produces and uses (sections 3.4 to 3.16). Arrays are by farm, for a year."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nordagri.core.errors import Fault, InputError, unknown
from nordagri.core.tables import Table
from nordagri.jordmod.layout import Layout
from nordagri.jordmod.reuse import reused


@dataclass(frozen=True, eq=False)
class Farms:
    """Head, decares, and kg or litres; roughage is in feed units."""

    layout: Layout
    scale: np.ndarray
    animals: np.ndarray
    area: np.ndarray
    food_grain_area: np.ndarray
    harvest: np.ndarray
    roughage_need: np.ndarray
    output: np.ndarray
    inputs: np.ndarray
    spare_spreading_area: np.ndarray

    @cached_property
    def production(self) -> np.ndarray:
        """Output by market product; goat meat is sold as poultry meat."""
        sets = self.layout.sets
        return self.output @ sets["output"].membership(sets["product"]).T

    @cached_property
    def net_output(self) -> np.ndarray:
        """Sales less purchases, by product."""
        return self.production - self.inputs

    @cached_property
    def land(self) -> np.ndarray:
        """Decares taken from each land class. A crop may use any land that is good enough."""
        arable = self.area[:, 1:].sum(axis=1)
        return np.column_stack([self.area.sum(axis=1), arable, self.food_grain_area])


@reused
def model_farms(
    layout: Layout,
    farm_scale: Table,
    size_factor: Table,
    herd: Table,
    herd_output: Table,
    herd_input: Table,
    crop_area: Table,
    crop_yield: Table,
    national_yield: Table,
    food_grain_share: Table,
    manure_unit: Table,
    farm_norm: Table,
) -> Farms:
    """Animals, land, output and purchases of every model farm."""
    enterprise, region = layout.of["enterprise"], layout.of["region"]
    scale = farm_scale.array()[enterprise] * size_factor.array()[layout.of["size"]]
    animals, output, inputs, area = (
        table.array()[enterprise] * scale[:, None]
        for table in (herd, herd_output, herd_input, crop_area)
    )
    roughage_yield, feed_yield, food_yield, potato_yield = crop_yield.array()[region].T

    # A herd needs the same roughage everywhere, so more land where yields are low. Farms that
    # rest on a budget have one area in all regions.
    need = area[:, 0] * national_yield["roughage"]
    from_functions = layout.has("enterprise", "twin", "")[enterprise]
    area[:, 0] *= np.where(from_functions, national_yield["roughage"] / roughage_yield, 1)

    mixed = layout.of["grain_crop"] == layout.at("grain_crop", "mixed")
    food_area = area[:, 1] * mixed * food_grain_share.array()[region]
    food, feed = food_area * food_yield, (area[:, 1] - food_area) * feed_yield
    harvest = np.column_stack([area[:, 0] * roughage_yield, food + feed, area[:, 2] * potato_yield])
    for name, crop in (("food_grain", food), ("feed_grain", feed), ("potatoes", harvest[:, 2])):
        output[:, layout.at("output", name)] += crop

    manure_units = (animals / manure_unit.array(np.inf)).sum(axis=1)
    spare = area.sum(axis=1) - farm_norm["spreading_area"] * manure_units
    return Farms(layout, scale, animals, area, food_area, harvest, need, output, inputs, spare)


def quantities(farms: Farms, name: str, special: dict[str, np.ndarray]) -> np.ndarray:
    """Each farm's quantity of every label in a set: an output, an animal or one of ``special``."""
    known = {
        **dict(zip(farms.layout.labels("output"), farms.output.T, strict=True)),
        **dict(zip(farms.layout.labels("animal"), farms.animals.T, strict=True)),
        **special,
    }
    for label in farms.layout.labels(name):
        if label not in known:
            raise InputError(Fault(unknown(name, label, known), f"{name}.csv"))
    return np.column_stack([known[label] for label in farms.layout.labels(name)])
