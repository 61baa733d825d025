"""What is said beside an answer whose results rest on one of KRAM's known weaknesses."""

from collections.abc import Mapping, Sequence

from nordagri.core.language import message
from nordagri.core.page import Alert, Topic
from nordagri.core.scenario import Change


def above_the_tax(cost: float, changes: Sequence[Change]) -> str:
    """Nobody cuts a tonne that costs more than the tax, so a higher mean is the accounts' error."""
    rates: dict[str, float] = {}
    for change in changes:
        if change.table == "tax" and change.set is not None:
            rows = str(change.where)
            rates[rows] = max(rates.get(rows, 0), change.operation[1])
        elif change.lever != "livestock_deduction":
            return ""
    if not rates or cost <= sum(rates.values()):
        return ""
    return message(
        "No cost for each tonne is given, since it comes out above the tax. The net cost is a "
        "small difference between large sums, and is probably too high."
    )


def _rent_rises(change: Mapping[str, float]) -> bool:
    return change.get("land_rent:average", 0) > 0


def _buyers_bear_much(change: Mapping[str, float]) -> bool:
    """Beside what all lose together, and beside what farms gain or lose."""
    total = sum(value for result, value in change.items() if result.startswith("welfare:"))
    farms = abs(change.get("welfare:producer_surplus", 0))
    return change.get("welfare:consumer_surplus", 0) < min(total / 3, -farms / 4, -1)


def _result_falls(change: Mapping[str, float]) -> bool:
    return change.get("operating_result:total", 0) < 0


ALERTS = (
    Alert(
        "operating_result:total",
        70,
        lambda _: message(
            "A loss of this size takes most of what farms have left for their own work. No farm "
            "goes bankrupt here, so more would close, and herds would fall further, than is shown."
        ),
        when=_result_falls,
    ),
    Alert(
        "emissions:co2e",
        0,
        lambda _: message(
            "Buyers lose because less Danish output raises its price. That rests on an assumed "
            "export demand. If prices stayed as they are, farms would bear that part too."
        ),
        unless=("world_price", "consumption_tax", "observed_price", "export_policy", "weather"),
        when=_buyers_bear_much,
    ),
    Alert(
        "land_rent:average",
        5,
        lambda percent: message(
            "The land rent, which moves by {percent:+.0f} %, is what farmers expect a hectare to "
            "earn in that year. Leases follow it over some years, so tenants pay little of a "
            "passing change, and the price of land would move far less.",
            percent=percent,
        ),
        if_passing=True,
    ),
    Alert(
        "land_rent:average",
        0.3,
        lambda _: message(
            "Tighter norms make a hectare yield less, but they also make land scarcer, since "
            "livestock farms need more of it for their fodder and manure. So the land rent need "
            "not fall, and those who keep animals bear more of the cost."
        ),
        about=(Topic("policy", {"instrument": "quota_cut"}),),
        when=_rent_rises,
    ),
)
