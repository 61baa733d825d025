"""JORDMOD: the long-run equilibrium of Norwegian agriculture, as documented in 2001."""

from nordagri.jordmod.applications.api import payments
from nordagri.jordmod.base_year.calibration import calibrate
from nordagri.jordmod.base_year.estimation import estimate
from nordagri.jordmod.base_year.structure import estimate_structure
from nordagri.jordmod.inputs.schema import SCHEMA as _SCHEMA
from nordagri.jordmod.model import farm_account, run

tables = _SCHEMA.frames

__all__ = [
    "calibrate",
    "estimate",
    "estimate_structure",
    "farm_account",
    "payments",
    "run",
    "tables",
]


def __dir__() -> list[str]:
    return __all__
