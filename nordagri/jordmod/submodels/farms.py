"""All that the other submodels know of model farms. Arrays are by farm, for a year."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nordagri.core.errors import Fault, InputError, unknown
from nordagri.core.tables import Table
from nordagri.jordmod.inputs.layout import Layout

LABOUR = ("family_labour", "hired_labour")


@dataclass(frozen=True, eq=False)
class Herds:
    """By farm and enterprise: its size in its own unit, kg of concentrates, and feed units."""

    size: np.ndarray
    concentrate: np.ndarray
    roughage: np.ndarray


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
    manure_units: np.ndarray
    herds: Herds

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
        arable = self.area_of("grain") + self.area_of("potatoes")
        return np.column_stack([self.total_area, arable, self.food_grain_area])

    @cached_property
    def total_area(self) -> np.ndarray:
        """Decares of all crops."""
        return self.area.sum(axis=1)

    @property
    def milk(self) -> np.ndarray:
        """Litres of cow's milk."""
        return self.production[:, self.layout.at("product", "cow_milk")]

    @cached_property
    def limit_use(self) -> np.ndarray:
        """What a farm takes of each of ``LIMITS``: decares, and litres of quota."""
        return np.column_stack([self.land, self.milk])

    def area_of(self, crop: str) -> np.ndarray:
        """Decares of one crop."""
        return self.area[:, self.layout.at("crop", crop)]

    def harvest_of(self, crop: str) -> np.ndarray:
        """Kg or feed units of one crop."""
        return self.harvest[:, self.layout.at("crop", crop)]


@dataclass(frozen=True, eq=False)
class Factors:
    """Labour in person-years, capital by asset in NOK, fertiliser by crop in kg."""

    family_labour: np.ndarray
    hired_labour: np.ndarray
    capital: np.ndarray
    fertiliser: np.ndarray
    other_inputs: dict[str, np.ndarray]

    @cached_property
    def labour(self) -> np.ndarray:
        """Family and hired labour together."""
        return self.family_labour + self.hired_labour


@dataclass(frozen=True, eq=False)
class Costs:
    """NOK a year, at prices that farming is too small to move. Depreciation is by asset."""

    family_labour: np.ndarray
    hired_labour: np.ndarray
    interest: np.ndarray
    depreciation: np.ndarray
    other_inputs: dict[str, np.ndarray]

    @cached_property
    def total(self) -> np.ndarray:
        """All costs but concentrates, calves and rents."""
        capital = self.interest + self.depreciation.sum(axis=1)
        return self.family_labour + self.hired_labour + capital + sum(self.other_inputs.values())


def manure_units(animals: np.ndarray, manure_unit: Table) -> np.ndarray:
    """By farm. An animal that the table lacks counts for nothing."""
    return (animals / manure_unit.array(np.inf)).sum(axis=1)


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
