"""The graph of ADAM's agriculture block, and running a scenario through it (sections 4 to 6)."""

from nordagri.adam_harvest.base_year.baseline import steady_state
from nordagri.adam_harvest.inputs.parameters import Parameters
from nordagri.adam_harvest.inputs.schema import FACTORS, SCHEMA
from nordagri.adam_harvest.inputs.shocks import ShockPath, horizon, shock_path
from nordagri.adam_harvest.outputs.multipliers import multiplier_results
from nordagri.adam_harvest.submodels import factor_demand, outside, production, unit_costs, uses
from nordagri.core.errors import SolveError
from nordagri.core.frames import Frames
from nordagri.core.graph import Graph, Step, Submodel
from nordagri.core.loop import LoopSettings
from nordagri.core.results import Results
from nordagri.core.scenario import AnyScenario
from nordagri.core.sources import Data

GRAPH = Graph(
    (
        Submodel.of(outside.trends, outside.TRENDS),
        Submodel.of(outside.shocks, ["hostkor", "hostkor_before", "JfXa", "pne01"]),
        Submodel.of(production.output, "fXa"),
        Submodel.of(production.normal_output, "fXa_normal"),
        *map(factor_demand.demand_for, FACTORS),
        Submodel.of(unit_costs.material_price, "pvma"),
        Submodel.of(unit_costs.variable_unit_costs, ["pwav", "pwavv", "pwavl"]),
        Submodel.of(unit_costs.long_run_unit_cost, "pwaw"),
        Submodel.of(production.desired_output, "fXaw"),
        Submodel.of(uses.food_processing, "fXnf"),
        Submodel.of(uses.stocks, ["fIla", "Xa_il", "sales", "sales_change"]),
        Submodel.of(uses.exports, ["fE01", "fE01k"]),
    ),
    given=("p", "path"),
)

# Multipliers are differences of levels hundreds of times their size, so the loop must be tight.
LOOP = LoopSettings(tolerance=1e-12, damping=1.0, memory=1)


def simulate(p: Parameters, path: ShockPath, years: range) -> list[Step]:
    """Solve the block year by year, starting on the baseline."""
    steps: list[Step] = []
    given = {"p": p, "path": path}
    try:
        for step in GRAPH.run(years, given, steady_state(p, years[0] - 1), settings=LOOP):
            steps.append(step)
    except (ValueError, ArithmeticError):
        raise SolveError(
            f"In {years[len(steps)]}, output or a unit cost left the positive numbers: the shock "
            "is too large for the baseline, or the parameters make the block unstable"
        ) from None
    return steps


def run(
    scenario: AnyScenario | None = None, *, years: int | None = None, data: Data | None = None
) -> Results:
    """Send a harvest, or a path of harvests, through ADAM's agriculture block.

    The tables ``harvest`` and ``shock`` move the shocked run only; a change to any other table
    holds for its baseline too. The run starts with the first shock and lasts ``years``: by default
    at least five, and until two years after the last shock. With no scenario, nothing is shocked
    but what ``data`` holds. ``data`` is a folder, or DataFrames by name as ``tables`` gives them.
    """
    inputs = SCHEMA.load(scenario, data)
    p = Parameters.from_inputs(inputs)
    period = horizon(inputs, years)
    shocked = simulate(p, shock_path(inputs, period), period)
    return multiplier_results(inputs, shocked, simulate(p, ShockPath(), period), LOOP.tolerance)


def tables(scenario: AnyScenario | None = None, *, data: Data | None = None) -> Frames:
    """The input tables as DataFrames by name. Edit one, and pass it to ``run`` in ``data``."""
    return SCHEMA.frames(scenario, data=data)
