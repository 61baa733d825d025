"""A modeller's own additions to a model's Pyomo programme."""

import inspect
from collections.abc import Callable, Collection
from dataclasses import dataclass
from textwrap import dedent
from typing import Any

import pyomo.environ as pyo

from nordagri.core.errors import Fault, InputError, raise_faults

__all__ = ["Extend", "Extension"]

Extend = Callable[[Any], object]
"""Takes a Pyomo model, and adds components to it."""

_LONGEST_FORMULA = 2000  # characters


@dataclass(frozen=True)
class Extension:
    """A function that has extended a model, and the families of constraints that it added."""

    function: Extend
    constraints: tuple[Any, ...]

    @classmethod
    def apply(cls, function: Extend, model: Any, reserved: Collection[str] = ()) -> "Extension":
        """Call the function on the model, which no other run may share.

        A constraint may not take the name of a part of the model, nor one that is ``reserved``.
        """
        if not callable(function):
            raise InputError("'extend' needs a function that takes the Pyomo model")
        before = {part.name: part for part in model.component_objects()}
        function(model)
        after = {part.name: part for part in model.component_objects()}
        added = [
            c for c in model.component_objects(pyo.Constraint, active=True) if c.name not in before
        ]
        # Pyomo lets a new component silently take the place of an old one.
        taken = [name for name, part in before.items() if after.get(name) is not part]
        taken += [family.name for family in added if family.name in reserved]
        cause = "is the model's own, and cannot be replaced or deleted; give yours another name"
        raise_faults([Fault(f"extend: '{name}' {cause}") for name in taken])
        return cls(function, tuple(added))

    @property
    def names(self) -> tuple[str, ...]:
        """The families, as a ``Problem`` takes its ``policies``."""
        return tuple(family.local_name for family in self.constraints)

    def record(self) -> dict[str, Any]:
        """What a run folder keeps: the function, its source if Python has it, and each family."""
        try:
            source = dedent(inspect.getsource(self.function))
        except (OSError, TypeError):
            source = None
        return {
            "function": getattr(self.function, "__name__", type(self.function).__name__),
            "source": source,
            "constraints": [
                {"name": c.name, "unit": c.doc, "rows": len(c), "first_row": _formula(c)}
                for c in self.constraints
            ],
        }


def _formula(family: Any) -> str:
    """The first row as text. One that is too long loses its middle, so that the bound stays."""
    text, half = next((str(row.expr) for row in family.values()), ""), _LONGEST_FORMULA // 2
    return text if len(text) <= _LONGEST_FORMULA else f"{text[:half]} ... {text[-half:]}"
