"""Labels for KRAM's arrays."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from nordagri.core.symbols import Symbol, symbols_of
from nordagri.kram.base_year.fitted import Base
from nordagri.kram.inputs.layout import HORIZON
from nordagri.kram.inputs.schema.leaching import COVERS
from nordagri.kram.inputs.schema.sets import INDICATORS
from nordagri.kram.submodels.exchanges import Signals
from nordagri.kram.submodels.soil_reserves import NUTRIENTS


def _coordinates(base: Base) -> dict[str, Any]:
    """Every axis. A group also carries its region and farm type, to select and sum by."""
    layout, groups = base.layout, base.groups
    axes = {
        name: list(layout.sets[name])
        for name in ("crop", "animal", "product", "manure", "technique", "measure", "use")
    }
    return axes | {
        "horizon": list(range(1, HORIZON + 1)),
        "group": list(groups.labels),
        "region": ("group", np.array(layout.regions.labels)[groups.region].tolist()),
        "farm_type": (
            "group",
            np.array(layout.sets["farm_type"].labels)[groups.farm_type].tolist(),
        ),
        "territory": list(layout.territories),
        "manure_market": list(layout.districts),
        "cover": list(COVERS),
        "nutrient": list(NUTRIENTS),
        "indicator": list(INDICATORS),
    }


def labelled(base: Base, variables: Mapping[str, tuple[str, Any, str]], **more: Any) -> xr.Dataset:
    """A dataset from ``name: (axes, values, unit)``, with only the coordinates that it uses."""
    arrays = {
        n: (axes.split(), np.array(v), {"units": unit}) for n, (axes, v, unit) in variables.items()
    }
    dataset = xr.Dataset(arrays, coords=_coordinates(base) | more)
    used = {axis for array in dataset.data_vars.values() for axis in array.dims}
    return dataset.drop_dims([axis for axis in dataset.dims if axis not in used])


def exchanges(base: Base, values: Mapping[str, Any]) -> xr.Dataset:
    """The graph's numeric variables. A bundle's fields become ``bundle_field``."""
    plain = symbols_of(Signals) | {"expected_price": Symbol("horizon product", "DKK per t or head")}
    found = {}
    for name, value in values.items():
        stem = name.removeprefix("last_")
        if stem in plain and value is not None:
            found[name] = (plain[stem].axes, value, plain[stem].unit)
        elif isinstance(value, tuple):
            for field, (axes, unit, _) in symbols_of(type(value)).items():
                found[f"{name}_{field}"] = (axes, getattr(value, field), unit)
    return labelled(base, found)
