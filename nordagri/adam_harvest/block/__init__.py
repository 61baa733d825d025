"""ADAM's agriculture block. Each equation is a node of the graph, and can be solved alone."""

from nordagri.adam_harvest.block import factor_demand, outside, production, unit_costs, uses
from nordagri.adam_harvest.schema import FACTORS
from nordagri.core.graph import Graph

GRAPH = Graph(
    (
        outside.trends,
        outside.shocks,
        production.output,
        production.normal_output,
        *map(factor_demand.demand_for, FACTORS),
        unit_costs.material_price,
        unit_costs.variable_unit_costs,
        unit_costs.long_run_unit_cost,
        production.desired_output,
        uses.food_processing,
        uses.stocks,
        uses.exports,
    ),
    given=("p", "path"),
)
