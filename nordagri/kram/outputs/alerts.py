"""What is said beside an answer whose results rest on one of KRAM's known weaknesses."""

from collections.abc import Mapping, Sequence

from nordagri.core.language import message
from nordagri.core.page import Alert, Topic
from nordagri.core.scenario import Change
from nordagri.kram.levers import FERTILISERS

_MUCH = 0.25  # of what farms gain or lose


def _home_buyers_lose_much(change: Mapping[str, float]) -> bool:
    lost, farms = -change.get("buyers_surplus:home", 0), change.get("welfare:producer_surplus", 0)
    return change.get("price:grass", 0) > 0 and lost > _MUCH * abs(farms)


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


ALERTS = (
    Alert(
        "animals:pigs",
        0.2,
        lambda _: message(
            "Manure is valued at the price of fertiliser here, so herds grow when fertiliser is "
            "dear and shrink when it is cheap. That response, and its emissions, are probably "
            "overstated, and livestock farms get too little of the gain or loss."
        ),
        about=(
            Topic("factor_price", {"factor": FERTILISERS}),
            Topic("tax", {"indicator": "mineral_nitrogen"}),
        ),
    ),
    Alert(
        "price:grass",
        5,
        lambda percent: message(
            "Grass is {percent:.0f} % dearer, and what buyers lose includes fodder that is assumed "
            "to be sold outside farming. If farms are its real buyers, they do worse than shown, "
            "buyers do better, and the land rent is too high.",
            percent=percent,
        ),
        when=_home_buyers_lose_much,
    ),
    Alert(
        "production:pork",
        2,
        lambda _: message(
            "Pig herds answer a price within the year here, but mating to slaughter takes about "
            "ten months. So pork and its emissions move too much in the first year of a passing "
            "price, and too little in the year after it."
        ),
        about=(Topic(("world_price", "input_price")),),
        if_passing=True,
    ),
    Alert(
        "land_rent:average",
        10,
        lambda percent: message(
            "The land rent moves by {percent:+.0f} % for a passing change, and tenants pay the new "
            "rent at once. Real leases run for years, so landlords take too much of the gain or "
            "loss here, and the operating result too little.",
            percent=percent,
        ),
        if_passing=True,
    ),
)
