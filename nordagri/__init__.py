"""Open sector models of Nordic agriculture.

Each model is imported on first use, as ``nordagri.kram`` or ``from nordagri import kram``. This
module loads no numerical library, so that the command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from nordagri.core.errors import (
    ConvergenceError,
    InfeasibleError,
    InputError,
    ModelWarning,
    NordagriError,
    SolveError,
)
from nordagri.core.paths import InputPath
from nordagri.core.version import __version__ as __version__

if TYPE_CHECKING:
    from nordagri.core.loop import LoopSettings
    from nordagri.core.results import Results
    from nordagri.core.run_folder import load_run
    from nordagri.core.scenario import Change, Scenario
    from nordagri.studies import compare, effect
    from nordagri.studies.labels import add_label

__all__ = [
    "Change",
    "ConvergenceError",
    "InfeasibleError",
    "InputError",
    "InputPath",
    "LoopSettings",
    "ModelWarning",
    "NordagriError",
    "Results",
    "Scenario",
    "SolveError",
    "add_label",
    "compare",
    "effect",
    "load_run",
]

_PACKAGES = (
    "adam_harvest",
    "ces_calib",
    "jordmod",
    "kram",
    "methods",
    "report",
    "statistics",
    "studies",
)
_HOMES = {
    "Change": "core.scenario",
    "LoopSettings": "core.loop",
    "Results": "core.results",
    "Scenario": "core.scenario",
    "add_label": "studies.labels",
    "compare": "studies",
    "effect": "studies",
    "load_run": "core.run_folder",
}


def __getattr__(name: str) -> Any:
    if name in _PACKAGES:
        return import_module(f"nordagri.{name}")
    if name in _HOMES:
        return getattr(import_module(f"nordagri.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'nordagri' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_PACKAGES, "__version__"]
