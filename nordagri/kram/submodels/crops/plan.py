"""A crop plan, and the yields that it gives when it is fertilised for the best margin.

With ``N`` kg of utilised nitrogen a hectare, and ``r = 1 - N / norm``, a crop yields

    norm_yield * progress * (1 - depression * last year's share of cereals) * (1 - a r - b r²)

``N`` is a credit from last year's crops and straw, plus mineral nitrogen, plus the crop's
efficiency times its dressing of manure. It may not exceed the norm (boxes A1, A3 and A6). A cut
in pesticides lowers the whole curve.
"""

import numpy as np

from nordagri.core.errors import InputError
from nordagri.kram.submodels.accounts.environment import Drivers
from nordagri.kram.submodels.conditions import Conditions
from nordagri.kram.submodels.crops import fertiliser
from nordagri.kram.submodels.crops.fertiliser import Choice, ManureTrade, NitrogenProblem
from nordagri.kram.submodels.exchanges import Fields, Structure
from nordagri.kram.submodels.soil_reserves import NUTRIENTS, drawn_on
from nordagri.methods.balancing import ratio

_LEAST_PRICE = 1.0  # DKK/t; keeps the problem strictly convex when a crop is worthless
_LEAST_RESPONSE = 0.05  # kg/ha per DKK/kg; a farm at all its ceilings has none
_CALIBRATION_PASSES = 200


def relative_yield(nitrogen: np.ndarray, crop: dict[str, np.ndarray]) -> np.ndarray:
    """Yield over the yield at the norm: 1 - a·r - b·r², with r the share of the norm lacking."""
    lacking = ratio(crop["nitrogen_norm"] - nitrogen, crop["nitrogen_norm"])
    return 1 - crop["response_linear"] * lacking - crop["response_quadratic"] * lacking**2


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
        self.after_cereal_factor = 1 - crop["depression"] * after_cereal[..., None]
        level = conditions.crop_level * conditions.pesticide_yield
        self.yield_factor = level * self.after_cereal_factor

        norm = crop["nitrogen_norm"] * (1 - conditions.policy["quota_cut"][..., None])
        self.allowance = (norm - left[..., None]).clip(min=0)
        distance = norms.parameter["field_distance"] * np.sqrt(structure.land / structure.holdings)
        per_tonne = norms.spreading["cost"] + np.outer(distance, norms.manure["haulage"])[..., None]
        self.spreading_cost = per_tonne / norms.manure["nitrogen_content"][:, None]

    def fertilise(
        self,
        norm_yield: np.ndarray,
        price: np.ndarray,
        charge: Drivers,
        trade: ManureTrade | None = None,
    ) -> Fields:
        """The best use of fertiliser at these crop prices and charges, and what it yields."""
        conditions, norms, land = self.conditions, self.conditions.norms, self.land
        top_yield, net_price = norm_yield * self.yield_factor, price - charge.harvest
        farms = self._problem(np.maximum(net_price, _LEAST_PRICE) * top_yield, charge)
        no_trade = ManureTrade(farms.price / 2, *np.zeros((4, land.size)))
        value, quota_price = fertiliser.optimum(farms, trade or no_trade)
        choice, by_group = fertiliser.choose(farms, value, quota_price), self._by_group

        nitrogen = self.credit + by_group(choice.mineral + farms.efficiency * choice.dressing)
        crop_yield = top_yield * relative_yield(nitrogen, norms.crop).clip(min=0)
        caught = (conditions.catch_crops.kept * conditions.leaching.cut[:, None]).sum(axis=-1)
        credit_value = _credit_value(farms, choice, value, quota_price)
        return Fields(
            crop_yield=crop_yield,
            utilised_nitrogen=nitrogen,
            mineral_nitrogen=by_group(choice.mineral),
            allowance=self.allowance,
            leaching=conditions.leaching.at(nitrogen) - caught,
            dressing_value=by_group(value),
            quota_price=by_group(quota_price),
            levy_ramp=by_group(farms.ramp) * land,
            **self._nutrients(np.broadcast_to(charge.mineral_phosphorus, land.shape)),
            **self._manure_use(farms, choice),
            **self._slopes(farms, choice, nitrogen),
            **self._for_next_year(credit_value, quota_price, net_price * crop_yield),
        )

    def _problem(self, revenue: np.ndarray, charge: Drivers) -> NitrogenProblem:
        """Each group's problem in each planning year, given each crop's revenue at its norm."""
        conditions, norms, crop = self.conditions, self.conditions.norms, self.conditions.norms.crop
        parameter, leaching = norms.parameter, conditions.leaching
        norm = np.where(crop["nitrogen_norm"] > 0, crop["nitrogen_norm"], 1.0)
        room = crop["nitrogen_norm"] - self.credit
        share, manure = self.area / self.land[..., None], self.manure / self.land[..., None]
        mean_norm = np.maximum(share @ crop["nitrogen_norm"], 1.0)

        # A kg of nitrogen earns the slope of the yield curve, and pays for the part that leaches.
        value_slope = np.maximum(2 * crop["response_quadratic"] * revenue / norm**2, 1e-9)
        first_value = crop["response_linear"] * revenue / norm + value_slope * room
        on_leaching = charge.leached[..., None]
        first_value = first_value - on_leaching * leaching.slope(self.credit)
        value_slope = value_slope + 2 * on_leaching * leaching.quadratic
        on_organic_nitrogen = (charge.leached * leaching.manure)[..., None, None]

        # Manure uses up part of the quota, whatever the crops get from it.
        allowed = (share * self.allowance).sum(axis=-1)
        quota = allowed - manure @ norms.manure["required_utilisation"]

        def each(values: np.ndarray | float, *tail: int) -> np.ndarray:
            return np.broadcast_to(values, (*self.land.shape, *tail)).reshape(-1, *tail)

        crops, (manures, techniques) = len(norm), norms.spreading["cost"].shape
        utilisation = norms.spreading["utilisation"] * norms.spreading["allowed"]
        spreading_cost = self.spreading_cost + charge.manure + on_organic_nitrogen
        return NitrogenProblem(
            share=each(share, crops),
            room=each(room, crops),
            first_value=each(first_value, crops),
            value_slope=each(value_slope, crops),
            efficiency=each(crop["manure_efficiency"] * (crop["nitrogen_norm"] > 0), crops),
            dressing_slope=each(parameter["dressing_cost"] / norm, crops),
            manure=each(manure, manures),
            utilisation=each(utilisation, manures, techniques),
            cost=each(spreading_cost, manures, techniques),
            price=each(norms.factor_price["nitrogen"] + charge.mineral_nitrogen),
            quota=each(quota),
            levy=each(conditions.policy["quota_levy"]),
            ramp=each(parameter["levy_ramp"] * mean_norm),
            technique_spread=each(parameter["technique_spread"]),
            overdressing_cost=each(
                parameter["overdressing_cost"] + charge.leached * leaching.overdressing
            ),
            overdressing_response=each(mean_norm / parameter["overdressing_cost"]),
        )

    def _by_group(self, by_farm: np.ndarray) -> np.ndarray:
        """The problem's one axis of farms, as planning year and group."""
        return by_farm.reshape(*self.land.shape, *by_farm.shape[1:])

    def _nutrients(self, on_phosphorus: np.ndarray) -> dict[str, np.ndarray]:
        """Phosphorus and potassium: a share of the need that manure does not meet is bought."""
        norms, before = self.conditions.norms, self.conditions.before
        soil = drawn_on(self.conditions.paid, before, on_phosphorus)
        phosphorus, potassium = (
            soil.bought_share[..., n]
            * (self.area @ norms.crop[f"{name}_need"] - self.manure @ norms.manure[name]).clip(0)
            for n, name in enumerate(NUTRIENTS)
        )
        price = norms.factor_price["phosphorus"] + on_phosphorus
        return {
            "mineral_phosphorus": phosphorus,
            "mineral_potassium": potassium,
            "bought_share": soil.bought_share,
            "poorer_soil": soil.cost,
            "phosphorus_response": before.parameter["nutrient_elasticity"] * phosphorus / price,
        }

    def _manure_use(self, farms: NitrogenProblem, choice: Choice) -> dict[str, np.ndarray]:
        """Where and how manure is spread, and what that costs."""
        norms, by_group, over = self.conditions.norms, self._by_group, choice.overdressing
        shares = by_group(choice.technique_share)
        penalty = norms.parameter["overdressing_cost"] + over / (2 * farms.overdressing_response)
        return {
            "manure_spread": self.manure,
            "dressing": by_group(choice.dressing),
            "dressing_cost": by_group(farms.dressing_slope * choice.dressing**2 / 2),
            "technique_share": shares,
            "utilisation": (shares * norms.spreading["utilisation"]).sum(axis=-1),
            "spreading_cost": (shares * self.spreading_cost).sum(axis=-1),
            "spreading_strain": norms.parameter["technique_spread"] * (shares**2).sum(axis=-1) / 2,
            "overdressing": by_group(over) * self.land,
            "overdressing_cost": by_group(penalty * over) * self.land,
        }

    def _slopes(
        self, farms: NitrogenProblem, choice: Choice, nitrogen: np.ndarray
    ) -> dict[str, np.ndarray]:
        """How the choice would answer a small change of price, for the sector programme."""
        by_group = self._by_group
        dressing = np.maximum(choice.dressing_response, _LEAST_RESPONSE)
        mineral = np.maximum(choice.mineral_response, _LEAST_RESPONSE)
        by_crop = by_group(farms.share * (farms.room > 0) / farms.value_slope)
        leached = by_crop * self.conditions.leaching.slope(nitrogen)
        return {
            "dressing_response": by_group(dressing) * self.land,
            "displacement": by_group(choice.mineral_saved / dressing),
            "mineral_response": by_group(mineral) * self.land,
            "marginal_leaching": ratio(leached.sum(axis=-1), by_crop.sum(axis=-1)),
        }

    def _for_next_year(
        self, credit_value: np.ndarray, quota_price: np.ndarray, revenue: np.ndarray
    ) -> dict[str, np.ndarray]:
        """What a year's crops are worth to the next, so that the sector can plan a rotation.

        A pre-crop's nitrogen comes off next year's quota, and that of straw does not.
        """
        conditions, share = self.conditions, self.area / self.land[..., None]
        credit = (share * self._by_group(credit_value)).sum(axis=-1)
        has_allowance = np.minimum(self.allowance, 1)  # fades over the last kg, so as not to jump
        in_quota = (share * has_allowance).sum(axis=-1)
        lost = conditions.norms.crop["depression"] / self.after_cereal_factor
        return {
            "precrop_value": _year_after(credit - self._by_group(quota_price) * in_quota),
            "straw_value": _year_after(credit),
            "cereal_loss": _year_after((share * revenue * lost).sum(axis=-1)),
        }

    def trade(
        self, slope: np.ndarray, land: np.ndarray, value: np.ndarray, quota_price: np.ndarray
    ) -> ManureTrade:
        """The manure trade around these prices, from its base-year cost ``slope`` and ``land``."""
        norms, response = self.conditions.norms, ratio(1, slope * land[:, None])
        allowed, required = norms.spreading["allowed"], norms.manure["required_utilisation"]
        used = (allowed * norms.spreading["utilisation"]).sum(axis=1) / allowed.sum(axis=1)
        slopes = (response @ pair for pair in (used**2, used * required, required**2))
        parts = np.broadcast_arrays(value, quota_price, *slopes)
        return ManureTrade(*(part.ravel() for part in parts))

    def calibrate(
        self, observed: np.ndarray, price: np.ndarray, charge: Drivers, start: np.ndarray
    ) -> tuple[np.ndarray, Fields]:
        """The yields at the norm for which the best fertilising gives the observed yields."""
        norm_yield, damping, last_gap = start.copy(), np.ones(start.shape), np.zeros(start.shape)
        for _ in range(_CALIBRATION_PASSES):
            fields = self.fertilise(norm_yield, price, charge)
            found = fields.crop_yield[0]
            if np.allclose(found, observed, rtol=1e-9, atol=0):
                return norm_yield, fields
            # With dear nitrogen a better crop gets much more of it, and a full step overshoots.
            gap = np.where(found > 0, ratio(observed, found), np.where(observed > 0, 2.0, 1.0)) - 1
            damping[(gap * last_gap < 0) & (np.abs(gap) > np.abs(last_gap) / 2)] /= 2
            norm_yield *= (1 + gap) ** damping
            last_gap = gap
        g, c = np.unravel_index(np.abs(last_gap).argmax(), last_gap.shape)
        raise InputError(
            f"the yield of {self.conditions.layout.crops.labels[c]} in "
            f"{self.conditions.groups.labels[g]} cannot be calibrated: at the base year's prices "
            "of the crop and of nitrogen, its yield curve does not give the observed yield"
        )


def _credit_value(
    farms: NitrogenProblem, choice: Choice, value: np.ndarray, quota_price: np.ndarray
) -> np.ndarray:
    """DKK for a kg left in the soil: what the cheapest kg would cost, or else what it yields."""
    dressed = value[:, None] + farms.dressing_slope * choice.dressing
    manure = np.where(farms.efficiency > 0, ratio(dressed, farms.efficiency), np.inf)
    source = np.minimum((farms.price + quota_price)[:, None], manure)
    has_room = np.minimum(farms.room, 1)  # fades over the last kg, so as not to jump
    return np.minimum(source, farms.first_value) * has_room


def _year_after(values: np.ndarray) -> np.ndarray:
    return np.concatenate([values[1:], values[-1:]])
