"""Regional totals as named Pyomo expressions, from which a modeller writes rules of their own."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from nordagri.jordmod.submodels.sector import Sector


def add_totals(m: Any, sector: Sector) -> None:
    """Each is indexed by region, and those of farm output, animals and emissions by a label too."""
    layout, farms = sector.layout, sector.farms
    counts, regions = list(m.farms.values()), layout.labels("region")

    def add(name: str, per_farm: np.ndarray, unit: str, by: str = "") -> None:
        def total(_: Any, region: str, label: str = "") -> Any:
            amounts = per_farm[:, layout.at(by, label)] if by else per_farm
            inside = np.flatnonzero(amounts * (layout.of["region"] == layout.at("region", region)))
            # A total of nothing still needs a variable, or Pyomo would refuse a rule on it.
            return pyo.quicksum([float(amounts[f]) * counts[f] for f in inside] or [0 * counts[0]])

        axes = (regions, layout.labels(by)) if by else (regions,)
        m.add_component(name, pyo.Expression(*axes, rule=total, doc=unit))

    emitted = np.column_stack([sector.emissions.indicators[i] for i in layout.labels("indicator")])
    add("farm_production", farms.production / 1000, "million kg, litres or head", "product")
    add("animals", farms.animals, "1000 head", "animal")
    add("emissions", emitted / 1000, "million tonnes CO2e", "indicator")
    add("employment", sector.factors.labour, "1000 person-years")
    add("land_use", farms.total_area / 1000, "million decares")
    add("farm_support", (sector.schemes.total + sector.rates.total) / 1000, "million NOK")
