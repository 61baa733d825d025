"""How much poor farmland is planted with forest? A whole plug-in, on made-up figures."""

from typing import Any

import pandas as pd
import pyomo.environ as pyo
import xarray as xr

from nordagri import Results, Scenario
from nordagri.core.graph import Graph, Submodel
from nordagri.core.inputs import Schema, package_folder
from nordagri.core.paths import AnyPath
from nordagri.core.plugins import Model
from nordagri.core.results import View, summary_frame
from nordagri.core.solvers import Problem
from nordagri.core.tables import Measure, Table, TableSpec

PARAMETERS = {
    "farm_rent": Measure("DKK/ha", 0),
    "rent_fall": Measure("DKK/ha per ha", 1e-9),
    "land": Measure("ha", 0),
    "timber_income": Measure("DKK/ha"),
    "carbon_uptake": Measure("t CO2/ha", 0),
    "carbon_payment": Measure("DKK/t CO2"),
}
SCHEMA = Schema(
    "forest",
    package_folder("forest_model", "data"),
    sets=(),
    tables=(TableSpec("parameter", "Rents, growth and payments.", ("parameter",), PARAMETERS),),
)


def forest_income(p: Table) -> dict[str, float]:
    """Timber, and the payment for carbon."""
    return {"forest_rent": p["timber_income"] + p["carbon_payment"] * p["carbon_uptake"]}


def land_use(p: Table, forest_rent: float) -> dict[str, float]:
    """Farming keeps the land whose rent beats the forest's. Thousand ha and million DKK."""
    m = pyo.ConcreteModel(name="land use")
    m.farm, m.forest = pyo.Var(bounds=(0, None)), pyo.Var(bounds=(0, None))
    m.land = pyo.Constraint(expr=m.farm + m.forest <= p["land"] / 1000, doc="thousand ha")
    rents = (p["farm_rent"] * m.farm + forest_rent * m.forest) / 1000
    m.rent = pyo.Objective(expr=rents - p["rent_fall"] * m.farm**2 / 2, sense=pyo.maximize)
    return {"forest": 1000 * Problem(m).solve().value(m.forest)}


GRAPH = Graph(
    [
        Submodel("income", forest_income, ("p",), ("forest_rent",), description="a forest's rent"),
        Submodel(
            "land", land_use, ("p", "forest_rent"), ("forest",), description="what is planted"
        ),
    ],
    given=["p"],
)


def run(scenario: Scenario | AnyPath | None = None, *, data: AnyPath | None = None) -> Results:
    """Solve a scenario."""
    inputs = SCHEMA.load(scenario, data)
    p = inputs.table("parameter")
    forest = GRAPH.solve({"p": p}).values["forest"]
    found = {"area": (forest, "ha"), "uptake": (forest * p["carbon_uptake"], "t CO2")}
    dataset = xr.Dataset(
        {name: ((), value, {"units": unit}) for name, (value, unit) in found.items()}
    )
    summary = summary_frame((name, "forest", "", None, *entry) for name, entry in found.items())
    view = View("New forest", summary.set_index("variable")[["value", "unit"]])
    return Results("forest", dataset, summary, inputs.record(), [view])


def validate(_: Any) -> list[View]:
    """The programme beside its closed form."""
    p = SCHEMA.load("carbon_payment").table("parameter")
    farmed = (p["farm_rent"] - forest_income(p)["forest_rent"]) / p["rent_fall"]
    areas = {"ours": run("carbon_payment")["area"].item(), "closed form": p["land"] - farmed}
    return [View("New forest, ha", pd.DataFrame(areas, index=["carbon_payment"]))]


MODEL = Model(
    title="Afforestation of poor farmland (an example)",
    schema=SCHEMA,
    graph=lambda: GRAPH,
    run=run,
    demo=lambda _: run("carbon_payment"),
    validate=validate,
)
