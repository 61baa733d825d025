"""Methane and nitrous oxide from each model farm. The report has no such account."""

from dataclasses import dataclass

import numpy as np

from nordagri.core.tables import Table
from nordagri.jordmod.inputs.reuse import reused
from nordagri.jordmod.inputs.sets import INDICATORS
from nordagri.jordmod.submodels.farms import Factors, Farms
from nordagri.methods.greenhouse import WarmingPotentials, manure_methane, nitrous_oxide


@dataclass(frozen=True, eq=False)
class Emissions:
    """By farm, for a year: kg of each gas by source, and tonnes of CO2e by indicator."""

    methane: dict[str, np.ndarray]
    nitrous_oxide: dict[str, np.ndarray]
    indicators: dict[str, np.ndarray]


@reused
def farm_emissions(
    farms: Farms,
    factors: Factors,
    herd_emission: Table,
    crop_emission: Table,
    emission_factor: Table,
) -> Emissions:
    """Methane from what the herd eats, and nitrous oxide from the nitrogen in manure and soil."""
    herd = dict(zip(herd_emission.labels("coefficient"), herd_emission.array().T, strict=True))
    crop = dict(zip(crop_emission.labels("coefficient"), crop_emission.array().T, strict=True))
    methane = _methane(farms, herd, emission_factor)
    laughing_gas = _nitrous_oxide(farms, factors, herd, crop, emission_factor)
    potentials = WarmingPotentials.of_report(int(emission_factor["warming_report"]))
    all_methane = np.sum([*methane.values()], axis=0)
    indicators = {
        "co2e": potentials.co2e(all_methane, np.sum([*laughing_gas.values()], axis=0)),
        "livestock_co2e": potentials.co2e(all_methane, laughing_gas["storage"]),
    }
    return Emissions(methane, laughing_gas, indicators)


def _methane(farms: Farms, herd: dict[str, np.ndarray], factor: Table) -> dict[str, np.ndarray]:
    concentrate = farms.herds.concentrate / 1000
    grown = farms.herds.roughage * factor["roughage_dry_matter"]
    roughage = (grown + farms.herds.size * herd["rough_grazing"]) / 1000
    solids = herd["volatile_solids"] * (1 - herd["grazed_share"])
    per_tonne = manure_methane(solids, herd["methane_capacity"], herd["methane_conversion"])
    return {
        "digestion": concentrate @ herd["methane_from_concentrate"]
        + roughage @ herd["methane_from_roughage"],
        "manure": (concentrate + roughage) @ per_tonne,
    }


def _nitrous_oxide(
    farms: Farms,
    factors: Factors,
    herd: dict[str, np.ndarray],
    crop: dict[str, np.ndarray],
    factor: Table,
) -> dict[str, np.ndarray]:
    """Manure counts on the farm that makes it, even where it is spread on rented land."""
    size, indoors = farms.herds.size, herd["excreted_nitrogen"] * (1 - herd["grazed_share"])
    grazing = size @ (herd["excreted_nitrogen"] * herd["grazed_share"])
    housed, spread = size @ indoors, size @ (indoors * (1 - herd["storage_loss"]))
    mineral = factors.fertiliser @ crop["fertiliser_nitrogen"]
    residues = farms.area @ crop["residue_nitrogen"]
    ammonia = housed - spread + spread * factor["manure_ammonia"]
    ammonia += mineral * factor["mineral_ammonia"]
    leached = factor["leaching"] * (mineral + spread + grazing + residues)
    soil = factor["soil_nitrous_oxide"]
    return {
        "storage": nitrous_oxide(size @ (indoors * herd["storage_nitrous_oxide"]), 1.0),
        "mineral": nitrous_oxide(mineral, soil),
        "manure": nitrous_oxide(spread, soil),
        "grazing": nitrous_oxide(grazing, factor["grazing_nitrous_oxide"]),
        "residues": nitrous_oxide(residues, soil),
        "ammonia": nitrous_oxide(ammonia, factor["ammonia_nitrous_oxide"]),
        "leaching": nitrous_oxide(leached, factor["leached_nitrous_oxide"]),
    }


@dataclass(frozen=True, eq=False)
class EmissionTax:
    """NOK a year, by farm."""

    total: np.ndarray


@reused
def tax_on_emissions(farms: Farms, emissions: Emissions, emission_tax: Table) -> EmissionTax:
    """The region's rate on each indicator, times the farm's tonnes."""
    tonnes = np.column_stack([emissions.indicators[name] for name in INDICATORS])
    return EmissionTax((tonnes * emission_tax.array()[farms.layout.of["region"]]).sum(axis=1))
