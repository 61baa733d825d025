"""Making a node of the graph from a function, whose arguments say what it reads."""

import inspect
from collections.abc import Callable, Mapping

from nordagri.core.graph import LAST, Submodel

Values = dict[str, float]


def equation(*writes: str) -> Callable[[Callable[..., Mapping[str, float]]], Submodel]:
    """An argument ``last_x`` is last year's ``x``. ``node.solve`` is the function itself."""

    def declare(solve: Callable[..., Mapping[str, float]]) -> Submodel:
        names = inspect.signature(solve).parameters
        return Submodel(
            solve.__name__,
            solve,
            reads=tuple(name for name in names if not name.startswith(LAST)),
            writes=writes,
            reads_last_year=tuple(n.removeprefix(LAST) for n in names if n.startswith(LAST)),
            description=(inspect.getdoc(solve) or "").partition("\n")[0],
        )

    return declare
