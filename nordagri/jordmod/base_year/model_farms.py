"""What each of the report's model farms produces and uses (sections 3.4 to 3.16)."""

import numpy as np

from nordagri.core.tables import Table
from nordagri.jordmod.inputs.layout import Layout
from nordagri.jordmod.inputs.reuse import reused
from nordagri.jordmod.submodels.farms import Farms, Herds, manure_units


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
) -> Farms:
    """Animals, land, output and purchases of every model farm."""
    enterprise, region = layout.of["enterprise"], layout.of["region"]
    scale = farm_scale.array()[enterprise] * size_factor.array()[layout.of["size"]]
    animals, output, inputs, area = (
        table.array()[enterprise] * scale[:, None]
        for table in (herd, herd_output, herd_input, crop_area)
    )
    grass, grain, potatoes = (layout.at("crop", c) for c in ("roughage", "grain", "potatoes"))
    roughage_yield, feed_yield, food_yield, potato_yield = crop_yield.array()[region].T

    # A herd needs the same roughage everywhere, so more land where yields are low. Farms that
    # rest on a budget have one area in all regions.
    need = area[:, grass] * national_yield["roughage"]
    from_functions = layout.has("enterprise", "twin", "")[enterprise]
    area[:, grass] *= np.where(from_functions, national_yield["roughage"] / roughage_yield, 1)

    mixed = layout.of["grain_crop"] == layout.at("grain_crop", "mixed")
    food_area = area[:, grain] * mixed * food_grain_share.array()[region]
    food, feed = food_area * food_yield, (area[:, grain] - food_area) * feed_yield
    tubers = area[:, potatoes] * potato_yield
    harvest = np.column_stack([area[:, grass] * roughage_yield, food + feed, tubers])
    for name, crop in (("food_grain", food), ("feed_grain", feed), ("potatoes", tubers)):
        output[:, layout.at("output", name)] += crop

    units = manure_units(animals, manure_unit)
    # Whatever a farm buys by weight is feed; calves are bought by the head.
    concentrate = inputs @ layout.has("product", "unit", "kg")
    only = np.eye(len(farm_scale))[enterprise]
    herds = Herds(*(only * amount[:, None] for amount in (scale, concentrate, need)))
    return Farms(
        layout, scale, animals, area, food_area, harvest, need, output, inputs, units, herds
    )
