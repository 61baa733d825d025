"""Which constraints of an infeasible model conflict, where, and by how much."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from nordagri.core.errors import Conflict, InfeasibleError
from nordagri.core.solvers import highs_adapter
from nordagri.core.solvers.form import Form, RawSolution

_SHOWN = 6
_NEGLIGIBLE = 1e-7


def diagnose(
    name: str, form: Form, constraints: Sequence[Any], is_policy: np.ndarray, time_limit: float
) -> InfeasibleError | None:
    """Let rows give way as little as possible; None if the model turns out to be feasible.

    Policy rows give way first, since they are what a user can change, then other limits, and
    identities last. The rows with a dual in that programme are the ones that hold them back.
    """
    families = np.array([constraint.parent_component().local_name for constraint in constraints])
    for elastic in (is_policy, form.row_low != form.row_high, np.ones(len(families), dtype=bool)):
        answer = (
            _least_violation(form, elastic, time_limit) if elastic.any() else RawSolution("failed")
        )
        if answer.status != "solved":
            continue
        shortfall = np.zeros(len(families))
        shortfall[elastic] = answer.x[len(form.c) :].reshape(2, -1).sum(axis=0)
        shortfall[shortfall < _NEGLIGIBLE] = 0.0
        if not shortfall.any():
            return None
        involved = np.flatnonzero((shortfall > 0) | (np.abs(answer.y) > _NEGLIGIBLE)).tolist()
        rows = sorted(involved, key=lambda row: (-shortfall[row], not is_policy[row]))
        conflicts = [
            Conflict(str(families[row]), _index(constraints[row]), float(shortfall[row]))
            for row in rows
        ]
        return InfeasibleError(_message(name, conflicts, [constraints[r] for r in rows]), conflicts)
    return None


def _least_violation(form: Form, elastic: np.ndarray, time_limit: float) -> RawSolution:
    give = sparse.identity(len(elastic), format="csc")[:, elastic]
    extra = 2 * give.shape[1]
    size = len(form.c) + extra
    relaxed = Form(
        P=sparse.csc_matrix((size, size)),
        c=np.concatenate([np.zeros(len(form.c)), np.ones(extra)]),
        A=sparse.hstack([form.A, give, -give], format="csr"),
        row_low=form.row_low,
        row_high=form.row_high,
        low=np.concatenate([form.low, np.zeros(extra)]),
        high=np.concatenate([form.high, np.full(extra, np.inf)]),
    )
    return highs_adapter.solve(relaxed, time_limit)


def _index(constraint: Any) -> tuple[object, ...]:
    index = constraint.index()
    return () if index is None else index if isinstance(index, tuple) else (index,)


def _label(conflict: Conflict) -> str:
    where = ", ".join(map(str, conflict.index))
    return f"{conflict.constraint}[{where}]" if where else conflict.constraint


def _message(name: str, conflicts: Sequence[Conflict], constraints: Sequence[Any]) -> str:
    broken = [conflict for conflict in conflicts if conflict.shortfall]
    lines = [f"{name} is infeasible. These limits cannot be met:"]
    for conflict, constraint in zip(broken[:_SHOWN], constraints, strict=False):
        unit = constraint.parent_component().doc or ""
        lines.append(f"  {_label(conflict)} is missed by {conflict.shortfall:.6g} {unit}".rstrip())
    if len(broken) > _SHOWN:
        lines.append(f"  and {len(broken) - _SHOWN} more")
    holding = conflicts[len(broken) :]
    counts = Counter(conflict.constraint for conflict in holding)
    lines.append("They conflict with:" if holding else "They conflict with the variables' bounds.")
    for family, count in counts.items():
        first = next(conflict for conflict in holding if conflict.constraint == family)
        lines.append(f"  {_label(first)}" + (f" and {count - 1} more like it" if count > 1 else ""))
    return "\n".join(lines)
