"""Reading the sector submodel's solution."""

import numpy as np

from nordagri.kram.submodels.exchanges import Plan, Signals
from nordagri.kram.submodels.sector.programme import Answer
from nordagri.kram.submodels.sector.situation import Situation
from nordagri.methods.balancing import ratio

# An interior-point answer is never quite zero, and a relative residual would magnify its noise.
_NO_PRICE = 1e-5  # DKK a unit
_NO_AMOUNT = 0.01  # t


def read(x: Situation, answer: Answer) -> tuple[Signals, Plan]:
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
    # Past the product's whole price a rent steers nothing, and at a quota of zero it is arbitrary.
    milk_price = x.price[:, layout.milk, None]
    beet_price = (x.price @ layout.harvested_as[layout.sugar_beet])[:, None]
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
        milk_quota_rent=np.minimum(limit_price("milk_quota"), milk_price),
        beet_quota_rent=np.minimum(limit_price("beet_quota"), beet_price),
        cap_price=limit_price("emission_cap"),
    )

    # One more place lets the whole cost curve move out, and is worth its dual if housing binds.
    anchor = x.base.anchors["animals"]
    crowding = anchor.slope * (ratio(herd, x.scales["animals"]) ** 2 - anchor.level**2) / 2
    phased, levy = answer.level("levy_phased"), x.conditions.policy["quota_levy"]
    required = answer.level("spread") @ norms.manure["required_utilisation"]
    return signals, Plan(
        fed=x.base.flows.ration_share * answer.level("roughage")[..., None] + answer.level("remix"),
        sold=sold,
        baled=baled,
        entrants=answer.level("entrants"),
        culled=answer.level("culled"),
        hired_hours=answer.level("hired"),
        nitrogen_quota=(area * fields.allowance).sum(axis=-1) - required,
        levy_paid=levy * (phased**2 / (2 * fields.levy_ramp) + answer.level("levy_full")),
        outside_demand=answer.level("outside"),
        emergency=answer.level("emergency"),
        market_price=answer.price("trade"),
        internal_price=internal,
        manure_price=answer.price("manure_trade"),
        land_rent=answer.price("land"),
        housing_return=ratio(crowding, x.base.structure.housing) + answer.price("housing"),
    )
