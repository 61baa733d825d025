"""Coastal catchments: what drains to them, their wetlands, and policy on their loads."""

from nordagri.core.sets import SetSpec
from nordagri.core.tables import Measure, TableSpec
from nordagri.kram.inputs.schema.measures import SHARE, SWITCH, amount, positive

COAST_SETS = (SetSpec("catchment"), SetSpec("wetland"))

_DEMANDS = {
    "target": Measure("share of the need", 0, 2),
    "cut": Measure("share of the load", 0, 1),
    "levy": amount("DKK/kg N"),
}
COASTAL_POLICY = (
    TableSpec(
        "coastal_policy",
        "The cut asked for at the coast, a levy on the load, and the rules, in all catchments.",
        ("instrument",),
        _DEMANDS | dict.fromkeys(("compensation", "trade", "wetlands"), SHARE),
        dated=True,
        optional=True,
    ),
    TableSpec(
        "catchment_policy",
        "A catchment's own target, cut or levy, in place of the one for all.",
        ("catchment", "instrument"),
        _DEMANDS,
        sparse=True,
        dated=True,
        optional=True,
    ),
)


def _by_catchment(
    name: str, text: str, keys: tuple[str, ...], measure: Measure | dict[str, Measure]
) -> TableSpec:
    return TableSpec(name, text, ("catchment", *keys), measure, sparse=True, optional=True)


COAST = (
    *COASTAL_POLICY,
    _by_catchment(
        "catchment_land",
        "The land of each region that drains to a catchment. Only its share of the region counts.",
        ("region", "item"),
        dict.fromkeys(("farmland", "carbon_rich_soil"), amount("ha")),
    ),
    _by_catchment(
        "catchment_livestock",
        "The livestock that stands there. Only its share of the region counts.",
        ("region", "species"),
        amount("animal units"),
    ),
    _by_catchment(
        "catchment_load",
        "Farming's load at the coast in the base year, and the cut that the water needs.",
        ("item",),
        {"load": positive("t N"), "need": amount("t N")},
    ),
    _by_catchment(
        "wetland_room", "The most wetland that could be built.", ("wetland",), amount("ha")
    ),
    TableSpec(
        "wetland_parameter",
        "What the first hectare of each kind of wetland cuts, and what a hectare costs.",
        ("wetland", "parameter"),
        {
            "cut": amount("kg N/ha"),
            "works": positive("DKK/ha, once"),
            "life": Measure("years", 1, 1000),
            "upkeep": amount("DKK/ha"),
            "cost_spread": Measure("share", 0.01, 1),
        },
        optional=True,
    ),
    TableSpec(
        "coastal_parameter",
        "Retention, lowland, and how finely farms are spread over the catchments.",
        ("parameter",),
        {
            "retention_spread": Measure("share", 0, 0.9),
            "usual_retention": Measure("share", 0, 0.99),
            "background": amount("ratio"),
            "lowland_cut": amount("kg N/ha"),
            "agreed_rewetted": amount("ha"),
            "agreed_forest": amount("ha"),
            "highest_cost": positive("DKK/kg N"),
            "smallest_piece": amount("ha"),
            "smallest_group": amount("ha"),
            "large_share": SHARE,
            "keep_sizes": SWITCH,
        },
        optional=True,
    ),
)
