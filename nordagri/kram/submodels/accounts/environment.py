"""Nitrogen, phosphorus and greenhouse gases, as factors on what farmers choose.

Every flow is linear in a few drivers. The same factors give the accounts, the taxes that each
submodel faces, and the rows of a cap. Leaching differs by group and crop, so the submodels
work it out and it enters here as a driver.
"""

from typing import NamedTuple

import numpy as np

from nordagri.kram.inputs.exogenous import Norms
from nordagri.kram.inputs.layout import Layout
from nordagri.kram.inputs.schema.abatement import GASES
from nordagri.kram.inputs.schema.sets import INDICATORS
from nordagri.methods.balancing import ratio
from nordagri.methods.greenhouse import WarmingPotentials, manure_methane, nitrous_oxide


class Drivers(NamedTuple):
    """What emissions depend on. All fields share their leading axes."""

    concentrate: np.ndarray  # t, by animal
    roughage: np.ndarray  # t DM, by animal
    excreted: np.ndarray  # kg N, by animal
    area: np.ndarray  # ha, by crop
    harvest: np.ndarray  # t, by crop
    manure: np.ndarray  # kg N spread, by manure and technique
    mineral_nitrogen: np.ndarray  # kg
    mineral_phosphorus: np.ndarray  # kg
    baled: np.ndarray  # t of straw
    leached: np.ndarray  # kg N
    abated: np.ndarray  # kg that measures take off, by source and gas


TREATED = ("concentrate", "roughage", "excreted", "manure", "mineral_nitrogen")
"""The drivers of the sources that measures act on."""
Flows = dict[str, dict[str, np.ndarray]]


def on_norms(herd: np.ndarray, units: Drivers, norms: Norms) -> Drivers:
    """The drivers that measures act on, for herds on their norm rations and no fertiliser."""
    excreted = herd * norms.animal["excreted_nitrogen"]
    manure = excreted @ norms.manure_share * (1 - norms.manure["storage_loss"])
    return units._replace(
        concentrate=herd * norms.animal["concentrate"],
        roughage=herd * norms.animal["roughage"],
        excreted=excreted,
        manure=manure[..., None],
        mineral_nitrogen=np.zeros(len(herd)),
    )


def treated(drivers: Drivers, norms: Norms) -> np.ndarray:
    """The size of each source: head on their norm ration, t of manure, and kg of nitrogen."""
    animal, manure = norms.animal, norms.manure
    head = ratio(drivers.concentrate + drivers.roughage, animal["concentrate"] + animal["roughage"])
    stored = drivers.excreted @ norms.manure_share * (1 - manure["storage_loss"])
    nitrogen = drivers.manure.sum(axis=-1), drivers.mineral_nitrogen[..., None]
    return np.concatenate([head, stored / manure["nitrogen_content"], *nitrogen], axis=-1)


def emitted(drivers: Drivers, norms: Norms) -> np.ndarray:
    """Kg of methane, nitrous oxide and ammonia-N from each source, at the base year's uptake."""
    animal, manure, soil = norms.animal, norms.manure, norms.emission["soil_nitrous_oxide"]
    digestion = drivers.concentrate * animal["methane_from_concentrate"]
    digestion = digestion + drivers.roughage * animal["methane_from_roughage"]
    conversion = (norms.manure_share * manure["methane_conversion"]).T
    from_feed = manure_methane(animal["volatile_solids"], animal["methane_capacity"], conversion)
    housed = drivers.excreted @ norms.manure_share
    spread, mineral = drivers.manure.sum(axis=-1), drivers.mineral_nitrogen[..., None]
    sources = (
        (digestion, 0 * digestion, 0 * digestion),
        (
            (drivers.concentrate + drivers.roughage) @ from_feed.T,
            nitrous_oxide(housed * manure["storage_nitrous_oxide"], 1.0),
            housed * manure["storage_loss"],
        ),
        (0 * spread, nitrous_oxide(spread, soil), 0 * spread),
        (0 * mineral, nitrous_oxide(mineral, soil), mineral * norms.emission["mineral_ammonia"]),
    )
    return np.concatenate([np.stack(gases, axis=-1) for gases in sources], axis=-2)


def flows(drivers: Drivers, norms: Norms, layout: Layout) -> Flows:
    """Kilograms of each flow, by account and source."""
    factor, crop, manure = norms.emission, norms.crop, norms.manure
    grazed_share = 1 - norms.manure_share.sum(axis=1)
    left = np.moveaxis(emitted(drivers, norms) - drivers.abated, -1, 0)
    ends = np.cumsum([len(layout.animals), len(layout.manures), len(layout.manures)])
    digestion, store, field, fertiliser = (
        dict(zip(GASES, part.sum(axis=-1), strict=True)) for part in np.split(left, ends, axis=-1)
    )
    spread = drivers.manure.sum(axis=-1)
    field_ammonia = (drivers.manure * norms.spreading["ammonia"]).sum(axis=-2)
    ammonia = {
        "housing": store["ammonia"],
        "mineral": fertiliser["ammonia"],
        **dict(zip(layout.sets["technique"], np.moveaxis(field_ammonia, -1, 0), strict=True)),
    }

    mineral, applied = drivers.mineral_nitrogen, spread.sum(axis=-1)
    grazing, residues = drivers.excreted @ grazed_share, drivers.area @ crop["residue_nitrogen"]
    nitrogen = {
        "mineral": mineral,
        "manure": applied,
        "grazing": grazing,
        "fixed": drivers.area @ crop["fixed_nitrogen"],
        "deposited": drivers.area.sum(axis=-1) * factor["deposition"],
    }
    removed = drivers.harvest @ crop["harvest_nitrogen"]
    removed = removed + drivers.baled * norms.parameter["straw_nitrogen"]
    leached = drivers.leached
    nitrogen |= {
        "removed": removed,
        "surplus": sum(nitrogen.values()) - removed,
        "leached": leached,
    }

    phosphorus = {
        "mineral": drivers.mineral_phosphorus,
        "manure": spread @ manure["phosphorus"],
        "removed": drivers.harvest @ crop["harvest_phosphorus"],
    }
    phosphorus["surplus"] = phosphorus["mineral"] + phosphorus["manure"] - phosphorus["removed"]

    methane = {"digestion": digestion["methane"], "manure": store["methane"]}
    soil = factor["soil_nitrous_oxide"]
    laughing_gas = {
        "storage": store["nitrous_oxide"],
        "mineral": fertiliser["nitrous_oxide"],
        "manure": field["nitrous_oxide"],
        "grazing": nitrous_oxide(grazing, factor["grazing_nitrous_oxide"]),
        "residues": nitrous_oxide(residues, soil),
        "ammonia": nitrous_oxide(
            np.sum([*ammonia.values()], axis=0), factor["ammonia_nitrous_oxide"]
        ),
        "leaching": nitrous_oxide(leached, factor["leached_nitrous_oxide"]),
    }
    return {
        "nitrogen": nitrogen,
        "phosphorus": phosphorus,
        "ammonia": ammonia,
        "methane": methane,
        "nitrous_oxide": laughing_gas,
    }


def indicators(flow: Flows, norms: Norms) -> np.ndarray:
    """What taxes and caps act on, along a last axis in the order of ``INDICATORS``."""
    potentials = WarmingPotentials.of_report(int(norms.emission["warming_report"]))
    total = {account: np.sum([*sources.values()], axis=0) for account, sources in flow.items()}
    values = {
        "co2e": potentials.co2e(total["methane"], total["nitrous_oxide"]),
        "livestock_co2e": potentials.co2e(total["methane"], flow["nitrous_oxide"]["storage"]),
        "mineral_nitrogen": flow["nitrogen"]["mineral"],
        "nitrogen_surplus": flow["nitrogen"]["surplus"],
        "leached_nitrogen": flow["nitrogen"]["leached"],
        "ammonia": total["ammonia"],
        "phosphorus_surplus": flow["phosphorus"]["surplus"],
    }
    return np.stack([values[name] for name in INDICATORS], axis=-1)


def unit_drivers(norms: Norms, layout: Layout) -> Drivers:
    """One unit of each driver at a time, along the first axis."""
    animals, crops = (len(layout.animals),), (len(layout.crops),)
    by_label = dict.fromkeys(("concentrate", "roughage", "excreted"), animals) | {
        "area": crops,
        "harvest": crops,
        "manure": norms.spreading["ammonia"].shape,
        "abated": norms.measures.cut.shape[1:],
    }
    shapes = [by_label.get(name, ()) for name in Drivers._fields]
    ends = np.cumsum([np.prod(shape, dtype=int) for shape in shapes])
    one_at_a_time = np.split(np.eye(ends[-1]), ends[:-1], axis=1)
    return Drivers(*(a.reshape(-1, *s) for a, s in zip(one_at_a_time, shapes, strict=True)))


def unit_loads(units: Drivers, norms: Norms, layout: Layout) -> Drivers:
    """Each indicator per unit of each driver, with the indicator as the last axis."""
    loads = indicators(flows(units, norms, layout), norms)
    return Drivers(*(np.tensordot(unit, loads, (0, 0)) for unit in units))


def charges(loads: Drivers, price: np.ndarray) -> Drivers:
    """DKK per unit of each driver, at prices whose last axis is the indicator."""
    return Drivers(*(np.tensordot(price, load, axes=(-1, -1)) for load in loads))
