"""The parameters of the equilibrium: what each means, and its value in a sector."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from nordagri.jordmod.submodels.hidden_costs import HiddenCosts
from nordagri.jordmod.submodels.objective import net_cost
from nordagri.jordmod.submodels.sector import Sector

Array = np.ndarray
_PRICE, _SLOPE = "NOK a unit", "NOK a unit, per million"
_WEIGHT, _OBSERVED = "the target's, per unit", "that of the activity"


# fmt: off
@dataclass(frozen=True, eq=False)
class Numbers:
    """The parameters that have a value for every key."""

    farm_cost: Annotated[Array, "farm", "1000 NOK a farm",
        "The objective's terms on a farm, and the part of its hidden cost that does not rise."]
    process_cost: Annotated[Array, "process", _PRICE, "Processing inputs less support."]
    freight: Annotated[Array, "route", _PRICE, "The cost of a shipment."]
    import_price: Annotated[Array, "product", _PRICE, "The world price and the ordinary tariff."]
    quota_price: Annotated[Array, "product", _PRICE, "The world price and the tariff in the quota."]
    export_price: Annotated[Array, "product", _PRICE, "The price paid abroad."]
    haul_cost: Annotated[Array, "region", "1000 NOK a manure unit", "Hauling manure away."]
    mix_cost: Annotated[Array, "mix", _PRICE, "The hidden cost of another mix of a feed."]
    switch_cost: Annotated[Array, "region", "NOK a decare",
        "The cost of the first decare that goes from grass to grain, less its farms' first costs."]
    choke_price: Annotated[Array, "final", _PRICE, "The price at which nothing is bought."]
    choke_above_cap: Annotated[Array, "demand_area final", _PRICE,
        "How far that price lies above the dairy's price cap."]
    land: Annotated[Array, "region land_class", "million decares", "The land that can be used."]
    quota: Annotated[Array, "region", "million litres", "The quota on cow's milk."]
    target: Annotated[Array, "target", "the target's", "A floor or ceiling set by policy."]
    pmp_intercept: Annotated[Array, "observed", "NOK a unit",
        "The hidden cost of an activity's first unit, in observed_base."]
    pmp_slope: Annotated[Array, "observed", _SLOPE, "Its rise with the activity."]
    observed_share: Annotated[Array, "observed", "share",
        "The location's share of the national activity, where only the split is met."]
    observed_low: Annotated[Array, "observed", _OBSERVED, "The least level, while calibrating."]
    observed_high: Annotated[Array, "observed", _OBSERVED, "The greatest level, while calibrating."]


@dataclass(frozen=True, eq=False)
class Coefficients:
    """The parameters that exist only where they are not zero."""

    net_output: Annotated[Array, "farm product", "1000 units a farm", "Sales less purchases."]
    land_need: Annotated[Array, "farm land_class", "1000 decares a farm", "Land of each class."]
    spare_area: Annotated[Array, "farm", "1000 decares a farm",
        "Land beyond what the farm's own manure needs; below zero if it has too little."]
    haul_area: Annotated[Array, "region", "1000 decares a manure unit",
        "The land that hauling manure away frees."]
    mix_change: Annotated[Array, "mix product", "kg a kg", "What another mix saves of each input."]
    recipe: Annotated[Array, "process product", "units a unit", "Outputs (+) and inputs (-)."]
    slope: Annotated[Array, "demand_area final final", _SLOPE,
        "The fall in the first product's price as more of the second is bought."]
    curvature: Annotated[Array, "demand_area final final", _SLOPE,
        "The same, but doubled for a monopolist's products."]
    farm_weight: Annotated[Array, "target farm", _WEIGHT, "What farms add to a target."]
    process_weight: Annotated[Array, "target process", _WEIGHT, "What a process adds to it."]
    import_weight: Annotated[Array, "target product", _WEIGHT, "What imports add to it."]
    consumed_weight: Annotated[Array, "target final", _WEIGHT, "What consumption adds to it."]
    activity_weight: Annotated[Array, "observed farm", _OBSERVED,
        "What 1000 farms add to an observed activity."]
    farm_slope: Annotated[Array, "farm", "1000 NOK a farm, per 1000 farms",
        "The rise in a group's hidden cost with its number of farms."]
    closing_cost: Annotated[Array, "farm", "1000 NOK a farm",
        "The hidden cost of the group's first farm, less that at which farms start to give up."]
    closing_slope: Annotated[Array, "farm", "1000 NOK a farm, per 1000 farms",
        "How much lower that cost must be for more to give up."]
    switching: Annotated[Array, "farm", "1000 farms a million decares",
        "The farms that a group gains, or loses, as its region's land goes from grass to grain."]
    switch_slope: Annotated[Array, "region", _SLOPE, "The rise in the cost of such a change."]
    idle_cost: Annotated[Array, "region limit", _PRICE,
        "The cost of leaving the first decare or litre unused. It is a saving, so below zero."]
    idle_slope: Annotated[Array, "region limit", _SLOPE, "Its rise as more lies idle."]
    process_slope: Annotated[Array, "process", _SLOPE,
        "The rise in a process's cost with its national level."]
# fmt: on


def numbers(sector: Sector, hidden: HiddenCosts) -> Numbers:
    """Costs, prices and limits."""
    choke_price, observed = sector.demand.choke_price, hidden.activities
    return Numbers(
        farm_cost=net_cost(sector, "farms") / 1000 + hidden.farms.intercept,
        process_cost=net_cost(sector, "processing"),
        freight=net_cost(sector, "shipment"),
        import_price=net_cost(sector, "imports"),
        quota_price=net_cost(sector, "quota_imports"),
        export_price=-net_cost(sector, "exports"),
        haul_cost=net_cost(sector, "hauled") / 1000,
        mix_cost=hidden.mixes.cost,
        switch_cost=hidden.switch.intercept
        - sector.layout.total("region", hidden.switching * hidden.farms.intercept),
        choke_price=choke_price,
        choke_above_cap=choke_price - sector.dairy.cap,
        land=sector.limits.land,
        quota=sector.limits.milk_quota,
        target=np.array([target.bound for target in sector.targets]),
        pmp_intercept=observed.costs.intercept,
        pmp_slope=observed.costs.slope,
        observed_share=observed.share,
        observed_low=observed.low,
        observed_high=observed.high,
    )


def coefficients(sector: Sector, hidden: HiddenCosts) -> Coefficients:
    """Technology, demand, the weights of targets, and the slopes of rising costs."""
    farms, targets, demand = sector.farms, sector.targets, sector.demand
    slope = demand.national.slope / demand.share[:, None, None]
    monopoly = np.outer(sector.dairy.monopoly, sector.dairy.monopoly)
    eaten = np.ones(len(sector.layout.final))
    return Coefficients(
        net_output=farms.net_output / 1000,
        land_need=farms.land / 1000,
        spare_area=sector.manure.spare_area / 1000,
        haul_area=sector.manure.area_per_unit / 1000,
        mix_change=hidden.mixes.change,
        recipe=sector.industry.recipe,
        slope=slope,
        curvature=slope * (1 + monopoly),
        farm_weight=np.array([target.farms for target in targets]),
        process_weight=np.array([target.processes for target in targets]),
        import_weight=np.array([target.imports for target in targets]),
        consumed_weight=np.array([target.consumed * eaten for target in targets]),
        activity_weight=hidden.activities.weights,
        farm_slope=hidden.farms.slope,
        closing_cost=(hidden.farms.intercept - hidden.knee) * (hidden.closing_slope > 0),
        closing_slope=hidden.closing_slope,
        switching=hidden.switching,
        switch_slope=hidden.switch.slope,
        idle_cost=hidden.idle.intercept,
        idle_slope=hidden.idle.slope,
        process_slope=hidden.processes,
    )
