"""KRAM's levers for nitrogen at the coast. Each of them spreads the farms over catchments."""

from collections.abc import Iterator
from functools import partial

from nordagri.core.inputs import Inputs
from nordagri.core.page import Caveat, Lever, Topic
from nordagri.core.scenario import Change
from nordagri.kram.inputs.catchments import POLICY_TABLES, WITH_CATCHMENTS

_FARMS, _STATE, _BUYERS = ("farms",), ("the state",), ("buyers",)
_AT_COAST, _PRICE, _SURPLUS = (
    "nitrogen:at_coast",
    "coastal_price:last_kg",
    "welfare:producer_surplus",
)
_A_TARGET = {"coastal_target": 50}


def few_catchments(inputs: Inputs) -> Iterator[Change]:
    """A spreading that is quick to solve, in which each region drains to its largest catchment."""
    land = inputs.table("catchment_land")
    labels = land.labels("catchment")
    kept = {labels[c] for c in land.array()[..., 0].argmax(axis=0)}
    others = {"catchment": tuple(label for label in labels if label not in kept)}
    yield WITH_CATCHMENTS
    yield from (Change(name, others, remove=True) for name in ("catchment_land", "catchment_load"))
    yield Change("coastal_parameter", {"parameter": "smallest_piece"}, set=land.array().max())


_lever = partial(
    Lever,
    table="coastal_policy",
    operation="set",
    low=0,
    group="The coast",
    checked_on=few_catchments,
)

# fmt: off
COASTAL_LEVERS = (
    _lever(
        "Coastal targets for nitrogen", where={"instrument": "target"},
        name="coastal_target", high=150, start=0, scale=0.01, unit="% of the official need",
        meaning="Each fjord's and coast's load of nitrogen must be so far below the base's. "
        "Farms get free quotas, and bear most of the cost of all but the smallest cuts.",
        lowers=(_AT_COAST, "emissions:total"), raises=(_PRICE,), shared_by=(*_FARMS, *_BUYERS),
    ),
    _lever(
        "Levy on nitrogen at the coast", where={"instrument": "levy"},
        name="coastal_levy", high=500, start=0, unit="DKK/kg N",
        meaning="A tax on each kg that reaches the coast from farms. "
        "Where there is a target, it is paid only on the load above it.",
        lowers=(_AT_COAST,), paid_by=_FARMS, benefits=_STATE,
    ),
    _lever(
        "Compensation for the coastal policy", where={"instrument": "compensation"},
        name="coastal_compensation", high=100, start=0, scale=0.01, needs=_A_TARGET,
        meaning="The share of what the farms in each catchment lose that the state pays back.",
        raises=(_SURPLUS, "income:total"), paid_by=_STATE,
    ),
    _lever(
        "Trade in coastal quota", where={"instrument": "trade"},
        name="coastal_trade", high=100, start=100, scale=0.01, needs=_A_TARGET,
        meaning="The share of its load that a farm may trade with others in its catchment. "
        "With none, all farms there must cut by the same share.",
        lowers=(_PRICE,), benefits=_FARMS,
    ),
    _lever(
        "Wetlands that count", where={"instrument": "wetlands"},
        name="coastal_wetlands", high=100, start=100, scale=0.01, needs=_A_TARGET,
        meaning="The share of the sketched nitrogen wetlands and mini-wetlands that may be built "
        "to meet a target.",
        raises=("wetlands:total",), lowers=(_PRICE,), benefits=_FARMS,
    ),
)
# fmt: on

COASTAL_TOPIC = Topic(
    POLICY_TABLES,
    lead=(_AT_COAST, _PRICE, "emissions:total"),
    maps=(_SURPLUS, _PRICE, "land_taken_out:share"),
    caveats=(
        Caveat(
            "Retention is calibrated to each catchment's load, and its spread is assumed. Cuts are "
            "made where they cost least, and not by the quota model that starts in 2027.",
            ("nitrogen", "coastal_price"),
        ),
        Caveat(
            "Wetlands and lowland are ready a year after they are chosen, at assumed costs. "
            "Real projects take longer, and not all that are sketched can be built.",
            ("wetlands", "land_retired", "welfare"),
        ),
        Caveat(
            "Land that leaves farming loses its area payment. That counts as a gain to the state, "
            "though most of the money is the EU's.",
            ("welfare",),
        ),
    ),
)
