"""What farmers take as given in a year: technology, prices, and the policy announced."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from nordagri.kram.base_year.fitted import Base
from nordagri.kram.base_year.groups import Groups
from nordagri.kram.base_year.leaching import Leaching
from nordagri.kram.inputs.assumptions import Assumptions
from nordagri.kram.inputs.exogenous import Norms
from nordagri.kram.inputs.layout import HORIZON, Layout
from nordagri.kram.inputs.schema.leaching import COVERS
from nordagri.kram.inputs.schema.sets import LEACHED, MINERAL_NITROGEN
from nordagri.kram.submodels import payment_limits, pesticides
from nordagri.kram.submodels.accounts.environment import Drivers, unit_drivers, unit_loads
from nordagri.kram.submodels.accounts.land_use import LandAccount, Retired, land_account
from nordagri.kram.submodels.capital_price import CapitalPrice, capital_price
from nordagri.kram.submodels.exchanges import Market, References, Structure
from nordagri.kram.submodels.soil_reserves import NUTRIENTS
from nordagri.methods.balancing import ratio
from nordagri.methods.greenhouse import WarmingPotentials, nitrous_oxide

if TYPE_CHECKING:
    from nordagri.kram.submodels.sector.situation import Situation

_DISPLACES = np.array(COVERS) == "displacing"


class CatchCrops(NamedTuple):
    """By planning year and group. Existing rules keep a share of the room covered."""

    room: np.ndarray  # share of a hectare, by crop and cover alone
    kept_share: np.ndarray  # of the room, by cover
    cost: np.ndarray  # DKK/ha, by cover
    payment: np.ndarray  # DKK/ha
    requirement: np.ndarray  # share of the land

    @property
    def kept(self) -> np.ndarray:
        """Hectares of catch crop under existing rules, on a hectare of each crop, by cover."""
        return self.kept_share[:, :, None] * self.room


class AreaPayment(NamedTuple):
    """DKK a hectare, by planning year and group."""

    average: np.ndarray
    marginal: np.ndarray


@dataclass(frozen=True, eq=False)
class Conditions:
    """This year's norms, with policy by planning year and group.

    ``norms`` are the year's tables at the input prices that farmers plan with, ``paid`` those at
    the prices that they pay, and ``before`` those of the base year. ``ahead`` has each planning
    year's, and ``years`` their calendar years.

    ``news`` is the factor by which this year's product prices have revised their expectation.
    ``bred_at`` has the prices of last year's plan, on which some of this year's animals were bred.
    ``drift`` is a hidden cost a hectare and a head that cancels the gain from the usual growth in
    yields, whose effect is in the trends already. ``farm_size`` is in hectares a holding.
    ``house_prices`` are those of new houses in each year so far.
    """

    layout: Layout
    groups: Groups
    years: np.ndarray
    ahead: Sequence[Norms]
    paid: Norms
    leaching: Leaching
    catch_crop_room: np.ndarray
    land_use: LandAccount
    before: Norms
    farm_size: np.ndarray
    house_prices: Sequence[np.ndarray] = ()
    references: References | None = None
    pesticide_cut: np.ndarray | float = 0.0
    pesticide_yield: np.ndarray | float = 1.0
    crop_level: np.ndarray | float = 1.0
    animal_level: np.ndarray | float = 1.0
    news: np.ndarray | float = 1.0
    bred_at: np.ndarray | None = None
    drift: dict[str, np.ndarray] = field(default_factory=dict)
    known_abatement: dict[bytes, Any] = field(default_factory=dict, init=False, repr=False)
    """Kept by the caps' prices, since with no cap it is the same in every iteration."""
    known_hidden_costs: list[Any] = field(default_factory=list, init=False, repr=False)

    @property
    def norms(self) -> Norms:
        """The first planning year's."""
        return self.ahead[0]

    def _by_group(self, by_year: Sequence[np.ndarray]) -> np.ndarray:
        return np.stack(by_year)[:, self.groups.region]

    @cached_property
    def units(self) -> Drivers:
        """One unit of each driver at a time."""
        return unit_drivers(self.norms, self.layout)

    @cached_property
    def loads(self) -> Drivers:
        """Each indicator per unit of each driver, before any new abatement measure."""
        return unit_loads(self.units, self.norms, self.layout)

    @cached_property
    def measure_policy(self) -> dict[str, np.ndarray]:
        """By instrument: planning year, one row for all regions, and measure."""
        return {
            name: np.stack([norms.measure_policy[name] for norms in self.ahead])[:, None]
            for name in self.norms.measure_policy
        }

    @cached_property
    def coupled_payment(self) -> dict[str, np.ndarray]:
        """DKK for a hectare of each ``crop`` and a head of each ``animal``, by planning year."""
        return {
            "crop": np.stack([norms.crop["payment"] for norms in self.ahead])[:, None],
            "animal": np.stack([norms.animal["payment"] for norms in self.ahead])[:, None],
        }

    @cached_property
    def liming(self) -> np.ndarray:
        """Tonnes of CO2 from the lime on a hectare of each crop."""
        tilled = self.norms.crop["arable"] * ~self.layout.is_fallow
        return self.norms.land_use.factor["liming"] * tilled

    @cached_property
    def lime_tax(self) -> np.ndarray:
        """DKK a hectare; the last axis is the crop."""
        return self._by_group([n.land_use.lime_tax for n in self.ahead])[..., None] * self.liming

    @cached_property
    def policy(self) -> dict[str, np.ndarray]:
        """By instrument."""
        return {i: self._by_group([n.policy[i] for n in self.ahead]) for i in self.norms.policy}

    @cached_property
    def tax(self) -> np.ndarray:
        """The last axis is the indicator. A subsidy for less fertiliser acts as a levy on it."""
        tax = self._by_group([norms.tax for norms in self.ahead])
        tax[..., MINERAL_NITROGEN] += self.fertiliser_subsidy
        return tax

    @cached_property
    def fertiliser_refund(self) -> np.ndarray:
        """DKK a hectare: that levy, given back on what each group used before the subsidy."""
        used = 0.0 if self.references is None else self.references.nitrogen
        return self.fertiliser_subsidy * used

    @cached_property
    def fertiliser_subsidy(self) -> np.ndarray:
        """DKK a kg of nitrogen, for the nitrous oxide that it gives in the soil.

        Manure counts as it does in the quota, so nothing is gained by using it in place of mineral
        nitrogen.
        """
        factor = self.norms.emission
        potentials = WarmingPotentials.of_report(int(factor["warming_report"]))
        tonnes = potentials.co2e(0.0, nitrous_oxide(1.0, factor["soil_nitrous_oxide"]))
        return self.national["fertiliser_subsidy"][:, None] * tonnes

    @cached_property
    def quota(self) -> dict[str, np.ndarray]:
        """By product, as a share of the base year's output. It is infinite where there is none."""
        return {p: self._by_group([n.quota[p] for n in self.ahead]) for p in self.norms.quota}

    @cached_property
    def cap(self) -> np.ndarray:
        """By planning year, territory and indicator."""
        level, cut = np.stack([norms.caps for norms in self.ahead], axis=1)
        if self.references is None:
            return level
        below = self.references.loads - cut * np.abs(self.references.loads)
        return np.where(cut > 0, np.minimum(level, below), level)

    @cached_property
    def export_limit(self) -> np.ndarray:
        """Head of young stock, by planning year and product."""
        lost = np.stack([norms.exports["cut"] for norms in self.ahead])
        if self.references is None:
            return np.full(lost.shape, np.inf)
        return np.where(lost > 0, (1 - lost) * self.references.exports, np.inf)

    @cached_property
    def national(self) -> dict[str, np.ndarray]:
        """The instruments for the whole country, by planning year."""
        return {i: np.array([n.national[i] for n in self.ahead]) for i in self.norms.national}

    @cached_property
    def area_payment(self) -> AreaPayment:
        """The payment by the hectare, after any ceiling and degression."""
        rate, spread = self.policy["area_payment"], self.norms.size_spread[self.groups.farm_type]
        lost = [
            payment_limits.withheld(in_year * self.farm_size, norms.national, spread)
            for in_year, norms in zip(rate, self.ahead, strict=True)
        ]
        return AreaPayment(*(rate * (1 - np.stack(lost, axis=1))))

    @cached_property
    def capital_price(self) -> CapitalPrice:
        """What houses, machinery and plants cost at this year's interest."""
        return capital_price(self.norms, self.before)

    @cached_property
    def as_built(self) -> Norms:
        """This year's norms, with houses at their mean price over the years that they last."""
        life = round(self.norms.capital["housing_life"]) or 1
        prices = self.house_prices or [self.norms.animal_capital]
        rise = np.sum(np.subtract(prices[-life:], prices[0]), axis=0)
        return self.norms.but(animal_capital=prices[0] + rise / life)

    @cached_property
    def catch_crops(self) -> CatchCrops:
        """Their room, costs and rules."""
        groups, room = self.groups, self.catch_crop_room
        table = {
            name: self._by_group([norms.catch_crop[name] for norms in self.ahead])[..., None]
            for name in self.norms.catch_crop
        }
        open_land = (groups.in_region @ groups.area @ room @ ~_DISPLACES)[groups.region, None]
        return CatchCrops(
            room=room,
            kept_share=np.minimum(ratio(table["base_area"], open_land), 1) * ~_DISPLACES,
            cost=np.where(_DISPLACES, table["displacing_cost"], table["cost"]),
            payment=table["payment"],
            requirement=table["requirement"][..., 0],
        )

    def emission_price(
        self, cap_price: np.ndarray, coast_price: np.ndarray | float = 0.0
    ) -> np.ndarray:
        """Taxes, plus the price of permits."""
        return self.tax + self.permit_price(cap_price, coast_price)

    def permit_price(self, cap_price: np.ndarray, coast_price: np.ndarray | float) -> np.ndarray:
        """The shadow price of every cap that covers the group, and of its quota at the coast."""
        price = self.groups.territories.for_groups(cap_price)
        price[..., LEACHED] += coast_price
        return price


def rears_young_stock(layout: Layout) -> np.ndarray:
    """By animal and product: one with no product of its own progresses by rearing more."""
    return np.outer(~layout.fed_for.any(axis=1), layout.is_young_stock)


def _expected_inputs(before: Norms, so_far: Sequence[Norms]) -> Norms:
    """This year's norms, at the input prices that farmers have come to expect.

    They know the price of fertiliser when they buy it.
    """
    weight = before.parameter["expectation_weight"]
    index, factor = before.input_price, before.factor_price
    for norms in so_far:
        index = index + weight * (norms.input_price - index)
        factor = {name: e + weight * (norms.factor_price[name] - e) for name, e in factor.items()}
    known = {name: so_far[-1].factor_price[name] for name in ("nitrogen", *NUTRIENTS)}
    return so_far[-1].but(input_price=index, factor_price=factor | known)


def _drift(base: Base, years: int) -> dict[str, np.ndarray]:
    run, gain = base.trends.elapsed(years), base.progress_gain
    crops = base.trends.harvest(years) * (1 + base.norms.crop_progress) ** run
    animals = (1 + base.norms.animal_progress) ** run
    return {"area": gain["area"] * (crops - 1), "animals": gain["animals"] * (animals - 1)}


def solve(
    year: int,
    assumptions: Assumptions,
    base: Base,
    last_expected_price: np.ndarray,
    last_situation: "Situation",
    last_market: Market,
    last_structure: Structure,
    last_retired: Retired,
    last_references: References,
) -> dict[str, Conditions]:
    """Look up the year's technology, its first news of prices, and the policy announced.

    The base year was observed, so later policy is news that arrives after it.
    """
    so_far = [assumptions.in_year[y] for y in range(base.year, year + 1)]
    since, paid = so_far[1:], so_far[-1]
    crop_level = np.prod([1 + norms.crop_progress for norms in since], axis=0)
    animal_level = np.prod([1 + norms.animal_progress for norms in since], axis=0)
    gain = np.where(rears_young_stock(base.layout), np.reshape(animal_level, (-1, 1)), 1.0)
    norms = _expected_inputs(base.norms, so_far).but(animal_output=paid.animal_output * gain)

    quoted = paid.world_price * np.where(paid.is_observed, 1.0, last_market.premium)
    surprise = quoted / last_expected_price[0] - 1
    years = range(year, year + HORIZON) if since else [year] * HORIZON
    pesticide_cut = np.array([assumptions.in_year[y].national["pesticide_cut"] for y in years])
    level = float(ratio(paid.emission["leaching"], base.norms.emission["leaching"]))
    is_cow = np.arange(len(base.layout.animals)) == base.layout.dairy_cows
    conditions = Conditions(
        layout=base.layout,
        groups=base.groups,
        before=base.norms,
        farm_size=last_structure.land / last_structure.holdings,
        house_prices=[own.animal_capital for own in so_far],
        references=last_references,
        pesticide_cut=pesticide_cut[:, None, None],
        pesticide_yield=pesticides.yield_left(base, pesticide_cut),
        years=np.array(years),
        ahead=[norms, *(assumptions.in_year[y] for y in years[1:])],
        paid=paid,
        leaching=base.leaching.times(level),
        catch_crop_room=assumptions.observed.catch_crop_room,
        land_use=land_account(paid.land_use, base.groups, last_structure.land, last_retired),
        crop_level=crop_level * base.trends.harvest(len(since)),
        animal_level=animal_level
        * np.where(is_cow, paid.milk_level[base.groups.region, None], 1.0),
        news=1 + norms.parameter["news_weight"] * surprise,
        bred_at=last_situation.price[0],
        drift=_drift(base, len(since)),
    )
    return {"conditions": conditions}
