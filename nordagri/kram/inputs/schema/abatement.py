"""Abatement measures, and land that leaves farming."""

from nordagri.core.tables import Measure, TableSpec
from nordagri.kram.inputs.schema.measures import SHARE, SWITCH, amount, positive

GASES = ("methane", "nitrous_oxide", "ammonia")
USES = ("rewetted", "forest", "other_uses")
"""What retired land becomes. Other uses are solar parks, roads and towns."""
REWETTED, FOREST = USES.index("rewetted"), USES.index("forest")
IS_PUBLIC = tuple(use != "other_uses" for use in USES)
"""Whether the state pays for a use. Others are paid for by those who take over the land."""

_CUT = Measure("share", 0, 0.999)
_PER_HECTARE = "t CO2e/ha"
_TARGETS = dict.fromkeys(USES, amount("ha"))


def _policy(name: str, text: str, keys: tuple[str, ...], rows: dict[str, Measure]) -> TableSpec:
    return TableSpec(name, text, keys, rows, sparse=True, dated=True, optional=True)


def _measures(name: str, text: str, keys: tuple[str, ...], unit: str, *gases: str) -> TableSpec:
    rows = {f"{gas}_cut": _CUT for gas in gases} | {
        "cost": positive(f"DKK/{unit}"),
        "cost_spread": Measure("share", 0.01, 1),
        "base_uptake": SHARE,
        "ceiling": SHARE,
    }
    return _policy(name, text, ("measure", *keys, "parameter"), rows)


MEASURES = (
    _measures("animal_measure", "Measures on digestion.", ("animal",), "head", "methane"),
    _measures("manure_measure", "Measures in the house and the store.", ("manure",), "t", *GASES),
    _measures(
        "spreading_measure",
        "Measures on manure in the field.",
        ("manure",),
        "kg N",
        "nitrous_oxide",
    ),
    _measures(
        "fertiliser_measure",
        "Measures on mineral nitrogen.",
        (),
        "kg N",
        "nitrous_oxide",
        "ammonia",
    ),
)
"""In the order of the sources that they act on."""

ABATEMENT = (
    *MEASURES,
    TableSpec(
        "measure_plant",
        "Measures that need a plant or a store. One with no rows can start and stop at will.",
        ("measure", "parameter"),
        {
            "build_years": Measure("years", 1, 50),
            "life": Measure("years", 1, 100),
            "capital_share": SHARE,
        },
        sparse=True,
        optional=True,
    ),
    _policy(
        "measure_policy",
        "Subsidies, requirements and bans for each measure; no row means none.",
        ("measure", "instrument"),
        {"subsidy": amount("DKK/t CO2e"), "grant": SHARE, "requirement": SHARE, "ban": SWITCH},
    ),
    TableSpec(
        "peat_area",
        "Drained peat that is farmed in the base year.",
        ("region",),
        amount("ha"),
        sparse=True,
        optional=True,
    ),
    TableSpec(
        "land_factor",
        "The emissions of peat, forest and lime, and how much land could be converted.",
        ("parameter",),
        {
            **{
                f"{state}_{gas}": amount(_PER_HECTARE)
                for state in ("drained", "rewetted")
                for gas in ("co2", "methane", "nitrous_oxide")
            },
            "forest_uptake": amount(_PER_HECTARE),
            "forest_ramp": Measure("years", 1, 100),
            "liming": amount(_PER_HECTARE),
            "peat_share": Measure("share", 0.01, 1),
            "forest_room": Measure("share", 0, 0.8),
            "yearly_limit": Measure("share", 0.001, 1, optional=True),
            "other_uses_room": Measure("share", 0, 0.19, optional=True),
        },
        optional=True,
    ),
    TableSpec(
        "retired_land",
        "What it costs to convert a hectare, and what it then leaches.",
        ("use", "parameter"),
        {
            "conversion_cost": Measure("DKK/ha, once", 0, optional=True),
            "upkeep": Measure("DKK/ha", 0, optional=True),
            "poorest": Measure("share", 0, 0.99, optional=True),
            "dearest": Measure("ratio", 1, 100, optional=True),
            "leaching": Measure("kg N/ha", 0, optional=True),
        },
        dated=True,
        optional=True,
    ),
    _policy(
        "land_policy",
        "Yearly payments for land that leaves farming, and taxes on peat and lime.",
        ("region", "instrument"),
        {f"{use}_payment": amount("DKK/ha") for use in USES}
        | dict.fromkeys(("peat_tax", "lime_tax"), amount("DKK/t CO2e")),
    ),
    _policy("land_target", "Land that must have left farming, in the country.", ("use",), _TARGETS),
    _policy("regional_land_target", "The same by region.", ("region", "use"), _TARGETS),
)
