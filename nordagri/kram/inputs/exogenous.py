"""The prices, technology and policy in force in one year, as arrays in set order."""

from collections.abc import Callable, Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from nordagri.core.tables import Table
from nordagri.kram.inputs.abatement import read_land_use, read_measures
from nordagri.kram.inputs.catchments import read_coastal_policy
from nordagri.kram.inputs.layout import by_last_key
from nordagri.kram.inputs.schema import SCHEMA
from nordagri.kram.inputs.territories import COUNTRY, by_territory, rows_by_place


def or_typical(table: Table, *names: str) -> dict[str, np.ndarray]:
    """As ``by_last_key``. Where one of ``names`` has no row, it is the bundled table's mean."""
    found = by_last_key(table, np.nan)
    for name, values in found.items():
        if name in names and np.isnan(values).any():
            typical = by_last_key(SCHEMA.load().table(table.spec.name))[name].mean()
            values[np.isnan(values)] = typical
    return {name: np.nan_to_num(values) for name, values in found.items()}


class Lasting(NamedTuple):
    """The least of each rate over a plant's payback years, and the caps that hold in them all."""

    tax: np.ndarray  # by region and indicator
    subsidy: np.ndarray  # by measure
    grant: np.ndarray
    peat_tax: np.ndarray  # by region
    is_capped: np.ndarray  # by territory and indicator


class Caps(NamedTuple):
    """By territory and indicator."""

    level: np.ndarray  # t CO2e or kg, and infinite where there is none
    cut: np.ndarray  # share below the last year that had no such cut

    @property
    def hold(self) -> np.ndarray:
        """Where there is a cap of either kind."""
        return np.isfinite(self.level) | (self.cut > 0)


def caps_in(table: Callable[[str], Table], territories: Sequence[str]) -> Caps:
    """The tables of caps, joined."""
    levels = rows_by_place(table("regional_cap"), np.inf)
    levels[COUNTRY] = table("national_cap").array(np.inf)
    cuts = {COUNTRY: table("national_cut").array()}
    return Caps(1e6 * by_territory(territories, levels, np.inf), by_territory(territories, cuts, 0))


class Norms:
    """Technology, prices and policy: the paper's exogenous values (boxes H1, A1 and S1)."""

    def __init__(self, table: Callable[[str], Table], territories: Sequence[str]) -> None:
        self.parameter: dict[str, float] = dict(table("parameter").items())
        self.milk: dict[str, float] = dict(table("milk_function").items())
        self.factor_price: dict[str, float] = dict(table("factor_price").items())
        self.emission: dict[str, float] = dict(table("emission_factor").items())
        self.crop = by_last_key(table("crop_parameter"))
        self.animal = by_last_key(table("animal_parameter"))
        self.response = by_last_key(table("animal_response"))
        self.boom_weight = table("boom_weight").array(self.parameter["expectation_weight"])
        self.herd_lag = table("herd_lag").array()
        self.manure = by_last_key(table("manure_parameter"))
        self.spreading = by_last_key(table("spreading"))
        self.product = by_last_key(table("product_parameter"))
        self.policy = by_last_key(table("policy"))
        self.crop_elasticity = table("crop_elasticity").array()
        self.crop_progress = table("crop_progress").array()
        self.animal_progress = table("animal_progress").array()
        self.animal_output = table("animal_output").array()
        self.manure_share = table("manure_share").array()
        self.catch_crop = or_typical(table("catch_crop"), "cost", "displacing_cost")
        self.measures = read_measures(table)
        self.measure_policy = by_last_key(table("measure_policy"))
        self.land_use = read_land_use(table)
        self.coast = read_coastal_policy(table)
        self.capital: dict[str, float] = dict(table("capital_parameter").items())
        self.crop_capital = table("crop_capital").array()
        self.animal_capital = table("animal_capital").array()
        self.crop_inputs = table("crop_cost").array()
        self.animal_inputs = table("animal_cost").array()
        self.input_price = table("input_price").array()
        self.world_price = table("world_price").array()
        self.normal_price = self.world_price  # which observed prices leave as it is
        self.is_observed = np.zeros(len(self.world_price), dtype=bool)
        self.price_level = 1.0
        # An anchored run sets these two: by region, and in tonnes by product.
        self.milk_level = np.ones(len(table("tax").labels("region")))
        self.extra_exports: np.ndarray | None = None
        self.weather = table("weather").array()
        self.tax = table("tax").array()
        self.quota = by_last_key(table("quota"), np.inf)
        self.caps = caps_in(table, territories)
        national = table("national_policy")
        self.national = {name: national.get(name) for name in national.labels("instrument")}
        for name in ("payment_ceiling", "degression_threshold"):
            self.national[name] = national.get(name, np.inf)
        self.exports = by_last_key(table("export_policy"))
        self.consumption_tax = table("consumption_tax").array()
        self.home_market = by_last_key(table("home_market"))
        typical = np.mean([spread for _, spread in table("size_spread").items()] or [1.0])
        self.size_spread = table("size_spread").array(float(typical))
        self.pesticide_loss = table("pesticide_loss").array()
        self.is_pesticide = np.array(table("input_price").labels("input")) == "pesticides"
        self.policy_parameter: dict[str, float] = dict(table("policy_parameter").items())
        subsidy, grant = (self.measure_policy[name] for name in ("subsidy", "grant"))
        self.lasting = Lasting(self.tax, subsidy, grant, self.land_use.peat_tax, self.caps.hold)

    @property
    def crop_cost(self) -> np.ndarray:
        """DKK a hectare for other inputs."""
        return self.crop_inputs @ self.input_price

    @property
    def animal_cost(self) -> np.ndarray:
        """DKK a head for other inputs."""
        return self.animal_inputs @ self.input_price

    @property
    def pesticide_cost(self) -> np.ndarray:
        """The part of ``crop_cost`` that buys pesticides."""
        return self.crop_inputs @ (self.input_price * self.is_pesticide)

    def but(self, **changed: object) -> "Norms":
        """A copy with some values replaced."""
        norms = copy(self)
        vars(norms).update(changed)
        return norms
