"""Methane and nitrous oxide from each model farm. The report has no such account."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nordagri.core.tables import Table
from nordagri.jordmod.inputs.climate_measures import TREATABLE
from nordagri.jordmod.inputs.reuse import reused
from nordagri.jordmod.inputs.sets import INDICATORS
from nordagri.jordmod.submodels.farms import Factors, Farms
from nordagri.methods.balancing import ratio
from nordagri.methods.greenhouse import WarmingPotentials, manure_methane, nitrous_oxide

_OF_LIVESTOCK = ("digestion", "manure"), ("storage",)
"""The sources of methane and of nitrous oxide that count as ``livestock_co2e``."""
_DAIRY, _OTHER_CATTLE = ("dairy", "milk"), ("suckler", "bull", "beef")


class Treatable(NamedTuple):
    """By farm: the units that a measure could treat, and their kg of each gas, by its source."""

    size: np.ndarray
    methane: dict[str, np.ndarray]
    nitrous_oxide: dict[str, np.ndarray]


class Treated(NamedTuple):
    """A measure, by farm: the units that there are and that it treats, NOK, and tonnes of CO2e."""

    whole: np.ndarray
    amount: np.ndarray
    cost: np.ndarray
    avoided: np.ndarray
    stored_in_soil: np.ndarray


@dataclass(frozen=True, eq=False)
class Emissions:
    """By farm, for a year: kg of each gas by source, and what measures could or do treat of it."""

    methane: dict[str, np.ndarray]
    nitrous_oxide: dict[str, np.ndarray]
    potentials: WarmingPotentials
    treatable: dict[str, Treatable]
    treated: dict[str, Treated] = field(default_factory=dict)

    def _tonnes(self, *gases: dict[str, np.ndarray]) -> np.ndarray:
        """CO2e by farm, gas and indicator, of kg of methane and of nitrous oxide by source."""
        found = np.zeros((len(self.methane["digestion"]), len(gases), len(INDICATORS)))
        weights = self.potentials.methane, self.potentials.nitrous_oxide
        for k, sources in enumerate(gases):
            for source, kg in sources.items():
                counts = {"co2e": 1, "livestock_co2e": source in _OF_LIVESTOCK[k]}
                found[:, k] += np.outer(kg * weights[k] / 1000, [counts[i] for i in INDICATORS])
        return found

    @cached_property
    def indicators(self) -> dict[str, np.ndarray]:
        """Tonnes of CO2e."""
        tonnes = self._tonnes(self.methane, self.nitrous_oxide).sum(axis=1)
        return dict(zip(INDICATORS, tonnes.T, strict=True))

    def tonnes_of(self, treatable: str) -> np.ndarray:
        """What a measure could act on: CO2e by farm, gas and indicator."""
        return self._tonnes(*self.treatable[treatable][1:])

    def less(self, cut: np.ndarray, treated: dict[str, Treated]) -> "Emissions":
        """After measures. ``cut`` is the share that they take, by farm, what is treated and gas."""
        left = dict(self.methane), dict(self.nitrous_oxide)
        for s, name in enumerate(TREATABLE):
            for k, sources in enumerate(self.treatable[name][1:]):
                for source, kg in sources.items():
                    left[k][source] = left[k][source] - cut[:, s, k] * kg
        return replace(self, methane=left[0], nitrous_oxide=left[1], treated=treated)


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
    digestion, manure = _methane(farms, herd, emission_factor)
    laughing_gas, treatable = _nitrous_oxide(farms, factors, herd, crop, emission_factor)
    treatable["stored_manure"].methane["manure"] = manure
    for name, enterprises, animals in (
        ("dairy_cows", _DAIRY, ("dairy_cow",)),
        ("other_cattle", _OTHER_CATTLE, ("suckler_cow", "young_cattle")),
    ):
        head = farms.animals @ np.isin(farms.layout.labels("animal"), animals)
        theirs = digestion @ np.isin(farms.layout.labels("enterprise"), enterprises)
        treatable[name] = Treatable(head, {"digestion": theirs}, {})
    methane = {"digestion": digestion.sum(axis=1), "manure": manure}
    potentials = WarmingPotentials.of_report(int(emission_factor["warming_report"]))
    return Emissions(methane, laughing_gas, potentials, treatable)


def _methane(
    farms: Farms, herd: dict[str, np.ndarray], factor: Table
) -> tuple[np.ndarray, np.ndarray]:
    """From digestion, by farm and enterprise, and from manure, by farm."""
    concentrate = farms.herds.concentrate / 1000
    grown = farms.herds.roughage * factor["roughage_dry_matter"]
    roughage = (grown + farms.herds.size * herd["rough_grazing"]) / 1000
    solids = herd["volatile_solids"] * (1 - herd["grazed_share"])
    per_tonne = manure_methane(solids, herd["methane_capacity"], herd["methane_conversion"])
    digestion = concentrate * herd["methane_from_concentrate"]
    return digestion + roughage * herd["methane_from_roughage"], (
        concentrate + roughage
    ) @ per_tonne


def _nitrous_oxide(
    farms: Farms,
    factors: Factors,
    herd: dict[str, np.ndarray],
    crop: dict[str, np.ndarray],
    factor: Table,
) -> tuple[dict[str, np.ndarray], dict[str, Treatable]]:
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
    sources = {
        "storage": nitrous_oxide(size @ (indoors * herd["storage_nitrous_oxide"]), 1.0),
        "mineral": nitrous_oxide(mineral, soil),
        "manure": nitrous_oxide(spread, soil),
        "grazing": nitrous_oxide(grazing, factor["grazing_nitrous_oxide"]),
        "residues": nitrous_oxide(residues, soil),
        "ammonia": nitrous_oxide(ammonia, factor["ammonia_nitrous_oxide"]),
        "leaching": nitrous_oxide(leached, factor["leached_nitrous_oxide"]),
    }
    in_field = nitrous_oxide(spread * factor["manure_ammonia"], factor["ammonia_nitrous_oxide"])
    grain = farms.area_of("grain")
    under_grain = sources["leaching"] * ratio(grain, farms.total_area)
    return sources, {
        "stored_manure": Treatable(housed, {}, {"storage": sources["storage"]}),
        "spread_manure": Treatable(spread, {}, {"ammonia": in_field}),
        "grain_land": Treatable(grain, {}, {"leaching": under_grain}),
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
