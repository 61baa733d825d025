"""Trying every varied change on the model's tables before any case is solved."""

from collections.abc import Callable, Iterable
from itertools import product

import numpy as np

from nordagri.core.errors import Fault, InputError, raise_faults
from nordagri.core.inputs import Inputs
from nordagri.core.plugins import load_model
from nordagri.studies.sweep.definition import Varied, with_values
from nordagri.studies.sweep.job import Job

_MOST_CORNERS = 256
_INNER_VALUES = 20

Apply = Callable[[Iterable[tuple[Varied, float]]], Inputs]


def check_varied(job: Job) -> list[str]:
    """Refuse a value that a table does not allow, and an input that changes nothing.

    Returns each input's unit.
    """

    def apply(settings: Iterable[tuple[Varied, float]]) -> Inputs:
        """The inputs of the run that has the policy."""
        pairs = list(settings)
        world = with_values(job.inputs, (pair for pair in pairs if not pair[0].is_policy))
        policy = world.with_changes(job.pair.policy if job.pair else ())
        return with_values(policy, (pair for pair in pairs if pair[0].is_policy))

    sweep = job.sweep
    faults: list[Fault] = []
    units = []
    for varied in sweep.varied:
        fellows = [other for other in sweep.varied if _target(other) == _target(varied)]
        try:
            if varied.lever:
                _try_corners([varied], apply)
                units.append(load_model(sweep.model).suited(job.inputs)[varied.lever].unit)
                continue
            if varied is fellows[0]:
                _try_corners(fellows, apply)
            units.append(_unit(varied, fellows, apply, job.pair is not None))
        except InputError as error:
            faults += error.faults
    raise_faults(faults)
    return units


def _target(varied: Varied) -> tuple[str | None, str]:
    return varied.lever, varied.change.table.casefold()


def _try_corners(fellows: list[Varied], apply: Apply) -> None:
    """A cell is linear in each change to its table, so its extremes lie in the corners."""
    ends = [(varied.spread.low, varied.spread.high) for varied in fellows]
    is_few = 2 ** len(ends) <= _MOST_CORNERS
    for corner in product(*ends) if is_few else zip(*ends, strict=True):
        apply(zip(fellows, corner, strict=True))


def _unit(varied: Varied, fellows: list[Varied], apply: Apply, has_policy: bool) -> str:
    def at(value: float) -> Inputs:
        # The others stand at their end furthest from zero, where a factor hides nothing.
        return apply(
            (other, value if other is varied else max(other.spread.low, other.spread.high, key=abs))
            for other in fellows
        )

    spread = varied.spread
    low, high = at(spread.low), at(spread.high)
    # Values inside the range matter to tables of whole numbers.
    inner = spread.values or (spread.low + (spread.high - spread.low) / np.pi,)
    for value in inner[:: len(inner) // _INNER_VALUES + 1]:
        at(value)

    name = next(n for n in low.table_names if n.casefold() == varied.change.table.casefold())
    edges = {year for c in low.scenario.changes for year in (c.from_year, c.to_year) if year}
    units = set()
    for year in (None, *{edge + step for edge in edges for step in (-1, 0, 1)}):
        one, other = low.table(name, year), high.table(name, year)
        units |= {one.unit(key) for key, row in one.rows.items() if other.get(key) != row.value}
    if not units:
        cause = (
            f"'{varied.name}' changes nothing in table '{name}': "
            "it multiplies only zeros, or a later [[vary]] sets the same rows"
        )
        if has_policy and not varied.is_policy:
            cause += ", or the policy does. If it is a part of the policy, add policy = true"
        raise InputError(Fault(cause, varied.change.origin))
    return "factor" if varied.operation == "multiply" else " or ".join(sorted(units))
