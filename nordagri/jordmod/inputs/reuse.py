"""Reusing what depends only on tables that a scenario has left alone."""

from collections.abc import Callable
from functools import wraps
from threading import Lock
from typing import Any, ParamSpec, TypeVar

from nordagri.core.tables import Table

_KEPT = 8
_MEMORIES: list[dict[Any, Any]] = []
Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")


def reused(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """Remember the latest results, by the content of tables and the equality of other arguments.

    A result is shared between runs, so nothing may change it.
    """
    kept: dict[Any, Value] = {}
    lock = Lock()
    _MEMORIES.append(kept)

    @wraps(function)
    def remembering(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Value:
        given = (*args, *kwargs.values())
        key = (*kwargs, *(value.digest if isinstance(value, Table) else value for value in given))
        with lock:
            kept[key] = kept.pop(key) if key in kept else function(*args, **kwargs)
            if len(kept) > _KEPT:
                del kept[next(iter(kept))]
            return kept[key]

    return remembering


def forget() -> None:
    """Drop all that is remembered, so that the next run computes and compiles everything."""
    for kept in _MEMORIES:
        kept.clear()
