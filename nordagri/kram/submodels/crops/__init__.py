"""The crop submodel: manure and mineral fertiliser on a crop plan, and the yields they give."""

import numpy as np

from nordagri.kram.base_year.fitted import Base
from nordagri.kram.inputs.layout import year_before
from nordagri.kram.submodels.abatement import Abatement
from nordagri.kram.submodels.accounts.environment import Drivers
from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.crops import fertiliser
from nordagri.kram.submodels.exchanges import Fields, Rations, Stocks, Structure
from nordagri.methods.balancing import ratio

_LEAST_PRICE = 1.0  # DKK/t; keeps the problem strictly convex when a crop is worthless
_LEAST_RESPONSE = 0.05  # kg/ha per DKK/kg; a farm at all its ceilings has none


def _relative_yield(nitrogen: np.ndarray, crop: dict[str, np.ndarray]) -> np.ndarray:
    """Yield over the yield at the norm: 1 - a·r - b·r², with r the share of the norm lacking."""
    lacking = ratio(crop["nitrogen_norm"] - nitrogen, crop["nitrogen_norm"])
    return 1 - crop["response_linear"] * lacking - crop["response_quadratic"] * lacking**2


def _credit_value(
    farms: fertiliser.Farms, choice: fertiliser.Choice, value: np.ndarray, quota_price: np.ndarray
) -> np.ndarray:
    """DKK for a kg left in the soil: what the cheapest kg would cost, or else what it yields."""
    dressed = value[:, None] + farms.dressing_slope * choice.dressing
    manure = np.where(farms.efficiency > 0, ratio(dressed, farms.efficiency), np.inf)
    source = np.minimum((farms.price + quota_price)[:, None], manure)
    return np.minimum(source, farms.first_value) * np.minimum(farms.room, 1)


def _year_after(values: np.ndarray) -> np.ndarray:
    return np.concatenate([values[1:], values[-1:]])


def solve(
    conditions: Conditions,
    base: Base,
    abatement: Abatement,
    rations: Rations,
    area: np.ndarray,
    herd: np.ndarray,
    manure_bought: np.ndarray,
    straw_ploughed: np.ndarray,
    fodder_price: np.ndarray,
    beet_quota_rent: np.ndarray,
    cap_price: np.ndarray,
    dressing_price: np.ndarray | None,
    quota_levy_price: np.ndarray,
    last_expected_price: np.ndarray,
    last_structure: Structure,
    last_stocks: Stocks,
) -> dict[str, Fields]:
    """Spread all manure and buy fertiliser for the best margin, in each of three years.

    With no ``dressing_price``, the submodel runs alone and the manure trade is fixed.
    """
    layout = conditions.layout
    price = (last_expected_price @ layout.harvested_as.T)[:, None]
    price = np.where(layout.grows_roughage, fodder_price, price)
    price[..., layout.sugar_beet] -= beet_quota_rent
    # An early pass may have planned to sell more manure than the new rations give.
    manure = (np.einsum("tga,tgam->tgm", herd, rations.manure) + manure_bought).clip(min=0)
    plan = CropPlan(
        conditions,
        last_structure,
        area,
        year_before(last_stocks.area, area),
        year_before(last_stocks.straw_ploughed, straw_ploughed),
        manure,
    )
    trade = None
    if dressing_price is not None:
        trade = plan.trade(
            base.anchors["manure_sold"].slope, base.groups.land, dressing_price, quota_levy_price
        )
    charge = abatement.charges(conditions.emission_price(cap_price))
    return {"fields": plan.fertilise(base.norm_yield, price, charge, trade)}


class CropPlan:
    """Hectares and manure by planning year and group, with the effects of the year before."""

    def __init__(
        self,
        conditions: Conditions,
        structure: Structure,
        area: np.ndarray,
        earlier_area: np.ndarray,
        earlier_straw: np.ndarray,
        manure: np.ndarray,
    ) -> None:
        norms, crop = conditions.norms, conditions.norms.crop
        self.conditions, self.area, self.manure = conditions, area, manure
        self.land = np.broadcast_to(structure.land, area.shape[:2])

        # Last year's crops and straw leave nitrogen, and cereals after cereals yield less.
        left = earlier_area @ (crop["precrop_nitrogen"] * crop["ploughed_share"]) / self.land
        from_straw = earlier_straw * norms.parameter["straw_credit"] / self.land
        self.credit = np.minimum((left + from_straw)[..., None], crop["nitrogen_norm"])
        after_cereal = earlier_area @ conditions.layout.is_cereal / self.land
        self.yield_factor = conditions.crop_level * (
            1 - crop["depression"] * after_cereal[..., None]
        )

        norm = crop["nitrogen_norm"] * (1 - conditions.policy["quota_cut"][..., None])
        self.allowance = (norm - left[..., None]).clip(min=0)
        distance = norms.parameter["field_distance"] * np.sqrt(structure.land / structure.holdings)
        per_tonne = norms.spreading["cost"] + np.outer(distance, norms.manure["haulage"])[..., None]
        self.spreading_cost = per_tonne / norms.manure["nitrogen_content"][:, None]

    def farms(self, top_yield: np.ndarray, price: np.ndarray, charge: Drivers) -> fertiliser.Farms:
        """Each group's nitrogen problem in each planning year."""
        conditions, norms, crop = self.conditions, self.conditions.norms, self.conditions.norms.crop
        parameter = norms.parameter
        revenue = np.maximum(price - charge.harvest, _LEAST_PRICE) * top_yield
        norm = np.where(crop["nitrogen_norm"] > 0, crop["nitrogen_norm"], 1.0)
        room = crop["nitrogen_norm"] - self.credit
        bend = np.maximum(2 * crop["response_quadratic"] * revenue / norm**2, 1e-9)
        share, manure = self.area / self.land[..., None], self.manure / self.land[..., None]
        mean_norm = np.maximum(share @ crop["nitrogen_norm"], 1.0)
        first_value = crop["response_linear"] * revenue / norm + bend * room

        leaching, per_kg = conditions.leaching, charge.leached[..., None]
        first_value = first_value - per_kg * leaching.slope(self.credit)
        bend = bend + 2 * per_kg * leaching.quadratic
        organic = (charge.leached * leaching.manure)[..., None, None]

        def each(values: np.ndarray | float, *tail: int) -> np.ndarray:
            return np.broadcast_to(values, (*self.land.shape, *tail)).reshape(-1, *tail)

        crops, pairs = len(norm), norms.spreading["cost"].shape
        return fertiliser.Farms(
            share=each(share, crops),
            room=each(room, crops),
            first_value=each(first_value, crops),
            bend=each(bend, crops),
            efficiency=each(crop["manure_efficiency"] * (crop["nitrogen_norm"] > 0), crops),
            dressing_slope=each(parameter["dressing_cost"] / norm, crops),
            manure=each(manure, pairs[0]),
            utilisation=each(norms.spreading["utilisation"] * norms.spreading["allowed"], *pairs),
            cost=each(self.spreading_cost + charge.manure + organic, *pairs),
            price=each(norms.factor_price["nitrogen"] + charge.mineral_nitrogen),
            quota=each(
                (share * self.allowance).sum(axis=-1)
                - manure @ norms.manure["required_utilisation"]
            ),
            levy=each(conditions.policy["quota_levy"]),
            ramp=each(parameter["levy_ramp"] * mean_norm),
            technique_spread=each(parameter["technique_spread"]),
            overdressing_cost=each(
                parameter["overdressing_cost"] + charge.leached * leaching.overdressing
            ),
            overdressing_slope=each(mean_norm / parameter["overdressing_cost"]),
        )

    def trade(
        self, slope: np.ndarray, land: np.ndarray, value: np.ndarray, quota_price: np.ndarray
    ) -> fertiliser.Trade:
        """The manure trade around these prices, from its base-year cost ``slope`` and ``land``."""
        norms, gives = self.conditions.norms, ratio(1, slope * land[:, None])
        allowed, required = norms.spreading["allowed"], norms.manure["required_utilisation"]
        used = (allowed * norms.spreading["utilisation"]).sum(axis=1) / allowed.sum(axis=1)
        slopes = (gives @ pair for pair in (used**2, used * required, required**2))
        parts = np.broadcast_arrays(value, quota_price, *slopes)
        return fertiliser.Trade(*(part.ravel() for part in parts))

    def fertilise(
        self,
        norm_yield: np.ndarray,
        price: np.ndarray,
        charge: Drivers,
        trade: fertiliser.Trade | None = None,
    ) -> Fields:
        """The best use of fertiliser, and how it would respond to a small change."""
        conditions, norms, land = self.conditions, self.conditions.norms, self.land
        top_yield = norm_yield * self.yield_factor
        farms = self.farms(top_yield, price, charge)
        fixed = fertiliser.Trade(farms.price / 2, *np.zeros((4, land.size)))
        value, quota_price = fertiliser.optimum(farms, trade or fixed)
        choice = fertiliser.choose(farms, value, quota_price)

        def by_group(values: np.ndarray) -> np.ndarray:
            return values.reshape(*land.shape, *values.shape[1:])

        nitrogen = self.credit + by_group(choice.mineral + farms.efficiency * choice.dressing)
        crop_yield = top_yield * _relative_yield(nitrogen, norms.crop).clip(min=0)
        shares, share = by_group(choice.technique_share), by_group(farms.share)
        leaching, over = conditions.leaching, choice.overdressing
        gives = share * by_group((farms.room > 0) / farms.bend)
        takes = np.maximum(choice.takes, _LEAST_RESPONSE)

        # What last year's crops left is worth. The sector submodel needs it to plan a rotation.
        credit = (share * by_group(_credit_value(farms, choice, value, quota_price))).sum(axis=-1)
        in_quota = (share * np.minimum(self.allowance, 1)).sum(axis=-1)
        net_price = price - charge.harvest
        lost = ratio(norms.crop["depression"] * conditions.crop_level, self.yield_factor)

        def lacking(nutrient: str) -> np.ndarray:
            need = self.area @ norms.crop[f"{nutrient}_need"]
            return (need - self.manure @ norms.manure[nutrient]).clip(min=0)

        return Fields(
            crop_yield=crop_yield,
            utilised_nitrogen=nitrogen,
            mineral_nitrogen=by_group(choice.mineral),
            dressing=by_group(choice.dressing),
            dressing_cost=by_group(farms.dressing_slope * choice.dressing**2 / 2),
            allowance=self.allowance,
            leaching=leaching.at(nitrogen)
            - (conditions.catch_crops.kept * leaching.cut[:, None]).sum(axis=-1),
            manure_spread=self.manure,
            technique_share=shares,
            utilisation=(shares * norms.spreading["utilisation"]).sum(axis=-1),
            spreading_cost=(shares * self.spreading_cost).sum(axis=-1),
            spreading_strain=norms.parameter["technique_spread"] * (shares**2).sum(axis=-1) / 2,
            mineral_phosphorus=lacking("phosphorus"),
            mineral_potassium=lacking("potassium"),
            overdressing=by_group(over) * land,
            overdressing_cost=by_group(
                norms.parameter["overdressing_cost"] * over
                + over**2 / (2 * farms.overdressing_slope)
            )
            * land,
            levy_ramp=by_group(farms.ramp) * land,
            dressing_value=by_group(value),
            dressing_response=by_group(takes) * land,
            displacement=by_group(choice.saves / takes),
            quota_price=by_group(quota_price),
            mineral_response=by_group(np.maximum(choice.mineral_response, _LEAST_RESPONSE)) * land,
            marginal_leaching=ratio(
                (gives * leaching.slope(nitrogen)).sum(axis=-1), gives.sum(axis=-1)
            ),
            precrop_value=_year_after(credit - by_group(quota_price) * in_quota),
            straw_value=_year_after(credit),
            cereal_loss=_year_after((share * net_price * crop_yield * lost).sum(axis=-1)),
        )

    def calibrate(
        self, observed: np.ndarray, price: np.ndarray, charge: Drivers, start: np.ndarray
    ) -> tuple[np.ndarray, Fields]:
        """The yields at the norm for which the best fertilising gives the observed yields."""
        norm_yield = start.copy()
        for _ in range(50):
            fields = self.fertilise(norm_yield, price, charge)
            if np.allclose(fields.crop_yield[0], observed, rtol=1e-9, atol=0):
                break
            norm_yield *= ratio(observed, fields.crop_yield[0])
        return norm_yield, fields
