"""Open sector models of Nordic agriculture.

Import the model you need, as in ``from nordagri import kram``. This module loads no numerical
library, so that the command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from nordagri.core.errors import (
    ConvergenceError,
    InfeasibleError,
    InputError,
    NordagriError,
    SolveError,
)
from nordagri.core.paths import InputPath

if TYPE_CHECKING:
    from nordagri.core.results import Results
    from nordagri.core.run_folder import load_run
    from nordagri.core.scenario import Change, Scenario

__version__ = "0.1.0"
__all__ = [
    "Change",
    "ConvergenceError",
    "InfeasibleError",
    "InputError",
    "InputPath",
    "NordagriError",
    "Results",
    "Scenario",
    "SolveError",
    "load_run",
]

_LAZY = {
    "Change": "scenario",
    "Scenario": "scenario",
    "Results": "results",
    "load_run": "run_folder",
}


def __getattr__(name: str) -> Any:
    if name in _LAZY:
        return getattr(import_module(f"nordagri.core.{_LAZY[name]}"), name)
    raise AttributeError(f"module 'nordagri' has no attribute {name!r}")
