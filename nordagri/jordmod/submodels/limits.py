"""Land, milk quotas and size limits, and the targets of policy (section 2.6)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from nordagri.core.tables import Table
from nordagri.jordmod.inputs.checks import refuse
from nordagri.jordmod.inputs.layout import Layout
from nordagri.jordmod.inputs.reuse import reused
from nordagri.jordmod.submodels.emissions import Emissions
from nordagri.jordmod.submodels.farms import Factors, Farms
from nordagri.jordmod.submodels.markets import Industry

NATIONAL = "total"
Payer = Literal["budget", "sector", "permits"]


@dataclass(frozen=True, eq=False)
class Limits:
    """Million decares by region and class, million litres by region, and the farms allowed."""

    land: np.ndarray
    milk_quota: np.ndarray
    allowed: np.ndarray

    @property
    def available(self) -> np.ndarray:
        """Both by region and limit; infinite where a region has no quota."""
        return np.column_stack([self.land, self.milk_quota])


@reused
def resource_limits(
    layout: Layout, land: Table, usable_land: Table, milk_quota: Table, allowed_size: Table
) -> Limits:
    """Land, milk quotas and the farm sizes that the law allows."""
    allowed = allowed_size.array()[layout.of["farm_type"], layout.of["size"]] > 0
    return Limits(land.array() * usable_land.array(), milk_quota.array(np.inf), allowed)


@dataclass(frozen=True, eq=False)
class Target:
    """A bound on a total, to which a thousand farms, a process or an import adds its weight.

    ``kind`` names the table, and ``product`` may be an indicator of emissions. A dual times ``nok``
    is in ``unit``. ``payer`` says where the shadow price shows in the accounts. ``consumed`` has
    the weights of the final products, where eating them counts.
    """

    kind: str
    group: str
    product: str
    bound: float
    farms: np.ndarray
    processes: np.ndarray
    imports: np.ndarray
    unit: str
    nok: float = 1.0
    payer: Payer = "budget"
    consumed: np.ndarray | float = 0.0

    @property
    def name(self) -> str:
        """As in ``rural_employment_floor``, ``sheep_meat_floor`` or ``co2e_cap``."""
        group = "" if self.group == NATIONAL else self.group
        parts = (
            group,
            "" if self.product == NATIONAL else self.product,
            self.kind.removeprefix("production_").removeprefix("emission_"),
        )
        return "_".join(part for part in parts if part)


@reused
def policy_targets(
    farms: Farms,
    factors: Factors,
    emissions: Emissions,
    industry: Industry,
    group_member: Table,
    production_floor: Table,
    production_ceiling: Table,
    employment_floor: Table,
    land_use_floor: Table,
    import_ceiling: Table,
    emission_cap: Table,
    unfunded_floor: Table,
) -> tuple[Target, ...]:
    """Floors and ceilings, whose shadow prices are the support or levy that they need."""
    layout = farms.layout
    members = group_member.array() > 0
    units = layout.sets["product"].columns["unit"]
    no_process, no_import = np.zeros(len(industry.cost)), np.zeros(len(units))

    def within(table: Table, group: str) -> np.ndarray:
        regions = members[layout.at("group", group)]
        if not regions.any():
            raise refuse(table, f"the group '{group}' has no regions; give it some in group_member")
        return regions[layout.of["region"]]

    targets, is_swap = [], industry.swaps(farms.production)
    for table in (production_floor, production_ceiling):
        for (group, product), bound in table.items():
            p = layout.at("product", product)
            inside, made = within(table, group), np.maximum(industry.recipe[:, p], 0)
            if made.any() and not inside.all():
                cause = f"{product} is made by demand area, so its group must be the whole country"
                raise refuse(table, cause)
            # What gives way to another crop is not produced.
            made = np.where(is_swap & inside.all(), industry.recipe[:, p], made)
            unpaid = table is production_floor and group == NATIONAL and unfunded_floor.get(product)
            weights = inside * farms.production[:, p] / 1000, made, no_import
            unit = f"NOK per {units[product]}"
            payer: Payer = "sector" if unpaid else "budget"
            targets.append(
                Target(table.spec.name, group, product, bound, *weights, unit, payer=payer)
            )
    for table, use, unit, nok in (
        (employment_floor, factors.labour, "NOK per person-year", 1000),
        (land_use_floor, farms.total_area / 1000, "NOK per decare", 1),
    ):
        for group, bound in table.items():
            weights = within(table, group) * use, no_process, no_import
            targets.append(Target(table.spec.name, group, "", bound, *weights, unit, nok))
    for product, bound in import_ceiling.items():
        imported = np.eye(len(units))[layout.at("product", product)]
        weights = np.zeros(len(layout.farms)), no_process, imported
        unit = f"NOK per {units[product]}"
        targets.append(Target("import_ceiling", NATIONAL, product, bound, *weights, unit))
    for (group, indicator), bound in emission_cap.items():
        emitted = within(emission_cap, group) * emissions.indicators[indicator] / 1000
        weights, unit = (emitted, no_process, no_import), "NOK per tonne CO2e"
        targets.append(
            Target("emission_cap", group, indicator, bound, *weights, unit, payer="permits")
        )
    return tuple(targets)


@reused
def process_ceilings(farms: Farms, process_ceiling: Table) -> tuple[Target, ...]:
    """A process is held to a share of what farms grow. What it then earns goes to the growers."""
    layout, targets = farms.layout, []
    for process in dict.fromkeys(key[0] for key in process_ceiling.rows):
        j = layout.at("process", process)
        grown = farms.production @ process_ceiling.array()[j] / 1000
        level = np.eye(len(layout.sets["process"]))[j]
        weights = -grown, level, np.zeros(len(layout.sets["product"]))
        targets.append(Target("process_ceiling", NATIONAL, process, 0, *weights, "NOK per kg"))
    return tuple(targets)
