"""From a scenario to a path of shocks, and from the path through the block."""

from collections.abc import Sequence

import pandas as pd

from nordagri.adam_harvest.block import GRAPH
from nordagri.adam_harvest.block.baseline import steady_state
from nordagri.adam_harvest.block.outside import ShockPath
from nordagri.adam_harvest.block.parameters import Parameters
from nordagri.adam_harvest.schema import VARIABLES
from nordagri.core.errors import Fault, InputError, SolveError, raise_faults
from nordagri.core.graph import Step
from nordagri.core.inputs import Inputs
from nordagri.core.loop import LoopSettings

# Multipliers are differences of levels hundreds of times their size, so the loop must be tight.
LOOP = LoopSettings(tolerance=1e-12, damping=1.0, memory=1)
_LEAST_YEARS = 5
_MOST_YEARS = 200
_YEARS_OF_RELEASE = 2


def horizon(inputs: Inputs, length: int | None) -> range:
    """From the first year with a shock, by default until the last harvest has left the stocks."""
    years = {year for year, percent in inputs.table("harvest").items() if percent}
    for change in inputs.scenario.changes:
        if change.table.casefold() == "shock":
            years |= {int(year) for year in (change.from_year, change.to_year) if year is not None}
    base_year = int(inputs.table("baseline")["year"])
    # Only a shock without a first year holds before all the others; it starts in the baseline's.
    earlier = inputs.table("shock", min(years | {base_year}) - 1)
    holds = inputs.table("shock", base_year)
    if not years or any(value and holds[name] for name, value in earlier.items()):
        years.add(base_year)
    first = min(years)
    if length is None:
        length = max(_LEAST_YEARS, max(years) + _YEARS_OF_RELEASE - first + 1)
    if not (isinstance(length, int) and 1 <= length <= _MOST_YEARS):
        raise InputError(f"a run lasts from 1 to {_MOST_YEARS} whole years, not {length}")
    if abs(first - base_year) > _MOST_YEARS:
        raise InputError(f"the first shock is in {first}, too far from the baseline's {base_year}")
    return range(first, first + length)


def shock_path(inputs: Inputs, years: range) -> ShockPath:
    """A harvest moves hostkor and output alike (section 4); direct shocks are added to it."""
    raise_faults(
        [
            Fault(f"table '{change.table}' is read by the estimates, not by a shock", change.origin)
            for change in inputs.scenario.changes
            if change.table.casefold() in ("series", "estimation")
        ]
    )
    worth = inputs.table("parameters")["hostkor_per_percent"]
    harvest = {year: worth * inputs.table("harvest").get(year) for year in years}
    direct = {year: inputs.table("shock", year) for year in years}
    return ShockPath(
        hostkor={year: harvest[year] + direct[year]["hostkor"] for year in years},
        fXa={year: harvest[year] + direct[year]["fXa"] for year in years},
        pne01={year: direct[year]["pne01"] for year in years},
    )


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


def levels(steps: Sequence[Step]) -> pd.DataFrame:
    """A row a year, a column a variable."""
    rows = [[step.values[name] for name in VARIABLES] for step in steps]
    return pd.DataFrame(rows, pd.Index([step.year for step in steps], name="year"), list(VARIABLES))
