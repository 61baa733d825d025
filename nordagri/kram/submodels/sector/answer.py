"""Reading the sector submodel's solution."""

import numpy as np

from nordagri.kram.inputs.schema.sets import LEACHED
from nordagri.kram.submodels.exchanges import Plan, Signals
from nordagri.kram.submodels.sector import coast, hidden_costs, land, loads, trade_rules
from nordagri.kram.submodels.sector.manure_agreements import left_with_the_land
from nordagri.kram.submodels.sector.objective import demand_slope
from nordagri.kram.submodels.sector.programme import SectorSolution
from nordagri.kram.submodels.sector.situation import Situation
from nordagri.kram.submodels.sector.symbols import VARIABLES
from nordagri.methods.balancing import ratio

# An interior-point answer is never quite zero, and a relative residual would magnify its noise.
_NO_PRICE = 1e-5  # DKK a unit
_NO_AMOUNT = 0.01  # t


def read(x: Situation, answer: SectorSolution) -> tuple[Signals, Plan]:
    """The signals for the other two submodels, and the rest of the plan."""
    layout, norms, fields = x.conditions.layout, x.conditions.norms, x.fields
    area, herd, sold, baled = (answer.level(n) for n in ("area", "animals", "sold", "baled"))
    internal = answer.price("feed_balance") + answer.price("young_stock_balance")

    def limit_price(name: str) -> np.ndarray:
        price = answer.price(name)
        return np.where(price > _NO_PRICE, price, 0.0)

    # A harvest is worth this year's price in part, and next year's for what goes into store.
    stored = norms.product["stored_share"]
    later = np.concatenate([internal[1:], np.broadcast_to(x.price[-1], internal[:1].shape)])
    worth = (1 - stored) * internal + stored * norms.parameter["discount_factor"] * later
    harvest = (area[0] * fields.crop_yield[0]) @ layout.harvested_as
    ploughed = area @ norms.crop["straw"] - baled
    signals = Signals(
        area=area,
        herd=herd,
        manure_bought=-answer.level("manure_sold"),
        straw_ploughed=np.where(ploughed > _NO_AMOUNT, ploughed, 0.0),
        fresh_roughage=((1 - stored) * harvest - sold[0]) @ layout.is_roughage,
        roughage_price=answer.price("roughage_need"),
        fodder_price=worth
        @ layout.harvested_as.T
        * layout.grows_roughage
        * (x.base.groups.area > 0),
        milk_quota_rent=limit_price("milk_quota"),
        beet_quota_rent=limit_price("beet_quota"),
        dressing_price=answer.price("dressing"),
        quota_levy_price=limit_price("nitrogen_quota"),
        cap_price=limit_price("emission_cap"),
        coast_price=limit_price("leaching_quota"),
    )

    levels = {name: answer.level(name) for name in VARIABLES}
    per_hectare, per_head = hidden_costs.value_of_size(x.base, x.hidden_costs, levels)
    manure_paid, haulage, hidden_cost = _costs(x, levels, answer.price("manure_trade"))
    # Idle land saves neither machinery nor overheads, so that part of its cost is money.
    idle_cost = x.hidden_costs["area"].cost_past_knee(area).clip(min=0).sum(axis=-1)
    extra_cover = levels["extra_catch_crop"]
    kept_cover = np.einsum("tgc,tgck->tgk", area, x.conditions.catch_crops.kept)
    phased, levy = answer.level("levy_phased"), x.conditions.policy["quota_levy"]
    required = answer.level("spread") @ norms.manure["required_utilisation"]
    wedges = trade_rules.wedges(x, answer, internal)
    field_loads, free_at_coast = land.field_loads(x, answer), coast.is_free(x) * signals.coast_price
    permit_price = x.conditions.permit_price(signals.cap_price, free_at_coast)
    beet = (area * fields.crop_yield)[..., layout.sugar_beet] / x.structure.land
    permits = (permit_price * field_loads).sum(axis=-1) + signals.beet_quota_rent * beet
    home_price = answer.price("trade") - wedges.at_border
    bought = answer.level("outside")
    outside = _outside_surplus(x, bought, home_price)
    own_fodder, on_manure = _own_fodder(x, outside, sold), left_with_the_land(x)
    with_the_land = (own_fodder + (on_manure * levels["spread"]).sum(axis=-1)) / x.structure.land
    return signals, Plan(
        fed=x.base.flows.ration_share * answer.level("roughage")[..., None] + answer.level("remix"),
        sold=sold,
        baled=baled,
        entrants=answer.level("entrants"),
        culled=answer.level("culled"),
        catch_crop=kept_cover + extra_cover,
        leached=loads.leached(x.conditions, x.rations, fields, area, herd, extra_cover),
        field_leaching=field_loads[..., LEACHED],
        family_hours=answer.level("family") + answer.level("family_last"),
        hired_hours=answer.level("hired"),
        nitrogen_quota=(area * fields.allowance).sum(axis=-1) - required,
        levy_paid=levy * (phased**2 / (2 * fields.levy_ramp) + answer.level("levy_full")),
        manure_paid=manure_paid + (on_manure * levels["manure_sold"]).sum(axis=-1),
        haulage=haulage,
        idle_cost=idle_cost,
        hidden_cost=hidden_cost - idle_cost,
        own_fodder=own_fodder,
        outside_surplus=outside * ~layout.is_roughage,
        export_rent=_export_rent(x, bought, home_price),
        outside_demand=bought,
        emergency=answer.level("emergency"),
        market_price=home_price,
        internal_price=internal,
        manure_price=answer.price("manure_trade"),
        land_rent=land.rent(x, answer, ploughed, per_hectare) + permits + with_the_land,
        permit_value=permits,
        rule_transfer=wedges.transfer,
        housing_return=(per_head - x.conditions.capital_price.house)
        * x.base.norms.response["housing_use"]
        + answer.price("housing"),
        levels=levels,
    )


def _costs(
    x: Situation, levels: dict[str, np.ndarray], manure_price: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """DKK by planning year and group: paid to neighbours for manure, for haulage, and hidden.

    The PMP terms of trade are haulage, and so are money. Those who hand on manure pay for carting
    it; what else that term gives or takes is in the price that neighbours agree on.
    """
    groups, fields, sold = x.base.groups, x.fields, levels["manure_sold"]
    cost = {
        name: curve.cost(levels[name]).reshape(*sold.shape[:2], -1).sum(axis=-1)
        for name, curve in x.hidden_costs.items()
    }
    manure, handed_on = cost.pop("manure_sold"), sold.clip(min=0).sum(axis=-1)
    carting = groups.share_out(groups.in_district @ manure.T, handed_on.T).T
    paid = manure - carting - (sold * manure_price[:, groups.district]).sum(axis=-1)
    haulage = carting + cost.pop("sold")
    bought = np.stack([fields.mineral_phosphorus, fields.mineral_potassium], axis=-1)
    in_the_field = (
        (levels["area"] * fields.dressing_cost).sum(axis=-1)
        + (fields.manure_spread * fields.spreading_strain).sum(axis=-1)
        + fields.overdressing_cost
        + (bought * fields.poorer_soil).sum(axis=-1)
    )
    return paid, haulage, in_the_field + sum(cost.values())


def _outside_surplus(x: Situation, bought: np.ndarray, price: np.ndarray) -> np.ndarray:
    """What outside buyers of fodder and young stock gain, above what the expected price gives."""
    slope, normal = demand_slope(x), x.base.flows.outside_demand
    return (x.price[:, None] - price) * bought - slope * (bought - normal) ** 2 / 2


def _export_rent(x: Situation, bought: np.ndarray, price: np.ndarray) -> np.ndarray:
    """Under a limit on exports, young stock fetches more abroad than traders pay for it at home."""
    abroad = x.price[:, None] - demand_slope(x) * (bought - x.base.flows.outside_demand)
    return (abroad - price) * bought * x.base.layout.is_young_stock


def _own_fodder(x: Situation, surplus: np.ndarray, sold: np.ndarray) -> np.ndarray:
    """Roughage that cattle do not eat stays on the farms that have it to spare.

    It is lost in the field or the store, or grazed by horses and sheep. So those farms are its
    buyers too, and a dearer tonne earns them nothing.
    """
    territories, spare = x.base.groups.territories, sold.clip(min=0) * x.base.layout.is_roughage
    return (spare * territories.for_groups(ratio(surplus, territories.total(spare)))).sum(axis=-1)
