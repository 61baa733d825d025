"""How much poor farmland is planted with forest? A whole plug-in, on made-up figures."""

from nordagri.core.inputs import Inputs, Schema, package_folder
from nordagri.core.page import Caveat, Chart, Derived, Headline, Lever, Map, ModelPage, Uncertainty
from nordagri.core.plugins import Model
from nordagri.core.results import SummaryRow
from nordagri.core.sets import SetSpec
from nordagri.core.tables import Measure, TableSpec

PARAMETERS = {
    "farm_rent": Measure("DKK/ha", 0),
    "rent_fall": Measure("DKK/ha per ha", 1e-9),
    "land": Measure("ha", 0),
    "timber_income": Measure("DKK/ha"),
    "carbon_uptake": Measure("t CO2/ha", 0),
    "carbon_payment": Measure("DKK/t CO2"),
}
TABLES = (
    TableSpec("parameter", "Rents, growth and payments.", ("parameter",), PARAMETERS),
    TableSpec("poor_land", "Where the poor land lies.", ("region",), Measure("share", 0, 1)),
)
SCHEMA = Schema("forest", package_folder("forest_model", "data"), (SetSpec("region"),), TABLES)


def summarise(inputs: Inputs) -> list[SummaryRow]:
    """Farming keeps the land whose rent beats the forest's timber and carbon."""
    p = inputs.table("parameter")
    paid = p["carbon_payment"] * p["carbon_uptake"]
    farmed = min(max((p["farm_rent"] - p["timber_income"] - paid) / p["rent_fall"], 0), p["land"])
    forest = p["land"] - farmed
    regions = inputs.table("poor_land").items()
    return [
        ("area", "forest", "", None, forest, "ha"),
        ("uptake", "forest", "", None, forest * p["carbon_uptake"], "t CO2"),
        ("payments", "", "", None, forest * paid, "DKK"),
        ("rent", "timber", "", None, p["timber_income"], "DKK/ha"),
        ("rent", "carbon", "", None, paid, "DKK/ha"),
        *(("area", "forest", region, None, share * forest, "ha") for region, share in regions),
    ]


PAYMENT, UPTAKE = {"parameter": "carbon_payment"}, {"parameter": "carbon_uptake"}
TIMBER = {"parameter": "timber_income"}
LEVERS = [
    Lever(
        "Carbon payment",
        "parameter",
        PAYMENT,
        operation="add",
        low=0,
        high=400,
        unit="DKK/t CO2",
        meaning="The state pays forest owners for each tonne of CO2 that their trees take up.",
        raises=("area:forest", "payments"),
    ),
    Lever("Timber income", "parameter", TIMBER, low=-50, high=100, raises=("area:forest",)),
]
PAGE = ModelPage(
    headlines=[Headline("New forest", "area", "forest"), Headline("Uptake", "uptake", "forest")],
    charts=[Chart("rent", "What a hectare of forest earns", "rent")],
    caveats=[Caveat("Young trees take up less than this yearly mean.", ("uptake",))],
    map=Map(SCHEMA.folder / "regions.geojson"),
    derived=[Derived("Cost of a tonne", "DKK", lambda d: d["payments"] / d["uptake:forest"])],
    levers=LEVERS,
    uncertainties=[Uncertainty("Growth", "parameter", UPTAKE, low=0.7, mode=1, high=1.2)],
)
MODEL = Model("Afforestation of poor farmland (an example)", SCHEMA, summarise=summarise, page=PAGE)
