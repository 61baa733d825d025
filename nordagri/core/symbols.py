"""What a model's variables, parameters and constraints are. The manual lists them from here."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, get_type_hints


class Symbol(NamedTuple):
    """``axes`` are the sets that it runs over, with spaces between them."""

    axes: str
    unit: str
    meaning: str = ""


class Listing(NamedTuple):
    """A section of the manual's list of a model's symbols, which are given by name."""

    title: str
    lead: str
    symbols: Mapping[str, Symbol]


def constraint_symbol(rule: Callable[..., Any], axes: str, unit: str) -> Symbol:
    """A family of constraints, whose meaning is the docstring of its function."""
    return Symbol(axes, unit, " ".join((inspect.getdoc(rule) or "").split()))


def symbols_of(bundle: type) -> dict[str, Symbol]:
    """The fields of a class that are declared as ``Annotated[type, axes, unit, meaning]``."""
    hints = get_type_hints(bundle, include_extras=True)
    return {
        name: Symbol(*hint.__metadata__)
        for name, hint in hints.items()
        if hasattr(hint, "__metadata__")
    }
